"""WGS 84 to metres east and north of a datum, and back."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..model import LatLon, Mission, Station

if TYPE_CHECKING:
    from pyproj import Geod

Floats = NDArray[np.float64]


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
    """Solve a geodesic problem from the datum. Lists, as pyproj takes a 1-array for a scalar."""
    origin = [datum.lon] * len(first), [datum.lat] * len(first)
    return np.array(getattr(wgs84(), problem)(*origin, first.tolist(), second.tolist()))


def about(mission: Mission, datum: LatLon) -> Mission:
    """The mission with x = y = 0 at `datum`.

    A place that has a latitude and longitude keeps them and gets new metres. One that has only
    metres keeps those and gets a latitude and longitude.
    """

    def moved(place: Station) -> Station:
        if place.lat is None or place.lon is None:
            lon, lat = to_degrees(datum, (place.x, place.y))[0].tolist()
            return replace(place, lat=lat, lon=lon)
        x, y = to_metres(datum, (place.lon, place.lat))[0].tolist()
        return replace(place, x=x, y=y)

    home = mission.home and moved(mission.home)
    return replace(mission, stations=tuple(map(moved, mission.stations)), home=home, datum=datum)
