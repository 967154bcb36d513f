"""The Nav2 bridge: hands `current_leg` to the controller server's `follow_path` action."""

import time
import uuid
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

from action_msgs.msg import GoalInfo, GoalStatus
from action_msgs.srv import CancelGoal
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from nav_msgs.msg import Path
from rclpy.action import ActionClient
from unique_identifier_msgs.msg import UUID

from ...control.goal_tracker import ANSWER_S, Cancel, GoalTracker, Send
from ...errors import InputError
from ..base import RELIABLE, BaseNode
from .legs import ORPHANED, LegListener

TICK_S = 0.1
REMEMBERED = 5
"""Goals, of which the older have surely been pre-empted."""


class SentGoal(NamedTuple):
    id: UUID
    time: float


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
        self._canceller = self.create_client(CancelGoal, f"{name}/_action/cancel_goal")
        self._running: dict[int, SentGoal] = {}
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
                self._cancel()

    def _send(self, number: int) -> None:
        """Only the path is set, which every release of Nav2 takes."""
        goal = self._action.Goal(path=self._goals.leg)
        goal.path.header.stamp = self.get_clock().now().to_msg()
        sent = SentGoal(UUID(uuid=list(uuid.uuid4().bytes)), time.monotonic())
        self._running = dict([*self._running.items(), (number, sent)][-REMEMBERED:])
        answer = self._client.send_goal_async(
            goal,
            goal_uuid=sent.id,
            feedback_callback=lambda _: self._goals.feedback(number, time.monotonic()),
        )
        answer.add_done_callback(partial(self._answered, number))

    def _answered(self, number: int, answer: Any) -> None:
        if not (handle := answer.result()).accepted:
            self._goals.ended(number, time.monotonic(), "the controller server refused the leg")
            return
        self._goals.accepted(number)
        handle.get_result_async().add_done_callback(partial(self._ended, number))
        self._tick()

    def _cancel(self) -> None:
        """By id, as a goal runs even if its answer is lost, as a new server's first may be."""
        for number, goal in self._running.items() if self._canceller.service_is_ready() else []:
            answer = self._canceller.call_async(
                CancelGoal.Request(goal_info=GoalInfo(goal_id=goal.id))
            )
            answer.add_done_callback(partial(self._cancelled, number, goal))

    def _cancelled(self, number: int, goal: SentGoal, answer: Any) -> None:
        code, now = answer.result().return_code, time.monotonic()
        is_unknown = (
            code == CancelGoal.Response.ERROR_UNKNOWN_GOAL_ID and now - goal.time > ANSWER_S
        )
        if is_unknown or code == CancelGoal.Response.ERROR_GOAL_TERMINATED:
            self._running.pop(number, None)
            self._goals.ended(number, now)

    def _ended(self, number: int, outcome: Any) -> None:
        self._running.pop(number, None)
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
