"""How far the odometry's frame lies from the Earth's at the boat, by comparing the two."""

from enum import Enum
from typing import NamedTuple

from .track import LASTING_S, LASTING_SAMPLES

DRIFT, CREEP_MPS = 0.1, 0.3
"""The offset may change by this share of the way sailed, and besides at this speed."""
SMOOTHING_S, SMOOTHING_M = 5.0, 20.0
QUICK_S = 1.0
"""The smoothing while the offset lags by more than noise explains."""
UNEXPLAINED_S = 10.0
"""A fix that has moved for no known reason is followed after so long."""
STRIKES, AMENDS_M = 2, 30.0
"""That happens only so often, until fix and odometry have agreed over this distance."""
FOLLOWED_M = 10.0


class Pair(NamedTuple):
    """Two positions of the same moment."""

    odometry: complex
    fix: complex
    time: float

    @property
    def offset(self) -> complex:
        return self.odometry - self.fix


class Cause(Enum):
    """Of a realignment."""

    START = "the first fixes"
    DRIFT = "the way sailed since the last fix"
    ORIGIN = "a jump of the odometry's origin"
    FIX = "a lasting change of gps/fix"


class Realignment(NamedTuple):
    cause: Cause
    by: complex
    since: float
    undoes_last: bool = False


class Alignment:
    def __init__(self, first: Pair) -> None:
        self.offset = first.offset
        """Add it to a place on the Earth to get the odometry's coordinates."""
        self.agreed = first
        """The last pair that bore the offset out."""
        self.lag = 0j
        """How far the last few pairs lay from it."""
        self.count = 1
        self.disputes = 0
        """Pairs since then."""
        self.has_followed = False
        """The fix has followed the boat for a way. It is a sensor, and not only the datum."""
        self.is_stuck = False
        """The dispute will not settle by itself."""
        self._disputed: list[Pair] = []
        """The latest, as far as they agree with each other."""
        self._was_gradual = False
        self._aligned_at = first.odometry
        self._strikes, self._former = 0, first.offset

    @property
    def disagreement(self) -> float:
        return abs(self._disputed[-1].offset - self.offset) if self._disputed else 0.0

    def take(
        self, pair: Pair, tolerance: float, noise: float, *, odometry_broke: bool
    ) -> Realignment | None:
        """`odometry_broke` if it has jumped or been silent since the last pair that agreed."""
        if abs(pair.offset - self.offset) <= tolerance:
            self._agree(pair, noise)
            return None
        if not self.disputes:
            self._was_gradual = abs(pair.offset - self.agreed.offset) <= tolerance
        self.disputes += 1
        alike = [each for each in self._disputed if abs(each.offset - pair.offset) <= tolerance]
        self._disputed = [*alike[:1], *alike[1:][-8:], pair]
        cause = self._cause(tolerance, odometry_broke)
        if not self._is_settled(cause, tolerance):
            return None
        offset = sum(each.offset for each in self._disputed) / len(self._disputed)
        has_returned = abs(offset - self._former) <= tolerance
        change = Realignment(cause, offset - self.offset, self._disputed[0].time, has_returned)
        self._strikes += 1 if cause is Cause.FIX else 0
        self._former, self.offset, self._aligned_at = self.offset, offset, pair.odometry
        self.count, self.agreed, self.lag = len(self._disputed), pair, 0j
        self.has_followed |= cause is Cause.DRIFT
        self.drop_dispute()
        return change

    def drop_dispute(self) -> None:
        self.disputes, self._disputed, self.is_stuck = 0, [], False

    def try_again(self) -> None:
        """Let a dispute that is stuck be settled once more."""
        self._strikes = 0

    def move(self, by: complex) -> None:
        """The Earth's frame has changed."""
        self.offset, self._former = self.offset - by, self._former - by
        self.agreed = self.agreed._replace(fix=self.agreed.fix + by)
        self.drop_dispute()

    def _agree(self, pair: Pair, noise: float) -> None:
        sailed, seconds = self._sailed(pair), max(pair.time - self.agreed.time, 0)
        self.count += 1
        self.lag += (pair.offset - self.offset - self.lag) / LASTING_SAMPLES
        smoothing_s = QUICK_S if abs(self.lag) > 1.5 * noise else SMOOTHING_S
        gain = min(max(1 / self.count, seconds / smoothing_s, sailed / SMOOTHING_M), 0.5)
        step, limit = gain * (pair.offset - self.offset), DRIFT * sailed + CREEP_MPS * seconds
        if self.count > 2 * LASTING_SAMPLES and abs(step) > limit:
            step *= limit / abs(step)
        self.offset, self.agreed = self.offset + step, pair
        distance = abs(pair.odometry - self._aligned_at)
        self.has_followed |= distance > FOLLOWED_M
        if distance > AMENDS_M:
            self._strikes = 0
        self.drop_dispute()

    def _sailed(self, pair: Pair) -> float:
        return min(abs(pair.odometry - self.agreed.odometry), abs(pair.fix - self.agreed.fix))

    def _cause(self, tolerance: float, odometry_broke: bool) -> Cause:
        first, agreed = self._disputed[0], self.agreed
        change, sailed = abs(first.offset - self.offset), self._sailed(first)
        if self.count < LASTING_SAMPLES:
            return Cause.START
        if sailed > FOLLOWED_M and change <= tolerance + DRIFT * sailed:
            return Cause.DRIFT
        excess = abs(first.odometry - agreed.odometry) - abs(first.fix - agreed.fix)
        return Cause.ORIGIN if odometry_broke or excess > change / 2 else Cause.FIX

    def _is_settled(self, cause: Cause, tolerance: float) -> bool:
        first, last = self._disputed[0], self._disputed[-1]
        if cause is Cause.START:
            return len(self._disputed) > self.count
        if len(self._disputed) < LASTING_SAMPLES:
            return False
        if cause is not Cause.FIX:
            return last.time - first.time >= LASTING_S
        if last.odometry == self.agreed.odometry and self._was_gradual:  # The odometry is frozen.
            self._strikes = max(self._strikes, STRIKES)
            self._was_gradual = False
        has_returned = abs(last.offset - self._former) <= tolerance
        self.is_stuck = self._strikes >= STRIKES and not has_returned
        return not self.is_stuck and last.time - first.time >= UNEXPLAINED_S
