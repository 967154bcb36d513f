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

from ...chart.frame import Floats
from ...display.report import headline
from ...model import Corner, Plan, Station
from ...navigation.status import Status
from ..base import LATCHED, RELIABLE, BaseNode
from ..messages import poses_along, serialised_path, set_pose
from .markers import Markers
from .options import NodeOptions

PATH_STEP_M = 1.0
"""The whole route is published again when the odometry's frame has moved by so much."""
DISCOVERY_S = 3.0
MOST_MESSAGES = 10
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
        self._on_line = node.create_publisher(String, "~/on_line", LATCHED)
        self._diagnostics = node.create_publisher(DiagnosticArray, "/diagnostics", RELIABLE)
        self._heartbeat = node.create_publisher(Header, "heartbeat", LATCHED)
        self._leg_header, self._began = self.header(), time.monotonic()
        self._shift = self._path_shift = 0j
        self._drawing = Markers()
        self._route: Sequence[Corner] = ()
        self._corners: Sequence[Corner] = ()
        self._heading = self._rested_at = 0.0
        self._reported: object = None
        self.on_line("")  # A node before this one may have died on a line.

    def header(self) -> Header:
        return Header(
            stamp=self._node.get_clock().now().to_msg(), frame_id=self._options().frame_id
        )

    def serialised(self, corners: Sequence[Corner]) -> bytes:
        points, yaws = poses_along(corners, self._options().path_spacing)
        return serialised_path(self.header(), self._shifted(points), yaws)

    def path(self, plan: Plan | None) -> None:
        if plan or self._route:
            self._route = plan.route if plan else ()
            self._publish_path()

    def leg(self, corners: Sequence[Corner]) -> None:
        if not (corners or self._corners):
            return
        points, yaws = poses_along(corners, self._options().path_spacing)
        if len(points) > 1:
            self._heading = yaws[-1]
        else:  # A boat that holds position need not turn.
            yaws = np.full(len(points), self._heading)
        self._corners, self._leg_header = corners, self.header()
        self.beat()  # First, so that no leg is ever without one.
        self._leg.publish(serialised_path(self._leg_header, self._shifted(points), yaws))

    def beat(self) -> None:
        self._heartbeat.publish(self._leg_header)

    def shift(self, by: complex) -> None:
        self._shift = by
        self.leg(self._corners)
        if self._route and abs(by - self._path_shift) > PATH_STEP_M:
            self._publish_path()
            self.changed()

    def again(self) -> None:
        """Publish the paths anew, as their frame or spacing has changed."""
        if self._route:
            self._publish_path()
        self.leg(self._corners)

    def reached(self, station: Station) -> None:
        message = PoseStamped(header=self.header())
        point = complex(station.x, station.y) + self._shift
        set_pose(message.pose, point.real, point.imag, self._heading)
        self._reached.publish(message)

    def on_line(self, name: str) -> None:
        self._on_line.publish(String(data=name))

    def is_heard(self) -> bool:
        is_settled = time.monotonic() - self._began > DISCOVERY_S
        return is_settled or self._reached.get_subscription_count() > 0

    def _publish_path(self) -> None:
        self._path_shift = self._shift
        self._path.publish(self.serialised(self._route))

    def _shifted(self, points: Floats) -> Floats:
        return points + np.array([self._shift.real, self._shift.imag])

    def changed(self) -> None:
        self._node.changed()

    def show(self, status: Status, *, urgent: bool) -> None:
        """The diagnostics; and the report and the markers, if there is news."""
        self._diagnose(status)
        began = time.monotonic()
        news = status.errors, status.warnings, status.boat.point if status.boat else None
        if urgent or (news != self._reported and began >= self._rested_at):
            self._report.publish(String(data=json.dumps(status.report())))
            self._markers.publish(self._drawing.message(self.header(), status))
            self._reported, self._rested_at = news, began + (time.monotonic() - began) / BUSY_SHARE

    def _diagnose(self, status: Status) -> None:
        level = DiagnosticStatus.WARN if status.warnings else DiagnosticStatus.OK
        freshness = "fresh"
        if status.doubt:
            freshness = "stale" if "stale" in status.doubt else "not trusted"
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
            message="; ".join([*status.errors, *status.warnings][:MOST_MESSAGES])
            or status.state.value,
            hardware_id="none",
            values=[KeyValue(key=key, value=str(value)) for key, value in values.items()],
        )
        self._diagnostics.publish(DiagnosticArray(header=self.header(), status=[entry]))
