"""Holds the progress, and tells the disk and the log of each change."""

import logging
from collections.abc import Callable
from functools import partial

from ..estimation.charge import Charge
from ..progress import Progress
from ..states import WORKING, Mode, Phase
from .state_file import StateFile
from .state_format import Stored
from .visit_log import VisitLog

log = logging.getLogger(__name__)
SAVE_EVERY_S = 60.0
"""Of work, so that a restart finds the time used and the charge about right."""
LINE_SAVE_S, LINE_BYTES_PER_S = 10.0, 20_000
"""On a line, as all since then is sailed again. Less often if the file is large."""
_NEWS = {
    Phase.SAILING: (logging.INFO, "Under way."),
    Phase.HOLDING: (logging.INFO, "Holding."),
    Phase.RECALLED: (logging.INFO, "Returning home."),
    Phase.LOW_BATTERY: (logging.WARNING, "The battery is low. Returning home."),
    Phase.WAITING: (logging.INFO, "At home with stations left. Waiting for ~/resume."),
    Phase.DONE: (logging.INFO, "The mission is finished."),
}


class Recorder:
    def __init__(self, state_file: StateFile, visit_log: VisitLog) -> None:
        self._state_file, self._visit_log = state_file, visit_log
        self.progress = Progress()
        self.stored: Stored | None = state_file.load()
        """From before the node started, until it is taken up or a new visit supersedes it."""
        self._saved: tuple[float, Charge | None] = 0.0, None

    @property
    def warnings(self) -> list[str]:
        return [self._state_file.trouble, self._visit_log.trouble]

    def begin(self, progress: Progress) -> None:
        self.progress, self.stored = progress, None
        self._visit_log.write(progress.visits)

    def erase(self) -> None:
        self._state_file.erase()
        self.begin(Progress())

    def note(self, progress: Progress, charge: Charge | None) -> None:
        """A small change, which is saved only now and then."""
        self.progress, (used_s, saved) = progress, self._saved
        has_new_excess = charge and charge.excess != (saved.excess if saved else 0)
        on_line_s = max(LINE_SAVE_S, self._state_file.size / LINE_BYTES_PER_S)
        every_s = min(on_line_s, SAVE_EVERY_S) if progress.lines.begun else SAVE_EVERY_S
        if abs(progress.used_s - used_s) >= every_s or has_new_excess:
            self.record(progress, charge)

    def record(
        self, progress: Progress, charge: Charge | None, cue: Callable[[], None] | None = None
    ) -> None:
        before, self.progress, self._saved = self.progress, progress, (progress.used_s, charge)
        save = partial(self._state_file.save_and_cue, cue=cue) if cue else self._state_file.save
        is_part = self.stored and progress.given.shares_a_part_with(self.stored.progress.given)
        if cue or (progress.lines and not is_part):
            self.stored = None
        if not progress.mission.is_empty:
            save(progress, charge)
        self._visit_log.write(progress.visits)
        if progress.phase is not before.phase and not {progress.phase, before.phase} <= {*WORKING}:
            log.log(*_NEWS[progress.phase])
        if progress.mode is Mode.PAUSED and before.mode is not Mode.PAUSED:
            log.info("Paused.")
