"""The cheapest 1-tree over all edges, which is what proves a bound."""

import math
from typing import NamedTuple

import numpy as np

from ...kernels.jit import inline, kernel
from ..arrays import NODE, Flags, Floats, Nodes
from ..costs import Costs, cost, edge_costs
from .combs import Combs, crossings


class Prices(NamedTuple):
    """An edge weighs its cost and its nodes' penalties, less a reward for crossing each comb."""

    penalties: Floats
    rewards: Floats


class Scan(NamedTuple):
    """The nodes but the last, in places that are swapped so that the scans run on vectors."""

    nodes: Nodes
    keys: Floats
    weights: Floats
    combs: Floats
    """Three rows for each: levels times the reward, teeth, and tolls times the reward."""
    penalties: Floats
    """By node."""


def full_tree(costs: Costs, combs: Combs, prices: Prices, halt: Flags) -> tuple[Nodes, Nodes]:
    """The two ends of each edge, with every required one. They mean nothing after a halt."""
    last, (penalties, rewards) = costs.size - 1, prices
    children, parents = np.arange(costs.size, dtype=NODE), np.zeros(costs.size, NODE)
    others = children[:last]
    columns = np.stack([combs.levels * rewards, combs.teeth, combs.tolls * rewards], axis=2)
    rows = columns.reshape(costs.size, -1)[:last].T.copy()
    keys, weights = np.full((2, last), math.inf)
    _span(costs, Scan(others.copy(), keys, weights, rows, penalties), parents, halt)
    weights = edge_costs(costs, others, last) + penalties[:last]
    weights -= crossings(combs, others, children[last:]) @ rewards
    # The root has no parent, and lends its place to the last node's second edge.
    children[last - 1], parents[last - 1 :] = last, np.argpartition(weights, 1)[:2]
    return children, parents


def value_of(costs: Costs, combs: Combs, prices: Prices, a: Nodes, b: Nodes) -> float:
    """The weight of the edges a-b, less what the prices can add to a tour's."""
    excess = np.bincount(np.append(a, b), minlength=costs.size) - 2
    shortfall = combs.least - crossings(combs, a, b).sum(axis=0)
    paid = edge_costs(costs, a, b).clip(0).sum()
    return float(paid + prices.penalties @ excess + prices.rewards @ shortfall)


@kernel
def _span(costs: Costs, scan: Scan, parents: Nodes, halt: Flags) -> None:
    """Prim's algorithm. The first `count` places are outside the tree; the next has just joined."""
    for count in range(len(scan.nodes) - 1, 0, -1):
        if halt[0]:
            return
        _weigh(costs, scan, count)
        nearest, cheapest = 0, math.inf
        for k in range(count):
            if scan.weights[k] < scan.keys[k]:
                scan.keys[k], parents[scan.nodes[k]] = scan.weights[k], scan.nodes[count]
            if scan.keys[k] < cheapest:
                nearest, cheapest = k, scan.keys[k]
        _swap(scan, nearest, count - 1)


@inline
def _weigh(costs: Costs, scan: Scan, place: int) -> None:
    """The edges from one place to all before it."""
    a, weights = scan.nodes[place], scan.weights
    for k in range(place):
        b = scan.nodes[k]
        weights[k] = cost(costs, a, b) + scan.penalties[a] + scan.penalties[b]
    for row in range(0, len(scan.combs), 3):
        levels, teeth, tolls = scan.combs[row], scan.combs[row + 1], scan.combs[row + 2]
        level, tooth, toll = levels[place], teeth[place], tolls[place]
        for k in range(place):
            weights[k] -= abs(levels[k] - level) + (teeth[k] != tooth) * (tolls[k] + toll)


@inline
def _swap(scan: Scan, one: int, other: int) -> None:
    scan.nodes[one], scan.nodes[other], scan.keys[one] = (
        scan.nodes[other],
        scan.nodes[one],
        scan.keys[other],
    )
    for row in range(len(scan.combs)):
        scan.combs[row, one], scan.combs[row, other] = scan.combs[row, other], scan.combs[row, one]
