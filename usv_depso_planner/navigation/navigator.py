"""Keeps a route that fits the stations, the chart and the boat, as all three change.

Every method runs on one thread. Planning is handed to a `Desk`, which runs one job at a time and
reports back on that thread, but never for a job that a newer one has replaced.
"""

from __future__ import annotations

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Protocol

from ..chart.frame import placed
from ..display.report import headline
from ..errors import NoRouteError, PlannerError
from ..model import Corner, Mission, Plan, Station
from ..settings import Settings
from .battery import Gauge
from .changes import Change
from .jobs import Desk
from .leg_tracker import Course, Helm, NavigationOptions
from .planning_job import Lookout
from .position import Positioning, Sample
from .progress import Logbook
from .replanning import Situation, Zones
from .state_file import Store

log = logging.getLogger(__name__)
Answer = Callable[[bool, str], None]
_PHASE_NEWS = {
    "sailing": (logging.INFO, "Under way."),
    "recalled": (logging.INFO, "Returning home."),
    "low battery": (logging.WARNING, "The battery is low. Returning home."),
    "waiting": (logging.INFO, "At home with stations left. Waiting for ~/resume."),
    "done": (logging.INFO, "The mission is finished."),
}


class Outputs(Protocol):
    def path(self, plan: Plan | None) -> None: ...

    def leg(self, corners: Sequence[Corner]) -> None: ...

    def reached(self, station: Station) -> None: ...

    def changed(self) -> None:
        """The status is no longer what it was."""


class Navigator:
    def __init__(
        self, outputs: Outputs, desk: Desk, store: Store, now: Callable[[], float]
    ) -> None:
        self.settings, self.conduct = Settings(), NavigationOptions()
        self.zones: Zones = lambda local: ((), ())
        self.positioning, self.gauge, self.store = Positioning(), Gauge(), store
        self.stored = store.load()
        self.book = Logbook()
        self.helm: Helm | None = None
        """None while there is no safe route."""
        self.error: PlannerError | None = None
        self.change: Change | None = None
        """Being planned. Until that succeeds, the boat sails the last good set."""
        self.refused: Change | None = None
        """Tried again when anything else changes."""
        self.answers: list[Answer] = []
        """Waiting for the outcome of planning."""
        self.desk, self.now, self._outputs = desk, now, outputs
        self._outdated = False
        """The route has to be planned again even if it is safe."""
        self._recovering = False
        """The job only goes back to the last good set, so its success leaves the error standing."""
        self._last = self.situation()
        """What the latest job began with."""
        self._phase = self.book.phase

    @property
    def boat(self) -> Sample | None:
        return self.positioning.boat(self.conduct.position_timeout)

    @property
    def boat_is_stale(self) -> bool:
        boat = self.boat
        return boat is not None and self.now() - boat.time > self.conduct.position_timeout

    def situation(self) -> Situation:
        """A copy of all that a plan depends on."""
        return Situation(
            self.change.applied(self.book) if self.change else self.book.copy(),
            self.settings,
            self.zones,
            self.positioning.datum,
            self.boat,
            boat_is_stale=self.boat_is_stale,
            is_new_set=self.change is not None,
            battery_s=self.gauge.seconds_when_full(self.conduct.reserve, self.settings.endurance),
        )

    # What the world says

    def give(self, mission: Mission) -> None:
        """A whole set of stations."""
        change, stored = Change.to(mission, self.book), self.stored
        if stored and stored.is_fresh and stored.continues(change.given):
            self.take_up(Change.to(mission, stored.book).applied(stored.book))
        else:
            self._propose(change)

    def add(self, x: float, y: float) -> None:
        """One more station."""
        base = self.change or Change.none(self.book)
        if change := base.with_click(x, y, self.positioning.datum):
            self._propose(change)

    def take_up(self, book: Logbook) -> None:
        """Go on with stored progress."""
        log.info(
            "Resuming: %d of %d stations are visited.",
            len(book.visited),
            len(book.mission.stations),
        )
        self._begin(book)
        self.replan()

    def clear(self) -> None:
        self.desk.cancel()
        self.store.erase()
        self._begin(Logbook())
        self._answer(False, "the mission has been cleared")

    def moved(self) -> None:
        """`positioning` has news."""
        if self.positioning.datum != self._last.datum:
            self.replan(retry=True)
        elif (self.book.mission.stations or self.change or self.refused) and self._boat_is_news():
            self.replan(retry=not self.helm)
        self.sail()

    def _boat_is_news(self) -> bool:
        boat, tried = self.boat, self._last.boat
        if not (boat and tried):
            return boat is not None
        if self._last.boat_is_stale and not self.boat_is_stale and not self.book.launch:
            return True
        # Without a route, the boat's own position may have been the obstacle.
        is_stuck = not (self.helm or self.desk.busy)
        return is_stuck and abs(boat.point - tried.point) > self.conduct.arrival_radius

    def chart_changed(self) -> None:
        """`zones` has news. A route that is still safe stays as it is."""
        if not self.desk.busy:
            self._start(retry=True)

    def replan(self, *, retry: bool = False) -> None:
        """Plan what is left; with `retry`, of a set that has failed before."""
        self._outdated = True
        self._start(retry=retry)

    def sail(self) -> None:
        boat = self.boat
        if self.helm and boat and self.boat_is_stale:
            self.helm.steer(boat)
        elif self.helm and boat:
            self.helm.sail(boat, self.conduct)
        elif (
            self.book.launch
            and self.book.phase == "sailing"
            and self.gauge.is_flat(self.conduct.reserve)
        ):
            self.book.phase = "low battery"  # With no route onwards, there may still be one home.
            self.progressed(None)

    def withdraw(self) -> None:
        """Stop the boat until there is a new route."""
        self.helm = None
        self._outputs.leg(())
        self._outputs.path(None)
        self._outputs.changed()

    # What the helm says

    def steer(self, leg: Sequence[Corner]) -> None:
        self._outputs.leg(leg)

    def progressed(self, reached: Station | None) -> None:
        if self.book.mission.stations:
            self.store.save(self.book)
        if reached:
            self.stored = None
            self._outputs.reached(reached)
            log.info("Reached %s.", reached.name)
        before, self._phase = self._phase, self.book.phase
        if before != self._phase:
            log.log(*_PHASE_NEWS[self._phase])
            if self._phase == "low battery" or self.desk.busy:
                self.replan()
        self._outputs.changed()

    # Planning

    def _begin(self, book: Logbook) -> None:
        self.book, self._phase = book, book.phase
        self.stored = self.change = self.refused = self.error = None
        self.positioning.guess(book.mission.datum)
        self.withdraw()

    def _propose(self, change: Change) -> None:
        self.change, self.refused, self._recovering = change, None, False
        self._start()

    def _start(self, *, retry: bool = False) -> None:
        if retry:
            self.change, self.refused = self.change or self.refused, None
            self._recovering = False
        if not (self.helm and self.boat):  # The frame stays under a boat that is under way.
            self.positioning.guess((self.change or self.book).mission.datum)
        before, self._last = self._last, self.situation()
        if before.datum != self._last.datum:
            self._move_frame()
        if not self._last.book.mission.stations:
            self._answer(False, str(self.error or "there are no waypoints to plan"))
            return
        keep = not (self._outdated or self.change or (self.helm and self.helm.course.plan.skipped))
        lookout = Lookout(self._last, self.helm, lambda: self.zones, self._block)
        work = partial(lookout.run, keep_if_safe=keep)
        self.desk.start(work, partial(self._adopt, lookout), partial(self._fail, lookout))
        self._outputs.changed()

    def _move_frame(self) -> None:
        if datum := self.positioning.datum:
            log.info("The datum is %.7f, %.7f, from the %s.", *datum, self.positioning.source)
        self._outdated = True
        if self.helm and (self.book.mission.datum or self.helm.course.chart):
            self.withdraw()

    def _block(self) -> None:
        if self.helm:
            log.warning("The chart no longer allows the route. The boat is stopped.")
            self.withdraw()

    def _adopt(self, lookout: Lookout, course: Course) -> None:
        if self.change:
            self.book = self.change.applied(self.book)
        if not self.helm or course.plan is not self.helm.course.plan:
            self._publish(course)
        counted = self.helm.counted if self.helm else None
        self.helm, self._phase = Helm(self.book, course, self.gauge, self), self.book.phase
        self.helm.counted = counted
        self.change, self._outdated = None, False
        if not (self.refused or self._recovering):
            self.error = None
        self._recovering = False
        self.sail()
        self._answer(True, headline(course.plan))
        if lookout.zones is not self.zones:
            self.chart_changed()

    def _publish(self, course: Course) -> None:
        book = self.book
        book.enter(course.plan, only_home=course.only_home)
        if self._last.boat and not self._last.boat_is_stale and not book.launch:
            home = replace(course.home, lat=None, lon=None, dwell=None)
            book.launch = placed([home], book.mission.datum and self._last.datum)[0]
        self.store.save(book)
        self._outputs.path(course.plan)
        log.info("Planned %s.", headline(course.plan))
        for warning in course.plan.warnings:
            log.warning("%s", warning)

    def _fail(self, lookout: Lookout, error: PlannerError) -> None:
        if str(error) != str(self.error):
            log.error("%s", error)
        change, self.change, self.error = self.change, None, error
        self._answer(False, str(error))
        if change and change.clicks:
            self.change = change.without(error)
        elif change:
            self.refused = change
        elif (
            self.helm
            and isinstance(error, NoRouteError)
            and self.helm.course.settings != self.settings
        ):
            self.withdraw()  # The route was made for a boat that could do more.
        if change and not self.book.mission.stations and not self.change:
            self.book = Logbook()
        # The last good set goes on, and has to meet whatever else has changed.
        self._outdated &= bool(change)
        self._recovering = bool(change)
        if change or lookout.zones is not self.zones:
            self._start(retry=lookout.zones is not self.zones)

    def _answer(self, success: bool, message: str) -> None:
        answers, self.answers = self.answers, []
        for answer in answers:
            answer(success, message)
        self._outputs.changed()
