"""Frames. The tests with nodes need tf2_ros, or its absence."""

import cmath
import math

import numpy as np
import pytest
import shapely
from geometry_msgs.msg import PointStamped, Twist
from geometry_msgs.msg import Transform as TransformMessage
from nav_msgs.msg import Path
from ros_clients import fix_at, grid, path_through, points_of, stream
from scenes import mission
from scipy.spatial.transform import Rotation
from scripted_boat import ORIGIN
from sensor_msgs.msg import LaserScan

from usv_depso_planner import InputError
from usv_depso_planner.ros.base import RELIABLE
from usv_depso_planner.ros.local_domain import odometry, waypoints
from usv_depso_planner.ros.messages import cells_of
from usv_depso_planner.ros.planner.placing import MapPlacer, WaypointPlacer
from usv_depso_planner.ros.transforms import Transform, TransformError, tf2_ros, transform_message

needs_tf2 = pytest.mark.skipif(not tf2_ros(), reason="needs tf2_ros")
WALL = np.zeros((60, 140), bool)
WALL[:30, 60:70] = True


def turned(at, yaw):
    return Transform.of(transform_message(Path().header.stamp, "", "", complex(at), yaw).transform)


@pytest.mark.parametrize("seed", range(10))
def test_a_transform_agrees_with_scipy(seed):
    random, message = np.random.default_rng(seed), TransformMessage()
    quaternion, way, point = random.normal(size=4), random.normal(size=3), random.normal(size=3)
    for target, values in ((message.rotation, quaternion), (message.translation, way)):
        for axis, value in zip("xyzw", values.tolist(), strict=False):
            setattr(target, axis, value)
    x, y, _ = Rotation.from_quat(quaternion).apply(point) + way
    assert Transform.of(message).apply(complex(*point[:2]), point[2]) == pytest.approx(x + y * 1j)


def test_a_waypoint_stays_where_it_was_first_put():
    transforms = iter([turned(10, math.pi / 2), turned(10.3, math.pi / 2)])
    placer = WaypointPlacer(lambda frame: next(transforms))
    first = placer.placed(mission([(5, 0)]), "map")
    assert first == placer.placed(mission([(5, 0)]), "map")
    both = placer.placed(mission([(5, 0), (6, 0)]), "map").stations
    assert (both[0], (both[1].x, both[1].y)) == (first.stations[0], pytest.approx((10.3, 6)))


def test_a_map_follows_its_transform_and_is_an_obstacle_without_one():
    now, given = [turned(100, math.pi / 2)], []

    def lookup(frame):
        if not now:
            raise TransformError("it is gone", may_come=True)
        return now[-1]

    placer = MapPlacer(lookup, lambda zone, **_: given.append(zone))
    placer.take(lambda: cells_of(grid(WALL)), "map")
    assert given[0]().shape.bounds == pytest.approx((60, -20, 120, 120))
    for at in (100.1, 102):
        now.append(turned(at, math.pi / 2))
        placer.place()
    assert (len(given), given[-1]().shape.bounds[0]) == (2, pytest.approx(62))
    now.clear()
    with pytest.raises(TransformError):
        placer.place()
    with pytest.raises(InputError, match="map refused: it is gone"):
        given[-1]()


def test_the_cells_that_a_map_adds_come_with_it():
    added, cells = [], np.zeros((4, 5), bool)
    placer = MapPlacer(lambda _: turned(100, 0), lambda _, **more: added.append(more["added"]))
    for row, column, is_blocked in (0, 0, True), (2, 3, True), (0, 0, False):
        cells[row, column] = is_blocked
        placer.take(lambda: cells_of(grid(cells, origin=(0, 0, 0))), "map")
    placer.take(lambda: cells_of(grid(np.ones((5, 4), bool))), "map")
    assert [zone and zone.shape.bounds for zone in added] == [None, (103, 2, 104, 3), None, None]
    assert not added[1].keep_in


def broadcast(domain, parent, child, at, yaw, static=False):
    """Returns the timer that repeats it."""
    kind = tf2_ros().StaticTransformBroadcaster if static else tf2_ros().TransformBroadcaster
    broadcaster, now = kind(domain.node), domain.node.get_clock().now

    def send():
        broadcaster.sendTransform(transform_message(now().to_msg(), parent, child, at, yaw))

    return domain.node.create_timer(0.1, send)


def test_a_map_that_cannot_be_placed_stops_the_boat_until_one_comes_that_can(domain):
    reports, legs = domain.reports(), domain.record(Path, "current_leg")
    domain.start("planner_node", frame_id="odom")
    stream(domain, {"odom": odometry(0, 0, frame_id="odom")})
    domain.publish("waypoints", waypoints([(100, 0)], "odom"))
    domain.wait(lambda: legs and legs[-1].poses)
    domain.publish("map", grid(WALL, frame_id="map"))
    domain.wait(lambda: not legs[-1].poses and "map refused" in (reports[-1]["error"] or ""))
    assert "frame 'map', but the planner is in 'odom'" in reports[-1]["error"]
    assert ("tf2_ros is not installed" in reports[-1]["error"]) == (tf2_ros() is None)
    domain.publish("map", grid(WALL, frame_id="odom"))
    domain.wait(lambda: legs[-1].poses and not reports[-1]["error"])


@needs_tf2
@pytest.mark.parametrize("frame", ["map", "odom"])
def test_every_input_is_transformed_when_its_transform_comes_and_not_when_that_is_stale(
    domain, frame
):
    at, yaw = 30 - 70j, 0.8

    def in_map(points):
        points = points @ (1, 1j)
        return points if frame == "map" else at + points * cmath.rect(1, yaw)

    reports, legs = domain.reports(), domain.record(Path, "current_leg")
    domain.start("planner_node", frame_id=frame, clearance=1)
    boat, goal = (-at / cmath.rect(1, yaw), (100 - at) / cmath.rect(1, yaw))
    stream(domain, {"odom": odometry(boat.real, boat.imag, frame_id="odom")})
    domain.publish("waypoints", waypoints([(goal.real, goal.imag)], "odom"))
    domain.publish("map", grid(WALL, frame_id="map"))
    domain.wait(lambda: reports and "no transform leads" in (reports[-1]["error"] or ""))
    assert all(f"'{name}'" in reports[-1]["error"] for name in ("map", "odom"))

    timer = broadcast(domain, "map", "odom", at, yaw)
    domain.wait(lambda: legs and legs[-1].poses and not reports[-1]["error"])
    leg = in_map(points_of(legs[-1]))
    assert leg[[0, -1]] == pytest.approx([0, 100], abs=1e-6)
    line = shapely.LineString(np.column_stack([leg.real, leg.imag]))
    assert 1 <= line.distance(shapely.box(40, -20, 50, 10)) < 1.03
    click = PointStamped()
    click.header.frame_id, click.point.y = "map", 30.0
    domain.publish("clicked_point", click)
    station = domain.wait(lambda: reports[-1]["stations"][1:])[0]
    assert in_map(np.array([station["x"], station["y"]])) == pytest.approx(30j)

    timer.cancel()
    domain.wait(lambda: not legs[-1].poses and "stale" in (reports[-1]["error"] or ""))


@needs_tf2
@pytest.mark.parametrize(("mounted_at", "dodges"), [(math.pi, False), (math.pi / 2, True)])
def test_the_follower_transforms_its_odometry_and_a_scanner_that_is_offset_and_turned(
    domain, mounted_at, dodges
):
    twists = domain.record(Twist, "cmd_vel", RELIABLE)
    domain.start("follower_node")
    # The boat is at the map's origin, heading east. An echo lies 4 m to the scanner's right.
    heard = odometry(0, 50, -math.pi / 2, "odom")
    heard.child_frame_id = "base_link"
    scan = LaserScan(angle_min=-math.pi / 2, range_max=20.0, ranges=[4.0])
    scan.header.frame_id = "laser"
    stream(domain, {"odom": heard, "scan": scan})
    domain.publish("current_leg", path_through(0, 100))
    broadcast(domain, "map", "odom", 50 + 0j, math.pi / 2)
    domain.wait(lambda: "frame 'laser', but the boat is in 'base_link'" in domain.log)
    assert not any(each.linear.x for each in twists)
    broadcast(domain, "base_link", "laser", 1 + 0j, mounted_at, static=True)
    first = domain.wait(lambda: next((each for each in twists if each.linear.x), None))
    assert (abs(first.angular.z) > 0.1) == dodges


@needs_tf2
def test_a_fix_is_moved_from_the_antenna_to_the_boats_centre(domain):
    reports = domain.reports()
    broadcast(domain, "map", "odom", 0j, 0)
    broadcast(domain, "base_link", "gps", 5 + 0j, 0, static=True)
    domain.start("planner_node", datum=ORIGIN)
    heard, fix = odometry(0, 40, math.pi / 2, "odom"), fix_at(5j)
    heard.child_frame_id, fix.header.frame_id = "base_link", "gps"
    stream(domain, {"odom": heard, "gps/fix": fix})
    domain.wait(lambda: reports and reports[-1]["shift"]["y"] == pytest.approx(40, abs=0.3), 60)
