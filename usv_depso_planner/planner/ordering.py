"""From the reachable stops to their order, in one sortie or several.

On a large chart, most legs have only a lower bound. The legs of each order that is found are then
measured, and the search goes on from the best order, until no other promises to be shorter.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..chart.frame import positions
from ..search.clock import OnProgress
from ..search.costs import Costs, from_points, with_ends
from ..search.solve import rough_tour, solve
from ..search.sorties.regroup import regroup
from ..search.sorties.split import Rules, Sorties, split, total_travel
from .search_time import SearchTime
from .stops import ROUNDING, ReachableStops

TOUR_SHARE = 0.3
"""Of the time limit, when the tour may have to be split afterwards."""
ROUND_SHARE = 0.7
"""Of the time that is left, for a search whose legs may turn out longer than it took them to be."""
NEGLIGIBLE, NEGLIGIBLE_IN_SORTIES = 2e-4, 8e-4
"""A share of the route that is not worth another search."""
ROUGH = 5e-3
"""Rough orders come first, until one is no more than this share longer than it promised."""


class Ordering(NamedTuple):
    sorties: Sorties
    """The nodes between the start and the end of each."""
    lower_bound_m: float | None = None
    slack_s: float | None = None
    """In a current: the most that any other order could save."""


def find_ordering(stops: ReachableStops, progress: OnProgress) -> Ordering:
    time, endurance = SearchTime(stops.settings.time_limit, progress), stops.settings.endurance
    if endurance is None or len(stops) == 1:
        return _one_tour(stops, time, 1.0)
    tour = _one_tour(stops, time, TOUR_SHARE)
    (visits,) = tour.sorties
    if not visits:
        return tour
    present = [sorted(visits)] if stops.request.inertia is not None else []
    sorties = _best_split(stops, endurance, [*present, visits, visits[::-1]])
    if len(sorties) == 1:
        return tour._replace(sorties=sorties)
    return Ordering(_regrouped(stops, endurance, sorties, time))


def is_rounded(stops: ReachableStops) -> bool:
    """TSPLIB's metric is for straight lines on still water."""
    mission = stops.mission
    return mission.rounded and not (
        mission.all_zones or mission.lines or any(stops.settings.current)
    )


def _costs(stops: ReachableStops) -> Costs:
    if not is_rounded(stops):
        return stops.travel().costs()
    places = (stops.stop(node).place for node in range(len(stops)))
    return from_points(positions(places), rounded=True)


def _round_share(stops: ReachableStops) -> float:
    return 1.0 if stops.is_measured else ROUND_SHARE


class _Tours:
    """Orders of all nodes from the start, as one sortie."""

    def __init__(self, stops: ReachableStops) -> None:
        drifts = stops.drifts() if stops.end is None else np.zeros(len(stops))
        self._stops, self.end_costs = stops, drifts - drifts.min()

    def seconds(self, order: list[int]) -> float:
        path = np.array(self._path(order))
        return float(self._stops.travel().of(path[:-1], path[1:]).sum() + self.end_costs[path[-1]])

    def measure(self, order: list[int]) -> bool:
        return self._stops.measure(pairwise(self._path(order)))

    def measure_rough_orders(self) -> None:
        """They find the worst of the lower bounds, at little cost."""
        while not self._stops.is_measured:
            order = rough_tour(self._problem(), tries=4).order
            promised = self.seconds(order)
            self.measure(order)
            if self.seconds(order) <= (1 + ROUGH) * promised:
                return

    def search(
        self, time: SearchTime, share: float, best: list[int] | None
    ) -> tuple[list[int], float | None]:
        """The best order, with its legs measured, and a lower bound on its seconds."""
        bounds = []
        while True:
            with time.clock(share * _round_share(self._stops)) as clock:
                tour = solve(self._problem(), self._stops.settings, clock, best)
            bounds += [] if tour.lower_bound is None else [tour.lower_bound]
            promised, is_new = self.seconds(tour.order), self.measure(tour.order)
            best = min(best, tour.order, key=self.seconds) if best and is_new else tour.order
            if self.seconds(best) <= (1 + NEGLIGIBLE) * promised:
                return best, max(bounds, default=None)

    def _problem(self) -> Costs:
        costs, end = _costs(self._stops), self._stops.end
        return costs if end == 0 else with_ends(costs, 0, end, self.end_costs)

    def _path(self, order: list[int]) -> list[int]:
        return [*order, 0] if self._stops.end == 0 else order


def _one_tour(stops: ReachableStops, time: SearchTime, share: float) -> Ordering:
    tours, inertia, present = _Tours(stops), stops.request.inertia, list(range(len(stops)))
    if inertia is not None:
        tours.measure(present)
    if stops.settings.algorithm == "depso":
        tours.measure_rough_orders()
    best, bound = tours.search(time, share, None if inertia is None else present)
    seconds = tours.seconds(best)
    if inertia is not None and seconds >= (1 - inertia - ROUNDING) * tours.seconds(present):
        best, seconds = present, tours.seconds(present)
    sorties = [best[1:] if stops.end in (0, None) else best[1:-1]]
    if not stops.has_shortest_legs:
        return Ordering(sorties)
    if bound is None or is_rounded(stops):
        return Ordering(sorties, bound)
    least_m = max(bound - tours.end_costs.max(), 0.0) / stops.pace.greatest_stretch
    slack = max(seconds - bound, 0.0) if any(stops.settings.current) else None
    return Ordering(sorties, least_m, slack)


def _best_split(stops: ReachableStops, endurance: float, orders: list[list[int]]) -> Sorties:
    """The first of the best. The ways home were measured when the stops' range was checked."""
    stops.measure(leg for order in orders for leg in pairwise([0, *order]))
    rules = _rules(stops, endurance)
    splits = [split(rules, order) for order in orders]
    totals = np.array([total_travel(rules, each) for each in splits])
    return _tidied(rules, splits[np.argmax(totals <= totals.min() * (1 + ROUNDING))])


def _regrouped(stops: ReachableStops, endurance: float, best: Sorties, time: SearchTime) -> Sorties:
    stops.measure_for_sorties()
    while True:
        with time.clock(_round_share(stops)) as clock:
            rules = _rules(stops, endurance)
            found = regroup(rules, _costs(stops), best, clock, stops.settings.seed)
        promised, order = total_travel(rules, found), _joined(found)
        if not stops.measure(pairwise([0, *order])):
            return _tidied(rules, found)
        best = _best_split(stops, endurance, [_joined(best), order])
        if total_travel(_rules(stops, endurance), best) <= (1 + NEGLIGIBLE_IN_SORTIES) * promised:
            return best


def _joined(sorties: Sorties) -> list[int]:
    return [node for sortie in sorties for node in sortie]


def _rules(stops: ReachableStops, endurance: float) -> Rules:
    travel, depot, left = stops.travel(), stops.depot, stops.request.first_endurance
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
