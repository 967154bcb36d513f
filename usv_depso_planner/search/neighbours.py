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
SAMPLED_A_SECOND = 2e6
"""Edges, for each second of the time limit."""
BLOCK = 64
TREE_FROM = 3_000
"""From so many points on, a k-d tree finds the nearest sooner than trying all of them."""
FAR = 2**61


class Neighbours(NamedTuple):
    """A row for each node, cheapest first. Unused places are NONE and cost FAR."""

    nodes: Nodes
    costs: Integers


def find_neighbours(costs: Costs, time_limit: float) -> Neighbours:
    """Outlying neighbours are looked for in a sample that the time allows: all, for few nodes."""
    count = costs.size if costs.link == NONE else costs.link
    shape = costs.size, NEAREST + OUTLYING + (costs.link != NONE)
    found = Neighbours(nodes(*shape), np.full(shape, FAR, np.int64))
    nearest = nearest_nodes(costs, NEAREST + 1 + has_lines(costs))
    stride = 1 + int(count * count / (SAMPLED_A_SECOND * min(time_limit, 2)))
    room = count + NEAREST + 1
    _fill(costs, nearest, stride, found, nodes(room), np.empty(room, np.int64))
    return found


def nearest_nodes(costs: Costs, width: int) -> Nodes:
    """A row for each node but the link, nearest first. It may include the node itself."""
    count = costs.size if costs.link == NONE else costs.link
    if costs.points.shape[1] >= TREE_FROM:
        from scipy.spatial import KDTree

        return KDTree(costs.points.T).query(costs.points.T, width)[1].astype(NODE)
    nearest = nodes(count, min(width, count))
    _nearest_by_scan(costs, nearest, np.empty(width), np.empty(count, np.float32))
    return nearest


@kernel
def _nearest_by_scan(costs: Costs, nearest: Nodes, keys: Floats, row: Singles) -> None:
    count, width = nearest.shape
    blocks = (count + BLOCK - 1) // BLOCK
    for a in range(count):
        if len(costs.matrix):
            row = costs.matrix[a]
        else:
            x, y = costs.points[0], costs.points[1]
            for b in range(count):
                row[b] = (x[b] - x[a]) ** 2 + (y[b] - y[a]) ** 2
        for k in range(width):
            keys[k] = math.inf
        for turn in range(blocks):  # Near nodes often have near numbers: begin with those.
            first = (a // BLOCK + (turn + 1) // 2 * (1 if turn & 1 else -1)) % blocks * BLOCK
            block = row[first : first + BLOCK]
            if _any_below(block, np.float32(keys[width - 1])):
                for k in range(len(block)):
                    if block[k] < keys[width - 1]:
                        insert(nearest[a], keys, first + k, block[k])


@inline
def _any_below(values: Singles, limit: np.float32) -> bool:
    """Has no branch, so that it runs on vector instructions."""
    count = np.int32(0)
    for k in range(len(values)):
        count = np.int32(count + (values[k] < limit))
    return bool(count)


@kernel
def _fill(
    costs: Costs, nearest: Nodes, stride: int, found: Neighbours, pool: Nodes, pool_costs: Integers
) -> None:
    for a in range(len(nearest)):
        size, partner = 0, costs.partners[a]
        for b in nearest[a]:
            if b != a and b != partner and size < NEAREST:
                pool[size], pool_costs[size] = b, distance(costs, a, b)
                insert(found.nodes[a], found.costs[a], b, pool_costs[size])
                size += 1
        for other in range(a % stride, len(nearest), stride):
            pool[size], pool_costs[size] = other, distance(costs, a, other)
            size += (other != a) & (other != partner)
        _add_outlying(costs, found, a, pool[:size], pool_costs)
    if costs.link != NONE:
        _add_link(costs, found)


@inner
def _add_outlying(
    costs: Costs, found: Neighbours, a: int, pool: Nodes, pool_costs: Integers
) -> None:
    """Take the nearest of the pool, drop all that lie behind it, and repeat."""
    size, added = len(pool), 0
    while size and added < OUTLYING:
        nearest = 0
        for k in range(size):
            if pool_costs[k] < pool_costs[nearest]:
                nearest = k
        b, edge = pool[nearest], pool_costs[nearest]
        if not _is_listed(found, a, b):
            insert(found.nodes[a], found.costs[a], b, edge)
            added += 1
        kept = 0
        for k in range(size):
            c, direct = pool[k], pool_costs[k]
            pool[kept], pool_costs[kept] = c, direct
            kept += (direct <= distance(costs, b, c)) & (direct > 0) & (c != b)
        size = kept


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
