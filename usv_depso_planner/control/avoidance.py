"""Keeping clear of a scan's echoes, which are given relative to the boat."""

from typing import NamedTuple

import numpy as np

from ..chart.frame import Floats
from ..chart.polyline import Points
from .motion import RESPONSE_S
from .options import FollowerOptions

DODGES = np.radians(np.arange(-180, 180, 4.0))
"""The courses to choose from, relative to the line of sight."""
THROTTLES, SWINGS = np.linspace(-1 / 3, 1, 5), np.radians(np.arange(-120, 121, 20.0))
"""The moves to choose from in danger: shares of the speed, and changes of heading."""
FORESIGHT_S = np.arange(1, 9) / 2
"""The moments at which a move's track is checked."""
COLLISION_WEIGHT, CHANGE_WEIGHT = 10.0, 0.4
"""In radians off the line of sight: what a collision weighs, and a radian's change of course."""


class Move(NamedTuple):
    speed: float
    swing: float
    """Of the bow, to the left."""


def clear_course(
    sight: complex, last: complex, echoes: Points, reach: float, options: FollowerOptions
) -> complex:
    """The course nearest the line of sight that gives the echoes their berth."""
    berth, horizon = options.berth, options.horizon
    if not (len(echoes) and berth):
        return sight

    def threat(courses: Points) -> Floats:
        seen = echoes / courses[:, np.newaxis]
        gaps = np.hypot(seen.imag, np.maximum(seen.real - reach, 0))
        # What lies close ahead counts fully, and what is far or already abeam counts less.
        weights = np.minimum(2 * seen.real / berth, np.clip(1.3 - seen.real / horizon, 0.3, 1))
        return np.maximum((np.maximum(1 - gaps / berth, 0) ** 2 * weights).max(axis=1), 0)

    if not threat(np.array([sight]))[0]:
        return sight
    courses = sight * np.exp(1j * DODGES)
    change = CHANGE_WEIGHT * abs(np.angle(courses / last))
    return complex(courses[(abs(DODGES) + COLLISION_WEIGHT * threat(courses) + change).argmin()])


def safe_move(
    wanted: Move, echoes: Points, surge: float, current: complex, options: FollowerOptions
) -> Move:
    """The wanted move, or the nearest whose track keeps half the berth.

    Braking alone would not do, as a boat that has stopped drifts. All in the boat's frame.
    """

    def danger(speeds: Floats, swings: Floats) -> Floats:
        surges = surge + np.outer(speeds - surge, -np.expm1(-FORESIGHT_S / RESPONSE_S))
        turned = options.turn_rate * (FORESIGHT_S - FORESIGHT_S[0])
        if options.turn_radius:
            sailed = (np.cumsum(abs(surges), axis=1) - abs(surges)) * FORESIGHT_S[0]
            turned = np.minimum(turned, sailed / options.turn_radius)
        bows = np.exp(1j * np.clip(swings[:, np.newaxis], -turned, turned))
        tracks = np.cumsum(surges * bows + current, axis=1) * FORESIGHT_S[0]
        gaps = abs(tracks[..., np.newaxis] - echoes).min(axis=-1)
        return np.maximum(1 - gaps / (options.berth / 2), 0).sum(axis=1)

    if not (len(echoes) and options.berth and danger(*np.array([wanted]).T)[0]):
        return wanted
    throttles = np.maximum(THROTTLES * options.speed, -options.astern_speed)
    speeds, swings = map(np.ravel, np.meshgrid(throttles, SWINGS))
    change = abs(speeds - wanted.speed) / options.speed + abs(swings - wanted.swing)
    best = (change + COLLISION_WEIGHT * danger(speeds, swings)).argmin()
    return Move(float(speeds[best]), float(swings[best]))
