"""One generation of DePSO on edges.

A generation reads one swarm and writes another, and each particle has its own random state. So
particles can fly on any number of threads, in any order, with the same result.
"""

from typing import NamedTuple

from ...kernels.jit import inner, kernel
from ...kernels.thread_pool import NO_TASK, TaskQueue, first_task, next_task
from ..arrays import Integers, Nodes, RandomState, three_of, uniform
from ..costs import tour_cost
from .construct import Edges, construct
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
    mutation_rate: float = 0.3
    """The share of donors that are mutants. The others are plain positions."""
    f_max: float = 1.0
    f_min: float = 0.0
    f_shrinks: bool = True
    crossover_rate: float = 0.95
    pbest_crossings: int = 2
    gbest_crossings: int = 4


class Swarm(NamedTuple):
    positions: Nodes
    bests: Nodes
    best_costs: Integers


class Generation(NamedTuple):
    old: Swarm
    new: Swarm
    velocities: Nodes
    best_links: Nodes
    seeds: RandomState
    tuning: Tuning
    zoom: float
    """The paper's F."""
    takes: int
    """How many cycles a Pbest may take in one crossover."""


@kernel
def launch(
    worker: Worker, edges: Edges, swarm: Swarm, seeds: RandomState, queue: TaskQueue
) -> None:
    """Put particles on polished random tours."""
    particle = first_task(queue)
    while particle != NO_TASK:
        worker.rng[0] = seeds[particle]
        tour = swarm.positions[particle]
        construct(worker.costs, edges, tour, worker.rng)
        for node in tour[ORDER]:
            push(worker.touched, node)
        polish(worker.costs, worker.near, tour, worker.touched, worker.halt)
        copy_tour(tour, swarm.bests[particle])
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
    """Move each particle, then cross its best with donors. Gbest is only crossed."""
    particle = first_task(queue)
    while particle != NO_TASK:
        worker.rng[0] = now.seeds[particle]
        best = now.new.bests[particle]
        copy_tour(now.old.bests[particle], best)
        now.new.best_costs[particle] = now.old.best_costs[particle]
        if particle == GBEST:
            crossings, takes = now.tuning.gbest_crossings, worker.costs.size
        else:
            crossings, takes = now.tuning.pbest_crossings, now.takes
            _move(worker, now, particle)
        for _ in range(crossings):
            if not worker.halt[0]:
                _mutate(worker, now)
                rate = now.tuning.crossover_rate
                saved = cross(worker, best, worker.mutant, now.best_links, rate, takes)
                now.new.best_costs[particle] -= saved
        particle = next_task(queue)


@inner
def _move(worker: Worker, now: Generation, particle: int) -> None:
    """V = w V + c1 R1 (Pbest - X) + c2 R2 (Gbest - X), then X = X + V: equations 3 and 2."""
    tuning, rng, bests = now.tuning, worker.rng, now.old.bests
    position, velocity = now.new.positions[particle], now.velocities[particle]
    copy_tour(now.old.positions[particle], position)
    if worker.halt[0]:
        return
    end = scale(velocity, tuning.inertia, velocity, 0, rng)
    pull = tuning.c1 * uniform(rng)
    end = scaled_difference(worker, pull, bests[particle], position, velocity, end)
    if uniform(rng) < tuning.social_rate:
        pull = tuning.c2 * uniform(rng)
        scaled_difference(worker, pull, bests[GBEST], position, velocity, end)
    add(worker, position, velocity)
    total = tour_cost(worker.costs, position[ORDER])
    if total < now.new.best_costs[particle]:
        copy_tour(position, now.new.bests[particle])
        now.new.best_costs[particle] = total


@inner
def _mutate(worker: Worker, now: Generation) -> None:
    """M = X1 + F (X2 - X3), for three random particles: equation 5."""
    positions = now.old.positions[1:]
    r1, r2, r3 = three_of(worker.rng, len(positions))
    copy_tour(positions[r1], worker.mutant)
    if uniform(worker.rng) < now.tuning.mutation_rate:
        scaled_difference(worker, now.zoom, positions[r2], positions[r3], worker.mutation, 0)
        add(worker, worker.mutant, worker.mutation)
