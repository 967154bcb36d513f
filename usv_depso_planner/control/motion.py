"""How the boat is moving, from its odometry and the commands that it was given."""

import cmath
import math
from collections import deque
from typing import NamedTuple

from ..navigation.estimation.track import Sample, Track
from .options import FollowerOptions

LEARNING_S = 8.0
"""The current is the mean drift over about so many seconds."""
RESPONSE_S, TURN_RESPONSE_S = 1.5, 0.5
"""How long the boat is assumed to take to follow a change of speed, and of its rate of turn."""
SLOW_S, SLOWEST_S = 0.25, 2.0
"""Odometry with an interval between these is not late until that has passed."""


class Pose(NamedTuple):
    position: complex
    yaw: float
    time: float


class Command(NamedTuple):
    speed: float = 0.0
    """Through the water."""
    turn_rate: float = 0.0


class MotionEstimator:
    def __init__(self) -> None:
        self.pose: Pose | None = None
        """The last one heard, or reckoned from it."""
        self.current, self.surge = 0j, 0.0
        self.track, self.is_on_track = Track(), True
        self._yaw_rate, self._command = 0.0, Command()
        self._heard_at, self._intervals = -math.inf, deque([0.0] * 3, maxlen=3)

    @property
    def is_slow(self) -> bool:
        """So that commands are needed between the odometry's messages too."""
        return self._interval > SLOW_S

    def is_stale(self, now: float, options: FollowerOptions) -> bool:
        return now - self._heard_at > options.timeout + (self._interval if self.is_slow else 0)

    def take_command(self, command: Command) -> None:
        self._command = command

    def take_pose(self, pose: Pose, options: FollowerOptions) -> None:
        """Also learns the current: the part of the motion that the commands do not explain."""
        elapsed, was_on_track = pose.time - self._heard_at, self.is_on_track
        steps = self.track.take(Sample(pose.position, pose.time), options.speed)
        self.is_on_track = len(steps) == 1 and not steps[0].jump
        expected = self._reckon(pose.time, options)
        is_continuous = was_on_track and self.is_on_track and not self.is_stale(pose.time, options)
        if expected and is_continuous and elapsed > 0:
            surprise = pose.position - expected.position
            if options.autopilot != "none":  # It holds its speed over the ground.
                abeam = cmath.rect(1, pose.yaw + math.pi / 2)
                surprise = (surprise / abeam).real * abeam
            self.current += surprise / max(LEARNING_S, elapsed)
            self.current /= max(abs(self.current) / (0.7 * options.speed), 1)
        self._intervals.append(elapsed if elapsed <= SLOWEST_S + SLOW_S else 0.0)
        self.pose, self._heard_at = pose, pose.time

    def pose_at(self, time: float, options: FollowerOptions) -> Pose | None:
        return self._reckon(time, options) if self.is_slow else self.pose

    @property
    def _interval(self) -> float:
        return sorted(self._intervals)[1]

    def _reckon(self, time: float, options: FollowerOptions) -> Pose | None:
        if (pose := self.pose) and (seconds := min(time - pose.time, 10 * RESPONSE_S)) > 0:
            speed, turn_rate = self._command
            self.surge += (speed - self.surge) * -math.expm1(-seconds / RESPONSE_S)
            if options.turn_radius:
                turn_rate = clamp(turn_rate, abs(self.surge) / options.turn_radius)
            self._yaw_rate += (turn_rate - self._yaw_rate) * -math.expm1(-seconds / TURN_RESPONSE_S)
            yaw = pose.yaw + self._yaw_rate * seconds
            way = (cmath.rect(self.surge, yaw) + self.current) * seconds
            self.pose = Pose(pose.position + way, yaw, time)
        return self.pose


def clamp(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)
