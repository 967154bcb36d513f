"""What the boat's track does to its progress: visits, holds, work, and giving up."""

import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..chart.pace import Pace
from ..chart.polyline import gap_to_segment
from ..model import Sortie, Station
from ..planner.request import Stop
from .estimation.track import Sample
from .options import NavigationOptions
from .overdue import OverdueTimer
from .progress import Progress
from .records.fingerprints import identity
from .replanning.remainder import ActivePlan
from .states import AT_REST, Event, Mode, Phase
from .visit import HOLDING, REACHED, Locate, Visit

STRIDE_M = 5.0
"""Work is counted in steps of this length, so that noise in the position adds little."""
LONGEST_JUMP_M = 25.0
"""A sudden longer step is no track: only where it ends counts."""
LINGER_S = 3.0
"""A boat at the very edge of the arrival radius has arrived after so long."""


class Move(NamedTuple):
    """From one position of the track to the next. They are the same after a gap."""

    start: Sample
    end: Sample

    @property
    def seconds(self) -> float:
        return self.end.time - self.start.time

    def gap_to(self, place: Station) -> float:
        return gap_to_segment(complex(place.x, place.y), self.start.point, self.end.point)

    def stays_within(self, place: Station, radius: float) -> bool:
        return all(abs(each.point - complex(place.x, place.y)) <= radius for each in self)


class Outcome(NamedTuple):
    progress: Progress
    reached: Station | None = None
    gave_up: str = ""


class Arrivals:
    def __init__(self, locate: Locate) -> None:
        self._locate = locate
        self._previous: Sample | None = None
        self._stride_m = 0.0
        self._counted: complex | None = None
        """Up to here, the way that the boat has made is counted as work."""
        self._stop: object = None
        self._timer: OverdueTimer | None = None
        self._lingered_s = 0.0

    def forget_track(self) -> None:
        """What the boat passed before does not count for a new target."""
        self._previous = None

    def new_try(self) -> None:
        """The boat is led back on purpose."""
        self._timer = None

    def new_plan(self) -> None:
        if self._timer:
            self._timer.new_plan()

    def move_to(self, boat: Sample, options: NavigationOptions, speed: float) -> Move:
        move, self._previous = Move(self._previous or boat, boat), boat
        before, self._stride_m = self._stride_m, abs(boat.point - move.start.point)
        longest = max(LONGEST_JUMP_M, 2 * before, 2 * speed * move.seconds)
        is_track = 0 <= move.seconds <= options.position_timeout and self._stride_m <= longest
        return move if is_track else Move(boat, boat)

    def work_of(self, move: Move, active: ActivePlan, progress: Progress) -> tuple[float, bool]:
        """The planned seconds of a move, and whether they were spent holding position."""
        start = move.end.point if self._counted is None else self._counted
        step, is_idle = move.end.point - start, progress.mode is Mode.NOT_STARTED
        is_holding = progress.phase is Phase.HOLDING or progress.mode is Mode.PAUSED
        self._counted = move.end.point if is_holding or abs(step) >= STRIDE_M else start
        if is_idle or progress.phase in AT_REST:
            return 0.0, False
        if is_holding or abs(step) < STRIDE_M:
            return move.seconds if is_holding else 0.0, is_holding
        pace = Pace(active.settings.speed, active.settings.current)
        return float(pace.seconds(np.array([step.real, step.imag]))), False

    def forget_work(self) -> None:
        self._counted = None

    def advance(
        self,
        move: Move,
        active: ActivePlan,
        progress: Progress,
        options: NavigationOptions,
        error_m: float,
    ) -> Outcome | None:
        """End a hold or reach the target, if it is time."""
        stop, radius = active.present_stop(progress), options.arrival_radius
        if progress.phase in AT_REST:
            return None
        if stop and progress.phase is Phase.HOLDING:
            if progress.held_s < hold_seconds(stop.place, options):
                return None
            event = Event.SAMPLER_TIMES_OUT if options.sampler_timeout else Event.DWELL_ENDS
            return Outcome(progress.after(event))
        if progress.mode is not Mode.RUNNING or (stop and stop.run):
            return None
        if not stop or stop.station is None:
            has_arrived = not stop or move.gap_to(stop.place) <= radius
            return Outcome(progress.at_end_of_sortie()) if has_arrived else None
        is_near = move.stays_within(stop.place, radius)
        self._lingered_s = self._lingered_s + move.seconds if is_near else 0.0
        is_surely_there = move.gap_to(stop.place) <= max(radius - error_m, radius / 2)
        if not (is_surely_there or self._lingered_s >= LINGER_S):
            return None
        self._lingered_s, outcome = 0.0, HOLDING if hold_seconds(stop.place, options) else REACHED
        visit = visit_at(stop, move.end.point, self._locate, outcome)
        return Outcome(progress.with_visit(stop.station, visit), reached=stop.place)

    def watch(
        self,
        move: Move,
        active: ActivePlan,
        progress: Progress,
        options: NavigationOptions,
        leg: Sortie | None,
    ) -> Outcome | None:
        """Time the leg, and give its station or run up if that is wanted and it is time."""
        stop = active.present_stop(progress)
        key = (identity(stop.place), progress.phase) if stop else None
        is_there = stop and not stop.run and move.stays_within(stop.place, options.arrival_radius)
        if key != self._stop or is_there or progress.mode is not Mode.RUNNING:
            self._stop, self._timer = key, None
        is_holding = progress.phase is Phase.HOLDING
        if not stop or is_there or progress.mode is not Mode.RUNNING or not (leg or is_holding):
            return None
        left_m = _left_of(leg, move.end.point) if leg else move.gap_to(stop.place)
        timer = self._timer = self._timer or OverdueTimer(active.settings.speed)
        timer.count(move.seconds, move.end.point, left_m, leg.route[-1].arrival_s if leg else 0.0)
        if not is_task(stop) or timer.overdue_s < (options.give_up_after or np.inf):
            return None
        if stop.run:
            reason = f"given up after {timer.seconds:.0f} s"
            rest = progress.with_given_up(stop.run, reason)
            return Outcome(rest, gave_up=f"the rest of {stop.label} is {reason}")
        assert stop.station is not None
        reason = f"given up after {timer.seconds:.0f} s, {move.gap_to(stop.place):.1f} m from it"
        if is_holding:
            return Outcome(
                progress.after(Event.HOLD_IS_GIVEN_UP), gave_up=f"{stop.label} is {reason}"
            )
        visit = visit_at(stop, move.end.point, self._locate, f"skipped: {reason}")
        return Outcome(
            progress.with_skipped(stop.station, visit), gave_up=f"{stop.label} is {reason}"
        )

    def warning(self, stop: Stop | None) -> str:
        if stop and self._timer and self._timer.is_losing_way:
            return f"the boat is being taken off its way to {stop.label}"
        if not (stop and self._timer and self._timer.overdue_s > 0):
            return ""
        advice = "; ~/skip leaves it out" if is_task(stop) else ""
        return f"the boat is overdue at {stop.label}, after {self._timer.seconds:.0f} s{advice}"


def is_task(stop: Stop) -> bool:
    """Otherwise it is home."""
    return stop.station is not None or stop.run is not None


def hold_seconds(place: Station, options: NavigationOptions) -> float:
    return options.sampler_timeout or place.dwell or 0.0


def with_time_on_station(
    progress: Progress, move: Move, active: ActivePlan, radius: float
) -> Progress:
    holding = progress.holding
    if holding is None or not move.stays_within(active.stop(holding).place, radius):
        return progress
    return replace(progress, held_s=progress.held_s + move.seconds)


def visit_at(stop: Stop, boat: complex | None, locate: Locate, outcome: str) -> Visit:
    visit = Visit(stop.place.name, stop.station, time.time(), outcome)
    if boat is None:
        return visit
    distance = abs(boat - complex(stop.place.x, stop.place.y))
    visit = visit._replace(x=boat.real, y=boat.imag, distance_m=distance)
    return visit._replace(**place._asdict()) if (place := locate(boat)) else visit


def _left_of(leg: Sortie, boat: complex) -> float:
    """The leg began a few metres back, or a hundredth of its length."""
    if len(leg.route) < 2:
        return 0.0
    first, second = (complex(corner.x, corner.y) for corner in leg.route[:2])
    return leg.length_m - abs(second - first) + abs(second - boat)
