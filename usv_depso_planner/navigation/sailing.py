"""Turns each position into progress and a leg, by the plan that it is given."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Protocol

from ..model import Corner, Plan, Run, Station
from ..planner.request import Stop
from .arrivals import Arrivals, Move, Outcome, is_task, with_time_on_station
from .estimation.battery import BatteryEstimator
from .estimation.position import PositionEstimator
from .estimation.track import Sample
from .leg_tracker import Aim, LegTracker
from .lines.course import LineAim
from .lines.keeper import LineKeeper, gap_warning
from .options import NavigationOptions
from .progress import Progress
from .records.recorder import Recorder
from .reentry import way_back_in
from .replanning.remainder import ActivePlan, boat_at
from .states import AT_REST, WORKING, Event, Mode, Phase

log = logging.getLogger(__name__)
HOLD_RADII = 2
"""Within so many arrival radii the boat holds position. From further off it gets a leg."""


class Outputs(Protocol):
    """Positions are in the datum's frame."""

    def path(self, plan: Plan | None) -> None: ...

    def leg(self, corners: Sequence[Corner]) -> None: ...

    def reached(self, station: Station) -> None: ...

    def on_line(self, name: str) -> None:
        """The boat has come onto that line. Without a name, it has left it."""

    def shift(self, by: complex) -> None:
        """Add this to every position from now on, to get the odometry's frame."""

    def is_heard(self) -> bool:
        """False while a node that has just started may not have found the sampler."""

    def changed(self) -> None:
        """The status is no longer what it was."""


class Sailing:
    def __init__(
        self,
        outputs: Outputs,
        recorder: Recorder,
        estimators: tuple[PositionEstimator, BatteryEstimator],
        replan: Callable[[bool], None],
    ) -> None:
        """`replan` hears of a change of phase, and whether that needs a new plan."""
        self._outputs, self._recorder, self._replan = outputs, recorder, replan
        self._position, self._battery = estimators
        self._arrivals = Arrivals(self._position.frames.place_of)
        self.keeper = LineKeeper(self._announce)
        self.tracker = LegTracker(None)
        self.tracker.new_leg(None, 0j)  # There is nothing to stop yet.
        self._anchor: Station | None = None
        """Where the boat keeps station, when it has nowhere to go."""
        self._is_resumed = False

    @property
    def _progress(self) -> Progress:
        return self._recorder.progress

    def follow(self, active: ActivePlan | None) -> None:
        if not (active and self.tracker.active and active.plan is self.tracker.active.plan):
            self._arrivals.new_plan()
        if not active:
            self._arrivals.forget_work()
            self._arrivals.forget_track()
        self.tracker = LegTracker(active)

    def begin(self, *, is_resumed: bool) -> None:
        self._arrivals, self._anchor, self._is_resumed = (
            Arrivals(self._position.frames.place_of),
            None,
            is_resumed,
        )
        self.keeper.forget()

    def forget_positions(self) -> None:
        """They were wrong, or their frame has moved."""
        self._arrivals.forget_track()
        self._arrivals.forget_work()
        self.keeper.interrupt()
        self._anchor = None

    def record(self, progress: Progress, cue: Callable[[], None] | None = None) -> None:
        before = self._progress
        self._recorder.record(progress, self._battery.charge, cue)
        if progress.phase is not before.phase and not {progress.phase, before.phase} <= {*WORKING}:
            self._replan(progress.phase is Phase.LOW_BATTERY)
        self._outputs.changed()

    def obey(self, progress: Progress) -> None:
        self._arrivals.forget_track()
        self.record(progress)

    def sail(self, track: list[Sample], options: NavigationOptions, now: float) -> None:
        for sample in track:
            if active := self.tracker.active:
                self._advance(active, sample, options, now)
        self.steer(options)
        if self._progress.mode is Mode.RUNNING and self.battery_is_low(now):
            self.record(self._progress.after(Event.BATTERY_RUNS_LOW))
            self.sail(track[-1:], options, now)

    def steer(self, options: NavigationOptions) -> None:
        boat, aim = self._position.boat, self._aim(options)
        leg = self.tracker.new_leg(aim, boat.point if boat else 0j)
        if not (isinstance(aim, LineAim) and self.tracker.leg):
            self.keeper.interrupt(is_failure=bool(self._position.doubt or self.tracker.fault))
        if leg is not None:
            self._outputs.leg(leg)

    def battery_is_low(self, now: float) -> bool:
        """Whether the boat could not do its next bit of work and still come home."""
        progress, active = self._progress, self.tracker.active
        if progress.phase not in WORKING or (left := self._battery.seconds_left(now)) is None:
            return False
        if not (active and self._position.boat):  # With no route on, there may be one home.
            return progress.home is not None and left < 0
        stop = active.present_stop(progress)
        return bool(stop and is_task(stop) and left < self.tracker.seconds_home_by(stop))

    def warnings(self, now: float) -> list[str]:
        progress, active = self._progress, self.tracker.active
        warnings = [self._arrivals.warning(active.present_stop(progress) if active else None)]
        if progress.phase is Phase.LOW_BATTERY:
            warnings.append("the battery is low; returning home")
        elif progress.mode is Mode.PAUSED and self.battery_is_low(now):
            warnings.append(
                "the battery is low, but the boat is paused; ~/return_home brings it in"
            )
        return [*self.tracker.warnings, *warnings, gap_warning(progress)]

    def _advance(
        self, active: ActivePlan, sample: Sample, options: NavigationOptions, now: float
    ) -> None:
        arrivals = self._arrivals
        move = arrivals.move_to(sample, options, active.settings.speed)
        work_s, is_holding = arrivals.work_of(move, active, self._progress)
        progress = with_time_on_station(self._progress, move, active, options.arrival_radius)
        if work_s:
            self._battery.add_work(work_s, now, is_holding=is_holding)
            progress = replace(progress, used_s=progress.used_s + work_s)
        self._recorder.note(progress, self._battery.charge)
        if self._is_resumed and not self._outputs.is_heard():
            return
        if outcome := arrivals.watch(move, active, progress, options, self.tracker.leg):
            self._take(outcome)
        stop = active.present_stop(self._progress)
        if stop and stop.run and self.tracker.active is active and progress.mode is Mode.RUNNING:
            self._sail_along(active, stop.run, move, options)
        while self.tracker.active is active and (
            outcome := arrivals.advance(
                move, active, self._progress, options, self._position.error_m
            )
        ):
            self._take(outcome)
            self.steer(options)
            move = Move(sample, sample)

    def _sail_along(
        self, active: ActivePlan, run: Run, move: Move, options: NavigationOptions
    ) -> None:
        before, radius = self._progress, options.arrival_radius
        passage = self.keeper.passage_for(active, run, radius)
        failures = passage.failures
        outcome = self.keeper.advance(move, active, run, before, radius)
        if passage.failures > failures:
            self._arrivals.new_try()
        if outcome.gave_up:
            log.warning("%s.", outcome.gave_up)
        is_finished = not outcome.progress.lines.open_parts(run)
        if is_finished or outcome.gave_up:
            self.record(outcome.progress)
        else:
            self._recorder.note(outcome.progress, self._battery.charge)
        if is_finished:
            self.keeper.forget()
        elif outcome.progress is not before and before.lines.begun != run:
            self._replan(False)  # A plan that is being made would not begin with this run.

    def _announce(self, line: str) -> None:
        self._outputs.on_line(line)
        self._outputs.changed()

    def _take(self, outcome: Outcome) -> None:
        place = outcome.reached
        self.record(outcome.progress, partial(self._outputs.reached, place) if place else None)
        if place:
            log.info("Reached %s.", place.name)
        if outcome.gave_up:
            log.warning("%s.", outcome.gave_up[0].upper() + outcome.gave_up[1:])
            self._replan(True)

    def _aim(self, options: NavigationOptions) -> Aim | LineAim | None:
        progress, active, boat = self._progress, self.tracker.active, self._position.boat
        if not boat or self._position.doubt:
            return None
        near = HOLD_RADII * options.arrival_radius
        stop = active.present_stop(progress) if active else None
        if stop and progress.phase is Phase.HOLDING and progress.mode is not Mode.NOT_STARTED:
            is_there = abs(boat.point - complex(stop.place.x, stop.place.y)) <= near
            if is_there or progress.mode is Mode.RUNNING:
                self._anchor = None
                return Aim(Stop(stop.place), near)
        if stop and progress.mode is Mode.RUNNING:
            self._anchor = None
            if active and stop.run:
                return self.keeper.passage_for(active, stop.run, options.arrival_radius).aim()
            return Aim(stop)
        if progress.mode is not Mode.PAUSED and not self._keeps_station(options):
            self._anchor = None
            return None
        anchor = self._anchor
        if not anchor or (not active and abs(boat.point - complex(anchor.x, anchor.y)) > near):
            anchor = self._anchor = self._place_to_hold(boat.point)
        return Aim(Stop(anchor), near)

    def _keeps_station(self, options: NavigationOptions) -> bool:
        """Not before the boat is let go, when it may be in somebody's hands."""
        progress = self._progress
        is_afloat = progress.mode is Mode.RUNNING or progress.used_s > 0
        has_been_planned = not progress.mission.is_empty or progress.phase in AT_REST
        return options.station_keeping and is_afloat and has_been_planned

    def _place_to_hold(self, point: complex) -> Station:
        here, active = replace(boat_at(point), name="the place to hold"), self.tracker.active
        if not active:
            return here
        back = way_back_in(active.plan.mission, active.chart, active.settings, here, active.home)
        return back.entry if back else here
