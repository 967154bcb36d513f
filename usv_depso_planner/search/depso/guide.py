"""Held and Karp's penalties make the edges of short tours the cheap ones, which guides the search.

They add the same to every tour, so the shortest stays the shortest.
"""

import numpy as np

from ..arrays import NODE, Flags
from ..bound.ascent import Ascent
from ..costs import Costs, with_penalties
from ..neighbours import Neighbours, repriced

FEWEST_STEPS, MOST_STEPS = 10, 80
STEPS_A_SECOND = 1.2e6
"""Steps times nodes, for each second of the time limit."""
TOUR_OVER_TREE = 1.2


def guided(
    costs: Costs, near: Neighbours, time_limit: float, halt: Flags
) -> tuple[Costs, Neighbours]:
    """The same problem under penalties from as many steps as the time allows."""
    count = int(min(STEPS_A_SECOND * time_limit / costs.size, MOST_STEPS))
    if count < FEWEST_STEPS or halt[0]:
        return costs, near
    ascent = Ascent(costs, near, np.arange(costs.size, dtype=NODE))
    ascent.spread_along_tree()
    ascent.climb(np.geomspace(0.35, 0.04, count), TOUR_OVER_TREE * ascent.plain_value, halt)
    penalised = with_penalties(costs, ascent.prices.penalties.astype(np.int64))
    return penalised, repriced(near, penalised.penalties)
