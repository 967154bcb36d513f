"""A request with lines, made ready for ordering."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...chart.chart import Chart
from ...chart.depth.zone import depth_zone
from ...chart.lines import points_of_run
from ...chart.water import metres
from ...errors import NoRouteError, listed
from ...model import Mission, Run, SkippedRun
from ..request import Request, Task, line_label, start_on
from ..stops import ReachableStops
from .cutting import cut
from .splitting import split_run

SPLITS = 20
"""At most so often, the pieces are checked by their true ways home and split again."""


def afloat(
    mission: Mission, chart: Chart | None, request: Request, *, skip_unreachable: bool
) -> tuple[Request, list[SkippedRun]]:
    """The request with what the chart leaves of its runs, and the rest of them."""
    if not (runs := request.runs):
        return request, []
    cause = f"lies on {_land(mission)} or within the clearance"
    cuts = dict(zip(runs, cut(mission, chart, runs), strict=True))
    wholes = [run for run in runs if not cuts[run].clear and not mission.lines[run.line].laid_out]
    if request.inertia is None and wholes and not skip_unreachable:
        names = listed([line_label(mission, run) for run in wholes])
        raise NoRouteError(
            f"all of {names} {cause}. The skip-unreachable setting would plan the rest",
            runs=wholes,
        )
    request = _replaced(request, {run: each.clear for run, each in cuts.items()})
    if request.start_may_move and request.start.station is None:
        if not request.runs:
            raise NoRouteError(f"every line {cause}")
        request = request.from_start(start_on(mission, request.runs[0]))
    blocked = (piece for each in cuts.values() for piece in each.blocked)
    return request, [SkippedRun(run, f"{line_label(mission, run)} {cause}") for run in blocked]


def cut_warnings(mission: Mission, blocked: list[SkippedRun]) -> list[str]:
    lost: dict[int, float] = {}
    for run, _ in blocked:
        lost[run.line] = lost.get(run.line, 0) + run.length_m
    parts = [f"{metres(length)} of {mission.lines[line].name!r}" for line, length in lost.items()]
    warning = f"lines are cut where they cross {_land(mission)} or come within the clearance"
    return [f"{warning}, which leaves out {listed(parts)}"] if parts else []


def _land(mission: Mission) -> str:
    return "land or shallows," if depth_zone(mission.zones) else "land"


def within_endurance(
    stops_of: Callable[[Request], ReachableStops], request: Request
) -> ReachableStops:
    """The stops of the request, with each run that is too long for one sortie split."""
    stops = stops_of(request)
    if (endurance := stops.settings.endurance) is None:
        return stops
    for _ in range(SPLITS):
        pieces = {run: parts for run, parts in _pieces(stops, endurance).items() if len(parts) > 1}
        if not pieces:
            break
        stops = stops_of(request := _replaced(request, pieces))
    stops.drop_out_of_range(endurance)
    return stops


def _pieces(stops: ReachableStops, endurance: float) -> dict[Run, list[Run]]:
    travel, needs, depot = stops.travel(), stops.needs(), stops.stop(stops.depot).place
    return {
        run: split_run(
            run,
            points_of_run(stops.mission, run),
            np.array([depot.x, depot.y]),
            travel.of(stops.depot, np.array([node, node + 1])),
            stops.pace,
            endurance,
        )
        for node, run in stops.runs().items()
        if needs[node] > endurance
    }


def _replaced(request: Request, pieces: dict[Run, list[Run]]) -> Request:
    def parts(task: Task) -> Sequence[Task]:
        return pieces.get(task, [task]) if isinstance(task, Run) else [task]

    return replace(request, tasks=tuple(part for task in request.tasks for part in parts(task)))
