"""The real node as a process, over DDS on loopback."""

import math
import signal

import numpy as np
import pytest
import shapely
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import PointStamped, PoseStamped
from nav_msgs.msg import Path
from nav_msgs.srv import GetPlan
from oracles import distances, shortest
from rcl_interfaces.srv import GetParameters, SetParameters
from rclpy.parameter import Parameter
from ros_clients import grid, points_of
from rosgraph_msgs.msg import Clock
from scenes import LAKE, ROOT, SQUARE, STATIONS
from scripted_boat import ORIGIN, degrees
from sensor_msgs.msg import BatteryState, NavSatFix
from std_srvs.srv import Trigger
from visualization_msgs.msg import MarkerArray

from usv_depso_planner.ros.base import BEST_EFFORT, BEST_EFFORT_LATCHED, LATCHED, RELIABLE
from usv_depso_planner.ros.local_domain import PLANNER, odometry, waypoints
from usv_depso_planner.ros.messages import set_pose, yaw_of


def length_of(path):
    return np.hypot(*np.diff(points_of(path), axis=0).T).sum() if path.poses else None


class Client:
    def __init__(self, domain, *arguments, **parameters):
        self.domain = domain
        self.paths, self.legs = (
            domain.record(Path, "global_path"),
            domain.record(Path, "current_leg"),
        )
        self.reached = domain.record(PoseStamped, f"{PLANNER}/station_reached", RELIABLE)
        self.health = domain.record(
            DiagnosticArray, "/diagnostics", RELIABLE, lambda m: m.status[0]
        )
        self.reports = domain.reports()
        self.process = domain.start("planner_node", *arguments, **parameters)
        domain.wait(lambda: self.reports and self.health)

    def until(self, condition, repeating=None):
        """Wait, and meanwhile keep publishing a topic and its message, as a sensor would."""

        def met():
            if repeating:
                self.domain.publish(*repeating, BEST_EFFORT)
                self.domain.idle(0.03)
            return condition()

        return self.domain.wait(met, seconds=60)

    def path_of(self, length, repeating=None):
        self.until(
            lambda: self.paths and length_of(self.paths[-1]) == pytest.approx(length, abs=0.01),
            repeating,
        )
        return self.paths[-1]

    def report(self, repeating=None, **expected):
        self.until(lambda: expected.items() <= self.reports[-1].items(), repeating)
        return self.reports[-1]

    def set(self, name, value):
        request = SetParameters.Request(
            parameters=[Parameter(name, value=value).to_parameter_msg()]
        )
        return self.domain.call(SetParameters, f"{PLANNER}/set_parameters", request).results[0]


def test_the_path_is_optimal_dense_exact_and_headed_along_the_route(domain):
    points = np.random.default_rng(0).uniform(0, 200, (12, 2))
    domain.publish("waypoints", waypoints(points, frame_id=""))  # latched before the node starts
    client = Client(domain, path_spacing=2)
    path = client.path_of(shortest(distances(points)))
    poses, steps = points_of(path), np.diff(points_of(path), axis=0)
    assert (poses[[0, -1]] == points[0]).all()
    assert all((poses == point).all(axis=1).any() for point in points)
    assert 1 < np.hypot(*steps.T).min() <= np.hypot(*steps.T).max() <= 2
    yaws = np.array([yaw_of(each.pose.orientation) for each in path.poses])
    assert np.column_stack([np.cos(yaws), np.sin(yaws)])[:-1] == pytest.approx(
        steps / np.hypot(*steps.T)[:, None]
    )
    assert yaws[-1] == yaws[-2]
    assert (path.header.frame_id, path.header.stamp.sec > 0) == ("map", True)
    assert {(each.header.frame_id, each.header.stamp.sec) for each in path.poses} == {("map", 0)}

    answer = domain.trigger("plan")
    assert answer.success
    assert "12 stations" in answer.message
    assert "above the shortest possible" in answer.message
    drawings = domain.record(MarkerArray, f"{PLANNER}/markers")
    markers = domain.wait(lambda: drawings)[-1].markers
    assert sorted(int(each.text) for each in markers if each.ns == "numbers") == list(range(1, 13))
    assert f"{length_of(path):,.0f} m left" in [each.text for each in markers]


def test_any_publisher_is_heard_and_a_repeat_is_ignored(domain):
    client = Client(domain)
    for size, qos in enumerate([BEST_EFFORT, RELIABLE, BEST_EFFORT_LATCHED, LATCHED], 1):
        publisher = domain.node.create_publisher(type(waypoints([])), "waypoints", qos)
        message = waypoints([(0, 0), (size, 0)])
        timer = domain.node.create_timer(0.05, lambda p=publisher, m=message: p.publish(m))
        client.path_of(2 * size)
        domain.idle(0.3)
        timer.cancel()
    assert len(client.paths) == 4


def test_odd_sets_work_and_bad_ones_leave_the_last_path_standing(domain):
    client = Client(domain)
    assert "no waypoints" in domain.trigger("plan").message
    for points, length in [([(5, 5)], 0), ([(1, 0), (1, 0), (9, 0), (4, 0)], 16)]:
        domain.publish("waypoints", waypoints(points))
        client.path_of(length)
    for message, cause in [
        (waypoints([(0, 0), (math.nan, 0)]), "waypoint 1 is at x=nan"),
        (waypoints([(math.inf, 0)]), "x=inf"),
        (waypoints(SQUARE, "odom"), "frame 'odom', but the planner is in 'map'"),
        (waypoints(np.ones((20_001, 2))), "the limit is 20,000"),
    ]:
        domain.publish("waypoints", message)
        client.until(lambda cause=cause: cause in client.health[-1].message)
        answer = domain.trigger("plan")
        assert (answer.success, client.health[-1].level) == (False, DiagnosticStatus.ERROR)
        assert cause in answer.message
        assert cause in domain.log
    assert len(client.paths) == 2
    domain.publish("waypoints", waypoints([]))
    client.until(
        lambda: not client.paths[-1].poses and client.health[-1].level == DiagnosticStatus.OK
    )


def test_a_long_search_leaves_the_node_answering_and_gives_way_to_a_newer_set(domain):
    client = Client(domain, time_limit=3000, threads=1)
    many = waypoints(np.random.default_rng(0).uniform(0, 9000, (15_000, 2)))
    domain.publish("waypoints", many)
    client.report(state="planning")
    waiting = domain.ask(Trigger, f"{PLANNER}/plan", Trigger.Request())
    assert client.set("arrival_radius", 4).successful
    domain.publish("waypoints", waypoints(SQUARE))
    assert "4 stations" in client.until(waiting.result).message
    client.path_of(400)
    assert len(client.paths) == 1
    domain.publish("waypoints", many)
    domain.idle(1)
    assert domain.stop(client.process) == 0  # by Ctrl-C, in the middle of a search


def test_clicks_get_plan_and_clear(domain):
    client = Client(domain)
    for count, (x, y) in enumerate(SQUARE, 1):
        click = PointStamped()
        click.point.x, click.point.y = float(x), float(y)
        domain.publish("clicked_point", click)
        client.until(lambda count=count: len(client.reports[-1]["order"]) == count)
    request, published = GetPlan.Request(), len(client.paths)
    set_pose(request.start.pose, -10, 0)
    set_pose(request.goal.pose, -10, 100)
    path = domain.call(GetPlan, f"{PLANNER}/get_plan", request).plan
    assert (points_of(path)[[0, -1]].tolist(), length_of(path)) == (
        [[-10, 0], [-10, 100]],
        pytest.approx(320),
    )
    request.goal.header.frame_id = "odom"
    assert not domain.call(GetPlan, f"{PLANNER}/get_plan", request).plan.poses
    assert len(client.paths) == published
    assert domain.trigger("clear").success
    client.until(lambda: not client.paths[-1].poses)


def test_parameters_are_checked_and_change_the_route(domain):
    client = Client(domain)
    domain.publish("waypoints", waypoints(SQUARE))
    client.path_of(400)
    assert client.set("open", True).successful
    client.path_of(300)
    assert client.set("path_spacing", 5).successful
    client.until(lambda: len(client.paths[-1].poses) == 61)
    request = GetParameters.Request(names=["path_spacing"])
    assert (
        domain.call(GetParameters, f"{PLANNER}/get_parameters", request).values[0].double_value == 5
    )
    for name, value, cause in [
        ("speed", -1, "range"),
        ("speed", "fast", "must be a number"),
        ("time_limit", math.nan, "time_limit"),
        ("algorithm", "lkh", "one of depso"),
        ("current", [2, 0], "as fast as the boat"),
        ("datum", [95.0, 0.0], "no latitude"),
        ("water", "none.geojson", "none.geojson"),
        ("mission_file", "none.csv", "none.csv"),
    ]:
        result = client.set(name, value)
        assert not result.successful
        assert cause in result.reason


def test_a_bad_parameter_ends_the_node_with_one_message(domain):
    process = domain.start("planner_node", clearance=-1.0)
    assert process.wait(60) == 2
    assert domain.log == "error: parameter clearance must be a number from 0 to 10,000\n"


def test_a_namespace_simulated_time_and_a_mission_file(domain):
    paths, reports = domain.record(Path, "/usv1/global_path"), domain.reports(f"/usv1/{PLANNER}")
    domain.start(
        "planner_node", "-r", "__ns:=/usv1", use_sim_time=True, mission_file=STATIONS, water=LAKE
    )
    domain.wait(lambda: reports and reports[-1]["order"])
    assert (reports[-1]["stations"][0]["name"], reports[-1]["datum_source"]) == (
        "Outlet",
        "mission",
    )
    clock = Clock()
    clock.clock.sec = 42

    def is_stamped():
        domain.publish("/clock", clock)
        return (
            domain.trigger("plan", f"/usv1/{PLANNER}")
            and paths
            and paths[-1].header.stamp.sec == 42
        )

    domain.wait(is_stamped)
    assert (domain.folder / PLANNER / f"usv1.{PLANNER}.json").exists()


def test_maps_detour_block_and_repeat(domain):
    client, blocked = Client(domain, clearance=1), np.zeros((60, 140), bool)
    domain.publish("waypoints", waypoints([(0, 0), (100, 0)]))
    client.path_of(200)
    blocked[:30, 60:70] = True
    # Turned by a quarter about its origin, the transposed and mirrored grid is the same map.
    turned = grid(blocked.T[::-1], origin=(120, -20, math.pi / 2), value=-1)
    domain.publish("map", turned)
    client.until(lambda: (length_of(client.paths[-1]) or 0) > 203)
    route = shapely.LineString(points_of(client.paths[-1]))
    assert 1 <= route.distance(shapely.box(40, -20, 50, 10)) < 1.03
    published = len(client.paths)
    domain.publish("map", turned)
    domain.idle(0.5)
    assert len(client.paths) == published

    blocked[:, 60:70] = True
    domain.publish("map", grid(blocked, value=-1))
    client.until(lambda: "cut off" in client.health[-1].message and not client.paths[-1].poses)
    assert client.set("unknown_is_free", True).successful
    client.path_of(200)


def test_the_vrx_file_takes_latitudes_longitudes_and_a_fix(domain):
    client = Client(domain, "--params-file", ROOT / "config/vrx.yaml")
    fix = NavSatFix(latitude=-33.7, longitude=150.679736)
    fix.status.status = fix.status.STATUS_NO_FIX
    targets = waypoints([(-33.723223, 150.679736)], frame_id="")
    domain.publish("/wamv/sensors/gps/gps/fix", fix)
    report = client.report(("/vrx/wayfinding/waypoints", targets), state="ready")
    assert report["datum_source"] == "parameter"
    fix.latitude, fix.status.status = -33.724223, fix.status.STATUS_FIX
    path = client.path_of(110.917, ("/wamv/sensors/gps/gps/fix", fix))
    assert points_of(path)[0] == pytest.approx((0, 0), abs=1e-6)


def test_progress_survives_a_kill_and_a_low_battery_turns_the_boat_home(domain):
    client = Client(domain, "--params-file", ROOT / "config/mavros.yaml", position_timeout=0.5)
    client.until(lambda: domain.node.count_publishers(f"/{PLANNER}/station_reached"))
    domain.publish("waypoints", waypoints(SQUARE[1:]))
    first = client.report(("/mavros/local_position/odom", odometry(0, 0)), state="sailing")["next"]
    client.until(
        lambda: any(
            leg.poses and tuple(points_of(leg)[-1]) == SQUARE[1 + first] for leg in client.legs
        )
    )
    there = "/mavros/local_position/odom", odometry(*SQUARE[1 + first])
    client.until(lambda: client.reached, there)
    client.until(lambda: "stale" in client.health[-1].message)
    assert client.health[-1].level == DiagnosticStatus.WARN

    domain.stop(client.process, signal.SIGKILL)
    second = domain.start("planner_node", "--params-file", ROOT / "config/mavros.yaml")
    client.until(lambda: "Resuming: 1 of 3" in domain.log)
    client.path_of(300, there)
    domain.publish("/mavros/battery", BatteryState(percentage=math.nan))
    assert client.report(there, state="sailing")["visited"] == [first]
    low = BatteryState(percentage=0.1)
    domain.node.create_timer(0.1, lambda: domain.publish("/mavros/battery", low))
    client.report(there, state="returning")
    client.until(
        lambda: client.legs[-1].poses and tuple(points_of(client.legs[-1])[-1]) == (0, 0), there
    )
    assert len(client.reached) == 1
    domain.stop(second)
    client.until(lambda: not client.legs[-1].poses)  # Ctrl-C stops the boat.


def test_the_home_parameter_needs_a_datum_and_then_is_where_the_route_ends(domain):
    client = Client(domain, home=degrees(-30 + 0j))
    domain.publish("waypoints", waypoints([(100, 0)]))
    client.until(lambda: "give the datum" in client.health[-1].message)
    assert client.set("datum", list(ORIGIN)).successful
    client.path_of(260)
    assert client.set("home", list(degrees(-50 + 0j))).successful
    client.path_of(300)
    assert client.report(error=None)


def test_an_autopilots_commands_are_not_dropped_in_silence(domain, tmp_path):
    rows = [
        "0 1 0 16 0 0 0 0 5 10 0 1",
        "1 0 3 16 0 0 0 0 5.001 10 0 1",
        "2 0 2 181 0 1 0 0 0 0 0 1",
    ]
    (file := tmp_path / "relay.waypoints").write_text("\n".join(["QGC WPL 110", *rows]))
    client = Client(domain, mission_file=file)
    client.until(lambda: "not carried out by the node" in client.health[-1].message)
