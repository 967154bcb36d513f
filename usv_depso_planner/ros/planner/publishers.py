"""All that the planner node publishes."""

import json
import time
from collections.abc import Callable, Sequence

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from std_msgs.msg import Header, String
from visualization_msgs.msg import MarkerArray

from ...display.report import headline
from ...model import Corner, Plan, Station
from ...navigation.status import Status
from ..base import LATCHED, RELIABLE, BaseNode
from ..messages import poses_along, serialised_path, set_pose
from .markers import Markers
from .options import NodeOptions

BUSY_SHARE = 0.1
"""Reports that only follow the boat take at most this share of the node's time."""


class Publishers:
    def __init__(self, node: BaseNode, options: Callable[[], NodeOptions]) -> None:
        self._node, self._options = node, options
        self._path = node.create_publisher(Path, "global_path", LATCHED)
        self._leg = node.create_publisher(Path, "current_leg", LATCHED)
        self._markers = node.create_publisher(MarkerArray, "~/markers", LATCHED)
        self._report = node.create_publisher(String, "~/report", LATCHED)
        self._reached = node.create_publisher(PoseStamped, "~/station_reached", RELIABLE)
        self._diagnostics = node.create_publisher(DiagnosticArray, "/diagnostics", RELIABLE)
        self._drawing = Markers()
        self._route: Sequence[Corner] = ()
        self._corners: Sequence[Corner] = ()
        self._heading = self._rested_at = 0.0
        self._reported: object = None

    def header(self) -> Header:
        return Header(
            stamp=self._node.get_clock().now().to_msg(), frame_id=self._options().frame_id
        )

    def serialised(self, corners: Sequence[Corner]) -> bytes:
        return serialised_path(self.header(), *poses_along(corners, self._options().path_spacing))

    def path(self, plan: Plan | None) -> None:
        if plan or self._route:
            self._route = plan.route if plan else ()
            self._path.publish(self.serialised(self._route))

    def leg(self, corners: Sequence[Corner]) -> None:
        if not (corners or self._corners):
            return
        points, yaws = poses_along(corners, self._options().path_spacing)
        if len(points) > 1:
            self._heading = yaws[-1]
        else:  # A boat that holds position need not turn.
            yaws = np.full(len(points), self._heading)
        self._corners = corners
        self._leg.publish(serialised_path(self.header(), points, yaws))

    def again(self) -> None:
        """Publish the paths anew, as their frame or spacing has changed."""
        if self._route:
            self._path.publish(self.serialised(self._route))
        self.leg(self._corners)

    def reached(self, station: Station) -> None:
        message = PoseStamped(header=self.header())
        set_pose(message.pose, station.x, station.y, self._heading)
        self._reached.publish(message)

    def changed(self) -> None:
        self._node.changed()

    def show(self, status: Status, *, urgent: bool) -> None:
        """The diagnostics; and the report and the markers, if there is news."""
        status = status._replace(errors=[*self._node.refusals.values(), *status.errors])
        self._diagnose(status)
        began = time.monotonic()
        news = status.errors, status.warnings, status.boat.point if status.boat else None
        if urgent or (news != self._reported and began >= self._rested_at):
            self._report.publish(String(data=json.dumps(status.report())))
            self._markers.publish(self._drawing.message(self.header(), status))
            self._reported, self._rested_at = news, began + (time.monotonic() - began) / BUSY_SHARE

    def _diagnose(self, status: Status) -> None:
        level = DiagnosticStatus.WARN if status.warnings else DiagnosticStatus.OK
        freshness = "stale" if status.is_stale else "fresh"
        values = {
            "state": status.state.value,
            "plan": headline(status.active.plan) if status.active else "none",
            "visited": len(status.progress.visited) if status.active else 0,
            "position": freshness if status.boat else "none",
            "datum": f"{status.datum}, from the {status.datum_source}" if status.datum else "none",
            "last error": "; ".join(status.errors) or "none",
        }
        entry = DiagnosticStatus(
            level=DiagnosticStatus.ERROR if status.errors else level,
            name=f"{self._node.get_fully_qualified_name().lstrip('/')}: planner",
            message="; ".join([*status.errors, *status.warnings][:5]) or status.state.value,
            hardware_id="none",
            values=[KeyValue(key=key, value=str(value)) for key, value in values.items()],
        )
        self._diagnostics.publish(DiagnosticArray(header=self.header(), status=[entry]))
