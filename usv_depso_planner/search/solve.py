"""From costs to the order of visits, by any of the algorithms."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..kernels.loading import load
from ..kernels.thread_pool import thread_count
from ..settings import Settings
from . import paper
from .arrays import NODE, NONE, Nodes
from .bound import Certificate
from .clock import Clock
from .costs import (
    Costs,
    are_tours,
    from_matrix,
    has_lines,
    length_of,
    surely_below,
    tour_cost,
)
from .depso.guide import guided
from .depso.search import Search
from .matrix import as_square
from .neighbours import find_neighbours
from .samples import ENUMERATE_UP_TO, samples_for

ROUGH_NODES = 6000
"""A rough tour is the best of as many as have so many nodes together."""
FINE_ENOUGH = 2**22
"""Whole units in the mean edge of a tour."""


@dataclass(frozen=True)
class Tour:
    """An order of visits."""

    order: list[int]
    length: float
    lower_bound: float | None = None
    """No order is shorter than this. None if there was no time to work it out."""


def solve_tour(
    costs: ArrayLike,
    algorithm: str = Settings.algorithm,
    time_limit: float = Settings.time_limit,
    seed: int = Settings.seed,
    threads: int | None = Settings.threads,
) -> Tour:
    """The shortest closed tour that can be found for a square, symmetric array of costs.

    The tour starts at index 0. The search ends when it has converged, or after `time_limit`
    seconds. Short of the limit, the same seed gives the same tour on any number of threads.
    """
    settings = Settings(algorithm=algorithm, time_limit=time_limit, seed=seed, threads=threads)
    load(samples_for(math.inf, settings))
    with Clock(settings.time_limit) as clock:
        matrix = capped = as_square(costs)
        for _ in range(3):
            problem = from_matrix(capped)
            tour = solve(problem, settings, clock)
            length = _length(matrix, tour.order)
            if (
                not length
                or length * problem.scale >= FINE_ENOUGH * len(matrix)
                or not clock.tick()
            ):
                break
            # Huge costs that stand for "forbidden" have left the others too few digits.
            capped = np.minimum(matrix, 2 * length)
    bound = None if tour.lower_bound is None else min(tour.lower_bound, length)
    return Tour(tour.order, length, bound)


def _length(matrix: np.ndarray, order: list[int]) -> float:
    return float(matrix[order, np.roll(order, -1)].sum(dtype=float)) if len(order) > 1 else 0.0


def solve(
    costs: Costs, settings: Settings, clock: Clock, known: Sequence[int] | None = None
) -> Tour:
    """The order from the start to the end, or round from node 0.

    The two ends of a line follow each other; those of node 0's may be a closed tour's last and
    first. A `known` order of that kind stands unless the search finds a shorter one.
    """
    if costs.size == 2 and has_lines(costs):
        # The way back joins the same two nodes as the line.
        back = tour_cost(costs._replace(plain=NONE), np.arange(2, dtype=NODE)) // 2
        return Tour([0, 1], back / costs.scale + costs.lines_length, surely_below(costs, back))
    candidates = [] if known is None else _tours_among(costs, [_as_cycle(costs, known)])
    if costs.size <= ENUMERATE_UP_TO:
        order = _shortest(costs, candidates + _tours_among(costs, _every_order(costs.size)))
        return _as_tour(costs, order, surely_below(costs, tour_cost(costs, order)))
    near = find_neighbours(costs, settings.time_limit)
    certificate = Certificate(costs, near, clock)
    if settings.algorithm == "depso":
        problem = guided(costs, near, settings.time_limit, clock.halt)
        search = Search(*problem, clock, settings.seed, thread_count(settings.threads))
        order = search.run(certificate, *candidates)
    else:
        *_, found = paper.iterate(costs, settings.algorithm, clock, settings.seed)
        order = _shortest(costs, [*candidates, found])
    return _as_tour(costs, order, certificate.bound(order))


def rough_tour(costs: Costs, tries: int | None = None) -> Tour:
    """As `solve` would give it, but some percent too long, and found in milliseconds."""
    clock = Clock(math.inf)
    if costs.size <= ENUMERATE_UP_TO:
        return solve(costs, Settings(), clock)
    search = Search(costs, find_neighbours(costs, clock.limit), clock, seed=0, threads=1)
    tries = tries or int(np.clip(ROUGH_NODES // costs.size, 1, 16))
    return _as_tour(costs, search.first_guess(tries), None)


def _every_order(size: int) -> list[Sequence[int]]:
    return [(0, *rest) for rest in itertools.permutations(range(1, size))]


def _as_cycle(costs: Costs, order: Sequence[int]) -> Sequence[int]:
    return order if costs.link == NONE else [*order, costs.link]


def _tours_among(costs: Costs, cycles: list[Sequence[int]]) -> list[Nodes]:
    orders = np.array(cycles, NODE)
    return list(orders[are_tours(costs, orders)])


def _shortest(costs: Costs, orders: Sequence[Nodes]) -> Nodes:
    """The first of the shortest."""
    return min(orders, key=lambda order: tour_cost(costs, order))


def _as_tour(costs: Costs, cycle: Nodes, bound: float | None) -> Tour:
    """Cut the cycle open at the link or at node 0."""
    order: list[int] = cycle.tolist()
    cut = order.index(0 if costs.link == NONE else costs.link)
    order = order[cut + 1 :] + order[:cut]
    if costs.link == NONE:
        order = [0, *min(order, order[::-1])]
    elif order[0] != costs.start:
        order.reverse()
    return Tour(order, length_of(costs, cycle), bound)
