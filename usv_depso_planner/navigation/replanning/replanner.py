"""Which set is pending, which was refused, and the last good plan."""

import logging
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ...chart.chart import Chart
from ...display.report import headline
from ...errors import NoRouteError, PlannerError
from ...model import Sortie, Zone
from ..progress import Progress
from .change import Change
from .job_runner import JobRunner
from .planning_job import PlanningJob
from .remainder import ActivePlan, ChartSource, NotYet, Situation

log = logging.getLogger(__name__)
Reply = Callable[[bool, str], None]


class Callbacks(NamedTuple):
    progress: Callable[[], Progress]
    leg: Callable[[], Sortie | None]
    situation: Callable[[Change | None], Situation]
    """For a job that is about to start."""
    adopt: Callable[[ActivePlan, Change | None, Situation], None]
    failed: Callable[[], None]
    withdrawn: Callable[[], None]
    changed: Callable[[], None]


class Replanner:
    """Its attributes are for reading. Its methods alone change them."""

    def __init__(self, jobs: JobRunner, callbacks: Callbacks) -> None:
        self.zones: ChartSource = lambda local: ((), ())
        self.last_good: ActivePlan | None = None
        """None while there is no safe route."""
        self.pending: Change | None = None
        """Being planned. Until that succeeds, the boat sails the last good plan."""
        self.refused: Change | None = None
        """Tried again when anything else changes."""
        self.error: PlannerError | None = None
        self.tried: Situation | None = None
        """What the latest job began with."""
        self._jobs, self._navigator = jobs, callbacks
        self._replies: list[Reply] = []
        self._is_outdated = False
        """The route has to be planned again even if it is safe."""

    @property
    def busy(self) -> bool:
        return self._jobs.busy

    def propose(self, change: Change) -> None:
        self.pending, self.refused = change, None
        self._start()

    def replan(self, *, retry: bool = False) -> None:
        """Plan what is left; with `retry`, of a set that has failed before."""
        self._is_outdated = True
        self._start(retry=retry)

    def set_chart(self, zones: ChartSource) -> None:
        """A route that is still safe stays as it is."""
        self.zones = zones
        if not self.busy:
            self._start(retry=True)

    def stop_before(self, obstacles: Zone) -> None:
        """If they block the boat's leg. The job that has their chart finds the way on."""
        if self.last_good and (leg := self._navigator.leg()):
            mission, settings = self.last_good.plan.mission, self.last_good.settings
            if Chart([obstacles], mission.datum, settings.clearance).first_hazard(leg.route):
                self._block()

    def reply_when_planned(self, reply: Reply) -> None:
        self._replies.append(reply)

    def withdraw(self) -> None:
        """Stop the boat until there is a new plan."""
        self.last_good = None
        self._navigator.withdrawn()

    def forget(self) -> None:
        self._jobs.cancel()
        self.pending = self.refused = self.error = None
        self.withdraw()

    def answer(self, success: bool, message: str) -> None:
        replies, self._replies = self._replies, []
        for reply in replies:
            reply(success, message)
        self._navigator.changed()

    def _start(self, *, retry: bool = False, keep_error: bool = False) -> None:
        if retry:
            self.pending, self.refused = self.pending or self.refused, None
        before, self.tried = self.tried, self._navigator.situation(self.pending)
        progress, sailed = self._navigator.progress(), self.last_good
        if before and before.datum != self.tried.datum:
            self._is_outdated = True
            if sailed and (progress.mission.datum or sailed.chart):
                self.withdraw()
        if self.tried.progress.mission.is_empty:
            self.answer(False, str(self.error or "there are no waypoints to plan"))
            return
        leaves_out = sailed and (sailed.plan.skipped or sailed.plan.skipped_runs)
        keep = not (self._is_outdated or self.pending or leaves_out)
        job = PlanningJob(
            self.tried,
            self.last_good,
            progress,
            keep,
            lambda: self.zones,
            self._navigator.leg,
            self._block,
        )
        self._jobs.start(job.run, partial(self._succeed, job, keep_error), partial(self._fail, job))
        self._navigator.changed()

    def _block(self) -> None:
        if self.last_good:
            log.warning("The chart no longer allows the route. The boat is stopped.")
            self.withdraw()

    def _succeed(self, job: PlanningJob, keep_error: bool, active: ActivePlan) -> None:
        change, self.pending, self._is_outdated = self.pending, None, False
        self.last_good = active
        if not (self.refused or keep_error):
            self.error = None
        self._navigator.adopt(active, change, job.situation)
        self.answer(True, headline(active.plan))
        if job.zones is not self.zones:
            self.set_chart(self.zones)

    def _fail(self, job: PlanningJob, error: PlannerError) -> None:
        if str(error) != str(self.error):
            log.log(logging.INFO if isinstance(error, NotYet) else logging.ERROR, "%s", error)
        change, self.pending, self.error = self.pending, None, error
        self.answer(False, str(error))
        has_new_settings = self.last_good and self.last_good.settings != job.situation.settings
        if change and change.clicks:
            self.pending = change.without(error)
        elif change:
            self.refused = change
        else:
            self._is_outdated = False
            if has_new_settings and isinstance(error, NoRouteError):
                self.withdraw()  # The route was made for a boat that could do more.
        if self.last_good and not change:  # Its legs have to obey the newest chart.
            self.last_good = self.last_good._replace(chart=job.chart)
            self._navigator.adopt(self.last_good, None, job.situation)
        self._navigator.failed()
        if job.zones is not self.zones:
            self._start(retry=True)
        elif change:  # The last good set goes on, and has to meet whatever else has changed.
            self._start(keep_error=True)
