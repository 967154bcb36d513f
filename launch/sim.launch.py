"""Sail the example lake in the simulator, past buoys that are not on the chart."""

from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from launch import LaunchDescription

PACKAGE = "usv_depso_planner"
SHARE = Path(get_package_share_directory(PACKAGE))
ARGUMENTS = {
    "mission_file": (SHARE / "examples/stations.csv", "file of stations to visit"),
    "water": (SHARE / "examples/lake.geojson", "file of the water to stay inside"),
    "buoys": (SHARE / "examples/buoys.csv", "file of obstacles that only the scan shows"),
    "params_file": (SHARE / "config/sim.yaml", "the parameters of all three nodes"),
    "real_time_factor": (10.0, "simulated seconds per second"),
    "namespace": ("", "namespace of the nodes"),
    "log_level": ("info", "debug, info, warn or error"),
}
SCENE = {"mission_file": str, "water": str, "buoys": str, "real_time_factor": float}


def node(executable: str, *parameters: dict[str, ParameterValue]) -> Node:
    return Node(
        package=PACKAGE,
        executable=executable,
        namespace=LaunchConfiguration("namespace"),
        parameters=[LaunchConfiguration("params_file"), *parameters],
        ros_arguments=["--log-level", LaunchConfiguration("log_level")],
        output="screen",
    )


def generate_launch_description() -> LaunchDescription:
    scene = {
        name: ParameterValue(LaunchConfiguration(name), value_type=kind)
        for name, kind in SCENE.items()
    }
    return LaunchDescription(
        [
            *(
                DeclareLaunchArgument(name, default_value=str(default), description=purpose)
                for name, (default, purpose) in ARGUMENTS.items()
            ),
            IncludeLaunchDescription(str(SHARE / "launch/planner.launch.py")),
            node("follower_node"),
            node("sim_node", scene),
        ]
    )
