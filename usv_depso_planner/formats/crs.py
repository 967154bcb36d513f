"""From a file's coordinate system to longitude and latitude, or to plain metres."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..chart.frame import Floats
from ..errors import InputError, shown
from ..limits import MAX_COORDINATE_M
from .contents import LOCAL, WGS84

if TYPE_CHECKING:
    from pyproj import Transformer

_NAMES_OF_WGS84 = re.compile(
    r"(urn:ogc:def:crs:)?(EPSG:+4326|(OGC:[\d.]*:?)?CRS:?84)|WGS ?84", re.I
)
_DEGREES = np.array([180.0, 90.0]) + 1e-9  # Reprojected shores overshoot by a rounding error.


def normalised(crs: str) -> str:
    """LOCAL or WGS84 for any of their names, else the name as given."""
    name = crs.strip()
    if name.lower() == LOCAL or name.startswith(("LOCAL_CS[", "ENGCRS[")):
        return LOCAL
    return WGS84 if _NAMES_OF_WGS84.fullmatch(name) else name


def is_projected(crs: str) -> bool:
    if crs in (LOCAL, WGS84):
        return False
    system = _transformer(crs).source_crs
    return bool(system and system.is_projected)


def fits_degrees(xy: Floats) -> bool:
    return bool((np.abs(xy) <= _DEGREES).all())


def looks_like_degrees(points: ArrayLike) -> bool:
    """Whether x and y would be a speck far from the origin as metres, but a lake as degrees."""
    xy = np.asarray(points, dtype=float).reshape(-1, 2)
    if not len(xy) or not (fits_degrees(xy) or fits_degrees(xy[:, ::-1])):
        return False
    extent = np.ptp(xy, axis=0).max()
    digits = 2 if extent >= 1 or extent == 0 else 0
    precise = not np.allclose(xy, xy.round(digits), rtol=0, atol=1e-9)
    return bool(precise and extent < 10 and np.abs(xy).max() > 4 * extent)


def convert(
    xy: Floats, crs: str, where: Callable[[int], str], unit_m: float | None = None
) -> Floats:
    """Rows of metres if `crs` is LOCAL, else of longitude and latitude. `where` names a row."""

    def require(valid: ArrayLike, problem: Callable[[float, float], str]) -> None:
        if len(bad := np.flatnonzero(~np.all(valid, axis=1))):
            raise InputError(f"{where(int(bad[0]))}: {problem(*xy[bad[0]].tolist())}")

    require(np.isfinite(xy), lambda x, y: f"{x}, {y} is not a pair of finite numbers")
    if crs == WGS84:
        require(np.abs(xy) <= _DEGREES, _out_of_range)
        return np.clip(xy, [-180, -90], [180, 90])
    near = np.abs(xy) <= MAX_COORDINATE_M / (unit_m or 1)
    require(near, lambda x, y: f"{x:g}, {y:g} is beyond the limit of {MAX_COORDINATE_M:g} m")
    if crs == LOCAL:
        return xy * (unit_m or 1)
    x, y = (xy * _scale(crs, unit_m)).T.tolist()
    lon_lat = np.column_stack(_transformer(crs).transform(x, y))
    require(np.abs(lon_lat) <= _DEGREES, lambda x, y: f"{x}, {y} is not a place in {shown(crs)}")
    return lon_lat


def from_degrees(lon_lat: Floats, crs: str) -> Floats:
    """The reverse of `convert`."""
    if crs in (LOCAL, WGS84):
        return lon_lat
    lon, lat = lon_lat.T.tolist()
    return np.column_stack(_transformer(crs).transform(lon, lat, direction="INVERSE"))


def _out_of_range(lon: float, lat: float) -> str:
    fault = (
        f"latitude {lat} is outside -90 to 90"
        if abs(lat) > 90
        else f"longitude {lon} is outside -180 to 180"
    )
    if abs(lon) <= 90 and abs(lat) <= 180:
        return f"{fault}; are latitude and longitude exchanged (swapped)?"
    if max(abs(lon), abs(lat)) > 360:
        return f"{fault}; projected coordinates need --crs, and in a table the headings x and y"
    return fault


def _scale(crs: str, unit_m: float | None) -> float:
    """From the unit in a heading to the system's own. "ft" stands for the survey foot too."""
    system = _transformer(crs).source_crs
    if not (unit_m and system and system.is_projected):
        return 1.0
    scale = unit_m / system.axis_info[0].unit_conversion_factor
    return 1.0 if math.isclose(scale, 1, rel_tol=1e-4) else scale


@lru_cache(maxsize=16)
def _transformer(crs: str) -> Transformer:
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    try:
        system = CRS.from_user_input(crs)
        if system.is_geographic or system.is_projected:
            return Transformer.from_crs(system, WGS84, always_xy=True)
    except (ProjError, ValueError):
        pass
    raise InputError(
        f"{shown(crs)} is not a known coordinate system of a map; "
        "give a code such as EPSG:32618, or local for plain metres"
    )
