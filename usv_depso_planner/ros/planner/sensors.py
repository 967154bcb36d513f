"""Odometry, fixes and battery readings, checked and handed to the navigator."""

import cmath
import math
from contextlib import suppress

from nav_msgs.msg import Odometry
from sensor_msgs.msg import BatteryState, NavSatFix

from ...errors import InputError
from ...navigation.estimation.battery import BatteryMessage
from ...navigation.estimation.datum import place_of
from ...navigation.estimation.track import Sample
from ...navigation.navigator import Navigator
from ...navigation.options import NavigationOptions
from .. import messages
from ..base import BaseNode
from ..parameters import Parameters
from ..transforms import TransformError
from .options import NodeOptions


class Sensors:
    def __init__(self, node: BaseNode, navigator: Navigator, values: Parameters) -> None:
        self._node, self._navigator, self._values = node, navigator, values
        self._base_frame, self._yaw = "", 0.0

    def take_odometry(self, message: Odometry) -> None:
        pose, velocity = message.pose.pose, message.twist.twist.linear
        point, frame = messages.point_of(pose.position), self._values[NodeOptions].frame_id
        transform = self._node.transforms.lookup(message.header.frame_id, frame, "the planner")
        self._base_frame = message.child_frame_id
        self._yaw = transform.yaw(messages.yaw_of(pose.orientation))
        point, time = transform.apply(point, pose.position.z), self._node.time_of(message.header)
        self._navigator.take_odometry(
            Sample(complex(point), time), math.hypot(velocity.x, velocity.y)
        )

    def take_fix(self, message: NavSatFix) -> None:
        if fault := messages.fault_of(message, self._values[NavigationOptions].arrival_radius):
            self._navigator.refuse_fix(fault)
            return
        fix = messages.lat_lon(message.latitude, message.longitude)
        if way := self._antenna(message.header.frame_id):
            fix = place_of(fix, -way)
        self._navigator.take_fix(fix, self._node.time_of(message.header))

    def take_battery(self, message: BatteryState) -> None:
        if message.percentage > 1.05:
            raise InputError("its percentage is above 1; it has to run from 0 to 1, not to 100")
        reading = BatteryMessage(message.percentage, message.location, message.voltage)
        self._navigator.take_battery(reading)

    def _antenna(self, frame: str) -> complex:
        """East and north of the boat's centre. Most stacks have no transform for it."""
        transforms = self._node.transforms
        if transforms.is_listening and math.isfinite(self._yaw):
            with suppress(TransformError):
                on_board = transforms.lookup(frame, self._base_frame, "the boat").translation
                return on_board * cmath.rect(1, self._yaw)
        return 0j
