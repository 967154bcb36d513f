"""A boat that follows `current_leg` exactly, by its odometry. Its sensors may lie as told.

Its true position is in metres about ORIGIN, projected by pyproj and not by the planner.
"""

import math

import numpy as np
import pyproj
import shapely
from harness import Harness

from usv_depso_planner import Mission, Station, Zone
from usv_depso_planner.model import LatLon
from usv_depso_planner.navigation.estimation.battery import BatteryMessage
from usv_depso_planner.navigation.estimation.track import Sample

ORIGIN = LatLon(5.0, 10.0)
"""Near the equator, a sphere is furthest from the ellipsoid."""
PROJECTION = pyproj.Proj(proj="aeqd", lat_0=ORIGIN.lat, lon_0=ORIGIN.lon, ellps="WGS84")


def degrees(point):
    return LatLon(*PROJECTION(point.real, point.imag, inverse=True)[::-1])


def on_earth(points, dwell=None, **more):
    stations = (
        Station(f"#{k}", point.real, point.imag, dwell=dwell, **degrees(point)._asdict())
        for k, point in enumerate(map(complex, points))
    )
    return Mission(tuple(stations), datum=ORIGIN, **more)


def zone_on_earth(shape, source="the lake", keep_in=True):
    shape = shapely.transform(shape, lambda xy: np.transpose(PROJECTION(*xy.T, inverse=True)))
    return Zone(shape, keep_in=keep_in, geographic=True, source=source)


def on_sphere(point):
    """As ArduPilot has it."""
    here = degrees(point)
    east = (here.lon - ORIGIN.lon) * math.cos(math.radians(here.lat + ORIGIN.lat) / 2)
    return complex(east, here.lat - ORIGIN.lat) * math.radians(6_378_100)


class ScriptedBoat(Harness):
    """Replace `odometry`, `fix` or `battery`. Each gets the truth, and may return None."""

    def __init__(self, *files, period=0.2, pace=1.5, **settings):
        self.position, self.period, self.pace, self.drift = 0j, period, pace, 0j
        self.odometry = self.fix = lambda point: point
        self.battery = lambda: None
        self.frame = None
        """What the controller steers by, if that is not `odometry`."""
        self.track, self.cued_at, self.way = [], [], []
        self.sailed_m, self.is_moving, self.is_stuck = 0.0, False, False
        super().__init__(*files, **settings)

    def leg(self, corners):
        super().leg(corners)
        self.way = [complex(*corner) for corner in self.legs[-1][1:] or self.legs[-1]]

    def reached(self, station):
        super().reached(station)
        self.cued_at.append(self.position)

    def step(self):
        self.time += self.period
        seen, stride = (self.frame or self.odometry)(self.position), 0j
        if self.way and seen is not None and not self.is_stuck:
            way = self.way[0] + self.offset - seen
            stride = way / max(abs(way) / (self.pace * self.period), 1)
            self.way = self.way[1:] if stride == way and self.way[1:] else self.way
        self.position += stride + self.drift * self.period
        self.sailed_m += abs(stride)
        self.is_moving = abs(stride) > self.pace * self.period / 2
        self.track.append(self.position)
        if (point := self.odometry(self.position)) is not None:
            self.navigator.take_odometry(Sample(point, self.time))
        if (point := self.fix(self.position)) is not None:
            self.navigator.take_fix(degrees(point), self.time)
        readings = self.battery()
        for each in readings if isinstance(readings, list) else [readings]:
            if each is not None:
                is_message = isinstance(each, BatteryMessage)
                self.navigator.take_battery(each if is_message else BatteryMessage(each))
        self.navigator.tick()
        self.settle()

    def run(self, seconds):
        for _ in range(round(seconds / self.period)):
            self.step()

    def run_until(self, *states, seconds=5000):
        for _ in range(round(seconds / self.period)):
            self.step()
            if self.state in states:
                return
        raise AssertionError(f"still {self.state}: {self.warnings}")

    def set_out(self, mission, seconds=10):
        self.run(1)
        self.give(mission)
        self.run(seconds)
        return self

    @property
    def state(self):
        return self.navigator.status().state

    @property
    def warnings(self):
        return "; ".join(self.navigator.status().warnings)

    def assert_true_voyage(self, stations, home=0j):
        """Sails to the end. Each station is cued once, from within the radius."""
        self.run_until("done")
        nearest = [min(stations, key=lambda s: abs(s - point)) for point in self.cued_at]
        assert (len(nearest), set(nearest)) == (len(stations), set(stations))
        assert max(abs(np.subtract(nearest, self.cued_at))) <= 3
        assert abs(self.position - home) < 3.5
