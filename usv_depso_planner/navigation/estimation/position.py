"""Where the frame lies on the Earth, and where the boat is in it."""

import math
from typing import NamedTuple

import numpy as np

from ...chart.frame import to_degrees, to_metres
from ...model import LatLon
from ..options import NavigationOptions

PAIRING_S, PAIRING_M = 0.2, 0.3
"""A fix and odometry are a pair if they are this close in time, or the boat has moved so little."""
GUESS_KEPT_M = 100_000.0


class Sample(NamedTuple):
    x: float
    y: float
    time: float

    @property
    def point(self) -> complex:
        return complex(self.x, self.y)


class PositionEstimator:
    """The datum is the configured one, else that of a fix paired with odometry, else a guess."""

    def __init__(self) -> None:
        self._configured: LatLon | None = None
        self._timeout = NavigationOptions.position_timeout
        self._paired: LatLon | None = None
        self._guessed: LatLon | None = None
        self._odometry: Sample | None = None
        self._speed = 0.0
        self._fix: tuple[LatLon, float] | None = None

    @property
    def datum(self) -> LatLon | None:
        return self._configured or self._paired or self._guessed

    @property
    def source(self) -> str | None:
        chart_options = {
            "parameter": self._configured,
            "fix and odometry": self._paired,
            "mission": self._guessed,
        }
        return next((name for name, datum in chart_options.items() if datum), None)

    def configure(self, datum: LatLon | None, timeout: float) -> None:
        self._configured, self._timeout = datum, timeout

    def guess(self, datum: LatLon | None) -> None:
        """Take a mission's datum, but keep the frame still while that is near the last guess."""
        if datum and self._guessed:
            apart = np.hypot(*to_metres(self._guessed, (datum.lon, datum.lat))[0])
            datum = self._guessed if apart < GUESS_KEPT_M else datum
        self._guessed = datum

    def take_odometry(self, sample: Sample, speed: float) -> None:
        self._odometry, self._speed = sample, speed
        self._pair()

    def take_fix(self, fix: LatLon, time: float) -> None:
        self._fix = fix, time
        self._pair()

    @property
    def boat(self) -> Sample | None:
        """By odometry, unless the datum is a guess or the fix is much newer."""
        odometry = None if self.source == "mission" else self._odometry
        if (
            self._fix
            and self.datum
            and not (odometry and self._fix[1] - odometry.time < self._timeout)
        ):
            fix, time = self._fix
            x, y = to_metres(self.datum, (fix.lon, fix.lat))[0].tolist()
            return Sample(x, y, time)
        return odometry

    def is_stale(self, now: float) -> bool:
        boat = self.boat
        return boat is not None and now - boat.time > self._timeout

    def warnings(self, now: float) -> list[str]:
        if not ((boat := self.boat) and self.is_stale(now)):
            return [self._doubt()]
        age = f"{now - boat.time:.0f} s old"
        return [self._doubt(), f"the position is stale ({age}), so the mission does not advance"]

    def _doubt(self) -> str:
        """Why a position that has come is not used."""
        if self.source == "mission" and self._odometry:
            return (
                "odometry is not used, as the datum is only a guess from the mission: "
                "set the datum parameter, or publish gps/fix as well"
            )
        if self._fix and not self.datum and not self._odometry:
            return "gps/fix is not used, as the frame has no datum: set that parameter"
        return ""

    def _pair(self) -> None:
        if self._paired or not (self._fix and self._odometry):
            return
        (fix, time), odometry = self._fix, self._odometry
        gap = abs(time - odometry.time)
        if gap <= PAIRING_S or (gap <= self._timeout and gap * self._speed <= PAIRING_M):
            self._paired = datum_that_puts(fix, odometry.x, odometry.y)


def datum_that_puts(fix: LatLon, x: float, y: float) -> LatLon:
    """The datum in whose frame `fix` lies at x, y. The loop allows for the two norths."""
    offset = np.array([-x, -y], float)
    for _ in range(8):
        lon, lat = to_degrees(fix, offset)[0].tolist()
        error = to_metres(LatLon(lat, lon), (fix.lon, fix.lat))[0] - (x, y)
        if math.hypot(*error) < 1e-6:
            break
        offset += error
    return LatLon(lat, lon)
