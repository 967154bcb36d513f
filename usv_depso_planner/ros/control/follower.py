"""The follower node: `current_leg`, odometry and a scan in, `cmd_vel` out."""

import math
import time
from dataclasses import dataclass

import numpy as np
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry, Path
from sensor_msgs.msg import LaserScan

from ...control.follower import Follower
from ...control.motion import Pose
from ...control.options import FollowerOptions
from ...errors import InputError
from ...settings import Options, option
from ..base import ANY_SENSOR, BaseNode
from ..messages import point_of, yaw_of
from ..parameters import Parameters
from ..transforms import IDENTITY, Transform, TransformError, are_same
from .legs import ORPHANED, LegListener

WATCHDOG_S = 0.1
STOPPING_S = 2.0
"""Zeros are sent for so long. More would keep ArduPilot from loitering, and overrule the pilot."""


@dataclass(frozen=True, kw_only=True)
class CommandOptions(Options):
    stamped: bool = option(False, "flag", "cmd_vel is a TwistStamped instead of a Twist")


class FollowerNode(BaseNode):
    def __init__(self) -> None:
        super().__init__("follower")
        groups = [FollowerOptions, CommandOptions]
        self._settings = Parameters(self, groups, self._reconfigure, fixed=["stamped"])
        self._follower = Follower(self._settings[FollowerOptions])
        self._stamped = self._settings[CommandOptions].stamped
        kind = TwistStamped if self._stamped else Twist
        self._publisher = self.create_publisher(kind, "cmd_vel", 10)
        self._path_frame, self._frame, self._base_frame, self._why_stopped = "", "", "", ""
        self._stop_until = time.monotonic() + STOPPING_S
        self._has_warned = False
        self._legs = LegListener(self, self._take_path)
        self.listen(LaserScan, ["scan"], self._take_scan, ANY_SENSOR)
        self.listen(Odometry, ["odom"], self._take_odometry, ANY_SENSOR)
        self.every(WATCHDOG_S, self._watch)

    def stopping(self) -> None:
        self._steer(may_move=False)

    def _reconfigure(self, _: set[str]) -> None:
        self._follower.options = self._settings[FollowerOptions]

    def _take_path(self, message: Path) -> None:
        self._follower.take_path(np.empty(0, complex))  # A path that is refused stops the boat.
        points = [point_of(each.pose.position, "a pose") for each in message.poses]
        self._path_frame = message.header.frame_id
        self._follower.take_path(np.array(points, complex))
        self._watch()

    def _take_odometry(self, message: Odometry) -> None:
        pose, frame = message.pose.pose, message.header.frame_id
        if math.isnan(yaw := yaw_of(pose.orientation)):
            raise InputError("its orientation is NaN")
        transform = self.transforms.lookup(frame, self._path_frame, "the path")
        point = complex(transform.apply(point_of(pose.position), pose.position.z))
        self._frame, self._base_frame = self._path_frame or frame, message.child_frame_id
        self._follower.take_pose(Pose(point, transform.yaw(yaw), self.time_of(message.header)))
        self._steer()

    def _take_scan(self, message: LaserScan) -> None:
        ranges = np.array(message.ranges, float)
        angles = message.angle_min + message.angle_increment * np.arange(len(ranges))
        ranges[ranges == -np.inf] = message.range_min  # too near to measure (REP 117)
        echo = (ranges > 0) & (ranges >= message.range_min) & (ranges < message.range_max)
        echo &= np.isfinite(angles)
        echoes = self._scanner(message.header.frame_id).apply(
            ranges[echo] * np.exp(1j * angles[echo])
        )
        self._follower.take_scan(echoes, self.time_of(message.header))

    def _scanner(self, frame: str) -> Transform:
        try:
            return self.transforms.lookup(frame, self._base_frame, "the boat")
        except TransformError as error:
            if error.may_come:
                raise
            if not self._has_warned:
                self.get_logger().warning(f"scan: {error}; it is taken to be the boat's frame")
            self._has_warned = True
            return IDENTITY

    def _why_not(self) -> str:
        if why := self._follower.why_stopped(self.now()):
            return why
        if not are_same(self._frame, self._path_frame):
            return "there is no odometry in the path's frame"
        return ORPHANED if self._legs.is_orphaned else ""

    def _watch(self) -> None:
        """Commands follow the odometry. This fills in for a slow one, and stops the boat."""
        why = self._why_not()
        if why or self._follower.is_odometry_slow:
            self._steer()
        if why != self._why_stopped:
            self.get_logger().info(f"Stopped: {why}." if why else "Following the path.")
        self._why_stopped = why

    def _steer(self, *, may_move: bool = True) -> None:
        is_free, autopilot = not self._why_not(), self._follower.options.autopilot
        setpoint = self._follower.setpoint(self.now(), may_move=may_move and is_free)
        if is_free or autopilot == "px4":  # PX4 stays in OFFBOARD only while setpoints come.
            self._stop_until = time.monotonic() + STOPPING_S
        if time.monotonic() > self._stop_until:
            return
        message = TwistStamped()
        message.header.stamp = self.get_clock().now().to_msg()
        message.header.frame_id = (
            self._frame if autopilot == "px4" else self._base_frame or "base_link"
        )
        message.twist.linear.x, message.twist.linear.y = setpoint.linear.real, setpoint.linear.imag
        message.twist.angular.z = float(setpoint.turn_rate)
        self._publisher.publish(message if self._stamped else message.twist)
