"""Faults, supervision and the operator's calls, through the real nodes."""

import csv
import math
import signal

import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import PoseStamped, Twist
from nav_msgs.msg import Path
from ros_clients import fix_at, path_through, stream
from scenes import ROOT
from scripted_boat import ORIGIN, degrees
from sensor_msgs.msg import BatteryState
from visualization_msgs.msg import MarkerArray

from usv_depso_planner.ros.base import RELIABLE
from usv_depso_planner.ros.local_domain import PLANNER, odometry, waypoints


def point_of(stamped):
    return complex(stamped.pose.position.x, stamped.pose.position.y)


def test_a_voyage_with_every_fault_through_all_three_nodes(domain, tmp_path):
    stations, places = tmp_path / "stations.csv", {"A": 50, "B": 50 + 40j}
    rows = [f"{name},{degrees(p).lat},{degrees(p).lon},10," for name, p in places.items()]
    stations.write_text("\n".join(["name,lat,lon,hold_s,role", "Dock,5.0,10.0,,home", *rows]))
    faults = {"outlier_rate": 0.02, "spherical_frame": True, "origin_offset": [30, -2000]}
    faults |= {"reboot_time": 35, "clock_step_time": 60, "clock_step": -40, "dropout_interval": 50}
    faults |= {"battery_life": 900, "battery_sag": 0.08, "battery_noise": 0.02}
    faults |= {"second_battery": 0.12, "position_period": 0.5, "real_time_factor": 10}
    shared = "--params-file", ROOT / "config/sim.yaml"
    reports, log = domain.reports(), tmp_path / "visits.csv"
    domain.start("follower_node", *shared)
    domain.start(
        "planner_node", *shared, mission_file=stations, visit_log=log, battery_location="id0"
    )
    domain.wait(lambda: reports and reports[-1]["route"])
    domain.start("sim_node", *shared, mission_file=stations, **faults)
    domain.wait(lambda: reports[-1]["state"] == "done")

    visits = list(csv.DictReader(log.read_text().splitlines()))
    assert sorted((row["station"], row["outcome"]) for row in visits) == [
        ("A", "held"),
        ("B", "held"),
    ]
    for row in visits:
        true = degrees(places[row["station"]])
        assert (float(row["lat"]), float(row["lon"])) == pytest.approx(true, abs=3 / 110_000)
    warnings = " ".join(each for report in reports for each in report["warnings"])
    assert all(each in warnings for each in ("realigned by", "not used: 'id1'", "off is ignored"))


def test_everything_that_is_published_is_in_the_odometrys_frame(domain):
    paths, legs = domain.record(Path, "global_path"), domain.record(Path, "current_leg")
    cues = domain.record(PoseStamped, f"{PLANNER}/station_reached", RELIABLE, point_of)
    drawings, reports = domain.record(MarkerArray, f"{PLANNER}/markers"), domain.reports()
    domain.start("planner_node", datum=ORIGIN, waypoint_coordinates="lat_lon")
    sensors = stream(domain, {"odom": odometry(0, 40), "gps/fix": fix_at(0j)})
    domain.wait(lambda: reports and reports[-1]["shift"]["y"])
    domain.publish("waypoints", waypoints([degrees(100)]))
    domain.wait(lambda: paths and legs and legs[-1].poses and reports[-1]["route"])
    assert point_of(legs[-1].poses[0]) == point_of(paths[-1].poses[0]) == pytest.approx(40j)
    assert point_of(legs[-1].poses[-1]) == pytest.approx(100 + 40j)
    assert "origin is 40 m from the datum" in reports[-1]["warnings"][0]
    domain.wait(lambda: any(each.ns == "home" for each in drawings[-1].markers))
    (home,) = (each for each in drawings[-1].markers if each.ns == "home")
    assert point_of(home) == pytest.approx(40j)
    sensors |= {"odom": odometry(100, 40), "gps/fix": fix_at(100)}
    assert domain.wait(lambda: cues) == [pytest.approx(100 + 40j)]


def test_the_follower_stops_when_the_planner_dies_and_still_follows_others(domain):
    speeds = domain.record(Twist, "cmd_vel", RELIABLE, lambda twist: twist.linear.x)
    planner = domain.start("planner_node")
    domain.start("follower_node", require_scan=False)
    stream(domain, {"odom": odometry(0, 0)})
    domain.publish("waypoints", waypoints([(500, 0)]))
    domain.wait(lambda: speeds and speeds[-1] > 0)
    domain.stop(planner, signal.SIGKILL)
    domain.wait(lambda: speeds[-1] == 0 and "heartbeat has ceased" in domain.log, seconds=30)

    domain.publish("current_leg", path_through(0, 500))
    domain.wait(lambda: speeds[-1] > 0)
    domain.idle(3)
    assert speeds[-1] > 0


def test_start_pause_and_the_sampler(domain):
    reports, legs = domain.reports(), domain.record(Path, "current_leg")
    domain.start("planner_node", auto_start=False, sampler_timeout=600)
    sensors = stream(domain, {"odom": odometry(0, 0)})
    domain.publish("waypoints", waypoints([(50, 0)]))
    domain.wait(lambda: reports and reports[-1]["state"] == "waiting")
    assert not legs
    for command, state, poses in [
        ("resume", "sailing", 51),
        ("pause", "paused", 1),
        ("resume", "sailing", 51),
    ]:
        assert domain.trigger(command).success
        domain.wait(
            lambda s=state, n=poses: reports[-1]["state"] == s and legs and len(legs[-1].poses) == n
        )
    sensors["odom"] = odometry(50, 0)
    domain.wait(lambda: reports[-1]["state"] == "holding")
    assert [domain.trigger("sampled").success for _ in range(2)] == [True, False]
    domain.wait(lambda: reports[-1]["state"] == "returning")
    assert [visit["outcome"] for visit in reports[-1]["visits"]] == ["sampled"]


def test_inputs_that_are_not_used_or_fall_silent_show_with_their_cause(domain):
    reports = domain.reports()
    health = domain.record(DiagnosticArray, "/diagnostics", RELIABLE, lambda m: m.status[0])
    domain.start("planner_node", datum=ORIGIN, position_timeout=1)
    none, vague = fix_at(0j), fix_at(0j)
    none.status.status = none.status.STATUS_NO_FIX
    vague.position_covariance_type, vague.position_covariance[0] = 2, 2500.0
    sensors = stream(domain, {})
    for messages, cause in [
        ({"gps/fix": none}, "gps/fix is not used: the receiver has no fix"),
        ({"gps/fix": vague}, "gives its error as 50 m"),
        ({"battery": BatteryState(percentage=math.nan)}, "its percentage is unknown"),
        ({}, "gps/fix has been silent"),
    ]:
        sensors.clear()
        sensors |= messages
        domain.wait(lambda c=cause: health and c in health[-1].message, seconds=60)
        domain.wait(lambda c=cause: reports and c in " ".join(reports[-1]["warnings"]), seconds=60)
        assert health[-1].level == DiagnosticStatus.WARN
