"""PSO, DE and DePSO on swap sequences, as Gong et al. (2022) print them.

Equation and table numbers are the paper's. docs/algorithm.md says how its slips are settled.
A position is an order of the nodes, and a velocity is a list of pairs of places to swap.
The tour of a position takes each line where, and from the end that, the position first names it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..kernels.jit import inline, inner, kernel
from .arrays import (
    NODE,
    NONE,
    Flags,
    Integers,
    Nodes,
    RandomState,
    below,
    copy,
    nodes,
    three_of,
    uniform,
)
from .clock import Clock
from .costs import Costs, has_lines, tour_cost


class Parameters(NamedTuple):
    population: int = 200
    iterations: int = 0
    """0 stands for `printed_iterations`."""
    accuracy: float = 1e-9
    """The search ends when every Pbest is within this share of Gbest."""
    inertia: float = 1.0
    c1: float = 1.0
    c2: float = 1.0
    f_min: float = 0.0
    f_max: float = 1.0
    """Also the fixed F of DE."""
    crossover_rate: float = 1.0


DEFAULTS = {"depso-paper": Parameters(crossover_rate=0.02), "pso": Parameters(), "de": Parameters()}


class Population(NamedTuple):
    costs: Costs
    parameters: Parameters
    pinned: int
    """So many nodes stay in front of every position: the link, and the ends beside it."""
    has_lines: bool
    positions: Nodes
    bests: Nodes
    """Each Pbest, and last of all Gbest."""
    best_costs: Integers
    velocities: Nodes
    """Each has a row for every place: the place to swap it with, which may be itself."""
    moved: Nodes
    mutant: Nodes
    swaps: Nodes
    scratch: Nodes
    places: Nodes
    tour: Nodes
    rng: RandomState
    halt: Flags


def printed_iterations(points: int) -> int:
    """The paper runs 1,000 for 30 points and 3,000 for 50."""
    return 1000 if points <= 30 else 3000


def zoom_factor(f_min: float, f_max: float, share: float) -> float:
    """Equation 10, where `share` is t / Tmax. It falls from the range of F to half of that."""
    return (f_max - f_min) / 2 * (1 + (1 - share))


def iterate(
    costs: Costs, algorithm: str, clock: Clock, seed: int, parameters: Parameters | None = None
) -> Iterator[Nodes]:
    """Gbest at the start and after every iteration: tables 1 to 3."""
    parameters = parameters or DEFAULTS[algorithm]
    last = parameters.iterations or printed_iterations(costs.size)
    population = _new_population(costs, parameters, seed, clock.halt)
    _scatter(population)
    yield _best_tour(population)
    for iteration in range(1, last + 1):
        if not clock.tick() or _is_accurate(population):
            return
        if algorithm == "de":
            _evolve(population, parameters.f_max, False)
        else:
            _fly(population)
        if algorithm == "depso-paper":
            zoom = zoom_factor(parameters.f_min, parameters.f_max, iteration / last)
            _evolve(population, zoom, True)
        yield _best_tour(population)


def _new_population(costs: Costs, parameters: Parameters, seed: int, halt: Flags) -> Population:
    count, size = parameters.population, costs.size
    pinned = _pinned(costs)
    order = np.concatenate([pinned, np.setdiff1d(np.arange(size), pinned)]).astype(NODE)
    moved, mutant, swaps, scratch, places, tour = nodes(6, size)
    return Population(
        costs,
        parameters,
        len(pinned),
        has_lines(costs),
        np.tile(order, (count, 1)),
        nodes(count + 1, size),
        np.full(count + 1, np.iinfo(np.int64).max),
        np.tile(np.arange(size, dtype=NODE), (count, 1)),
        moved,
        mutant,
        swaps,
        scratch,
        places,
        tour,
        np.random.default_rng(seed).integers(2**64, size=1, dtype=np.uint64),
        halt,
    )


def _pinned(costs: Costs) -> list[int]:
    """A line that the route must end with comes first, so that it leads to the link."""
    last = [] if costs.end == NONE else [int(costs.partners[costs.end]), costs.end]
    return [node for node in dict.fromkeys([*last, costs.link, costs.start]) if node != NONE]


def _best_tour(population: Population) -> Nodes:
    _decode(population.costs.partners, population.bests[-1], population.tour, population.places)
    return population.tour


def _is_accurate(population: Population) -> bool:
    """The paper's "minimum error criterion", with Gbest in place of the unknown optimum."""
    best, worst = population.best_costs[-1], population.best_costs.max()
    return bool(worst - best <= population.parameters.accuracy * best)


@kernel
def _scatter(population: Population) -> None:
    """Shuffle every position. Pinned nodes stay in front, so no difference ever moves them."""
    first = population.pinned
    for particle, position in enumerate(population.positions):
        for place in range(len(position) - 1, first, -1):
            _swap(position, place, first + below(population.rng, place - first + 1))
        _record(population, particle, position)
        if population.halt[0]:
            return


@kernel
def _fly(population: Population) -> None:
    """Equations 3 and 2 for every particle."""
    parameters, rng, moved = population.parameters, population.rng, population.moved
    for particle, position in enumerate(population.positions):
        if population.halt[0]:
            return
        velocity = population.velocities[particle]
        copy(position, moved)
        add(moved, parameters.inertia, velocity, rng)
        for best, c in ((particle, parameters.c1), (-1, parameters.c2)):
            subtract(
                population.bests[best],
                position,
                population.swaps,
                population.scratch,
                population.places,
            )
            add(moved, c * uniform(rng), population.swaps, rng)
        # The shortest sequence with the same effect, or a velocity would grow without end.
        subtract(moved, position, velocity, population.scratch, population.places)
        copy(moved, position)
        _record(population, particle, position)


@kernel
def _evolve(population: Population, zoom: float, with_bests: bool) -> None:
    """Mutation, crossover and selection for every particle.

    DE crosses with the particle, which is always its own Pbest (equation 7). DePSO crosses with
    Pbest (equation 8), and then with Gbest (equation 9).
    """
    positions, loop = population.positions, population.moved
    for particle in range(len(positions)):
        if population.halt[0]:
            return
        r1, r2, r3 = three_of(population.rng, len(positions))
        subtract(
            positions[r2], positions[r3], population.swaps, population.scratch, population.places
        )
        copy(positions[r1], population.mutant)
        add(population.mutant, zoom, population.swaps, population.rng)  # equation 5
        for turn in range(1 + with_bests):
            parent = -1 if turn else particle
            _cross(population, population.bests[parent], loop)
            if _fitness(population, loop) < population.best_costs[parent]:
                copy(loop, positions[particle])
                _record(population, particle, loop)


@inner
def _cross(population: Population, parent: Nodes, loop: Nodes) -> None:
    """Equation 6. A node is swapped into its place, so that the loop stays a tour."""
    first, rng = population.pinned, population.rng
    _copy_with_places(parent, loop, population.places)
    certain = first + below(rng, len(loop) - first)
    for place in range(first, len(loop)):
        if place == certain or uniform(rng) < population.parameters.crossover_rate:
            _bring(population.mutant[place], place, loop, population.places)


@inner
def _record(population: Population, particle: int, position: Nodes) -> None:
    """Update Pbest and Gbest by the fitness of equation 1."""
    fitness = _fitness(population, position)
    for best in (particle, -1):
        if fitness < population.best_costs[best]:
            population.best_costs[best] = fitness
            copy(position, population.bests[best])


@inner
def _fitness(population: Population, position: Nodes) -> int:
    if population.has_lines:
        _decode(population.costs.partners, position, population.tour, population.places)
    return tour_cost(population.costs, population.tour if population.has_lines else position)


@kernel
def _decode(partners: Nodes, position: Nodes, tour: Nodes, places: Nodes) -> None:
    """Move the second end of each line up to its first."""
    _copy_with_places(position, tour, places)
    count = 0
    for place, node in enumerate(position):
        if places[partners[node]] >= place:
            tour[count] = node
            count += 1 + (partners[node] != node)
            tour[count - 1] = partners[node]


@kernel
def subtract(target: Nodes, base: Nodes, swaps: Nodes, scratch: Nodes, places: Nodes) -> None:
    """Equation 12: the swaps that turn `base` into `target`, from the first place to the last."""
    _copy_with_places(base, scratch, places)
    for place in range(len(base)):
        swaps[place] = places[target[place]]
        _bring(target[place], place, scratch, places)


@kernel
def add(position: Nodes, factor: float, swaps: Nodes, rng: RandomState) -> None:
    """Equations 13 and 11: make each swap with probability `factor`."""
    for place in range(len(swaps)):
        if swaps[place] != place and uniform(rng) < factor:
            _swap(position, place, swaps[place])


@inline
def _copy_with_places(source: Nodes, order: Nodes, places: Nodes) -> None:
    for place, node in enumerate(source):
        order[place], places[node] = node, place


@inline
def _bring(node: int, place: int, order: Nodes, places: Nodes) -> None:
    other = places[node]
    places[order[place]], places[node] = other, place
    _swap(order, place, other)


@inline
def _swap(order: Nodes, first: int, second: int) -> None:
    order[first], order[second] = order[second], order[first]
