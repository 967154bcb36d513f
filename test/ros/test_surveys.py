"""Lines and areas, through the real nodes."""

import json
import math
import signal

import shapely
from geometry_msgs.msg import Point32, PolygonStamped
from nav_msgs.msg import Odometry
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from ros_clients import stream
from scenes import ROOT
from std_msgs.msg import String
from visualization_msgs.msg import MarkerArray

from usv_depso_planner.ros.base import RELIABLE
from usv_depso_planner.ros.local_domain import PLANNER, odometry, waypoints

FIELD = [(10, -5), (70, -5), (70, 15), (10, 15)]


def area(corners, frame_id="map"):
    message = PolygonStamped()
    message.header.frame_id = frame_id
    message.polygon.points = [Point32(x=float(x), y=float(y)) for x, y in corners]
    return message


def local_file(path, shape):
    path.write_text(json.dumps(shapely.geometry.mapping(shape)))
    return path


def set_parameter(domain, name, value):
    request = SetParameters.Request(parameters=[Parameter(name, value=value).to_parameter_msg()])
    return domain.call(SetParameters, f"{PLANNER}/set_parameters", request).results[0].successful


def on_line(domain):
    return domain.record(String, f"{PLANNER}/on_line", keep=lambda message: message.data)


def test_an_area_lines_and_stations_come_and_go_one_by_one(domain, tmp_path):
    def wait_for(stations, lines):
        def counts():
            return [len(reports[-1][key]) for key in ("order", "line_progress")]

        domain.wait(lambda: reports and counts() == [stations, lines], 60)

    reports = domain.reports()
    domain.start("planner_node", spacing=10, angle=90, crs="local")
    domain.publish("survey_area", area(FIELD))
    wait_for(0, 2)
    assert set_parameter(domain, "angle", 0)
    wait_for(0, 6)
    assert set_parameter(domain, "angle", "")
    wait_for(0, 2)
    domain.publish("waypoints", waypoints([(0, 0), (0, 30)]))
    wait_for(2, 2)
    assert not set_parameter(domain, "lines", str(tmp_path / "missing.geojson"))
    file = local_file(tmp_path / "lines.geojson", shapely.LineString([(0, 40), (50, 40)]))
    assert set_parameter(domain, "lines", str(file))
    wait_for(2, 3)

    refused = {"no area": FIELD[:2], "NaN": [(math.nan, 0), *FIELD]}
    for cause, corners in refused.items():
        domain.publish("survey_area", area(corners))
        domain.wait(lambda cause=cause: cause in (reports[-1]["error"] or ""), 60)
    domain.publish("survey_area", area([]))
    wait_for(2, 1)
    domain.publish("waypoints", waypoints([]))
    wait_for(0, 1)
    assert set_parameter(domain, "lines", "")
    domain.wait(lambda: reports[-1]["state"] == "idle", 60)


def test_the_line_ends_when_the_node_exits_and_markers_show_what_is_done(domain):
    reports = domain.reports()
    markers = domain.record(MarkerArray, f"{PLANNER}/markers")
    planner = domain.start("planner_node", spacing=10, angle=90, open=True)
    boat = {"odom": odometry(9, 0)}
    stream(domain, boat)
    domain.publish("survey_area", area(FIELD))
    domain.wait(lambda: reports and reports[-1]["on_line"])
    names = on_line(domain)  # A late logger.
    assert domain.wait(lambda: names) == [reports[-1]["on_line"]]
    boat["odom"] = odometry(10.5, 0)
    kinds = {"open lines", "next line", "sailed lines", "sorties"}
    domain.wait(lambda: markers and kinds <= {each.ns for each in markers[-1].markers}, 60)
    assert domain.stop(planner) == 0
    domain.wait(lambda: names[-1] == "", 60)


def test_a_survey_through_all_three_nodes_has_no_gap_after_a_kill(domain, tmp_path):
    def sailed_m():
        lines = reports[-1]["line_progress"] if reports else []
        return sum(span["end_m"] - span["start_m"] for line in lines for span in line["sailed"])

    def note(message):
        position = message.pose.pose.position
        return (position.x, position.y) if names and names[-1] else None

    shared = "--params-file", ROOT / "config/sim.yaml"
    work = {"survey": local_file(tmp_path / "area.geojson", shapely.Polygon(FIELD)), "crs": "local"}
    planning = work | {"spacing": 10, "angle": 90, "state_file": tmp_path / "progress.json"}
    reports, names = domain.reports(), on_line(domain)
    logged = domain.record(Odometry, "odom", RELIABLE, note)
    planner = domain.start("planner_node", *shared, **planning)
    domain.wait(lambda: reports and reports[-1]["route"])
    domain.start("follower_node", *shared)
    domain.start("sim_node", *shared, **work, real_time_factor=6)
    domain.wait(lambda: sailed_m() > 25)
    domain.stop(planner, signal.SIGKILL)
    names.append("")
    domain.start("planner_node", *shared, **planning)
    domain.wait(lambda: reports[-1]["state"] == "done")

    assert "Resuming" in domain.log
    assert (round(sailed_m()), names[-1]) == (120, "")
    swath = shapely.multipoints([point for point in logged if point]).buffer(3.5)
    assert all(swath.covers(shapely.LineString([(10, y), (70, y)])) for y in (0, 10))
