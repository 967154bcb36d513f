"""The follower on each hull and autopilot."""

import math

import numpy as np
import pytest
from scenes import mission
from wamv_model import Wamv

from usv_depso_planner import Settings, plan
from usv_depso_planner.control.follower import Follower
from usv_depso_planner.control.motion import Command, Pose
from usv_depso_planner.control.options import FollowerOptions
from usv_depso_planner.control.setpoints import Setpoint, setpoint_for
from usv_depso_planner.control.wamv import centre_of, thrusts_for
from usv_depso_planner.simulation.boat import Boat, BoatOptions
from usv_depso_planner.simulation.closed_loop import ClosedLoop, Scenario
from usv_depso_planner.simulation.sensors import Faults

HULLS = [
    {"autopilot": "ardupilot"},
    {"autopilot": "ardupilot", "turn_radius": 3},
    {"autopilot": "px4"},
    {"autopilot": "px4", "turn_radius": 2},
    {"turn_radius": 6},
]


@pytest.mark.parametrize("period", [0.1, 1.0])
@pytest.mark.parametrize("hull", HULLS, ids=str)
def test_each_hull_turns_about_holds_and_comes_home_past_a_buoy(hull, period):
    scene = mission([(0, 0), (-60, 0), (-56, 5), (-20, 40)], dwell=15)
    settings, buoys = Settings(current=(0.2, 0.15)), np.array([(-30, 0, 1.0)])
    boat = BoatOptions(current=settings.current, **hull)
    loop = ClosedLoop(Scenario(scene, settings, boat, buoys, Faults(position_period=period)))
    assert loop.sail(1.8 * plan(scene, settings).duration_s) == "done"
    assert (len(loop.cues), loop.boat.collided) == (4, False)


def boat_of(**hull):
    return Boat(BoatOptions(noise=0, **hull), 0j, None, np.empty((0, 3)))


def sail(boat, setpoint, seconds):
    for _ in range(10 * seconds):
        boat.command(setpoint)
        boat.step()
    return boat


def test_a_rudder_turns_only_with_way_and_no_tighter_than_its_radius():
    assert sail(boat_of(turn_radius=5), Setpoint(0j, 0.6), 10).yaw == 0
    assert sail(boat_of(turn_radius=5), Setpoint(1, 0.6), 30).yaw_rate == pytest.approx(0.2)


def test_px4_ignores_the_rate_of_turn_and_is_not_left_to_face_north():
    assert sail(boat_of(autopilot="px4"), Setpoint(1, 0.6), 20).yaw == pytest.approx(0)
    assert sail(boat_of(autopilot="px4"), Setpoint(), 20).yaw == pytest.approx(math.pi / 2)
    stop = setpoint_for("px4", Command(), heading=0.0, current_ahead=0.0)
    boat = sail(boat_of(autopilot="px4"), stop, 20)
    assert (boat.yaw, abs(boat.position) < 0.05) == (pytest.approx(0), True)


@pytest.mark.parametrize("speed", [1.2, -0.4])
def test_ardupilot_gets_its_speed_whatever_mav_frame_is(speed):
    linear, turn_rate = setpoint_for("ardupilot", Command(speed, 0.3), 2.0, current_ahead=0.1)
    for first in (linear.imag, linear.real):  # LOCAL_NED and BODY_NED
        assert math.copysign(abs(linear), first) == pytest.approx(speed + 0.1)
    assert turn_rate == 0.3


def test_an_autopilot_holds_its_speed_over_the_ground():
    boat = sail(boat_of(autopilot="ardupilot", current=(-0.3, 0)), Setpoint(1j, 0), 30)
    assert (boat.velocity, boat.surge) == pytest.approx((1, 1.3))


def test_the_wam_v_is_brought_right_up_to_a_waypoint():
    boat, goal, nearest = Wamv(), -30 + 20j, math.inf
    follower = Follower(FollowerOptions(turn_rate=0.4, hold_slack=0, require_scan=False))
    follower.take_path(np.array([0, goal]))
    for step in range(1200):
        follower.take_pose(Pose(centre_of(boat.antenna, boat.yaw), boat.yaw, step * 0.05))
        linear, turn_rate = follower.setpoint(step * 0.05)
        boat.step(*thrusts_for(Command(linear.real, turn_rate), boat.yaw_rate), 0.05)
        nearest = min(nearest, abs(boat.position - goal))
    assert nearest < 0.25
    assert centre_of(boat.antenna, boat.yaw) == pytest.approx(boat.position)
