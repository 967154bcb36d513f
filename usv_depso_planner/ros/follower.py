"""The follower node: `current_leg`, odometry and a scan in, `cmd_vel` out."""

import math
import time
from dataclasses import dataclass

import numpy as np
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry, Path
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Header

from ..control.follower import Command, Follower, FollowerOptions, Pose
from ..control.supervision import Supervision
from ..errors import InputError
from ..settings import Options, option
from .base import ANY_PUBLISHER, ANY_SENSOR, BEST_EFFORT, LATCHED, BaseNode
from .messages import xy_of, yaw_of
from .parameters import Parameters

WATCHDOG_S = 0.1


@dataclass(frozen=True, kw_only=True)
class CommandOptions(Options):
    stamped: bool = option(False, "flag", "cmd_vel is a TwistStamped instead of a Twist")


class FollowerNode(BaseNode):
    def __init__(self) -> None:
        super().__init__("follower")
        self._settings = Parameters(
            self, [FollowerOptions, CommandOptions], self._reconfigure, fixed=["stamped"]
        )
        self._follower = Follower(self._settings[FollowerOptions])
        self._stamped = self._settings[CommandOptions].stamped
        self._publisher = self.create_publisher(
            TwistStamped if self._stamped else Twist, "cmd_vel", 10
        )
        self._frame, self._base_frame, self._why_stopped = "", "base_link", ""
        self._supervision, self._leg_name = Supervision(), _name_of(Header())
        self.listen(Header, ["heartbeat"], self._take_heartbeat, [LATCHED, BEST_EFFORT])
        self.listen(Path, ["current_leg"], self._take_path, [*ANY_PUBLISHER, LATCHED])
        self.listen(LaserScan, ["scan"], self._take_scan, ANY_SENSOR)
        self.listen(Odometry, ["odom"], self._take_odometry, ANY_SENSOR)
        self.every(WATCHDOG_S, self._watch)

    def stopping(self) -> None:
        self._publish(Command())

    def _reconfigure(self, _: set[str]) -> None:
        self._follower.options = self._settings[FollowerOptions]

    def _take_path(self, message: Path) -> None:
        self._follower.take_path(np.empty(0, complex))  # A path that is refused stops the boat.
        points = [complex(*xy_of(each.pose.position, "a pose")) for each in message.poses]
        self._frame, self._leg_name = message.header.frame_id, _name_of(message.header)
        self._follower.take_path(np.array(points, complex))
        self._watch()

    def _take_heartbeat(self, message: Header) -> None:
        self._supervision.take_heartbeat(_name_of(message), time.monotonic())

    def _take_odometry(self, message: Odometry) -> None:
        frame, pose = message.header.frame_id, message.pose.pose
        if frame and self._frame and frame != self._frame:
            raise InputError(f"it is in frame '{frame}', but the path is in '{self._frame}'")
        if math.isnan(yaw := yaw_of(pose.orientation)):
            raise InputError("its orientation is NaN")
        self._base_frame = message.child_frame_id or self._base_frame
        self._follower.take_pose(
            Pose(complex(*xy_of(pose.position)), yaw, self.time_of(message.header))
        )
        self._steer()

    def _take_scan(self, message: LaserScan) -> None:
        ranges = np.array(message.ranges, float)
        angles = message.angle_min + message.angle_increment * np.arange(len(ranges))
        ranges[ranges == -np.inf] = message.range_min  # too near to measure (REP 117)
        echo = (ranges > 0) & (ranges >= message.range_min) & (ranges < message.range_max)
        echo &= np.isfinite(angles)
        self._follower.take_scan(angles[echo], ranges[echo], self.time_of(message.header))

    def _watch(self) -> None:
        """Commands follow the odometry. This fills in for a slow one, and stops the boat."""
        why = self._follower.why_stopped(self.now())
        if not why and self._is_orphaned():
            why = "the planner's heartbeat has ceased"
        if why or self._follower.is_odometry_slow:
            self._steer()
        if why != self._why_stopped:
            self.get_logger().info(f"Stopped: {why}." if why else "Following the path.")
        self._why_stopped = why

    def _is_orphaned(self) -> bool:
        return self._supervision.is_orphaned(self._leg_name, time.monotonic())

    def _steer(self) -> None:
        self._publish(self._follower.command(self.now(), may_move=not self._is_orphaned()))

    def _publish(self, command: Command) -> None:
        message = TwistStamped()
        message.header.stamp, message.header.frame_id = (
            self.get_clock().now().to_msg(),
            self._base_frame,
        )
        message.twist.linear.x, message.twist.angular.z = map(float, command)
        self._publisher.publish(message if self._stamped else message.twist)


def _name_of(header: Header) -> tuple[int, int, str]:
    return header.stamp.sec, header.stamp.nanosec, header.frame_id
