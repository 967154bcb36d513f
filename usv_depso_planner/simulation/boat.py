"""A simulated boat, with a lidar and a battery."""

import cmath
import math
from dataclasses import dataclass

import numpy as np
import shapely

from ..chart.frame import Floats
from ..chart.polyline import Points, as_points
from ..chart.water import Water
from ..control.motion import Command, Pose, clamp
from ..control.options import Hull
from ..control.setpoints import Setpoint
from ..settings import option
from .autopilots import Autopilot

STEP_S = 0.1
SURGE_LAG_S, TURN_LAG_S = 1.5, 0.5
RESTING = 0.01
HULL_RADIUS_M = 0.5
MOORING_M = 6.0
SCAN_ANGLES = np.linspace(-math.pi, math.pi, 180, endpoint=False)
SCAN_RANGE_M = 25.0
_PER_RAY = np.exp(-1j * SCAN_ANGLES)


@dataclass(frozen=True, kw_only=True)
class BoatOptions(Hull):
    current: tuple[float, float] = option(
        (0.0, 0.0), "pair", "where the water flows to, in m/s", "EAST,NORTH", low=-100, high=100
    )
    noise: float = option(0.2, "number", "standard error of a position, in metres", low=0, high=100)
    seed: int = option(0, "integer", "seed of the noise", low=0, high=2**63 - 1)
    battery_life: float | None = option(
        None, "number", "seconds that a full battery lasts; else for ever", low=0.001, high=1e9
    )


class Boat:
    """Near its start and without thrust, it is moored: out of the current, and using no charge."""

    def __init__(
        self, options: BoatOptions, start: complex, water: Water | None, buoys: Floats
    ) -> None:
        """`buoys` are rows of x, y and radius."""
        self.options, self._water = options, water
        self._buoys, self._radii = as_points(buoys), buoys[:, 2]
        self._start = self.position = start
        self.time = self.yaw = self.surge = self.yaw_rate = self.sailed_m = 0.0
        self.charge, self.velocity, self._pilots_way = 1.0, 0j, 0j
        self.collided = self.grounded = False
        self._autopilot = Autopilot()
        self._random = np.random.default_rng(options.seed)
        rings = map(shapely.get_coordinates, shapely.get_parts(water.shore) if water else [])
        edges = [np.stack([ring[:-1], ring[1:]]) for ring in map(as_points, rings)]
        self._shore = np.hstack([np.empty((2, 0), complex), *edges])
        self._shore_reach = abs(self._shore[1] - self._shore[0]) + SCAN_RANGE_M

    def command(self, setpoint: Setpoint) -> None:
        self._autopilot.take(setpoint, self.time)

    def take_over(self, way: complex) -> None:
        """A pilot takes the boat so far at full speed, whatever the commands."""
        self._pilots_way = way

    def step(self) -> None:
        options = self.options
        command = self._autopilot.command(options, self.yaw, self.time) if self.charge else None
        speed, turn_rate = command or Command()
        is_resting = abs(speed) < RESTING and (
            abs(turn_rate) < RESTING or options.autopilot == "px4"
        )
        moored = is_resting and abs(self.position - self._start) < MOORING_M
        current = 0j if moored else complex(*options.current)
        if command and options.autopilot != "none":
            speed -= (current / cmath.rect(1, self.yaw)).real
        speed = min(max(speed, -options.speed / 3), options.speed)
        turn_rate = clamp(turn_rate, options.turn_rate)
        if options.turn_radius:
            turn_rate = clamp(turn_rate, abs(self.surge) / options.turn_radius)

        self.time += STEP_S
        self.surge += (speed - self.surge) * STEP_S / SURGE_LAG_S
        self.yaw_rate += (turn_rate - self.yaw_rate) * STEP_S / TURN_LAG_S
        self.yaw = math.remainder(self.yaw + self.yaw_rate * STEP_S, math.tau)
        self.velocity = cmath.rect(self.surge, self.yaw) + current
        if way := self._pilots_way:
            stride = way / max(abs(way) / (options.speed * STEP_S), 1)
            self.velocity, self._pilots_way = stride / STEP_S, way - stride
        self.position += self.velocity * STEP_S
        self.sailed_m += abs(self.velocity) * STEP_S
        if options.battery_life and not moored:
            self.charge = max(self.charge - STEP_S / options.battery_life, 0.0)

        here = self.position
        self.collided |= bool((abs(self._buoys - here) < self._radii + HULL_RADIUS_M).any())
        if self._water and not shapely.intersects_xy(self._water.shape, here.real, here.imag):
            self.grounded = True

    def measured_pose(self) -> Pose:
        error = complex(*self._random.normal(0, self.options.noise, 2))
        return Pose(self.position + error, self.yaw, self.time)

    def scan(self) -> Floats:
        """The range at each of SCAN_ANGLES to a buoy or the shore; infinite if nothing is near."""
        # Dividing by a ray gives how far ahead along it a point lies, and how far to its left.
        per_ray = _PER_RAY * cmath.rect(1, -self.yaw)
        ranges = np.full(len(SCAN_ANGLES), np.inf)
        near = abs(self._buoys - self.position) < SCAN_RANGE_M + self._radii
        if near.any():
            seen = (self._buoys[near, np.newaxis] - self.position) * per_ray
            depth = self._radii[near, np.newaxis] ** 2 - seen.imag**2
            hit = (depth >= 0) & (seen.real > 0)
            np.minimum.at(
                ranges, hit.nonzero()[1], np.maximum(seen.real[hit] - depth[hit] ** 0.5, 0)
            )
        near = abs(self._shore[0] - self.position) < self._shore_reach
        if near.any():
            p, q = (self._shore[:, near, np.newaxis] - self.position) * per_ray
            crossed = (p.imag < 0) != (q.imag < 0)
            p, q = p[crossed], q[crossed]
            reach = p.real + (q.real - p.real) * p.imag / (p.imag - q.imag)
            np.minimum.at(ranges, crossed.nonzero()[1], np.where(reach > 0, reach, np.inf))
        ranges[ranges > SCAN_RANGE_M] = np.inf
        return ranges

    def echoes(self) -> Points:
        """The scan, as points in the boat's frame."""
        ranges = self.scan()
        return ranges[ranges < np.inf] / _PER_RAY[ranges < np.inf]
