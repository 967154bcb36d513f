"""Single ways that need no search: to a place, or along a run. And the last check of any route."""

from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from ..chart.chart import Chart
from ..chart.pace import Pace
from ..errors import NoRouteError
from ..model import Corner, Mission, Run, Sortie
from ..settings import Settings
from .lines.cutting import cut
from .request import Request, Stop, start_on
from .sorties import joined, sortie_of, timed, with_ends
from .stops import ReachableStops, corners_of_run


def plan_leg(
    mission: Mission, start: Stop, end: Stop, settings: Settings, chart: Chart | None
) -> tuple[Sortie, list[str]]:
    """The quickest safe way between two places, and its warnings."""
    settings = replace(settings, endurance=None, threads=1)
    request = Request(Stop(start.place), (), end._replace(run=None))
    stops = ReachableStops(mission, request, settings, chart, lambda _: None)
    nodes = with_ends(stops, [], first=True)
    leg = sortie_of(stops, nodes, first=True)
    check_safety(leg.route, chart)
    return leg, stops.warnings() + stops.leg_warnings(list(pairwise(nodes)))


def plan_run(
    mission: Mission, start: Stop, run: Run, settings: Settings, chart: Chart | None
) -> tuple[Sortie, list[str]]:
    """The quickest safe way to the start of a run, and on along it to its end."""
    leg, warnings = plan_leg(mission, start, start_on(mission, run), settings, chart)
    corners = [leg.route[-1], *corners_of_run(mission, chart, run)]
    along = timed(
        corners, [0.0] * len(corners), Pace(settings.speed, settings.current), mission.datum
    )
    check_safety(along.route, chart)
    return joined(leg, along), warnings


def with_lead_sailed(
    mission: Mission, chart: Chart | None, request: Request, settings: Settings
) -> tuple[Sortie | None, Request]:
    """The way along the lead, and the request from its end. Else the lead is a task like others."""
    if not (lead := request.lead):
        return None, request
    ((clear, _),) = cut(mission, chart, [lead])
    with suppress(NoRouteError):
        if clear and abs(clear[0].start_m - lead.start_m) < 1e-3:
            way, _ = plan_run(mission, request.start, clear[0], settings, chart)
            rest = lead.part(clear[0].length_m, lead.length_m)
            onward = replace(
                request,
                start=start_on(mission, clear[0].reversed()),
                tasks=(rest, *request.tasks) if rest.length_m > 1e-3 else request.tasks,
                lead=None,
            )
            if settings.endurance is None or not request.end:
                return way, onward
            left = (
                settings.endurance if request.first_endurance is None else request.first_endurance
            )
            way_home, _ = plan_leg(mission, onward.start, request.end, settings, chart)
            if way.duration_s + way_home.duration_s <= left:
                return way, replace(onward, first_endurance=left - way.duration_s)
    return None, replace(request, tasks=(lead, *request.tasks), lead=None)


def check_safety(route: tuple[Corner, ...], chart: Chart | None) -> None:
    """The last check before a route leaves."""
    if chart and (hazard := chart.first_hazard(route)):
        raise NoRouteError(
            f"the route failed its last check after x={hazard.x:.2f}, y={hazard.y:.2f} and is "
            "withheld; please report this, and try a slightly different clearance"
        )
