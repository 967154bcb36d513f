"""Navigator, follower and boat in closed loop, without ROS and as fast as they can run."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..chart.frame import Floats
from ..chart.polyline import points_of
from ..chart.water import Water
from ..control.follower import Follower
from ..control.options import FollowerOptions, Hull
from ..control.supervision import Supervision
from ..model import Corner, Mission, Plan, Station
from ..navigation.estimation.clock import SteadyClock
from ..navigation.estimation.track import Sample
from ..navigation.navigator import Navigator
from ..navigation.options import NavigationOptions
from ..navigation.records.recorder import Recorder
from ..navigation.records.state_file import StateFile
from ..navigation.records.visit_log import VisitLog
from ..navigation.replanning.job_runner import Call, JobRunner
from ..navigation.states import State
from ..settings import Settings
from .boat import Boat, BoatOptions
from .launch_point import launch_point
from .sensors import Faults, Messages, Sensors


@dataclass(frozen=True)
class Scenario:
    mission: Mission
    settings: Settings
    boat: BoatOptions
    buoys: Floats = field(default_factory=lambda: np.empty((0, 3)))
    faults: Faults = field(default_factory=Faults)
    options: NavigationOptions = field(default_factory=NavigationOptions)
    has_scanner: bool = True
    knows_datum: bool = True
    state_file: Path | None = None


class Cue(NamedTuple):
    station: Station
    boat: complex
    """Where it really was."""


class Swath(NamedTuple):
    """What a sonar's logger has recorded, from the beginning of a line to its end."""

    line: str
    track: list[complex]
    """Where the boat really was."""


class ClosedLoop:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario, mission = scenario, scenario.mission
        water = Water(mission.zones, mission.datum) if mission.zones else None
        start = launch_point(mission, scenario.settings)
        self.boat = Boat(scenario.boat, start, water, scenario.buoys)
        self.sensors = Sensors(self.boat, scenario.faults, mission.datum)
        hull = {name: getattr(scenario.boat, name) for name, _, _ in Hull.described()}
        self.follower = Follower(FollowerOptions(**hull, require_scan=scenario.has_scanner))
        self.cues: list[Cue] = []
        self.swaths: list[Swath] = []
        self._swath: Swath | None = None
        self._clock, self._now, self._supervision = SteadyClock(), 0.0, Supervision()
        self._leg, self._legs = np.empty(0, complex), 0
        self._back_at: float | None = None
        self._start_planner()

    def kill_planner(self, seconds: float) -> None:
        """It is started again after so long."""
        self._back_at = self.boat.time + seconds
        self.on_line("")  # The logger misses the heartbeat.

    def sail(self, seconds: float) -> State:
        """Until the boat is at home again or the time is up. Returns the navigator's state."""
        until = self.boat.time + seconds
        while self.boat.time <= until:
            self._step()
            if self._has_changed and self._state() in (State.WAITING, State.DONE):
                break
        return self._state()

    def swap_battery_and_resume(self) -> None:
        self.sensors.swap_battery()
        for _ in range(20):
            self._step()
        self.navigator.command("resume", lambda *_: None)

    def _state(self) -> State:
        self._has_changed = False
        return self.navigator.status().state

    def _start_planner(self) -> None:
        scenario, mission = self.scenario, self.scenario.mission
        self._calls: deque[Call] = deque()
        self._back_at = None
        self._shift, self._has_changed = 0j, True
        jobs = JobRunner(self._calls.append, self._calls.append)
        recorder = Recorder(StateFile(scenario.state_file, print), VisitLog(None, print))
        self.navigator = Navigator(self, jobs, recorder, lambda: self._now)
        datum = mission.datum if scenario.knows_datum else None
        self.navigator.configure(scenario.settings, scenario.options, datum)
        self.navigator.take_chart(lambda local: (mission.zones, ()))
        self.navigator.take_mission(replace(mission, zones=()))

    def _step(self) -> None:
        boat, follower, messages = self.boat, self.follower, self.sensors.step()
        self._now = now = self._clock.read(messages.clock, boat.time, is_simulated=True)
        if self._back_at is not None and boat.time >= self._back_at:
            self._start_planner()
        if self._back_at is None:
            self._run_planner(messages)
        if self._swath:
            self._swath.track.append(boat.position)
        if messages.odometry:
            follower.take_pose(messages.odometry._replace(time=now))
        if self.scenario.has_scanner:
            follower.take_scan(boat.echoes(), now)
        may_move = not self._supervision.is_orphaned(self._legs, boat.time)
        boat.command(follower.setpoint(now, may_move=may_move))

    def _run_planner(self, messages: Messages) -> None:
        navigator = self.navigator
        if messages.odometry:
            navigator.take_odometry(Sample(messages.odometry.position, self._now))
        else:
            navigator.tick()
        if messages.fix:
            navigator.take_fix(messages.fix, self._now)
        for battery in messages.batteries if self.scenario.boat.battery_life else []:
            navigator.take_battery(battery)
        while self._calls:
            self._calls.popleft()()
        self._supervision.take_heartbeat(self._legs, self.boat.time)

    # The navigator's outputs

    def path(self, plan: Plan | None) -> None:
        pass

    def leg(self, corners: Sequence[Corner]) -> None:
        self._leg = points_of(corners)
        self.shift(self._shift)

    def shift(self, by: complex) -> None:
        self._shift, self._legs = by, self._legs + 1
        self.follower.take_path(self._leg + by)

    def reached(self, station: Station) -> None:
        self.cues.append(Cue(station, self.boat.position))

    def on_line(self, name: str) -> None:
        self._swath = Swath(name, [self.boat.position]) if name else None
        self.swaths += [self._swath] if self._swath else []

    def is_heard(self) -> bool:
        return True

    def changed(self) -> None:
        self._has_changed = True
