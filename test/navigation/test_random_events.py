"""Seeded sequences of events in any order, with planning finishing at any moment between them."""

import json
from collections import Counter
from random import Random

import pytest
import shapely
from harness import Harness
from scenes import mission
from shapely import box
from shapely.ops import substring

from usv_depso_planner import Settings, Zone
from usv_depso_planner.model import Line
from usv_depso_planner.navigation.commands import COMMANDS
from usv_depso_planner.navigation.estimation.track import Sample
from usv_depso_planner.navigation.lines.stretches import overlaps
from usv_depso_planner.navigation.options import NavigationOptions
from usv_depso_planner.navigation.records.state_format import decode, encode

PLACES = [(x, y) for x in (0, 50, 100) for y in (0, 50, 100)]
ISLANDS = [box(20, -9, 30, 60), box(45, 45, 55, 55), box(60, 70, 110, 80), box(900, 0, 901, 1)]
LINES = [
    Line("straight", shapely.LineString([(10, 20), (45, 20)])),
    Line("ring", shapely.LineString(box(60, 60, 75, 75).exterior)),
]
AREAS = [(), (Zone(box(35, 30, 65, 50), keep_in=True),)]


class Voyage(Harness):
    """Checks each output as it comes."""

    spacings = (None,)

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
        self.navigator.configure(
            Settings(**self.random.choice(choices), spacing=self.random.choice(self.spacings)),
            options,
        )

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


class Survey(Voyage):
    """With lines, and a boat that sails along its legs for a while before it jumps."""

    spacings = (10, 10, 10, 20)

    def __init__(self, seed):
        self.track = []
        super().__init__(seed)
        self.configure(spacing=10)
        self.at(*self.boat)

    def new_charge(self):
        self.charge(self.random.choice([0.1, *[1.0] * 9]))

    def new_set(self):
        points = self.random.sample(PLACES, self.random.randint(0, 2))
        lines = tuple(self.random.sample(LINES, self.random.randint(1, 2)))
        self.navigator.take_mission(mission(points, lines=lines, survey=self.random.choice(AREAS)))

    def follow_leg(self):
        for _ in range(15):
            if self.legs and len(self.legs[-1]) > 1:
                leg = shapely.LineString(self.legs[-1])
                self.boat = leg.interpolate(leg.project(shapely.Point(self.boat)) + 1.5).coords[0]
            self.track.append(self.boat)
            self.time += 1
            self.navigator.take_odometry(Sample(complex(*self.boat), self.time))

    def keeps_off(self, island):
        """A paused boat without a route holds where it is, even if it was put on an island."""
        return self.legs[-1:] == [[self.boat]] or super().keeps_off(island)

    def stray(self):
        super().stray()
        self.track.append(self.boat)

    def settle(self):
        super().settle()
        status = self.navigator.status()
        progress, passed = status.progress, shapely.multipoints(self.track or [self.boat])
        assert status.state == "sailing" or self.on_lines[-1:] in ([], [""])
        for run in progress.lines.sailed_runs():
            stretch = substring(progress.mission.lines[run.line].shape, run.start_m, run.end_m)
            points = shapely.points(stretch.segmentize(1).coords)
            assert shapely.distance(points, passed).max() < 3.5
        if status.state == "done" and not self.navigator.situation().is_new_set:
            left_out = [run for run, _ in status.active.plan.skipped_runs]
            left = progress.lines.left(progress.mission)
            assert all(any(overlaps(run, each) for each in left_out) for run in left)
        if not progress.mission.is_empty:
            stored = decode(json.loads(json.dumps({"cue_sent": True} | encode(progress, None))))
            assert stored.progress.lines == progress.lines


@pytest.mark.parametrize("seed", range(12))
def test_only_what_the_boat_has_passed_counts_as_sailed_and_nothing_is_forgotten(seed):
    survey = Survey(seed)
    survey.new_set()
    survey.run(events=200)
    assert all(map(str.__ne__, survey.on_lines, survey.on_lines[1:]))
