"""The plane in which autopilots test a fence: longitude and latitude, each only scaled."""

import math

import numpy as np
import shapely
from shapely import Geometry

from ...errors import NoRouteError
from ...model import LatLon
from ..frame import EARTH_RADIUS_M, Floats, bow_per_square_metre, near_longitude, to_degrees

STEPS_PER_DEGREE = 1e7
"""MAVLink sends positions as whole steps."""
BOW_M = 0.01
"""How far a line from the mission's frame may stray here."""
SHORTEST_M = 1e-4


class DegreePlane:
    """A line that is straight here is straight in degrees. Units are about a metre, never less."""

    def __init__(self, datum: LatLon, window: Geometry) -> None:
        """`window` is the part of the mission's frame that will be used."""
        self._datum = datum
        lat = abs(to_degrees(datum, shapely.get_coordinates(window))[:, 1]).max()
        self._origin = np.round([datum.lon, datum.lat], 7)
        self._scale = np.radians([math.cos(math.radians(lat)), 1]) * EARTH_RADIUS_M
        self._step = self._scale / STEPS_PER_DEGREE
        self._longest = math.sqrt(BOW_M / bow_per_square_metre(lat))

    def from_metres(self, shape: Geometry) -> Geometry:
        """A shape of the mission's frame. Its long edges are curves here."""
        moved = shapely.transform(shapely.segmentize(shape, self._longest), self._points)
        return moved if moved.is_valid else moved.buffer(0)

    def both_readings(self, route: Floats) -> shapely.MultiLineString:
        """The legs straight in degrees, and the long ones also straight on the water."""
        legs = shapely.linestrings(np.stack([route[:-1], route[1:]], axis=1))
        # GEOS can crash on a line without length, so a route that stays put is given some.
        legs = legs[shapely.length(legs) > SHORTEST_M]
        if not len(legs):
            legs = shapely.linestrings([[route[0], route[0] + SHORTEST_M]])
        long = shapely.segmentize(legs[shapely.length(legs) > self._longest], self._longest)
        return shapely.transform(shapely.MultiLineString([*legs, *long]), self._points)

    def in_steps(self, shape: Geometry) -> Geometry:
        """Scaled so that the positions that MAVLink can send are whole numbers."""
        return shapely.transform(shape, lambda points: points / self._step)

    def from_steps(self, ring: Floats) -> shapely.Polygon:
        return shapely.Polygon(ring * self._step)

    def degrees(self, points: Floats) -> Floats:
        """Rows of longitude and latitude."""
        return np.round(points / self._scale + self._origin, 7)

    def for_autopilot(self, area: shapely.Polygon) -> shapely.Polygon:
        in_degrees = shapely.transform(area, self.degrees)
        west, _, east, _ = in_degrees.bounds
        if west < -180 or east > 180:
            raise NoRouteError("the fence would cross the 180th meridian, which ArduPilot misreads")
        return in_degrees

    def _points(self, metres: Floats) -> Floats:
        lon_lat = near_longitude(self._datum.lon, to_degrees(self._datum, metres))
        return (lon_lat - self._origin) * self._scale
