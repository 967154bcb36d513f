"""Whether the boat is getting to its stop."""

STALLED_S, STALLED_M = 15.0, 20.0
"""A leg is overdue when the boat has come no nearer for so long, or for the time of so far."""
SLOWNESS = 3.0
"""Or when it has taken so many times as long as planned, and that time more."""
GAIN_M, TAKEN_AWAY_M = 1.0, 18.0
MOST_EXCUSED_S = 300.0


class OverdueTimer:
    """For one stop. Only seconds in which the boat has a leg are counted."""

    def __init__(self, speed: float) -> None:
        self._patience_s = max(STALLED_S, STALLED_M / speed)
        self._speed = speed
        self._nearest_m = self._allowed_s = self._excused_s = self._stalled_s = 0.0
        self._has_leg = self.is_losing_way = False
        self._gained_at, self.seconds = 0j, 0.0

    @property
    def overdue_s(self) -> float:
        return (
            max(self._stalled_s, self.seconds - self._allowed_s - self._excused_s)
            - self._patience_s
        )

    def new_plan(self) -> None:
        """Its leg may be longer."""
        self._has_leg = False

    def count(self, seconds: float, boat: complex, left_m: float, planned_s: float) -> None:
        if not self._has_leg:
            self._has_leg, self._nearest_m, self._gained_at = True, left_m, boat
            self._allowed_s = max(self._allowed_s, self.seconds + SLOWNESS * planned_s)
        self.seconds += seconds
        self._stalled_s += seconds
        has_gained = left_m < self._nearest_m - GAIN_M
        if has_gained or abs(boat - self._gained_at) > TAKEN_AWAY_M:
            # A pilot may have the boat. Then the way back from there is a gain too.
            self.is_losing_way = not has_gained
            self._nearest_m, self._gained_at, self._stalled_s = left_m, boat, 0.0
            if not has_gained:
                extra_s = SLOWNESS * TAKEN_AWAY_M / self._speed
                self._excused_s = min(self._excused_s + extra_s, MOST_EXCUSED_S)
        elif self.is_losing_way:
            self._nearest_m = max(self._nearest_m, left_m)
