"""The charge of one battery, from readings that are noisy, sag under load and start again."""

import logging
import math
from collections import deque
from itertools import pairwise
from statistics import median, median_low
from typing import NamedTuple

from .drain import STEP, DrainFit, Reading

log = logging.getLogger(__name__)
WINDOW_S, FEWEST, WINDOW = 6.0, 3, 5
"""The level is the median over so many seconds, and WINDOW readings once there are so many."""
HISTORY = 60
"""A rise counts from the median of so many levels, a second or more apart."""
FULL, NEARLY_FULL = 0.98, 0.9
SLIGHT = 0.03
VOLTAGE_FALL = 0.015
"""A voltage that has fallen by this share tells a used battery from a fresh one."""


class Charge(NamedTuple):
    level: float
    excess: float
    """What the readings show too much, since the autopilot began to count from full again."""
    drain: float = 0.0
    """For each second of work, or 0 if that is not known."""


class Circumstances(NamedTuple):
    work_s: float
    held_s: float
    is_moving: bool
    is_at_home: bool | None
    """None while that is not known."""
    planned_drain: float | None


class ChargeEstimator:
    def __init__(self) -> None:
        self._recent: deque[Reading] = deque(maxlen=300)
        self._voltages: deque[float] = deque(maxlen=300)
        self._begin()

    def _begin(self) -> None:
        """A fresh battery."""
        self.fit, self.excess, self.noise = DrainFit(), 0.0, 0.0
        self._history: deque[Reading] = deque(maxlen=HISTORY)
        self._first: Reading | None = None
        self._highest = 0.0
        self._volts: deque[float] = deque(maxlen=10)
        """Beside the latest levels of the history."""
        self._top_volts = 0.0
        self._estimate: Reading | None = None

    def estimate(self, *, take_any: bool = False) -> Reading | None:
        """None until a few readings have come, unless any will do."""
        return self._estimate if take_any or len(self._recent) >= FEWEST else None

    def recall(self, charge: Charge, work_s: float) -> None:
        """What was known before the node was restarted."""
        self._begin()
        self.excess, self.fit.recalled = charge.excess, charge.drain
        self._history += [Reading(charge.level, -math.inf, work_s, 0.0)] * (HISTORY // 2)

    def take(self, level: float, volts: float, time: float, now: Circumstances) -> None:
        self._recent.append(Reading(level, time, now.work_s, now.held_s))
        self._voltages.append(volts)
        while len(self._recent) > WINDOW and time - self._recent[0].time > WINDOW_S:
            self._recent.popleft()
            self._voltages.popleft()
        estimate = self._filter(now)
        if len(self._recent) >= FEWEST and now.is_at_home is not None:
            if self._has_risen(estimate, now):
                self._explain_rise(now, keep=(len(self._recent) + 1) // 2)
            self._remember(self._filter(now))
        if now.is_moving and abs(level - self.excess - self._filter(now).level) < 2 * STEP:
            self.fit.take(self._recent[-1]._replace(level=level - self.excess))
            if level > 1 - STEP and (rise := self.fit.lasting_rise()):  # a reboot, hidden by sag
                self.fit.undo_rise(rise)
                self.excess += rise
                self._filter(now)

    def believe_last(self, now: Circumstances) -> None:
        """The operator sends the boat out, so one high reading at home is a fresh battery."""
        if not self._estimate:
            return
        shown = self._recent[-1].level
        if shown - self.excess > self._estimate.level + STEP or (self.excess and shown >= FULL):
            self._explain_rise(now, keep=1)
            self._filter(now)

    def _filter(self, now: Circumstances) -> Reading:
        levels = self._projected(self._recent, now)
        if len(levels) > WINDOW:
            spread = median(abs(b - a) for a, b in pairwise(levels))
            self.noise = 1.3 * spread / math.sqrt(len(levels))
        self._estimate = self._recent[-1]._replace(level=median_low(levels) - self.excess)
        return self._estimate

    def _projected(self, readings: deque[Reading], now: Circumstances) -> list[float]:
        """What each would be now, after the work done since."""
        drain = self.fit.drain(now.planned_drain) or 0.0
        return [each.level - drain * (now.work_s - each.work_s) for each in readings]

    def _remember(self, estimate: Reading) -> None:
        self._first, self._highest = self._first or estimate, max(self._highest, estimate.level)
        if not self._history or estimate.time - self._history[-1].time >= 1:
            self._history.append(estimate)
            if (volts := median(self._voltages)) > 0:
                self._volts.append(volts)
                self._top_volts = max(self._top_volts, volts)

    def _has_risen(self, estimate: Reading, now: Circumstances) -> bool:
        """By more than a battery recovers at rest: that leads back to what is truly left."""
        if not self._history:
            return False
        slight, shown = SLIGHT + 3 * self.noise, estimate.level + self.excess
        before = max(median(self._projected(self._history, now)), self._history[-1].level - STEP)
        rise = estimate.level - min(before, median(each.level for each in self._history))
        if rise > STEP and (now.is_at_home or shown >= FULL or not self._first):
            return now.is_at_home or shown >= NEARLY_FULL
        if now.is_at_home and self.excess and rise > slight and shown >= FULL:
            return True
        if rise <= slight or shown < NEARLY_FULL or not self._first:
            return False
        worked = (self.fit.drain(now.planned_drain) or 0.0) * (now.work_s - self._first.work_s)
        return estimate.level > self._highest - min(self.fit.fall, worked) + slight

    def _explain_rise(self, now: Circumstances, keep: int) -> None:
        before = self._filter(now).level
        if self._history:
            before = min(before, *self._projected(self._history, now)[-10:])
        while len(self._recent) > keep:
            self._recent.popleft()
            self._voltages.popleft()
        while len(self._recent) < FEWEST:  # The next reading alone must not overturn these.
            self._recent.append(self._recent[-1])
            self._voltages.append(self._voltages[-1])
        is_fresh = self._voltage_says_fresh()
        if now.is_at_home if is_fresh is None else is_fresh:
            log.info("The battery has been swapped.")
            self._begin()
        else:
            self.excess = median_low(self._projected(self._recent, now)) - before
            self.fit.drop_bin()
            log.warning("The battery's reading has risen without a swap, and is not believed.")

    def _voltage_says_fresh(self) -> bool | None:
        """None if the voltage does not tell."""
        volts, used = median(self._voltages), min(self._volts, default=0.0)
        if not (volts > 0 and used and used < (1 - VOLTAGE_FALL) * self._top_volts):
            return None
        recovered = (volts - used) / (self._top_volts - used)
        return None if 0.5 <= recovered < 0.9 else recovered >= 0.9
