"""Readings that sag, scatter, start again and fall silent."""

import itertools
import math

import numpy as np
import pytest
from scenes import mission
from scripted_boat import ScriptedBoat

from usv_depso_planner import PlannerError
from usv_depso_planner.navigation.estimation.battery import BatteryMessage

ROW = [(100 * k, 0) for k in range(1, 11)]


class Boat(ScriptedBoat):
    def __init__(self, *files, life=1000, hold_drain=1.0, **settings):
        super().__init__(*files, period=0.5, open=True, **settings)
        self.fix, self.left, self.life, self.hold_drain = lambda _: None, 1.0, life, hold_drain
        self.battery = lambda: self.left

    def step(self):
        if self.way:
            self.left -= self.period / self.life * (1 if self.is_moving else self.hold_drain)
        super().step()

    def assert_home_with_the_reserve(self, visits):
        self.run_until("waiting")
        assert (self.left >= 0.2, abs(self.position) < 3) == (True, True)
        assert len(self.visits) >= visits


def under_way(seconds=20, **settings):
    return Boat(**settings).set_out(mission(ROW, dwell=30), seconds)


@pytest.mark.parametrize("endurance", [None, 1400])
@pytest.mark.parametrize(("sag", "noise"), [(0, 0), (0.08, 0), (0, 0.02), (0.08, 0.02), (0.2, 0)])
@pytest.mark.parametrize("hold_drain", [1, 0])
def test_the_boat_comes_home_with_the_reserve_despite_sag_and_noise(
    sag, noise, endurance, hold_drain
):
    boat, random = Boat(hold_drain=hold_drain), np.random.default_rng(0)
    boat.battery = lambda: boat.left - sag * boat.is_moving + random.normal(0, noise)
    boat.set_out(mission(ROW[:7], dwell=30))
    boat.configure(endurance=endurance)
    boat.assert_home_with_the_reserve(visits=3 if sag > 0.1 else 4)
    assert "without a swap" not in boat.warnings


@pytest.mark.parametrize("seed", range(3))
def test_neither_noise_nor_a_slow_sag_turns_the_boat_back_from_a_station_in_range(seed):
    boat, random = Boat(life=2000), np.random.default_rng(seed)
    boat.battery = lambda: boat.left + 0.08 * math.expm1(-boat.time / 20) + random.normal(0, 0.02)
    boat.set_out(mission([(900, 0)])).run_until("done", "returning")
    assert boat.visits == [(900, 0)]


@pytest.mark.parametrize(("count", "level"), [(1, 0.64), (1, 0.0), (5, 0.0), (1, 1.0)])
@pytest.mark.parametrize("after", [0, 110])
def test_a_few_wild_readings_change_nothing(count, level, after):
    boat, calls = Boat(), itertools.count()
    boat.set_out(mission(ROW[:2]), after)
    boat.run(5 if count > 1 else 0)
    boat.battery = lambda: level if next(calls) < count else boat.left
    boat.run_until("done", "returning")
    assert (len(boat.visits), boat.warnings) == (2, "")


def test_a_drop_that_lasts_is_believed_within_seconds():
    boat = under_way(50)
    boat.battery = lambda: 0.1
    boat.run(4)
    assert boat.state == "returning"


def two_batteries(boat, order):
    both = {"id0": 0.9, "id1": 0.12}
    boat.battery = lambda: [BatteryMessage(both[name], name) for name in order]
    return boat.set_out(mission(ROW))


@pytest.mark.parametrize(
    ("order", "wanted", "state", "warning"),
    [
        (["id0", "id1"], None, "sailing", "battery 'id0' is followed; not used: 'id1'"),
        (["id1", "id0"], "id0", "sailing", "battery 'id0' is followed; not used: 'id1'"),
        (["id0", "id1"], "id1", "waiting", "battery 'id1' is followed; not used: 'id0'"),
        (
            ["id0", "id1"],
            "id7",
            "sailing",
            "'id7' is wanted, but not heard; not used: 'id0', 'id1'",
        ),
    ],
)
def test_one_battery_is_followed_and_the_others_are_named(order, wanted, state, warning):
    boat = two_batteries(Boat(battery_location=wanted), order)
    assert (boat.state, warning in boat.warnings) == (state, True)


def test_a_battery_that_mavros_names_later_is_the_same_one():
    boat = under_way()
    boat.battery = lambda: [BatteryMessage(0.12, "id1"), BatteryMessage(boat.left, "id0")]
    boat.assert_home_with_the_reserve(visits=4)


@pytest.mark.parametrize("sag", [0, 0.08])
@pytest.mark.parametrize("after", [100, 250, 400, 600])
def test_a_reboot_under_way_is_no_swap(after, sag):
    boat, uncounted = Boat(), 0
    boat.battery = lambda: boat.left + uncounted - sag * boat.is_moving
    boat.set_out(mission(ROW, dwell=30), after)
    uncounted = 1 - boat.left
    boat.assert_home_with_the_reserve(visits=3)
    assert "without a swap" in boat.warnings

    boat.left, uncounted = 1.0, 0
    boat.run(4)
    boat.do("resume")
    assert (boat.state, boat.warnings) == ("sailing", "")


@pytest.mark.parametrize("reboots", ["before", "while the node is down"])
def test_a_reboot_is_no_swap_across_a_restart_of_the_node(tmp_path, reboots):
    first = Boat(tmp_path / "progress.json").set_out(mission(ROW, dwell=30), 250)
    uncounted = 1 - first.left
    if reboots == "before":
        first.battery = lambda: first.left + uncounted
        first.run(150)
    boat = Boat(tmp_path / "progress.json")
    boat.position, boat.left = first.position, first.left
    boat.battery = lambda: boat.left + uncounted
    boat.set_out(mission(ROW, dwell=30)).run_until("waiting")
    assert boat.left > 0.15  # It has to measure the drain anew, and is up to a minute out of date.


@pytest.mark.parametrize("is_swapped", [True, False])
def test_at_home_the_voltage_tells_a_swap_from_a_reboot(is_swapped):
    boat, uncounted = Boat(), 0
    boat.battery = lambda: BatteryMessage(boat.left + uncounted, volts=13 + 3.8 * boat.left)
    boat.set_out(mission(ROW[:5], dwell=60)).run_until("waiting")
    boat.left = 1.0 if is_swapped else boat.left
    uncounted = 1 - boat.left
    boat.run(5)
    if is_swapped:
        boat.do("resume")
    else:
        with pytest.raises(PlannerError, match="battery would not last"):
            boat.do("resume")
    assert ("without a swap" in boat.warnings) != is_swapped


def test_one_reading_of_a_fresh_battery_is_enough_to_resume_at_home():
    boat = under_way()
    boat.run_until("waiting")
    boat.charge(1.0, readings=1)
    boat.do("resume")
    assert boat.state == "sailing"


@pytest.mark.parametrize("after", [8, 200])
@pytest.mark.parametrize("reading", [None, math.nan])
def test_a_battery_that_falls_silent_is_taken_to_drain_on(after, reading):
    boat = under_way(after)
    boat.battery = lambda: reading
    boat.run(6)
    assert "battery has been silent for 6 s" in boat.warnings
    assert ("its percentage is unknown" in boat.warnings) == (reading is not None)
    boat.assert_home_with_the_reserve(visits=4 if after > 100 else 0)


def test_a_lone_low_reading_is_believed_if_no_other_follows():
    boat = Boat()
    boat.battery = lambda: None
    boat.set_out(mission(ROW)).charge(0.1, readings=1)
    boat.run(6)
    assert boat.state == "returning"
