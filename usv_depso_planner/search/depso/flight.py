"""One swarm, from its launch until it has converged."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...kernels.thread_pool import ThreadPool
from ..arrays import NODE, Nodes, RandomState, nodes
from ..paper import zoom_factor
from .construct import Edges
from .difference import cycle_lists
from .operators import Worker
from .swarm import GBEST, Generation, Swarm, Tuning, fly, launch, record_links
from .tours import ROWS

PATIENCE = 5
"""A swarm has converged after so many generations in which hardly a particle improved."""
SKIPS = {50: 0.12, 200: 0.7}
"""The share of cheap edges that a particle passes over. A large swarm can afford wilder ones."""
MOST_NODES = 5e6
"""Of all particles together. Each takes some 30 bytes."""
NO_COST = np.iinfo(np.int64).max


class Best(NamedTuple):
    """A copy of a tour, which any thread may read."""

    cost: int
    tour: Nodes


class Pace(NamedTuple):
    takes: int
    """How many cycles a Pbest may take in one crossover."""
    haste: float = 0.0
    """The share of donors that are Gbest itself."""


def full_size(size: int) -> int:
    """The number of particles when time is no object."""
    return int(min(np.clip(size / 10, min(80 + size, 200), 300), MOST_NODES / size))


class Flight:
    """Launch all particles before the first generation."""

    def __init__(self, size: int, room: int, tuning: Tuning, random: np.random.Generator) -> None:
        self._size, self._tuning, self._random = size, tuning, random
        rows = 1 + room
        positions, bests = (np.empty((rows, each, size), NODE) for each in (2, ROWS))
        self._room = Swarm(positions, cycle_lists(size, rows), bests, np.full(rows, NO_COST))
        self._launch_seeds = self._seeds(rows)
        self._skips = np.interp(np.arange(rows), list(SKIPS), list(SKIPS.values()))
        self._age = self._quiet = self._unchanged = 0
        self.swarm = self._first_rows(1)
        self._improved = np.arange(0)

    @property
    def particles(self) -> int:
        return len(self.swarm.bests) - 1

    @property
    def is_full(self) -> bool:
        return len(self.swarm.bests) == len(self._room.bests)

    @property
    def has_stalled(self) -> bool:
        """Whether Gbest has stood for long."""
        return self._unchanged >= PATIENCE

    @property
    def has_converged(self) -> bool:
        return self.has_stalled and self._quiet >= PATIENCE

    def best(self) -> Best:
        shortest = self.swarm.best_costs.argmin()
        return Best(int(self.swarm.best_costs[shortest]), self.swarm.bests[shortest].copy())

    def positions(self) -> Nodes:
        return self.swarm.positions[1:].copy()

    def launch(self, pool: ThreadPool[Worker], edges: Edges, count: int) -> None:
        """So many more particles, or as many as there is room for."""
        swarm = self._first_rows(1 + self.particles + count)
        tasks = range(1 + self.particles, len(swarm.bests))
        pool.run(launch, edges, self._skips, swarm, self._launch_seeds, tasks=tasks)
        self.swarm, self._improved = swarm, np.arange(1, len(swarm.bests))

    def advance(self, pool: ThreadPool[Worker], gbest: Best, donors: Nodes, pace: Pace) -> None:
        """By one generation."""
        swarm, rows, links = self.swarm, len(self.swarm.bests), self._best_links
        swarm.best_costs[GBEST], swarm.bests[GBEST] = gbest
        record_links(swarm, self._improved, links)
        before, seeds = swarm.best_costs.copy(), self._seeds(rows)
        now = Generation(swarm, donors, gbest.tour, links, seeds, self._tuning, self._zoom(), *pace)
        pool.run(fly, now, tasks=range(rows))
        self._improved = 1 + np.flatnonzero(swarm.best_costs[1:] < before[1:])
        self._quiet = self._quiet + 1 if len(self._improved) <= rows // 40 else 0
        self._unchanged = 0 if swarm.best_costs.min() < gbest.cost else self._unchanged + 1
        self._age += 1

    @cached_property
    def _best_links(self) -> Nodes:
        return nodes(self._size, 2 * len(self.swarm.bests))

    def _zoom(self) -> float:
        """A swarm needs about as many generations as the square root of the nodes."""
        share = min(self._age / self._size**0.5, 1) if self._tuning.f_shrinks else 0
        return zoom_factor(self._tuning.f_min, self._tuning.f_max, share)

    def _first_rows(self, count: int) -> Swarm:
        positions, velocities, bests, costs = self._room
        return Swarm(positions[:count], velocities[:count], bests[:count], costs[:count])

    def _seeds(self, rows: int) -> RandomState:
        return self._random.integers(2**64, size=rows, dtype=np.uint64)
