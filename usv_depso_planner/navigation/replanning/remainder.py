"""Plan what is left of a voyage. This runs off the node's thread, on a copy of its state."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...chart.chart import Chart
from ...chart.frame import about, placed, positions
from ...errors import NoRouteError, PlannerError
from ...model import LatLon, Mission, Plan, Station, Zone
from ...planner import OnProgress, plan_request
from ...planner.charting import charted
from ...planner.request import Request, Stop, whole_request
from ...planner.snapping import snapped
from ...settings import Settings
from ..estimation.track import Sample
from ..progress import Progress
from ..reentry import way_back_in
from ..states import AT_REST, RETURNING, WORKING, Phase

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

    def stop(self, station: int) -> Stop:
        return Stop(self.plan.mission.stations[station], station)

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

    def charted(self) -> tuple[Mission, Chart | None]:
        """In the frame of the datum, with its chart."""
        mission = about(self.progress.mission, self.datum) if self.datum else self.progress.mission
        zones, warnings = self.zones(self.datum is None)
        mission = replace(mission, zones=zones, warnings=mission.warnings + warnings)
        return charted(mission, self.settings)

    def chart(self) -> Chart | None:
        """The same chart, without the wait for moving places into the water."""
        return replace(self, settings=replace(self.settings, snap=0)).charted()[1]


def plan_remainder(
    situation: Situation, report: OnProgress, *, for_detour: bool = False
) -> ActivePlan:
    """From the boat, through the stations that are left, to the original home."""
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

    between = set(left) - {start.station, end.station if end else None}
    present = [index for index in progress.ahead if index in between]
    request = Request(
        start,
        tuple(_with_inserted(present, sorted(between - set(present)), mission, start.place)),
        end,
        start_may_move=whole.start_may_move and start is whole.start,
        inertia=inertia if present else None,
        first_endurance=_seconds_left(progress, settings),
        later_endurance=situation.battery_s,
    )
    plan = plan_request(mission, chart, request, settings, report)
    if request.start_may_move:
        home = mission.stations[plan.order[0]]
    return ActivePlan(plan, situation.settings, chart, replace(home, name="home"), only_home)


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
    has_begun = progress.visited or progress.skipped or progress.home
    return Stop(home) if has_begun else whole.start, home


def boat_at(point: complex) -> Station:
    return Station("the boat", point.real, point.imag)


def plan_between(situation: Situation, start: Station, goal: Station) -> Plan:
    """Through every station, whatever the voyage has done."""
    mission, chart = situation.charted()
    request = Request(Stop(start), tuple(range(len(mission.stations))), Stop(goal))
    return plan_request(mission, chart, request, replace(situation.settings, endurance=None))


def _seconds_left(progress: Progress, settings: Settings) -> float | None:
    if progress.phase is Phase.LOW_BATTERY:
        return 0.0
    return None if settings.endurance is None else settings.endurance - progress.used_s


def _with_inserted(
    order: list[int], added: list[int], mission: Mission, start: Station
) -> list[int]:
    """Each added station goes after the nearest of those that have an order."""
    if not (order and added) or len(order) * len(added) > 4_000_000:
        return order + added
    points = positions(mission.stations)
    known = np.vstack([(start.x, start.y), points[order]])
    nearest = np.linalg.norm(points[added, np.newaxis] - known, axis=-1).argmin(axis=1)
    ranks = np.concatenate([np.arange(1, len(known)), nearest + 0.5])
    return np.array(order + added)[np.argsort(ranks, kind="stable")].tolist()
