"""Events in, outputs out: keeps the boat on a safe leg as stations, chart and boat change.

Every method runs on one thread. states.py has the transitions, and `Replanner` the planning.
"""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from ..chart.frame import placed
from ..chart.pace import Pace
from ..chart.polyline import gap_to_segment
from ..display.report import headline
from ..errors import NoRouteError, PlannerError, counted
from ..model import Corner, LatLon, Mission, Plan, Station
from ..settings import Settings
from .estimation.battery import BatteryEstimator
from .estimation.position import PositionEstimator, Sample
from .leg_tracker import LegTracker
from .options import NavigationOptions
from .progress import Progress
from .replanning.change import Change
from .replanning.job_runner import JobRunner
from .replanning.remainder import ActivePlan, ChartSource, Situation
from .replanning.replanner import Callbacks, Replanner, Reply
from .state_file import StateFile
from .states import AT_REST, WORKING, Event, Phase, state_with_plan, state_without_plan
from .status import Status

log = logging.getLogger(__name__)
COMMANDS = ("clear", "skip", "return_home", "resume", "restart")
STRIDE_M = 5.0
"""Work is counted in steps of this length, so that noise in the position adds little."""
_PHASE_NEWS = {
    Phase.SAILING: (logging.INFO, "Under way."),
    Phase.RECALLED: (logging.INFO, "Returning home."),
    Phase.LOW_BATTERY: (logging.WARNING, "The battery is low. Returning home."),
    Phase.WAITING: (logging.INFO, "At home with stations left. Waiting for ~/resume."),
    Phase.DONE: (logging.INFO, "The mission is finished."),
}


class Outputs(Protocol):
    def path(self, plan: Plan | None) -> None: ...

    def leg(self, corners: Sequence[Corner]) -> None: ...

    def reached(self, station: Station) -> None: ...

    def changed(self) -> None:
        """The status is no longer what it was."""


class Navigator:
    def __init__(
        self, outputs: Outputs, jobs: JobRunner, state_file: StateFile, now: Callable[[], float]
    ) -> None:
        self._outputs, self._state_file, self._now = outputs, state_file, now
        self._settings, self._options = Settings(), NavigationOptions()
        self._position, self._battery = PositionEstimator(), BatteryEstimator()
        self._progress, self._stored = Progress(), state_file.load()
        callbacks = Callbacks(
            lambda: self._progress,
            self._prepare,
            self._adopt,
            self._fail,
            self._stop,
            outputs.changed,
        )
        self._replanner = Replanner(jobs, callbacks)
        self._tracker: LegTracker | None = None
        self._previous: Sample | None = None
        self._counted: Sample | None = None
        """Up to here, the way that the boat has made is counted as work."""
        self._hold_until: float | None = None

    # Events

    def configure(
        self, settings: Settings, options: NavigationOptions, datum: LatLon | None = None
    ) -> None:
        before, self._settings, self._options = self._settings, settings, options
        self._position.configure(datum, options.position_timeout)
        self._moved()
        if settings.start != before.start:
            self._progress = replace(self._progress, home=None)
        if settings != before:
            self._replanner.replan(retry=True)

    def take_chart(self, zones: ChartSource) -> None:
        self._replanner.set_chart(zones)

    def take_mission(self, mission: Mission) -> None:
        """A whole set of stations."""
        change, stored = Change.to(mission, self._progress), self._stored
        if stored and stored.is_fresh and stored.continues(change.given):
            self._take_up(Change.to(mission, stored.progress).applied(stored.progress))
        else:
            self._replanner.propose(change)

    def take_click(self, x: float, y: float) -> None:
        """One more station."""
        base = self._replanner.pending or Change(self._progress.mission, self._progress.given)
        if change := base.with_click(x, y, self._position.datum):
            self._replanner.propose(change)

    def take_odometry(self, sample: Sample, speed: float = 0.0) -> None:
        self._position.take_odometry(sample, speed)
        self._moved()

    def take_fix(self, fix: LatLon, time: float) -> None:
        self._position.take_fix(fix, time)
        self._moved()

    def take_battery(self, level: float) -> None:
        self._battery.read(level)
        self._sail()

    def plan(self, reply: Reply) -> None:
        self._replanner.reply_when_planned(reply)
        self._replanner.replan(retry=True)

    def command(self, name: str, reply: Reply) -> None:
        """One of COMMANDS. If the boat cannot move without a plan, the reply waits for that."""
        try:
            message = getattr(self, f"_{name}")()
        except PlannerError as error:
            reply(False, str(error))
            return
        if self._tracker or not self._replanner.busy:
            reply(True, message)
        else:
            self._replanner.reply_when_planned(
                lambda planned, why: reply(planned, message if planned else f"{message}, but {why}")
            )

    # Questions

    def situation(self) -> Situation:
        change, progress = self._replanner.pending, self._progress
        return Situation(
            change.applied(progress) if change else progress,
            self._settings,
            self._replanner.zones,
            self._position.datum,
            self._position.boat,
            boat_is_stale=self._position.is_stale(self._now()),
            is_new_set=change is not None,
            battery_s=self._battery.seconds_when_full(
                self._options.reserve, self._settings.endurance
            ),
        )

    def status(self) -> Status:
        progress, tracker, replanner = self._progress, self._tracker, self._replanner
        target, boat = tracker.target(progress) if tracker else None, self._position.boat
        if tracker:
            heads_home = target is not None and target.station is None
            state = state_with_plan(progress.phase, has_position=bool(boat), heads_home=heads_home)
        else:
            has_stations = bool(progress.mission.stations or replanner.refused)
            state = state_without_plan(is_planning=replanner.busy, has_stations=has_stations)
        errors = [str(replanner.error or ""), tracker.fault if tracker else ""]
        warnings = [*self._position.warnings(self._now()), self._state_file.trouble]
        if progress.phase is Phase.LOW_BATTERY:
            warnings.append("the battery is low; returning home")
        if tracker:
            plan = tracker.active.plan
            is_local = not all(zone.geographic for zone in plan.mission.zones)
            if self._position.source == "mission" and is_local:
                warnings.append(
                    "the map is placed by a datum that is only a guess: set that parameter"
                )
            warnings += [*plan.warnings, *tracker.warnings]
        return Status(
            state=state,
            progress=progress,
            active=replanner.last_good,
            target=target,
            leg=tracker.leg if tracker else None,
            boat=boat,
            is_stale=self._position.is_stale(self._now()),
            datum=self._position.datum,
            datum_source=self._position.source,
            errors=list(filter(None, errors)),
            warnings=list(dict.fromkeys(filter(None, warnings))),
        )

    # Commands: each returns what it did, or raises an error that says why not.

    def _clear(self) -> str:
        self._state_file.erase()
        self._begin(Progress())
        self._replanner.answer(False, "the mission has been cleared")
        return "the mission is cleared"

    def _skip(self) -> str:
        progress, error = self._mission_progress(), self._replanner.error
        if progress.holding is not None and self._tracker:
            self._carry_out(progress.after(Event.HOLD_ENDS), replan=False)
            return f"the hold at {progress.mission.stations[progress.holding].name} is ended"
        stations = progress.ahead[:1]
        if isinstance(error, NoRouteError) and not (self._tracker or self._replanner.refused):
            stations = [index for index in progress.left if index in error.stations] or stations
        if not stations:
            raise PlannerError("there is no next station to skip")
        self._carry_out(progress.with_skipped(stations))
        return f"skipped {', '.join(progress.mission.stations[k].name for k in stations)}"

    def _return_home(self) -> str:
        self._carry_out(self._mission_progress().after(Event.RETURN_HOME))
        if self._tracker and self._tracker.fault:
            raise PlannerError(self._tracker.fault)
        return "returning home"

    def _resume(self) -> str:
        stored, present = self._stored, self._replanner.pending or self._progress
        if stored and stored.continues(
            present.given if present.mission.stations else stored.progress.given
        ):
            self._take_up(stored.progress.after(Event.RESUME))
            left = counted(len(stored.progress.left), "station")
            return f"resuming the stored mission with {left} left"
        progress = self._mission_progress()
        if progress.phase is Phase.DONE:
            raise PlannerError("the mission is finished; restart sails it again")
        if self._tracker and self._tracker.active.only_home:
            self._replanner.withdraw()
        self._carry_out(progress if progress.phase in WORKING else progress.after(Event.RESUME))
        if self._progress.phase not in WORKING and self._progress.ahead:
            raise PlannerError(
                "the battery would not last to the next station and back; charge it, or skip"
            )
        return f"resuming with {counted(len(self._progress.left), 'station')} left"

    def _restart(self) -> str:
        progress, self._stored = self._mission_progress(), None
        self._replanner.withdraw()
        self._carry_out(replace(progress, visited=(), skipped=()).after(Event.RESTART))
        return "restarting with every station"

    def _mission_progress(self) -> Progress:
        if not (self._progress.mission.stations or self._replanner.pending):
            error = self._replanner.error
            raise PlannerError(f"there is no mission: {error}" if error else "there is no mission")
        return self._progress

    def _carry_out(self, progress: Progress, *, replan: bool = True) -> None:
        """The leg follows at once. The whole route follows when it is planned."""
        self._previous = None  # What the boat passed before does not count for a new target.
        self._advance_to(progress)
        if replan:
            self._replanner.replan()
        self._sail()

    # Sailing

    def _moved(self) -> None:
        replanner, tried = self._replanner, self._replanner.tried
        has_stations = self._progress.mission.stations or replanner.pending or replanner.refused
        if self._position.datum != (tried.datum if tried else None):
            replanner.replan(retry=True)
        elif has_stations and tried and self._has_moved_since(tried):
            replanner.replan(retry=not self._tracker)
        self._sail()

    def _has_moved_since(self, tried: Situation) -> bool:
        """So that planning again may give another result."""
        boat = self._position.boat
        if not (boat and tried.boat):
            return boat is not None
        is_fresh = not self._position.is_stale(self._now())
        if tried.boat_is_stale and is_fresh and not self._progress.home:
            return True
        # Without a route, the boat's own position may have been the obstacle.
        is_blocked = not (self._tracker or self._replanner.busy)
        return is_blocked and abs(boat.point - tried.boat.point) > self._options.arrival_radius

    def _sail(self) -> None:
        tracker, boat = self._tracker, self._position.boat
        if not (tracker and boat):
            may_turn_home = self._progress.home and self._progress.phase in WORKING
            if may_turn_home and self._battery.is_flat(self._options.reserve):
                self._advance_to(self._progress.after(Event.BATTERY_RUNS_LOW))
            return
        is_fresh = not self._position.is_stale(self._now())
        if is_fresh:
            previous, self._previous = self._previous or boat, boat
            if not 0 <= boat.time - previous.time <= self._options.position_timeout:
                previous = boat
            self._count_work(tracker.active.settings, previous, boat)
            while self._arrive(tracker, previous, boat):
                previous = boat
        if (leg := tracker.new_leg(self._progress, boat)) is not None:
            self._outputs.leg(leg)
        if is_fresh and self._battery_is_low(tracker):
            self._advance_to(self._progress.after(Event.BATTERY_RUNS_LOW))
            self._sail()

    def _arrive(self, tracker: LegTracker, previous: Sample, boat: Sample) -> bool:
        """End a hold or reach the target, if it is time. True if something has changed."""
        progress, radius = self._progress, self._options.arrival_radius
        target = tracker.target(progress)
        if progress.holding is not None:
            if self._hold_until is None:  # The node has been restarted during the hold.
                place = tracker.stop(progress.holding).place
                dwell = place.dwell if _gap(place, boat, boat) <= 2 * radius else None
                self._hold_until = boat.time + (dwell or 0.0)
            if boat.time < self._hold_until:
                return False
            self._advance_to(progress.after(Event.HOLD_ENDS))
        elif progress.phase in AT_REST or (target and _gap(target.place, previous, boat) > radius):
            return False
        elif target and target.station is not None:
            self._stored, self._hold_until = None, boat.time + (target.place.dwell or 0.0)
            self._advance_to(progress.with_visit(target.station, holds=bool(target.place.dwell)))
            self._outputs.reached(target.place)
            log.info("Reached %s.", target.place.name)
        else:
            self._advance_to(progress.at_end_of_sortie())
        return True

    def _count_work(self, settings: Settings, previous: Sample, boat: Sample) -> None:
        self._counted, seconds = self._counted or boat, 0.0
        if self._progress.phase is Phase.HOLDING:
            self._counted, seconds = boat, boat.time - previous.time
        elif abs(step := boat.point - self._counted.point) >= STRIDE_M:
            pace = Pace(settings.speed, settings.current)
            self._counted, seconds = boat, float(pace.seconds(np.array([step.real, step.imag])))
        if seconds and self._progress.phase not in AT_REST:
            self._progress = replace(self._progress, used_s=self._progress.used_s + seconds)
            self._battery.add_work(seconds)

    def _battery_is_low(self, tracker: LegTracker) -> bool:
        """Whether the boat could not finish at the next station and still come home."""
        progress, endurance = self._progress, tracker.active.settings.endurance
        holding = progress.holding
        stop = tracker.target(progress) if holding is None else tracker.stop(holding)
        left = self._battery.seconds_left(self._options.reserve, endurance)
        if left is None or progress.phase not in WORKING or not stop or stop.station is None:
            return False
        return left < tracker.seconds_home_by(stop)

    def _advance_to(self, progress: Progress) -> None:
        before, self._progress = self._progress, progress
        if progress.mission.stations:
            self._state_file.save(progress)
        if progress.phase is not before.phase and not {progress.phase, before.phase} <= {*WORKING}:
            log.log(*_PHASE_NEWS[progress.phase])
            if progress.phase is Phase.LOW_BATTERY or self._replanner.busy:
                self._replanner.replan()
        self._outputs.changed()

    # Planning

    def _take_up(self, progress: Progress) -> None:
        visited, stations = len(progress.visited), len(progress.mission.stations)
        log.info("Resuming: %d of %d stations are visited.", visited, stations)
        self._begin(progress)
        self._replanner.replan()

    def _begin(self, progress: Progress) -> None:
        self._progress, self._stored, self._hold_until = progress, None, None
        self._position.guess(progress.mission.datum)
        self._replanner.forget()

    def _prepare(self, change: Change | None) -> Situation:
        if not (self._tracker and self._position.boat):  # The frame stays under a sailing boat.
            self._position.guess((change or self._progress).mission.datum)
        datum, tried = self._position.datum, self._replanner.tried
        if datum and not (tried and tried.datum == datum):
            log.info("The datum is %.7f, %.7f, from the %s.", *datum, self._position.source)
        return self.situation()

    def _adopt(self, active: ActivePlan, change: Change | None, situation: Situation) -> None:
        progress = change.applied(self._progress) if change else self._progress
        if not self._tracker or active.plan is not self._tracker.active.plan:
            progress = progress.with_order(active.plan, only_home=active.only_home)
            if situation.boat and not situation.boat_is_stale and not progress.home:
                home = replace(active.home, lat=None, lon=None, dwell=None)
                datum = situation.datum if progress.mission.datum else None
                progress = replace(progress, home=placed([home], datum)[0])
            self._state_file.save(progress)
            self._outputs.path(active.plan)
            log.info("Planned %s.", headline(active.plan))
            for warning in active.plan.warnings:
                log.warning("%s", warning)
        self._progress, self._tracker, self._previous = progress, LegTracker(active), None
        self._sail()

    def _fail(self) -> None:
        if not (self._progress.mission.stations or self._replanner.pending):
            self._progress = Progress()  # Commands for a set that was refused do not outlast it.

    def _stop(self) -> None:
        self._tracker = self._counted = None
        self._outputs.leg(())
        self._outputs.path(None)
        self._outputs.changed()


def _gap(place: Station, previous: Sample, boat: Sample) -> float:
    return gap_to_segment(complex(place.x, place.y), previous.point, boat.point)
