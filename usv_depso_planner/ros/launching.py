"""What the launch files share. Only `ros2 launch` imports this."""

import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import yaml
from ament_index_python.packages import get_package_share_directory
from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, RegisterEventHandler
from launch.event_handlers import OnProcessExit, OnShutdown
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

PACKAGE = "usv_depso_planner"
SHARE = Path(get_package_share_directory(PACKAGE))
Arguments = Mapping[str, tuple[object, str]]
"""The default and the purpose of each."""
WORK = {
    "mission_file": (str, "file of stations to plan"),
    "lines": (str, "file of lines to sail from end to end"),
    "survey": (str, "file of the area to cover with lines"),
}
PATTERN = {
    "spacing": (float, "metres between the lines of a survey"),
    "angle": (float, "their degrees from north; else the quickest"),
    "crosshatch": (bool, "add survey lines at right angles"),
    "perimeter": (bool, "add lines along the edge of the survey"),
    "run_in": (float, "metres to sail straight before and after the area"),
}
CHART = {
    "water": (str, "file of the water to stay inside"),
    "crs": (str, "system of coordinates that a file does not declare, or local"),
    "depth": (str, "file of depths"),
    "draft": (float, "the least depth that the boat needs, in metres"),
    "water_level": (float, "metres of water above the zero of the depths"),
    "clearance": (float, "metres to keep from land and fences"),
    "stand_off": (float, "metres to keep from the shore where there is room"),
    "snap": (float, "move a station or home that is at most so many metres ashore"),
}
"""The type and the purpose of each argument that is a parameter of the planner."""
COMMON: Arguments = {
    **{name: ("", purpose) for name, (_, purpose) in (WORK | PATTERN | CHART).items()},
    "rviz": ("false", "also start RViz"),
    "namespace": ("", "namespace of the nodes"),
    "use_sim_time": ("", "follow /clock"),
    "log_level": ("info", "debug, info, warn or error"),
}


class Launch:
    """The values of the arguments, and nodes that obey them."""

    def __init__(self, context: LaunchContext, names: list[str]) -> None:
        self.given = {name: LaunchConfiguration(name).perform(context) for name in names}
        undeclared = _planner_parameters().intersection(context.launch_configurations) - {*names}
        self._parameters = {
            name: ParameterValue(LaunchConfiguration(name))
            for name in undeclared
            if LaunchConfiguration(name).perform(context)
        }
        """Any other parameter of the planner. All nodes get it, as they would from the file."""
        if not Path(file := self.given["params_file"]).is_file():  # Launch would go on without.
            raise FileNotFoundError(f"params_file {file} does not exist")

    def is_set(self, flag: str) -> bool:
        if (value := self.given[flag].lower()) not in ("true", "false", "1", "0"):
            raise ValueError(f"{flag} must be true or false, not {value!r}")
        return value in ("true", "1")

    def node(
        self,
        executable: str,
        passed: Mapping[str, type] | None = None,
        values: Mapping[str, object] | None = None,
        **keywords: Any,
    ) -> Node:
        """The `passed` arguments, unless empty, and `values` replace the parameter file's."""
        kinds = {"use_sim_time": bool, **(passed or {})}
        overrides: dict[str, object] = {
            name: ParameterValue(LaunchConfiguration(name), value_type=kind)
            for name, kind in kinds.items()
            if self.given[name]
        }
        overrides = {**self._parameters, **overrides, **(values or {})}
        file = self.given["params_file"]
        return Node(
            **{"package": PACKAGE} | keywords,
            executable=executable,
            namespace=self.given["namespace"],
            parameters=[file, overrides] if overrides else [file],
            ros_arguments=["--log-level", self.given["log_level"]],
            output="screen",
        )

    def planner(
        self,
        remappings: Mapping[str, str] | None = None,
        values: Mapping[str, object] | None = None,
    ) -> list[Any]:
        """With RViz, if that is asked for."""
        passed, renamed = types_of(WORK | PATTERN | CHART), list((remappings or {}).items())
        planner = self.node("planner_node", passed, values, name=PACKAGE, remappings=renamed)
        return [planner, *self._rviz()] if self.is_set("rviz") else [planner]

    def _rviz(self) -> list[Any]:
        """It starts once the planner has said where to look."""
        folder = tempfile.TemporaryDirectory(prefix="usv-depso-")
        config = str(Path(folder.name) / "planner.rviz")
        files = {"template": str(SHARE / "config/planner.rviz"), "output": config}
        view = self.node("rviz_view_node", values=files)
        rviz = self.node("rviz2", package="rviz2", arguments=["-d", config])
        start = OnProcessExit(
            target_action=view, on_exit=lambda _, context: [] if context.is_shutdown else [rviz]
        )
        tidy = OnShutdown(on_shutdown=lambda *_: folder.cleanup())
        return [view, RegisterEventHandler(start), RegisterEventHandler(tidy)]


def _planner_parameters() -> set[str]:
    """From their file, as `ros2 launch` may run on a Python that lacks the planner's libraries."""
    listed = yaml.safe_load((SHARE / "config/planner.yaml").read_text())
    return {*listed["/**"]["ros__parameters"], "state_file"}


def types_of(parameters: Mapping[str, tuple[type, str]]) -> dict[str, type]:
    return {name: kind for name, (kind, _) in parameters.items()}


def describe(
    config: str, actions: Callable[[Launch], list[Any]], own: Arguments | None = None
) -> LaunchDescription:
    params_file = SHARE / "config" / config, "the parameters of the nodes"
    arguments = {**COMMON, "params_file": params_file, **(own or {})}
    declared = [
        DeclareLaunchArgument(name, default_value=str(default), description=purpose)
        for name, (default, purpose) in arguments.items()
    ]
    start = OpaqueFunction(function=lambda context: actions(Launch(context, list(arguments))))
    return LaunchDescription([*declared, start])
