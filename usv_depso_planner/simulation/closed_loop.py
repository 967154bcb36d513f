"""Navigator, follower and boat in closed loop, without ROS and as fast as they can run."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace

from ..chart.frame import Floats
from ..chart.polyline import points_of
from ..chart.water import Water
from ..control.follower import Follower, FollowerOptions
from ..model import Corner, Mission, Plan, Station
from ..navigation.estimation.position import Sample
from ..navigation.navigator import Navigator
from ..navigation.options import NavigationOptions
from ..navigation.replanning.job_runner import Call, JobRunner
from ..navigation.state_file import StateFile
from ..settings import Settings
from .boat import SCAN_ANGLES, Boat, BoatOptions


class ClosedLoop:
    """The boat starts at the mission's home, or else at its first station."""

    def __init__(
        self, mission: Mission, settings: Settings, simulation: BoatOptions, buoys: Floats
    ) -> None:
        start = mission.home or mission.stations[0]
        water = Water(mission.all_zones, mission.datum) if mission.all_zones else None
        self.boat = Boat(simulation, complex(start.x, start.y), water, buoys)
        self.follower = Follower(
            FollowerOptions(speed=simulation.speed, turn_rate=simulation.turn_rate)
        )
        self.visits: list[Station] = []
        self.track = [self.boat.position]
        self._calls: deque[Call] = deque()
        jobs = JobRunner(self._calls.append, self._calls.append)
        self.navigator = Navigator(self, jobs, StateFile(None, print), lambda: self.boat.time)
        self.navigator.configure(settings, NavigationOptions(), mission.datum)
        self.navigator.take_chart(lambda local: (mission.zones, ()))
        self.navigator.take_mission(replace(mission, zones=()))

    def sail(self, seconds: float) -> str:
        """Until the boat is at home again or the time is up. Returns the navigator's state."""
        boat, navigator, until = self.boat, self.navigator, self.boat.time + seconds
        while True:
            boat.step()
            pose, ranges = boat.measured_pose(), boat.scan()
            if boat.options.battery_life:
                navigator.take_battery(boat.charge)
            navigator.take_odometry(Sample(pose.position.real, pose.position.imag, pose.time))
            while self._calls:
                self._calls.popleft()()
            self.follower.take_pose(pose)
            self.follower.take_scan(SCAN_ANGLES, ranges, pose.time)
            boat.command(self.follower.command(pose.time))
            self.track.append(boat.position)
            state = navigator.status().state
            if state in ("waiting", "done") or boat.time > until:
                return state

    def swap_battery_and_resume(self) -> None:
        self.boat.charge = 1.0
        self.navigator.take_battery(1.0)
        self.navigator.command("resume", lambda *_: None)

    def path(self, plan: Plan | None) -> None:
        pass

    def leg(self, corners: Sequence[Corner]) -> None:
        self.follower.take_path(points_of(corners))

    def reached(self, station: Station) -> None:
        self.visits.append(station)

    def changed(self) -> None:
        pass
