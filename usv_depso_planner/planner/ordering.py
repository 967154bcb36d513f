"""From the reachable stops to their order, in one sortie or several."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..chart.frame import positions
from ..search.clock import Clock
from ..search.costs import Costs, from_points, with_ends
from ..search.solve import solve
from ..search.sorties.regroup import regroup
from ..search.sorties.split import Rules, Sorties, split, total_travel
from ..search.travel_times import TravelTimes
from .stops import ROUNDING, ReachableStops

TOUR_SHARE = 0.3
"""Of the time limit, when the tour may have to be split afterwards."""


class Ordering(NamedTuple):
    sorties: Sorties
    """The nodes between the start and the end of each."""
    lower_bound_m: float | None = None
    slack_s: float | None = None
    """In a current: the most that any other order could save."""


def find_ordering(stops: ReachableStops, clock: Clock) -> Ordering:
    travel, endurance = stops.travel(), stops.settings.endurance
    if is_rounded(stops):
        places = (stops.stop(node).place for node in range(len(stops)))
        costs = from_points(positions(places), rounded=True)
    else:
        costs = travel.costs()
    if endurance is None or len(stops) == 1:
        return _one_tour(stops, travel, costs, clock)
    with clock.part(TOUR_SHARE) as shorter:
        tour = _one_tour(stops, travel, costs, shorter)
    (visits,) = tour.sorties
    if not visits:
        return tour
    rules = _rules(stops, travel, endurance)
    present = [sorted(visits)] if stops.request.inertia is not None else []
    splits = [split(rules, order) for order in (*present, visits, visits[::-1])]
    totals = np.array([total_travel(rules, each) for each in splits])
    sorties = _tidied(rules, splits[np.argmax(totals <= totals.min() * (1 + ROUNDING))])
    if len(sorties) == 1:
        return tour._replace(sorties=sorties)
    return Ordering(_tidied(rules, regroup(rules, costs, sorties, clock, stops.settings.seed)))


def is_rounded(stops: ReachableStops) -> bool:
    """TSPLIB's metric is for straight lines on still water."""
    mission = stops.mission
    return mission.rounded and not (
        mission.all_zones or mission.lines or any(stops.settings.current)
    )


def _one_tour(stops: ReachableStops, travel: TravelTimes, costs: Costs, clock: Clock) -> Ordering:
    end, inertia = stops.end, stops.request.inertia
    drifts = stops.drifts() if end is None else np.zeros(len(stops))
    end_costs = drifts - drifts.min()
    present = list(range(len(stops)))
    problem = costs if end == 0 else with_ends(costs, 0, end, end_costs)
    tour = solve(problem, stops.settings, clock, None if inertia is None else present)

    def seconds(order: list[int]) -> float:
        path = np.array([*order, 0] if end == 0 else order)
        return float(travel.of(path[:-1], path[1:]).sum() + end_costs[path[-1]])

    if inertia is not None and seconds(tour.order) >= (1 - inertia - ROUNDING) * seconds(present):
        tour = replace(tour, order=present)
    sorties, bound = [tour.order[1:] if end in (0, None) else tour.order[1:-1]], tour.lower_bound
    if not stops.has_shortest_legs:
        return Ordering(sorties)
    if bound is None or is_rounded(stops):
        return Ordering(sorties, bound)
    slack = max(seconds(tour.order) - bound, 0.0) if any(stops.settings.current) else None
    return Ordering(sorties, max(bound - end_costs.max(), 0.0) / stops.pace.greatest_stretch, slack)


def _rules(stops: ReachableStops, travel: TravelTimes, endurance: float) -> Rules:
    depot, left = stops.depot, stops.request.first_endurance
    service = stops.dwells()
    first = (endurance if left is None else left) - service[0] - stops.drifts()[depot]
    # However little is left, the boat has to come home.
    first = max(first, float(travel.of(0, depot)))
    farthest = stops.needs()[1:].max()
    later = min(max(stops.request.later_endurance or endurance, farthest), endurance)
    return Rules(travel, service, depot, first * (1 + ROUNDING), later * (1 + ROUNDING))


def _tidied(rules: Rules, sorties: Sorties) -> Sorties:
    """Begin with a sortie that goes somewhere, if one fits."""
    if sorties[0]:
        return sorties
    for sortie in sorties[1:]:
        if total_travel(rules, [sortie]) + rules.service[sortie].sum() <= rules.first_limit:
            return [sortie, *(other for other in sorties[1:] if other is not sortie)]
    return sorties
