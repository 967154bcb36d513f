"""Following a plan: what to head for, when it is reached, and the leg that leads there."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ..chart.chart import Chart
from ..chart.pace import Pace
from ..chart.polyline import Polyline, gap_to_segment, points_of
from ..errors import PlannerError
from ..model import Corner, Plan, Sortie, Station
from ..planner import plan_leg
from ..planner.request import Stop
from ..settings import Options, Settings, option
from .battery import Gauge
from .position import Sample
from .progress import RETURNING, Logbook

OFF_LEG_M, ALONG_LEG_M = 1.0, 2.0
"""A new leg starts from the boat when it is this far off the last one, or along it."""
STRIDE_M = 5.0
"""Work is counted in steps of this length, so that noise in the position adds little."""


@dataclass(frozen=True, kw_only=True)
class NavigationOptions(Options):
    """How a plan is sailed."""

    arrival_radius: float = option(
        3.0, "number", "metres within which a station is reached", low=0.01, high=10_000
    )
    position_timeout: float = option(
        3.0, "number", "seconds after which a position is stale", low=0.01, high=3600
    )
    reserve: float = option(
        0.2, "number", "share of the battery to come home with", low=0, high=0.95
    )


class Course(NamedTuple):
    """A plan, with what it was made for."""

    plan: Plan
    settings: Settings
    chart: Chart | None
    home: Station
    only_home: bool = False
    """The plan is the way home, and leaves out the stations that are left."""


class Watch(Protocol):
    """Whom the helm tells."""

    def steer(self, leg: Sequence[Corner]) -> None:
        """Follow this. One corner means hold position there; none means stop."""

    def progressed(self, reached: Station | None) -> None:
        """The logbook has changed."""


class Helm:
    """Sails one course, and keeps the logbook."""

    def __init__(self, book: Logbook, course: Course, gauge: Gauge, watch: Watch) -> None:
        self.book, self.course, self._gauge, self._watch = book, course, gauge, watch
        self.leg: Sortie | None = None
        self.warnings: list[str] = []
        self.fault = ""
        """Why there is no leg."""
        self._last: Sample | None = None
        self.counted: Sample | None = None
        """Up to here, the way that the boat has made is in the books."""
        self._line = Polyline(np.zeros(1, complex))
        self._steered: tuple[object, Sample] | None = None
        self._seconds_home: tuple[Stop | None, float] = None, 0.0

    @property
    def target(self) -> Stop | None:
        """What the boat is heading for, holding or not."""
        book, settings = self.book, self.course.settings
        if book.phase in ("waiting", "done"):
            return None
        if book.phase not in RETURNING and book.sorties and book.sorties[0]:
            return self._stop(book.sorties[0][0])
        ends_elsewhere = settings.open or settings.end is not None
        return None if ends_elsewhere and book.phase not in RETURNING else Stop(self.course.home)

    def sail(self, boat: Sample, conduct: NavigationOptions) -> None:
        """Go on from a fresh position."""
        last, self._last = self._last, boat
        if not last or not 0 <= boat.time - last.time <= conduct.position_timeout:
            last = boat
        self._count_work(last, boat)
        while self._advance(last, boat, conduct.arrival_radius):
            last = boat
        self.steer(boat)
        if self._battery_is_low(conduct.reserve):
            self.book.phase, self.book.holding = "low battery", None
            self._watch.progressed(None)
            self.sail(boat, conduct)

    def forget_track(self) -> None:
        """The target has changed, so what the boat passed before does not count."""
        self._last = None

    def steer(self, boat: Sample) -> None:
        """Give the watch a new leg if the last one no longer serves."""
        book, target = self.book, self.target
        aim = book.holding, book.phase == "waiting", target
        if self._steered and self._steered[0] == aim and not self._has_strayed(boat):
            return
        self._steered, self.leg, self.warnings, self.fault = (aim, boat), None, [], ""
        if book.holding is not None:
            self._hold_at(self._stop(book.holding).place, boat)
        elif target:
            self._steer_to(target, boat)
        else:
            self._watch.steer(())

    def _hold_at(self, place: Station, boat: Sample) -> None:
        chart, here = self.course.chart, Corner(place.x, place.y)
        way_back = [Corner(boat.x, boat.y), here._replace(by_spur=True)]
        if chart and chart.first_hazard(way_back):  # It has drifted behind something.
            self._steer_to(Stop(place), boat)
        else:
            self._watch.steer([here])

    def _steer_to(self, target: Stop, boat: Sample) -> None:
        try:
            self.leg, self.warnings = self._way(Station("the boat", boat.x, boat.y), target)
            self._line = Polyline(points_of(self.leg.route))
        except PlannerError as error:
            self.fault = f"no safe leg: {error}"
        self._watch.steer(self.leg.route if self.leg else ())

    def _way(self, start: Station, end: Stop) -> tuple[Sortie, list[str]]:
        plan, settings, chart, *_ = self.course
        return plan_leg(plan.mission, Stop(start), end, settings, chart)

    def _has_strayed(self, boat: Sample) -> bool:
        assert self._steered
        moved = abs(boat.point - self._steered[1].point)
        if not self.leg:
            return moved > OFF_LEG_M and (bool(self.fault) or self.book.holding is not None)
        if moved > max(ALONG_LEG_M, self.leg.length_m / 100):
            return True
        return moved > OFF_LEG_M and self._line.nearest(boat.point)[1] > OFF_LEG_M

    def _advance(self, last: Sample, boat: Sample, radius: float) -> bool:
        """End a hold or reach the target, if it is time. True if something has changed."""
        book, target = self.book, self.target
        if book.holding is not None:
            if book.hold_until is None:  # The node has been restarted during the hold.
                held = self._stop(book.holding)
                there = _passes(boat, boat, held.place, 2 * radius)
                book.hold_until = boat.time + there * (held.place.dwell or 0)
            if boat.time < book.hold_until:
                return False
            book.holding = None
        elif book.phase in ("waiting", "done") or (
            target and not _passes(last, boat, target.place, radius)
        ):
            return False
        elif target and target.station is not None:
            book.visited.append(target.station)
            book.strike(target.station)
            if target.place.dwell:
                book.holding, book.hold_until = target.station, boat.time + target.place.dwell
            self._watch.progressed(target.place)
            return True
        else:
            book.sorties, book.used_s = list(filter(None, book.sorties)), 0.0
            book.phase = "waiting" if book.sorties else "done"
        self._watch.progressed(None)
        return True

    def _count_work(self, last: Sample, boat: Sample) -> None:
        counted, seconds = self.counted or boat, 0.0
        self.counted = counted
        if self.book.holding is not None:
            self.counted, seconds = boat, boat.time - last.time
        elif abs(boat.point - counted.point) >= STRIDE_M:
            pace = Pace(self.course.settings.speed, self.course.settings.current)
            self.counted, seconds = boat, float(pace.seconds(np.subtract(boat[:2], counted[:2])))
        if self.book.phase not in ("waiting", "done"):
            self.book.used_s += seconds
            self._gauge.add_work(seconds)

    def _battery_is_low(self, reserve: float) -> bool:
        """Whether the boat could not finish at the next station and still come home."""
        book = self.book
        station = self.target if book.holding is None else self._stop(book.holding)
        left = self._gauge.seconds_left(reserve, self.course.settings.endurance)
        if left is None or book.phase != "sailing" or not station or station.station is None:
            return False
        if self._seconds_home[0] != station:
            try:
                way_home, _ = self._way(station.place, Stop(self.course.home))
            except PlannerError:
                return left < 0
            self._seconds_home = station, way_home.duration_s
        return left < (self.leg.duration_s if self.leg else 0) + self._seconds_home[1]

    def _stop(self, station: int) -> Stop:
        return Stop(self.course.plan.mission.stations[station], station)


def _passes(last: Sample, boat: Sample, place: Station, radius: float) -> bool:
    return gap_to_segment(complex(place.x, place.y), last.point, boat.point) <= radius
