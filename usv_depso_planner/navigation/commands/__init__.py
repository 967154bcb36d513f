"""Carries out the operator's and the sampler's calls."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ...errors import PlannerError
from ..estimation.position import PositionEstimator
from ..progress import Progress
from ..records.recorder import Recorder
from ..records.state_format import Stored
from ..replanning.replanner import Replanner, Reply
from ..sailing import Sailing
from ..states import WORKING, Event, Mode, Phase
from ..status import Status
from .decisions import DECIDERS, what_is_left

COMMANDS = ("clear", *DECIDERS)


@dataclass(frozen=True, kw_only=True)
class Commands:
    """The navigator's parts, and what it does on request."""

    recorder: Recorder
    replanner: Replanner
    sailing: Sailing
    position: PositionEstimator
    status: Callable[[], Status]
    tick: Callable[[], None]
    set_out: Callable[[], None]
    take_up: Callable[[Progress, Stored], None]
    forget: Callable[[], None]

    def carry_out(self, name: str, reply: Reply) -> None:
        """One of COMMANDS. If the boat cannot move without a plan, the reply waits for that."""
        try:
            message = self._clear() if name == "clear" else self._obey(name)
        except PlannerError as error:
            reply(False, str(error))
            return
        if self.replanner.last_good or not self.replanner.busy or name in ("pause", "sampled"):
            reply(True, message)
        else:
            self.replanner.reply_when_planned(
                lambda planned, why: reply(planned, message if planned else f"{message}, but {why}")
            )

    @property
    def _progress(self) -> Progress:
        return self.recorder.progress

    def _clear(self) -> str:
        if self._progress.phase is Phase.HOLDING:  # The visit log is told how the hold ended.
            self.recorder.record(self._progress.after(Event.SKIP), None)
        self.recorder.erase()
        self.forget()
        self.replanner.answer(False, "the mission has been cleared")
        return "the mission is cleared"

    def _obey(self, name: str) -> str:
        """The leg follows at once. The whole route follows when it is planned."""
        stored, present = self.recorder.stored, self.replanner.pending or self._progress
        if name == "resume":
            self.set_out()
            if stored and self._resume_means(stored):
                self.take_up(stored.progress.after(Event.RESUME), stored)
                return f"resuming the stored mission with {what_is_left(stored.progress)} left"
        if present.mission.is_empty:
            error = self.replanner.error
            raise PlannerError(f"there is no mission: {error}" if error else "there is no mission")
        decision = DECIDERS[name](self.status())
        if decision.withdraw:
            self.replanner.withdraw()
        self.sailing.obey(decision.progress)
        if name == "restart":
            self.recorder.begin(replace(self._progress, earlier_visits=()))
        if decision.replan:
            self.replanner.replan()
        self.tick()
        if name == "return_home" and self.sailing.tracker.fault:
            raise PlannerError(self.sailing.tracker.fault)
        is_turned_back = decision.progress.phase in WORKING and self._progress.phase not in WORKING
        if name == "resume" and is_turned_back and (ahead := self._progress.ahead):
            task = "station" if isinstance(ahead[0], int) else "line"
            raise PlannerError(
                f"the battery would not last to the next {task} and back; charge it, or skip"
            )
        if name in ("resume", "return_home") and self.position.doubt:
            return f"{decision.message}, but not while {self.position.doubt}"
        return decision.message

    def _resume_means(self, stored: Stored) -> bool:
        """Not if it is needed to let the present mission go."""
        present = self.replanner.pending or self._progress
        if present.mission.is_empty:
            return stored.continues(stored.progress.given)
        return self._progress.mode is Mode.RUNNING and stored.continues(present.given)
