"""Plan what is left of a voyage. This runs off the node's thread, on a copy of its state."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...chart.chart import Chart
from ...chart.frame import about, placed
from ...chart.lines import polyline_of, whole_runs
from ...errors import NoRouteError, PlannerError
from ...model import LatLon, Mission, Plan, Run, Station, Zone
from ...planner import OnProgress, plan_request
from ...planner.charting import charted
from ...planner.request import Request, Stop, Task, line_label, whole_request
from ...planner.snapping import snapped
from ...settings import Settings
from ..estimation.track import Sample
from ..lines.layout import Layout, lay_out, pattern_of
from ..progress import Progress
from ..reentry import way_back_in
from ..states import AT_REST, RETURNING, WORKING, Phase
from .tasks import lead_of, tasks_left, with_inserted

ChartSource = Callable[[bool], tuple[tuple[Zone, ...], tuple[str, ...]]]
"""Gives the chart's zones and warnings, for a frame without a datum (True) or with one."""
DETOUR_INERTIA = 0.01
"""After a new obstacle, another order must save this share to replace the present one."""
UNLIMITED_S = 1e9


class NotYet(PlannerError):
    """Planning waits for something that is due, so that is no news for the log."""


class ActivePlan(NamedTuple):
    """A plan, with what it was made for."""

    plan: Plan
    settings: Settings
    chart: Chart | None
    home: Station
    only_home: bool = False
    """The plan is the way home, and leaves out the stations that are left."""
    layout: Layout | None = None

    def stop(self, task: Task) -> Stop:
        """That of a run lies at its end."""
        mission = self.plan.mission
        if not isinstance(task, Run):
            return Stop(mission.stations[task], task)
        end = polyline_of(mission.lines[task.line], mission.datum).at(task.end_m)
        return Stop(Station(line_label(mission, task), end.real, end.imag), run=task)

    def target(self, progress: Progress) -> Stop | None:
        """What the boat is heading for, holding or not."""
        if progress.phase in AT_REST:
            return None
        if progress.phase in RETURNING:
            return Stop(self.home)
        if progress.sorties and progress.sorties[0]:
            return self.stop(progress.sorties[0][0])
        return None if self.settings.open or self.settings.end is not None else Stop(self.home)

    def present_stop(self, progress: Progress) -> Stop | None:
        """Where the boat holds, or else its target."""
        return self.target(progress) if progress.holding is None else self.stop(progress.holding)


@dataclass(frozen=True)
class Situation:
    """All that a plan depends on."""

    progress: Progress
    settings: Settings
    zones: ChartSource
    datum: LatLon | None
    boat: Sample | None
    boat_is_doubted: bool = False
    is_new_set: bool = False
    battery_s: float | None = None
    """What a full battery really gives."""
    lasting_zones: ChartSource | None = None
    """The chart without its map, whose obstacles may pass. None if there is no map."""

    def laid_out(self, report: OnProgress) -> "Situation":
        """Itself, unless its survey needs new lines."""
        progress, layout = self.progress, self.progress.layout
        if not progress.mission.survey or (layout and layout.pattern == pattern_of(self.settings)):
            return self
        boat = boat_at(self.boat.point) if self.boat else None
        start = progress.mission.home or progress.home or boat
        mission = self._placed(replace(progress.mission, home=start), self.lasting_zones)
        lines, layout = lay_out(mission, self.settings, report, has_map=bool(self.lasting_zones))
        return replace(self, progress=progress.with_lines(lines, layout))

    def charted(self) -> tuple[Mission, Chart | None]:
        """In the frame of the datum, with its chart."""
        mission, layout = self._placed(self.progress.mission), self.progress.layout
        if layout:
            mission = replace(mission, warnings=mission.warnings + layout.warnings)
        return charted(mission, self.settings)

    def chart(self) -> Chart | None:
        """The same chart, without the wait for moving places into the water."""
        return replace(self, settings=replace(self.settings, snap=0)).charted()[1]

    def _placed(self, mission: Mission, source: ChartSource | None = None) -> Mission:
        mission = about(mission, self.datum) if self.datum else mission
        zones, warnings = (source or self.zones)(self.datum is None)
        return replace(mission, zones=zones, warnings=mission.warnings + warnings)


def plan_remainder(
    situation: Situation, report: OnProgress, *, for_detour: bool = False
) -> ActivePlan:
    """From the boat, through the stations and lines that are left, to the original home."""
    needs_lines = situation.is_new_set or situation.progress.phase is not Phase.RECALLED
    laid_out = situation.laid_out(report) if needs_lines else situation
    try:
        return _plan_for_phase(laid_out, report, for_detour=for_detour)
    except NoRouteError as error:
        if laid_out is not situation:  # The voyage does not have these lines, so cannot skip them.
            error.runs = ()
        raise


def _plan_for_phase(situation: Situation, report: OnProgress, *, for_detour: bool) -> ActivePlan:
    progress = situation.progress
    if progress.phase is Phase.RECALLED:
        if situation.is_new_set:  # It is sailed later, but any fault in it is wanted now.
            hasty = replace(situation.settings, time_limit=0.001)
            _plan(replace(situation, settings=hasty), report)
        return _plan(situation, report, only_home=True)
    try:
        return _plan(situation, report, inertia=DETOUR_INERTIA if for_detour else 0)
    except NoRouteError as error:
        ends_a_sortie = (
            progress.phase in WORKING and len(progress.sorties) > 1 and not progress.sorties[0]
        )
        if situation.is_new_set or not (ends_a_sortie or progress.phase is Phase.LOW_BATTERY):
            raise
        active = _plan(situation, report, only_home=True)
        warnings = *active.plan.warnings, f"only the way home is planned, as {error}"
        return active._replace(plan=replace(active.plan, warnings=warnings))


def _plan(
    situation: Situation, report: OnProgress, *, inertia: float = 0.0, only_home: bool = False
) -> ActivePlan:
    mission, chart = situation.charted()
    situation, mission = _with_home_afloat(situation, mission, chart)
    progress, settings = situation.progress, situation.settings
    whole = whole_request(mission, replace(settings, start=None) if progress.home else settings)
    start, home = _start_and_home(situation, mission, chart, whole)
    left, end = [] if only_home else progress.left, whole.end
    if only_home or progress.phase is Phase.LOW_BATTERY:
        end, endurance = Stop(home), settings.endurance or UNLIMITED_S
        settings = replace(settings, end=None, open=False, endurance=endurance)
    elif end and end.station is None:
        end = Stop(home)
    elif end and end.station not in left:
        end = None

    between = set(left).difference([start.station, end.station if end else None])
    lead = None if only_home else lead_of(progress)
    present, added = ([], []) if only_home else tasks_left(progress, between, mission, lead)
    request = Request(
        start,
        tuple(with_inserted(present, added, mission, start.place)),
        end,
        start_may_move=whole.start_may_move and start is whole.start,
        inertia=inertia if present or progress.lines else None,
        first_endurance=_seconds_left(progress, settings),
        later_endurance=situation.battery_s,
        lead=lead,
    )
    plan = plan_request(mission, chart, request, settings, report)
    if request.start_may_move:
        x, y, lat, lon, station, *_ = plan.route[0]
        home = Station("", x, y, lat=lat, lon=lon) if station is None else mission.stations[station]
    if layout := progress.layout:
        plan = replace(plan, coverage=layout.coverage)
    home = replace(home, name="home")
    return ActivePlan(plan, situation.settings, chart, home, only_home, layout)


def _with_home_afloat(
    situation: Situation, mission: Mission, chart: Chart | None
) -> tuple[Situation, Mission]:
    """The voyage's own home is moved like any other, if the chart has since put it ashore."""
    if not situation.progress.home:
        return situation, mission
    (home,) = placed([situation.progress.home], mission.datum)
    moved = snapped(replace(mission, home=home), chart, situation.settings)
    if moved.home == home:
        return situation, mission
    progress = replace(situation.progress, home=moved.home)
    return replace(situation, progress=progress), replace(mission, warnings=moved.warnings)


def _start_and_home(
    situation: Situation, mission: Mission, chart: Chart | None, whole: Request
) -> tuple[Stop, Station]:
    progress, sample = situation.progress, situation.boat
    boat = placed([boat_at(sample.point)], mission.datum)[0] if sample else None
    home = boat if boat and whole.start_may_move else whole.start.place
    if progress.home:
        home = placed([progress.home], mission.datum)[0]
        if boat and (way := way_back_in(mission, chart, situation.settings, boat, home)):
            boat = way.entry
    if boat:
        return Stop(home if (boat.x, boat.y) == (home.x, home.y) else boat), home
    if progress.visited and progress.used_s:  # The best guess, until the boat is heard of.
        return Stop(mission.stations[progress.visited[-1]]), home
    has_begun = progress.visited or progress.skipped or progress.lines or progress.home
    return Stop(home) if has_begun else whole.start, home


def boat_at(point: complex) -> Station:
    return Station("the boat", point.real, point.imag)


def plan_between(situation: Situation, start: Station, goal: Station) -> Plan:
    """Through every station and line, whatever the voyage has done."""
    mission, chart = situation.laid_out(lambda *_: None).charted()
    tasks = *range(len(mission.stations)), *whole_runs(mission)
    request = Request(Stop(start), tasks, Stop(goal))
    return plan_request(mission, chart, request, replace(situation.settings, endurance=None))


def _seconds_left(progress: Progress, settings: Settings) -> float | None:
    if progress.phase is Phase.LOW_BATTERY:
        return 0.0
    return None if settings.endurance is None else settings.endurance - progress.used_s
