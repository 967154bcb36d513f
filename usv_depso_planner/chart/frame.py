"""WGS 84 to metres east and north of a datum, and back."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..model import Corner, LatLon, Mission, Station

if TYPE_CHECKING:
    from pyproj import Geod

Floats = NDArray[np.float64]
Shapes = NDArray[np.object_]
EARTH_RADIUS_M = 6_371_000.0
DEGREE_M = math.radians(EARTH_RADIUS_M)
"""Of latitude, on a sphere. It is near enough for tolerances."""


@cache
def wgs84() -> Geod:
    """The ellipsoid. Missions in local metres never pay for loading pyproj."""
    from pyproj import Geod

    return Geod(ellps="WGS84")


def to_metres(datum: LatLon, lon_lat: ArrayLike) -> Floats:
    """Project rows of (longitude, latitude) to rows of (x, y).

    The projection is azimuthal equidistant: range and bearing from the datum are true.
    """
    lon, lat = np.asarray(lon_lat, dtype=float).reshape(-1, 2).T
    bearing, _, distance = _solve("inv", datum, lon, lat)
    bearing = np.radians(bearing)
    return np.column_stack([distance * np.sin(bearing), distance * np.cos(bearing)]) + 0.0


def to_degrees(datum: LatLon, xy: ArrayLike) -> Floats:
    """Turn rows of (x, y) back into rows of (longitude, latitude)."""
    x, y = np.asarray(xy, dtype=float).reshape(-1, 2).T
    lon, lat, _ = _solve("fwd", datum, np.degrees(np.arctan2(x, y)), np.hypot(x, y))
    return np.column_stack([lon, lat])


def _solve(problem: str, datum: LatLon, first: Floats, second: Floats) -> Floats:
    """Solve a geodesic problem from the datum. pyproj would take an array of one for a scalar."""
    given = np.array(np.broadcast_arrays(datum.lon, datum.lat, first, second))
    return np.array(getattr(wgs84(), problem)(*(given.tolist() if len(first) < 2 else given)))


def near_longitude(lon: float, lon_lat: Floats) -> Floats:
    """The same positions with longitudes within 180 degrees of `lon`, perhaps beyond 180."""
    return lon_lat - np.outer(np.round((lon_lat[:, 0] - lon) / 360), (360, 0))


def bow_per_square_metre(lat: float) -> float:
    """A line straight in degrees strays from one straight in metres by at most this x length²."""
    return (1.2 * math.tan(math.radians(min(abs(lat), 89))) + 0.2) / (8 * EARTH_RADIUS_M)


def placed(places: Sequence[Station], datum: LatLon | None) -> tuple[Station, ...]:
    """The places in the frame that has x = y = 0 at `datum`.

    One that has a latitude and longitude keeps them and gets new metres. One that has only metres
    keeps those and gets a latitude and longitude.
    """
    if datum is None:
        return tuple(places)
    metres = to_metres(datum, np.array([(each.lon, each.lat) for each in places], float)).tolist()
    degrees = to_degrees(datum, positions(places)).tolist()
    return tuple(
        replace(place, lat=lat, lon=lon) if place.lat is None else replace(place, x=x, y=y)
        for place, (x, y), (lon, lat) in zip(places, metres, degrees, strict=True)
    )


def about(mission: Mission, datum: LatLon) -> Mission:
    """The mission with x = y = 0 at `datum`."""
    home = placed([mission.home], datum)[0] if mission.home else None
    return replace(mission, stations=placed(mission.stations, datum), home=home, datum=datum)


def positions(places: Iterable[Station | Corner]) -> Floats:
    """Rows of (x, y)."""
    return np.array([(place.x, place.y) for place in places], float).reshape(-1, 2)
