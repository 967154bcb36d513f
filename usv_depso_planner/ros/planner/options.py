"""The planner node's own parameters."""

import os
from dataclasses import dataclass
from pathlib import Path

from ...errors import InputError
from ...settings import Options, option

INPUTS = ("waypoints", "odom", "gps/fix", "map", "clicked_point", "battery", "survey_area")


@dataclass(frozen=True, kw_only=True)
class NodeOptions(Options):
    frame_id: str = option("map", "text", "frame of all positions, in and out")
    mission_file: str | None = option(None, "text", "file of stations to plan")
    path_spacing: float = option(
        1.0, "number", "metres between the poses of a path", low=0.01, high=1e6
    )
    waypoint_coordinates: str = option(
        "local",
        "text",
        "what x and y of `waypoints` and `survey_area` are",
        choices=("local", "lat_lon"),
    )
    state_file: str | None = option(None, "text", "file that keeps the progress across restarts")
    visit_log: str | None = option(None, "text", "CSV file to which each visit is added")
    also_from: tuple[str, ...] = option(
        (), "texts", "further topics for inputs, each as in odom:=/mavros/local_position/odom"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.frame_id:
            raise InputError("frame_id must not be empty")
        for entry in self.also_from:
            name, _, topic = entry.partition(":=")
            if name not in INPUTS or not topic:
                raise InputError(
                    f"also_from: {entry!r} is not one of {', '.join(INPUTS)}, then := and a topic"
                )

    def topics(self, name: str) -> list[str]:
        entries = (entry.partition(":=") for entry in self.also_from)
        return [name, *(topic for each, _, topic in entries if each == name)]


def default_state_file(node_name: str) -> str:
    """One for each namespace and name. A dot cannot be part of either."""
    home = Path(os.environ.get("ROS_HOME") or Path("~/.ros"))
    return str(home / "usv_depso_planner" / f"{node_name.strip('/').replace('/', '.')}.json")
