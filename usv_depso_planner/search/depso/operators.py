"""The arithmetic of DePSO on tours: scale a difference, add it, and cross two tours."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...kernels.jit import inline, inner, isolated
from ..arrays import Dice, Flags, Floats, Nodes, insert, nodes, uniform
from ..costs import Costs
from ..neighbours import FAR, Neighbours
from .difference import (
    END,
    Walk,
    after,
    append,
    apply,
    cycle_lists,
    fits,
    new_walk,
    saving,
    subtract,
)
from .polish import polish
from .rejoin import Pieces, new_pieces, rejoin
from .tours import LINKS, ROWS, NodeSet, commit, linked, node_set, revert, step


class Bench(NamedTuple):
    """The problem, and one thread's room to work on it."""

    costs: Costs
    near: Neighbours
    halt: Flags
    """Set from outside when the time is up. Every tour is whole after a halted call."""
    dice: Dice
    walk: Walk
    touched: NodeSet
    pieces: Pieces
    difference: Nodes
    ranked: Nodes
    """Places in `difference`, sorted by `demerits`."""
    demerits: Floats
    mutation: Nodes
    mutant: Nodes


def new_bench(costs: Costs, near: Neighbours, halt: Flags) -> Bench:
    size = costs.size
    return Bench(
        costs,
        near,
        halt,
        dice=isolated(np.uint64),
        walk=new_walk(size),
        touched=node_set(size),
        pieces=new_pieces(size),
        difference=cycle_lists(size),
        ranked=nodes(size),
        demerits=np.empty(size),
        mutation=cycle_lists(size),
        mutant=nodes(ROWS, size),
    )


@inner
def scale(cycles: Nodes, factor: float, result: Nodes, end: int, dice: Dice) -> int:
    """Append each cycle to `result` with probability `factor`. Returns the new end.

    The result may be the same list, with `end` 0.
    """
    at = 0
    while cycles[at] != END:
        cycle, at = cycles[at + 1 : after(cycles, at)], after(cycles, at)
        if uniform(dice) < factor:
            end = append(result, end, cycle)
    result[end] = END
    return end


@inner
def scaled_difference(
    bench: Bench, factor: float, target: Nodes, base: Nodes, result: Nodes, end: int
) -> int:
    """Append factor x (target - base) to `result`. Returns the new end."""
    subtract(target, base, bench.difference, bench.walk, bench.dice)
    return scale(bench.difference, factor, result, end, bench.dice)


@inner
def add(bench: Bench, tour: Nodes, cycles: Nodes) -> None:
    """Apply the cycles that fit the tour, rejoin it, and polish it."""
    at = 0
    while cycles[at] != END:
        cycle, at = cycles[at + 1 : after(cycles, at)], after(cycles, at)
        if fits(tour, cycle):
            apply(tour, cycle, bench.touched)
    if bench.touched.size[0]:
        rejoin(bench.costs, bench.near, tour, bench.touched, bench.pieces, FAR)
        _keep(bench, tour)


@inner
def _keep(bench: Bench, tour: Nodes) -> int:
    """Commit an edit and polish round it. Returns what the polish saved."""
    commit(tour)
    return polish(bench.costs, bench.near, tour, bench.touched, bench.halt)


@inner
def cross(bench: Bench, tour: Nodes, donor: Nodes, census: Nodes, rate: float, takes: int) -> int:
    """Cross a tour with a donor, and keep the result if it is shorter. Returns the cost saved.

    The result takes up to `takes` cycles from the donor: those that save most for the variety
    that they cost the swarm. Should they not pay together, half as many are tried.
    """
    subtract(donor, tour, bench.difference, bench.walk, bench.dice)
    takes = min(takes, _rank_cycles(bench, tour, census, rate))
    while takes:
        saved = _edit(bench, tour, bench.ranked[:takes])
        if saved > 0:
            return saved + _keep(bench, tour)
        revert(tour, bench.touched)
        takes //= 2
    return 0


@inner
def _rank_cycles(bench: Bench, tour: Nodes, census: Nodes, rate: float) -> int:
    """Try each cycle with probability `rate`, and rank those that shorten the tour. How many?"""
    cycles, at, count = bench.difference, 0, 0
    while cycles[at] != END and not bench.halt[0]:
        cycle = cycles[at + 1 : after(cycles, at)]
        if uniform(bench.dice) < rate and saving(bench.costs, cycle) > 0:
            bench.ranked[count] = at
            saved = _edit(bench, tour, bench.ranked[count : count + 1])
            if saved > 0:
                count += 1
                merit = saved / _variety_lost(tour, bench.touched, census)
                insert(bench.ranked[:count], bench.demerits, at, -merit)
            revert(tour, bench.touched)
        at = after(cycles, at)
    return count


@inner
def _edit(bench: Bench, tour: Nodes, chosen: Nodes) -> int:
    """Put some cycles of the difference into the links. They are one tour if that saves cost."""
    saved = 0
    for at in chosen:
        cycle = bench.difference[at + 1 : after(bench.difference, at)]
        apply(tour, cycle, bench.touched)
        saved += saving(bench.costs, cycle)
    return saved - rejoin(bench.costs, bench.near, tour, bench.touched, bench.pieces, saved)


@inner
def _variety_lost(tour: Nodes, touched: NodeSet, census: Nodes) -> float:
    """How far the entropy of the swarm's edges would fall if the edit were kept.

    Row a of the census lists the two neighbours of node a in every personal best.
    """
    lost = 0.0
    for a in touched.items[: touched.size[0]]:
        for side in range(2):
            old, new = step(tour, a, 2 * side - 1), tour[LINKS + side, a]
            if a < old and not linked(tour, a, old):
                lost -= _rise(_count(census[a], old) - 1)
            if a < new and new != step(tour, a, -1) and new != step(tour, a, 1):
                lost += _rise(_count(census[a], new))
    return max(lost, 1e-6)


@inline
def _count(row: Nodes, node: int) -> int:
    count = 0
    for k in range(len(row)):
        count += row[k] == node
    return count


@inline
def _rise(count: int) -> float:
    """The growth of n log n from `count` to `count` + 1."""
    return (count + 1) * math.log(count + 1) - count * math.log(count) if count > 0 else 0.0
