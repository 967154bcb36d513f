"""The boat's way along one run: what counts as sailed, and what to do about a miss.

A run is sailed strictly in order. A boat that misses a stretch is led back at once, with a lead-in.
If it fails there again it is led on, and what it misses until it is back on the line is given up.
"""

from typing import NamedTuple

from ...model import Run
from ..replanning.remainder import ActivePlan
from .course import LEAD_IN_M, Course, LineAim, widest_tolerance

SLACK_M = 1.0
"""Controllers come to rest so far from the end of a path."""
OVERRUN_M = 2.0
"""So a leg begins so far before a run and ends so far beyond it, where there is water."""
JOIN_M = 2.0
"""A leg meets the line so far ahead of the boat."""
NEAR_M = 12.0
"""Beyond the tolerance: a boat that is turning onto the line, or passing an obstacle on it."""
LEAVING = 1.25
"""Of the tolerance. Noise at its edge does not end the line and begin it again."""
SAME_PLACE_M, MOST_GIVEN_UP_M = 10.0, 25.0
PATIENCE_M = 90.0
"""A try has failed when the boat has been near for the time of so far, without any gain."""


class Advance(NamedTuple):
    given_up: Run | None = None
    sailed: Run | None = None


class Passage:
    def __init__(self, active: ActivePlan, run: Run, radius: float) -> None:
        self.course = Course(active.plan.mission, run)
        self._reached = self._failed_at = self._gained = self.course.marks_of(run)[0]
        """Everything before this mark is behind the boat."""
        self.failures, self.is_on_line, self._is_lined_up = 0, False, False
        self._boat_at = self._reached
        self._was_within = self._has_moved = False
        self._tried_from: complex | None = None
        self._waited_s = 0.0
        self._take(active, run, radius)

    def goes_on(self, active: ActivePlan, run: Run, radius: float) -> bool:
        """Whether the run is the rest of this passage, by whichever plan."""
        start, end = self.course.marks_of(run)
        if not self.course.carries(active.plan.mission, run) or abs(start - self._reached) > 0.2:
            return False
        if active is not self._active or (end, radius) != (self._end, self._radius):
            self.course = Course(active.plan.mission, run)
            self._take(active, run, radius)
        return True

    def aim(self) -> LineAim:
        end, start = self._end + self._run_out_m, self._entry
        if self._is_lined_up:
            start = min(max(self._boat_at + JOIN_M, start), end)
        until = min(self.course.turns_back_at(start), end)
        return LineAim(self.course, start, until, end, self._is_lined_up)

    def interrupt(self, *, is_failure: bool) -> None:
        """The boat is no longer led along the line."""
        if is_failure and self.is_on_line:
            self._fail()
        elif self._is_lined_up or self._tried_from is not None:
            self._begin_try()

    def advance(self, boat: complex, stride_m: float, seconds: float) -> Advance:
        """`stride_m` is the way that the boat is known to have sailed since the last position."""
        if self._is_out_of_patience(boat, seconds):
            if self._is_passing:
                return self._give_up()
            self._fail()
        if not (self._is_lined_up or self._lines_up(boat)):
            return Advance()
        reached, tolerance = self._reached, self._tolerance_m
        credit = self._slack_m + (stride_m if self._was_within else 0.0)
        view = MOST_GIVEN_UP_M if self._is_passing else credit + 2 * tolerance + JOIN_M
        behind = max(self._entry, min(self._boat_at, reached) - stride_m - NEAR_M)
        mark, gap = self.course.nearest(boat, behind, min(reached + view, self._end + OVERRUN_M))
        # Inside a bend, the nearest mark leaps ahead of the boat.
        way = abs(self.course.at(mark) - self.course.at(reached))
        if self._was_within and stride_m and self.course.heading(mark) != self._heading:
            credit += mark - reached - way + tolerance
        self._is_lined_up, self._boat_at, self._was_within = True, mark, gap <= tolerance
        self.is_on_line &= gap <= LEAVING * tolerance
        if mark <= reached + credit and gap <= tolerance:
            self.is_on_line |= mark > max(reached - OVERRUN_M, self._entry)
            return Advance(sailed=self._reach(mark))
        if self._is_passing:
            return self._pass(mark, gap)
        if mark > reached + credit or gap > tolerance + NEAR_M:
            self._fail()
        return Advance()

    @property
    def _is_passing(self) -> bool:
        return self.failures > 1

    @property
    def _heading(self) -> complex:
        return self.course.heading(self._reached)

    @property
    def _slack_m(self) -> float:
        """None at the start, if there is room to come onto the line before it."""
        has_room = self._reached - self._entry >= OVERRUN_M
        return 0.0 if has_room and not self.is_on_line else SLACK_M

    def _take(self, active: ActivePlan, run: Run, radius: float) -> None:
        self._active, self._end, self._radius = active, self.course.marks_of(run)[1], radius
        widest = widest_tolerance(active.plan.mission, run.line, active.settings.spacing)
        self._tolerance_m = min(radius, widest)
        self._run_out_m = self.course.room(active.chart, self._end, OVERRUN_M)
        self._place_entry()

    def _place_entry(self) -> None:
        wanted = LEAD_IN_M if self.failures == 1 else OVERRUN_M
        self._entry = self._reached - self.course.room(self._active.chart, self._reached, -wanted)

    def _lines_up(self, boat: complex) -> bool:
        """At the entry, or anywhere near if the boat is to pass."""
        gap = abs(boat - self.course.at(self._entry))
        if self._is_passing or gap > self._tolerance_m + OVERRUN_M:
            return self._is_passing and gap <= self._tolerance_m + MOST_GIVEN_UP_M
        mark, off = self.course.nearest(boat, self._entry, self._entry + 2 * OVERRUN_M)
        is_abreast = mark <= max(self._entry + SLACK_M, self._reached - SLACK_M / 2)
        return gap <= SLACK_M or (is_abreast and off <= self._tolerance_m)

    def _reach(self, mark: float) -> Run | None:
        start = self._reached
        if mark >= self._end - max(SLACK_M - self._run_out_m, 0.0):
            mark = self._end
        if mark <= start:
            return None
        self._reached = mark
        if mark > self._failed_at + SAME_PLACE_M:
            self.failures = 0
        if mark > self._gained + SLACK_M:
            self._gained, self._waited_s = mark, 0.0
        return self.course.run(start, mark)

    def _pass(self, mark: float, gap: float) -> Advance:
        if gap <= self._tolerance_m:
            start, self._failed_at = self._reached, min(mark, self._end)
            self._reached, self.is_on_line = self._failed_at, True
            return Advance(given_up=self.course.run(start, self._reached))
        self.is_on_line &= mark <= self._reached + SLACK_M
        is_beyond = mark >= min(self._reached + MOST_GIVEN_UP_M - SLACK_M, self._end)
        return self._give_up() if is_beyond else Advance()

    def _give_up(self) -> Advance:
        """What follows gets its own two tries."""
        start, self._reached = self._reached, min(self._reached + MOST_GIVEN_UP_M, self._end)
        self.failures = 0
        self._begin_try()
        return Advance(given_up=self.course.run(start, self._reached))

    def _is_out_of_patience(self, boat: complex, seconds: float) -> bool:
        """A boat that has not moved has not tried: its controller may not be running."""
        self._tried_from = boat if self._tried_from is None else self._tried_from
        self._has_moved |= abs(boat - self._tried_from) > OVERRUN_M
        is_near = abs(boat - self.course.at(self._entry)) <= self._tolerance_m + NEAR_M
        if (is_near or self._is_lined_up) and (self._has_moved or self._is_passing):
            self._waited_s += seconds
        return self._waited_s > PATIENCE_M / self._active.settings.speed

    def _fail(self) -> None:
        self.failures, self._failed_at = self.failures + 1, self._reached
        self._begin_try()

    def _begin_try(self) -> None:
        self.is_on_line = self._is_lined_up = self._was_within = self._has_moved = False
        self._tried_from, self._waited_s = None, 0.0
        self._place_entry()
        self._boat_at = self._entry
