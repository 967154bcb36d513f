"""One generation of DePSO on edges.

A particle reads the others only as they were before the generation, and has its own random state.
So particles can fly on any number of threads, in any order, with the same result.
"""

from typing import NamedTuple

from ...kernels.jit import inner, kernel
from ...kernels.thread_pool import NO_TASK, TaskQueue, first_task, next_task
from ..arrays import Floats, Integers, Nodes, RandomState, three_of, uniform
from ..costs import tour_cost
from .construct import Edges, construct
from .difference import Walk
from .operators import Worker, add, cross, scale, scaled_difference
from .polish import polish
from .tours import LINKS, ORDER, copy_tour, push

GBEST = 0
"""Row 0 of a swarm holds the global best. The particles follow."""


class Tuning(NamedTuple):
    inertia: float = 0.5
    c1: float = 2.0
    c2: float = 1.0
    social_rate: float = 0.05
    """The share of moves that feel the pull of Gbest. More of it costs the swarm its variety."""
    mutation_rate: float = 0.2
    """The share of donors that are mutants. The others are plain positions."""
    f_max: float = 1.0
    f_min: float = 0.0
    f_shrinks: bool = True
    crossover_rate: float = 0.95
    pbest_crossings: int = 2
    gbest_crossings: int = 12
    last_haste: float = 1.0
    """The share of a hurried swarm's donors that are Gbest as the time runs out."""


class Swarm(NamedTuple):
    positions: Nodes
    """Links alone. They only serve as donors, so their subtours are never joined."""
    velocities: Nodes
    bests: Nodes
    best_costs: Integers


class Generation(NamedTuple):
    swarm: Swarm
    donors: Nodes
    """The positions before this generation, also those of other swarms."""
    gbest: Nodes
    best_links: Nodes
    seeds: RandomState
    tuning: Tuning
    zoom: float
    """The paper's F."""
    takes: int
    haste: float
    """Both as in a `Pace`."""


@kernel
def launch(
    worker: Worker, edges: Edges, skips: Floats, swarm: Swarm, seeds: RandomState, queue: TaskQueue
) -> None:
    """Put particles on polished random tours."""
    particle = first_task(queue)
    while particle != NO_TASK:
        worker.rng[0] = seeds[particle]
        tour = swarm.bests[particle]
        construct(worker.costs, edges, skips[particle], tour, worker.rng)
        for node in tour[ORDER]:
            push(worker.touched, node)
        polish(worker.costs, worker.near, tour, worker.touched, worker.halt)
        copy_tour(tour, swarm.positions[particle])
        swarm.best_costs[particle] = tour_cost(worker.costs, tour[ORDER])
        particle = next_task(queue)


@kernel
def record_links(swarm: Swarm, particles: Integers, best_links: Nodes) -> None:
    """Enter the links of these particles' bests."""
    for node in range(len(best_links)):
        for particle in particles:
            best_links[node, 2 * particle] = swarm.bests[particle, LINKS, node]
            best_links[node, 2 * particle + 1] = swarm.bests[particle, LINKS + 1, node]


@kernel
def fly(worker: Worker, now: Generation, queue: TaskQueue) -> None:
    """Cross each particle's best with donors, then move the particle. Gbest is only crossed."""
    tuning, particle = now.tuning, first_task(queue)
    while particle != NO_TASK:
        worker.rng[0] = now.seeds[particle]
        if particle == GBEST:
            crossings, takes, haste = tuning.gbest_crossings, worker.costs.size, 0.0
        else:
            crossings, takes, haste = tuning.pbest_crossings, now.takes, now.haste
        for _ in range(crossings):
            if worker.halt[0]:
                break
            if uniform(worker.rng) < haste:
                copy_tour(now.gbest, worker.donor)
            else:
                _mutate(now, worker.donor, worker.mutation, worker.walk, worker.rng)
            best, rate = now.swarm.bests[particle], tuning.crossover_rate
            saved = cross(worker, best, worker.donor, now.best_links, rate, takes)
            now.swarm.best_costs[particle] -= saved
        if particle != GBEST and not worker.halt[0]:
            _move(now, particle, worker.walk, worker.rng)
        particle = next_task(queue)


@inner
def _move(now: Generation, particle: int, walk: Walk, rng: RandomState) -> None:
    """V = w V + c1 R1 (Pbest - X) + c2 R2 (Gbest - X), then X = X + V: equations 3 and 2."""
    tuning, swarm = now.tuning, now.swarm
    position, velocity = swarm.positions[particle], swarm.velocities[particle]
    end = scale(velocity, tuning.inertia, rng)
    pull = tuning.c1 * uniform(rng)
    end += scaled_difference(pull, swarm.bests[particle], position, velocity[end:], walk, rng)
    if uniform(rng) < tuning.social_rate:
        pull = tuning.c2 * uniform(rng)
        scaled_difference(pull, now.gbest, position, velocity[end:], walk, rng)
    add(position, velocity)


@inner
def _mutate(now: Generation, mutant: Nodes, cycles: Nodes, walk: Walk, rng: RandomState) -> None:
    """M = X1 + F (X2 - X3), for three random particles: equation 5."""
    r1, r2, r3 = three_of(rng, len(now.donors))
    copy_tour(now.donors[r1], mutant)
    if uniform(rng) < now.tuning.mutation_rate:
        scaled_difference(now.zoom, now.donors[r2], now.donors[r3], cycles, walk, rng)
        add(mutant, cycles)
