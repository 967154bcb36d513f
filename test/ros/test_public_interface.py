"""The released topics, services and parameters. Later versions may only add to them."""

import pytest
from rcl_interfaces.srv import GetParameters
from rclpy.parameter import parameter_value_to_python

from usv_depso_planner.ros.local_domain import PLANNER, waypoints

SOURCES = {"water": "", "avoid": "", "unknown_is_free": False, "crs": "", "datum": "", "home": ""}
NODES = {
    "planner_node": {
        "name": PLANNER,
        "in": "waypoints:PoseArray clicked_point:PointStamped odom:Odometry gps/fix:NavSatFix "
        "map:OccupancyGrid battery:BatteryState survey_area:PolygonStamped",
        "out": "global_path:Path current_leg:Path ~/station_reached:PoseStamped ~/report:String "
        "~/markers:MarkerArray diagnostics:DiagnosticArray heartbeat:Header ~/on_line:String",
        "services": "~/plan:Trigger ~/get_plan:GetPlan ~/skip:Trigger ~/return_home:Trigger "
        "~/resume:Trigger ~/restart:Trigger ~/clear:Trigger ~/pause:Trigger ~/sampled:Trigger",
        "parameters": SOURCES
        | {"frame_id": "map", "mission_file": "", "waypoint_coordinates": "local"}
        | {"path_spacing": 1, "also_from": "", "clearance": 2, "skip_unreachable": False}
        | {"start": "", "end": "", "open": False, "algorithm": "depso", "time_limit": 5}
        | {"seed": 0, "threads": 0, "speed": 1.5, "current": [0, 0], "dwell": 0, "endurance": 0}
        | {"reserve": 0.2, "arrival_radius": 3, "position_timeout": 3}
        | {"battery_location": "", "auto_start": True, "station_keeping": False}
        | {"give_up_after": 0, "sampler_timeout": 0, "visit_log": ""}
        | {"columns": "", "snap": 0, "stand_off": 0, "depth": "", "draft": 0, "water_level": 0}
        | {"depth_unit": "", "depth_positive": "", "no_data_is_deep": False}
        | {"lines": "", "survey": "", "spacing": 0, "angle": "", "run_in": 0}
        | {"crosshatch": False, "perimeter": False},
    },
    "follower_node": {
        "name": "follower",
        "in": "current_leg:Path odom:Odometry scan:LaserScan heartbeat:Header",
        "out": "cmd_vel:Twist",
        "services": "",
        "parameters": {"speed": 1.5, "turn_rate": 0.6, "lookahead": 4, "horizon": 10}
        | {"berth": 2.5, "timeout": 1, "require_scan": True, "stamped": False}
        | {"autopilot": "none", "turn_radius": 0, "min_speed": 0, "hold_slack": 0.5},
    },
    "sim_node": {
        "name": "sim",
        "in": "cmd_vel:Twist",
        "out": "clock:Clock odom:Odometry gps/fix:NavSatFix scan:LaserScan battery:BatteryState",
        "services": "~/swap_battery:Trigger",
        "parameters": SOURCES
        | {"mission_file": "", "buoys": "", "buoy_radius": 1, "speed": 1.5, "turn_rate": 0.6}
        | {"stamped": False, "frame_id": "map", "current": [0, 0], "noise": 0.2, "seed": 0}
        | {"battery_life": 0, "real_time_factor": 1, "lines": "", "survey": "", "depth": ""}
        | {"clearance": 2, "stand_off": 0, "snap": 0, "draft": 0, "water_level": 0},
    },
}
REPORT = (
    "format_version stations home datum order closed route length_m duration_s lower_bound_m "
    "lower_bound_s sorties skipped warnings state visited next distance_left_m datum_source error "
    "visits shift least_depth_m lines coverage skipped_lines on_line line_progress"
)


@pytest.mark.parametrize("executable", NODES)
def test_topics_services_and_parameters(domain, executable):
    released, client = NODES[executable], domain.node
    name, defaults = released["name"], released["parameters"]
    domain.start(executable)
    request = GetParameters.Request(names=list(defaults))
    domain.wait(lambda: name in client.get_node_names())
    lookups = {
        "in": client.get_subscriber_names_and_types_by_node,
        "out": client.get_publisher_names_and_types_by_node,
        "services": client.get_service_names_and_types_by_node,
    }

    def missing():
        present = {
            (kind, f"{topic[1:].replace(f'{name}/', '~/')}:{types[0].split('/')[-1]}")
            for kind, lookup in lookups.items()
            for topic, types in lookup(name, "/")
        }
        return {(kind, each) for kind in lookups for each in released[kind].split()} - present

    domain.wait(lambda: not missing(), seconds=60)
    values = domain.call(GetParameters, f"{name}/get_parameters", request).values
    assert dict(zip(defaults, map(parameter_value_to_python, values), strict=True)) == defaults


def test_the_report_has_its_keys_with_and_without_a_route(domain):
    reports = domain.reports()
    domain.start("planner_node")
    assert set(REPORT.split()) <= set(domain.wait(lambda: reports)[-1])
    domain.publish("waypoints", waypoints([(0, 0), (9, 0)]))
    domain.wait(lambda: reports[-1]["order"])
    assert set(REPORT.split()) <= set(reports[-1])
