"""The time limit of a plan, shared among its searches."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..search.clock import Clock, OnProgress

LEAST_S = 1e-9


class SearchTime:
    """It stands still between searches, while legs are measured."""

    def __init__(self, limit: float, progress: OnProgress) -> None:
        self.left = self._limit = limit
        self._progress = progress

    @contextmanager
    def clock(self, share: float) -> Iterator[Clock]:
        """For a share of what is left."""
        used, seconds = self._limit - self.left, max(share * self.left, LEAST_S)

        def report(done: float) -> None:
            self._progress(min((used + done * seconds) / self._limit, 1.0))

        with Clock(seconds, report) as clock:
            yield clock
        self.left -= clock.elapsed
