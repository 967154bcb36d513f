"""What the simulated boat reports of itself, with the faults that real ones have."""

import cmath
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..control.motion import Pose
from ..model import LatLon
from ..navigation.estimation.battery import BatteryMessage
from ..navigation.estimation.datum import place_of
from ..settings import Options, option
from .boat import STEP_S, Boat

SLOW_PERIOD_S = 0.5
"""Of the fix and the battery."""
SPHERE_RADIUS_M = 6_378_100.0
SAG_LAG_S, BATTERY_OUTLIER = 3.0, 0.25
FAR = {"low": -1e5, "high": 1e5}


@dataclass(frozen=True, kw_only=True)
class Faults(Options):
    """Times are simulated seconds since the start."""

    outlier_rate: float = option(0.0, "number", "share of positions that are off", low=0, high=1)
    outlier_size: float = option(60.0, "number", "metres that they are off", low=0, high=1e5)
    dropout_interval: float | None = option(
        None, "number", "mean seconds between silences of a sensor", low=1, high=1e9
    )
    dropout_length: float = option(5.0, "number", "seconds that each lasts", low=0, high=1e9)
    position_period: float = option(
        STEP_S, "number", "seconds between odometry messages", low=STEP_S, high=3600
    )
    spherical_frame: bool = option(False, "flag", "odometry lies on ArduPilot's sphere")
    origin_offset: tuple[float, float] = option(
        (0.0, 0.0), "pair", "metres from the datum to the odometry's origin", "EAST,NORTH", **FAR
    )
    origin_yaw: float = option(0.0, "number", "radians that its frame is turned", low=-7, high=7)
    reboot_time: float | None = option(
        None, "number", "when the origin jumps and the battery counts from full", low=0.1, high=1e9
    )
    origin_jump: tuple[float, float] = option(
        (50.0, 0.0), "pair", "metres that the origin then moves", "EAST,NORTH", **FAR
    )
    battery_sag: float = option(0.0, "number", "the charge reads so low under way", low=0, high=1)
    battery_noise: float = option(0.0, "number", "standard error of the charge", low=0, high=1)
    battery_outlier_rate: float = option(
        0.0, "number", "share of readings that are 0.25 low", low=0, high=1
    )
    second_battery: float | None = option(
        None, "number", "charge of a second battery on the topic", low=0.001, high=1
    )
    push_time: float | None = option(
        None, "number", "when a pilot takes the boat away", low=0.1, high=1e9
    )
    push: tuple[float, float] = option(
        (40.0, 0.0), "pair", "metres that the pilot takes it", "EAST,NORTH", **FAR
    )
    clock_step_time: float | None = option(
        None, "number", "when the clock is set", low=0.1, high=1e9
    )
    clock_step: float = option(3600.0, "number", "seconds that it is set by", low=-1e8, high=1e8)


class Messages(NamedTuple):
    clock: float
    odometry: Pose | None
    fix: LatLon | None
    batteries: list[BatteryMessage]


class Sensors:
    def __init__(self, boat: Boat, faults: Faults, datum: LatLon | None) -> None:
        self.faults, self._boat, self._datum = faults, boat, datum
        self._random = np.random.default_rng([boat.options.seed, 1])
        self._silent_until = {"odometry": 0.0, "fix": 0.0, "battery": 0.0}
        self._origin_jump, self._uncounted, self._load = 0j, 0.0, 0.0
        self._origin: tuple[complex, LatLon] | None = None
        self._clock_steps = 0.0

    @property
    def origin(self) -> complex:
        """Of the odometry."""
        return complex(*self.faults.origin_offset) + self._origin_jump

    def swap_battery(self) -> None:
        self._boat.charge, self._uncounted = 1.0, 0.0

    def step(self) -> Messages:
        """Move the boat on, and read it."""
        boat, faults = self._boat, self.faults
        boat.step()
        self._befall()
        clock, pose = boat.time + self._clock_steps, boat.measured_pose()
        odometry, fix, batteries = None, None, []
        if self._is_due("odometry", faults.position_period):
            position = self._in_frame(pose.position) / cmath.rect(1, faults.origin_yaw)
            odometry = Pose(position + self._outlier(), pose.yaw - faults.origin_yaw, clock)
        if self._datum and self._is_due("fix", max(faults.position_period, SLOW_PERIOD_S)):
            fix = place_of(self._datum, pose.position + self._outlier())
        self._load += (abs(boat.surge) / boat.options.speed - self._load) * STEP_S / SAG_LAG_S
        if self._is_due("battery", SLOW_PERIOD_S):
            batteries = [BatteryMessage(self._charge(), "id0")]
            batteries += (
                [BatteryMessage(faults.second_battery, "id1")] if faults.second_battery else []
            )
        return Messages(clock, odometry, fix, batteries)

    def _befall(self) -> None:
        boat, faults = self._boat, self.faults

        def is_now(time: float | None) -> bool:
            return time is not None and round(time / STEP_S) == round(boat.time / STEP_S)

        if is_now(faults.reboot_time):
            self._origin_jump += complex(*faults.origin_jump)
            self._uncounted = 1 - boat.charge
        if is_now(faults.push_time):
            boat.take_over(complex(*faults.push))
        if is_now(faults.clock_step_time):
            self._clock_steps += max(faults.clock_step, STEP_S - boat.time - self._clock_steps)
        if faults.dropout_interval and self._random.random() < STEP_S / faults.dropout_interval:
            sensors = list(self._silent_until)
            silenced = self._random.choice([*sensors, "all"])
            for sensor in sensors if silenced == "all" else [silenced]:
                self._silent_until[sensor] = boat.time + faults.dropout_length

    def _is_due(self, sensor: str, period: float) -> bool:
        step = round(self._boat.time / STEP_S) - 1
        return step % round(period / STEP_S) == 0 and self._boat.time > self._silent_until[sensor]

    def _outlier(self) -> complex:
        if not (self.faults.outlier_rate and self._random.random() < self.faults.outlier_rate):
            return 0j
        return cmath.rect(self.faults.outlier_size, self._random.uniform(0, math.tau))

    def _in_frame(self, point: complex) -> complex:
        origin = self.origin
        if not (self.faults.spherical_frame and self._datum):
            return point - origin
        if not self._origin or self._origin[0] != origin:
            self._origin = origin, place_of(self._datum, origin)
        zero, here = self._origin[1], place_of(self._datum, point)
        east = math.remainder(here.lon - zero.lon, 360) * math.cos(
            math.radians(here.lat + zero.lat) / 2
        )
        return complex(east, here.lat - zero.lat) * math.radians(SPHERE_RADIUS_M)

    def _charge(self) -> float:
        faults = self.faults
        level = self._boat.charge + self._uncounted - faults.battery_sag * self._load
        level += self._random.normal(0, faults.battery_noise)
        level -= BATTERY_OUTLIER if self._random.random() < faults.battery_outlier_rate else 0.0
        return min(max(level, 0.0), 1.0)
