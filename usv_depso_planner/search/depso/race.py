"""The search when time is too short for a full swarm.

Each thread flies small swarms of its own, and never waits for another. A generation may take less
time than waking a thread does, and on a busy machine one thread would hold up all. The swarms
share Gbest and their positions, so they search nearly as one large swarm would.
"""

import threading

import numpy as np

from ...kernels.thread_pool import ThreadPool
from ..arrays import Nodes
from ..clock import Clock
from .construct import Edges
from .flight import Best, Flight, Pace, full_size
from .operators import Worker
from .swarm import Tuning

FEWEST_PARTICLES = 4
BATCH_NODES = 1000
"""Particles are launched at least so many nodes at a time."""
HASTE_POWER = 6
"""The pull to Gbest grows with this power of the time that is used."""


def launch_share(size: int) -> float:
    """A swarm that takes this share of some time to launch converges in the rest of it."""
    return float(0.35 * min(1000 / size, 1) ** 0.3)


class Race:
    def __init__(self, size: int, edges: Edges, tuning: Tuning, clock: Clock, best: Best) -> None:
        self._size, self._edges, self._tuning, self._clock = size, edges, tuning, clock
        self._caller, self._lock = threading.get_ident(), threading.Lock()
        self._positions: dict[int, Nodes] = {}
        self.best = best

    def run(self, pool: ThreadPool[Worker], begun: Flight, span: float, seed: int) -> None:
        """Until the time is up. The swarm that has `begun` did so with `span` seconds left."""
        room = max(full_size(self._size) // len(pool.scratches), FEWEST_PARTICLES)

        def fly_swarms(number: int, worker: Worker) -> None:
            alone, random = ThreadPool([worker]), np.random.default_rng([seed, number])
            if number == 0:
                self._fill_and_finish(alone, begun, room, span)
            while self._goes_on():
                flight = Flight(self._size, room, self._tuning, random)
                self._fill_and_finish(alone, flight, room, self._clock.left)

        pool.run_apart(fly_swarms)

    def finish(self, pool: ThreadPool[Worker], flight: Flight) -> None:
        """Fly until converged. Gbest pulls ever harder, so that this is before the time is up."""
        span, takes = self._clock.left, 2 + self._size // 40
        while self._goes_on() and not flight.has_converged:
            haste = self._tuning.last_haste * (1 - self._clock.left / span) ** HASTE_POWER
            flight.advance(pool, self.best, self._donors(flight), Pace(takes, haste))
            self._offer(flight.best())

    def _fill_and_finish(
        self, pool: ThreadPool[Worker], flight: Flight, room: int, span: float
    ) -> None:
        for_flying = (1 - launch_share(self._size)) * span
        while flight.particles < room and self._goes_on():
            if flight.particles >= FEWEST_PARTICLES and self._clock.left < for_flying:
                break
            batch = 1 + max(min(flight.particles // 8, 4), BATCH_NODES // self._size)
            flight.launch(pool, self._edges, batch)
        self._offer(flight.best())
        self.finish(pool, flight)

    def _donors(self, flight: Flight) -> Nodes:
        """Show this swarm's positions, and get those that all have last shown."""
        own = flight.positions()
        with self._lock:
            self._positions[threading.get_ident()] = own
            shown = list(self._positions.values())
        return np.concatenate(shown) if len(shown) > 1 else own

    def _offer(self, found: Best) -> None:
        with self._lock:
            if found.cost < self.best.cost:
                self.best = found

    def _goes_on(self) -> bool:
        """Only the caller's thread reports progress."""
        if threading.get_ident() == self._caller:
            return self._clock.tick()
        return self._clock.left > 0 and not self._clock.halt[0]
