"""First tours: the cheapest edges that fit, with some passed over so that no two are alike."""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inline, inner
from ..arrays import NODE, NONE, Nodes, RandomState, below, uniform
from ..costs import Costs, cost, required_edges
from ..neighbours import FAR, Neighbours
from .tours import LINKS, ORDER, PLACE, commit

SKIP = 0.5


class Edges(NamedTuple):
    """Rows of two nodes."""

    required: Nodes
    cheap: Nodes
    """Those of the neighbour lists but for the link's, each once, cheapest first."""


def cheap_edges(costs: Costs, near: Neighbours) -> Edges:
    a, slot = np.nonzero(near.nodes[: costs.link] < costs.link)
    b = near.nodes[a, slot]
    once = (a < b) | (near.nodes[b] != a[:, np.newaxis]).all(axis=1)
    edges = np.column_stack([a[once], b[once]]).astype(NODE)
    by_cost = np.argsort(near.costs[a, slot][once], kind="stable")
    return Edges(required_edges(costs), edges[by_cost])


@inner
def construct(costs: Costs, edges: Edges, tour: Nodes, rng: RandomState) -> None:
    """Build a tour from `edges`. Each cheap one is passed over with probability SKIP."""
    # Until the commit, two rows are free for other uses.
    far_end = tour[ORDER]  # Of the path that ends in each node; NONE inside a path.
    for node in range(costs.size):
        far_end[node] = node
        tour[LINKS, node] = tour[LINKS + 1, node] = NONE
    for k in range(len(edges.required)):
        _connect(tour, far_end, edges.required[k, 0], edges.required[k, 1])
    for k in range(len(edges.cheap)):
        a, b = edges.cheap[k, 0], edges.cheap[k, 1]
        if far_end[a] != NONE and far_end[b] != NONE and far_end[a] != b and uniform(rng) >= SKIP:
            _connect(tour, far_end, a, b)
    _chain_paths(costs, tour, far_end, tour[PLACE], rng)
    commit(tour)


@inline
def _chain_paths(costs: Costs, tour: Nodes, far_end: Nodes, ends: Nodes, rng: RandomState) -> None:
    """From a random path, go on to the nearest end of another until all are one."""
    count = 0
    for node in range(costs.size):
        ends[count] = node
        count += far_end[node] != NONE
    first = ends[below(rng, count)]
    while True:
        last, nearest, cheapest, kept = far_end[first], NONE, FAR, 0
        for node in ends[:count]:
            if far_end[node] != NONE and node != first and node != last:
                ends[kept] = node
                kept += 1
                edge = cost(costs, last, node)
                if edge < cheapest:
                    nearest, cheapest = node, edge
        count = kept
        if nearest == NONE:
            _connect(tour, far_end, last, first)
            return
        _connect(tour, far_end, last, nearest)


@inner
def _connect(tour: Nodes, far_end: Nodes, a: int, b: int) -> None:
    tour[LINKS + (tour[LINKS, a] != NONE), a] = b
    tour[LINKS + (tour[LINKS, b] != NONE), b] = a
    first, last = far_end[a], far_end[b]
    far_end[a] = far_end[b] = NONE
    far_end[first], far_end[last] = last, first
