"""For each node, the few others that are worth an edge.

The nearest ones are not enough: in a cluster, or along a transect, none of them leads away. So
each node also gets the nearest one in every direction that those leave open. The other end of a
node's own line is never listed, as every tour has that edge already.
"""

import math
from typing import NamedTuple

import numpy as np

from ..kernels.jit import inline, inner, kernel
from .arrays import NODE, NONE, Floats, Integers, Nodes, Singles, insert, nodes
from .costs import Costs, cost, distance, has_lines

NEAREST = 7
OUTLYING = 3
EDGES_A_SECOND, MOST_EDGES = 1e8, 4e7
"""That can be looked at: for each second of the time limit, and in all."""
BLOCK = 64
TREE_FROM = 3_000
"""From so many points on, a k-d tree finds the nearest sooner than trying all of them."""
SCAN_UP_TO = 2000
"""With more nodes, trying all of them for every long edge costs more than it finds."""
FAR = 2**61


class Neighbours(NamedTuple):
    """A row for each node, cheapest first. Unused places are NONE and cost FAR."""

    nodes: Nodes
    costs: Integers
    reach: Integers
    """The cost, without penalties, above which a node's edge leads far beyond its row."""


class Sample(NamedTuple):
    """Every so many nodes, among which the outlying neighbours of one are sought."""

    stride: int
    exposed: Singles
    """How far each is, or infinity once it lies behind a neighbour."""
    row: Singles
    place: Nodes
    key: Floats


def find_neighbours(costs: Costs, time_limit: float) -> Neighbours:
    """Outlying neighbours are looked for in a sample that the time allows: all, for few nodes."""
    count = costs.size if costs.link == NONE else costs.link
    shape = costs.size, NEAREST + OUTLYING + (costs.link != NONE)
    found = Neighbours(nodes(*shape), np.full(shape, FAR, np.int64), np.full(costs.size, FAR))
    nearest = nearest_nodes(costs, NEAREST + 1 + has_lines(costs))
    exposed, row = np.empty((2, count), np.float32)
    sample = Sample(_stride(count, time_limit), exposed, row, nodes(1), np.empty(1))
    _fill(costs, nearest, found, sample)
    if costs.size <= SCAN_UP_TO:
        found.reach[:] = 2 * found.costs[:, NEAREST - 1]
    return found


def _stride(count: int, time_limit: float) -> int:
    """Whole rows run on vector instructions, at an eighth of the time for each edge."""
    excess = count * count / min(EDGES_A_SECOND * time_limit, MOST_EDGES)
    return 1 if excess <= 1 else min(math.ceil(8 * excess), count)


def repriced(near: Neighbours, penalties: Integers) -> Neighbours:
    """The same neighbours, cheapest first under the penalties."""
    costs = near.costs + penalties[:, np.newaxis] + penalties.take(near.nodes, mode="clip")
    costs[near.nodes == NONE] = FAR
    row_starts = np.arange(0, costs.size, costs.shape[1])[:, np.newaxis]
    by_cost = np.argsort(costs, kind="stable") + row_starts
    return Neighbours(near.nodes.take(by_cost), costs.take(by_cost), near.reach)


def nearest_nodes(costs: Costs, width: int) -> Nodes:
    """A row for each node but the link, nearest first. It may include the node itself."""
    count = costs.size if costs.link == NONE else costs.link
    if costs.points.shape[1] >= TREE_FROM:
        from scipy.spatial import KDTree

        return KDTree(costs.points.T).query(costs.points.T, width)[1].astype(NODE)
    nearest = nodes(count, min(width, count))
    nearest[0] = np.arange(nearest.shape[1])
    _nearest_by_scan(costs, nearest, np.empty(width), np.empty(count, np.float32))
    return nearest


@kernel
def _nearest_by_scan(costs: Costs, nearest: Nodes, keys: Floats, row: Singles) -> None:
    for a in range(len(nearest)):
        _read_row(costs, a, 0, 1, row)
        reach = 0.0
        for b in nearest[max(a - 1, 0)]:  # Near nodes often have near numbers.
            reach = max(reach, row[b])
        _find_lowest(row, reach * (1 + 1e-6) + 1e-37, nearest[a], keys)


@inner
def _read_row(costs: Costs, a: int, first: int, stride: int, row: Singles) -> None:
    """Numbers that sort as the costs do, from `a` to every so many nodes from the first."""
    if len(costs.matrix):
        for k in range(len(row)):
            row[k] = costs.matrix[a, np.uint64(first + k * stride)]
        return
    x, y = costs.points[0, a], costs.points[1, a]
    for k in range(len(row)):
        b = np.uint64(first + k * stride)
        row[k] = (costs.points[0, b] - x) ** 2 + (costs.points[1, b] - y) ** 2


@inner
def _find_lowest(row: Singles, limit: float, places: Nodes, keys: Floats) -> None:
    """The places of the lowest values, of which there are enough below the limit."""
    last = len(places) - 1
    for k in range(len(places)):
        keys[k] = limit
    for first in range(0, len(row), BLOCK):
        block = row[first : first + BLOCK]
        if _any_below(block, np.float32(keys[last])):
            for k in range(len(block)):
                if block[k] < keys[last]:
                    insert(places, keys, first + k, block[k])


@inline
def _any_below(values: Singles, limit: np.float32) -> bool:
    """Has no branch, so that it runs on vector instructions."""
    count = np.int32(0)
    for k in range(len(values)):
        count = np.int32(count + (values[k] < limit))
    return bool(count)


@kernel
def _fill(costs: Costs, nearest: Nodes, found: Neighbours, sample: Sample) -> None:
    for a in range(len(nearest)):
        size = 0
        for b in nearest[a]:
            if b != a and b != costs.partners[a] and size < NEAREST:
                insert(found.nodes[a], found.costs[a], b, distance(costs, a, b))
                size += 1
        _add_outlying(costs, found, a, size, sample)
    if costs.link != NONE:
        _add_link(costs, found)


@inline
def _add_outlying(costs: Costs, found: Neighbours, a: int, listed: int, sample: Sample) -> None:
    """Take the nearest node that lies behind none that was taken before, and repeat."""
    stride, first = sample.stride, a % sample.stride
    count = (min(costs.size, costs.link) - first + stride - 1) // stride
    exposed, row = sample.exposed[:count], sample.row[:count]
    _read_row(costs, a, first, stride, row)
    for k in range(count):
        exposed[k] = row[k] if row[k] > 0 else math.inf
    if costs.partners[a] % stride == first:
        exposed[costs.partners[a] // stride] = math.inf
    for turn in range(listed + OUTLYING):
        if turn >= listed:
            _find_lowest(exposed, math.inf, sample.place, sample.key)
            b = first + sample.place[0] * stride
            if not _is_listed(found, a, b):
                insert(found.nodes[a], found.costs[a], b, distance(costs, a, b))
        elif _is_hidden(costs, found, a, turn):
            continue
        else:
            b = found.nodes[a, turn]
        _read_row(costs, b, first, stride, row)
        if not _hide(exposed, row):
            return


@inline
def _is_hidden(costs: Costs, found: Neighbours, a: int, slot: int) -> bool:
    """Whether a neighbour lies behind a nearer one."""
    for nearer in found.nodes[a, :slot]:
        if distance(costs, nearer, found.nodes[a, slot]) < found.costs[a, slot]:
            return True
    return False


@inner
def _hide(exposed: Singles, from_other: Singles) -> bool:
    """Strike out the nodes that are nearer to another one. Are any left?"""
    for k in range(len(exposed)):
        exposed[k] = exposed[k] if exposed[k] <= from_other[k] else np.float32(math.inf)
    return _any_below(exposed, np.float32(math.inf))


@inner
def _add_link(costs: Costs, found: Neighbours) -> None:
    """The link is next to the fixed ends, and to every node if any may be the end."""
    for a in range(costs.link):
        edge = cost(costs, a, costs.link)
        if edge < 0:
            insert(found.nodes[costs.link], found.costs[costs.link], a, edge)
        if edge < 0 or costs.end == NONE:
            insert(found.nodes[a], found.costs[a], costs.link, edge)


@inline
def _is_listed(found: Neighbours, a: int, b: int) -> bool:
    listed = False
    for other in found.nodes[a]:
        listed |= other == b
    return listed
