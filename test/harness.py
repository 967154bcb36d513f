"""A Navigator with its clock, its boat and its desk in the test's hands."""

from collections import deque

from scenes import xy

from usv_depso_planner import Settings, Zone
from usv_depso_planner.navigation import status
from usv_depso_planner.navigation.jobs import Desk
from usv_depso_planner.navigation.navigator import Navigator
from usv_depso_planner.navigation.position import Sample
from usv_depso_planner.navigation.state_file import Store


class Harness:
    def __init__(self, state_file=None, **settings):
        self.time, self.calls = 0.0, deque()
        self.paths, self.legs, self.visits, self.troubles = [], [], [], []
        desk, store = (
            Desk(self.calls.append, self.calls.append),
            Store(state_file, self.troubles.append),
        )
        self.navigator = Navigator(self, desk, store, lambda: self.time)
        self.navigator.settings = Settings(**settings)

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
        self.navigator.give(mission)
        self.settle()

    def do(self, command):
        answer = command(self.navigator)
        self.settle()
        return answer

    def avoid(self, shape):
        self.navigator.zones = lambda local: ((Zone(shape, keep_in=False),), ())
        self.navigator.chart_changed()
        self.settle()

    def at(self, x, y, after=1.0, age=0.0):
        self.time += after
        self.navigator.positioning.take_odometry(Sample(x, y, self.time - age), 0, 3)
        self.navigator.moved()
        self.settle()

    def sail(self, legs=100):
        """Jump to the end of each leg, for so many or until there is none."""
        for _ in range(legs):
            if self.report["state"] not in ("waiting", "done"):
                self.at(*self.legs[-1][-1], after=100)

    @property
    def report(self):
        return status.report(self.navigator, status.health(self.navigator))
