"""How much more the boat can do on its charge."""

SWAP = 0.05
"""A rise of the charge by so much is a new battery."""
SETTLING_S = 60.0
"""Casting off uses charge without doing work, so a shorter measurement says little.

The planned drain weighs as much as a measurement of this length. Without one, there is no
judgement until then.
"""


class BatteryEstimator:
    """Measures the drain by work: the planned seconds of what the boat has done.

    So a boat that is slower than planned shows as one that drains faster.
    """

    def __init__(self) -> None:
        self._first: float | None = None
        self._level = self._lowest = 1.0
        self._work_s = self._work_at_reading_s = 0.0

    def read(self, level: float) -> None:
        """The charge, from 0 to 1."""
        if self._first is None or level > self._lowest + SWAP:
            self._first, self._lowest, self._work_s = level, level, 0.0
        self._level, self._lowest = level, min(self._lowest, level)
        self._work_at_reading_s = self._work_s

    def add_work(self, seconds: float) -> None:
        self._work_s += seconds

    def is_flat(self, reserve: float) -> bool:
        return self._first is not None and self._level <= reserve

    def seconds_left(self, reserve: float, endurance: float | None) -> float | None:
        """The work that can be done before the reserve is touched, if that can be told."""
        if self.is_flat(reserve):
            return -1.0
        if not (drain := self._drain(reserve, endurance)):
            return None
        return (self._level - reserve) / drain - (self._work_s - self._work_at_reading_s)

    def seconds_when_full(self, reserve: float, endurance: float | None) -> float | None:
        drain = self._drain(reserve, endurance)
        return (1 - reserve) / drain if drain else None

    def _drain(self, reserve: float, endurance: float | None) -> float | None:
        """Charge per second of work. The endurance is taken to last from full to the reserve."""
        if self._first is None:
            return None
        drop, work = max(self._first - self._level, 0.0), self._work_at_reading_s
        if endurance is None:
            return drop / work if work >= SETTLING_S else None
        return (drop + SETTLING_S * (1 - reserve) / endurance) / (work + SETTLING_S)
