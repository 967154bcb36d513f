"""The bridge against a FollowPath server of our own, over DDS."""

import signal
import sys
from importlib.util import find_spec

import numpy as np
import pytest
import shapely
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Twist
from rclpy.qos import DurabilityPolicy, QoSProfile
from ros_clients import grid, path_through, stream
from scenes import LAKE, ROOT, STATIONS
from std_msgs.msg import String

from usv_depso_planner import read_mission
from usv_depso_planner.chart.water import Water
from usv_depso_planner.ros.base import RELIABLE
from usv_depso_planner.ros.local_domain import odometry, waypoints
from usv_depso_planner.ros.transforms import tf2_ros, transform_message

KEPT = QoSProfile(depth=1000, durability=DurabilityPolicy.TRANSIENT_LOCAL)
needs_nav2 = pytest.mark.skipif(
    not (find_spec("nav2_msgs") and tf2_ros()), reason="needs nav2_msgs and tf2_ros"
)


def start_server(domain):
    return domain.run(sys.executable, ROOT / "test/follow_path_server.py")


@pytest.mark.skipif(find_spec("nav2_msgs") is not None, reason="needs nav2_msgs to be missing")
def test_without_nav2_the_bridge_says_what_it_needs(domain):
    assert domain.start("nav2_bridge_node").wait(60) == 2
    assert domain.log == "error: the Nav2 bridge needs the ROS package nav2_msgs\n"


@needs_nav2
def test_legs_aborts_holds_and_a_server_that_is_late_or_restarts(domain):
    events = domain.record(String, "events", KEPT, lambda message: message.data)
    health = domain.record(DiagnosticArray, "/diagnostics", RELIABLE, lambda m: m.status[0].message)

    def expect(*wanted):
        domain.wait(lambda: all(events.count(each) >= wanted.count(each) for each in wanted), 60)
        events.clear()

    bridge = domain.start("nav2_bridge_node")
    domain.publish("current_leg", path_through(0, 9))
    domain.wait(lambda: "there is no follow_path server" in health)
    server = start_server(domain)
    expect("goal of 2")
    domain.publish("current_leg", path_through(0, 5, 9))
    expect("pre-empted", "goal of 3")
    while "abort" not in events:
        domain.publish("abort", String(), RELIABLE)
        domain.idle(0.2)
    expect("abort", "goal of 3")
    domain.wait(lambda: "aborted the leg (FAILED_TO_MAKE_PROGRESS); trying again" in health[-1])

    domain.stop(server, signal.SIGKILL)
    start_server(domain)
    broadcaster = tf2_ros().StaticTransformBroadcaster(domain.node)
    broadcaster.sendTransform(
        transform_message(odometry(0, 0).header.stamp, "map", "base_link", 0j, 0)
    )
    domain.node.create_timer(0.05, lambda: domain.publish("odom", odometry(0, 0), RELIABLE))
    speeds = domain.record(Twist, "cmd_vel", RELIABLE, lambda twist: twist.linear.x)
    domain.wait(lambda: speeds and speeds[-1], 60)

    events.clear()
    domain.publish("current_leg", path_through())
    expect("canceled")
    domain.publish("current_leg", path_through(0))
    expect(*["goal of 1", "succeed"] * 3)
    domain.publish("current_leg", path_through(0, 9))
    expect("goal of 2")
    domain.stop(bridge)
    expect("canceled")


@needs_nav2
def test_a_dead_planner_cancels(domain):
    events = domain.record(String, "events", KEPT, lambda message: message.data)
    start_server(domain)
    domain.wait(lambda: domain.node.count_publishers("events"))
    planner = domain.start("planner_node")
    domain.start("nav2_bridge_node")
    stream(domain, {"odom": odometry(0, 0)})
    domain.publish("waypoints", waypoints([(50, 0)]))
    domain.wait(lambda: "goal of 51" in events)
    domain.stop(planner, signal.SIGKILL)
    domain.wait(lambda: "canceled" in events, 30)


@needs_nav2
def test_the_example_lake_with_odometry_in_odom_and_a_map_in_map(domain):
    mission = read_mission(STATIONS, water=LAKE)
    water = Water(mission.zones, mission.datum).shape
    left, bottom, right, top = water.bounds
    x, y = np.meshgrid(np.arange(left, right, 4) + 2, np.arange(bottom, top, 4) + 2)
    land = ~shapely.contains_xy(water.buffer(-2), x, y)
    domain.publish("map", grid(land, 4.0, (left, bottom, 0), frame_id="map"))
    reports, shared = domain.reports(), ("--params-file", ROOT / "config/nav2.yaml")
    domain.start(
        "planner_node",
        *shared,
        mission_file=STATIONS,
        use_sim_time=True,
        datum=mission.datum,
        path_spacing=2,
    )
    domain.start("nav2_bridge_node", use_sim_time=True)
    start_server(domain)
    domain.wait(
        lambda: reports and reports[-1]["route"] and domain.node.count_publishers("cmd_vel")
    )
    frames = {"frame_id": "odom", "origin_offset": [300, -120], "origin_yaw": 0.7}
    domain.start("sim_node", mission_file=STATIONS, water=LAKE, real_time_factor=15, **frames)
    domain.wait(lambda: reports[-1]["state"] == "done", seconds=1200)
    assert sorted(reports[-1]["visited"]) == list(range(14))
    assert "aground" not in domain.log
