"""First tours: the cheapest edges that fit, with some passed over so that no two are alike."""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inline, inner
from ..arrays import NONE, Nodes, RandomState, below, each_once, uniform
from ..costs import Costs, cost, edge_costs, required_edges
from ..neighbours import FAR, Neighbours
from .tours import LINKS, ORDER, PLACE, commit


class Edges(NamedTuple):
    """Rows of two nodes."""

    required: Nodes
    cheap: Nodes
    """Those of the neighbour lists but for the link's, each once, cheapest first."""


def cheap_edges(costs: Costs, near: Neighbours) -> Edges:
    a, b = each_once(min(costs.size, costs.link), np.arange(costs.size)[:, np.newaxis], near.nodes)
    # The bits of a single sort as it does, which is several times as quick as a stable sort.
    edges = edge_costs(costs, a, b)
    keys = (edges - edges.min()).astype(np.float32).view(np.int32).astype(np.int64) << 32
    by_cost = np.sort(keys | np.arange(len(keys))).astype(np.int32)
    return Edges(required_edges(costs), np.column_stack([a[by_cost], b[by_cost]]))


@inner
def construct(costs: Costs, edges: Edges, skip: float, tour: Nodes, rng: RandomState) -> None:
    """Build a tour from `edges`. Each cheap one is passed over with probability `skip`."""
    # Until the commit, two rows are free for other uses.
    far_end = tour[ORDER]  # Of the path that ends in each node; NONE inside a path.
    for node in range(costs.size):
        far_end[node] = node
        tour[LINKS, node] = tour[LINKS + 1, node] = NONE
    for k in range(len(edges.required)):
        _connect(tour, far_end, edges.required[k, 0], edges.required[k, 1])
    for k in range(len(edges.cheap)):
        a, b = edges.cheap[k, 0], edges.cheap[k, 1]
        if far_end[a] != NONE and far_end[b] != NONE and far_end[a] != b and uniform(rng) >= skip:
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
