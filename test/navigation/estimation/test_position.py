"""Odometry and fixes that lie."""

import cmath
import itertools

import numpy as np
import pytest
import shapely
from scenes import mission
from scripted_boat import ORIGIN, ScriptedBoat, degrees, on_earth, on_sphere, zone_on_earth

from usv_depso_planner import Zone
from usv_depso_planner.navigation.estimation.track import Sample

STATIONS = [100, 100 + 80j]
DATUMS = pytest.mark.parametrize("datum", [None, ORIGIN], ids=["paired", "parameter"])


def under_way(seconds=20, **settings):
    return ScriptedBoat(**settings).set_out(on_earth(STATIONS), seconds)


def wrong_for(count, by):
    """A sensor whose next few messages are off."""
    calls = itertools.count()
    return lambda point: point + by if next(calls) < count else point


def silent(point):
    return None


@DATUMS
def test_true_sensors_give_no_shift_and_no_warning(datum):
    boat = under_way(datum=datum)
    assert (boat.warnings, len(boat.paths)) == ("", 1)
    boat.assert_true_voyage(STATIONS)
    assert (boat.offset, boat.warnings) == (0, "")


@pytest.mark.parametrize(("pace", "period"), [(1.5, 1.0), (50, 0.1)])
@pytest.mark.parametrize(
    "frame", [on_sphere, lambda point: point * cmath.rect(1, 0.05)], ids=["sphere", "grid north"]
)
def test_the_cue_is_true_at_any_range_in_a_frame_that_is_slightly_wrong(frame, pace, period):
    boat, stations = ScriptedBoat(pace=pace, period=period), [1800j, 700 + 1500j]
    assert abs(frame(stations[0]) - stations[0]) > 11
    boat.odometry = frame
    boat.set_out(on_earth(stations)).assert_true_voyage(stations)


def test_stations_in_metres_are_where_the_odometry_has_them():
    boat = ScriptedBoat(pace=10)
    boat.odometry = on_sphere
    boat.set_out(mission([(0, 1800)])).run_until("done")
    assert (abs(on_sphere(boat.cued_at[0]) - 1800j) <= 3, boat.offset) == (True, 0)
    visit = boat.report["visits"][0]
    assert (visit["lat"], visit["lon"]) == pytest.approx(degrees(boat.cued_at[0]), abs=3e-5)


@DATUMS
@pytest.mark.parametrize("period", [0.1, 1.0])
@pytest.mark.parametrize(("jump", "silence"), [(50j, 0), (-7, 0), (2000, 0), (50j, 20)])
def test_the_boat_stays_in_a_narrow_lake_when_the_origin_jumps(jump, silence, period, datum):
    boat = ScriptedBoat(datum=datum, period=period, clearance=4)
    lake = shapely.LineString([(0, 0), (100, 0), (100, 80)]).buffer(8)
    boat.navigator.take_chart(lambda local: ((zone_on_earth(lake),), ()))
    boat.set_out(on_earth(STATIONS), 20)
    boat.odometry = boat.fix = silent
    boat.run(silence)
    boat.odometry, boat.fix = lambda point: point + jump, lambda point: point
    boat.run(15)
    assert "realigned" in boat.warnings
    boat.assert_true_voyage(STATIONS)
    assert abs(boat.offset - jump) < 0.5
    assert shapely.contains_xy(lake, np.real(boat.track), np.imag(boat.track)).all()


@pytest.mark.parametrize(("period", "seconds"), [(0.1, 0.3), (1.0, 2)])
def test_the_boat_is_stopped_before_a_jump_of_the_origin_has_been_confirmed(period, seconds):
    boat = under_way(period=period)
    boat.odometry = lambda point: point + 50j
    boat.run(seconds)
    assert boat.legs[-1] == []


@pytest.mark.parametrize("period", [0.1, 1.0])
def test_an_origin_that_drifts_is_followed_without_a_stop(period):
    boat = ScriptedBoat(period=period)
    boat.odometry = lambda point: point + 0.25j * boat.time
    boat.set_out(on_earth(STATIONS, dwell=20)).assert_true_voyage(STATIONS)
    assert all(boat.legs[:-1])


@pytest.mark.parametrize("by_transform", [False, True])
def test_stations_in_metres_and_a_map_stay_where_they_were_when_the_origin_jumps(by_transform):
    boat, rock = ScriptedBoat(), shapely.box(60, -9, 70, 9)
    boat.navigator.take_map(lambda: Zone(rock, keep_in=False))
    boat.set_out(mission([(100, 0), (100, 80)]), 20)
    boat.odometry = lambda point: point + 50j
    if by_transform:
        moved = Zone(shapely.affinity.translate(rock, 0, 50), keep_in=False)
        boat.navigator.take_map(lambda: moved, is_new=False, is_live=True)
    boat.assert_true_voyage(STATIONS)
    assert not shapely.intersects_xy(rock, np.real(boat.track), np.imag(boat.track)).any()


def test_the_fix_is_followed_when_the_origin_is_not_at_the_datum():
    boat, rock = ScriptedBoat(datum=ORIGIN), shapely.box(60, -9, 70, 9)
    boat.odometry = lambda point: point + 40j
    boat.navigator.take_map(lambda: Zone(shapely.affinity.translate(rock, 0, 40), keep_in=False))
    boat.set_out(on_earth(STATIONS)).click((20, 60))
    assert "origin is 40 m from the datum" in boat.warnings
    boat.assert_true_voyage([*STATIONS, 20 + 20j])
    assert not shapely.intersects_xy(rock, np.real(boat.track), np.imag(boat.track)).any()


@pytest.mark.parametrize("sensors", ["odometry", "fix", "odometry fix", "odometry alone"])
@pytest.mark.parametrize(("count", "by"), [(1, 60), (4, 60), (1, 100 - 30)])
def test_a_few_positions_far_off_are_ignored(sensors, count, by):
    boat = ScriptedBoat(datum=ORIGIN)
    boat.frame, boat.fix = boat.odometry, silent if "alone" in sensors else boat.fix
    boat.set_out(on_earth(STATIONS), 20 if by > 60 else 30)
    for sensor in sensors.removesuffix(" alone").split():
        setattr(boat, sensor, wrong_for(count, by))
    boat.run(2)
    assert (boat.visits, all(boat.legs) or (count, sensors) == (4, "odometry")) == ([], True)
    assert max(leg[0][0] for leg in boat.legs if leg) < 50
    assert f"a position {by}" in boat.warnings
    boat.assert_true_voyage(STATIONS)


def test_one_small_error_near_a_station_is_no_visit():
    boat = under_way(63)
    boat.is_stuck = True
    assert 4.5 < abs(boat.position - 100) < 6
    boat.frame, boat.odometry = boat.odometry, wrong_for(1, 2.5)
    boat.run(5)
    assert not boat.visits


def test_a_jump_that_lasts_is_accepted_but_passes_no_station():
    boat = ScriptedBoat(datum=ORIGIN).set_out(on_earth(STATIONS))
    boat.is_stuck, boat.position = True, 160
    boat.run(2)
    assert (boat.legs[-1][0], boat.visits) == (pytest.approx((160, 0), abs=0.01), [])
    boat.position = 100
    boat.run(2)
    assert len(boat.visits) == 1


def test_a_test_boat_that_is_put_on_one_station_after_another_visits_them_all():
    boat = ScriptedBoat(period=0.05).set_out(mission([(100, 0), (100, 100), (0, 100)]), 0)
    boat.is_stuck = True
    for boat.position in [complex(*boat.paths[0].route[k][:2]) for k in (1, 2, 3, 4)]:
        boat.run(0.4)
    boat.odometry = boat.fix = silent
    boat.run(1.5)
    assert (len(boat.visits), boat.state) == (3, "done")


@DATUMS
@pytest.mark.parametrize(
    ("sensors", "count"),
    [("odometry", 1), ("fix", 1), ("odometry", 10), ("odometry fix", 10), ("fix", 10), ("fix", 99)],
)
def test_neither_home_nor_the_datum_rests_on_a_start_up_transient(sensors, count, datum):
    boat = ScriptedBoat(datum=datum)
    boat.frame = boat.odometry
    boat.is_stuck = True
    for sensor in sensors.split():
        setattr(boat, sensor, wrong_for(count, -80))
    boat.give(on_earth(STATIONS))
    boat.run(35)
    assert boat.report["datum"] == pytest.approx(ORIGIN._asdict(), abs=1e-6)
    boat.is_stuck = False
    boat.assert_true_voyage(STATIONS)


@pytest.mark.parametrize("silence", [0, 10])
def test_a_test_boat_that_is_heard_once_and_then_put_on_its_station_keeps_its_home(silence):
    boat = ScriptedBoat()
    boat.give(mission([(100, 0)]))
    boat.navigator.take_odometry(Sample(0j, boat.time))
    boat.settle()
    boat.odometry = boat.fix = silent
    boat.run(silence)
    boat.at(100, 0)
    assert (boat.visits, boat.legs[-1][-1]) == ([(100, 0)], (0, 0))


def test_home_is_put_right_when_the_first_fix_comes_late():
    boat = ScriptedBoat(datum=ORIGIN)
    boat.odometry, boat.fix = lambda point: point + 40j, silent
    boat.set_out(on_earth(STATIONS), 15)
    boat.fix = lambda point: point
    boat.assert_true_voyage(STATIONS)


@pytest.mark.parametrize("seconds", [3, 8])
def test_a_fix_that_leaps_by_itself_stops_the_boat_until_it_returns(seconds):
    boat = under_way(62)
    boat.fix = lambda point: point + 6
    boat.run(seconds)
    assert (boat.legs[-1], boat.visits) == ([], [])
    assert "odom and gps/fix disagree by 6.0 m" in boat.warnings
    boat.fix = lambda point: point
    boat.assert_true_voyage(STATIONS)


def test_a_frozen_fix_is_not_followed():
    boat = under_way()
    boat.fix = lambda _, last=boat.position: last
    boat.run(10)
    assert "gps/fix is not used: it repeats one position" in boat.warnings
    boat.assert_true_voyage(STATIONS)


@pytest.mark.parametrize("fault", ["frozen", "turned"])
def test_odometry_that_does_not_move_as_the_boat_does_stops_it_for_good(fault):
    boat = under_way()
    here = boat.position
    boat.odometry = lambda point: here if fault == "frozen" else here + (point - here) * 1j
    boat.run(300)
    assert abs(boat.position - here) < (4 if fault == "frozen" else 10)
    assert (boat.legs[-1], "check both, then call ~/resume" in boat.warnings) == ([], True)
    boat.odometry = lambda point: point
    boat.do("resume")
    boat.assert_true_voyage(STATIONS)


def test_silence_stops_the_boat_and_says_so():
    boat = under_way()
    boat.odometry = boat.fix = silent
    boat.run(3.4)
    assert boat.legs[-1] == []
    assert all(part in boat.warnings for part in ("stale", "odom has been", "gps/fix has been"))
    boat.odometry = boat.fix = lambda point: point
    boat.assert_true_voyage(STATIONS)


def test_the_fix_stands_in_for_odometry_that_falls_silent():
    boat = under_way()
    boat.frame, boat.odometry = boat.odometry, silent
    boat.assert_true_voyage(STATIONS)
    assert boat.warnings.startswith("odom has been silent")
    assert all(boat.legs[:-1])


def test_without_its_fix_the_boat_goes_only_as_far_as_odometry_is_good():
    boat = ScriptedBoat(period=0.5)
    boat.odometry = on_sphere
    boat.set_out(on_earth([1800j]), 20).fix = silent
    boat.run(600)
    assert 200 < boat.position.imag < 260
    assert "too far on odometry alone" in boat.warnings


def test_a_jump_that_no_fix_explains_stops_the_boat():
    boat = under_way()
    boat.fix = silent
    boat.run(10)
    boat.odometry = lambda point: point + 55
    boat.run(60)
    assert (boat.legs[-1], boat.visits, boat.position.real < 48) == ([], [], True)
    assert "gps/fix has not yet confirmed it" in boat.warnings


def test_a_fix_that_only_gave_the_datum_holds_nothing_up():
    boat = ScriptedBoat()
    boat.navigator.take_fix(degrees(0j), 0)
    boat.fix, boat.is_stuck = silent, True
    boat.set_out(on_earth(STATIONS)).position = 100
    boat.run(2)
    assert len(boat.visits) == 1


@pytest.mark.parametrize("seed", range(4))
def test_a_noisy_receiver_beside_smooth_odometry_never_stops_the_boat(seed):
    boat, random = ScriptedBoat(datum=ORIGIN, period=1.0), np.random.default_rng(seed)
    boat.fix = lambda point: point + complex(*random.normal(0, 1.0, 2))
    boat.run(30)
    boat.set_out(on_earth(STATIONS)).run_until("done")
    assert all(boat.legs[:-1])
    assert max(min(abs(point - each) for each in STATIONS) for point in boat.cued_at) < 3.5


def test_old_stamps_are_named():
    boat = ScriptedBoat()
    boat.time = 100
    boat.navigator.take_odometry(Sample(0j, 40))
    assert "odom is not used: its stamps are 60 s old" in boat.warnings
