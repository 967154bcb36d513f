"""All that the planner node publishes."""

from __future__ import annotations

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
from ...navigation import status
from ...navigation.navigator import Navigator
from ..base import LATCHED, RELIABLE, BaseNode
from ..messages import poses_along, serialised_path, set_pose
from .markers import Markers
from .options import NodeOptions

BUSY_SHARE = 0.1
"""Reports that only follow the boat take at most this share of the node's time."""


class Publishers:
    def __init__(self, node: BaseNode, wiring: Callable[[], NodeOptions]) -> None:
        self._node, self._wiring = node, wiring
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
        return Header(stamp=self._node.get_clock().now().to_msg(), frame_id=self._wiring().frame_id)

    def serialised(self, corners: Sequence[Corner]) -> bytes:
        return serialised_path(self.header(), *poses_along(corners, self._wiring().path_spacing))

    def path(self, plan: Plan | None) -> None:
        if plan or self._route:
            self._route = plan.route if plan else ()
            self._path.publish(self.serialised(self._route))

    def leg(self, corners: Sequence[Corner]) -> None:
        if not (corners or self._corners):
            return
        points, yaws = poses_along(corners, self._wiring().path_spacing)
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

    def show(self, navigator: Navigator, *, urgent: bool) -> None:
        """The diagnostics; and the report and the markers, if there is news."""
        health = status.health(navigator)
        health.errors[:0] = self._node.refusals.values()
        self._diagnose(navigator, health)
        boat, began = navigator.boat, time.monotonic()
        news = health, boat and boat[:2]
        if urgent or (news != self._reported and began >= self._rested_at):
            self._report.publish(String(data=json.dumps(status.report(navigator, health))))
            self._markers.publish(self._drawing.message(self.header(), navigator.helm, boat))
            self._reported, self._rested_at = news, began + (time.monotonic() - began) / BUSY_SHARE

    def _diagnose(self, navigator: Navigator, health: status.Health) -> None:
        helm, state, positioning = navigator.helm, status.state(navigator), navigator.positioning
        level = DiagnosticStatus.WARN if health.warnings else DiagnosticStatus.OK
        values = {
            "state": state,
            "plan": headline(helm.course.plan) if helm else "none",
            "visited": len(helm.book.visited) if helm else 0,
            "position": "stale"
            if navigator.boat_is_stale
            else "fresh"
            if navigator.boat
            else "none",
            "datum": f"{positioning.datum}, from the {positioning.source}"
            if positioning.datum
            else "none",
            "last error": "; ".join(health.errors) or "none",
        }
        entry = DiagnosticStatus(
            level=DiagnosticStatus.ERROR if health.errors else level,
            name=f"{self._node.get_fully_qualified_name().lstrip('/')}: planner",
            message="; ".join([*health.errors, *health.warnings][:5]) or state,
            hardware_id="none",
            values=[KeyValue(key=key, value=str(value)) for key, value in values.items()],
        )
        self._diagnostics.publish(DiagnosticArray(header=self.header(), status=[entry]))
