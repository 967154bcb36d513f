"""From a mission to a plan."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from itertools import pairwise

import numpy as np

from ..chart.chart import Chart
from ..chart.depth.zone import depth_zone
from ..chart.frame import positions, to_degrees
from ..errors import NoRouteError
from ..model import Corner, Mission, Plan, Sortie
from ..search.clock import Clock
from ..search.neighbours import TREE_FROM
from ..settings import Settings
from .charting import charted
from .ordering import find_ordering, is_rounded
from .request import Request, Stop, whole_request
from .stops import ReachableStops
from .warm_up import warm_up

OnProgress = Callable[[str, float], None]


def plan(
    mission: Mission, settings: Settings | None = None, *, progress: OnProgress | None = None
) -> Plan:
    """The quickest safe route through a mission's stations that can be found in the time limit.

    `progress` is called now and then with the name of a stage and the share of it that is done.
    An exception that it raises abandons the plan. Raises InputError or NoRouteError.
    """
    settings = settings or Settings()
    mission, chart = charted(mission, settings)
    return plan_request(mission, chart, whole_request(mission, settings), settings, progress)


def plan_request(
    mission: Mission,
    chart: Chart | None,
    request: Request,
    settings: Settings,
    progress: OnProgress | None = None,
) -> Plan:
    progress = progress or (lambda stage, share: None)
    warm_up()
    if len(mission.stations) >= TREE_FROM - 2:  # Load it before the search's clock runs.
        import_module("scipy.spatial")
    stops = ReachableStops(mission, request, settings, chart, partial(progress, "charting"))
    with Clock(settings.time_limit, partial(progress, "searching")) as clock:
        visits, bound, slack = find_ordering(stops, clock)
    trips = [_with_ends(stops, nodes, first=k == 0) for k, nodes in enumerate(visits)]
    sorties = tuple(_sortie(stops, nodes, first=k == 0) for k, nodes in enumerate(trips))
    legs = [leg for nodes in trips for leg in pairwise(nodes)]
    for sortie in sorties:
        _check_safety(sortie.route, chart)
    depths = depth_zone(mission.zones)
    route = positions(corner for sortie in sorties for corner in sortie.route)
    return Plan(
        mission=_with_dwell(mission, settings.dwell),
        sorties=sorties,
        closed=stops.request.closed,
        lower_bound_m=None if bound is None else min(bound, sorties[0].length_m),
        lower_bound_s=None if slack is None else sorties[0].duration_s - slack,
        least_depth_m=depths.least_depth(route, mission.datum) if depths else None,
        skipped=tuple(sorted(stops.skipped)),
        warnings=(*mission.warnings, *stops.warnings(), *stops.leg_warnings(legs)),
    )


def plan_leg(
    mission: Mission, start: Stop, end: Stop, settings: Settings, chart: Chart | None
) -> tuple[Sortie, list[str]]:
    """The quickest safe way between two places, and its warnings."""
    settings = replace(settings, endurance=None, threads=1)
    request = Request(Stop(start.place), (), end)
    stops = ReachableStops(mission, request, settings, chart, lambda _: None)
    nodes = _with_ends(stops, [], first=True)
    leg = _sortie(stops, nodes, first=True)
    _check_safety(leg.route, chart)
    return leg, stops.warnings() + stops.leg_warnings(list(pairwise(nodes)))


def _check_safety(route: tuple[Corner, ...], chart: Chart | None) -> None:
    """The last check before a route leaves."""
    if chart and (hazard := chart.first_hazard(route)):
        raise NoRouteError(
            f"the route failed its last check after x={hazard.x:.2f}, y={hazard.y:.2f} and is "
            "withheld; please report this, and try a slightly different clearance"
        )


def _with_ends(stops: ReachableStops, visits: list[int], *, first: bool) -> list[int]:
    return [0 if first else stops.depot, *visits, *([] if stops.end is None else [stops.end])]


def _sortie(stops: ReachableStops, nodes: list[int], *, first: bool) -> Sortie:
    route, holds = [], []
    for k, node in enumerate(nodes):
        place, station = stops.stop(node)
        *turns, last = stops.corners(nodes[k - 1], node) if k else [Corner(0, 0)]
        if node == 0 and (k > 0 or not first):  # back at the start, which has had its visit
            station = None
        route += [*turns, Corner(place.x, place.y, place.lat, place.lon, station, last.by_spur)]
        holds += [0.0] * len(turns) + [0.0 if station is None else stops.dwell(node)]

    points = positions(route)
    steps = np.diff(points, axis=0, prepend=points[:1])
    lengths = np.hypot(*steps.T)
    leaving = np.cumsum(stops.pace.seconds(steps) + holds)
    datum = stops.mission.datum
    degrees = to_degrees(datum, points).tolist() if datum else [(None, None)] * len(route)
    for k, ((lon, lat), time) in enumerate(zip(degrees, (leaving - holds).tolist(), strict=True)):
        located = route[k] if route[k].lat is not None else route[k]._replace(lat=lat, lon=lon)
        route[k] = located._replace(arrival_s=time)
    length = np.floor(lengths + 0.5).sum() if is_rounded(stops) else lengths.sum()
    return Sortie(tuple(route), float(length), float(leaving[-1]))


def _with_dwell(mission: Mission, dwell: float) -> Mission:
    """Exports take each hold time from its station."""
    if not dwell:
        return mission
    stations = (replace(s, dwell=dwell) if s.dwell is None else s for s in mission.stations)
    return replace(mission, stations=tuple(stations))
