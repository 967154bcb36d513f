"""An occupancy grid as a zone: the exact outline of its cells."""

import math

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.affinity import affine_transform

from ..errors import InputError
from ..limits import MAX_SHORE_VERTICES
from ..model import Zone


def grid_zone(
    blocked: NDArray[np.bool_],
    resolution: float,
    origin: tuple[float, float, float],
    *,
    keep_in: bool,
    source: str,
) -> Zone:
    """The free cells to stay inside, or the blocked cells to stay out of.

    `blocked[row, column]` has row 0 at the origin, as in nav_msgs/OccupancyGrid. `origin` is the
    x, y and yaw of that cell's outer corner.
    """
    x, y, yaw = origin
    if not (all(map(math.isfinite, origin)) and 0 < resolution < math.inf):
        raise InputError(f"{source}: resolution {resolution} at origin {origin} is not a grid")
    cells = ~blocked if keep_in else blocked
    if (count := int((corners := corners_of(cells)).sum())) > MAX_SHORE_VERTICES:
        raise InputError(
            f"{source}: its obstacles have {count:,} corners; the limit is {MAX_SHORE_VERTICES:,}"
        )
    outline = outline_of(cells, corners)
    cos, sin = resolution * math.cos(yaw), resolution * math.sin(yaw)
    placed = affine_transform(outline, [cos, -sin, sin, cos, x, y])
    return Zone(placed, keep_in=keep_in, source=source)


def corners_of(cells: NDArray[np.bool_]) -> NDArray[np.uint8]:
    """How many corners the outline of the true cells has at each grid point."""
    padded = np.pad(cells, 1)
    # Of the four cells round a grid point, an odd number are true at a corner. Two that lie
    # diagonally make two corners in one point.
    a, b, c, d = padded[:-1, :-1], padded[:-1, 1:], padded[1:, :-1], padded[1:, 1:]
    return (a ^ b ^ c ^ d).view(np.uint8) + 2 * ((a == d) & (b == c) & (a != b)).view(np.uint8)


def outline_of(cells: NDArray[np.bool_], corners: NDArray[np.uint8]) -> shapely.MultiPolygon:
    """The union of the true cells, in cell units, with vertices at its corners only."""
    # Along each grid line, the corners pair up into the sides of the outline.
    points = np.repeat(np.argwhere(corners), corners[corners > 0], axis=0)[:, ::-1]
    by_column = points[np.lexsort((points[:, 1], points[:, 0]))]
    sides = shapely.linestrings(np.concatenate([points, by_column]).reshape(-1, 2, 2))
    faces = shapely.get_parts(shapely.polygonize(sides))
    column, row = shapely.get_coordinates(shapely.point_on_surface(faces)).astype(int).T
    return shapely.MultiPolygon(list(faces[cells[row, column]]))
