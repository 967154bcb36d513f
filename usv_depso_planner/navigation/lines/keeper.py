"""Turns the boat's track into progress on its line, and tells the sonar's logger."""

import logging
import math
from collections.abc import Callable

from ...chart.water import metres
from ...errors import listed
from ...model import Run
from ..arrivals import Move, Outcome
from ..progress import Progress
from ..replanning.remainder import ActivePlan
from .passage import Passage

log = logging.getLogger(__name__)
FAILED_TWICE = "given up: the boat missed it twice"
FASTEST, NOISE_M = 3.0, 1.5
"""A step is a jump if it is longer than so many times the boat's speed allows, and so much more."""


class LineKeeper:
    def __init__(self, announce: Callable[[str], None]) -> None:
        self._announce = announce
        self.passage: Passage | None = None
        self.on_line = ""
        """The name of the line that the boat is on."""

    def passage_for(self, active: ActivePlan, run: Run, radius: float) -> Passage:
        if not (self.passage and self.passage.goes_on(active, run, radius)):
            self.passage = Passage(active, run, radius)
            self._tell()
        return self.passage

    def interrupt(self, *, is_failure: bool = False) -> None:
        if self.passage:
            self.passage.interrupt(is_failure=is_failure)
        self._tell()

    def forget(self) -> None:
        self.passage = None
        self._tell()

    def advance(
        self, move: Move, active: ActivePlan, run: Run, progress: Progress, radius: float
    ) -> Outcome:
        passage, settings = self.passage_for(active, run, radius), active.settings
        stride = abs(move.end.point - move.start.point)
        longest = (
            NOISE_M + FASTEST * (settings.speed + math.hypot(*settings.current)) * move.seconds
        )
        failures = passage.failures
        lost, sailed = passage.advance(
            move.end.point, stride if stride <= longest else 0.0, move.seconds
        )
        if passage.failures == 1 and not failures:
            log.warning("The boat is off line %r, and is led back.", passage.course.line.name)
        self._tell()
        if lost:
            what = f"{metres(lost.length_m)} of line {passage.course.line.name!r}"
            progress = progress.with_given_up(lost, FAILED_TWICE)
            return Outcome(progress, gave_up=f"{what} is {FAILED_TWICE}")
        return Outcome(progress.with_sailed(sailed) if sailed else progress)

    def _tell(self) -> None:
        passage = self.passage
        name = (passage.course.line.name or "line") if passage and passage.is_on_line else ""
        if name != self.on_line:
            self.on_line = name
            self._announce(name)


def gap_warning(progress: Progress) -> str:
    lost: dict[int, float] = {}
    for run, _ in progress.lines.given_up:
        lost[run.line] = lost.get(run.line, 0) + run.length_m
    names = progress.mission.lines
    parts = [f"{metres(length)} of {names[line].name!r}" for line, length in lost.items()]
    return f"lines have gaps, which were given up: {listed(parts)}" if parts else ""
