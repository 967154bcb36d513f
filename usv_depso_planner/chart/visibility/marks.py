"""Marks: the points at which a shortest route can turn.

A taut route only turns round a vertex where the land juts out, on a circle of the clearance. The
marks are the corners of a polygon round that arc, so a route from mark to mark stays outside it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..frame import Floats
from ..rings import expand
from ..shore import Indices, Shore, clear_between, group_starts

SHARPEST_TURN = math.pi / 8
"""At one mark. It then lies 2% beyond the clearance."""
ANGLE_TOLERANCE = 1e-3


class Marks(NamedTuple):
    """Sorted by the shore's cells: cell c has rows starts[c] to starts[c + 1]."""

    starts: Indices
    points: Floats
    vertices: Floats
    """The point of land that each mark stands off."""
    tangents: Floats
    """Unit vectors. A route that turns here runs within `spreads` of this, one way or the other."""
    spreads: Floats
    """The sines of those angles."""


def find_marks(
    edges: Floats, following: NDArray[np.intp], shore: Shore, offset: float, *, rounded: bool
) -> Marks:
    """Marks at `offset` from the shore. Without a clearance, corners need not be `rounded`."""
    heading = np.arctan2(edges[:, 3] - edges[:, 1], edges[:, 2] - edges[:, 0])
    turn = (heading - heading[following] + math.pi) % math.tau - math.pi  # to the right
    sharpest = SHARPEST_TURN if rounded else math.pi / 2
    counts = np.ceil(turn / sharpest - 1e-9).clip(0).astype(int)
    edge, part = expand(counts)
    half = turn[edge] / counts[edge] / 2
    angle = heading[edge] - (2 * part + 1) * half
    tangents, vertices = np.column_stack([np.cos(angle), np.sin(angle)]), edges[edge, 2:]
    points = vertices + tangents[:, ::-1] * (-1, 1) * (offset / np.cos(half))[:, np.newaxis]

    afloat = np.flatnonzero(clear_between(shore, points, points, shore.berth))
    column, row = ((points[afloat] - shore.cells.origin) // shore.cells.size).astype(int).T
    cell = column * shore.cells.counts[1] + row
    kept = afloat[np.argsort(cell, kind="stable")]
    starts = group_starts(cell, len(shore.starts) - 1)
    spreads = np.sin(half[kept] + ANGLE_TOLERANCE)
    return Marks(starts, points[kept], vertices[kept], tangents[kept], spreads)
