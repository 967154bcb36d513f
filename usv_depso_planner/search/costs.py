"""The cost of every edge, from a matrix or from points.

Costs are whole numbers, so that sums are exact and no search can circle on rounding errors.

Every problem is a closed tour, which may be required to have certain edges. A survey line is two
nodes with such an edge between them. A route with ends gets one more node, the link, that leads
from its last node back to its first, and has a required edge to each end that is fixed.

A search begins with tours that have every required edge. It keeps them because each saves more
than any tour costs. Their true lengths are the same for all tours, and are added afterwards.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..kernels.jit import inline, kernel
from .arrays import NODE, NONE, Flags, Floats, Integers, Nodes, Singles
from .matrix import PRECISION, checked_copy

PIN = 2**57
"""What a required edge saves. Costs are scaled so that every tour costs less."""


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
    start: int
    end: int
    """Each is NONE unless it is fixed."""
    partners: Nodes
    """The other end of each node's line, or else the node itself."""
    lines_length: float
    """Of all lines together, in the caller's units."""
    plain: int
    """No edge among the nodes below this one is a line or leads to the link."""
    penalties: Integers
    """Added to the cost of each node's edges, and so the same to every tour."""


@inline
def cost(costs: Costs, a: int, b: int) -> int:
    """About -PIN for a required edge."""
    low, high = min(a, b), max(a, b)
    if high >= costs.plain:
        if high == costs.link:
            return costs.link_costs[low]
        if high == costs.partners[low] and high != low:
            return -PIN
    return distance(costs, a, b) + costs.penalties[a] + costs.penalties[b]


@inline
def is_required(edge: float) -> bool:
    return edge < -PIN / 2


@inline
def paid(costs: Costs, a: int, b: int) -> int:
    """The cost, but nothing for a required edge."""
    edge = cost(costs, a, b)
    return 0 if is_required(edge) else edge


@inline
def distance(costs: Costs, a: int, b: int) -> int:
    """The cost of the direct way between two nodes, neither of which is the link."""
    if len(costs.matrix):
        return int(costs.matrix[min(a, b), max(a, b)] * costs.scale)
    dx = costs.points[0, a] - costs.points[0, b]
    dy = costs.points[1, a] - costs.points[1, b]
    return int(math.sqrt(dx * dx + dy * dy) + 0.5)


@kernel
def tour_cost(costs: Costs, order: Nodes) -> int:
    """Of the edges that are not required."""
    total = 0
    for k in range(len(order)):
        total += paid(costs, order[k - 1], order[k])
    return total


def edge_costs(costs: Costs, a: ArrayLike, b: ArrayLike) -> Floats:
    """Of the edges between two arrays of nodes, which are broadcast."""
    ends = np.array(np.broadcast_arrays(a, b), NODE, order="C")
    result = np.empty(ends.shape[1:])
    _edge_costs(costs, ends[0].ravel(), ends[1].ravel(), result.ravel())
    return result


@kernel
def _edge_costs(costs: Costs, a: Nodes, b: Nodes, result: Floats) -> None:
    for k in range(len(result)):
        result[k] = cost(costs, a[k], b[k])


def length_of(costs: Costs, order: Nodes) -> float:
    """A tour's cost in the caller's units, with its lines."""
    return tour_cost(costs, order) / costs.scale + costs.lines_length


def surely_below(costs: Costs, bound: float) -> float:
    """From a bound on `tour_cost` to one on lengths, less all that rounding can have added."""
    length = bound / costs.scale
    if costs.integral:
        return math.ceil(length * (1 - PRECISION)) + costs.lines_length
    return max(length - costs.size / costs.scale, 0.0) * (1 - PRECISION) + costs.lines_length


def has_lines(costs: Costs) -> bool:
    return costs.plain < costs.link


def required_edges(costs: Costs) -> Nodes:
    """Rows of two nodes: the edges of the link to fixed ends, and the lines."""
    ends = [(node, costs.link) for node in (costs.end, costs.start) if node != NONE]
    firsts = np.flatnonzero(np.arange(costs.size) < costs.partners)
    lines = np.column_stack([firsts, costs.partners[firsts]])
    return np.vstack([np.reshape(ends, (-1, 2)), lines]).astype(NODE)


def are_tours(costs: Costs, orders: Nodes) -> Flags:
    """For each row of all nodes, whether it has every required edge."""
    places = np.argsort(orders)[:, required_edges(costs)]
    apart = abs(places[..., 0] - places[..., 1])
    return np.asarray(((apart == 1) | (apart == costs.size - 1)).all(axis=1))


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


def with_lines(costs: Costs, ends: ArrayLike, lengths: ArrayLike) -> Costs:
    """The problem in which each row of two `ends` is a line, to be taken in either direction.

    No node ends two lines. A line's length need not be the distance between its ends.
    """
    partners = partners_of(costs.size, ends)
    later_ends = np.flatnonzero(partners < np.arange(costs.size))
    return costs._replace(
        partners=partners,
        lines_length=float(np.sum(lengths)),
        plain=int(later_ends.min(initial=costs.link)),
    )


def partners_of(size: int, ends: ArrayLike = ()) -> Nodes:
    """For each node the other end of its line, or else the node itself."""
    pairs, partners = np.reshape(ends, (-1, 2)).astype(int), np.arange(size, dtype=NODE)
    partners[pairs] = pairs[:, ::-1]
    if np.count_nonzero(partners != np.arange(size)) != pairs.size:
        raise ValueError("each line needs two nodes of its own")
    return partners


def with_ends(costs: Costs, start: int, end: int | None, end_costs: ArrayLike = 0) -> Costs:
    """The problem of a route from `start` to `end`, or to wherever is best if that is None.

    `end_costs` are added for ending at each node. They lie between 0 and twice the dearest edge.
    """
    link = costs.size
    if costs.partners[start] == end and link > 2:
        raise ValueError("a route between the ends of one line can have no other node")
    link_costs = np.zeros(link + 1, np.int64)
    link_costs[:link] = np.multiply(end_costs, costs.scale)
    link_costs[[link, start] if end is None else [end, link, start]] = -PIN
    return costs._replace(
        size=link + 1,
        link=link,
        link_costs=link_costs,
        start=int(start),
        end=NONE if end is None else int(end),
        partners=np.append(costs.partners, NODE(link)),
        plain=min(costs.plain, link),
        penalties=np.append(costs.penalties, 0),
    )


def with_penalties(costs: Costs, penalties: Integers) -> Costs:
    """The same order of tours, but not their lengths. The link has no penalty."""
    link_costs = costs.link_costs + penalties[: len(costs.link_costs)]
    return costs._replace(penalties=penalties, link_costs=link_costs)


def _closed(size: int, matrix: Singles, points: Floats, scale: float, integral: bool) -> Costs:
    return Costs(
        size,
        matrix,
        points,
        scale,
        integral,
        link=NONE,
        link_costs=np.empty(0, np.int64),
        start=NONE,
        end=NONE,
        partners=partners_of(size),
        lines_length=0.0,
        plain=NONE,
        penalties=np.zeros(size, np.int64),
    )


def _scale_for(dearest: float, size: int) -> float:
    """A power of two, so that costs which are whole numbers stay exact."""
    return 2.0 ** min(math.frexp(PIN / size)[1] - math.frexp(dearest)[1] - 2, 900)
