"""The datum's frame, which stays where it is on the Earth, and the odometry's, which may not."""

import logging
from collections import deque
from dataclasses import replace
from typing import NamedTuple

from ...chart.water import metres
from ...model import LatLon
from .alignment import Alignment, Cause, Pair, Realignment
from .datum import Datums, datum_that_puts, place_of, point_of
from .stream import PositionStream
from .track import SAME_TIME_S, SLACK_M, Step

log = logging.getLogger(__name__)
PAIRING_S, PAIRING_M = 0.2, 0.3
"""The first pair may be this far apart in time, or while the boat has moved so little."""
SPHERE_ERROR = 0.007
"""An autopilot's local frame is wrong by up to this share of a distance."""
START_UP_S, FIX_START_UP_S, MOORED_START_UP_S = 3.0, 20.0, 120.0
"""Odometry that jumps so soon was wrong before. So was a fix, under way or before that."""
SHOWN_S = 30.0


class FrameChange(NamedTuple):
    since: float
    """Positions from before then do not fit the new alignment."""
    correction: complex | None
    """How far they were wrong, if the start was."""


class Frames:
    """Pairs each fix with the odometry of its moment, and keeps datum and shift right by that."""

    def __init__(self, odometry: PositionStream, fixes: PositionStream) -> None:
        self._odometry, self._fixes = odometry, fixes
        self.datums = Datums()
        self.alignment: Alignment | None = None
        self.origin_moves = 0j
        """The sum of the origin's jumps."""
        self.is_geographic = False
        self._is_pinned = False
        self._frame: LatLon | None = None
        """Of the fixes' track: the datum, or else the first fix."""
        self._unpaired: deque[Step] = deque(maxlen=100)
        self._moves_before_datum = 0j
        self._realigned: Realignment | None = None
        self._was_start_up = False

    @property
    def shift(self) -> complex:
        """From the datum's frame to the odometry's, at the boat.

        Stations in the odometry's own metres follow its slow drift, but not its jumps.
        """
        if self.alignment and self.is_geographic:
            return self.alignment.offset
        return self.origin_moves - self._moves_before_datum

    @property
    def is_unchecked(self) -> bool:
        """The odometry has jumped or been silent since a fix last agreed with it."""
        alignment = self.alignment
        return bool(alignment and self._odometry.broke_at > alignment.agreed.time + SAME_TIME_S)

    def set_use(self, *, is_geographic: bool, is_pinned: bool) -> None:
        """Whether anything is given in degrees, and whether a voyage relies on the datum."""
        self.is_geographic = is_geographic or self.datums.configured is not None
        self._is_pinned = is_pinned

    def configure(self, datum: LatLon | None) -> None:
        self._set_datums(replace(self.datums, configured=datum))

    def guess(self, datum: LatLon | None) -> None:
        self._set_datums(self.datums.with_guess(datum))

    def point_of(self, fix: LatLon) -> complex:
        self._frame = self._frame or fix
        return point_of(self._frame, fix)

    def place_of(self, boat: complex) -> LatLon | None:
        """By the fix, also where the plan goes by the odometry."""
        point = boat + self.shift - self.alignment.offset if self.alignment else boat
        return place_of(self.datums.best, point) if self.datums.best else None

    def align(self, fixes: list[Step], speed: float, timeout: float) -> list[FrameChange]:
        """`speed` is the one that the odometry itself gives."""
        self._unpaired += fixes
        changes = []
        while pair := self._next_pair(speed, timeout):
            shift, datum, change = self.shift, self.datums.best, self._compare(pair)
            if change:
                self._was_start_up = self._is_start_up(change)
                if not (self._was_start_up or change.cause is Cause.DRIFT):
                    self._realigned = change
                    log.warning("%s.", _news_of(change).capitalize())
            is_start_up = bool(change) and self._was_start_up
            if is_start_up or not self._is_pinned or pair.time - self._fixes.began_at <= START_UP_S:
                self._move_datum_to_origin()
            was_wrong = datum != self.datums.best or (is_start_up and self.shift != shift)
            if change or was_wrong:
                since = change.since if change else pair.time
                changes.append(FrameChange(since, shift - self.shift if was_wrong else None))
        return changes

    def warnings(self, boat: complex, now: float) -> list[str]:
        is_news = self._realigned and now - self._realigned.since < SHOWN_S
        warnings = [_news_of(self._realigned)] if self._realigned and is_news else []
        if abs(self.shift) > 1.5 * SLACK_M + 2 * SPHERE_ERROR * abs(boat):
            warnings.append(
                f"the odometry's origin is {abs(self.shift):,.0f} m from the datum; the boat "
                "follows gps/fix, and the paths are shifted to match"
            )
        return warnings

    def _next_pair(self, speed: float, timeout: float) -> Pair | None:
        odometry = self._odometry.track
        while self._unpaired and (last := odometry.last):
            fix = self._unpaired[0]
            point, gap = odometry.at(fix.time, timeout), abs(fix.time - last.time)
            is_near = gap <= PAIRING_S or (gap <= timeout and gap * speed <= PAIRING_M)
            if point is None and is_near and not self.alignment:
                point = last.point
            if point is None and fix.time > last.time:
                return None  # The odometry of that moment is yet to come.
            self._unpaired.popleft()
            if point is not None:
                return Pair(point, fix.point, fix.time)
        return None

    def _compare(self, pair: Pair) -> Realignment | None:
        if not (alignment := self.alignment):
            self.alignment = Alignment(pair)
            return Realignment(Cause.START, pair.offset, float("-inf"))
        odometry = self._odometry.track
        noise = odometry.noise + self._fixes.track.noise
        tolerance = SLACK_M + 4 * noise + PAIRING_S * odometry.speed
        change = alignment.take(pair, tolerance, noise, odometry_broke=self.is_unchecked)
        if change and change.cause is Cause.ORIGIN and alignment.has_followed:
            self.origin_moves += change.by
        return change

    def _is_start_up(self, change: Realignment) -> bool:
        if change.cause is Cause.FIX:
            is_under_way = self.alignment and self.alignment.has_followed
            limit = FIX_START_UP_S if is_under_way else MOORED_START_UP_S
            is_undoing = change.undoes_last and self._was_start_up
            return is_undoing or change.since - self._fixes.began_at <= limit
        jumped_after = self._odometry.broke_at - self._odometry.began_at
        is_early_jump = change.cause is Cause.ORIGIN and 0 <= jumped_after <= START_UP_S
        return change.cause is Cause.START or is_early_jump

    def _move_datum_to_origin(self) -> None:
        alignment, datums = self.alignment, self.datums
        if not (alignment and self._frame) or datums.configured or alignment.disputes:
            return
        if not datums.paired or abs(alignment.offset) > SLACK_M:
            point = alignment.agreed.odometry
            place = place_of(self._frame, point - alignment.offset)
            self._moves_before_datum = self.origin_moves
            self._set_datums(replace(datums, paired=datum_that_puts(place, point)))

    def _set_datums(self, datums: Datums) -> None:
        old, self.datums, self._frame = self._frame, datums, datums.best or self._frame
        if not (old and self._frame and old != self._frame and (last := self._fixes.track.last)):
            return
        near = self.alignment.agreed.fix if self.alignment else last.point
        by = point_of(self._frame, place_of(old, near)) - near
        self._fixes.track.move(by)
        moved = [step._replace(point=step.point + by) for step in self._unpaired]
        self._unpaired = deque(moved, self._unpaired.maxlen)
        if self.alignment:
            self.alignment.move(by)


def _news_of(change: Realignment) -> str:
    return f"the frames are realigned by {metres(abs(change.by))}, after {change.cause.value}"
