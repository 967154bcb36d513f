"""A sparse graph, and its cheapest 1-tree by Borůvka's algorithm.

A 1-tree is a spanning tree of all nodes but the last, plus two edges at the last. Weights are
rounded here, so these trees guide the ascent but prove nothing.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...kernels.jit import inline, inner, wide
from ..arrays import Flags, Floats, Integers, Nodes, each_once, nodes
from ..costs import Costs, edge_costs

NUMBER_BITS = 22
"""A key is an edge's weight, and below that its number. So no two keys are equal."""
NUMBER = 2**NUMBER_BITS - 1
NO_KEY = 2**63 - 1
DEAREST = 2.0**36
"""The weight of the dearest edge. A required one has eight times as much, negated."""


class Graph(NamedTuple):
    """Each edge a-b once, with a < b. Those of the last node come last."""

    a: Nodes
    b: Nodes
    costs: Floats
    """0 for a required edge."""
    required: Flags
    unit: float
    """The weight of a cost of 1."""


class Forest(NamedTuple):
    """Scratch for `cheapest_tree`."""

    keys: Integers
    """Of the edges that may still join two parts."""
    leaders: Nodes
    """For each node, one of its part that is nearer to the part's root."""
    roots: Nodes
    cheapest: Integers
    """For each root, the lowest key that leaves its part."""


def graph_of(costs: Costs, a: ArrayLike, b: ArrayLike) -> Graph:
    """Of the edges a-b, but for those that lead nowhere."""
    ends = each_once(costs.size, a, b)
    edges = edge_costs(costs, *ends)
    return Graph(*ends, edges.clip(0), edges < 0, DEAREST / max(edges.max(), 1.0))


def new_forest(size: int, graph: Graph) -> Forest:
    return Forest(
        np.empty(len(graph.a), np.int64), nodes(size), nodes(size), np.empty(size, np.int64)
    )


@inner
def cheapest_tree(graph: Graph, weights: Floats, forest: Forest, tree: Integers) -> None:
    """Write the numbers of its edges to `tree`. The graph must have a tour."""
    keys, last = forest.keys, len(tree) - 1
    for edge in range(len(keys)):
        weight = -8 * DEAREST if graph.required[edge] else weights[edge] * graph.unit
        keys[edge] = int(weight) << NUMBER_BITS | edge
    live, lowest, next_lowest = len(keys), NO_KEY, NO_KEY
    while graph.b[live - 1] == last:
        live -= 1
        lowest, next_lowest = min(lowest, keys[live]), min(next_lowest, max(lowest, keys[live]))
    tree[0], tree[1] = lowest & NUMBER, next_lowest & NUMBER
    for node in range(last):
        forest.leaders[node] = forest.roots[node] = node
    parts = last
    while parts > 1:
        live = _find_cheapest(graph, forest, parts, live)
        parts = _join_parts(graph, forest, parts, tree)


@inline
def _find_cheapest(graph: Graph, forest: Forest, parts: int, live: int) -> int:
    """Also drops the keys of edges within a part. Returns how many are left."""
    keys, leaders, roots, cheapest = forest
    for k in range(parts):
        cheapest[roots[k]] = NO_KEY
    kept = np.uint64(0)
    for k in range(live):
        key = keys[k]
        a, b = leaders[graph.a[key & NUMBER]], leaders[graph.b[key & NUMBER]]
        keys[kept] = key
        kept += np.uint64(a != b)
        key = key if a != b else NO_KEY
        cheapest[a], cheapest[b] = min(cheapest[a], key), min(cheapest[b], key)
    return wide(kept)


@inline
def _join_parts(graph: Graph, forest: Forest, parts: int, tree: Integers) -> int:
    """Hang each part on the one that its cheapest edge leads to. Returns how many are left."""
    _, leaders, roots, cheapest = forest
    joined, left = len(tree) + 1 - parts, 0
    for k in range(parts):
        root = roots[k]
        edge = cheapest[root] & NUMBER
        other = _root(leaders, graph.a[edge]) ^ _root(leaders, graph.b[edge]) ^ root
        if other == root:  # The other part has chosen the same edge, and hangs on this one.
            roots[left] = root
            left += 1
        else:
            leaders[root], tree[joined] = other, edge
            joined += 1
    for node in range(len(tree) - 1):
        leaders[node] = _root(leaders, node)
    return left


@inline
def _root(leaders: Nodes, node: int) -> int:
    root = leaders[leaders[node]]
    while leaders[root] != root:
        leaders[root] = leaders[leaders[root]]
        root = leaders[root]
    return root
