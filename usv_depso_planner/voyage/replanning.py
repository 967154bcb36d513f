"""Plan what is left of a voyage. This runs off the node's thread, on a copy of its state."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..chart.chart import Chart, chart_of
from ..chart.frame import about, placed, positions
from ..crew import thread_count
from ..model import Corner, LatLon, Mission, Plan, Station, Zone
from ..planner import Progress, plan_trip
from ..settings import Settings
from ..trip import Stop, Trip, whole_trip
from ..warm_up import warm_up
from .helm import Course
from .logbook import Logbook
from .positioning import Sample

Zones = Callable[[bool], tuple[tuple[Zone, ...], tuple[str, ...]]]
"""Gives the chart's zones and warnings, for a frame without a datum (True) or with one."""
DETOUR_INERTIA = 0.01
"""After a new obstacle, another order must save this share to replace the present one."""
UNLIMITED_S = 1e9


@dataclass(frozen=True)
class Situation:
    book: Logbook
    settings: Settings
    zones: Zones
    datum: LatLon | None
    boat: Sample | None
    battery_s: float | None = None
    """What a full battery really gives."""

    def mission(self) -> Mission:
        """In the frame of the datum, with its chart."""
        mission = about(self.book.mission, self.datum) if self.datum else self.book.mission
        zones, warnings = self.zones(self.datum is None)
        return replace(mission, zones=zones, warnings=mission.warnings + warnings)

    def chart(self) -> Chart | None:
        zones, _ = self.zones(self.datum is None)
        return chart_of(zones + self.book.mission.fences, self.datum, self.settings.clearance)


def prepare(chart: Chart | None, settings: Settings, progress: Progress) -> None:
    """Build the graph now, so that finding a leg later is quick."""
    if chart:
        warm_up(charted=True, large=False)
        chart.graph(thread_count(settings.threads), lambda share: progress("charting", share))


def replan(situation: Situation, progress: Progress, *, for_detour: bool = False) -> Course:
    """From the boat, through the stations that are left, to the original home."""
    book, settings, mission = situation.book, situation.settings, situation.mission()
    whole = whole_trip(mission, settings)
    boat = situation.boat and placed([Station("the boat", *situation.boat[:2])], mission.datum)[0]
    launch = placed([book.launch], mission.datum)[0] if book.launch else boat
    home = launch if whole.start_may_move and launch else whole.start.place
    if boat:
        start = Stop(home if (boat.x, boat.y) == (home.x, home.y) else boat)
    elif book.visited or book.passed or book.launch:
        under_way = book.visited and book.used_s
        start = Stop(mission.stations[book.visited[-1]] if under_way else home)
    else:
        start = whole.start

    left, end = book.left, whole.end
    if book.phase == "recalled":
        left, end = [], Stop(home)
    elif end and end.station is None:
        end = Stop(home)
    elif end and end.station not in left:
        end = None
    if book.phase == "low battery":
        end = Stop(home)
        settings = replace(
            settings, end=None, open=False, endurance=settings.endurance or UNLIMITED_S
        )

    between = set(left) - {start.station, end and end.station}
    present = [index for index in book.ahead if index in between]
    trip = Trip(
        start,
        tuple(_with_inserted(present, sorted(between - set(present)), mission, start.place)),
        end,
        start_may_move=whole.start_may_move and start is whole.start,
        inertia=DETOUR_INERTIA * for_detour if present else None,
        first_endurance=_seconds_left(book, settings),
        later_endurance=situation.battery_s,
    )
    plan = plan_trip(mission, trip, settings, progress)
    if trip.start_may_move:
        home = mission.stations[plan.order[0]]
    return Course(plan, situation.settings, situation.chart(), replace(home, name="home"))


def plan_between(situation: Situation, start: Station, goal: Station) -> Plan:
    """Through every station, whatever the voyage has done."""
    mission = situation.mission()
    trip = Trip(Stop(start), tuple(range(len(mission.stations))), Stop(goal))
    return plan_trip(mission, trip, replace(situation.settings, endurance=None))


def route_ahead(course: Course, book: Logbook) -> tuple[Corner, ...]:
    """The route from the last station that has been visited."""
    route, visited = course.plan.route, set(book.visited)
    first = max((k for k, corner in enumerate(route) if corner.station in visited), default=0)
    return route[first:]


def _seconds_left(book: Logbook, settings: Settings) -> float | None:
    if book.phase == "low battery":
        return 0.0
    return settings.endurance and settings.endurance - book.used_s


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
