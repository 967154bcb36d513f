"""Local search: 2-opt, and Or-opt with segments of any length, on neighbour lists.

A move is a chain t1, t2, ...: it removes t1-t2, adds t2-t3, removes t3-t4, and so on back to t1.
A chain is only followed while it has removed more than it has added.
"""

from ...kernels.jit import inline, inner
from ..arrays import Flags, Nodes
from ..costs import Costs, cost
from ..neighbours import Neighbours
from .tours import NodeSet, between, exchange, linked, pop, step

BREADTH = 4
"""So many neighbours are tried for the second new edge of a move."""


@inner
def polish(costs: Costs, near: Neighbours, tour: Nodes, pending: NodeSet, halt: Flags) -> int:
    """Improve the tour round the pending nodes until none is left. Returns the cost saved."""
    saved = 0
    while pending.size[0]:
        node = pop(pending)
        for direction in range(-1, 2, 2):
            if not halt[0]:
                saved += _improve(costs, near, tour, pending, node, direction)
    return saved


@inline
def _improve(
    costs: Costs, near: Neighbours, tour: Nodes, pending: NodeSet, t2: int, direction: int
) -> int:
    """Make the first shortening move that takes out the edge which leads to t2."""
    t1 = step(tour, t2, -direction)
    removed = cost(costs, t1, t2)
    for k in range(near.nodes.shape[1]):
        t3, gain = near.nodes[t2, k], removed - near.costs[t2, k]
        if gain <= 0:
            break
        if linked(tour, t2, t3):
            continue
        t4 = step(tour, t3, -direction)
        saved = gain + cost(costs, t3, t4) - cost(costs, t4, t1)
        if saved > 0:
            exchange(tour, t1, t2, t4, t3, pending)
        else:
            saved = _two_reversals(costs, near, tour, pending, (t1, t2, t3, t4), gain, direction)
        if saved <= 0:
            t4 = step(tour, t3, direction)
            saved = _insertion(costs, near, tour, pending, (t1, t2, t3, t4), gain, direction)
        if saved > 0:
            return saved
    is_far = removed - costs.penalties[t1] - costs.penalties[t2] > near.reach[t2]
    return _far_two_opt(costs, tour, pending, t2, direction) if is_far else 0


@inner
def _far_two_opt(costs: Costs, tour: Nodes, pending: NodeSet, t2: int, direction: int) -> int:
    """For an edge that reaches far beyond the neighbour lists: the best 2-opt with any other."""
    t1 = step(tour, t2, -direction)
    removed, most, chosen = cost(costs, t1, t2), 0, t2
    for t3 in range(costs.size):
        gain = removed - cost(costs, t2, t3)
        if gain > 0 and t3 != t2:
            t4 = step(tour, t3, -direction)
            saved = gain + cost(costs, t3, t4) - cost(costs, t4, t1)
            if saved > most:
                most, chosen = saved, t3
    if most:
        exchange(tour, t1, t2, step(tour, chosen, -direction), chosen, pending)
    return most


@inline
def _two_reversals(
    costs: Costs,
    near: Neighbours,
    tour: Nodes,
    pending: NodeSet,
    chain: tuple[int, int, int, int],
    gain: int,
    direction: int,
) -> int:
    """Go on from a 2-opt move that does not pay by itself: this moves a segment, turned round."""
    t1, t2, t3, t4 = chain
    gain += cost(costs, t3, t4)
    for k in range(BREADTH):
        t5, left = near.nodes[t4, k], gain - near.costs[t4, k]
        if left <= 0:
            break
        if t5 == t1 or linked(tour, t4, t5):
            continue
        t6 = step(tour, t5, direction if between(tour, t2, t5, t4, direction) else -direction)
        saved = left + cost(costs, t5, t6) - cost(costs, t6, t1)
        if saved > 0:
            exchange(tour, t1, t2, t4, t3, pending)
            exchange(tour, t1, t4, t6, t5, pending)
            return saved
    return 0


@inline
def _insertion(
    costs: Costs,
    near: Neighbours,
    tour: Nodes,
    pending: NodeSet,
    chain: tuple[int, int, int, int],
    gain: int,
    direction: int,
) -> int:
    """The edge t2-t3 closes a loop. Open it at t5-t6, and put it back between t1 and t4."""
    t1, t2, t3, t4 = chain
    gain += cost(costs, t3, t4)
    for k in range(BREADTH):
        t5, left = near.nodes[t4, k], gain - near.costs[t4, k]
        if left <= 0:
            break
        if t5 == t3 or not between(tour, t2, t5, t3, direction):
            continue
        for side in range(-1, 2, 2):
            t6 = step(tour, t5, side)
            saved = left + cost(costs, t5, t6) - cost(costs, t6, t1)
            if saved <= 0 or t6 == t1:
                continue
            if side == direction:  # t1 [t2..t5] [t6..t3] t4 becomes t1 [t6..t3] [t2..t5] t4
                exchange(tour, t1, t2, t3, t4, pending)
                exchange(tour, t1, t3, t6, t5, pending)
                exchange(tour, t3, t5, t2, t4, pending)
            else:  # t1 [t2..t6] [t5..t3] t4 becomes t1 [t6..t2] [t3..t5] t4
                exchange(tour, t1, t2, t6, t5, pending)
                exchange(tour, t2, t5, t3, t4, pending)
            return saved
    return 0
