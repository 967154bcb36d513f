"""An occupancy grid as a zone."""

import math

import numpy as np
from numpy.typing import NDArray
from shapely.affinity import affine_transform

from ..errors import InputError
from ..limits import MAX_SHORE_VERTICES
from ..model import Zone
from .outline import corners_of, outline_of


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
