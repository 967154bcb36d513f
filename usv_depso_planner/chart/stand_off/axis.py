"""The middle of narrow water: its medial axis, from the Voronoi diagram of points on the shore."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from ..frame import Floats
from ..water import Water
from .samples import Samples

FACING = math.sin(math.radians(55))
"""Shores that lie 110° apart or more, seen from the axis, are the sides of a channel or a bay."""


class Axis(NamedTuple):
    """Segments that are equally far from two points of the shore."""

    ends: Floats
    """[segment, end, x or y]"""
    nodes: NDArray[np.intp]
    """[segment, end]: segments that meet share a number. It is 0 in open water."""
    sides: NDArray[np.intp]
    """[segment, side]: the two samples."""
    rooms: Floats
    """The least distance of each from the shore."""

    def only(self, chosen: NDArray[np.bool_]) -> Axis:
        return Axis(self.ends[chosen], self.nodes[chosen], self.sides[chosen], self.rooms[chosen])


def find_axis(
    water: Water, edges: Floats, samples: Samples, least_room: float, most_room: float
) -> tuple[Axis, NDArray[np.intp]]:
    """The axis of channels and bays, as far as its room is within the two limits.

    With it come the pairs of samples that have water between them, but no way through.
    """
    whole = _voronoi_edges(samples.points, most_room)
    starts_afloat, ends_afloat = water.contains(whole.ends).T
    kept = starts_afloat & ends_afloat & (whole.rooms > least_room)
    kept[kept] = _outside_corners(whole.only(kept), samples.points)
    # Between two samples the shore is nearer than they are, and far nearer where it has few.
    shore = shapely.STRtree(shapely.linestrings(edges.reshape(-1, 2, 2)))
    rooms = np.zeros(len(kept))
    _, rooms[kept] = shore.query_nearest(
        shapely.linestrings(whole.ends[kept]), return_distance=True, all_matches=False
    )
    kept &= rooms > np.maximum(least_room, 0.7 * whole.rooms)
    kept[kept] = _outside_corners(whole.only(kept), samples.points)
    return whole._replace(rooms=rooms).only(kept), whole.sides[
        ~kept & (starts_afloat | ends_afloat)
    ]


def _voronoi_edges(points: Floats, most_room: float) -> Axis:
    """The parts of them that are within `most_room` of their points."""
    from scipy.spatial import Delaunay

    # With a frame far outside, every edge that is wanted has two ends.
    size = np.ptp(points, axis=0).max() + 4 * most_room
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    framed = np.vstack([points - centre, size * np.array([(1, 1), (1, -1), (-1, -1), (-1, 1)])])
    mesh = Delaunay(framed)
    triangle, corner = np.nonzero(mesh.neighbors > np.arange(len(mesh.neighbors))[:, np.newaxis])
    nodes = np.column_stack([triangle, mesh.neighbors[triangle, corner]])
    sides = mesh.simplices[triangle[:, np.newaxis], (corner[:, np.newaxis] + (1, 2)) % 3]

    # Each edge lies on the bisector of its points, and is measured from midway between them.
    one, other = framed[sides[:, 0]], framed[sides[:, 1]]
    middles, half = (one + other) / 2, np.hypot(*(other - one).T) / 2
    headings = (other - one)[:, ::-1] * (-1, 1) / (2 * half[:, np.newaxis])
    centres = _circumcentres(framed[mesh.simplices])[nodes]
    whole = np.einsum("ijk,ik->ij", centres - middles[:, np.newaxis], headings)
    reach = np.sqrt((most_room**2 - half**2).clip(0))[:, np.newaxis]
    along = whole.clip(-reach, reach)
    ends = centre + middles[:, np.newaxis] + along[..., np.newaxis] * headings[:, np.newaxis]
    rooms = np.hypot(half, np.clip(0, whole.min(axis=1), whole.max(axis=1)))
    return Axis(ends, np.where(along == whole, nodes + 1, 0), sides, rooms).only(rooms < most_room)


def _circumcentres(triangles: Floats) -> Floats:
    """Not a number for a triangle without area."""
    a, b, c = (triangles @ (1, 1j)).T
    b, c = b - a, c - a
    with np.errstate(divide="ignore", invalid="ignore"):
        centres = a + b * c * (c - b).conj() / (b * c.conj() - b.conj() * c)
    return np.where(np.isfinite(centres), (centres.real, centres.imag), np.nan).T


def _outside_corners(axis: Axis, points: Floats) -> NDArray[np.bool_]:
    """False for the dead ends that only lead into a corner of the shore."""
    widths = np.hypot(*(points[axis.sides[:, 0]] - points[axis.sides[:, 1]]).T)
    is_corner = widths / 2 < FACING * axis.rooms
    # Where one segment is left at a node, the sum of the segments' numbers there is its number.
    nodes, numbers = axis.nodes.ravel(), np.arange(axis.nodes.size) // 2
    counts, sums = np.bincount(nodes, minlength=1), np.zeros(nodes.max(initial=0) + 1, int)
    np.add.at(sums, nodes, numbers)
    kept = np.ones(len(widths), bool)
    while len(nodes):
        last = np.unique(sums[nodes[(counts[nodes] == 1) & (nodes > 0)]])
        dropped = last[is_corner[last]]
        kept[dropped], nodes = False, axis.nodes[dropped].ravel()
        np.subtract.at(counts, nodes, 1)
        np.subtract.at(sums, nodes, dropped.repeat(2))
    return kept
