"""The arithmetic of DePSO on tours: scale a difference, add it, and cross two tours."""

import math
from typing import NamedTuple

import numpy as np

from ...kernels.jit import inline, inner, isolated
from ..arrays import Flags, Floats, Nodes, RandomState, insert, nodes, uniform
from ..costs import Costs
from ..neighbours import Neighbours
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
from .tours import LINKS, NodeSet, commit, linked, node_set, push, revert, step


class Worker(NamedTuple):
    """The problem, and one thread's arrays to work on it."""

    costs: Costs
    near: Neighbours
    halt: Flags
    """Set from outside when the time is up. Every tour is whole after a halted call."""
    rng: RandomState
    walk: Walk
    touched: NodeSet
    pieces: Pieces
    difference: Nodes
    ranked: Nodes
    """Places in `difference`, sorted by `demerits`."""
    demerits: Floats
    mutation: Nodes
    donor: Nodes


def new_worker(costs: Costs, near: Neighbours, halt: Flags) -> Worker:
    size = costs.size
    return Worker(
        costs,
        near,
        halt,
        rng=isolated(np.uint64),
        walk=new_walk(size),
        touched=node_set(size),
        pieces=new_pieces(size),
        difference=cycle_lists(size),
        ranked=nodes(size),
        demerits=np.empty(size),
        mutation=cycle_lists(size),
        donor=nodes(2, size),
    )


@inner
def scale(cycles: Nodes, factor: float, rng: RandomState) -> int:
    """Keep each cycle with probability `factor`. Returns the list's new end."""
    at = end = 0
    while cycles[at] != END:
        cycle, at = cycles[at + 1 : after(cycles, at)], after(cycles, at)
        if uniform(rng) < factor:
            following = cycles[at]  # The END of `append` may land on it.
            end = append(cycles, end, cycle)
            cycles[at] = following
    cycles[end] = END
    return end


@inner
def scaled_difference(
    factor: float, target: Nodes, base: Nodes, result: Nodes, walk: Walk, rng: RandomState
) -> int:
    """List factor x (target - base), as far as `result` has room. Returns the list's end."""
    subtract(target, base, result, walk, rng)
    return scale(result, factor, rng)


@inner
def add(links: Nodes, cycles: Nodes) -> None:
    """Apply the cycles that fit."""
    at = 0
    while cycles[at] != END:
        cycle, at = cycles[at + 1 : after(cycles, at)], after(cycles, at)
        if fits(links, cycle):
            apply(links, cycle)


@inner
def cross(
    worker: Worker, tour: Nodes, donor: Nodes, best_links: Nodes, rate: float, takes: int
) -> int:
    """Cross a tour with a donor, and keep and polish a shorter result. Returns the cost saved.

    The result takes up to `takes` cycles from the donor: those that save most for the variety
    that they cost the swarm. Should they not pay together, half as many are tried.
    """
    subtract(donor, tour, worker.difference, worker.walk, worker.rng)
    takes = min(takes, _rank_cycles(worker, tour, best_links, rate))
    while takes:
        saved = _edit(worker, tour, worker.ranked[:takes])
        if saved > 0:
            commit(tour)
            return saved + polish(worker.costs, worker.near, tour, worker.touched, worker.halt)
        revert(tour, worker.touched)
        takes //= 2
    return 0


@inner
def _rank_cycles(worker: Worker, tour: Nodes, best_links: Nodes, rate: float) -> int:
    """Try each cycle with probability `rate`, and rank those that shorten the tour. How many?"""
    cycles, at, count = worker.difference, 0, 0
    while cycles[at] != END and not worker.halt[0]:
        cycle = cycles[at + 1 : after(cycles, at)]
        if uniform(worker.rng) < rate and saving(worker.costs, cycle) > 0:
            worker.ranked[count] = at
            saved = _edit(worker, tour, worker.ranked[count : count + 1])
            if saved > 0:
                count += 1
                merit = saved / _variety_lost(tour, worker.touched, best_links)
                insert(worker.ranked[:count], worker.demerits, at, -merit)
            revert(tour, worker.touched)
        at = after(cycles, at)
    return count


@inner
def _edit(worker: Worker, tour: Nodes, chosen: Nodes) -> int:
    """Put some cycles of the difference into the links. They are one tour if that saves cost."""
    saved = 0
    for at in chosen:
        cycle = worker.difference[at + 1 : after(worker.difference, at)]
        apply(tour, cycle)
        for node in cycle:
            push(worker.touched, node)
        saved += saving(worker.costs, cycle)
    return saved - rejoin(worker.costs, worker.near, tour, worker.touched, worker.pieces, saved)


@inner
def _variety_lost(tour: Nodes, touched: NodeSet, best_links: Nodes) -> float:
    """How far the entropy of the swarm's edges would fall if the edit were kept.

    Row a of `best_links` lists the two neighbours of node a in every personal best.
    """
    lost = 0.0
    for a in touched.items[: touched.size[0]]:
        for side in range(2):
            old, new = step(tour, a, 2 * side - 1), tour[LINKS + side, a]
            if a < old and not linked(tour, a, old):
                lost -= _rise(_count(best_links[a], old) - 1)
            if a < new and new != step(tour, a, -1) and new != step(tour, a, 1):
                lost += _rise(_count(best_links[a], new))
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
