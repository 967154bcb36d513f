"""A command as the numbers of a Twist, for whatever takes it."""

import cmath
import math
from typing import NamedTuple

from .motion import Command

CREEP_MPS = 0.001
"""PX4 would turn north for a velocity of nothing."""


class Setpoint(NamedTuple):
    linear: complex = 0j
    turn_rate: float = 0.0


def setpoint_for(
    autopilot: str, command: Command, heading: float, current_ahead: float
) -> Setpoint:
    """`heading` is the one to turn to. Autopilots hold their speed over the ground."""
    if autopilot == "none":
        return Setpoint(complex(command.speed), command.turn_rate)
    speed = command.speed + current_ahead
    if autopilot == "px4":  # East and north. Its rover ignores the rate of turn.
        return Setpoint(cmath.rect(max(speed, CREEP_MPS), heading), 0.0)
    # ArduPilot's takes the velocity's length, and the sign of its first part. MAVROS sends y
    # first in LOCAL_NED and x first in BODY_NED, so equal parts are right whatever mav_frame is.
    return Setpoint(cmath.rect(speed, math.pi / 4), command.turn_rate)
