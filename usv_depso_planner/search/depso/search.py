"""The default search: DePSO in which the difference of two tours is made of edges."""

import itertools
from collections.abc import Iterator

import numpy as np

from ...kernels.thread_pool import ThreadPool
from ..arrays import NODE, NONE, Nodes, RandomState, nodes
from ..bound import Certificate
from ..clock import Clock
from ..costs import Costs, tour_cost
from ..neighbours import Neighbours
from ..paper import zoom_factor
from .construct import cheap_edges
from .difference import cycle_lists
from .operators import Worker, new_worker
from .swarm import GBEST, Generation, Swarm, Tuning, fly, launch, record_links
from .tours import ORDER, ROWS, tour_from

FEWEST_PARTICLES = 4
LAUNCH_SHARE = 0.27
"""A swarm that takes this share of some time to launch converges in the rest of it."""
PATIENCE = 5
"""A swarm has converged after so many generations in which hardly a particle improved."""
BRIEF_UP_TO, LATE_S = 6000, 0.02
"""Up to so many nodes, a tour is launched in about so many seconds."""
THREADS_FROM = 60
"""With fewer nodes, handing work to a thread takes longer than doing it."""


def full_size(size: int) -> int:
    """The number of particles when time is no object."""
    return int(np.clip(size / 10, min(40 + size, 150), 300))


class Search:
    """Flies swarms until one of full size has converged, or until the time is up.

    The clock decides one thing: whether a swarm's launch is cut short. Once it has, the search
    uses all of its time. So a search that ends early has not depended on the machine.
    """

    def __init__(
        self,
        costs: Costs,
        near: Neighbours,
        clock: Clock,
        seed: int,
        threads: int,
        tuning: Tuning = Tuning(),  # noqa: B008
    ) -> None:
        self._costs, self._clock, self._tuning = costs, clock, tuning
        self._random = np.random.default_rng(seed)
        self._edges = cheap_edges(costs, near)
        threads = threads if costs.size >= THREADS_FROM else 1
        self._pool: ThreadPool[Worker] = ThreadPool(
            [new_worker(costs, near, clock.halt) for _ in range(threads)]
        )
        self._best = nodes(ROWS, costs.size)
        self._best_cost = np.iinfo(np.int64).max

    def run(self, certificate: Certificate, known: Nodes | None = None) -> Nodes:
        """The best order found. A `known` order is kept unless a shorter one turns up."""
        if known is not None:
            self._best, self._best_cost = tour_from(known), tour_cost(self._costs, known)
        hurried = False
        with self._pool:
            while True:
                swarm = self._launch()
                hurried |= len(swarm.bests) <= full_size(self._costs.size)
                for unchanged in self._generations(swarm, hurried):
                    if not hurried and unchanged >= PATIENCE and certificate.proves(self.order):
                        break
                if not (hurried and self._clock.tick()):
                    return self.order

    def first_guess(self, particles: int) -> Nodes:
        """The best of some particles as they are launched, whatever the time."""
        swarm = self._empty_swarm(particles)
        self._pool.run(launch, self._edges, swarm, self._seeds(particles), tasks=range(particles))
        return swarm.bests[swarm.best_costs.argmin(), ORDER]

    @property
    def order(self) -> Nodes:
        return self._best[ORDER]

    def _launch(self) -> Swarm:
        """A swarm of full size, or as large a one as can converge in the time that is left."""
        rows = 1 + full_size(self._costs.size)
        swarm, seeds = self._empty_swarm(rows), self._seeds(rows)
        left_at_start, count, batch = self._clock.left, 1, len(self._pool.scratches)
        while batch > 0:
            tasks = range(count, min(count + batch, rows))
            self._launcher(first=count == 1).run(launch, self._edges, swarm, seeds, tasks=tasks)
            count = tasks.stop
            if count == rows or not self._clock.tick():
                break
            each = (left_at_start - self._clock.left) / (count - 1)
            affordable = max(min(LAUNCH_SHARE * left_at_start / each, rows), FEWEST_PARTICLES)
            batch = int(min(affordable - (count - 1), 3 * count, max(0.1 / each, batch)))
        swarm = Swarm(swarm.positions[:count], swarm.bests[:count], swarm.best_costs[:count])
        swarm.bests[GBEST], swarm.best_costs[GBEST] = self._best, self._best_cost
        self._update_gbest(swarm)
        return swarm

    def _launcher(self, *, first: bool) -> ThreadPool[Worker]:
        """An unpolished tour is a poor answer, so the first is not halted, if it is brief."""
        is_late = self._clock.left < LATE_S and self._best[ORDER, 0] == NONE
        if first and is_late and self._costs.size <= BRIEF_UP_TO:
            return ThreadPool([self._pool.scratches[0]._replace(halt=np.zeros(1, bool))])
        return self._pool

    def _generations(self, old: Swarm, hurried: bool) -> Iterator[int]:
        """Fly until converged. Yields for how many generations Gbest has stood."""
        if not self._clock.tick():
            return
        rows, size, tuning = len(old.bests), self._costs.size, self._tuning
        new, velocities = self._empty_swarm(rows), cycle_lists(size, rows)
        best_links, improved = nodes(size, 2 * rows), np.arange(1, rows)
        takes = 2 + size // (150 if hurried else 600)
        quiet = unchanged = 0
        for age in itertools.count():
            record_links(old, improved, best_links)
            # A swarm needs about as many generations as the square root of the nodes.
            share = min(age / size**0.5, 1) if tuning.f_shrinks else 0
            zoom = zoom_factor(tuning.f_min, tuning.f_max, share)
            now = Generation(
                old, new, velocities, best_links, self._seeds(rows), tuning, zoom, takes
            )
            self._pool.run(fly, now, tasks=range(rows))
            improved = 1 + np.flatnonzero(new.best_costs[1:] < old.best_costs[1:])
            quiet = quiet + 1 if len(improved) <= rows // 40 else 0
            unchanged = 0 if self._update_gbest(new) else unchanged + 1
            if min(quiet, unchanged) >= PATIENCE or not self._clock.tick():
                return
            yield unchanged
            old, new = new, old

    def _update_gbest(self, swarm: Swarm) -> bool:
        """Make the shortest tour Gbest. True if it is shorter than any before."""
        shortest = swarm.best_costs.argmin()
        if swarm.best_costs[shortest] >= self._best_cost:
            return False
        self._best, self._best_cost = swarm.bests[shortest].copy(), swarm.best_costs[shortest]
        swarm.bests[GBEST], swarm.best_costs[GBEST] = self._best, self._best_cost
        return True

    def _empty_swarm(self, rows: int) -> Swarm:
        positions, bests = np.empty((2, rows, ROWS, self._costs.size), NODE)
        return Swarm(positions, bests, np.empty(rows, np.int64))

    def _seeds(self, rows: int) -> RandomState:
        return self._random.integers(2**64, size=rows, dtype=np.uint64)
