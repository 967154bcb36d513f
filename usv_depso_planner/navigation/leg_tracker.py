"""The leg that the boat is to follow, made anew whenever the last one no longer serves."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ..chart.polyline import Polyline, points_of
from ..errors import PlannerError
from ..model import Corner, Run, Sortie, Station
from ..planner.request import Stop
from ..planner.ways import plan_leg
from .lines.course import LineAim
from .lines.legs import leg_along, seconds_until, stop_at
from .reentry import way_back_in
from .replanning.remainder import ActivePlan, boat_at

OFF_LEG_M, ALONG_LEG_M = 1.0, 2.0
"""A new leg starts from the boat when it is this far off the last one, or along it."""
LEAST_RUN_M = 20.0
"""The battery has to last for so much more of a line, or up to twice that, and for the way home."""


class Aim(NamedTuple):
    stop: Stop
    hold_within: float = 0.0
    """So near, the boat holds position there. From further off it gets a leg."""


class LegTracker:
    """The legs of one plan. Without a plan it can only stop the boat, or hold it where it is."""

    def __init__(self, active: ActivePlan | None) -> None:
        self.active = active
        self.leg: Sortie | None = None
        """To the stop, or to the end of the run. Of that, only a part may have been published."""
        self.warnings: list[str] = []
        self.fault = ""
        """Why there is no leg."""
        self._line: Polyline | None = None
        self._last: tuple[Aim | LineAim | None, complex] | None = None
        self._seconds_home: dict[Stop, float] = {}

    def new_leg(self, aim: Aim | LineAim | None, boat: complex) -> Sequence[Corner] | None:
        """None while the last one serves. One corner means hold there; no corner means stop."""
        if self._last and _is_like(aim, self._last[0]) and not (aim and self._has_strayed(boat)):
            return None
        self._last = aim, boat
        self.leg, self._line, self.warnings, self.fault = None, None, [], ""
        if aim is None:
            return ()
        try:
            corners = self._corners(aim, boat)
        except PlannerError as error:
            self.fault = f"no safe leg: {error}"
            return ()
        self._line = Polyline(points_of(corners)) if self.leg else None
        return corners

    def is_on_leg(self, point: complex, radius: float) -> bool:
        return self._line is not None and self._line.nearest(point)[1] <= radius

    def seconds_home_by(self, stop: Stop) -> float:
        """To get to a station or a little along a run, and come home. Nothing without a way."""
        seconds = self.leg.duration_s if self.leg else 0.0
        if stop.run:
            stop, seconds = self._turning_point(stop, stop.run)
        if self.active and stop not in self._seconds_home:
            try:
                way_home, _ = _way(self.active, stop.place, Stop(self.active.home))
            except PlannerError:
                return 0.0
            self._seconds_home = {stop: way_home.duration_s}
        return seconds + self._seconds_home.get(stop, 0)

    def _turning_point(self, end: Stop, run: Run) -> tuple[Stop, float]:
        """And the seconds to it. It moves on in steps, which spares most ways home."""
        aim = self._last[0] if self._last else None
        if not (self.leg and isinstance(aim, LineAim)):
            here = boat_at(self._last[1]) if self._last else end.place
            return Stop(replace(here, x=round(here.x), y=round(here.y))), 0.0
        reached, last = aim.course.marks_of(run)
        mark = min(LEAST_RUN_M * math.ceil(reached / LEAST_RUN_M + 1), last)
        return stop_at(aim.course, mark), seconds_until(self.leg, aim.end - mark)

    def _corners(self, aim: Aim | LineAim, boat: complex) -> Sequence[Corner]:
        if isinstance(aim, LineAim):
            assert self.active
            way_to = partial(self._way_from_boat, self.active, boat_at(boat))
            self.leg, corners, self.warnings = leg_along(self.active, aim, way_to)
            return corners
        here = Corner(aim.stop.place.x, aim.stop.place.y)
        if not self.active or self._may_hold(self.active, aim, here, boat):
            return [here]
        self.leg, self.warnings = self._way_from_boat(self.active, boat_at(boat), aim.stop)
        return self.leg.route

    def _may_hold(self, active: ActivePlan, aim: Aim, here: Corner, boat: complex) -> bool:
        """Not if the boat has drifted behind something."""
        if not aim.hold_within or abs(complex(here.x, here.y) - boat) > aim.hold_within:
            return False
        way_back = [Corner(boat.real, boat.imag), here._replace(by_spur=True)]
        return not (active.chart and active.chart.first_hazard(way_back))

    def _way_from_boat(
        self, active: ActivePlan, boat: Station, end: Stop
    ) -> tuple[Sortie, list[str]]:
        back = way_back_in(active.plan.mission, active.chart, active.settings, boat, active.home)
        if not back:
            return _way(active, boat, end)
        onward, warnings = _way(active, back.entry, end)
        route = (*back.leg.route, *onward.route[1:])
        length, seconds = (
            back.leg.length_m + onward.length_m,
            back.leg.duration_s + onward.duration_s,
        )
        return Sortie(route, length, seconds), [back.warning, *warnings]

    def _has_strayed(self, boat: complex) -> bool:
        moved = abs(boat - self._last[1]) if self._last else 0.0
        if not self._line:
            return moved > OFF_LEG_M
        is_on_run = self._last and isinstance(aim := self._last[0], LineAim) and aim.is_lined_up
        if moved > max(ALONG_LEG_M, 0 if is_on_run else self._line.length / 100):
            return True
        return moved > OFF_LEG_M and not self.is_on_leg(boat, OFF_LEG_M)


def _is_like(aim: Aim | LineAim | None, last: Aim | LineAim | None) -> bool:
    return aim.is_like(last) if isinstance(aim, LineAim) else aim == last


def _way(active: ActivePlan, start: Station, end: Stop) -> tuple[Sortie, list[str]]:
    return plan_leg(active.plan.mission, Stop(start), end, active.settings, active.chart)
