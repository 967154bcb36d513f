"""The water beside a route that a fence must leave to the boat."""

import math

import numpy as np
import shapely
from shapely import Geometry

from ..frame import Floats

END_SIDES = 4
"""Of the half circle at each end of a piece."""


def corridor_round(route: Geometry, water: shapely.Polygon, width: float) -> shapely.Polygon:
    """`width` on each side of the route, but at most half of the way to the shore.

    A leg is halved until the room is much the same all along each piece of it.
    """
    shore = shapely.STRtree(shapely.linestrings(segments_of(shapely.get_rings(water))))

    def room_at(shapes: Geometry) -> Floats:
        room = np.full(len(shapes), width)
        (near, _), distances = shore.query_nearest(
            shapes, max_distance=2 * width, return_distance=True, all_matches=False
        )
        room[near] = distances / 2
        return room

    pieces, areas = segments_of(shapely.get_parts(route)), []
    while len(pieces):
        starts, middles, ends = pieces[:, 0], pieces.mean(axis=1), pieces[:, 1]
        lines = shapely.linestrings(pieces)
        least = room_at(lines)
        most = np.max([room_at(shapely.points(each)) for each in (starts, middles, ends)], axis=0)
        even = most <= 2 * least
        # The sides of an end must touch the circle, so its corners lie beyond it.
        radii = least[even] / math.cos(math.pi / END_SIDES / 2)
        areas.extend(shapely.buffer(lines[even], radii, quad_segs=END_SIDES // 2))
        halves = [np.stack(pair, axis=1)[~even] for pair in ((starts, middles), (middles, ends))]
        pieces = np.concatenate(halves)
    return shapely.union_all(areas)


def segments_of(lines: Geometry) -> Floats:
    """The start and the end of every segment of an array of lines."""
    points, line = shapely.get_coordinates(lines, return_index=True)
    return np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]]
