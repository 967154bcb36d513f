"""The leg that the boat is to follow, made anew whenever the last one no longer serves."""

from collections.abc import Sequence
from typing import NamedTuple

from ..chart.polyline import Polyline, points_of
from ..errors import PlannerError
from ..model import Corner, Sortie, Station
from ..planner.request import Stop
from ..planner.ways import plan_leg
from .reentry import way_back_in
from .replanning.remainder import ActivePlan, boat_at

OFF_LEG_M, ALONG_LEG_M = 1.0, 2.0
"""A new leg starts from the boat when it is this far off the last one, or along it."""


class Aim(NamedTuple):
    stop: Stop
    hold_within: float = 0.0
    """So near, the boat holds position there. From further off it gets a leg."""


class LegTracker:
    """The legs of one plan. Without a plan it can only stop the boat, or hold it where it is."""

    def __init__(self, active: ActivePlan | None) -> None:
        self.active = active
        self.leg: Sortie | None = None
        self.warnings: list[str] = []
        self.fault = ""
        """Why there is no leg."""
        self._line: Polyline | None = None
        self._last: tuple[Aim | None, complex] | None = None
        self._seconds_home: dict[Stop, float] = {}

    def new_leg(self, aim: Aim | None, boat: complex) -> Sequence[Corner] | None:
        """None while the last one serves. One corner means hold there; no corner means stop."""
        if self._last and self._last[0] == aim and not (aim and self._has_strayed(boat)):
            return None
        self._last = aim, boat
        self.leg, self._line, self.warnings, self.fault = None, None, [], ""
        if aim is None:
            return ()
        here = Corner(aim.stop.place.x, aim.stop.place.y)
        if not self.active or self._may_hold(self.active, aim, here, boat):
            return [here]
        try:
            self.leg, self.warnings = self._way_from_boat(self.active, boat_at(boat), aim.stop)
        except PlannerError as error:
            self.fault = f"no safe leg: {error}"
            return ()
        self._line = Polyline(points_of(self.leg.route))
        return self.leg.route

    def is_on_leg(self, point: complex, radius: float) -> bool:
        return self._line is not None and self._line.nearest(point)[1] <= radius

    def seconds_home_by(self, station: Stop) -> float:
        """To finish the leg, and come home from that station. Nothing if there is no way."""
        if self.active and station not in self._seconds_home:
            try:
                way_home, _ = _way(self.active, station.place, Stop(self.active.home))
            except PlannerError:
                return 0.0
            self._seconds_home = {station: way_home.duration_s}
        return (self.leg.duration_s if self.leg else 0) + self._seconds_home.get(station, 0)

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
        if moved > max(ALONG_LEG_M, self._line.length / 100):
            return True
        return moved > OFF_LEG_M and not self.is_on_leg(boat, OFF_LEG_M)


def _way(active: ActivePlan, start: Station, end: Stop) -> tuple[Sortie, list[str]]:
    return plan_leg(active.plan.mission, Stop(start), end, active.settings, active.chart)
