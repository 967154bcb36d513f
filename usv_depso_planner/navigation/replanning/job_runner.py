"""Runs slow work away from the thread that steers the boat."""

import logging
import threading
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from ...errors import PlannerError

Result = TypeVar("Result")
Call = Callable[[], Any]
log = logging.getLogger(__name__)


class _Replaced(Exception):
    """Unwinds a job that nobody waits for."""


class Job:
    def __init__(self, post: Callable[[Call], Any]) -> None:
        self._post = post
        self.replaced = threading.Event()

    def stop_if_replaced(self) -> None:
        """For the job to call often."""
        if self.replaced.is_set():
            raise _Replaced

    def post(self, call: Call) -> None:
        """Have something done on the steering thread, unless the job is replaced by then."""
        self._post(lambda: None if self.replaced.is_set() else call())


class JobRunner:
    """Runs one job at a time. A new job replaces the last, whose result is then never heard of.

    `post` has a call made on the steering thread. `submit` has one made on the working thread.
    """

    def __init__(self, post: Callable[[Call], Any], submit: Callable[[Call], Any]) -> None:
        self._post, self._submit = post, submit
        self._job: Job | None = None

    @property
    def busy(self) -> bool:
        return self._job is not None

    def start(
        self,
        work: Callable[[Job], Result],
        done: Callable[[Result], None],
        failed: Callable[[PlannerError], None],
    ) -> None:
        self.cancel()
        self._job = job = Job(self._post)

        def finish(report: Call) -> None:
            self._job = None
            report()

        def run() -> None:
            try:
                job.stop_if_replaced()
                report = partial(done, work(job))
            except _Replaced:
                return
            except PlannerError as error:
                report = partial(failed, error)
            except Exception as error:  # A fault of ours must not leave the boat without an answer.
                log.exception("Planning failed unexpectedly.")
                report = partial(failed, PlannerError(f"planning failed unexpectedly: {error!r}"))
            job.post(partial(finish, report))

        self._submit(run)

    def cancel(self) -> None:
        if self._job:
            self._job.replaced.set()
        self._job = None
