"""Cut a tour into sorties that each fit a limit, at the least total cost."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..travel_times import TravelTimes

Sorties = list[list[int]]
"""The nodes that each sortie visits on its way. Only the first sortie may visit none.

A visit is one node, or both ends of a line in the order in which it is sailed.
"""


class Rules(NamedTuple):
    """The first sortie runs from node 0 to the depot; every other, from the depot and back.

    Neither of those two nodes is the end of a line.
    """

    travel: TravelTimes
    service: Floats
    """What each node adds to its sortie."""
    depot: int
    first_limit: float
    limit: float
    """No sortie with one visit is over it, unless it is the first."""


def total_travel(rules: Rules, sorties: Sorties) -> float:
    path = np.array([0, *(node for sortie in sorties for node in (*sortie, rules.depot))])
    return float(rules.travel.of(path[:-1], path[1:]).sum())


def split(rules: Rules, tour: list[int]) -> Sorties:
    """Bellman's recursion over the places where the tour can be cut, as Beasley proposed."""
    order, travel = np.array(tour), rules.travel
    along = np.append(0, travel.of(order[:-1], order[1:]).cumsum())
    served = np.append(0, rules.service[order].cumsum())
    home = travel.of(order, rules.depot)
    begins_line = np.append(travel.partners[order[:-1]] == order[1:], False)
    back = np.where(begins_line, np.inf, home)  # No sortie turns back before a line's end.

    # best[k] is the least travel that serves order[:k]; its last sortie begins at cuts[k].
    first = travel.of(0, order[0]) + along + back
    first[first + served[1:] > rules.first_limit] = np.inf
    best = np.append(travel.of(0, rules.depot), first)
    cuts = np.full(len(best), -1)
    for start in range(len(order)):
        alone = 2 if begins_line[start] else 1
        stop = max(np.searchsorted(along, along[start] + rules.limit, side="right"), start + alone)
        sortie = home[start] + along[start:stop] - along[start] + back[start:stop]
        loads = sortie + served[start + 1 : stop + 1] - served[start]
        sortie[alone:][loads[alone:] > rules.limit] = np.inf
        better = start + 1 + np.flatnonzero(best[start] + sortie < best[start + 1 : stop + 1])
        best[better], cuts[better] = best[start] + sortie[better - start - 1], start

    sorties, stop = [], len(order)
    while cuts[stop] >= 0:
        sorties.append(tour[cuts[stop] : stop])
        stop = cuts[stop]
    return [tour[:stop], *reversed(sorties)]
