"""A reference controller: line-of-sight options that allows for current and dodges obstacles."""

import cmath
import math
from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..chart.frame import Floats
from ..chart.polyline import Points, Polyline
from ..navigation.estimation.track import Sample, Track
from ..settings import Options, option

DODGES = np.radians(np.arange(-180, 180, 4.0))
"""The courses to choose from, relative to the line of sight."""
THROTTLES, SWINGS = np.linspace(-1 / 3, 1, 5), np.radians(np.arange(-120, 121, 20.0))
"""The moves to choose from in danger: shares of the speed, and changes of heading."""
FORESIGHT_S = np.arange(1, 9) / 2
"""The moments at which a move's track is checked."""
LEARNING_S = 8.0
"""The current is the mean drift over about so many seconds."""
RESPONSE_S, TURN_RESPONSE_S = 1.5, 0.5
"""How long the boat is assumed to take to follow a change of speed, and of its rate of turn."""
SLOW_S, SLOWEST_S = 0.25, 2.0
"""Odometry with an interval between these is not late until that has passed."""
FEAR, LOYALTY = 10.0, 0.4
"""In radians off the line of sight: what a collision weighs, and a radian's change of mind."""
TURN_GAIN = 1.2
IDLE = 0.05
"""Below this share of its speed the boat rests."""
HOLD_GAIN, HOLD_SLACK_M = 0.4, 0.5


@dataclass(frozen=True, kw_only=True)
class FollowerOptions(Options):
    speed: float = option(1.5, "number", "m/s through the water", low=0.01, high=100)
    turn_rate: float = option(0.6, "number", "greatest rate of turn, in rad/s", low=0.01, high=10)
    lookahead: float = option(4.0, "number", "metres along the path to aim at", low=0.1, high=1000)
    horizon: float = option(
        10.0, "number", "metres ahead to look for obstacles", low=0.1, high=1000
    )
    berth: float = option(
        2.5, "number", "metres to keep from what the scan shows", low=0, high=1000
    )
    timeout: float = option(
        1.0, "number", "seconds after which odometry or a scan is stale", low=0.01, high=3600
    )
    require_scan: bool = option(True, "flag", "stop unless there is a fresh scan")


class Pose(NamedTuple):
    position: complex
    yaw: float
    time: float


class Command(NamedTuple):
    speed: float = 0.0
    turn_rate: float = 0.0


class Follower:
    def __init__(self, options: FollowerOptions) -> None:
        self.options = options
        self._path: Polyline | None = None
        self._along = 0.0
        self._pose: Pose | None = None
        """The last one heard, carried forward by the commands since."""
        self._heard_at, self._intervals = -math.inf, deque([0.0] * 3, maxlen=3)
        self._track, self._is_on_track = Track(), True
        self._obstacles, self._scanned_at = np.empty(0, complex), -math.inf
        self._current, self._surge, self._yaw_rate = 0j, 0.0, 0.0
        self._command, self._course = Command(), 1 + 0j

    def take_path(self, points: Points) -> None:
        self._path, self._along = Polyline(points) if len(points) else None, 0.0
        if self._path and self._pose and (trusted := self._track.last):
            # Join where the boat is, but of a tour that comes back there, at its beginning.
            along, gap = self._path.nearest(self._pose.position)
            to_start = min(abs(each - points[0]) for each in (self._pose.position, trusted.point))
            if to_start > gap + self.options.lookahead:
                self._along = along

    def take_pose(self, pose: Pose) -> None:
        """Also learns the current: the part of the motion that the commands do not explain.

        A position that has jumped is steered by, but teaches nothing and passes no corner.
        """
        elapsed, was_on_track = pose.time - self._heard_at, self._is_on_track
        steps = self._track.take(Sample(pose.position, pose.time), self.options.speed)
        self._is_on_track = len(steps) == 1 and not steps[0].jump
        expected = self._pose_at(pose.time)
        if expected and was_on_track and self._is_on_track and 0 < elapsed <= self._timeout:
            self._current += (pose.position - expected.position) / max(LEARNING_S, elapsed)
            self._current /= max(abs(self._current) / (0.7 * self.options.speed), 1)
        self._intervals.append(elapsed if elapsed <= SLOWEST_S + SLOW_S else 0.0)
        self._pose, self._heard_at = pose, pose.time

    def take_scan(self, angles: Floats, ranges: Floats, time: float) -> None:
        """The echoes of a scanner at the boat's centre, with angle 0 ahead."""
        if pose := self._pose_at(time) if self.is_odometry_slow else self._pose:
            near = ranges < self.options.horizon + self.options.berth
            self._obstacles = pose.position + ranges[near] * np.exp(1j * (angles[near] + pose.yaw))
            self._scanned_at = time

    @property
    def is_odometry_slow(self) -> bool:
        """So that commands are needed between its messages too."""
        return sorted(self._intervals)[1] > SLOW_S

    def why_stopped(self, now: float) -> str:
        if not self._path:
            return "there is no path"
        if now - self._heard_at > self._timeout:
            return "there is no fresh odometry"
        expects_scan = self.options.require_scan or self._scanned_at > -math.inf
        is_late = now - self._scanned_at > self.options.timeout
        return "there is no fresh scan" if expects_scan and is_late else ""

    def command(self, now: float, *, may_move: bool = True) -> Command:
        pose = self._pose_at(now) if self.is_odometry_slow else self._pose
        self._command = Command()
        if self._path and pose and may_move and not self.why_stopped(now):
            self._command = self._steer(self._path, pose)
        return self._command

    @property
    def _timeout(self) -> float:
        return self.options.timeout + (sorted(self._intervals)[1] if self.is_odometry_slow else 0)

    def _pose_at(self, time: float) -> Pose | None:
        """Dead reckoning, which also keeps up the estimates of the speed and the rate of turn."""
        if (pose := self._pose) and (seconds := min(time - pose.time, 10 * RESPONSE_S)) > 0:
            speed, turn_rate = self._command
            self._surge += (speed - self._surge) * -math.expm1(-seconds / RESPONSE_S)
            self._yaw_rate += (turn_rate - self._yaw_rate) * -math.expm1(-seconds / TURN_RESPONSE_S)
            yaw = pose.yaw + self._yaw_rate * seconds
            way = (cmath.rect(self._surge, yaw) + self._current) * seconds
            self._pose = Pose(pose.position + way, yaw, time)
        return self._pose

    def _steer(self, path: Polyline, pose: Pose) -> Command:
        options, here, bow = self.options, pose.position, cmath.rect(1, pose.yaw)
        # Progress along the path never jumps, so a path may cross itself.
        along, _ = path.nearest(here, self._along, self._along + 2 * options.lookahead)
        if self._is_on_track:
            self._along = max(self._along, along)
        left = max(path.length - self._along, abs(path.at(path.length) - here))
        sight = cmath.rect(1, cmath.phase(path.at(self._along + options.lookahead) - here))
        near = self._obstacles - here
        self._course = self._clear_course(sight, near, min(options.horizon, left))

        # Head so that the way through the water and the current add up to the course.
        current = self._current / self._course
        fastest = current.real + math.sqrt(max(options.speed**2 - current.imag**2, 0))
        over_ground = min(fastest, HOLD_GAIN * max(left - HOLD_SLACK_M, 0))
        speed, error = cmath.polar((over_ground * self._course - self._current) / bow)
        if speed < IDLE * options.speed:
            speed = error = 0.0
        speed *= max(math.cos(error), 0) ** 2
        speed, error = self._safe_move(speed, error, near / bow, self._current / bow)
        return Command(speed, min(max(TURN_GAIN * error, -options.turn_rate), options.turn_rate))

    def _clear_course(self, sight: complex, near: Points, reach: float) -> complex:
        """The course nearest the line of sight that gives the obstacles their berth."""
        berth, horizon = self.options.berth, self.options.horizon
        if not (len(near) and berth):
            return sight

        def threat(courses: Points) -> Floats:
            seen = near / courses[:, np.newaxis]
            gaps = np.hypot(seen.imag, np.maximum(seen.real - reach, 0))
            # What lies close ahead counts fully, and what is far or already abeam counts less.
            weights = np.minimum(2 * seen.real / berth, np.clip(1.3 - seen.real / horizon, 0.3, 1))
            return np.maximum((np.maximum(1 - gaps / berth, 0) ** 2 * weights).max(axis=1), 0)

        if not threat(np.array([sight]))[0]:
            return sight
        courses = sight * np.exp(1j * DODGES)
        dithering = abs(np.angle(courses / self._course))
        return complex(
            courses[(abs(DODGES) + FEAR * threat(courses) + LOYALTY * dithering).argmin()]
        )

    def _safe_move(
        self, speed: float, swing: float, near: Points, current: complex
    ) -> tuple[float, float]:
        """This speed and swing of the bow, or the nearest whose track keeps half the berth.

        Braking alone would not do, as a boat that has stopped drifts. All in the boat's frame.
        """
        options = self.options

        def danger(speeds: Floats, swings: Floats) -> Floats:
            surges = np.outer(speeds - self._surge, -np.expm1(-FORESIGHT_S / RESPONSE_S))
            turned = options.turn_rate * (FORESIGHT_S - FORESIGHT_S[0])
            bows = np.exp(1j * np.clip(swings[:, np.newaxis], -turned, turned))
            tracks = np.cumsum((self._surge + surges) * bows + current, axis=1) * FORESIGHT_S[0]
            gaps = abs(tracks[..., np.newaxis] - near).min(axis=-1)
            return np.maximum(1 - gaps / (options.berth / 2), 0).sum(axis=1)

        if not (len(near) and options.berth and danger(np.array([speed]), np.array([swing]))[0]):
            return speed, swing
        speeds, swings = map(np.ravel, np.meshgrid(THROTTLES * options.speed, SWINGS))
        change = abs(speeds - speed) / options.speed + abs(swings - swing)
        best = (change + FEAR * danger(speeds, swings)).argmin()
        return float(speeds[best]), float(swings[best])
