"""A reference controller: line-of-sight guidance that allows for current and dodges obstacles."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..chart.frame import Floats
from ..settings import Options, option
from .geometry import project, unit, wrapped

DODGES = np.radians(np.arange(-180, 180, 4.0))
"""The courses to choose from, relative to the line of sight."""
LEARNING_S = 8.0
"""The current is the mean drift over about so many seconds."""
RESPONSE_S = 1.5
"""How long the boat is assumed to take to follow a change of speed."""
TURN_GAIN = 1.2
HOLD_GAIN, HOLD_SLACK_M = 0.4, 0.5


@dataclass(frozen=True, kw_only=True)
class Guidance(Options):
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
    x: float
    y: float
    yaw: float
    time: float


class Command(NamedTuple):
    speed: float = 0.0
    turn_rate: float = 0.0


class Follower:
    def __init__(self, guidance: Guidance) -> None:
        self.guidance = guidance
        self._path = np.empty((0, 2))
        self._along = 0.0
        self._pose: Pose | None = None
        self._obstacles, self._scanned_at = np.empty((0, 2)), -math.inf
        self._current, self._surge = np.zeros(2), 0.0
        self._command, self._course = Command(), 0.0

    def take_path(self, points: Floats) -> None:
        self._path, self._along = points, 0.0

    def take_pose(self, pose: Pose) -> None:
        """Also learns the current: the part of the motion that the commands do not explain."""
        last, self._pose = self._pose, pose
        if last and 0 < (elapsed := pose.time - last.time) <= self.guidance.timeout:
            self._surge += (self._command.speed - self._surge) * -math.expm1(-elapsed / RESPONSE_S)
            expected = (self._surge * unit(pose.yaw) + self._current) * elapsed
            self._current += (np.subtract(pose[:2], last[:2]) - expected) / max(LEARNING_S, elapsed)
            self._current /= max(math.hypot(*self._current) / (0.7 * self.guidance.speed), 1)

    def take_scan(self, angles: Floats, ranges: Floats, time: float) -> None:
        """The echoes of a scanner at the boat's centre, with angle 0 ahead."""
        if pose := self._pose:
            self._obstacles = pose[:2] + ranges[:, np.newaxis] * unit(angles + pose.yaw)
            self._scanned_at = time

    def why_stopped(self, now: float) -> str:
        timeout = self.guidance.timeout
        if not len(self._path):
            return "there is no path"
        if not self._pose or now - self._pose.time > timeout:
            return "there is no fresh odometry"
        expects_scan = self.guidance.require_scan or self._scanned_at > -math.inf
        return "there is no fresh scan" if expects_scan and now - self._scanned_at > timeout else ""

    def command(self, now: float) -> Command:
        self._command = (
            Command() if not self._pose or self.why_stopped(now) else self._steer(self._pose)
        )
        return self._command

    def _steer(self, pose: Pose) -> Command:
        guidance, here = self.guidance, np.array(pose[:2])
        aim, left = self._line_of_sight(here)
        near = self._obstacles - here
        near = near[np.hypot(*near.T) < guidance.horizon + guidance.berth]
        sight = math.atan2(aim[1] - here[1], aim[0] - here[0])
        self._course = self._clear_course(sight, near, min(guidance.horizon, left), pose.yaw)

        # Head so that the way through the water and the current add up to the course.
        direction = unit(self._course)
        helping = direction @ self._current
        fastest = helping + math.sqrt(
            guidance.speed**2 - self._current @ self._current + helping**2
        )
        over_ground = min(fastest, HOLD_GAIN * max(left - HOLD_SLACK_M, 0))
        through_water = over_ground * direction - self._current
        speed = math.hypot(*through_water)
        if speed < 0.05 * guidance.speed:
            return Command()
        error = float(wrapped(math.atan2(through_water[1], through_water[0]) - pose.yaw))
        room = _free_run(near, pose.yaw, guidance.berth / 2) - guidance.berth / 2
        speed = min(speed * max(math.cos(error), 0) ** 2, max(room, 0) / (2 * RESPONSE_S))
        return Command(speed, min(max(TURN_GAIN * error, -guidance.turn_rate), guidance.turn_rate))

    def _line_of_sight(self, here: Floats) -> tuple[Floats, float]:
        """The point to aim at, and the distance to go. Progress along the path never jumps."""
        path, lookahead = self._path, self.guidance.lookahead
        if len(path) == 1:
            return path[0], math.dist(here, path[0])
        marks = np.append(0, np.hypot(*np.diff(path, axis=0).T).cumsum())
        gaps, along = project(here, path)
        window = (marks[1:] >= self._along) & (marks[:-1] <= self._along + 2 * lookahead)
        nearest = np.where(window, gaps, np.inf).argmin()
        self._along = min(max(self._along, along[nearest]), marks[-1])
        aim = np.array([np.interp(self._along + lookahead, marks, axis) for axis in path.T])
        return aim, max(marks[-1] - self._along, math.dist(here, path[-1]))

    def _clear_course(self, sight: float, near: Floats, reach: float, yaw: float) -> float:
        """The course nearest the line of sight that gives the obstacles their berth."""
        berth = self.guidance.berth
        if not (len(near) and berth):
            return sight
        courses = sight + DODGES
        ahead, aside = unit(courses) @ near.T, unit(courses + math.pi / 2) @ near.T
        gaps = np.hypot(aside, np.maximum(ahead - reach, 0))
        # What is near counts fully, and what is far or already abeam counts less.
        weights = np.clip(ahead / berth * 2, 0, 1) * np.clip(
            1.3 - ahead / self.guidance.horizon, 0.3, 1
        )
        threat = (np.maximum(1 - gaps / berth, 0) * weights).max(axis=1)
        dithering = abs(wrapped(courses - self._course))
        return float(courses[(abs(DODGES) + 8 * threat + 0.4 * dithering).argmin()])


def _free_run(near: Floats, heading: float, half_width: float) -> float:
    """How far the boat can go straight on."""
    ahead, aside = near @ unit(heading), near @ unit(heading + math.pi / 2)
    return float(ahead[(ahead > 0) & (abs(aside) < half_width)].min(initial=math.inf))
