"""Land and sea from `natural=coastline`, whose ways have the land on their left."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from ....chart.frame import Floats, Shapes
from ....errors import InputError
from ...contents import Outline
from ...shores.rings import is_closed
from ...shores.shapes import areas_in, lines_of

_ASIDE = 1e-9
"""Degrees from the coastline to a point on one of its sides."""


class Coast(NamedTuple):
    land: Shapes
    sea: Shapes
    """Within the box that the coastline crosses. Beyond that nothing is known."""


def divide(ways: Sequence[Outline], bounds: Sequence[float] | None) -> Coast:
    """`bounds` are those of the extract. Without them, islands alone do not bound a sea."""
    pieces = shapely.multilinestrings(lines_of([way.rings[0] for way in ways]))
    lines = shapely.get_parts(shapely.line_merge(pieces, directed=True))
    chains = [shapely.get_coordinates(line) for line in lines]
    ends = [end for chain in chains if not is_closed(chain) for end in chain[[0, -1]]]
    _check_directions(chains)
    islands = shapely.make_valid(_islands(chains))
    box = _box_without(ends, bounds or pieces.bounds)
    if not (chains and box.area) or (len(islands) == len(chains) and not bounds):
        return Coast(areas_in(islands), np.empty(0, object))
    edges = shapely.get_parts(shapely.union_all([*lines, box.boundary]))
    faces = shapely.get_parts(shapely.polygonize(edges))
    faces = faces[shapely.contains(box, shapely.point_on_surface(faces))]
    left, right = (_holding(faces, _beside(chains, box, side)) for side in (1, -1))
    return Coast(np.concatenate([faces[left], areas_in(islands)]), faces[right & ~left])


def _islands(chains: list[Floats]) -> Shapes:
    rings = (shapely.LinearRing(chain) for chain in chains if is_closed(chain))
    return np.array([shapely.Polygon(ring) for ring in rings if ring.is_ccw], object)


def _check_directions(chains: list[Floats]) -> None:
    for side in (0, -1):
        ends = [tuple(chain[side].tolist()) for chain in chains if not is_closed(chain)]
        if len(set(ends)) < len(ends):
            lon, lat = next(end for end in ends if ends.count(end) > 1)
            raise InputError(
                f"two ways of its coastline run against each other at {lat}, {lon}, "
                "so the side of the land is not known; reverse one of them"
            )


def _box_without(ends: list[Floats], bounds: Sequence[float]) -> shapely.Polygon:
    """Move the nearest side of a box onto each loose end, where land and sea would be one."""
    sides = np.array(bounds)
    for end in ends:
        inside = (np.tile(end, 2) - sides) * [1, 1, -1, -1]
        if (inside > 0).all():
            sides[inside.argmin()] = end[inside.argmin() % 2]
    return shapely.box(*sides)


def _beside(chains: list[Floats], box: shapely.Polygon, side: int) -> Shapes:
    """A point to the left (1) or the right (-1) of the part of each edge that is in a box."""
    edges = np.concatenate([np.stack([chain[:-1], chain[1:]], axis=1) for chain in chains])
    inside = shapely.clip_by_rect(shapely.linestrings(edges), *box.bounds)
    kept = shapely.length(inside) > 0
    along = (edges[:, 1] - edges[:, 0])[kept]
    left = along[:, ::-1] * [-1, 1] / np.hypot(*along.T)[:, None]
    middles = shapely.get_coordinates(shapely.centroid(inside[kept]))
    return np.asarray(shapely.points(middles + side * _ASIDE * left))


def _holding(faces: Shapes, points: Shapes) -> NDArray[np.bool_]:
    held, _ = shapely.STRtree(points).query(faces, predicate="contains")
    return np.isin(np.arange(len(faces)), held)
