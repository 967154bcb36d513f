"""Writes RViz's configuration for the planner's frame and mission, and exits."""

import json
import signal
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from std_msgs.msg import Header, String

from ..errors import InputError
from ..formats.text.atomic import write_atomically
from ..settings import Options, option
from .base import LATCHED, BaseNode
from .parameters import Parameters

SETTLING_S, PATIENCE_S = 2.0, 90.0
"""The planner may yet hear a mission or a position; and it may have to compile."""
VIEW_PIXELS, EMPTY_M, LEAST_M = (800, 640), 400.0, 40.0


@dataclass(frozen=True, kw_only=True)
class ViewOptions(Options):
    template: str = option("", "text", "RViz configuration to start from")
    output: str = option("", "text", "file to write")


class RvizViewNode(BaseNode):
    def __init__(self) -> None:
        super().__init__("rviz_view")
        self._options = Parameters(self, [ViewOptions], lambda _: None)[ViewOptions]
        try:
            self._config = yaml.safe_load(Path(self._options.template).read_text())
        except OSError as error:
            raise InputError(f"cannot read {self._options.template!r}: {error.strerror}") from None
        self._frame, self._report = "", {"state": "planning"}
        self._deadline, self._is_settling = time.monotonic() + PATIENCE_S, False
        self.listen(Header, ["heartbeat"], self._take_heartbeat, [LATCHED])
        self.listen(String, ["usv_depso_planner/report"], self._take_report, [LATCHED])
        self.every(0.1, self._tick)

    def stopping(self) -> None:
        config = with_view(self._config, self._frame, self._report)
        write_atomically(
            Path(self._options.output), yaml.safe_dump(config, sort_keys=False).encode()
        )

    def _take_heartbeat(self, message: Header) -> None:
        self._frame = message.frame_id

    def _take_report(self, message: String) -> None:
        self._report = json.loads(message.data)
        if self._is_settling != (self._report["state"] != "planning"):
            self._is_settling = not self._is_settling
            self._deadline = time.monotonic() + (SETTLING_S if self._is_settling else PATIENCE_S)

    def _tick(self) -> None:
        if time.monotonic() > self._deadline:
            signal.raise_signal(signal.SIGINT)


def with_view(config: dict[str, Any], frame: str, report: dict[str, Any]) -> dict[str, Any]:
    manager, shift = config["Visualization Manager"], report.get("shift", {"x": 0, "y": 0})
    places = [*report.get("route", []), *report.get("stations", [])]
    points = np.array([(each["x"], each["y"]) for each in places] or [(0, 0)], float)
    size = np.maximum(np.ptp(points, axis=0), LEAST_M if places else EMPTY_M)
    x, y = ((points.min(axis=0) + points.max(axis=0)) / 2 + (shift["x"], shift["y"])).tolist()
    manager["Views"]["Current"] |= {"X": x, "Y": y, "Scale": float(min(VIEW_PIXELS / size))}
    manager["Global Options"] |= {"Fixed Frame": frame} if frame else {}
    return config
