"""How much charge a second of work takes. Work is the planned time of what the boat has done.

So a boat that is slower than planned shows as one that drains faster. Only readings under way
count: they all sag alike, so the sag does not change their slope.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

BIN_READINGS, BIN_S = 3, 5.0
"""A point of the fit is the median of at least so many readings, over so much work or time."""
MOST_POINTS = 400
SETTLING_S = 45.0
"""Without an endurance, a shorter measurement gives no drain."""
PRIOR_S = 60.0
"""The planned drain weighs as much as a measurement of this length."""
MATURE_S, MATURE_FALL = 240.0, 0.2
"""Until one of these is reached, a fall may be the onset of sag."""
STEP = 0.15
"""A change by so much from one point to the next is not the work's doing."""
RISE = 0.04
"""Nor is a rise by so much that lasts while the boat keeps moving."""


class Reading(NamedTuple):
    level: float
    time: float
    work_s: float
    held_s: float
    """The part of the work that was holding position."""


class Slope(NamedTuple):
    low: float
    high: float


class DrainFit:
    def __init__(self) -> None:
        self._bin: list[Reading] = []
        self._points: list[Reading] = []
        self._slope: Slope | None = None
        self.recalled = 0.0
        """The drain from before the node was restarted."""

    @property
    def span_s(self) -> float:
        return self._points[-1].work_s - self._points[0].work_s if self._points else 0.0

    @property
    def fall(self) -> float:
        return self._points[0].level - self._points[-1].level if self._points else 0.0

    def take(self, reading: Reading) -> None:
        self._bin.append(reading)
        first = self._bin[0]
        length = max(reading.work_s - first.work_s, reading.time - first.time)
        if len(self._bin) >= BIN_READINGS and length >= BIN_S:
            self._add(Reading(*np.median(self._bin, axis=0).tolist()))
            self._bin = []

    def lasting_rise(self) -> float:
        """Of the last two points over the two before, or 0."""
        if self._bin or len(points := self._points[-4:]) < 4:
            return 0.0
        keeps_moving = all(b.work_s - b.held_s > a.work_s - a.held_s for a, b in pairwise(points))
        levels = [each.level for each in points]
        rise = min(levels[2:]) - max(levels[:2])
        return max(levels[2:]) - min(levels[:2]) if keeps_moving and rise > RISE else 0.0

    def undo_rise(self, rise: float) -> None:
        self._points[-2:] = [each._replace(level=each.level - rise) for each in self._points[-2:]]
        self._slope = self._fit()

    def drop_bin(self) -> None:
        self._bin = []

    def drain(self, planned: float | None, *, at_worst: bool = False) -> float | None:
        """The least that the readings bear out, so that noise does not turn the boat home."""
        slope, span, planned = self._slope, self.span_s, self.recalled or planned
        measured = max(slope.high if at_worst else slope.low, 0.0) if slope else 0.0
        if not planned:
            return measured if measured and (span >= SETTLING_S or at_worst) else None
        if not slope or at_worst:
            return max(measured, planned)
        blended = (measured * span + planned * PRIOR_S) / (span + PRIOR_S)
        return max(blended, measured) if span >= SETTLING_S else blended

    def _add(self, point: Reading) -> None:
        if self._points:
            last = self._points[-1]
            step = point.level - last.level
            if step > STEP or (step < -STEP and point.work_s - last.work_s < 4 * BIN_S):
                self._points = [each._replace(level=each.level + step) for each in self._points]
        self._points.append(point)
        if len(self._points) > MOST_POINTS:
            del self._points[1:-1:2]
        self._slope = self._fit()

    def _fit(self) -> Slope | None:
        levels, _, work, held = np.transpose(self._points)
        half = len(levels) // 2
        if not (whole := _slope(levels, work)):
            return None
        slopes = [whole, _slope(levels[half:], work[half:]) or whole]
        if self.span_s < MATURE_S and self.fall < MATURE_FALL:
            return Slope(min(each.low for each in slopes), whole.high)
        # The drain may have grown, and holds may cost less than the way home will.
        if np.ptp(held) > 0:
            slopes.append(_slope(levels, work, held) or whole)
        low = max(each.low for each in slopes)
        return Slope(low, max(low, whole.high))


def _slope(levels: np.ndarray, work: np.ndarray, *others: np.ndarray) -> Slope | None:
    """The fall of the level with the work, give or take two standard errors."""
    columns = np.column_stack([work, *others])
    columns -= columns.mean(axis=0)
    freedom = len(levels) - columns.shape[1] - 1
    if freedom < 2 or np.linalg.cond(gram := columns.T @ columns) > 1e9:
        return None
    inverse, centred = np.linalg.inv(gram), levels - levels.mean()
    weights = inverse @ columns.T @ centred
    variance = ((centred - columns @ weights) ** 2).sum() / freedom
    error = (2 + 6 / freedom) * math.sqrt(variance * inverse[0, 0])  # wider for few points
    return Slope(float(-weights[0] - error), float(-weights[0] + error))
