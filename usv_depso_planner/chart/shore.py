"""The shore's edges in a grid of cells, and the test that a leg keeps its distance from them.

Legs are tested against the edges as they were given. No shore is simplified or buffered.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from ..kernels.jit import inline, inner, kernel
from .frame import Floats
from .rings import expand, oriented_rings
from .water import Water

Indices = NDArray[np.uint32]


class Cells(NamedTuple):
    """A square grid. The cell in column i and row j has the number i * counts[1] + j."""

    origin: tuple[float, float]
    size: float
    counts: tuple[int, int]


class Shore(NamedTuple):
    cells: Cells
    starts: Indices
    """Cell c has rows starts[c] to starts[c + 1] of `edges`."""
    edges: Floats
    """Rows of x1, y1, x2, y2: all that pass within the berth of each cell."""
    berth: float
    """The distance that a leg keeps from every edge."""


def edges_of(water: Water) -> tuple[Floats, NDArray[np.intp]]:
    """The shore's edges, each with the water on its left, and for each edge the one after it."""
    rings = oriented_rings(water.shape)
    if not water.is_bounded:  # The longest ring is then the edge of the world.
        rings = np.delete(rings, shapely.length(rings).argmax())
    points, ring = shapely.get_coordinates(rings, return_index=True)
    real = (ring[1:] == ring[:-1]) & (points[1:] != points[:-1]).any(axis=1)
    edges, ring = np.hstack([points[:-1], points[1:]])[real], ring[1:][real]
    following = np.arange(1, len(edges) + 1)
    following[np.diff(ring, append=-1) != 0] = np.flatnonzero(np.diff(ring, prepend=-1))
    return edges, following


def index_shore(edges: Floats, berth: float) -> Shore:
    ends = edges.reshape(-1, 2) if len(edges) else np.zeros((1, 2))
    low, high = ends.min(axis=0) - 4 * berth, ends.max(axis=0) + 4 * berth
    size = max(math.sqrt(np.prod(high - low) / (len(edges) + 1)), max(high - low) / 2000, berth)
    columns, rows = ((high - low) // size + 1).astype(int).tolist()
    cells = Cells((float(low[0]), float(low[1])), float(size), (columns, rows))

    # Each edge is cut into pieces no longer than a cell, and entered round each piece's box.
    first, run = edges[:, :2], edges[:, 2:] - edges[:, :2]
    pieces = np.ceil(np.hypot(*run.T) / size).astype(int)
    edge, piece = expand(pieces)
    stride = run[edge] / pieces[edge, np.newaxis]
    middle, reach = first[edge] + (piece[:, np.newaxis] + 0.5) * stride, abs(stride) / 2 + berth
    lowest = ((middle - reach - low) // size).astype(int)
    span = ((middle + reach - low) // size).astype(int) - lowest + 1
    box, offset = expand(span.prod(axis=1))
    column, row = lowest[box].T + np.divmod(offset, span[box, 1])
    entries = np.sort((column * rows + row) * len(edges) + edge[box])
    cell, member = np.divmod(entries[np.diff(entries, prepend=-1) > 0], max(len(edges), 1))
    return Shore(cells, group_starts(cell, columns * rows), edges[member], berth)


def group_starts(groups: NDArray[np.integer], count: int) -> Indices:
    """Where each group begins once the items are sorted by group, and where the last one ends."""
    return np.append(0, np.bincount(groups, minlength=count).cumsum()).astype(np.uint32)


@inline
def cell_range(cells: Cells, axis: int, one: float, other: float) -> tuple[int, int]:
    """The columns (axis 0) or rows (axis 1) between two coordinates, as start and stop."""
    low = (min(one, other) - cells.origin[axis]) / cells.size
    high = (max(one, other) - cells.origin[axis]) / cells.size
    count = float(cells.counts[axis])
    return int(min(max(low, 0.0), count)), int(min(max(high + 1, 0.0), count))


@inner
def is_clear(shore: Shore, ax: float, ay: float, bx: float, by: float, berth: float) -> bool:
    """Whether the segment a-b keeps `berth`, at most the shore's own, from every edge.

    Edges near a are tested first.
    """
    cells, is_westward, is_southward = shore.cells, bx < ax, by < ay
    if is_westward:
        ax, ay, bx, by = bx, by, ax, ay
    slope = (by - ay) / (bx - ax) if bx > ax else 0.0
    reach = berth * math.hypot(bx - ax, by - ay)
    for column in _either_way(*cell_range(cells, 0, ax, bx), is_westward):
        left = cells.origin[0] + column * cells.size
        enters = ay + slope * (left - ax) if left > ax else ay
        leaves = ay + slope * (left + cells.size - ax) if left + cells.size < bx else by
        bottom, top = cell_range(cells, 1, enters, leaves)
        first = column * cells.counts[1]
        for k in _either_way(shore.starts[first + bottom], shore.starts[first + top], is_southward):
            px, py, qx, qy = (
                shore.edges[k, 0],
                shore.edges[k, 1],
                shore.edges[k, 2],
                shore.edges[k, 3],
            )
            side_p, side_q = _side(ax, ay, bx, by, px, py), _side(ax, ay, bx, by, qx, qy)
            if min(side_p, side_q) > reach or max(side_p, side_q) < -reach:
                continue
            if (
                side_p * side_q < 0
                and _side(px, py, qx, qy, ax, ay) * _side(px, py, qx, qy, bx, by) < 0
            ):
                return False
            nearest = min(
                _squared_gap(ax, ay, bx, by, px, py),
                _squared_gap(ax, ay, bx, by, qx, qy),
                _squared_gap(px, py, qx, qy, ax, ay),
                _squared_gap(px, py, qx, qy, bx, by),
            )
            if nearest < berth * berth:
                return False
    return True


@inline
def _either_way(start: int, stop: int, is_reversed: bool) -> range:
    return range(stop - 1, start - 1, -1) if is_reversed else range(start, stop, 1)


@inline
def _side(ax: float, ay: float, bx: float, by: float, x: float, y: float) -> float:
    """How far a point is to the left of the line a-b, times the length of a-b."""
    return (bx - ax) * (y - ay) - (by - ay) * (x - ax)


@inline
def _squared_gap(ax: float, ay: float, bx: float, by: float, x: float, y: float) -> float:
    """From a point to the segment a-b."""
    dx, dy, x, y = bx - ax, by - ay, x - ax, y - ay
    along = min(max((x * dx + y * dy) / (dx * dx + dy * dy + 1e-300), 0.0), 1.0)
    return (x - along * dx) ** 2 + (y - along * dy) ** 2


def clear_between(shore: Shore, starts: Floats, ends: Floats, berth: float) -> NDArray[np.bool_]:
    """`is_clear` for many segments."""
    segments = np.hstack(np.broadcast_arrays(starts, ends))
    clear = np.empty(len(segments), bool)
    _test_all(shore, np.ascontiguousarray(segments, float), float(berth), clear)
    return clear


@kernel
def _test_all(shore: Shore, segments: Floats, berth: float, clear: NDArray[np.bool_]) -> None:
    for k in range(len(segments)):
        row = segments[k]
        clear[k] = is_clear(shore, row[0], row[1], row[2], row[3], berth)
