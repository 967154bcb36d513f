"""Pausing, starting, keeping station, the sampler, fences and stations out of reach."""

import re

import numpy as np
import pytest
import shapely
from scenes import mission
from scripted_boat import ORIGIN, ScriptedBoat, on_earth, zone_on_earth
from shapely import box

from usv_depso_planner import PlannerError, Zone

STATIONS = [60, 60 + 40j]


def under_way(*files, dwell=None, **settings):
    return ScriptedBoat(*files, **settings).set_out(on_earth(STATIONS, dwell))


def outcomes(boat):
    return [visit["outcome"] for visit in boat.report["visits"]]


@pytest.mark.parametrize("before", ["sailing", "returning"])
def test_a_pause_holds_position_in_a_current_and_resume_goes_on_as_before(before):
    boat = under_way()
    if before == "returning":
        boat.do("return_home")
    boat.do("pause")
    here, boat.drift = boat.position, 0.3j
    boat.give(on_earth([*STATIONS, 9j]))
    boat.run(100)
    assert (boat.state, len(boat.legs[-1]), abs(boat.position - here) < 0.5) == ("paused", 1, True)
    assert "overdue" not in boat.warnings
    boat.do("resume")
    assert (boat.state, len(boat.legs[-1])) == (before, 2)


def test_a_paused_boat_visits_nothing_and_stays_paused_through_a_restart(tmp_path):
    under_way(tmp_path / "progress.json").do("pause")
    boat = ScriptedBoat(tmp_path / "progress.json")
    boat.position = 60
    boat.set_out(on_earth(STATIONS))
    assert (boat.state, boat.visits) == ("paused", [])
    boat.do("resume")
    boat.assert_true_voyage(STATIONS)


def test_a_low_battery_does_not_move_a_paused_boat_but_return_home_does():
    boat = under_way()
    boat.do("pause")
    boat.battery = lambda: 0.1
    boat.run(5)
    assert (boat.state, "low, but the boat is paused" in boat.warnings) == ("paused", True)
    boat.do("return_home")
    boat.run_until("waiting")


def test_without_auto_start_home_is_where_the_boat_is_let_go():
    boat = ScriptedBoat(auto_start=False, station_keeping=True, datum=ORIGIN)
    boat.navigator.take_chart(lambda local: ((zone_on_earth(box(-10, -20, 99, 99)),), ()))
    boat.position, boat.drift = -30, 1.0  # It is carried down a ramp.
    boat.set_out(on_earth(STATIONS), 29).drift = 0
    assert (boat.state, any(boat.legs), boat.report["error"]) == ("waiting", False, None)
    boat.do("resume")
    boat.assert_true_voyage(STATIONS)

    boat.give(on_earth([30j]))
    boat.run(5)
    assert (boat.state, boat.legs[-1]) == ("waiting", [])


@pytest.mark.parametrize("keeps", [True, False])
@pytest.mark.parametrize("state", ["done", "waiting", "blocked"])
def test_station_keeping_holds_a_boat_that_would_drift(state, keeps):
    boat = under_way(station_keeping=keeps)
    if state == "waiting":
        boat.do("return_home")
    if state == "blocked":
        boat.avoid(box(50, -9, 70, 9))
    boat.run_until(state)
    here, boat.drift = boat.position, 0.3j
    boat.run(100)
    assert (boat.state, abs(boat.position - here) < 0.5) == (state, keeps)
    boat.do("clear")
    assert boat.legs[-1] == []


def test_only_time_on_station_counts():
    boat, seconds = under_way(dwell=60), 0.0
    boat.run_until("holding")
    while boat.state == "holding":
        if 5 <= seconds < 5 + boat.period / 2 and abs(boat.position - 60) < 3:
            boat.position, boat.is_stuck = 60 - 40j, True
            boat.run(50)
            assert boat.legs[-1] == [pytest.approx(xy, abs=0.01) for xy in [(60, -40), (60, 0)]]
            boat.is_stuck, seconds = False, seconds + 1e-6 + boat.period / 2
        boat.step()
        seconds += boat.period if abs(boat.position - 60) <= 3 else 0
    assert seconds == pytest.approx(60, abs=1)
    assert boat.report["visits"][0]["seconds_on_station"] == pytest.approx(60, abs=0.3)


def test_a_leap_of_time_does_not_end_a_hold():
    boat = under_way(dwell=60, give_up_after=1)
    boat.run_until("holding")
    boat.time += 3600
    boat.run(58)
    assert boat.state == "holding"
    boat.run(3)
    assert (boat.state, outcomes(boat)) == ("sailing", ["held"])


def test_a_hold_lasts_until_the_sampler_answers_or_the_time_is_up():
    boat = under_way(sampler_timeout=30)
    boat.run_until("holding")
    boat.run(20)
    assert (boat.do("sampled"), boat.state) == ("#0 is sampled", "sailing")
    boat.run_until("holding")
    boat.run(31)
    before = boat.report
    with pytest.raises(PlannerError, match="no hold is waiting"):
        boat.do("sampled")
    assert boat.report == before
    assert (boat.state, outcomes(boat)) == ("returning", ["sampled", "sampler timed out"])


@pytest.mark.parametrize("give_up_after", [None, 10])
def test_a_station_that_cannot_be_reached_is_overdue_and_may_be_given_up(give_up_after):
    boat = under_way(give_up_after=give_up_after)
    boat.run(26)
    boat.is_stuck = True
    boat.run(12)
    assert boat.warnings == ""
    boat.run(8)
    assert "overdue at station #0" in boat.warnings
    boat.run(8)
    if give_up_after:
        assert boat.report["skipped"][0]["reason"].startswith("skipped: given up after 6")
        boat.is_stuck = False
        boat.assert_true_voyage(STATIONS[1:])
    else:
        assert (boat.report["next"], boat.report["skipped"]) == (0, [])


@pytest.mark.parametrize("trouble", ["slow", -1.5, 1.5j])
def test_a_boat_that_is_getting_there_is_not_given_up(trouble):
    boat = under_way(give_up_after=1, pace=0.7 if trouble == "slow" else 1.5)
    if trouble != "slow":
        boat.is_stuck, boat.drift = True, trouble
        boat.run(40)
        assert "taken off its way to station #0" in boat.warnings
        boat.is_stuck, boat.drift = False, 0
    boat.assert_true_voyage(STATIONS)


def fenced(shape, *, keep_in=True, charted=True, land=None):
    boat, lake = ScriptedBoat(datum=ORIGIN), box(-200, -200, 200, 200)
    zones = (Zone(lake - land if land else lake, keep_in=True),) if charted else ()
    boat.navigator.take_chart(lambda local: (zones, ()))
    fence = Zone(shape, keep_in=keep_in, source="the fence")
    return boat.set_out(mission([(60, 0), (60, 40)], fences=(fence,)))


def push(boat, to):
    boat.position, boat.is_stuck = to, True
    boat.run(2)
    boat.is_stuck = False
    return shapely.LineString(boat.legs[-1])


@pytest.mark.parametrize("charted", [True, False])
@pytest.mark.parametrize("keep_in", [True, False])
def test_a_boat_just_across_a_fence_takes_the_shortest_way_back(keep_in, charted):
    shape = box(-20, -20, 80, 60) if keep_in else box(0, -50, 40, -20)
    boat = fenced(shape, keep_in=keep_in, charted=charted)
    leg = push(boat, 15 - 21j)
    assert leg.coords[1] == pytest.approx((15, -17.8), abs=0.1)
    assert re.search(r"is 1\.0+ m beyond the fence", boat.warnings)
    assert boat.do("return_home") == "returning home"
    boat.run_until("waiting")


def test_the_way_back_in_goes_round_land():
    pier = box(-5, -32, 50, -28)
    boat = fenced(box(-20, -20, 80, 60), land=pier)
    leg = push(boat, 15 - 40j)
    assert leg.distance(pier) >= 2
    assert np.min(leg.coords, axis=0)[0] < -7  # the nearer end
    boat.assert_true_voyage(STATIONS)


@pytest.mark.parametrize("charted", [True, False])
def test_there_is_no_way_back_from_land_or_through_much_uncharted_water(charted):
    boat = fenced(box(-20, -20, 80, 60), charted=charted, land=box(0, -50, 30, -30))
    assert push(boat, 15 - 40j).is_empty
    assert "no safe leg" in boat.report["error"]
