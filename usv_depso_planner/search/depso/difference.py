"""The difference of two tours, as cycles of edges.

The edges that only one of two tours has fall into cycles that alternate between the tours. Taking
out one tour's edges of a cycle and putting in the other's leaves every node with two edges. These
are the AB-cycles of Nagata and Kobayashi's edge assembly crossover, EAX.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inline, inner
from ..arrays import NODE, NONE, Flags, Nodes, RandomState, below, copy, nodes
from ..costs import Costs, cost
from .tours import LINKS, linked, relink

END = 0
"""A list of cycles is one flat array: a cycle's length, its nodes, the next cycle's length, and
so on up to END. A cycle a, b, c, d stands for: remove a-b, add b-c, remove c-d, add d-a."""


def cycle_lists(size: int, *count: int) -> Nodes:
    """Empty lists, each with room for any difference of two tours of `size` nodes."""
    return np.zeros((*count, 5 * size // 2 + 2), NODE)


@inline
def after(cycles: Nodes, at: int) -> int:
    """Where the next cycle begins. This one's nodes are `cycles[at + 1 : after(cycles, at)]`."""
    return at + 1 + cycles[at]


@inner
def append(cycles: Nodes, end: int, cycle: Nodes) -> int:
    """Add a cycle to the list that stops at `end`, if there is room. Returns the new end."""
    if end + len(cycle) + 2 > len(cycles):
        return end
    cycles[end] = len(cycle)
    copy(cycle, cycles[end + 1 :])
    cycles[after(cycles, end)] = END
    return after(cycles, end)


class Walk(NamedTuple):
    """Scratch for `subtract`. Side 0 is the base tour, side 1 the target."""

    differs: Flags
    starts: Nodes
    edges: Nodes
    """[side, node]: the far ends of the edges that the walk has yet to use, or NONE."""
    path: Nodes
    seen: Nodes
    """[side, node]: where in the path it was left by an edge of that side, or NONE."""


def new_walk(size: int) -> Walk:
    return Walk(
        np.zeros(size, bool), nodes(size), nodes(2, size, 2), nodes(2 * size + 2), nodes(2, size)
    )


@inner
def subtract(target: Nodes, base: Nodes, cycles: Nodes, walk: Walk, rng: RandomState) -> None:
    """List the cycles that turn `base` into `target`, choosing at random where they touch."""
    for node in range(base.shape[1]):
        first, second = base[LINKS, node], base[LINKS + 1, node]
        walk.differs[node] = not (linked(target, node, first) & linked(target, node, second))
    count = 0
    for node in range(base.shape[1]):
        walk.starts[count] = node
        count += walk.differs[node]
    for node in walk.starts[:count]:
        _note_edges(base, target, node, walk.edges[0])
        _note_edges(target, base, node, walk.edges[1])
    cycles[0], end = END, 0
    for start in walk.starts[:count]:
        while walk.edges[0, start, 0] != NONE:
            end = _trace(start, cycles, end, walk, rng)


@inline
def _note_edges(tour: Nodes, other: Nodes, node: int, edges: Nodes) -> None:
    """Note the one or two links of a node that the other tour lacks."""
    first, second = tour[LINKS, node], tour[LINKS + 1, node]
    has_first, has_second = linked(other, node, first), linked(other, node, second)
    edges[node, 0] = second if has_first else first
    edges[node, 1] = NONE if has_first | has_second else second


@inline
def _trace(start: int, cycles: Nodes, end: int, walk: Walk, rng: RandomState) -> int:
    """Walk on alternate sides until back at `start`, cutting off each cycle as it closes."""
    path, seen = walk.path, walk.seen
    path[0], seen[0, start], length = start, 0, 0
    while True:
        node = _use_edge(walk.edges[length & 1], path[length], rng)
        length += 1
        path[length], first = node, seen[length & 1, node]
        if first == NONE:
            seen[length & 1, node] = length
            continue
        shift = first & 1  # A cycle begins with an edge of the base.
        end = append(cycles, end, path[first + shift : length + shift])
        for k in range(first + 1, length):
            seen[k & 1, path[k]] = NONE
        length = first
        if length == 0:
            seen[0, start] = NONE
            return end


@inline
def _use_edge(edges: Nodes, a: int, rng: RandomState) -> int:
    b = edges[a, 0 if edges[a, 1] == NONE else below(rng, 2)]
    _forget(edges, a, b)
    _forget(edges, b, a)
    return b


@inline
def _forget(edges: Nodes, a: int, b: int) -> None:
    if edges[a, 0] == b:
        edges[a, 0] = edges[a, 1]
    edges[a, 1] = NONE


@inner
def fits(tour: Nodes, cycle: Nodes) -> bool:
    """Whether the tour has every edge that the cycle removes, and none that it adds."""
    for k in range(0, len(cycle), 2):
        if not linked(tour, cycle[k], cycle[k + 1]) or linked(tour, cycle[k - 1], cycle[k]):
            return False
    return True


@inner
def saving(costs: Costs, cycle: Nodes) -> int:
    """How much less the cycle adds than it removes."""
    saved = 0
    for k in range(0, len(cycle), 2):
        saved += cost(costs, cycle[k], cycle[k + 1]) - cost(costs, cycle[k - 1], cycle[k])
    return saved


@inner
def apply(tour: Nodes, cycle: Nodes) -> None:
    """Apply a cycle that fits to the links, which may fall into subtours."""
    for k in range(0, len(cycle), 2):
        relink(tour, cycle[k], cycle[k + 1], cycle[k - 1])
        relink(tour, cycle[k - 1], cycle[k - 2], cycle[k])
