"""VRX's WAM-V, which takes thrusts and has no odometry. The numbers are those of its model."""

import cmath

from .motion import Command

ANTENNA_M = -0.85
"""Ahead of the boat's centre."""
ARM_M = 1.027
SURGE_DRAG, TURN_DRAG = (100.0, 150.0), (800.0, 800.0)
"""Linear and quadratic."""
TURN_GAIN = 600.0
"""Newton metres for each rad/s that is lacking."""


def centre_of(antenna: complex, yaw: float) -> complex:
    return antenna - cmath.rect(ANTENNA_M, yaw)


def thrusts_for(command: Command, turn_rate: float) -> tuple[float, float]:
    """Left and right, in newtons: what meets the drag at that speed and rate of turn."""
    force = _drag(command.speed, *SURGE_DRAG)
    torque = _drag(command.turn_rate, *TURN_DRAG) + TURN_GAIN * (command.turn_rate - turn_rate)
    return (force - torque / ARM_M) / 2, (force + torque / ARM_M) / 2


def _drag(speed: float, linear: float, quadratic: float) -> float:
    return (linear + quadratic * abs(speed)) * speed
