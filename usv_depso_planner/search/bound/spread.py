"""Share each node's step with the others, the less the farther they are along a tree.

Penalties must rise by the length of the edges that leave a cluster or a transect, yet differ
little from one node to the next. Node by node, that would take thousands of steps.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inner
from ..arrays import NODE, Floats, Nodes, nodes
from ..costs import Costs, edge_costs

SCALES = 4
NEAREST_REACH = 8
"""In typical edges. The farthest spans several of the tree's longest."""


class Spread(NamedTuple):
    downwards: Nodes
    """The nodes of the tree but its root, each after its parent. Empty if steps are not spread."""
    parents: Nodes
    shares: Floats
    """[node, scale]: what passes between the node and its parent."""
    weights: Floats
    """How much larger each scale's steps are."""
    gathered: Floats
    typical: float
    """The cost of an edge of the tree."""


def no_spread(size: int) -> Spread:
    shares, gathered = np.zeros((2, size, SCALES))
    return Spread(nodes(0), nodes(size), shares, np.zeros(SCALES), gathered, 1.0)


def spread_along(costs: Costs, a: Nodes, b: Nodes) -> Spread:
    """For the edges a-b of a 1-tree. The last node takes no part."""
    inner_edges = np.maximum(a, b) < costs.size - 1
    downwards, parents = _rooted(costs.size, a[inner_edges], b[inner_edges])
    spans = edge_costs(costs, np.arange(costs.size), parents)
    free = spans[downwards].compress(spans[downwards] >= 0)
    typical = max(np.median(free), free.mean() / 30, 1.0)
    reaches = np.geomspace(NEAREST_REACH, max(9 * spans.max() / typical, NEAREST_REACH), SCALES)
    shares = np.exp(-spans.clip(0)[:, np.newaxis] / (typical * reaches))
    return Spread(downwards, parents, shares, reaches / 10, np.empty_like(shares), typical)


def _rooted(size: int, a: Nodes, b: Nodes) -> tuple[Nodes, Nodes]:
    """The other nodes from node 0 outwards, and the parent of each node."""
    adjacent: list[list[int]] = [[] for _ in range(size)]
    for one, other in zip(a.tolist(), b.tolist(), strict=True):
        adjacent[one].append(other)
        adjacent[other].append(one)
    reached, parents = [0], list(range(size))
    for node in reached:
        for child in adjacent[node]:
            if child != parents[node]:
                parents[child] = node
                reached.append(child)
    return np.array(reached[1:], NODE), np.array(parents, NODE)


@inner
def spread_out(spread: Spread, step: Floats, result: Floats) -> None:
    """Each node gathers from all below it, and then what its parent has from the rest."""
    downwards, parents, shares, weights, gathered, _ = spread
    for a in range(len(step)):
        for scale in range(SCALES):
            gathered[a, scale] = step[a]
    for k in range(len(downwards) - 1, -1, -1):
        a = downwards[k]
        for scale in range(SCALES):
            gathered[parents[a], scale] += shares[a, scale] * gathered[a, scale]
    for k in range(len(downwards)):
        a = downwards[k]
        for scale in range(SCALES):
            share, own = shares[a, scale], gathered[a, scale]
            gathered[a, scale] += share * (gathered[parents[a], scale] - share * own)
    for a in range(len(step)):
        total = step[a]
        for scale in range(SCALES):
            total += weights[scale] * gathered[a, scale]
        result[a] = total
