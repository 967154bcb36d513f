"""Subgradient ascent: tune the prices until the cheapest 1-tree is as like a tour as it can be."""

import math
from typing import NamedTuple

import numpy as np

from ...kernels.jit import inline, kernel
from ..arrays import Flags, Floats, Integers, Nodes
from ..costs import Costs
from ..neighbours import Neighbours
from .combs import Combs, crossings, no_combs, side_by_side
from .find_combs import MeanTree
from .full_tree import Prices, full_tree, value_of
from .graph import Forest, Graph, cheapest_tree, graph_of, new_forest
from .spread import Spread, no_spread, spread_along, spread_out

COMB_PACE = 0.4
"""How far a reward steps, beside a penalty that is spread as widely as the comb."""
MEMORY = 0.7
"""The share of a step's direction that the next one keeps."""


class Relaxation(NamedTuple):
    """The sparse problem. Its prices are one array: the penalties, then the rewards."""

    graph: Graph
    crossings: Floats
    """[comb, edge]"""
    least: Floats
    spread: Spread
    paces: Floats
    """How much larger each comb's steps are."""


class Climb(NamedTuple):
    """Where the ascent stands."""

    prices: Floats
    best_prices: Floats
    faults: Floats
    """Each node's edges over two, then each comb's shortfall: a mean of the last trees."""
    direction: Floats
    weights: Floats
    tree: Integers
    uses: Floats
    """The share of the trees that had each edge."""
    forest: Forest


class Ascent:
    """Tunes prices on a sparse graph: the neighbours, the lines, and a cycle of all nodes."""

    def __init__(self, costs: Costs, near: Neighbours, cycle: Nodes) -> None:
        self._costs, self._spread = costs, no_spread(costs.size)
        self.combs, self._prices = no_combs(costs.size), np.zeros(costs.size)
        ends = np.column_stack([near.nodes, costs.partners, np.empty_like(cycle)])
        ends[cycle, -1] = np.roll(cycle, 1)
        self.graph = graph_of(costs, np.arange(costs.size)[:, np.newaxis], ends)
        self.plain_value = self.climb(np.zeros(1), 0.0, np.zeros(1, bool))
        """Of the cheapest 1-tree without prices."""

    @property
    def prices(self) -> Prices:
        return Prices(self._prices[: self._costs.size], self._prices[self._costs.size :])

    def climb(self, steps: Floats, ceiling: float, halt: Flags) -> float:
        """Each step goes a share of the way to `ceiling`. Keeps and returns the best outcome."""
        graph, combs, size = self.graph, self.combs, self._costs.size
        crossed = np.ascontiguousarray(crossings(combs, graph.a, graph.b).T)
        paces = COMB_PACE / (combs.levels.max(axis=0) * self._spread.typical)
        problem = Relaxation(graph, crossed, combs.least, self._spread, paces)
        faults, direction = np.zeros((2, len(self._prices)))
        weights, uses = np.zeros((2, len(graph.a)))
        tree, forest = np.empty(size, np.int64), new_forest(size, graph)
        state = Climb(
            self._prices.copy(), self._prices, faults, direction, weights, tree, uses, forest
        )
        value = _climb(problem, state, steps, ceiling, halt)
        self.mean = MeanTree(graph.a, graph.b, graph.costs, graph.required, uses).only(uses > 0)
        return value

    def spread_along_tree(self) -> None:
        """After a single step: from now on, spread each step along that one's tree."""
        self._spread = spread_along(self._costs, self.mean.a, self.mean.b)

    def prove(self, halt: Flags) -> float | None:
        """The value of the cheapest 1-tree over all edges, which then join the graph."""
        a, b = full_tree(self._costs, self.combs, self.prices, halt)
        if halt[0]:
            return None
        self.graph = graph_of(self._costs, np.append(self.graph.a, a), np.append(self.graph.b, b))
        return value_of(self._costs, self.combs, self.prices, a, b)

    def add_combs(self, new: list[Combs]) -> None:
        """Those that earn no reward make room."""
        penalties, rewards = self.prices
        self.combs = side_by_side([self.combs.only(rewards > 0), *new])
        self._prices = np.concatenate([penalties, rewards[rewards > 0], np.zeros(len(new))])


@kernel
def _climb(problem: Relaxation, state: Climb, steps: Floats, ceiling: float, halt: Flags) -> float:
    prices, size, best = state.prices, len(state.tree), -math.inf
    for step in steps:
        _weigh(problem, state)
        cheapest_tree(problem.graph, state.weights, state.forest, state.tree)
        value = _assess(problem, state, 1 / len(steps))
        if value > best:
            best = value
            for k in range(len(prices)):
                state.best_prices[k] = prices[k]
        slope = _turn(problem, state)
        if slope <= 0 or halt[0]:
            break
        length = step * (ceiling - max(value, 2 * best - ceiling)) / slope
        for k in range(len(prices)):
            moved = prices[k] + length * state.direction[k]
            prices[k] = moved if k < size else max(moved, 0.0)
    return best


@inline
def _weigh(problem: Relaxation, state: Climb) -> None:
    graph, prices, weights = problem.graph, state.prices, state.weights
    for edge in range(len(weights)):
        weights[edge] = graph.costs[edge] + prices[graph.a[edge]] + prices[graph.b[edge]]
    for comb in range(len(problem.least)):
        reward = prices[len(state.tree) + comb]
        for edge in range(len(weights)):
            weights[edge] -= reward * problem.crossings[comb, edge]


@inline
def _assess(problem: Relaxation, state: Climb, share: float) -> float:
    """Count the tree into the faults, and as a `share` into the uses. Returns its value."""
    faults, size, value = state.faults, len(state.tree), 0.0
    for a in range(size):
        faults[a] = MEMORY * faults[a] - 2
        value -= 2 * state.prices[a]
    for k in range(size):
        edge = state.tree[k]
        faults[problem.graph.a[edge]] += 1
        faults[problem.graph.b[edge]] += 1
        state.uses[edge] += share
        value += state.weights[edge]
    for comb in range(len(problem.least)):
        shortfall = problem.least[comb]
        for k in range(size):
            shortfall -= problem.crossings[comb, state.tree[k]]
        faults[size + comb] = MEMORY * faults[size + comb] + shortfall
        value += state.prices[size + comb] * problem.least[comb]
    return value


@inline
def _turn(problem: Relaxation, state: Climb) -> float:
    """Find the next step's direction. Returns how steeply the value rises that way."""
    faults, direction, size, slope = state.faults, state.direction, len(state.tree), 0.0
    spread_out(problem.spread, faults[:size], direction)
    for k in range(size, len(faults)):
        can_move = faults[k] > 0 or state.prices[k] > 0
        direction[k] = problem.paces[k - size] * faults[k] * can_move
    for k in range(len(faults)):
        slope += faults[k] * direction[k]
    return slope * (1 - MEMORY)
