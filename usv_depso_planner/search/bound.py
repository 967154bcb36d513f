"""A length that no tour can beat: Held and Karp's bound.

A tour is a spanning tree of all nodes but the last, plus two edges at the last. So the cheapest
such 1-tree is a lower bound. A penalty on each node's edges leaves the order of tours as it is,
and lifts the bound when it pushes every node towards two edges. Only 1-trees with every
required edge count, since every tour has those.

Penalties are tuned on a sparse graph, which is quick. Only a 1-tree over all edges counts as the
bound. Its edges then join the sparse graph, so that the tuning cannot exploit their absence.
"""

import math
from typing import NamedTuple

import numpy as np

from ..kernels.heap import Heap, new_heap, offer, reset, take
from ..kernels.jit import inline, inner, kernel
from .arrays import NODE, NONE, Flags, Floats, Integers, Nodes, nodes
from .clock import Clock
from .costs import PIN, Costs, cost, has_lines, length_of, surely_below, tour_cost
from .matrix import PRECISION
from .neighbours import Neighbours

TIME_SHARE = 0.18
"""Of the time limit. With what a halted kernel still takes, that stays below a fifth."""
ROUNDS, SCALES = 8, 7
FIRST_STEP, LAST_STEP = 1.0, 0.01
BANDS = (3, 9, 27, 81)
"""In edges of the tree."""


class Graph(NamedTuple):
    """Node a's edges are entries starts[a] to starts[a + 1]. The last node has none."""

    starts: Integers
    ends: Nodes
    costs: Floats


class Ascent(NamedTuple):
    penalties: Floats
    best_penalties: Floats
    direction: Floats
    degrees: Integers
    parents: Nodes
    spans: Floats
    """The cost of each node's edge to its parent in the sparse tree."""
    outside: Nodes
    heap: Heap


class Clusters(NamedTuple):
    """Groups of nodes, at several scales, whose penalties also move together.

    Node by node, a cluster's penalties would take thousands of steps to rise by the length of the
    edges that leave it.
    """

    labels: Integers
    """[scale, node]: a node that stands for the cluster."""
    weights: Floats
    """How much larger each scale's steps are."""
    excess: Floats
    """[scale, label]: of edges, over two for each node."""


def _new_ascent(size: int) -> Ascent:
    penalties, best_penalties, direction, spans = np.zeros((4, size))
    degrees, parents, outside = np.zeros(size, np.int64), nodes(size), nodes(size)
    return Ascent(
        penalties, best_penalties, direction, degrees, parents, spans, outside, new_heap(size)
    )


def _find_clusters(ascent: Ascent, scales: int, bands: tuple[int, ...] = ()) -> Clusters:
    """The parts that the tree falls into without its edges above each of some lengths.

    Lines lie too evenly for that, while their penalties must rise along a whole arm of a lake.
    For them the tree is also cut into `bands` of some depths.
    """
    itself = np.arange(len(ascent.spans))
    parents = np.where(ascent.parents == NONE, itself, ascent.parents)
    free = ascent.spans[ascent.spans >= 0]
    typical = max(np.median(free), free.mean() / 30)
    weights = 3 ** np.arange(1.0, scales + 1)
    weights = weights[weights * typical < ascent.spans.max()]
    stays = np.vstack(
        [
            ascent.spans <= typical * weights[:, np.newaxis],
            _depths(parents) % np.array(bands, int)[:, np.newaxis] > 0,
        ]
    )
    labels = np.where(stays, parents, itself)
    for _ in range(len(itself).bit_length()):
        labels = np.take_along_axis(labels, labels, axis=1)
    return Clusters(labels, np.append(0.3 * weights, np.ones(len(bands))), np.zeros(labels.shape))


def _depths(parents: Integers) -> Integers:
    """The edges from each node up to the root, which is its own parent."""
    depths = (parents != np.arange(len(parents))).astype(np.int64)
    for _ in range(len(parents).bit_length()):
        depths, parents = depths + depths[parents], parents[parents]
    return depths


class Certificate:
    """Works the bound out once, in at most TIME_SHARE of the time limit."""

    def __init__(self, costs: Costs, near: Neighbours, clock: Clock) -> None:
        self._costs, self._near, self._clock = costs, near, clock
        self._tried = False
        self._bound: float | None = None

    def proves(self, order: Nodes) -> bool:
        """Whether no tour is shorter. Spends no time that a search in progress may need."""
        if not self._tried and self._clock.elapsed > self._clock.limit / 3:
            return False
        bound = self.bound(order)
        return bound is not None and bound >= length_of(self._costs, order) * (1 - 3 * PRECISION)

    def bound(self, order: Nodes) -> float | None:
        """In the caller's units, or None if there was no time. A good `order` guides the steps."""
        if not self._tried and self._clock.left > 0:
            self._tried = True
            with self._clock.part(TIME_SHARE) as own:
                self._ascend(order, own)
        return self._bound

    def _ascend(self, order: Nodes, clock: Clock) -> None:
        costs, size = self._costs, self._costs.size
        length, ceiling = length_of(costs, order), float(tour_cost(costs, order))
        ascent = _new_ascent(size)
        everyone = np.arange(size)
        a = np.concatenate([everyone.repeat(self._near.nodes.shape[1]), order])
        b = np.concatenate([self._near.nodes.ravel(), np.roll(order, 1)])
        count = int(np.clip(25_000 / size, 40, 150))
        # A step of nothing gives the plain spanning tree, and that the clusters.
        unclustered = _find_clusters(ascent, 0)
        _tune(costs, _graph(costs, a, b), ascent, unclustered, 0.0, np.zeros(1), clock.halt)
        clusters = _find_clusters(ascent, SCALES, BANDS if has_lines(costs) else ())
        for steps in np.geomspace(FIRST_STEP, LAST_STEP, ROUNDS * count).reshape(ROUNDS, count):
            _tune(costs, _graph(costs, a, b), ascent, clusters, ceiling, steps, clock.halt)
            value = _full_tree(costs, ascent, clock.halt)
            if clock.halt[0]:
                return
            self._bound = max(self._bound or 0.0, surely_below(costs, value))
            if self._bound >= length * (1 - 3 * PRECISION) or not clock.tick():
                return
            a, b = np.append(a, everyone), np.append(b, ascent.parents)


def _graph(costs: Costs, a: Integers, b: Nodes) -> Graph:
    """The graph of the edges a-b, both ways, without those of the last node."""
    usable = np.maximum(a, b) < costs.size - 1
    a, b = a[usable], b[usable].astype(np.int64)
    pairs = np.sort(np.concatenate([a * costs.size + b, b * costs.size + a]))
    tails, ends = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], costs.size)
    return Graph(
        np.searchsorted(tails, np.arange(costs.size)), ends.astype(NODE), np.empty(len(ends))
    )


@kernel
def _tune(
    costs: Costs,
    graph: Graph,
    ascent: Ascent,
    clusters: Clusters,
    ceiling: float,
    steps: Floats,
    halt: Flags,
) -> None:
    """Subgradient ascent. Each step goes a share of the way that would reach `ceiling`."""
    for a in range(costs.size - 1):
        for edge in range(graph.starts[a], graph.starts[a + 1]):
            graph.costs[edge] = cost(costs, a, graph.ends[edge])
    best = -math.inf
    for step in steps:
        value = _sparse_tree(graph, ascent) + _close_tree(costs, ascent)
        if value > best:
            best = value
            for a in range(costs.size):
                ascent.best_penalties[a] = ascent.penalties[a]
        norm = _turn(ascent, clusters)
        if norm == 0 or halt[0]:
            return
        for a in range(costs.size):
            ascent.penalties[a] += step * (ceiling - value) / norm * ascent.direction[a]


@inner
def _turn(ascent: Ascent, clusters: Clusters) -> float:
    """Add the excess of edges to half of the last direction. Returns its squared length."""
    norm, size = 0.0, len(ascent.degrees)
    for a in range(size):
        ascent.direction[a] = ascent.direction[a] / 2 + ascent.degrees[a] - 2
        norm += (ascent.degrees[a] - 2) ** 2
    for scale in range(len(clusters.weights)):
        labels, excess, weight = (
            clusters.labels[scale],
            clusters.excess[scale],
            clusters.weights[scale],
        )
        for a in range(size):
            excess[labels[a]] += ascent.degrees[a] - 2
        for a in range(size):
            ascent.direction[a] += weight * excess[labels[a]]
        for label in range(size):
            norm += weight * excess[label] ** 2
            excess[label] = 0
    return norm


@inner
def _sparse_tree(graph: Graph, ascent: Ascent) -> float:
    """Prim's algorithm, with a heap."""
    heap, penalties, total = ascent.heap, ascent.penalties, 0.0
    reset(heap)
    offer(heap, 0, 0.0)
    while heap.size[0]:
        a = take(heap)
        total += _weight(ascent, a, heap.keys[a])
        heap.keys[a] = -math.inf
        for edge in range(graph.starts[a], graph.starts[a + 1]):
            b = graph.ends[edge]
            if offer(heap, b, graph.costs[edge] + penalties[a] + penalties[b]):
                ascent.parents[b], ascent.spans[b] = a, graph.costs[edge]
    return total


@kernel
def _full_tree(costs: Costs, ascent: Ascent, halt: Flags) -> float:
    """The cheapest 1-tree over all edges, at the best penalties: Prim's algorithm, by scanning."""
    keys, outside, penalties = ascent.heap.keys, ascent.outside, ascent.penalties
    for node in range(costs.size):
        keys[node], outside[node], penalties[node] = math.inf, node + 1, ascent.best_penalties[node]
    a, total = 0, 0.0
    for count in range(costs.size - 2, 0, -1):
        if halt[0]:
            return 0.0
        nearest, cheapest = 0, math.inf
        for k in range(count):
            b = outside[k]
            weight = cost(costs, a, b) + penalties[a] + penalties[b]
            if weight < keys[b]:
                keys[b], ascent.parents[b] = weight, a
            if keys[b] < cheapest:
                nearest, cheapest = k, keys[b]
        a, outside[nearest] = outside[nearest], outside[count - 1]
        total += _weight(ascent, a, cheapest)
    return total + _close_tree(costs, ascent)


@inline
def _weight(ascent: Ascent, a: int, key: float) -> float:
    """Of a node's edge to its parent. A required one is always chosen, and costs only penalties."""
    return key if key > -PIN / 2 else ascent.penalties[a] + ascent.penalties[ascent.parents[a]]


@inner
def _close_tree(costs: Costs, ascent: Ascent) -> float:
    """Count degrees, and return the last node's two edges less the penalties that a tour pays."""
    last, degrees, penalties = costs.size - 1, ascent.degrees, ascent.penalties
    first = second = NONE
    lowest = next_lowest = math.inf
    total = 0.0
    for a in range(last):
        degrees[a] = a > 0
        total -= 2 * penalties[a]
        weight = cost(costs, a, last) + penalties[a]
        if weight < lowest:
            first, lowest, second, next_lowest = a, weight, first, lowest
        elif weight < next_lowest:
            second, next_lowest = a, weight
    for a in range(1, last):
        degrees[ascent.parents[a]] += 1
    degrees[last] = 2
    return total + _attach(costs, ascent, first) + _attach(costs, ascent, second)


@inline
def _attach(costs: Costs, ascent: Ascent, a: int) -> float:
    """Join a node to the last one. Returns the weight of that edge."""
    ascent.degrees[a] += 1
    return max(cost(costs, a, costs.size - 1), 0) + ascent.penalties[a]
