"""Seeded sequences of events in any order, with planning finishing at any moment between them."""

from collections import Counter
from random import Random

import pytest
import shapely
from harness import Harness
from scenes import mission
from shapely import box

from usv_depso_planner import Settings, Zone
from usv_depso_planner.navigation.commands import COMMANDS
from usv_depso_planner.navigation.options import NavigationOptions

PLACES = [(x, y) for x in (0, 50, 100) for y in (0, 50, 100)]
ISLANDS = [box(20, -9, 30, 60), box(45, 45, 55, 55), box(60, 70, 110, 80), box(900, 0, 901, 1)]


class Voyage(Harness):
    """Checks each output as it comes."""

    def __init__(self, seed):
        self.random, self.requests, self.replies = Random(seed), 0, Counter()
        self.islands = [ISLANDS[-1]]
        """The chart's, and those of earlier charts while it has not been checked."""
        self.cued, self.boat = set(), (0, -20)
        super().__init__()

    def leg(self, corners):
        super().leg(corners)
        assert any(map(self.keeps_off, self.islands))

    def keeps_off(self, island):
        leg = self.legs[-1] if self.legs else []
        return not (leg and shapely.LineString([leg[0], *leg]).intersects(island.buffer(-1e-6)))

    def reached(self, station):
        super().reached(station)
        assert self.visits[-1] not in self.cued
        self.cued.add(self.visits[-1])

    def changed(self):
        """A station may be cued again once it has left the mission, or that is restarted."""
        if hasattr(self, "navigator"):
            stations = self.navigator.status().progress.mission.stations
            self.cued &= {(station.x, station.y) for station in stations}

    def settle(self):
        super().settle()
        self.islands = self.islands[-1:]
        assert self.keeps_off(self.islands[0])
        assert self.replies == dict.fromkeys(range(self.requests), 1)

    def new_set(self):
        points = self.random.sample(PLACES, self.random.randint(1, 5))
        self.navigator.take_mission(mission(points, dwell=self.random.choice([None, 3])))

    def new_click(self):
        self.navigator.take_click(*self.random.choice(PLACES))

    def new_chart(self):
        self.islands.append(island := self.random.choice(ISLANDS))
        self.navigator.take_chart(lambda local: ((Zone(island, keep_in=False),), ()))

    def new_settings(self):
        choices = {}, {"endurance": 300}, {"open": True}, {"skip_unreachable": True}, {"start": 3}
        own = {}, {"auto_start": False}, {"sampler_timeout": 3}, {"give_up_after": 1}
        options = NavigationOptions(**self.random.choice(own))
        self.navigator.configure(Settings(**self.random.choice(choices)), options)

    def new_charge(self):
        self.charge(self.random.choice([0.1, 0.6, 1.0, 1.0]))

    def request(self):
        name, number = self.random.choice([*COMMANDS, "resume", "plan"]), self.requests
        self.requests += 1
        if name == "restart":
            self.cued.clear()
        if name == "plan":
            self.navigator.plan(lambda *_: self.replies.update([number]))
        else:
            self.navigator.command(name, lambda *_: self.replies.update([number]))

    def follow_leg(self):
        self.boat = self.legs[-1][-1] if self.legs and self.legs[-1] else self.boat
        self.at(*self.boat, settling=False)

    def stray(self):
        self.boat = self.random.uniform(-10, 110), self.random.uniform(-10, 110)
        self.at(*self.boat, age=self.random.choice([0, 0, 0, 30]), settling=False)

    def work_a_little(self):
        if self.calls:
            self.calls.popleft()()

    def run(self, events):
        weights = {self.follow_leg: 6, self.work_a_little: 6, self.settle: 3, self.request: 3}
        rare = self.new_set, self.new_click, self.new_chart, self.new_settings, self.new_charge
        weights |= dict.fromkeys([*rare, self.stray], 1)
        for event in self.random.choices(list(weights), weights.values(), k=events):
            event()
        self.settle()


@pytest.mark.parametrize("seed", range(40))
def test_no_cue_is_repeated_no_leg_is_forbidden_and_every_request_is_answered(seed):
    voyage = Voyage(seed)
    voyage.run(events=250)
    assert voyage.requests
    assert any(voyage.legs)
