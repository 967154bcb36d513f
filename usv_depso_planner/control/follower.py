"""A reference controller: line-of-sight guidance that allows for current and dodges obstacles."""

import cmath
import math

import numpy as np

from ..chart.polyline import Points, Polyline
from .avoidance import Move, clear_course, safe_move
from .motion import Command, MotionEstimator, Pose, clamp
from .options import FollowerOptions
from .setpoints import Setpoint, setpoint_for

TURN_GAIN = 1.2
IDLE = 0.05
"""Below this share of its speed the boat rests."""
HOLD_GAIN, TURNING_FROM_M = 0.4, 1.0
TURNING, ABAFT = math.radians(20), math.radians(110)
"""Errors of heading beyond which a rudder needs way, and near the end, goes the other way."""


class Follower:
    def __init__(self, options: FollowerOptions) -> None:
        self.options, self._motion = options, MotionEstimator()
        self._path: Polyline | None = None
        self._along = 0.0
        self._obstacles, self._scanned_at = np.empty(0, complex), -math.inf
        self._course, self._is_astern = 1 + 0j, False

    @property
    def is_odometry_slow(self) -> bool:
        return self._motion.is_slow

    def take_path(self, points: Points) -> None:
        self._path, self._along = Polyline(points) if len(points) else None, 0.0
        pose, trusted = self._motion.pose, self._motion.track.last
        if self._path and pose and trusted:
            # Join where the boat is, but of a tour that comes back there, at its beginning.
            along, gap = self._path.nearest(pose.position)
            to_start = min(abs(each - points[0]) for each in (pose.position, trusted.point))
            if to_start > gap + self.options.lookahead:
                self._along = along

    def take_pose(self, pose: Pose) -> None:
        """A position that has jumped is steered by, but teaches nothing and passes no corner."""
        self._motion.take_pose(pose, self.options)

    def take_scan(self, echoes: Points, time: float) -> None:
        """In the boat's frame: x ahead, y to the left."""
        if pose := self._motion.pose_at(time, self.options):
            near = echoes[abs(echoes) < self.options.horizon + self.options.berth]
            self._obstacles, self._scanned_at = pose.position + near * cmath.rect(1, pose.yaw), time

    def why_stopped(self, now: float) -> str:
        if not self._path:
            return "there is no path"
        if self._motion.is_stale(now, self.options):
            return "there is no fresh odometry"
        expects_scan = self.options.require_scan or self._scanned_at > -math.inf
        is_late = now - self._scanned_at > self.options.timeout
        return "there is no fresh scan" if expects_scan and is_late else ""

    def setpoint(self, now: float, *, may_move: bool = True) -> Setpoint:
        options, motion = self.options, self._motion
        pose = motion.pose_at(now, options)
        command, heading, current = Command(), pose.yaw if pose else 0.0, 0j
        if self._path and pose and may_move and not self.why_stopped(now):
            move = self._steer(self._path, pose)
            command = Command(move.speed, clamp(TURN_GAIN * move.swing, options.turn_rate))
            heading, current = pose.yaw + move.swing, motion.current / cmath.rect(1, pose.yaw)
        motion.take_command(command)
        return setpoint_for(options.autopilot, command, heading, current.real)

    def _steer(self, path: Polyline, pose: Pose) -> Move:
        options, motion, here = self.options, self._motion, pose.position
        bow, lookahead = cmath.rect(1, pose.yaw), max(options.lookahead, 1.5 * options.turn_radius)
        if motion.is_on_track:  # Progress along the path never jumps, so a path may cross itself.
            along, _ = path.nearest(here, self._along, self._along + 2 * lookahead)
            self._along = max(self._along, along)
        left = max(path.length - self._along, abs(path.at(path.length) - here))
        sight = cmath.rect(1, cmath.phase(path.at(self._along + lookahead) - here))
        echoes, reach = self._obstacles - here, min(options.horizon, left)
        self._course = clear_course(sight, self._course, echoes, reach, options)

        # Head so that the way through the water and the current add up to the course.
        current = motion.current / self._course
        fastest = current.real + math.sqrt(max(options.speed**2 - current.imag**2, 0))
        over_ground = min(fastest, HOLD_GAIN * max(left - options.hold_slack, 0))
        move = self._move_for((over_ground * self._course - motion.current) / bow, left)
        return safe_move(move, echoes / bow, motion.surge, motion.current / bow, options)

    def _move_for(self, velocity: complex, left: float) -> Move:
        """The velocity is through the water, in the boat's frame."""
        options = self.options
        if abs(velocity) < IDLE * options.speed:
            return Move(0.0, 0.0)
        # A rudder cannot steer for a point within its turning circle, but can back towards it.
        if not (options.astern_speed and left < 2 * options.turn_radius):
            self._is_astern = False
        elif abs(cmath.phase(-velocity if self._is_astern else velocity)) > ABAFT:
            self._is_astern = not self._is_astern
        speed, error = cmath.polar(-velocity if self._is_astern else velocity)
        speed *= max(math.cos(error), 0) ** 2
        if abs(error) > TURNING and left > TURNING_FROM_M:
            speed = max(speed, options.steerage_way)
        return Move(-min(speed, options.astern_speed) if self._is_astern else speed, error)
