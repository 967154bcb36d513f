"""The default search: DePSO in which the difference of two tours is made of edges."""

import math

import numpy as np

from ...kernels.thread_pool import ThreadPool
from ..arrays import Nodes, nodes
from ..bound import Certificate
from ..clock import Clock
from ..costs import Costs, tour_cost
from ..neighbours import Neighbours
from .construct import cheap_edges
from .flight import NO_COST, Best, Flight, Pace, full_size
from .operators import Worker, new_worker
from .race import Race, launch_share
from .swarm import Tuning
from .tours import ORDER, ROWS, tour_from

TRIAL_SHARE = 0.03
"""Of the time. So long, particles are launched before their speed is judged."""
CALM_SHARE = 0.75
"""Of the time. A full swarm that has not converged by then is hurried."""
BRIEF_UP_TO, LATE_S = 6000, 0.02
"""Up to so many nodes, a tour is launched in less than so many seconds."""
THREADS_FROM = 60
"""With fewer nodes, handing work to a thread takes longer than doing it."""


class Search:
    """Flies a swarm of full size until it has converged, or else races until the time is up.

    The clock decides one thing: whether the search is hurried. Once it is, it uses all of its
    time. So a search that ends early has not depended on the machine.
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
        self._best = Best(NO_COST, nodes(ROWS, costs.size))

    def run(self, certificate: Certificate, known: Nodes | None = None) -> Nodes:
        """The best order found. A `known` order is kept unless a shorter one turns up."""
        size, span = self._costs.size, self._clock.left
        if known is not None:
            self._best = Best(tour_cost(self._costs, known), tour_from(known))
        flight = self._new_flight()
        with self._pool:
            self._launch(flight, span)
            self._keep_best(flight)
            if flight.is_full and self._converge(flight, certificate):
                return self._best.tour[ORDER]
            race = Race(size, self._edges, self._tuning, self._clock, self._best)
            if flight.is_full:
                race.finish(self._pool, flight)
                flight, span = self._new_flight(), self._clock.left
            race.run(self._pool, flight, span, int(self._random.integers(2**63)))
            return race.best.tour[ORDER]

    def first_guess(self, particles: int) -> Nodes:
        """The best of some particles as they are launched, whatever the time."""
        flight = Flight(self._costs.size, particles, self._tuning, self._random)
        flight.launch(self._pool, self._edges, particles)
        return flight.best().tour[ORDER]

    def _new_flight(self) -> Flight:
        return Flight(self._costs.size, full_size(self._costs.size), self._tuning, self._random)

    def _launch(self, flight: Flight, span: float) -> None:
        """All particles, unless it turns out that so many could not converge in time."""
        clock, size = self._clock, self._costs.size
        allowed, quickest = CALM_SHARE * launch_share(size) * span, math.inf
        flight.launch(self._first_launcher(), self._edges, 1)
        batch = len(self._pool.scratches)
        while not flight.is_full and clock.tick():
            began = clock.elapsed
            flight.launch(self._pool, self._edges, batch)
            quickest, spent = min(quickest, (clock.elapsed - began) / batch), span - clock.left
            needed = spent + quickest * (full_size(size) - flight.particles)
            if spent > TRIAL_SHARE * span and needed > allowed:
                return
            a_while = min(TRIAL_SHARE * span, 0.1)
            batch = max(
                min(int(a_while / quickest), 4 * flight.particles), len(self._pool.scratches)
            )

    def _first_launcher(self) -> ThreadPool[Worker]:
        """An unpolished tour is a poor answer, so the first is not halted, if it is brief."""
        worker = self._pool.scratches[0]
        is_late = self._clock.left < LATE_S and self._best.cost == NO_COST
        if is_late and self._costs.size <= BRIEF_UP_TO:
            worker = worker._replace(halt=np.zeros(1, bool))
        return ThreadPool([worker])

    def _converge(self, flight: Flight, certificate: Certificate) -> bool:
        """False if that takes too long."""
        clock, pace = self._clock, Pace(takes=2 + self._costs.size // 600)
        while clock.tick() and clock.elapsed < CALM_SHARE * clock.limit:
            flight.advance(self._pool, self._best, flight.positions(), pace)
            self._keep_best(flight)
            if flight.has_converged:
                return True
            if flight.has_stalled and certificate.proves(self._best.tour[ORDER]):
                return True
        return False

    def _keep_best(self, flight: Flight) -> None:
        self._best = min(self._best, flight.best(), key=lambda best: best.cost)
