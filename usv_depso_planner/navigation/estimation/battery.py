"""How much more the boat can do on its charge, by the one battery that is followed."""

import math
from collections import deque
from statistics import median
from typing import NamedTuple

from .charge import Charge, ChargeEstimator, Circumstances

SILENT_S = 5.0
"""And three of its usual intervals."""
GIVEN_UP_S, STREAM = 30.0, 10
"""The boat comes home when a stream of so many readings falls silent so long, drain unknown."""
MOVING_S = 10.0
"""The boat is under way for so long after it has last made way."""


class BatteryMessage(NamedTuple):
    level: float
    """From 0 to 1. NaN or negative is unknown."""
    location: str = ""
    volts: float = math.nan


class BatteryEstimator:
    def __init__(self) -> None:
        self._reserve = 0.0
        self._planned_drain: float | None = None
        self._wanted: str | None = None
        self._followed: str | None = None
        self._heard: dict[str, float] = {}
        self._unknown_at = -math.inf
        self._times: deque[float] = deque(maxlen=STREAM)
        self._charge = ChargeEstimator()
        self._work_s = self._held_s = 0.0
        self._moved_at = -math.inf

    def configure(self, reserve: float, endurance: float | None, location: str | None) -> None:
        """The endurance is taken to last from full to the reserve."""
        self._reserve, self._wanted = reserve, location
        self._planned_drain = (1 - reserve) / endurance if endurance else None
        if location is not None and location != self._followed:
            self._follow(location)

    def take(self, message: BatteryMessage, now: float, is_at_home: bool | None) -> None:
        is_known, location = message.level >= 0, message.location
        if is_known and (location in self._heard or len(self._heard) < 10):
            self._heard[location] = now
        if is_known and self._followed is None:
            self._follow(location)
        elif is_known and self._followed == "" and not self._wanted and self._is_silent(now):
            # MAVROS sends its first battery without a name, until it has learnt that.
            self._followed = location if location == "" else min(filter(None, self._heard))
        if not is_known and self._followed in (None, location):
            self._unknown_at = now
        elif location == self._followed:
            self._times.append(now)
            level, circumstances = min(message.level, 1.0), self._circumstances(now, is_at_home)
            self._charge.take(level, message.volts, now, circumstances)

    def add_work(self, seconds: float, now: float, *, is_holding: bool) -> None:
        self._work_s += seconds
        self._held_s += seconds if is_holding else 0.0
        self._moved_at = -math.inf if is_holding else now

    def set_out(self, now: float, is_at_home: bool | None) -> None:
        """The operator sends the boat on, and so answers for a battery that is not heard."""
        if self._is_lost(now):
            self._times = deque([self._times[-1]], STREAM)
        if is_at_home:
            self._charge.believe_last(self._circumstances(now, is_at_home))

    def recall(self, charge: Charge) -> None:
        self._charge.recall(charge, self._work_s)

    @property
    def charge(self) -> Charge | None:
        estimate = self._charge.estimate()
        drain = self._charge.fit.drain(None) or 0.0
        return Charge(estimate.level, self._charge.excess, drain) if estimate else None

    def seconds_left(self, now: float) -> float | None:
        """The work that can be done before the reserve is touched, if that can be told."""
        is_silent = self._is_silent(now)
        if not (estimate := self._charge.estimate(take_any=is_silent)):
            return None
        spare = estimate.level - self._charge.noise - self._reserve
        if spare <= 0 or self._is_lost(now):
            return -1.0
        drain = self._charge.fit.drain(self._planned_drain, at_worst=is_silent)
        return spare / drain - (self._work_s - estimate.work_s) if drain else None

    def seconds_when_full(self) -> float | None:
        drain = self._charge.fit.drain(self._planned_drain) if self._times else None
        return (1 - self._reserve) / drain if drain else None

    def warnings(self, now: float) -> list[str]:
        warnings = []
        others = [
            repr(name)
            for name, time in self._heard.items()
            if name != self._followed and now - time < 6 * SILENT_S
        ]
        if others:
            which = "followed" if self._times else "wanted, but not heard"
            warnings.append(
                f"battery {self._followed!r} is {which}; not used: {', '.join(others)} "
                "(see battery_location)"
            )
        if now - self._unknown_at < SILENT_S and (not self._times or self._is_silent(now)):
            warnings.append("battery is not used: its percentage is unknown")
        if self._is_silent(now):
            fallback = "its drain is unknown" if self._is_lost(now) else "it is taken to drain on"
            warnings.append(
                f"battery has been silent for {now - self._times[-1]:.0f} s; {fallback}"
            )
        if excess := self._charge.excess:
            warnings.append(
                f"battery has risen by {excess:.0%} without a swap, as when an autopilot reboots; "
                "that much is taken off its readings"
            )
        return warnings

    def _follow(self, location: str) -> None:
        if self._times:
            self._charge = ChargeEstimator()
        self._followed = location
        self._times.clear()

    def _circumstances(self, now: float, is_at_home: bool | None) -> Circumstances:
        is_moving = now - self._moved_at < MOVING_S and not is_at_home
        return Circumstances(self._work_s, self._held_s, is_moving, is_at_home, self._planned_drain)

    def _is_silent(self, now: float) -> bool:
        if not self._times or now - self._times[-1] <= SILENT_S:
            return False
        intervals = [b - a for a, b in zip(self._times, list(self._times)[1:], strict=False)]
        return now - self._times[-1] > 3 * median(intervals or [0.0])

    def _is_lost(self, now: float) -> bool:
        if len(self._times) < STREAM or now - self._times[-1] < GIVEN_UP_S:
            return False
        drain = self._charge.fit.drain(self._planned_drain, at_worst=True)
        return self._is_silent(now) and drain is None
