"""Sail the example lake in the simulator, past buoys that are not on the chart."""

from launch import LaunchDescription

from usv_depso_planner.ros.launching import CHART, SHARE, WORK, Launch, describe, types_of

EXAMPLE, LAKE = SHARE / "examples/stations.csv", SHARE / "examples/lake.geojson"
ARGUMENTS = {
    "mission_file": (EXAMPLE, "file of stations to visit"),
    "water": (LAKE, "file of the water to stay inside"),
    "buoys": (SHARE / "examples/buoys.csv", "file of obstacles that only the scan shows"),
    "real_time_factor": (10.0, "simulated seconds per second"),
    "follower": ("true", "false leaves cmd_vel to a controller of your own"),
}
SCENE = types_of(WORK | CHART) | {"buoys": str, "real_time_factor": float}


def actions(launch: Launch) -> list[object]:
    given = launch.given
    if (given["lines"] or given["survey"]) and given["mission_file"] == str(EXAMPLE):
        given["mission_file"] = ""  # The example's stations are no part of a survey.
    if given["depth"] and given["water"] == str(LAKE):
        given["water"] = ""  # Nor is its lake the shore of other depths.
    follower = [launch.node("follower_node")] if launch.is_set("follower") else []
    return [*launch.planner(), *follower, launch.node("sim_node", SCENE)]


def generate_launch_description() -> LaunchDescription:
    return describe("sim.yaml", actions, ARGUMENTS)
