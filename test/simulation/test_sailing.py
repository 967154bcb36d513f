"""The follower on the simulated boat."""

import numpy as np
import pytest
import shapely
from scenes import SQUARE, mission

from usv_depso_planner import Settings, Station, Zone, plan
from usv_depso_planner.chart.water import Water
from usv_depso_planner.control.follower import Follower
from usv_depso_planner.control.motion import Pose
from usv_depso_planner.control.options import FollowerOptions
from usv_depso_planner.control.setpoints import Setpoint
from usv_depso_planner.simulation.boat import SCAN_ANGLES, SCAN_RANGE_M, Boat, BoatOptions
from usv_depso_planner.simulation.closed_loop import ClosedLoop, Scenario
from usv_depso_planner.simulation.sensors import Faults

NO_BUOYS = np.empty((0, 3))


def follow(path, seconds, buoys=NO_BUOYS, **simulation):
    boat = Boat(BoatOptions(**simulation), 0j, None, np.array(buoys))
    follower, track = Follower(FollowerOptions()), []
    follower.take_path(np.array(path, complex))
    while boat.time < seconds:
        boat.step()
        follower.take_pose(boat.measured_pose())
        follower.take_scan(boat.echoes(), boat.time)
        boat.command(follower.setpoint(boat.time))
        track.append(boat.position)
    assert not boat.collided
    return np.array(track)


def test_the_track_is_held_in_a_cross_current():
    track = follow([0, 200], 100, current=(0, 0.45))
    assert abs(track[300:].imag).max() < 0.3
    assert track[-1].real > 130


def test_an_obstacle_is_passed_and_the_path_rejoined():
    track = follow([0, 100], 60, buoys=[(30, 0, 2), (30, 3, 2)], current=(0.2, 0.3))
    assert abs(track.imag).max() > 3
    assert abs(track[track.real > 55].imag).max() < 0.3


def test_a_cross_current_does_not_set_the_boat_on_the_side_of_a_narrow_gate():
    track = follow([0, 60], 60, buoys=[(20, -2.5, 1), (21, 2.5, 1)], current=(0.2, 0.3))
    assert abs(track[-1] - 60) < 1


def test_one_pose_is_held_against_the_current():
    assert abs(follow([20], 120, current=(0.3, 0.3))[500:] - 20).max() < 2


def test_a_closed_tour_is_sailed_and_not_cut_short():
    corners = [0, 30, 30 + 30j, 30j, 0]
    track = follow(corners, 110)
    assert all(abs(track - corner).min() < 2.5 for corner in corners)
    assert abs(track[-1]) < 2


@pytest.mark.parametrize(
    ("path", "posed", "scanned", "why"),
    [([], 9, 9, "path"), ([50], 7, 9, "odometry"), ([50], 9, 7, "scan"), ([50], 9, 9, "")],
)
def test_the_follower_stops_without_a_path_or_fresh_senses(path, posed, scanned, why):
    follower = Follower(FollowerOptions())
    follower.take_path(np.array(path, complex))
    follower.take_pose(Pose(0j, 0, posed))
    follower.take_scan(np.empty(0, complex), scanned)
    assert follower.why_stopped(9).endswith(why)
    assert (follower.setpoint(9) == Setpoint()) == bool(why)


def test_the_boat_has_inertia_limits_and_seeded_noise():
    boat, twin = (Boat(BoatOptions(seed=3), 0j, None, NO_BUOYS) for _ in range(2))
    assert boat.measured_pose() == twin.measured_pose() != boat.measured_pose()
    speeds = []
    for _ in range(200):
        boat.command(Setpoint(9, 9))
        boat.step()
        speeds.append(boat.surge)
    assert speeds[0] < 0.2
    assert (speeds[-1], boat.yaw_rate) == pytest.approx((1.5, 0.6), abs=1e-3)


def test_the_scan_agrees_with_shapely():
    pond, buoy = (
        shapely.Polygon([(-9, -12), (40, -5), (3, 14)]),
        shapely.Point(6, 2).buffer(1.5, 256),
    )
    boat = Boat(
        BoatOptions(), 1 + 1j, Water([Zone(pond, keep_in=True)], None), np.array([(6, 2, 1.5)])
    )
    boat.yaw = 0.7
    for angle, found in zip(SCAN_ANGLES + 0.7, boat.scan(), strict=True):
        ray = shapely.LineString(
            [(1, 1), 1 + SCAN_RANGE_M * np.array([np.cos(angle), np.sin(angle)])]
        )
        hits = ray & (pond.boundary | buoy)
        assert found == pytest.approx(
            np.inf if hits.is_empty else hits.distance(shapely.Point(1, 1)), abs=1e-3
        )


def test_the_planned_time_in_a_current_is_within_10_percent_of_the_sailed():
    scene, settings = mission(SQUARE), Settings(current=(0.6, 0.3), dwell=5)
    loop = ClosedLoop(Scenario(scene, settings, BoatOptions(current=settings.current)))
    assert loop.sail(1000) == "done"
    assert loop.boat.time == pytest.approx(plan(scene, settings).duration_s, rel=0.05)


def test_a_battery_that_drains_too_fast_still_brings_the_boat_home_each_time():
    scene = mission([(60, -40), (70, 0), (60, 40), (20, 55), (20, -55)], home=Station("home", 0, 0))
    settings = Settings(current=(0.3, 0), dwell=10, endurance=260)
    assert len(plan(scene, settings).sorties) == 1
    loop = ClosedLoop(
        Scenario(scene, settings, BoatOptions(current=(0.3, 0), battery_life=260 / 1.3))
    )
    assert loop.sail(1000) == "waiting"
    for _ in range(3):
        assert loop.boat.charge > 0.15
        if len(loop.cues) < 5:
            loop.swap_battery_and_resume()
            loop.sail(1000)
    assert sorted(cue.station.name for cue in loop.cues) == [f"#{k}" for k in range(5)]


def test_a_wild_position_neither_upsets_the_current_nor_skips_a_corner():
    boat = Boat(BoatOptions(), 0j, None, NO_BUOYS)
    follower, track = Follower(FollowerOptions(require_scan=False)), []
    follower.take_path(np.array([0, 40, 40 + 40j]))
    for step in range(600):
        boat.step()
        pose = boat.measured_pose()
        follower.take_pose(
            pose._replace(position=pose.position + (60 + 20j if step % 50 == 49 else 0))
        )
        boat.command(follower.setpoint(boat.time))
        track.append((boat.position.real, boat.position.imag))
    path = shapely.LineString([(0, 0), (40, 0), (40, 40)])
    assert shapely.distance(path, shapely.points(track)).max() < 1.5
    assert track[-1][1] > 35


def test_odometry_at_1_hz_is_sailed_without_stopping():
    scene = mission(SQUARE)
    loop = ClosedLoop(Scenario(scene, Settings(), BoatOptions(), faults=Faults(position_period=1)))
    assert loop.sail(1000) == "done"
    assert loop.boat.time == pytest.approx(plan(scene).duration_s, rel=0.06)


def test_the_boat_is_told_to_stop_within_3_seconds_of_the_planners_death():
    loop = ClosedLoop(Scenario(mission(SQUARE), Settings(), BoatOptions()))
    loop.sail(20)
    loop.kill_planner(60)
    loop.sail(2.5)
    speed = loop.boat.surge
    loop.sail(30)
    assert (speed < 1.3, loop.boat.surge < 1e-6) == (True, True)
