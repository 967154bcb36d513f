"""Home is where the boat first got a route, unless its position then proves to have been wrong."""

from dataclasses import replace

from ..chart.frame import placed
from ..model import LatLon, Station
from .arrivals import LONGEST_JUMP_M
from .estimation.position import Correction, Evidence
from .estimation.track import Sample
from .leg_tracker import LegTracker
from .progress import Progress
from .replanning.remainder import ActivePlan, Situation
from .states import AT_REST

HOME_RADII = 4
"""Within so many arrival radii of home, a battery can be swapped."""


def is_at_home(
    progress: Progress, active: ActivePlan | None, boat: Sample | None, radius: float
) -> bool | None:
    """None if that cannot be told."""
    if progress.phase in AT_REST or not progress.home:
        return True
    if not (active and boat):
        return None
    return abs(boat.point - complex(active.home.x, active.home.y)) <= HOME_RADII * radius


class HomeEstimator:
    def __init__(self) -> None:
        self._is_from_boat = self._boat_came_first = False

    def stations_arrive(self, progress: Progress, *, has_position: bool) -> None:
        if not progress.home:
            self._boat_came_first = has_position

    def forget(self) -> None:
        self._is_from_boat = False

    def fixed(self, progress: Progress, active: ActivePlan, situation: Situation) -> Progress:
        """With the plan's home, if it has none yet and the plan knew where the boat was."""
        if progress.home or not situation.boat or situation.boat_is_doubted:
            return progress
        home = complex(active.home.x, active.home.y)
        self._is_from_boat = home == situation.boat.point
        return _with_home(progress, home, situation.datum)

    def believes(
        self,
        correction: Correction,
        progress: Progress,
        tracker: LegTracker,
        boat: complex,
        radius: float,
    ) -> bool:
        """Not a jump that does what the leg asked, nor one from where the operator saw the boat."""
        if correction.evidence is Evidence.FIX:
            return True
        was_seen = correction.evidence is Evidence.EARLY_JUMP and self._boat_came_first
        if progress.visited or progress.lines or was_seen:
            return False
        target = tracker.active.target(progress) if tracker.active else None
        is_at_end = target and abs(complex(target.place.x, target.place.y) - boat) <= radius
        is_along = abs(correction.by) <= LONGEST_JUMP_M and tracker.is_on_leg(boat, radius)
        return not (is_at_end or is_along)

    def corrected(self, progress: Progress, by: complex, datum: LatLon | None) -> Progress:
        if not (progress.home and self._is_from_boat):
            return progress
        return _with_home(progress, complex(progress.home.x, progress.home.y) + by, datum)


def _with_home(progress: Progress, point: complex, datum: LatLon | None) -> Progress:
    home = Station("home", point.real, point.imag)
    return replace(progress, home=placed([home], datum if progress.mission.datum else None)[0])
