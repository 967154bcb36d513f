"""Keeps a route that fits the stations, the chart and the boat, as all three change.

Every method runs on one thread. Planning is handed to a `Desk`, which runs one job at a time and
reports back on that thread, but never for a job that a newer one has replaced.
"""

from __future__ import annotations

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol

from ..chart.frame import placed
from ..errors import InputError, PlannerError
from ..limits import MAX_STATIONS
from ..model import Corner, LatLon, Mission, Plan, Station
from ..report import headline
from ..settings import Settings
from .battery import Gauge
from .desk import Desk, Job
from .helm import Conduct, Course, Helm
from .logbook import Logbook, fingerprint
from .positioning import Positioning, Sample
from .replanning import Situation, Zones, prepare, replan, route_ahead
from .store import Store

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


class Change(NamedTuple):
    """A set that has yet to be planned. Until it is, the boat sails the last good one."""

    mission: Mission
    given: str
    clicked: bool = False


class Navigator:
    def __init__(
        self, outputs: Outputs, desk: Desk, store: Store, now: Callable[[], float]
    ) -> None:
        self.settings, self.conduct = Settings(), Conduct()
        self.zones: Zones = lambda local: ((), ())
        self.positioning, self.gauge, self.store = Positioning(), Gauge(), store
        self.stored = store.load()
        self.book: Logbook | None = None
        self.helm: Helm | None = None
        """None while there is no safe route."""
        self.error = ""
        self.desk, self.now, self._outputs = desk, now, outputs
        self._change: Change | None = None
        self._refused: Change | None = None
        self._outdated = self._unchecked = self._checking = False
        self._answers: list[Answer] = []
        self._datum: LatLon | None = None
        self._planned_from: Sample | None = None
        self._phase = "sailing"

    @property
    def boat(self) -> Sample | None:
        return self.positioning.boat(self.conduct.position_timeout)

    @property
    def boat_is_stale(self) -> bool:
        boat = self.boat
        return boat is not None and self.now() - boat.time > self.conduct.position_timeout

    def situation(self) -> Situation:
        """A copy of all that a plan depends on."""
        book = self.book or Logbook(Mission(()), "")
        book = book.carried_over(*self._change[:2]) if self._change else book.copy()
        battery_s = self.gauge.seconds_when_full(self.conduct.reserve, self.settings.endurance)
        return Situation(book, self.settings, self.zones, self._datum, self.boat, battery_s)

    # What the world says

    def give(self, mission: Mission) -> None:
        """A whole set of stations."""
        given, stored = fingerprint(mission), self.stored
        if not self.book and stored and stored.is_fresh and stored.continues(given):
            clicked = stored.book.mission.stations[len(mission.stations) :]
            whole = replace(mission, stations=mission.stations + clicked)
            self.take_up(stored.book.carried_over(whole, given))
        else:
            self._propose(Change(mission, given))

    def add(self, x: float, y: float) -> None:
        """One more station."""
        base = self._change or self.book or Change(Mission(()), "")
        stations = base.mission.stations
        if len(stations) >= MAX_STATIONS:
            raise InputError(
                f"the mission already has {MAX_STATIONS:,} stations, which is the limit"
            )
        station = placed([Station(f"#{len(stations)}", x, y)], base.mission.datum and self._datum)
        self._propose(Change(replace(base.mission, stations=stations + station), base.given, True))

    def take_up(self, book: Logbook) -> None:
        """Go on with stored progress."""
        log.info(
            "Resuming: %d of %d stations are visited.",
            len(book.visited),
            len(book.mission.stations),
        )
        self.book, self.stored, self.helm, self._phase = book, None, None, book.phase
        self.positioning.guess(book.mission.datum)
        self._adopt_datum()
        self.replan()

    def clear(self) -> None:
        self.desk.cancel()
        self.book = self.stored = self._change = self._refused = None
        self.error, self._checking = "", False
        self.store.erase()
        self.positioning.guess(None)
        self._adopt_datum()
        self.withdraw()
        self._answer(False, "the mission has been cleared")

    def moved(self) -> None:
        """`positioning` has news."""
        boat, tried = self.boat, self._planned_from
        if self._adopt_datum():
            self.replan()
        elif boat and self.book:
            # Without a route, the boat's own position may have been the obstacle.
            stuck = not self.helm and not self.desk.busy
            if not tried or (stuck and abs(boat.point - tried.point) > self.conduct.arrival_radius):
                self.replan()
        self.sail()

    def chart_changed(self) -> None:
        """`zones` has news. A route that is still safe stays as it is."""
        self._unchecked = True
        self._retry_refused()
        # A check in progress is finished first, or a map that keeps changing would starve it.
        if not self._checking:
            self._start()

    def replan(self, answer: Answer | None = None, *, retry: bool = False) -> None:
        """Plan what is left; with `retry`, of a set that has failed before."""
        self._answers += [answer] if answer else []
        self._outdated = True
        if retry:
            self._retry_refused()
        self._start()

    def sail(self) -> None:
        boat = self.boat
        if self.helm and boat:
            if self.boat_is_stale:
                self.helm.steer(boat)
            else:
                self.helm.sail(boat, self.conduct)

    # What the helm says

    def steer(self, leg: Sequence[Corner]) -> None:
        self._outputs.leg(leg)

    def progressed(self, reached: Station | None) -> None:
        assert self.book
        if self.book.mission.stations:
            self.store.save(self.book)
        if reached:
            self._outputs.reached(reached)
            log.info("Reached %s.", reached.name)
        before, self._phase = self._phase, self.book.phase
        if before != self._phase:
            log.log(*_PHASE_NEWS[self._phase])
            if self._phase == "low battery" or self.desk.busy:
                self.replan()
        self._outputs.changed()

    # Planning

    def _propose(self, change: Change) -> None:
        self._change, self._refused = change, None
        self.book = self.book or Logbook(Mission(()), "")
        self.positioning.guess(change.mission.datum)
        self._adopt_datum()
        self._start()

    def _retry_refused(self) -> None:
        self._change, self._refused = self._change or self._refused, None

    def _adopt_datum(self) -> bool:
        """True if the frame has moved. A route in the old one is then withdrawn."""
        before, self._datum = self._datum, self.positioning.datum
        if before == self._datum:
            return False
        if self._datum:
            log.info("The datum is %.7f, %.7f, from the %s.", *self._datum, self.positioning.source)
        self._retry_refused()
        if self.helm and self.book and (self.book.mission.datum or self.helm.course.chart):
            self.withdraw()
        return True

    def _start(self) -> None:
        situation = self.situation()
        if not situation.book.mission.stations:
            self._answer(False, self.error or "there are no waypoints to plan")
            return
        course = self.helm and self.helm.course
        ahead = route_ahead(course, self.book) if course and self.book else ()
        wanted = bool(self._outdated or self._change or not course or course.plan.skipped)
        for_detour = not (self._outdated or self._change)
        self._checking, self._unchecked = for_detour, False
        self._planned_from = situation.boat

        def work(job: Job) -> Course:
            chart = situation.chart()
            if course and chart and chart is not course.chart and chart.first_hazard(ahead):
                job.post(self._block)
            elif course and not wanted:
                prepare(chart, situation.settings, job.progress)
                return course._replace(chart=chart)
            return replan(situation, job.progress, for_detour=for_detour)

        self.desk.start(work, self._adopt, self._fail)
        self._outputs.changed()

    def _block(self) -> None:
        log.warning("The chart now blocks the route. The boat is stopped while it is replanned.")
        self.withdraw()

    def _adopt(self, course: Course) -> None:
        assert self.book
        is_new = not self.helm or course.plan is not self.helm.course.plan
        if self._change:
            self.book = self.book.carried_over(*self._change[:2])
        if is_new:
            self.book.enter(course.plan)
            if self._planned_from and not self.book.launch:
                boat = Station("home", *self._planned_from[:2])
                self.book.launch = placed([boat], self.book.mission.datum and self._datum)[0]
            self.store.save(self.book)
            self._outputs.path(course.plan)
            log.info("Planned %s.", headline(course.plan))
            for warning in course.plan.warnings:
                log.warning("%s", warning)
        self._phase, earlier = self.book.phase, self.helm
        self.helm = Helm(self.book, course, self.gauge, self)
        self.helm.hold_until = earlier.hold_until if earlier else None
        if is_new and not self._refused:
            self.error = ""
        self._change, self._outdated = None, False
        self._finish(True, headline(course.plan))
        self.sail()

    def _fail(self, error: PlannerError) -> None:
        if str(error) != self.error:
            log.error("%s", error)
        self.error = str(error)
        change, self._change = self._change, None
        self._refused = self._refused if not change or change.clicked else change
        # The last good set goes on, and has to meet whatever else has changed.
        self._unchecked |= bool(change and self.book and self.book.mission.stations)
        self._outdated &= bool(change)
        self._finish(False, self.error)

    def _finish(self, success: bool, message: str) -> None:
        self._checking = False
        self._answer(success, message)
        if self._unchecked:
            self._start()
        self._outputs.changed()

    def _answer(self, success: bool, message: str) -> None:
        answers, self._answers = self._answers, []
        for answer in answers:
            answer(success, message)

    def withdraw(self) -> None:
        self.helm = None
        self._outputs.leg(())
        self._outputs.path(None)
        self._outputs.changed()
