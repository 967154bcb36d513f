"""The positions of one sensor, without its outliers."""

from collections import deque
from itertools import islice, pairwise
from statistics import median
from typing import NamedTuple

LASTING_SAMPLES, LASTING_S = 3, 1.0
"""A jump is accepted once it has lasted for both."""
LEAP_S = 0.25
STANDING_CLOCK_SAMPLES = 30
SLACK_M = 2.0
LONGEST_STEP_S = 3.0
"""A longer silence excuses no longer step."""
HISTORY_S, HISTORY_SAMPLES = 10.0, 2000
SAME_TIME_S = 0.02
BEND_PER_SIGMA = 2.88
"""The median length of a second difference, in standard errors of one coordinate."""


class Sample(NamedTuple):
    point: complex
    time: float


class Step(NamedTuple):
    """An accepted sample."""

    point: complex
    time: float
    jump: complex = 0j
    """From the one before, if the boat cannot have sailed that."""
    replaces_start: bool = False
    """The track before the jump was too short to mean anything."""


class Track:
    """Accepts a sample that the boat can have reached. Holds others back until they have lasted."""

    def __init__(self) -> None:
        self.steps: deque[Step] = deque(maxlen=HISTORY_SAMPLES)
        self.noise = 0.0
        """The standard error of a coordinate, in metres."""
        self.sailed = 0j
        """The sum of the steps that were no jumps."""
        self.outlier: Sample | None = None
        """How far off the last one was, and when."""
        self._count = 0
        self._held: list[Sample] = []
        self._strides = deque([0.0, 0.0], maxlen=2)
        self._raw: deque[complex] = deque(maxlen=3)
        self._bends: deque[float] = deque(maxlen=31)

    @property
    def last(self) -> Step | None:
        return self.steps[-1] if self.steps else None

    @property
    def speed(self) -> float:
        """Over the last few samples."""
        recent = list(islice(reversed(self.steps), 6))
        seconds = recent[0].time - recent[-1].time if recent else 0.0
        way = sum(later.point - later.jump - step.point for later, step in pairwise(recent))
        return abs(way) / seconds if seconds > 0 else 0.0

    @property
    def is_holding_back(self) -> bool:
        return bool(self._held)

    @property
    def is_leaping(self) -> bool:
        """More than a stray sample has left the track, at one bound and not by going fast."""
        held = self._held
        if len(held) < 2 or (len(held) < LASTING_SAMPLES and held[1].time - held[0].time < LEAP_S):
            return False
        return 3 * abs(held[1].point - held[0].point) < abs(held[0].point - self.steps[-1].point)

    def take(self, sample: Sample, speed: float) -> list[Step]:
        """The samples that are now accepted. `speed` is the boat's usual one."""
        self._measure_noise(sample.point)
        if not (last := self.last):
            return [self._accept(sample)]
        off = abs(sample.point - last.point)
        follows_held = self._held and abs(sample.point - self._held[-1].point) < off
        if follows_held or off > self._reach(sample, speed):
            self._held.append(sample)
            return self.release(sample.time, speed)
        if self._held:
            self.outlier, self._held = Sample(self._held[0].point - last.point, sample.time), []
        return [self._accept(sample)]

    def release(self, now: float, speed: float) -> list[Step]:
        """The samples that were held back, if nothing has contradicted them for long enough."""
        if not self._has_lasted(now):
            return []
        held, self._held, steps = self._held, [], []
        for sample, following in zip(held, [*held[1:], None], strict=True):
            jump = sample.point - self.steps[-1].point
            if abs(jump) <= self._reach(sample, speed):
                steps.append(self._accept(sample))
            elif following is None:
                self._held = [sample]
            elif abs(following.point - sample.point) < abs(following.point - self.steps[-1].point):
                steps.append(self._accept(sample, jump))
            else:
                self.outlier = Sample(jump, now)
        return steps

    def at(self, time: float, longest_gap: float) -> complex | None:
        """Between two samples, unless a jump or a silence parts them."""
        later = None
        for step in reversed(self.steps):
            if abs(step.time - time) <= SAME_TIME_S and not (later and later.jump):
                return step.point
            if step.time < time:
                if not later or later.jump or later.time - step.time > longest_gap:
                    return None
                share = (time - step.time) / (later.time - step.time)
                return step.point + share * (later.point - step.point)
            later = step
        return None

    def move(self, by: complex) -> None:
        """The frame has changed."""
        self.steps = deque((s._replace(point=s.point + by) for s in self.steps), HISTORY_SAMPLES)
        self._held = [Sample(each.point + by, each.time) for each in self._held]
        self._raw.clear()

    def _has_lasted(self, now: float) -> bool:
        count = len(self._held)
        if self._count < min(count, LASTING_SAMPLES):  # More speak for it than for the start.
            return True
        if count < LASTING_SAMPLES:
            return False
        seconds = now - self._held[0].time
        return seconds >= LASTING_S or (seconds == 0 and count >= STANDING_CLOCK_SAMPLES)

    def _reach(self, sample: Sample, speed: float) -> float:
        """A boat that has just been faster than usual may go on so."""
        seconds = min(max(sample.time - self.steps[-1].time, 0), LONGEST_STEP_S)
        momentum = 1.5 * min(self._strides) * (1 + len(self._held))
        return SLACK_M + 6 * self.noise + max(2 * speed * seconds, momentum)

    def _accept(self, sample: Sample, jump: complex = 0j) -> Step:
        step = Step(*sample, jump, replaces_start=bool(jump) and self._count < LASTING_SAMPLES)
        if last := self.last:
            self._strides.append(abs(sample.point - last.point))
            self.sailed += sample.point - last.point - jump
        self._count = 1 if step.replaces_start else self._count + 1
        self.steps.append(step)
        while step.time - self.steps[0].time > HISTORY_S and len(self.steps) > LASTING_SAMPLES:
            self.steps.popleft()
        return step

    def _measure_noise(self, point: complex) -> None:
        self._raw.append(point)
        if len(self._raw) == 3:
            self._bends.append(abs(self._raw[0] - 2 * self._raw[1] + self._raw[2]))
        if len(self._bends) > 8:
            self.noise = median(self._bends) / BEND_PER_SIGMA
