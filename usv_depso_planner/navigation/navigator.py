"""Events in, outputs out: keeps the boat on a safe leg as stations, chart and boat change.

Every method runs on one thread. states.py has the transitions, `Replanner` the planning,
`Commands` the operator's calls, and `Sailing` what follows from each position.
"""

import logging
import math
import time
from collections.abc import Callable
from dataclasses import replace

from ..display.report import headline
from ..model import LatLon, Mission, Zone
from ..settings import Settings
from .commands import Commands
from .estimation.battery import BatteryEstimator, BatteryMessage
from .estimation.position import Correction, Limits, PositionEstimator
from .estimation.track import Sample
from .home import HomeEstimator, is_at_home
from .options import NavigationOptions
from .progress import Progress
from .records.recorder import Recorder
from .records.resuming import resumed
from .records.state_format import Stored
from .replanning.change import Change
from .replanning.chart_inputs import ChartInputs, MapSource
from .replanning.job_runner import JobRunner
from .replanning.remainder import ActivePlan, ChartSource, Situation
from .replanning.replanner import Callbacks, Replanner, Reply
from .sailing import Outputs, Sailing
from .states import AT_REST, Event, Mode
from .status import Status, status_of

log = logging.getLogger(__name__)
SHIFT_STEP_M = 0.25
"""The published paths follow the odometry's frame in steps of at least this."""
CHARGE_KEPT_S = 900.0
"""After a longer stop of the node, the battery may well have been swapped."""
_TRUSTED = "The position is trusted again."


class Navigator:
    def __init__(
        self, outputs: Outputs, jobs: JobRunner, recorder: Recorder, now: Callable[[], float]
    ) -> None:
        self._outputs, self._recorder, self._now = outputs, recorder, now
        self._settings, self._options = Settings(), NavigationOptions()
        self._position, self._battery = PositionEstimator(), BatteryEstimator()
        self._chart = ChartInputs()
        callbacks = Callbacks(
            progress=lambda: self._progress,
            leg=lambda: self._sailing.tracker.leg,
            situation=self._prepare,
            adopt=self._adopt,
            failed=self._fail,
            withdrawn=self._withdrawn,
            changed=outputs.changed,
        )
        self._replanner = Replanner(jobs, callbacks)
        self._sailing = Sailing(outputs, recorder, (self._position, self._battery), self._replan)
        self._shift = 0j
        self._home, self._is_geographic = HomeEstimator(), False
        self._commands = Commands(
            recorder=recorder,
            replanner=self._replanner,
            sailing=self._sailing,
            position=self._position,
            status=self.status,
            tick=self.tick,
            set_out=self._set_out,
            take_up=self._take_up,
            forget=lambda: self._begin(Progress(), is_resumed=False),
        )

    @property
    def _progress(self) -> Progress:
        return self._recorder.progress

    # Events

    def configure(
        self, settings: Settings, options: NavigationOptions, datum: LatLon | None = None
    ) -> None:
        before, self._settings, self._options = self._settings, settings, options
        speed = settings.speed + math.hypot(*settings.current)
        error_m = max(min(settings.clearance, options.arrival_radius) / 2, Limits().error_m)
        self._position.configure(datum, Limits(options.position_timeout, speed, error_m))
        self._battery.configure(options.reserve, settings.endurance, options.battery_location)
        self.tick()
        if settings.start != before.start:
            self._note(replace(self._progress, home=None))
        if settings != before:
            self._replanner.replan(retry=True)

    def take_chart(self, zones: ChartSource) -> None:
        """What the files say, about the datum."""
        self._replanner.set_chart(self._chart.with_files(zones))

    def take_map(
        self,
        zone: MapSource,
        *,
        is_new: bool = True,
        is_live: bool = False,
        added: Zone | None = None,
    ) -> None:
        """In the odometry's frame: as that was when the map was new, or if live, as it is.

        Obstacles that were `added` can stop the boat before the whole map is charted.
        """
        moves = self._position.frames.origin_moves if is_new else None
        self._replanner.set_chart(self._chart.with_map(zone, moves, is_live=is_live))
        if added:
            self._replanner.stop_before(self._chart.placed(added))
        self.tick()

    def take_mission(self, mission: Mission) -> None:
        """A whole set of stations and lines, and the area to survey."""
        self._note_arrival_of_stations()
        change, stored = Change.to(mission, self._progress), self._recorder.stored
        if stored and stored.is_fresh and stored.bears_on(change.given):
            self._take_up(resumed(stored.progress, self._progress, mission), stored)
        else:
            self._replanner.propose(change)

    def take_click(self, x: float, y: float) -> None:
        """One more station, in the odometry's frame."""
        self._note_arrival_of_stations()
        base = self._replanner.pending or Change.none(self._progress)
        point = complex(x, y) - self._shift
        if change := base.with_click(point.real, point.imag, self._position.frames.datums.best):
            self._replanner.propose(change)

    def take_odometry(self, sample: Sample, speed: float = 0.0) -> None:
        self._position.take_odometry(sample, speed, self._now())
        self.tick()

    def take_fix(self, fix: LatLon, time: float) -> None:
        self._position.take_fix(fix, time, self._now())
        self.tick()

    def refuse_fix(self, cause: str) -> None:
        self._position.refuse_fix(cause, self._now())

    def take_battery(self, message: BatteryMessage) -> None:
        self._battery.take(message, self._now(), self._is_at_home())
        self.tick()

    def tick(self) -> None:
        """Time has passed. Call this several times a second, so that silence is noticed."""
        position, now, doubt = self._position, self._now(), self._position.doubt
        if self._options.auto_start and self._progress.mode is Mode.NOT_STARTED:
            self._note(self._progress.after(Event.AUTO_START))
        position.frames.set_use(
            is_geographic=self._is_geographic or self._progress.mission.datum is not None,
            is_pinned=self._progress.home is not None,
        )
        track, corrections = position.update(now)
        if bool(doubt) != bool(position.doubt):
            news = f"The boat is stopped: {position.doubt}." if position.doubt else _TRUSTED
            log.warning("%s", news)
            self._outputs.changed()
        for correction in corrections:
            track = track[-1:] if self._correct(correction) else track
        self._replan_if_moved()
        self._follow_frame()
        self._sailing.sail(track, self._options, now)

    def plan(self, reply: Reply) -> None:
        self._replanner.reply_when_planned(reply)
        self._replanner.replan(retry=True)

    def command(self, name: str, reply: Reply) -> None:
        self._commands.carry_out(name, reply)

    # Questions

    def situation(self) -> Situation:
        change = self._replanner.pending
        progress = change.applied(self._progress) if change else self._progress
        return Situation(
            progress,
            self._settings,
            self._replanner.zones,
            self._position.frames.datums.best,
            self._boat_to_plan_from(progress),
            boat_is_doubted=bool(self._position.doubt),
            is_new_set=change is not None,
            battery_s=self._battery.seconds_when_full(),
            lasting_zones=self._chart.files if self._chart.has_map else None,
        )

    def status(self) -> Status:
        now, sailing = self._now(), self._sailing
        warnings = [*self._position.warnings(now), *self._battery.warnings(now)]
        warnings += [*self._recorder.warnings, *sailing.warnings(now)]
        parts = self._replanner, sailing, self._position
        return status_of(self._progress, *parts, self._options, self._shift, warnings)

    # The boat and its frame

    def _is_at_home(self) -> bool | None:
        radius = self._options.arrival_radius
        return is_at_home(self._progress, self._replanner.last_good, self._position.boat, radius)

    def _set_out(self) -> None:
        self._position.try_again()
        self._battery.set_out(self._now(), self._is_at_home())

    def _boat_to_plan_from(self, progress: Progress) -> Sample | None:
        """None while it may still be on its way down the ramp."""
        is_let_go = self._options.auto_start or progress.mode is Mode.RUNNING or progress.used_s
        return self._position.trusted if is_let_go else None

    def _correct(self, correction: Correction) -> bool:
        """True if earlier positions are taken to have been wrong."""
        progress, boat, radius = self._progress, self._position.boat, self._options.arrival_radius
        point = boat.point if boat else 0j
        if not self._home.believes(correction, progress, self._sailing.tracker, point, radius):
            return False
        self._sailing.forget_positions()
        self._note(self._home.corrected(progress, correction.by, self._position.frames.datums.best))
        if self._progress.home != progress.home:
            self._replanner.withdraw()
        if not progress.mission.is_empty or self._replanner.pending:
            self._replanner.replan()
        return True

    def _note_arrival_of_stations(self) -> None:
        has_position = self._position.is_established(self._now())
        self._home.stations_arrive(self._progress, has_position=has_position)

    def _follow_frame(self) -> None:
        shift = self._position.frames.shift
        if abs(shift - self._shift) > min(SHIFT_STEP_M, self._options.arrival_radius / 4):
            self._shift = shift
            self._sailing.steer(self._options)
            self._outputs.shift(shift)
        if zones := self._chart.moved(shift, self._position.frames.origin_moves):
            self._replanner.set_chart(zones)

    def _replan_if_moved(self) -> None:
        replanner, tried = self._replanner, self._replanner.tried
        has_mission = not self._progress.mission.is_empty or replanner.pending or replanner.refused
        if self._position.frames.datums.best != (tried.datum if tried else None):
            self._sailing.forget_positions()
            replanner.replan(retry=True)
        elif has_mission and tried and self._has_moved_since(tried):
            replanner.replan(retry=not replanner.last_good)

    def _has_moved_since(self, tried: Situation) -> bool:
        """So that planning again may give another result."""
        boat = self._boat_to_plan_from(tried.progress)
        if not (boat and tried.boat):
            return boat is not None
        if tried.boat_is_doubted and not self._position.doubt and not self._progress.home:
            return True
        # Without a route, the boat's own position may have been the obstacle.
        is_blocked = not (self._replanner.last_good or self._replanner.busy)
        return is_blocked and abs(boat.point - tried.boat.point) > self._options.arrival_radius

    # Planning

    def _note(self, progress: Progress) -> None:
        self._recorder.note(progress, self._battery.charge)

    def _replan(self, is_needed: bool) -> None:
        """Or if a job is working on progress that is now out of date."""
        if is_needed or self._replanner.busy:
            self._replanner.replan()

    def _take_up(self, progress: Progress, stored: Stored) -> None:
        visited, stations = len(progress.visited), len(progress.mission.stations)
        sailed_m = sum(run.length_m for run in progress.lines.sailed_runs())
        lines = f", and {sailed_m:,.0f} m of lines are sailed" if progress.mission.lines else ""
        log.info("Resuming: %d of %d stations are visited%s.", visited, stations, lines)
        is_recent = abs(time.time() - stored.saved_at) < CHARGE_KEPT_S
        if stored.charge and is_recent and stored.progress.phase not in AT_REST:
            self._battery.recall(stored.charge)
        self._begin(progress, is_resumed=True)
        if progress.given.lacks_a_part_of(stored.progress.given):
            self._recorder.stored = stored  # That part may be about to come.
        self._replanner.replan()

    def _begin(self, progress: Progress, *, is_resumed: bool) -> None:
        self._recorder.begin(progress)
        self._sailing.begin(is_resumed=is_resumed)
        self._home.forget()
        self._is_geographic = False
        self._position.frames.guess(progress.mission.datum)
        self._replanner.forget()

    def _prepare(self, change: Change | None) -> Situation:
        position, mission = self._position, (change or self._progress).mission
        if not (self._replanner.last_good and position.boat):  # The frame stays under a boat.
            position.frames.guess(mission.datum)
        position.place_boat(self._now())
        datum, tried = position.frames.datums.best, self._replanner.tried
        if datum and not (tried and tried.datum == datum):
            log.info("The datum is %.7f, %.7f, from the %s.", *datum, position.frames.datums.source)
        return self.situation()

    def _adopt(self, active: ActivePlan, change: Change | None, situation: Situation) -> None:
        progress = change.applied(self._progress) if change else self._progress
        sailed = self._sailing.tracker.active
        if not sailed or active.plan is not sailed.plan:
            progress = progress.with_lines(active.plan.mission.lines, active.layout)
            progress = progress.with_order(active.plan, only_home=active.only_home)
            progress = self._home.fixed(progress, active, situation)
            self._recorder.record(progress, self._battery.charge)
            self._outputs.path(active.plan)
            log.info("Planned %s.", headline(active.plan))
            for warning in active.plan.warnings:
                log.warning("%s", warning)
        mission = active.plan.mission
        self._is_geographic = any(each.geographic for each in mission.all_zones + mission.lines)
        self._sailing.follow(active)
        self.tick()

    def _fail(self) -> None:
        if self._progress.mission.is_empty and not self._replanner.pending:
            self._note(Progress())  # Commands for a set that was refused do not outlast it.

    def _withdrawn(self) -> None:
        self._sailing.follow(None)
        self._sailing.steer(self._options)
        self._outputs.path(None)
        self._outputs.changed()
