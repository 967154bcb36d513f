"""A time that neither goes back nor leaps when the computer's clock is set."""

STEP_S = 0.5
"""The clock has been set if it and the monotonic one differ by so much between two readings."""
LEAD_S, LAG_S = 1.0, 3.0
"""A stamp so far from the present is of the same clock."""


class SteadyClock:
    """Simulated time has no pace to be held against, so a leap forward there is a silence."""

    def __init__(self) -> None:
        self._last: tuple[float, float] | None = None
        self._skew = self._former_skew = 0.0

    def read(self, clock: float, monotonic: float, *, is_simulated: bool) -> float:
        before, monotonic_before = self._last or (clock, monotonic)
        self._last = clock, monotonic
        step = min(clock - before, 0.0)
        if not is_simulated and abs(clock - before - (monotonic - monotonic_before)) > STEP_S:
            step = clock - before - (monotonic - monotonic_before)
        if step:
            self._former_skew, self._skew = self._skew, self._skew + step
        return clock - self._skew

    def time_of(self, stamp: float, now: float) -> float:
        """A message's time; the present, if it has no stamp or one from the future.

        Its sender's clock may not have been set along with ours.
        """
        if stamp <= 0:
            return now
        time = min(stamp - self._skew, stamp - self._former_skew, key=lambda t: abs(now - t))
        return time if -LEAD_S < now - time < LAG_S else min(stamp - self._skew, now)
