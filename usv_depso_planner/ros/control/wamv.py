"""The WAM-V node: odometry from VRX's fix and IMU, and thrusts from `cmd_vel`."""

import math
from dataclasses import dataclass

from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from sensor_msgs.msg import Imu, NavSatFix
from std_msgs.msg import Float64

from ...control.motion import Command
from ...control.wamv import centre_of, thrusts_for
from ...errors import InputError
from ...model import LatLon
from ...navigation.estimation.datum import point_of
from ...settings import Options, option
from .. import messages
from ..base import ANY_SENSOR, BaseNode
from ..parameters import Parameters

TIMEOUT_S = 1.0
"""A thruster keeps its last command, so it is told to stop when none has come for so long."""
VRX_ORIGIN = (-33.724223, 150.679736)


@dataclass(frozen=True, kw_only=True)
class WamvOptions(Options):
    frame_id: str = option("map", "text", "frame of the odometry")
    datum: tuple[float, float] = option(
        VRX_ORIGIN, "pair", "where x = y = 0 lies, in degrees", "LAT,LON", low=-180, high=180
    )


class WamvNode(BaseNode):
    def __init__(self) -> None:
        super().__init__("wamv")
        self._settings = Parameters(self, [WamvOptions], lambda _: None)
        self._imu: tuple[Imu, float] | None = None
        self._commanded_at: float | None = None
        self._odometry = self.create_publisher(Odometry, "odom", 10)
        self._thrusters = [
            self.create_publisher(Float64, f"/wamv/thrusters/{side}/thrust", 10)
            for side in ("left", "right")
        ]
        self.listen(Imu, ["/wamv/sensors/imu/imu/data"], self._take_imu, ANY_SENSOR)
        self.listen(NavSatFix, ["/wamv/sensors/gps/gps/fix"], self._take_fix, ANY_SENSOR)
        self.listen(Twist, ["cmd_vel"], self._take_twist, ANY_SENSOR)
        self.every(0.1, self._watch)

    def stopping(self) -> None:
        self._thrust(0.0, 0.0)

    def _take_imu(self, message: Imu) -> None:
        self._imu = message, self.now()

    def _take_fix(self, message: NavSatFix) -> None:
        if not self._imu or messages.fault_of(message, 0.0):
            return
        if self.now() - self._imu[1] > TIMEOUT_S:
            raise InputError("the IMU has fallen silent, so there is no heading")
        options, yaw = self._settings[WamvOptions], messages.yaw_of(self._imu[0].orientation)
        fix = messages.lat_lon(message.latitude, message.longitude)
        centre = centre_of(point_of(LatLon(*options.datum), fix), yaw)
        odometry = Odometry(child_frame_id="base_link")
        odometry.header.stamp, odometry.header.frame_id = message.header.stamp, options.frame_id
        messages.set_pose(odometry.pose.pose, centre.real, centre.imag, yaw)
        self._odometry.publish(odometry)

    def _take_twist(self, message: Twist) -> None:
        if self._imu and math.isfinite(message.linear.x + message.angular.z):
            command, self._commanded_at = Command(message.linear.x, message.angular.z), self.now()
            self._thrust(*thrusts_for(command, self._imu[0].angular_velocity.z))

    def _watch(self) -> None:
        if self._commanded_at is not None and self.now() - self._commanded_at > TIMEOUT_S:
            self._commanded_at = None
            self._thrust(0.0, 0.0)

    def _thrust(self, *newtons: float) -> None:
        for thruster, force in zip(self._thrusters, newtons, strict=True):
            thruster.publish(Float64(data=force))
