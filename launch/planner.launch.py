"""Start the planner, and RViz if asked."""

from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from launch import LaunchContext, LaunchDescription

PACKAGE = "usv_depso_planner"
CONFIG = Path(get_package_share_directory(PACKAGE)) / "config"
ARGUMENTS = {
    "mission_file": ("", "file of stations to plan"),
    "water": ("", "file of the water to stay inside"),
    "rviz": ("false", "also start RViz"),
    "namespace": ("", "namespace of the nodes"),
    "params_file": (str(CONFIG / "planner.yaml"), "the planner's parameters"),
    "use_sim_time": ("", "follow /clock"),
    "log_level": ("info", "debug, info, warn or error"),
}
OVERRIDES = {"mission_file": str, "water": str, "use_sim_time": bool}
"""Arguments that replace the parameter file's value, unless they are empty."""


def nodes(context: LaunchContext) -> list[Node]:
    given = {name: LaunchConfiguration(name).perform(context) for name in ARGUMENTS}
    if not Path(given["params_file"]).is_file():  # Launch would go on with the defaults.
        raise FileNotFoundError(f"params_file {given['params_file']} does not exist")
    overrides = {
        name: ParameterValue(LaunchConfiguration(name), value_type=kind)
        for name, kind in OVERRIDES.items()
        if given[name]
    }
    return [
        Node(
            package=PACKAGE,
            executable="planner_node",
            name=PACKAGE,
            namespace=given["namespace"],
            parameters=[given["params_file"], overrides] if overrides else [given["params_file"]],
            ros_arguments=["--log-level", given["log_level"]],
            output="screen",
        ),
        Node(
            package="rviz2",
            executable="rviz2",
            namespace=given["namespace"],
            arguments=["-d", str(CONFIG / "planner.rviz")],
            parameters=[{"use_sim_time": overrides.get("use_sim_time", False)}],
            condition=IfCondition(given["rviz"]),
        ),
    ]


def generate_launch_description() -> LaunchDescription:
    declared = [
        DeclareLaunchArgument(name, default_value=default, description=purpose)
        for name, (default, purpose) in ARGUMENTS.items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=nodes)])
