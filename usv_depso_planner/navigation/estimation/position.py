"""Where the boat is, from odometry and fixes that may each be wrong, and whether to trust that."""

from collections import deque
from collections.abc import Sequence
from enum import Enum, auto
from itertools import islice
from statistics import median
from typing import NamedTuple

from ...chart.water import metres
from ...model import LatLon
from .frames import SPHERE_ERROR, START_UP_S, Frames
from .stream import PositionStream
from .track import LASTING_SAMPLES, Sample, Step

REPEAT_M = 0.5
"""A fix that repeats itself is no news once the boat has moved so far."""
ESTABLISHED_S = 0.3
NOISY_M, WORST_NOISE_M = 0.4, 10.0


class Limits(NamedTuple):
    timeout: float = 3.0
    speed: float = 1.5
    """The boat's usual one, over the ground."""
    error_m: float = 1.5
    """The boat is stopped when it may be this far from where it seems to be."""


class Evidence(Enum):
    """That the first positions were wrong. After a jump, the boat may really have been moved."""

    FIX = auto()
    JUMP_AFTER_ONE_SAMPLE = auto()
    EARLY_JUMP = auto()


class Correction(NamedTuple):
    by: complex
    evidence: Evidence


class Update(NamedTuple):
    track: list[Sample]
    """New positions that rest on more than one message. Only these may reach a station."""
    corrections: list[Correction]


class PositionEstimator:
    """Takes messages at any time. `update` draws the conclusions, into `boat` and `doubt`."""

    def __init__(self) -> None:
        self.boat: Sample | None = None
        """In the datum's frame."""
        self.doubt = ""
        """Why it cannot be trusted."""
        self.trusted: Sample | None = None
        """Where it was before that, if that is known."""
        self._odometry, self._fixes = PositionStream("odom"), PositionStream("gps/fix")
        self.frames = Frames(self._odometry, self._fixes)
        self._limits, self._source, self._twist_speed = Limits(), self._odometry, 0.0
        self._last_fix: tuple[LatLon, complex] | None = None
        """With how far the odometry had sailed when it first came."""
        self._datum: LatLon | None = None
        self._unconfirmed: deque[Step] = deque(maxlen=500)
        self._window: deque[Sample] = deque(maxlen=3)

    def configure(self, datum: LatLon | None, limits: Limits) -> None:
        self._limits = limits
        self.frames.configure(datum)

    def take_odometry(self, sample: Sample, speed: float, now: float) -> None:
        self._twist_speed = speed
        self._odometry.take(sample, now, self._limits.speed, self._limits.timeout)

    def take_fix(self, fix: LatLon, time: float, now: float) -> None:
        odometry, alignment = self._odometry.track, self.frames.alignment
        is_stopped = alignment and alignment.disputes
        if not self._last_fix or fix != self._last_fix[0] or is_stopped:
            self._last_fix = fix, odometry.sailed
        if abs(odometry.sailed - self._last_fix[1]) > REPEAT_M + 4 * odometry.noise:
            self._fixes.refuse("it repeats one position while the boat moves", now)
        else:
            sample = Sample(self.frames.point_of(fix), time)
            self._fixes.take(sample, now, self._limits.speed, self._limits.timeout)

    def refuse_fix(self, cause: str, now: float) -> None:
        self._fixes.refuse(cause, now)

    def try_again(self) -> None:
        if self.frames.alignment:
            self.frames.alignment.try_again()

    def update(self, now: float) -> Update:
        speed, timeout = self._limits.speed, self._limits.timeout
        odometry = self._odometry.new_steps(now, speed, timeout)
        fixes, datum = self._fixes.new_steps(now, speed, timeout), self.frames.datums.best
        changes = self.frames.align(fixes, self._twist_speed, timeout)
        corrections = [
            Correction(change.correction, Evidence.FIX)
            for change in changes
            if change.correction is not None and self._source is self._odometry
        ]
        self.place_boat(now)
        steps = odometry if self._source is self._odometry else fixes
        corrections += [
            Correction(
                step.jump,
                Evidence.JUMP_AFTER_ONE_SAMPLE if step.replaces_start else Evidence.EARLY_JUMP,
            )
            for step in steps
            if step.replaces_start
            or (step.jump and step.time - self._source.began_at <= START_UP_S)
        ]
        if self.boat and datum == self.frames.datums.best:
            self._unconfirmed += steps
        while changes and self._unconfirmed and self._unconfirmed[0].time < changes[-1].since:
            self._unconfirmed.popleft()
        if changes:
            self._window.clear()
        is_confirmed = not (self.doubt or self._is_in_dispute(now))
        return Update(self._confirm() if is_confirmed else [], corrections)

    def place_boat(self, now: float) -> None:
        """The part of `update` that a changed datum calls for."""
        source, datum, before = self._best_source(now), self.frames.datums.best, self._datum
        if source is not self._source or datum != before:
            self._unconfirmed.clear()
            self._window.clear()
        self._source, self._datum = source, datum
        last = source.track.last if self._can_use(source) else None
        self.boat = self._placed(last) if last else None
        self.doubt = self._doubt(now)
        if not (self.doubt and self.trusted and datum == before):
            self.trusted = self._steadied(self.boat)

    def is_established(self, now: float) -> bool:
        """Whether a position was there for somebody to look at."""
        return now - self._source.began_at > ESTABLISHED_S

    @property
    def error_m(self) -> float:
        """How far the track may be off."""
        error, alignment = 2 * self._source.track.noise, self.frames.alignment
        if alignment and self._source is self._odometry and self.frames.is_geographic:
            error += self._fixes.track.noise / 2 + abs(alignment.lag)
        return error + self._dead_reckoning_error()

    def warnings(self, now: float) -> list[str]:
        warnings = [f"{self.doubt}; the boat is stopped"] if self.doubt else []
        if self._odometry.track.last and not self._can_use(self._odometry):
            warnings.append(
                "odometry is not used, as the datum is only a guess from the mission: "
                "set the datum parameter, or publish gps/fix as well"
            )
        elif self._fixes.track.last and not (self.frames.datums.best or self._odometry.track.last):
            warnings.append("gps/fix is not used, as the frame has no datum: set that parameter")
        warnings += [each.trouble(now, self._limits.timeout) for each in self._streams]
        return warnings + self.frames.warnings(self.boat.point if self.boat else 0j, now)

    @property
    def _streams(self) -> tuple[PositionStream, PositionStream]:
        return self._odometry, self._fixes

    def _can_use(self, stream: PositionStream) -> bool:
        datums = self.frames.datums
        return datums.source != "mission" if stream is self._odometry else datums.best is not None

    def _best_source(self, now: float) -> PositionStream:
        odometry, fix = (each.track.last if self._can_use(each) else None for each in self._streams)
        if odometry and self._odometry.is_fresh(now, self._limits.timeout):
            return self._odometry
        is_better = fix and (not odometry or fix.time > odometry.time + self._limits.timeout / 2)
        return self._fixes if is_better else self._odometry

    def _placed(self, step: Step) -> Sample:
        alignment = self.frames.alignment
        offset = alignment.offset if alignment and self._source is self._fixes else 0
        return Sample(step.point + offset - self.frames.shift, step.time)

    def _steadied(self, boat: Sample | None) -> Sample | None:
        """A route may start here and make it home, so a noisy position is not one sample."""
        steps = list(islice(reversed(self._source.track.steps), 7))
        if not boat or self._source.track.noise < NOISY_M or any(step.jump for step in steps):
            return boat
        return Sample(_median([self._placed(step) for step in steps]), boat.time)

    def _confirm(self) -> list[Sample]:
        """The median of three, which no single message can move."""
        track = []
        while self._unconfirmed:
            sample = self._placed(self._unconfirmed.popleft())
            if self._window and sample.time - self._window[-1].time > self._limits.timeout:
                self._window.clear()
            self._window.append(sample)
            if len(self._window) == 3:
                track.append(Sample(_median(self._window), sample.time))
        return track

    def _doubt(self, now: float) -> str:
        alignment, is_unchecked = self.frames.alignment, self.frames.is_unchecked
        if not self.boat:
            return ""
        if (age := now - self.boat.time) > self._limits.timeout:
            self._unconfirmed.clear()
            return f"the position is stale ({age:.0f} s old)"
        if self._source.track.noise > WORST_NOISE_M:
            return f"{self._source.topic} scatters by {self._source.track.noise:.0f} m"
        if not alignment or self._source is self._fixes:
            return ""
        if alignment.disputes > (0 if is_unchecked else 1) and self._is_in_dispute(now):
            dispute = f"odom and gps/fix disagree by {metres(alignment.disagreement)}"
            advice = ", again or with frozen odometry; check both, then call ~/resume"
            return dispute + advice if alignment.is_stuck else dispute
        is_leaping = self._odometry.track.is_leaping and not self._fixes.track.is_holding_back
        if (is_unchecked or is_leaping) and (alignment.has_followed or self._expects_fix(now)):
            return "odom has jumped or been silent, and gps/fix has not yet confirmed it"
        if self._dead_reckoning_error() > self._limits.error_m:
            return "the boat has come too far on odometry alone, without gps/fix"
        return ""

    def _expects_fix(self, now: float) -> bool:
        return self.frames.is_geographic and self._fixes.is_fresh(now, self._limits.timeout)

    def _is_in_dispute(self, now: float) -> bool:
        """Or still resting on the first pair."""
        if not (alignment := self.frames.alignment) or self._source is self._fixes:
            return False
        if not alignment.disputes:
            is_young = alignment.count < LASTING_SAMPLES and now - self._fixes.began_at < START_UP_S
            return is_young and self._expects_fix(now)
        if self.frames.is_geographic:
            return alignment.has_followed or self._expects_fix(now)
        return alignment.has_followed and self.frames.is_unchecked

    def _dead_reckoning_error(self) -> float:
        alignment, last = self.frames.alignment, self._odometry.track.last
        if not (alignment and alignment.has_followed and last and self.frames.is_geographic):
            return 0.0
        if self._source is self._fixes or last.time - alignment.agreed.time <= self._limits.timeout:
            return 0.0
        return SPHERE_ERROR * abs(last.point - alignment.agreed.odometry)


def _median(samples: Sequence[Sample]) -> complex:
    return complex(median(s.point.real for s in samples), median(s.point.imag for s in samples))
