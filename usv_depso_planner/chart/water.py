"""The water that a mission's zones leave, in metres. Routes are checked against it."""

import math
import threading
from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry

from ..errors import InputError
from ..limits import MAX_COORDINATE_M, MAX_EXTENT_M, MAX_SHORE_VERTICES
from ..model import LatLon, Zone
from .depth.zone import DepthZone, depth_zone
from .frame import DEGREE_M, EARTH_RADIUS_M, Floats, to_metres
from .zone_shapes import in_metres, polygons_in

SLACK_M = {"local": 1e-5, "geographic": 0.02}
"""Kept in addition to the clearance. MAVLink rounds a position to about a centimetre."""


class Water:
    """Inside every zone that keeps the boat in, and outside all the others."""

    def __init__(self, zones: Sequence[Zone], datum: LatLon | None) -> None:
        vertices = sum(shapely.get_num_coordinates(zone.shape) for zone in zones)
        if vertices > MAX_SHORE_VERTICES:
            raise InputError(
                f"the chart has {vertices:,} shore vertices; the limit is {MAX_SHORE_VERTICES:,}"
            )
        self.datum, self.depths = datum, depth_zone(zones)
        self.slack = SLACK_M["geographic" if datum else "local"]
        for zone in zones:
            _check_place(zone, datum)
        self._zones = [(zone, in_metres(zone, datum, self.slack)) for zone in zones]
        inside = [shape for zone, shape in self._zones if zone.keep_in]
        land = shapely.union_all([shape for zone, shape in self._zones if not zone.keep_in])
        self.is_bounded = bool(inside)
        limit = shapely.intersection_all(inside) if inside else _everywhere()
        self.shape = polygons_in(limit if land.is_empty else limit - land)
        self.shore = self.shape.boundary if inside else polygons_in(land).boundary
        shapely.prepare([self.shape, self.shore])
        # GEOS indexes a prepared shape while it answers, and crashes if two threads ask at once.
        self._asking = threading.RLock()

    def contains(self, points: Floats) -> NDArray[np.bool_]:
        """For each point, whether it is in the water or on its very edge."""
        with self._asking:
            return shapely.intersects_xy(self.shape, points[..., 0], points[..., 1])

    def distance_to_shore(self, point: Floats) -> float:
        """The distance to the shore."""
        with self._asking:
            line = shapely.shortest_line(self.shore, shapely.Point(point))
        return math.inf if line is None else line.length

    def allows(self, starts: Floats, ends: Floats, clearance: float) -> NDArray[np.bool_]:
        """For each segment, whether it stays in the water and keeps the clearance."""
        segments = shapely.linestrings(np.stack([starts, ends], axis=1))
        still = (starts == ends).all(axis=1)
        segments[still] = shapely.points(starts[still])
        with self._asking:
            if clearance <= 0:
                return shapely.covers(self.shape, segments)
            return self.contains(starts) & ~shapely.dwithin(self.shore, segments, clearance)

    def zones_that_forbid(self, point: Floats) -> list[Zone]:
        return [z for z, shape in self._zones if shapely.intersects_xy(shape, *point) != z.keep_in]

    def zones_within(self, window: Geometry, *, without: Sequence[Zone]) -> list[Zone]:
        """The zones of a part of this water, in metres, if some of them did not count."""
        kept = [(zone, shape) for zone, shape in self._zones if zone not in without]
        parts = [Zone(polygons_in(shape & window), keep_in=zone.keep_in) for zone, shape in kept]
        return [Zone(window, keep_in=True), *(z for z in parts if z.keep_in or z.shape.area)]

    def gap_between(self, one: Floats, other: Floats) -> float:
        """From the second point to the body of water that the first is in."""
        bodies = shapely.get_parts(self.shape)
        return float(
            shapely.distance(bodies[shapely.intersects_xy(bodies, *one)][0], shapely.Point(other))
        )

    def describe_ashore(self, point: Floats) -> str:
        """Say where a point is that is not in the water."""
        for zone, shape in self._zones:
            if shapely.intersects_xy(shape, *point) != zone.keep_in:
                where = "on land or outside" if zone.keep_in else "inside"
                break
        else:
            where = "at the edge of"
        place, water = f"{where} {zone.source}", "the water"
        if isinstance(zone, DepthZone):
            place, water = zone.describe(point, self.datum), "water that is deep enough"
        if self.shape.is_empty:
            return f"{place}, and the chart leaves no water at all"
        return f"{place}, {metres(self.distance_to_shore(point))} from {water}"

    def in_true_metres(self, distance: float) -> float:
        """A distance in the frame that is at least `distance` on the Earth, all over the chart."""
        if self.datum is None or self.shore.is_empty:
            return distance
        angle = (
            np.hypot(*np.abs(np.reshape(self.shore.bounds, (2, 2))).max(axis=0)) / EARTH_RADIUS_M
        )
        return distance / float(np.sinc(angle / math.pi))


def metres(distance: float) -> str:
    if distance >= 10_000:
        return f"{distance / 1000:,.1f} km"
    return f"{distance:,.{2 if distance < 1 else 1 if distance < 100 else 0}f} m"


def check_extent(points: Floats, what: str) -> None:
    extent = np.ptp(points, axis=0).max() if len(points) else 0
    if extent > MAX_EXTENT_M:
        raise InputError(
            f"{what} {metres(extent)} across; the limit is {MAX_EXTENT_M / 1000:,.0f} km"
        )


def is_well_within_extent(lon_lat: Floats, datum: LatLon) -> bool:
    """So well that the positions need not be projected to tell."""
    degrees = abs(lon_lat - datum[::-1]).sum(axis=1).max(initial=0)
    return bool(degrees * DEGREE_M < MAX_EXTENT_M / 5)


def _everywhere() -> Geometry:
    return shapely.box(*np.array([-2, -2, 2, 2]) * MAX_COORDINATE_M)


def _check_place(zone: Zone, datum: LatLon | None) -> None:
    corners = shapely.get_coordinates(zone.shape)
    if not np.isfinite(corners).all():
        raise InputError(f"{zone.source} has a vertex that is not a number")
    if not zone.geographic:
        check_extent(corners, f"{zone.source} is")
    elif datum is None:
        raise InputError(
            f"{zone.source} is in latitude and longitude, but the stations are in local metres; "
            "give the datum that ties them to the Earth"
        )
    elif not is_well_within_extent(corners, datum):
        projected = to_metres(datum, corners)
        check_extent(projected, f"read as degrees (crs 'local' reads metres), {zone.source} is")
        check_extent(np.vstack([projected, (0, 0)]), f"together with the datum, {zone.source} is")
