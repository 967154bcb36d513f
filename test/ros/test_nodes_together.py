"""The three nodes together, the files that configure them, and the demo."""

import os
import subprocess
import sys

import pytest
import yaml
from geometry_msgs.msg import PoseStamped, TwistStamped
from nav_msgs.msg import Odometry
from PIL import Image
from rcl_interfaces.srv import DescribeParameters, GetParameters, ListParameters
from rclpy.parameter import parameter_value_to_python
from scenes import ROOT

from usv_depso_planner.ros.base import RELIABLE
from usv_depso_planner.ros.local_domain import PLANNER, _free_domain


def config(name):
    return yaml.safe_load((ROOT / "config" / name).read_text())


def parameter_names(domain, node):
    names = domain.call(
        ListParameters, f"{node}/list_parameters", ListParameters.Request()
    ).result.names
    return set(names) - {"start_type_description_service"}


def test_a_local_domain_is_never_that_of_a_running_node(domain, monkeypatch):
    taken = int(os.environ["ROS_DOMAIN_ID"])
    monkeypatch.delenv("ROS_DOMAIN_ID")
    assert taken not in {_free_domain() for _ in range(500)}


def test_a_short_voyage_past_a_buoy_through_all_three_nodes(domain, tmp_path):
    (tmp_path / "stations.csv").write_text("x,y,hold_s,role\n0,0,,home\n40,0,3,\n40,30,,\n")
    (tmp_path / "buoys.csv").write_text("x,y\n20,0\n")
    files = {"mission_file": tmp_path / "stations.csv", "buoys": tmp_path / "buoys.csv"}
    shared = "--params-file", ROOT / "config/sim.yaml"
    reports, track = (
        domain.reports(),
        domain.record(Odometry, "odom", RELIABLE, lambda m: m.pose.pose.position),
    )
    reached = domain.record(PoseStamped, f"{PLANNER}/station_reached", RELIABLE)
    commands = domain.record(TwistStamped, "cmd_vel", RELIABLE, lambda message: message.twist)
    domain.start("planner_node", *shared, **files)
    sim = domain.start("sim_node", *shared, **files, stamped=True, real_time_factor=15)
    domain.wait(lambda: track and reports and reports[-1]["state"] == "sailing")
    domain.start("follower_node", *shared, stamped=True)
    domain.wait(lambda: reports[-1]["state"] == "done" and commands[-1].linear.x == 0)

    assert sorted((each.pose.position.x, each.pose.position.y) for each in reached) == [
        (40, 0),
        (40, 30),
    ]
    assert min(abs(complex(each.x - 20, each.y)) for each in track) > 2
    assert abs(complex(track[-1].x, track[-1].y)) < 6
    assert "ERROR" not in domain.log
    known = set().union(*(parameter_names(domain, node) for node in (PLANNER, "sim", "follower")))
    assert set(config("sim.yaml")["/**"]["ros__parameters"]) <= known
    assert domain.stop(sim) == 0


def test_the_config_files_fit_the_node(domain):
    domain.start("planner_node")
    names = sorted(parameter_names(domain, PLANNER) - {"use_sim_time"})
    values = domain.call(
        GetParameters, f"{PLANNER}/get_parameters", GetParameters.Request(names=names)
    ).values
    defaults = {
        name: parameter_value_to_python(value) for name, value in zip(names, values, strict=True)
    }
    defaults["current"] = list(defaults["current"])
    assert defaults.pop("state_file").startswith(str(domain.folder))
    assert config("planner.yaml")["/**"]["ros__parameters"] == defaults
    for name in ("vrx.yaml", "mavros.yaml"):
        assert set(config(name)["/**"]["ros__parameters"]) <= {*names, "use_sim_time"}
    manual = (ROOT / "docs/ros.md").read_text() + (ROOT / "docs/command.md").read_text().replace(
        "-", "_"
    )
    assert [name for name in names if name not in manual] == []

    request = DescribeParameters.Request(names=names)
    for each in domain.call(
        DescribeParameters, f"{PLANNER}/describe_parameters", request
    ).descriptors:
        is_number = type(defaults.get(each.name)) in (int, float)
        assert each.description
        assert len(each.integer_range) + len(each.floating_point_range) == is_number

    rviz = config("planner.rviz")["Visualization Manager"]
    assert rviz["Global Options"]["Fixed Frame"] == defaults["frame_id"]
    for display in rviz["Displays"]:
        topic = display["Topic"]
        (publisher,) = domain.wait(
            lambda t=topic: domain.node.get_publishers_info_by_topic(f"/{t['Value']}")
        )
        assert publisher.topic_type.endswith(f"/{display['Class'].split('/')[1]}")
        assert (
            topic["Durability Policy"].upper().replace(" ", "_")
            == publisher.qos_profile.durability.name
        )
        assert topic["Reliability Policy"].upper() == publisher.qos_profile.reliability.name
    (tool,) = (tool for tool in rviz["Tools"] if tool["Class"].endswith("PublishPoint"))
    listeners = domain.wait(
        lambda: domain.node.get_subscriptions_info_by_topic(f"/{tool['Topic']['Value']}")
    )
    assert listeners[0].topic_type == "geometry_msgs/msg/PointStamped"


@pytest.mark.usefixtures("domain")
def test_the_demo_plans_the_example_and_draws_it(tmp_path):
    command = [sys.executable, "-m", PLANNER, "demo", "-o", tmp_path / "demo.png"]
    assert "~/plan: 14 stations, closed route" in subprocess.check_output(command, text=True)
    assert Image.open(tmp_path / "demo.png").width > 1000
