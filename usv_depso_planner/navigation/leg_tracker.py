"""Following a plan: what to head for, and the leg that leads there."""

from collections.abc import Sequence

from ..chart.polyline import Polyline, points_of
from ..errors import PlannerError
from ..model import Corner, Sortie, Station
from ..planner import plan_leg
from ..planner.request import Stop
from .estimation.position import Sample
from .progress import Progress
from .replanning.remainder import ActivePlan
from .states import AT_REST, RETURNING, Phase

OFF_LEG_M, ALONG_LEG_M = 1.0, 2.0
"""A new leg starts from the boat when it is this far off the last one, or along it."""


class LegTracker:
    """The legs of one plan."""

    def __init__(self, active: ActivePlan) -> None:
        self.active = active
        self.leg: Sortie | None = None
        self.warnings: list[str] = []
        self.fault = ""
        """Why there is no leg."""
        self._line: Polyline | None = None
        self._aim: object = None
        self._start = 0j
        self._seconds_home: dict[Stop, float] = {}

    def stop(self, station: int) -> Stop:
        return Stop(self.active.plan.mission.stations[station], station)

    def target(self, progress: Progress) -> Stop | None:
        """What the boat is heading for, holding or not."""
        settings, home = self.active.settings, Stop(self.active.home)
        if progress.phase in AT_REST:
            return None
        if progress.phase in RETURNING:
            return home
        if progress.sorties and progress.sorties[0]:
            return self.stop(progress.sorties[0][0])
        return None if settings.open or settings.end is not None else home

    def new_leg(self, progress: Progress, boat: Sample) -> Sequence[Corner] | None:
        """None while the last one serves. One corner means hold there; no corner means stop."""
        target = self.target(progress)
        aim = progress.holding, progress.phase is Phase.WAITING, target
        if aim == self._aim and not self._has_strayed(boat, progress):
            return None
        self._aim, self._start = aim, boat.point
        self.leg, self._line, self.warnings, self.fault = None, None, [], ""
        if progress.holding is not None:
            return self._hold_at(self.stop(progress.holding).place, boat)
        return self._leg_to(target, boat) if target else ()

    def seconds_home_by(self, station: Stop) -> float:
        """To finish the leg, and come home from that station. Nothing if there is no way."""
        if station not in self._seconds_home:
            try:
                way_home, _ = self._way(station.place, Stop(self.active.home))
            except PlannerError:
                return 0.0
            self._seconds_home = {station: way_home.duration_s}
        return (self.leg.duration_s if self.leg else 0) + self._seconds_home[station]

    def _hold_at(self, place: Station, boat: Sample) -> Sequence[Corner]:
        chart, here = self.active.chart, Corner(place.x, place.y)
        way_back = [Corner(boat.x, boat.y), here._replace(by_spur=True)]
        if chart and chart.first_hazard(way_back):  # It has drifted behind something.
            return self._leg_to(Stop(place), boat)
        return [here]

    def _leg_to(self, target: Stop, boat: Sample) -> Sequence[Corner]:
        try:
            self.leg, self.warnings = self._way(Station("the boat", boat.x, boat.y), target)
        except PlannerError as error:
            self.fault = f"no safe leg: {error}"
            return ()
        self._line = Polyline(points_of(self.leg.route))
        return self.leg.route

    def _way(self, start: Station, end: Stop) -> tuple[Sortie, list[str]]:
        active = self.active
        return plan_leg(active.plan.mission, Stop(start), end, active.settings, active.chart)

    def _has_strayed(self, boat: Sample, progress: Progress) -> bool:
        moved = abs(boat.point - self._start)
        if not self._line:
            return moved > OFF_LEG_M and (bool(self.fault) or progress.holding is not None)
        if moved > max(ALONG_LEG_M, self._line.length / 100):
            return True
        return moved > OFF_LEG_M and self._line.nearest(boat.point)[1] > OFF_LEG_M
