"""The follower behind MAVROS, the WAM-V of VRX, RViz's view, and an rclpy like Humble's."""

import cmath
import math
import sys
from importlib.util import find_spec

import pytest
import yaml
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Path
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from ros_clients import fix_at, path_through, stream
from scenes import ROOT
from scripted_boat import ORIGIN
from sensor_msgs.msg import Imu
from std_msgs.msg import Float64

from usv_depso_planner.ros.base import RELIABLE
from usv_depso_planner.ros.duplicates import ByContent
from usv_depso_planner.ros.local_domain import PLANNER, odometry, waypoints
from usv_depso_planner.ros.messages import set_yaw


@pytest.mark.parametrize("autopilot", ["none", "ardupilot", "px4"])
def test_what_each_autopilot_is_sent_and_who_is_left_alone_after_a_stop(domain, autopilot):
    twists = domain.record(TwistStamped, "cmd_vel", RELIABLE, lambda message: message.twist)
    domain.start("follower_node", autopilot=autopilot, stamped=True, require_scan=False)
    stream(domain, {"odom": odometry(0, 0, math.pi)})
    domain.publish("current_leg", path_through(0, -100))
    first = domain.wait(lambda: next((each for each in twists if abs(each.linear.x) > 0.5), None))
    direction = {"none": 0, "ardupilot": math.pi / 4, "px4": math.pi}[autopilot]
    assert complex(first.linear.x, first.linear.y) == pytest.approx(
        cmath.rect(1.5, direction), abs=0.05
    )
    domain.publish("current_leg", path_through())
    domain.wait(lambda: abs(twists[-1].linear.x) < 0.01)
    domain.idle(3.5)
    twists.clear()
    domain.idle(0.5)
    assert bool(twists) == (autopilot == "px4")


def test_the_wam_v_gets_odometry_and_thrusts_that_cease_with_the_commands(domain):
    heard = domain.record(type(odometry(0, 0)), "odom", RELIABLE, lambda m: m.pose.pose.position)
    left, right = (
        domain.record(Float64, f"/wamv/thrusters/{side}/thrust", RELIABLE, lambda m: m.data)
        for side in ("left", "right")
    )
    domain.start("wamv_node", datum=ORIGIN)
    set_yaw((imu := Imu()).orientation, math.pi / 2)
    (twist := Twist()).linear.x, twist.angular.z = 1.0, 0.1
    inputs = {"/wamv/sensors/imu/imu/data": imu, "/wamv/sensors/gps/gps/fix": fix_at(20)}
    inputs = stream(domain, inputs | {"cmd_vel": twist})
    domain.wait(lambda: heard and left and right)
    assert (heard[-1].x, heard[-1].y) == pytest.approx((20, 0.85), abs=1e-6)
    assert (left[-1] + right[-1], right[-1] > left[-1]) == (pytest.approx(250), True)
    del inputs["cmd_vel"]
    domain.wait(lambda: left[-1] == right[-1] == 0)


def test_rviz_is_set_to_the_planners_frame_and_mission(domain, tmp_path):
    domain.start("planner_node", frame_id="world")
    domain.publish("waypoints", waypoints([(5000, 0), (9000, 1000)], "world"))
    reports, output = domain.reports(), tmp_path / "view.rviz"
    domain.wait(lambda: reports and reports[-1]["route"])
    view = domain.start("rviz_view_node", template=ROOT / "config/planner.rviz", output=output)
    assert view.wait(120) == 0
    manager = yaml.safe_load(output.read_text())["Visualization Manager"]
    assert manager["Global Options"]["Fixed Frame"] == "world"
    assert [manager["Views"]["Current"][key] for key in ("X", "Y", "Scale")] == [7000, 500, 0.2]


def test_without_timestamps_each_message_counts_once_and_the_newest_is_last():
    def taken(arrivals, only_newest):
        duplicates = ByContent(only_newest=only_newest)
        return "".join(
            text for text, by in arrivals.split() if duplicates.is_new(text.encode(), by)
        )

    assert taken("A1 A2 B2 B1 A1 A2", only_newest=False) == "ABA"
    assert taken("B1 A2 B2", only_newest=True) == "BAB"  # The first subscription has lost A.


HUMBLE = """
import importlib.util, rclpy.node, rclpy.qos_event
for name in ("add_pre_set_parameters_callback", "add_post_set_parameters_callback"):
    delattr(rclpy.node.Node, name)
find = importlib.util.find_spec
importlib.util.find_spec = lambda name, *more: None if "_handler" in name else find(name, *more)
from usv_depso_planner.ros import base, planner_node
assert base.IS_HUMBLE
planner_node()
"""


@pytest.mark.skipif(not find_spec("rclpy.qos_event"), reason="needs rclpy.qos_event")
def test_the_node_does_without_what_humbles_rclpy_lacks(domain, tmp_path):
    (script := tmp_path / "humble.py").write_text(HUMBLE)
    paths = domain.record(Path, "global_path")
    domain.run(sys.executable, script)
    domain.publish("waypoints", waypoints([(0, 0), (10, 0)]))
    domain.wait(lambda: paths)
    spacing = Parameter("path_spacing", value=5).to_parameter_msg()
    request = SetParameters.Request(parameters=[spacing])
    assert domain.call(SetParameters, f"{PLANNER}/set_parameters", request).results[0].successful
    domain.wait(lambda: len(paths) > 1)
    assert [len(path.poses) for path in paths] == [21, 5]
