"""Whether a topic is alive, and if not, what to tell the operator."""

import math

from ...chart.water import metres
from .track import Sample, Step, Track

SHOWN_S = 10.0
"""An outlier stays in the warnings for so long."""


class PositionStream:
    """One topic of positions: its track, and when it was last heard."""

    def __init__(self, topic: str) -> None:
        self.topic, self.track = topic, Track()
        self.began_at = math.inf
        self.broke_at = -math.inf
        """When it last jumped, or came back from a silence."""
        self._new: list[Step] = []
        self._heard_at, self._cause = -math.inf, ""
        self._last_time = -math.inf

    def take(self, sample: Sample, now: float, speed: float, timeout: float) -> None:
        self._heard_at, self._cause = now, ""
        if now - sample.time > timeout:
            self._cause = f"its stamps are {now - sample.time:.0f} s old"
        if not (self._cause and sample.time < self._last_time):  # Else it has been overtaken.
            self.began_at = min(self.began_at, sample.time)
            self._note(self.track.take(sample, speed), timeout)

    def refuse(self, cause: str, now: float) -> None:
        self._heard_at, self._cause = now, cause

    def new_steps(self, now: float, speed: float, timeout: float) -> list[Step]:
        """Each is given once."""
        self._note(self.track.release(now, speed), timeout)
        steps, self._new = self._new, []
        return steps

    def is_fresh(self, now: float, timeout: float) -> bool:
        return now - self._last_time <= timeout

    def trouble(self, now: float, timeout: float) -> str:
        outlier = self.track.outlier
        if now - self._heard_at > timeout and self._heard_at > -math.inf:
            return f"{self.topic} has been silent for {now - self._heard_at:.0f} s"
        if self._cause and not self.is_fresh(now, timeout):
            return f"{self.topic} is not used: {self._cause}"
        if outlier and now - outlier.time < SHOWN_S:
            return f"{self.topic}: a position {metres(abs(outlier.point))} off is ignored"
        return ""

    def _note(self, steps: list[Step], timeout: float) -> None:
        for step in steps:
            if step.jump or -math.inf < self._last_time < step.time - timeout:
                self.broke_at = step.time
            self._last_time = step.time
        self._new += steps
