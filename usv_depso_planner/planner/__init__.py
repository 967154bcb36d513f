"""From a mission to a plan."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from itertools import pairwise

from ..chart.chart import Chart
from ..chart.depth.zone import depth_zone
from ..chart.frame import positions
from ..model import Mission, Plan
from ..search.neighbours import TREE_FROM
from ..settings import Settings
from .charting import charted
from .lines.preparing import afloat, cut_warnings, within_endurance
from .ordering import find_ordering
from .request import Request, whole_request
from .sorties import joined, sortie_of, with_ends
from .stops import ReachableStops
from .survey.layout import coverage, layouts
from .warm_up import warm_up_for
from .ways import check_safety, with_lead_sailed

OnProgress = Callable[[str, float], None]
TRIAL_S = 5.0
"""Ample for the small plans that choose a direction, so that the choice is the same every time."""


def plan(
    mission: Mission, settings: Settings | None = None, *, progress: OnProgress | None = None
) -> Plan:
    """The quickest safe route through a mission's stations and lines, within the time limit.

    `progress` is called now and then with the name of a stage and the share of it that is done.
    An exception that it raises abandons the plan. Raises InputError or NoRouteError.
    """
    settings = settings or Settings()
    mission, chart = charted(mission, settings)
    mission = laid_out(mission, chart, settings, progress)
    result = plan_request(mission, chart, whole_request(mission, settings), settings, progress)
    return replace(result, coverage=coverage(mission, chart, settings, [positions(result.route)]))


def laid_out(
    mission: Mission, chart: Chart | None, settings: Settings, progress: OnProgress | None = None
) -> Mission:
    """The mission with the lines of its survey, if it has one, in their quickest direction."""
    if not mission.survey:
        return mission
    warm_up_for(mission, replace(settings, algorithm="depso"))
    first, *others = choices = layouts(mission, chart, settings)
    if not others:
        return first
    trial = replace(
        settings, endurance=None, skip_unreachable=True, algorithm="depso", time_limit=TRIAL_S
    )
    return min(
        choices,
        key=lambda each: (
            plan_request(each, chart, whole_request(each, trial), trial, progress).duration_s
        ),
    )


def plan_request(
    mission: Mission,
    chart: Chart | None,
    request: Request,
    settings: Settings,
    progress: OnProgress | None = None,
) -> Plan:
    progress = progress or (lambda stage, share: None)
    warm_up_for(mission, settings)
    if len(request.tasks) + len(request.runs) >= TREE_FROM - 4:  # before the search's clock runs
        import_module("scipy.spatial")
    lead, request = with_lead_sailed(mission, chart, request, settings)
    request, blocked = afloat(mission, chart, request, skip_unreachable=settings.skip_unreachable)

    def stops_of(request: Request) -> ReachableStops:
        return ReachableStops(mission, request, settings, chart, partial(progress, "charting"))

    stops = within_endurance(stops_of, request)
    visits, bound, slack = find_ordering(stops, partial(progress, "searching"))
    trips = [with_ends(stops, nodes, first=k == 0) for k, nodes in enumerate(visits)]
    first, *later = (sortie_of(stops, nodes, first=k == 0) for k, nodes in enumerate(trips))
    if lead:
        first, bound, slack = joined(lead, first), None, None
    sorties = first, *later
    for sortie in sorties:
        check_safety(sortie.route, chart)
    legs = [leg for nodes in trips for leg in pairwise(nodes)]
    warnings = *cut_warnings(mission, blocked), *stops.warnings(), *stops.leg_warnings(legs)
    depths = depth_zone(mission.zones)
    route = positions(corner for sortie in sorties for corner in sortie.route)
    return Plan(
        mission=_with_dwell(mission, settings.dwell),
        sorties=sorties,
        closed=stops.request.closed and not lead,
        lower_bound_m=None if bound is None else min(bound, first.length_m),
        lower_bound_s=None if slack is None else first.duration_s - slack,
        least_depth_m=depths.least_depth(route, mission.datum) if depths else None,
        skipped=tuple(sorted(stops.skipped)),
        skipped_runs=tuple(sorted([*blocked, *stops.skipped_runs])),
        warnings=(*mission.warnings, *warnings),
    )


def _with_dwell(mission: Mission, dwell: float) -> Mission:
    """Exports take each hold time from its station."""
    if not dwell:
        return mission
    stations = (replace(s, dwell=dwell) if s.dwell is None else s for s in mission.stations)
    return replace(mission, stations=tuple(stations))
