"""The Nav2 bridge: hands `current_leg` to the controller server's `follow_path` action."""

import time
from functools import partial
from importlib import import_module
from typing import Any

from action_msgs.msg import GoalStatus
from action_msgs.srv import CancelGoal
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from nav_msgs.msg import Path
from rclpy.action import ActionClient

from ..control.goal_tracker import Cancel, GoalTracker, Send
from ..errors import InputError
from .base import RELIABLE, BaseNode
from .legs import ORPHANED, LegListener

TICK_S = 0.1


class Nav2BridgeNode(BaseNode):
    def __init__(self) -> None:
        try:
            self._action = import_module("nav2_msgs.action").FollowPath
        except ImportError:
            raise InputError("the Nav2 bridge needs the ROS package nav2_msgs") from None
        super().__init__("nav2_bridge")
        name = self.resolve_topic_name("follow_path")  # Actions are not remapped by themselves.
        self._client, self._status_topic = (
            ActionClient(self, self._action, name),
            f"{name}/_action/status",
        )
        self._goals: GoalTracker[Path] = GoalTracker()
        self._running: dict[int, Any] = {}
        self._servers: set[bytes] = set()
        self._leg: Path | None = None
        self._trouble = ""
        self._diagnostics = self.create_publisher(DiagnosticArray, "/diagnostics", RELIABLE)
        self._legs = LegListener(self, self._take_leg)
        self.every(TICK_S, self._tick)
        self.every(1.0, self._diagnose)

    def stopping(self) -> None:
        self._take_leg(Path())

    def _take_leg(self, message: Path) -> None:
        self._leg = message if message.poses else None  # An empty path would be aborted.
        self._tick()

    def _tick(self) -> None:
        publishers = self.get_publishers_info_by_topic(self._status_topic)
        servers = {bytes(each.endpoint_gid) for each in publishers}
        if servers - self._servers:
            self._goals.server_changed()
        self._servers = servers
        self._goals.take_leg(None if self._legs.is_orphaned else self._leg)
        match self._goals.due(time.monotonic(), has_server=self._client.server_is_ready()):
            case Send(number):
                self._send(number)
            case Cancel():
                for number, handle in self._running.items():
                    handle.cancel_goal_async().add_done_callback(partial(self._cancelled, number))

    def _send(self, number: int) -> None:
        """Only the path is set, which every release of Nav2 takes."""
        goal = self._action.Goal(path=self._goals.leg)
        goal.path.header.stamp = self.get_clock().now().to_msg()
        answer = self._client.send_goal_async(
            goal, feedback_callback=lambda _: self._goals.feedback(number, time.monotonic())
        )
        answer.add_done_callback(partial(self._answered, number))

    def _answered(self, number: int, answer: Any) -> None:
        if not (handle := answer.result()).accepted:
            self._goals.ended(number, time.monotonic(), "the controller server refused the leg")
            return
        self._running[number] = handle
        self._goals.accepted(number)
        handle.get_result_async().add_done_callback(partial(self._ended, number))
        self._tick()

    def _cancelled(self, number: int, answer: Any) -> None:
        if answer.result().return_code == CancelGoal.Response.ERROR_UNKNOWN_GOAL_ID:
            self._running.pop(number, None)  # The server has been restarted.
            self._goals.ended(number, time.monotonic())

    def _ended(self, number: int, outcome: Any) -> None:
        self._running = {other: goal for other, goal in self._running.items() if other > number}
        status, result = outcome.result().status, outcome.result().result
        failure = "" if status == GoalStatus.STATUS_SUCCEEDED else _failure_of(status, result)
        self._goals.ended(number, time.monotonic(), failure)
        self._diagnose(only_news=True)

    def _diagnose(self, *, only_news: bool = False) -> None:
        trouble = self._goals.trouble(time.monotonic(), has_server=self._client.server_is_ready())
        if self._leg and self._legs.is_orphaned:
            trouble = f"{ORPHANED}; the boat is stopped"
        if trouble and trouble != self._trouble:
            self.get_logger().warning(trouble)
        elif only_news:
            return
        self._trouble = trouble
        entry = DiagnosticStatus(
            level=DiagnosticStatus.WARN if trouble else DiagnosticStatus.OK,
            name=f"{self.get_fully_qualified_name().lstrip('/')}: follow_path",
            message=trouble or ("following" if self._leg else "stopped"),
            hardware_id="none",
        )
        message = DiagnosticArray(status=[entry])
        message.header.stamp = self.get_clock().now().to_msg()
        self._diagnostics.publish(message)


def _failure_of(status: int, result: Any) -> str:
    """From Jazzy on, the result has an error code, whose names are its constants."""
    verb = "cancelled" if status == GoalStatus.STATUS_CANCELED else "aborted"
    code, kind = getattr(result, "error_code", 0), type(result)
    names = [name for name in vars(type(kind)) if name.isupper() and getattr(kind, name) == code]
    cause = getattr(result, "error_msg", "") or (names[0] if code and names else "")
    return f"the controller server {verb} the leg" + (f" ({cause})" if cause else "")
