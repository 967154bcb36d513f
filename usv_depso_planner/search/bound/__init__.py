"""A length that no tour can beat: Held and Karp's bound, lifted by combs where it falls short.

Every tour is a 1-tree, so the cheapest 1-tree is a lower bound. Penalties on the nodes add the same
to every tour, and rewards for crossing combs take at least a known sum off each. So it stays one
under any such prices. They are tuned on a sparse graph, which is quick, but only a 1-tree over all
edges counts. Its edges then join the graph, so that the tuning cannot exploit their absence.
"""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats, Nodes
from ..clock import Clock
from ..costs import Costs, length_of, surely_below, tour_cost
from ..matrix import PRECISION
from ..neighbours import Neighbours
from .ascent import Ascent
from .find_combs import find_combs

TIME_SHARE = 0.18
"""Of the time limit. With what a halted kernel still takes, that stays below a fifth."""
STAGE = np.geomspace(0.35, 0.05, 120).reshape(3, -1)
FINISH = np.geomspace(0.05, 0.003, 80).reshape(2, -1)
"""Rounds of steps. Each ends with a tree over all edges."""
COMB_STAGES = 6
CLOSE = 0.985
"""Combs are only sought while the bound is below this share of the tour."""


class Certificate:
    """Works the bound out once, in at most TIME_SHARE of the time limit."""

    def __init__(self, costs: Costs, near: Neighbours, clock: Clock) -> None:
        self._costs, self._near, self._clock = costs, near, clock
        self._tried = False
        self._bound: float | None = None

    def proves(self, order: Nodes) -> bool:
        """Whether no tour is shorter. Spends no time that a search in progress may need."""
        if not self._tried and self._clock.elapsed > self._clock.limit / 3:
            return False
        self.bound(order)
        return self._reaches(length_of(self._costs, order))

    def bound(self, order: Nodes) -> float | None:
        """In the caller's units, or None if there was no time. A good `order` guides the steps."""
        if not self._tried and self._clock.left > 0:
            self._tried = True
            with self._clock.part(TIME_SHARE) as own:
                self._ascend(order, own)
        return self._bound

    def _reaches(self, length: float) -> bool:
        return self._bound is not None and self._bound >= length * (1 - 3 * PRECISION)

    def _ascend(self, order: Nodes, clock: Clock) -> None:
        costs = self._costs
        length, ceiling = length_of(costs, order), float(tour_cost(costs, order))
        ascent = Ascent(costs, self._near, order)
        ascent.spread_along_tree()
        for steps in self._rounds(ascent, length):
            ascent.climb(steps, ceiling, clock.halt)
            value = ascent.prove(clock.halt)
            if value is None:
                return
            self._bound = max(self._bound or 0.0, surely_below(costs, value))
            if self._reaches(length) or not clock.tick():
                return

    def _rounds(self, ascent: Ascent, length: float) -> Iterator[Floats]:
        yield from STAGE
        for _ in range(COMB_STAGES):
            if self._reaches(CLOSE * length):
                break
            ascent.add_combs(find_combs(self._costs, ascent.mean))
            yield from STAGE
        yield from FINISH
