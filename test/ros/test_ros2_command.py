"""`colcon build`, then the README's `ros2` lines as they are printed."""

import os
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec

import pytest
import yaml
from depth_files import ascii_grid
from ros_clients import stream
from rosgraph_msgs.msg import Clock
from scenes import ROOT
from scripted_boat import degrees
from sensor_msgs.msg import Imu, NavSatFix
from std_msgs.msg import Float64
from wamv_model import Wamv

from usv_depso_planner.model import LatLon
from usv_depso_planner.navigation.estimation.datum import place_of
from usv_depso_planner.ros.base import RELIABLE
from usv_depso_planner.ros.local_domain import waypoints
from usv_depso_planner.ros.messages import set_yaw

pytestmark = pytest.mark.skipif(
    not (shutil.which("ros2") and find_spec("colcon_core")), reason="needs ros2 and colcon"
)
COMPILE, LAUNCH, PUBLISH, CALL, SIMULATE, MAVROS, NAV2, VRX = re.findall(
    r"^ros2 [^#\n]*", (ROOT / "README.md").read_text(), re.MULTILINE
)


@pytest.fixture(scope="module")
def shell(tmp_path_factory):
    """Turns a line into the command that runs it in a freshly built workspace."""
    workspace = tmp_path_factory.mktemp("workspace")
    shutil.copytree(ROOT, workspace / "src/planner", ignore=shutil.ignore_patterns(".*", "build"))
    subprocess.run([sys.executable, "-m", "colcon", "build"], cwd=workspace, check=True)
    return lambda line: ["bash", "-c", f"source {workspace}/install/setup.bash && exec {line}"]


@pytest.fixture(autouse=True)
def stop_the_daemon(domain):
    yield
    subprocess.run(["ros2", "daemon", "stop"], check=True)


def test_the_planner_is_compiled_beforehand(shell):
    assert "The planner is compiled" in subprocess.check_output(shell(COMPILE), text=True)


def test_launch_publish_and_call(domain, shell):
    reports = domain.reports()
    launch = domain.run(*shell(LAUNCH))
    domain.wait(lambda: reports)
    subprocess.run(shell(PUBLISH), check=True, timeout=60)
    answer = subprocess.check_output(shell(CALL), text=True, timeout=120)
    assert "success=True, message='4 stations, closed route: 280.0 m" in answer
    assert domain.stop(launch) == 0


def test_launch_arguments_reach_the_node(domain, shell):
    reports, stations = domain.reports("/usv1/usv_depso_planner"), ROOT / "examples/stations.csv"
    domain.run(*shell(f"{LAUNCH} namespace:=usv1 use_sim_time:=true mission_file:={stations}"))
    assert len(domain.wait(lambda: reports and reports[-1]["order"])) == 14


def test_any_parameter_is_a_launch_argument(domain, shell):
    reports, stations = domain.reports(), ROOT / "examples/stations.csv"
    more = f"avoid:={ROOT}/examples/buoys.csv endurance:=1500 current:=0.1,0 auto_start:=false"
    domain.run(*shell(f"{LAUNCH} mission_file:={stations} {more}"))
    domain.wait(lambda: reports and reports[-1]["order"])
    assert reports[-1]["state"] == "waiting"
    assert len(reports[-1]["sorties"]) > 1
    assert any("buoys.csv" in warning for warning in reports[-1]["warnings"])


def test_the_simulated_boat_sets_sail(domain, shell):
    reports = domain.reports()
    domain.run(*shell(SIMULATE))
    domain.wait(lambda: reports and reports[-1]["visited"])
    assert (reports[-1]["datum_source"], reports[-1]["error"]) == ("fix and odometry", None)


def test_the_simulated_boat_surveys_the_water_that_is_deep_enough(domain, shell, tmp_path):
    (bed := tmp_path / "bed.asc").write_text(ascii_grid([[1, 5, 5, 5, 5]] * 4, corner=(5000, 0)))
    reports, chart = domain.reports(), f"depth:={bed} draft:=2 clearance:=3 crs:=local"
    domain.run(*shell(f"{SIMULATE} {chart} survey:={bed} spacing:=17 angle:=0 crosshatch:=true"))
    domain.wait(lambda: reports and (reports[-1]["state"] == "done" or reports[-1]["error"]))
    lines = reports[-1]["line_progress"]
    assert [line["name"] for line in lines] == ["survey 1", "survey 2", "cross 1", "cross 2"]
    assert [len(line["sailed"]) - len(line["given_up"]) for line in lines] == [1] * 4


@pytest.fixture
def stations(tmp_path):
    rows = [f"{degrees(p).lat},{degrees(p).lon},5," for p in (-40, -30 + 30j)]
    (file := tmp_path / "stations.csv").write_text(
        "\n".join(["lat,lon,hold_s,role", "5.0,10.0,,home", *rows])
    )
    return file


@pytest.mark.parametrize(("autopilot", "radius"), [("ardupilot", 0), ("ardupilot", 3), ("px4", 0)])
def test_one_command_sails_a_boat_behind_mavros(domain, shell, stations, autopilot, radius):
    reports, launch = domain.reports(), MAVROS.partition(" autopilot:=")[0]
    hull = f"autopilot:={autopilot} turn_radius:={radius}"
    domain.run(*shell(f"{launch} {hull} mission_file:={stations} use_sim_time:=true"))
    domain.wait(lambda: reports and reports[-1]["route"])
    topics = "odom:=/mavros/local_position/odom gps/fix:=/mavros/global_position/global "
    topics += "battery:=/mavros/battery cmd_vel:=/mavros/setpoint_velocity/cmd_vel scan:=/unused"
    boat = {"autopilot": autopilot, "turn_radius": radius, "stamped": True, "current": [0.2, 0.1]}
    sensors = {"position_period": 1, "spherical_frame": True, "real_time_factor": 3}
    remappings = [word for topic in topics.split() for word in ("-r", topic)]
    domain.start("sim_node", *remappings, mission_file=stations, **boat, **sensors)
    domain.wait(lambda: reports[-1]["state"] == "done")
    assert [visit["outcome"] for visit in reports[-1]["visits"]] == ["held", "held"]


@pytest.mark.skipif(not find_spec("nav2_msgs"), reason="needs nav2_msgs")
def test_one_command_sails_a_boat_with_nav2(domain, shell, stations):
    reports, launch = domain.reports(), NAV2.partition(" mission_file:=")[0]
    domain.run(*shell(f"{launch} mission_file:={stations} use_sim_time:=true odom_topic:=odom"))
    domain.run(sys.executable, ROOT / "test/follow_path_server.py")
    domain.wait(lambda: reports and reports[-1]["route"])
    domain.start(
        "sim_node", mission_file=stations, frame_id="odom", origin_yaw=1, real_time_factor=5
    )
    domain.wait(lambda: reports[-1]["state"] == "done")
    assert [visit["outcome"] for visit in reports[-1]["visits"]] == ["held", "held"]


def test_one_command_sails_the_wam_v_right_up_to_its_waypoints(domain, shell):
    origin, goals = LatLon(-33.724223, 150.679736), [-520 + 190j, -495 + 200j]
    reports, boat, track = domain.reports(), Wamv(-532 + 162j), []
    left, right = (
        domain.record(Float64, f"/wamv/thrusters/{side}/thrust", RELIABLE, lambda m: m.data)
        for side in ("left", "right")
    )

    def step():
        boat.step(left[-1] if left else 0, right[-1] if right else 0, 0.05)
        track.append(boat.position)
        clock, imu, fix = Clock(), Imu(), NavSatFix()
        clock.clock.sec, clock.clock.nanosec = divmod(len(track) * 50_000_000, 10**9)
        set_yaw(imu.orientation, boat.yaw)
        imu.angular_velocity.z, fix.status.status = boat.yaw_rate, fix.status.STATUS_FIX
        fix.latitude, fix.longitude = place_of(origin, boat.antenna)
        fix.header.stamp = clock.clock
        domain.publish("/clock", clock, RELIABLE)
        domain.publish("/wamv/sensors/imu/imu/data", imu, RELIABLE)
        domain.publish("/wamv/sensors/gps/gps/fix", fix, RELIABLE)

    domain.run(*shell(VRX))
    domain.node.create_timer(0.025, step)
    stream(
        domain, {"/vrx/wayfinding/waypoints": waypoints(place_of(origin, goal) for goal in goals)}
    )
    domain.wait(lambda: reports and reports[-1]["state"] == "done", seconds=600)
    assert max(min(abs(point - goal) for point in track) for goal in goals) < 0.3


def test_rviz_is_started_on_the_mission(domain, shell, tmp_path, monkeypatch):
    """A script stands in for the program, and keeps the configuration that it is given."""
    for name in ("share/ament_index/resource_index/packages/rviz2", "lib/rviz2/rviz2"):
        (file := tmp_path / name).parent.mkdir(parents=True)
        file.write_text(
            f'#!/bin/sh\ncp "$2" {tmp_path}/new && mv {tmp_path}/new {tmp_path}/given\n'
        )
        file.chmod(0o755)
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path), prepend=os.pathsep)
    (tmp_path / "far.csv").write_text("x,y\n5000,0\n5400,100\n")
    (tmp_path / "own.yaml").write_text("/**:\n  ros__parameters:\n    frame_id: world\n")
    files = f"mission_file:={tmp_path}/far.csv params_file:={tmp_path}/own.yaml"
    domain.run(*shell(f"{LAUNCH} rviz:=true namespace:=usv1 {files}"))
    domain.wait((tmp_path / "given").exists)
    manager = yaml.safe_load((tmp_path / "given").read_text())["Visualization Manager"]
    assert (manager["Global Options"]["Fixed Frame"], manager["Views"]["Current"]["X"]) == (
        "world",
        5200,
    )
