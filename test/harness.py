"""A Navigator with its clock, its boat and its jobs in the test's hands."""

import math
from collections import deque

from scenes import xy

from usv_depso_planner import PlannerError, Settings, Zone
from usv_depso_planner.navigation.estimation.battery import BatteryMessage
from usv_depso_planner.navigation.estimation.track import Sample
from usv_depso_planner.navigation.navigator import Navigator
from usv_depso_planner.navigation.options import NavigationOptions
from usv_depso_planner.navigation.records.recorder import Recorder
from usv_depso_planner.navigation.records.state_file import StateFile
from usv_depso_planner.navigation.records.visit_log import VisitLog
from usv_depso_planner.navigation.replanning.job_runner import JobRunner


class Harness:
    def __init__(self, state_file=None, visit_log=None, **settings):
        self.time, self.calls, self.offset = 0.0, deque(), 0j
        self.paths, self.legs, self.visits, self.troubles = [], [], [], []
        self.on_lines = []
        jobs, warn = JobRunner(self.calls.append, self.calls.append), self.troubles.append
        recorder = Recorder(StateFile(state_file, warn), VisitLog(visit_log, warn))
        self.navigator = Navigator(self, jobs, recorder, lambda: self.time)
        self.configure(**settings)

    def configure(self, datum=None, **settings):
        own = {name: settings.pop(name) for name in vars(NavigationOptions()) if name in settings}
        self.navigator.configure(Settings(**settings), NavigationOptions(**own), datum)
        self.settle()

    def shift(self, by):
        self.offset = by

    def is_heard(self):
        return True

    def path(self, plan):
        self.paths.append(plan)

    def leg(self, corners):
        self.legs.append(list(map(tuple, xy(corners).tolist())))

    def reached(self, station):
        self.visits.append((station.x, station.y))

    def on_line(self, name):
        self.on_lines.append(name)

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

    def at(self, x, y, after=1.0, age=0.0, settling=True):
        """A few messages from one place: as few as make a jump last."""
        self.time += after - 1
        for _ in range(4):
            self.time += 0.375
            self.navigator.take_odometry(Sample(complex(x, y), self.time - age))
            if settling:
                self.settle()

    def stay(self, x, y, seconds):
        for _ in range(round(seconds / 0.5)):
            self.time += 0.5
            self.navigator.take_odometry(Sample(complex(x, y), self.time))
            self.settle()

    def go(self, *points):
        """Through some points from where the boat is, in steps of at most half a metre."""
        for point in points:
            start, end = self.navigator.status().boat.point, complex(*point)
            steps = math.ceil(abs(end - start) / 0.5)
            for step in range(1, steps + 1):
                here = start + (end - start) * step / steps
                self.stay(here.real, here.imag, 0.5)
        self.stay(*points[-1], 1)

    def charge(self, level, readings=5):
        for _ in range(readings):
            self.time += 0.01
            self.navigator.take_battery(BatteryMessage(level))

    def sail(self, legs=100):
        """Jump to the end of each leg and sit out each hold, so often or until there is none."""
        for _ in range(legs):
            if self.report["state"] == "holding":
                self.stay(*self.legs[-1][-1], seconds=100)
            elif self.report["state"] not in ("waiting", "done"):
                self.at(*self.legs[-1][-1])

    @property
    def report(self):
        return self.navigator.status().report()
