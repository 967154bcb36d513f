"""The time that a search has."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable

import numpy as np

from ..kernels.jit import isolated

OnProgress = Callable[[float], None]


class Clock:
    """Runs from its creation. Inside a `with` block it also halts kernels when the time is up.

    Each `tick` reports the share of the time that is used. The report may raise, which abandons
    the search.
    """

    def __init__(self, limit: float, progress: OnProgress | None = None) -> None:
        self.limit = limit
        self.halt = isolated(np.bool_)
        self._began = time.perf_counter()
        self._progress = progress

    def __enter__(self) -> Clock:
        self._alarm = threading.Timer(min(self.left, threading.TIMEOUT_MAX), self.halt.fill, [True])
        self._alarm.daemon = True
        self._alarm.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._alarm.cancel()
        self.halt.fill(True)

    def part(self, share: float) -> Clock:
        """A clock for the next share of this one's limit. Its ticks are this one's too."""

        def report(_: float) -> None:
            self.tick()

        return Clock(max(min(share * self.limit, self.left), 1e-9), report)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    @property
    def left(self) -> float:
        return self.limit - self.elapsed

    def tick(self) -> bool:
        """Report progress. True while there is time."""
        if self._progress:
            self._progress(min(self.elapsed / self.limit, 1.0))
        return self.left > 0 and not self.halt[0]
