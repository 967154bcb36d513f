"""The cost of every edge, from a matrix or from points.

Costs are whole numbers, so that sums are exact and no search can circle on rounding errors.

Every problem is a closed tour. A route with ends gets one more node, the link, that leads from
its last node back to its first. The edges that pin it to the ends save more than any tour costs.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..kernels.jit import inline, kernel
from .arrays import NODE, NONE, Floats, Integers, Nodes, Singles, nodes
from .matrix import PRECISION, checked_copy

PIN = 2**57
"""What an edge that the tour must have saves. Costs are scaled so that every tour costs less."""


class Costs(NamedTuple):
    size: int
    """The number of nodes, the link included."""
    matrix: Singles
    """In the caller's units. Empty when the costs are distances between `points`."""
    points: Floats
    """A row of x and a row of y, in whole units."""
    scale: float
    """Whole units in one of the caller's."""
    integral: bool
    """The caller's own costs are whole numbers."""
    link: int
    """The last node, or NONE for a closed tour."""
    link_costs: Integers
    pinned: Nodes
    """Nodes that must follow each other: the end if it is fixed, the link, and the start."""


@inline
def cost(costs: Costs, a: int, b: int) -> int:
    low, high = min(a, b), max(a, b)
    if high == costs.link:
        return costs.link_costs[low]
    if len(costs.matrix):
        return int(costs.matrix[low, high] * costs.scale)
    dx = costs.points[0, a] - costs.points[0, b]
    dy = costs.points[1, a] - costs.points[1, b]
    return int(math.sqrt(dx * dx + dy * dy) + 0.5)


@inline
def is_open(costs: Costs) -> bool:
    """Whether the route may end anywhere."""
    return len(costs.pinned) == 2


@kernel
def tour_cost(costs: Costs, order: Nodes) -> int:
    total = cost(costs, order[-1], order[0])
    for k in range(1, len(order)):
        total += cost(costs, order[k - 1], order[k])
    return total


def pinned_saving(costs: Costs) -> int:
    return max(len(costs.pinned) - 1, 0) * PIN


def length_of(costs: Costs, order: Nodes) -> float:
    """A tour's cost in the caller's units, without what its pinned edges save."""
    return (tour_cost(costs, order) + pinned_saving(costs)) / costs.scale


def surely_below(costs: Costs, length: float) -> float:
    """A lower bound on the whole-number costs, less all that rounding can have added to it."""
    if costs.integral:
        return float(math.ceil(length * (1 - PRECISION)))
    return max(length - costs.size / costs.scale, 0.0) * (1 - PRECISION)


def from_points(points: ArrayLike, *, rounded: bool = False) -> Costs:
    """Straight lines between finite points, each `rounded` to a whole number if asked."""
    xy = np.array(np.transpose(points), dtype=float, order="C")
    size = xy.shape[1]
    scale = 1.0 if rounded else _scale_for(math.hypot(*np.ptp(xy, axis=1)), size)
    return _closed(size, np.empty((0, 0), np.float32), (xy - xy[:, :1]) * scale, scale, rounded)


def from_matrix(values: NDArray[Any]) -> Costs:
    """Costs from a square array of real numbers, which must be symmetric."""
    matrix, dearest = checked_copy(values)
    scale = _scale_for(dearest, len(matrix))
    return _closed(len(matrix), matrix, np.empty((2, 0)), scale, values.dtype.kind in "iu")


def with_ends(costs: Costs, start: int, end: int | None, end_costs: ArrayLike = 0) -> Costs:
    """The problem of a route from `start` to `end`, or to wherever is best if that is None.

    `end_costs` are added for ending at each node. They lie between 0 and twice the dearest edge.
    """
    link = costs.size
    link_costs = np.zeros(link + 1, np.int64)
    link_costs[:link] = np.multiply(end_costs, costs.scale)
    pinned = [link, start] if end is None else [end, link, start]
    link_costs[pinned] = -PIN
    return costs._replace(
        size=link + 1, link=link, link_costs=link_costs, pinned=np.array(pinned, NODE)
    )


def _closed(size: int, matrix: Singles, points: Floats, scale: float, integral: bool) -> Costs:
    return Costs(size, matrix, points, scale, integral, NONE, np.empty(0, np.int64), nodes(0))


def _scale_for(dearest: float, size: int) -> float:
    """A power of two, so that costs which are whole numbers stay exact."""
    return 2.0 ** min(math.frexp(PIN / size)[1] - math.frexp(dearest)[1] - 2, 900)
