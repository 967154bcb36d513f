"""A Navigator with its clock, its boat and its jobs in the test's hands."""

from collections import deque

from scenes import xy

from usv_depso_planner import PlannerError, Settings, Zone
from usv_depso_planner.navigation.estimation.position import Sample
from usv_depso_planner.navigation.navigator import Navigator
from usv_depso_planner.navigation.options import NavigationOptions
from usv_depso_planner.navigation.replanning.job_runner import JobRunner
from usv_depso_planner.navigation.state_file import StateFile


class Harness:
    def __init__(self, state_file=None, **settings):
        self.time, self.calls = 0.0, deque()
        self.paths, self.legs, self.visits, self.troubles = [], [], [], []
        jobs = JobRunner(self.calls.append, self.calls.append)
        state_file = StateFile(state_file, self.troubles.append)
        self.navigator = Navigator(self, jobs, state_file, lambda: self.time)
        self.configure(**settings)

    def configure(self, **settings):
        self.navigator.configure(Settings(**settings), NavigationOptions())
        self.settle()

    def path(self, plan):
        self.paths.append(plan)

    def leg(self, corners):
        self.legs.append(list(map(tuple, xy(corners).tolist())))

    def reached(self, station):
        self.visits.append((station.x, station.y))

    def changed(self):
        pass

    def settle(self):
        while self.calls:
            self.calls.popleft()()

    def give(self, mission):
        self.navigator.take_mission(mission)
        self.settle()

    def do(self, command):
        replies = []
        self.navigator.command(command, lambda *reply: replies.append(reply))
        self.settle()
        ((success, message),) = replies
        if not success:
            raise PlannerError(message)
        return message

    def click(self, *points):
        for point in points:
            self.navigator.take_click(*point)
        self.settle()

    def avoid(self, shape):
        self.navigator.take_chart(lambda local: ((Zone(shape, keep_in=False),), ()))
        self.settle()

    def report_position(self, x, y, after=1.0, age=0.0):
        self.time += after
        self.navigator.take_odometry(Sample(x, y, self.time - age))

    def at(self, x, y, after=1.0, age=0.0):
        self.report_position(x, y, after, age)
        self.settle()

    def sail(self, legs=100):
        """Jump to the end of each leg, for so many or until there is none."""
        for _ in range(legs):
            if self.report["state"] not in ("waiting", "done"):
                self.at(*self.legs[-1][-1], after=100)

    @property
    def report(self):
        return self.navigator.status().report()
