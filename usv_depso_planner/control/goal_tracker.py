"""Keeps a controller server on the present leg, through aborts, arrivals and restarts."""

import math
from enum import Enum, auto
from typing import Generic, NamedTuple, TypeVar

Leg = TypeVar("Leg")
RETRY_S = 1.0
SHOWN_S = 10.0
HOLD_S = 0.5
"""A server that has arrived stops its motors, so the leg is sent again after so long."""
ANSWER_S = 3.0
"""A server that neither answers nor goes on with its feedback for so long has lost the goal."""


class Goal(Enum):
    NONE = auto()
    SENT = auto()
    ACTIVE = auto()


class Send(NamedTuple):
    number: int


class Cancel(NamedTuple):
    """Of every goal that may still be running."""


class GoalTracker(Generic[Leg]):
    """Events in, and `due` says what to do. Goals are numbered, and only the last counts."""

    def __init__(self) -> None:
        self.leg: Leg | None = None
        self._failure, self._failed_at = "", -math.inf
        self._goal, self._number = Goal.NONE, 0
        self._due_at = math.inf

    def take_leg(self, leg: Leg | None) -> None:
        """None stops the boat."""
        if leg is not self.leg:
            self.leg, self._due_at = leg, -math.inf

    def server_changed(self) -> None:
        """One has come, or has been restarted and knows nothing of our goal."""
        self._due_at = -math.inf

    def accepted(self, number: int) -> None:
        if number == self._number:
            self._goal = Goal.ACTIVE
            self._due_at = self._next(math.inf if self.leg is not None else -math.inf)

    def feedback(self, number: int, now: float) -> None:
        if number == self._number and self._goal is Goal.ACTIVE and self.leg is not None:
            self._due_at = self._next(now + ANSWER_S)

    def ended(self, number: int, now: float, failure: str = "") -> None:
        """A goal that a newer one has pre-empted ends as aborted too."""
        if number == self._number:
            self._goal = Goal.NONE
            if failure and self.leg is not None:
                self._failure, self._failed_at = failure, now
            self._due_at = self._next(now + (RETRY_S if failure else HOLD_S))

    def trouble(self, now: float, *, has_server: bool) -> str:
        if not has_server:
            return "there is no follow_path server"
        return f"{self._failure}; trying again" if now - self._failed_at < SHOWN_S else ""

    def due(self, now: float, *, has_server: bool) -> Send | Cancel | None:
        if now < self._due_at:
            return None
        if self.leg is None:
            is_running = self._goal is not Goal.NONE
            self._due_at = now + RETRY_S if is_running else math.inf
            return Cancel() if is_running else None
        if not has_server:
            return None
        self._goal, self._number, self._due_at = Goal.SENT, self._number + 1, now + ANSWER_S
        return Send(self._number)

    def _next(self, time: float) -> float:
        """What is due at once stays so."""
        return self._due_at if self._due_at == -math.inf else time
