"""Whether the boat is getting to its stop."""

STALLED_S, STALLED_M = 15.0, 20.0
"""A leg is overdue when the boat has come no nearer for so long, or for the time of so far."""
SLOWNESS = 3.0
"""Or when it has taken so many times as long as planned, and that time more."""
GAIN_M, TAKEN_AWAY_M = 1.0, 15.0
MOST_EXCUSED_S = 300.0


class OverdueTimer:
    """For one stop. Only seconds in which the boat has a leg are counted."""

    def __init__(self, speed: float) -> None:
        self._patience_s = max(STALLED_S, STALLED_M / speed)
        self._speed = speed
        self._nearest_m = self._allowed_s = self._excused_s = self._stalled_s = 0.0
        self._has_leg = self.is_losing_way = False
        self.seconds = 0.0

    @property
    def overdue_s(self) -> float:
        return (
            max(self._stalled_s, self.seconds - self._allowed_s - self._excused_s)
            - self._patience_s
        )

    def new_plan(self) -> None:
        """Its leg may be longer."""
        self._has_leg = False

    def count(self, seconds: float, left_m: float, planned_s: float) -> None:
        if not self._has_leg:
            self._has_leg, self._nearest_m = True, left_m
            self._allowed_s = max(self._allowed_s, self.seconds + SLOWNESS * planned_s)
        self.seconds += seconds
        self._stalled_s += seconds
        if left_m < self._nearest_m - GAIN_M:
            self._nearest_m, self._stalled_s, self.is_losing_way = left_m, 0.0, False
        elif left_m > self._nearest_m + TAKEN_AWAY_M or (
            self.is_losing_way and left_m > self._nearest_m + GAIN_M
        ):
            # A pilot may have the boat. The way back from there is a gain too.
            extra_s = SLOWNESS * (left_m - self._nearest_m) / self._speed
            self._nearest_m, self._stalled_s, self.is_losing_way = left_m, 0.0, True
            self._excused_s = min(self._excused_s + extra_s, MOST_EXCUSED_S)
