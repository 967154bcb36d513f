"""Sail the example lake in the simulator, past buoys that are not on the chart."""

from launch import LaunchDescription

from usv_depso_planner.ros.launching import SHARE, Launch, describe

ARGUMENTS = {
    "mission_file": (SHARE / "examples/stations.csv", "file of stations to visit"),
    "water": (SHARE / "examples/lake.geojson", "file of the water to stay inside"),
    "buoys": (SHARE / "examples/buoys.csv", "file of obstacles that only the scan shows"),
    "real_time_factor": (10.0, "simulated seconds per second"),
    "follower": ("true", "false leaves cmd_vel to a controller of your own"),
}
SCENE = {"mission_file": str, "water": str, "buoys": str, "real_time_factor": float}


def actions(launch: Launch) -> list[object]:
    follower = [launch.node("follower_node")] if launch.is_set("follower") else []
    return [*launch.planner(), *follower, launch.node("sim_node", SCENE)]


def generate_launch_description() -> LaunchDescription:
    return describe("sim.yaml", actions, ARGUMENTS)
