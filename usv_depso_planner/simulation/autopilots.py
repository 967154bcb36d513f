"""What becomes of a Twist, after the sources of MAVROS and of each autopilot's rover."""

import cmath
import math

from ..control.motion import Command
from ..control.options import Hull
from ..control.setpoints import Setpoint

TIMEOUTS_S = {"none": 1.0, "ardupilot": 3.0, "px4": 1.0}
YAW_GAIN = 1.5
SPOT_TURN_FROM, SPOT_TURN_TO = math.radians(10), math.radians(5)


class Autopilot:
    def __init__(self) -> None:
        self._setpoint, self._heard_at = Setpoint(), -math.inf
        self._is_spot_turning = False

    def take(self, setpoint: Setpoint, now: float) -> None:
        self._setpoint, self._heard_at = setpoint, now

    def command(self, hull: Hull, yaw: float, now: float) -> Command | None:
        """None when setpoints have ceased. An autopilot's speed is over the ground."""
        if now - self._heard_at > TIMEOUTS_S[hull.autopilot]:
            return None
        linear, turn_rate = self._setpoint
        if hull.autopilot == "none":
            return Command(linear.real, turn_rate)
        if hull.autopilot == "ardupilot":  # In LOCAL_NED, MAVROS's default, north comes first.
            return Command(-abs(linear) if linear.imag < 0 else abs(linear), turn_rate)
        bearing = math.pi / 2 - math.atan2(linear.real, linear.imag)  # from north; so is nothing
        error = cmath.phase(cmath.rect(1, bearing - yaw))
        limit = SPOT_TURN_TO if self._is_spot_turning else SPOT_TURN_FROM
        self._is_spot_turning = abs(error) > limit and not hull.turn_radius
        return Command(0.0 if self._is_spot_turning else abs(linear), YAW_GAIN * error)
