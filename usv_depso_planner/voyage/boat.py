"""A simulated boat, with a lidar and a battery."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import shapely

from ..chart.frame import Floats
from ..chart.water import Water
from ..settings import Options, option
from .follower import Command, Pose
from .geometry import unit, wrapped

STEP_S = 0.1
SURGE_LAG_S, TURN_LAG_S = 1.5, 0.5
COMMAND_TIMEOUT_S = 1.0
HULL_RADIUS_M = 0.5
MOORING_M = 6.0
SCAN_ANGLES = np.linspace(-math.pi, math.pi, 180, endpoint=False)
SCAN_RANGE_M = 25.0
_RAYS = unit(SCAN_ANGLES)


@dataclass(frozen=True, kw_only=True)
class Simulation(Options):
    speed: float = option(1.5, "number", "top speed through the water, in m/s", low=0.01, high=100)
    turn_rate: float = option(0.6, "number", "greatest rate of turn, in rad/s", low=0.01, high=10)
    current: tuple[float, float] = option(
        (0.0, 0.0), "pair", "where the water flows to, in m/s", "EAST,NORTH", low=-100, high=100
    )
    noise: float = option(0.2, "number", "standard error of a position, in metres", low=0, high=100)
    seed: int = option(0, "integer", "seed of the noise", low=0, high=2**63 - 1)
    battery_life: float | None = option(
        None, "number", "seconds that a full battery lasts; else no battery", low=0.001, high=1e9
    )


class Boat:
    """It lies moored, out of the current and using no charge, while it has no thrust at its start."""

    def __init__(
        self, simulation: Simulation, start: tuple[float, float], water: Water | None, buoys: Floats
    ) -> None:
        """`buoys` are rows of x, y and radius."""
        self.simulation, self._water, self._buoys = simulation, water, buoys
        self._start, self.position = np.array(start), np.array(start)
        self.time = self.yaw = self.surge = self.yaw_rate = self.sailed_m = 0.0
        self.charge, self.velocity = 1.0, np.zeros(2)
        self.collided = self.grounded = False
        self._command, self._commanded_at = Command(), -math.inf
        self._random = np.random.default_rng(simulation.seed)
        rings = shapely.get_parts(water.shore) if water else []
        lines = [shapely.get_coordinates(ring) for ring in rings]
        self._shore = np.concatenate(
            [np.empty((0, 2, 2))] + [np.stack([p[:-1], p[1:]], 1) for p in lines]
        )
        self._boxes = self._shore.min(axis=1) - SCAN_RANGE_M, self._shore.max(axis=1) + SCAN_RANGE_M

    def command(self, command: Command) -> None:
        self._command, self._commanded_at = command, self.time

    def step(self) -> None:
        simulation = self.simulation
        obeys = self.time - self._commanded_at <= COMMAND_TIMEOUT_S and self.charge > 0
        speed, turn_rate = self._command if obeys else Command()
        self.time += STEP_S
        at_start = math.dist(self.position, self._start) < MOORING_M
        moored = not (speed or turn_rate) and at_start
        speed = min(max(speed, -simulation.speed / 3), simulation.speed)
        turn_rate = min(max(turn_rate, -simulation.turn_rate), simulation.turn_rate)
        self.surge += (speed - self.surge) * STEP_S / SURGE_LAG_S
        self.yaw_rate += (turn_rate - self.yaw_rate) * STEP_S / TURN_LAG_S
        self.yaw = float(wrapped(self.yaw + self.yaw_rate * STEP_S))
        self.velocity = self.surge * unit(self.yaw) + np.multiply(simulation.current, not moored)
        self.position = self.position + self.velocity * STEP_S
        self.sailed_m += math.hypot(*self.velocity) * STEP_S
        if simulation.battery_life and not moored:
            self.charge = max(self.charge - STEP_S / simulation.battery_life, 0.0)
        gaps = np.hypot(*(self._buoys[:, :2] - self.position).T) - self._buoys[:, 2]
        self.collided |= bool((gaps < HULL_RADIUS_M).any())
        self.grounded |= bool(self._water and not self._water.contains(self.position))

    def measured_pose(self) -> Pose:
        x, y = (self.position + self._random.normal(0, self.simulation.noise, 2)).tolist()
        return Pose(x, y, self.yaw, self.time)

    def scan(self) -> Floats:
        """The range at each of SCAN_ANGLES to a buoy or the shore; infinite if nothing is near."""
        cos, sin = math.cos(self.yaw), math.sin(self.yaw)
        rays, ranges = _RAYS @ [[cos, sin], [-sin, cos]], np.full(len(_RAYS), np.inf)
        centres = self._buoys[:, :2] - self.position
        for k in np.flatnonzero(np.hypot(*centres.T) < SCAN_RANGE_M + self._buoys[:, 2]):
            ahead = rays @ centres[k]
            depth = self._buoys[k, 2] ** 2 - centres[k] @ centres[k] + ahead**2
            hit = (depth >= 0) & (ahead > 0)
            ranges[hit] = np.minimum(ranges[hit], np.maximum(ahead[hit] - np.sqrt(depth[hit]), 0))
        low, high = self._boxes
        edges = (
            self._shore[((low < self.position) & (self.position < high)).all(axis=1)]
            - self.position
        )
        if len(edges):
            # A ray crosses an edge whose ends lie on either side of it.
            normals = rays[:, ::-1] * (-1, 1)
            (aside_p, aside_q), (ahead_p, ahead_q) = (
                v @ edges.transpose(1, 2, 0) for v in (normals, rays)
            )
            with np.errstate(divide="ignore", invalid="ignore"):
                reach = ahead_p + (ahead_q - ahead_p) * aside_p / (aside_p - aside_q)
            reach[~((aside_p * aside_q <= 0) & (reach > 0))] = np.inf
            ranges = np.minimum(ranges, reach.min(axis=1))
        return np.where(ranges <= SCAN_RANGE_M, ranges, np.inf)
