"""From an itinerary to the order of its nodes, in one sortie or several."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..chart.frame import positions
from ..search.clock import Clock
from ..search.costs import Costs, from_points, with_ends
from ..search.solve import solve
from ..search.sorties.regroup import regroup
from ..search.sorties.split import Rules, Trips, split, total_travel
from ..search.travel_times import Travel
from .stops import ROUNDING, Itinerary

TOUR_SHARE = 0.3
"""Of the time limit, when the tour may have to be split afterwards."""


class Ordering(NamedTuple):
    sorties: Trips
    """The nodes between the start and the end of each."""
    lower_bound_m: float | None = None
    slack_s: float | None = None
    """In a current: the most that any other order could save."""


def find_ordering(itinerary: Itinerary, clock: Clock) -> Ordering:
    travel, endurance = itinerary.travel(), itinerary.settings.endurance
    if is_rounded(itinerary):
        places = (itinerary.stop(node).place for node in range(len(itinerary)))
        costs = from_points(positions(places), rounded=True)
    else:
        costs = travel.costs()
    if endurance is None or len(itinerary) == 1:
        return _one_tour(itinerary, travel, costs, clock)
    with clock.part(TOUR_SHARE) as shorter:
        tour = _one_tour(itinerary, travel, costs, shorter)
    (visits,) = tour.sorties
    if not visits:
        return tour
    rules = _rules(itinerary, travel, endurance)
    present = [sorted(visits)] if itinerary.trip.inertia is not None else []
    splits = [split(rules, order) for order in (*present, visits, visits[::-1])]
    totals = np.array([total_travel(rules, each) for each in splits])
    trips = _tidied(rules, splits[np.argmax(totals <= totals.min() * (1 + ROUNDING))])
    if len(trips) == 1:
        return tour._replace(sorties=trips)
    return Ordering(
        _tidied(rules, regroup(rules, costs, trips, clock, itinerary.settings.seed)), None
    )


def is_rounded(itinerary: Itinerary) -> bool:
    """TSPLIB's metric is for straight lines on still water."""
    mission = itinerary.mission
    return mission.rounded and not mission.all_zones and not any(itinerary.settings.current)


def _one_tour(itinerary: Itinerary, travel: Travel, costs: Costs, clock: Clock) -> Ordering:
    end, inertia = itinerary.end, itinerary.trip.inertia
    drifts = itinerary.drifts() if end is None else np.zeros(len(itinerary))
    end_costs = drifts - drifts.min()
    present = list(range(len(itinerary)))
    problem = costs if end == 0 else with_ends(costs, 0, end, end_costs)
    tour = solve(problem, itinerary.settings, clock, None if inertia is None else present)

    def seconds(order: list[int]) -> float:
        path = np.array([*order, 0] if end == 0 else order)
        return float(travel.of(path[:-1], path[1:]).sum() + end_costs[path[-1]])

    if inertia is not None and seconds(tour.order) >= (1 - inertia - ROUNDING) * seconds(present):
        tour = replace(tour, order=present)
    sorties, bound = [tour.order[1 : -1 if end else None]], tour.lower_bound
    if bound is None or is_rounded(itinerary):
        return Ordering(sorties, bound)
    slack = max(seconds(tour.order) - bound, 0.0) if any(itinerary.settings.current) else None
    return Ordering(
        sorties, max(bound - end_costs.max(), 0.0) / itinerary.pace.greatest_stretch, slack
    )


def _rules(itinerary: Itinerary, travel: Travel, endurance: float) -> Rules:
    depot, left = itinerary.end or 0, itinerary.trip.first_endurance
    service = itinerary.dwells()
    first = (endurance if left is None else left) - service[0] - itinerary.drifts()[depot]
    # However little is left, the boat has to come home.
    first = max(first, float(travel.of(0, depot)))
    farthest = (2 * travel.of(depot, np.arange(len(service))) + service)[1:].max()
    later = min(max(itinerary.trip.later_endurance or endurance, farthest), endurance)
    return Rules(travel, service, depot, first * (1 + ROUNDING), later * (1 + ROUNDING))


def _tidied(rules: Rules, trips: Trips) -> Trips:
    """Begin with a sortie that goes somewhere, if one fits."""
    for trip in [] if trips[0] else trips[1:]:
        if total_travel(rules, [trip]) + rules.service[trip].sum() <= rules.first_limit:
            return [trip, *(other for other in trips[1:] if other is not trip)]
    return trips
