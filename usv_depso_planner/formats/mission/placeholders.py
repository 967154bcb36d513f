"""Numbers such as 0,0 and -9999 that stand for no position."""

import re

import numpy as np

from ...chart.frame import Floats
from ..contents import LOCAL, WGS84, Contents, Place
from ..crs import looks_like_degrees

_NINES = re.compile(r"-?99+\.(0|9+)")
_FAR_DEGREES = 1.0
_FAR_DEGREES_ALONE = 10.0
"""For a 0 in only one coordinate: stations do lie on the equator and the prime meridian."""
_FAR_PROJECTED_M = 10_000.0
_FAR_LOCAL_M = 50_000.0


def drop_placeholders(contents: Contents, option: str | None) -> None:
    """Leave out those that lie far from every real position. `option` is the value of `--crs`."""
    places = contents.all_places
    suspects = [place for place in places if _is_filler(place.x) or _is_filler(place.y)]
    if not suspects:
        return
    real = np.array([(p.x, p.y) for p in places if not (_is_filler(p.x) or _is_filler(p.y))])
    crs = contents.crs or option or contents.default_crs
    if crs != WGS84 and not (option or contents.unit_m) and _are_degrees(real):
        crs = WGS84
    positions = {(place.x, place.y) for place in suspects}
    dropped = {xy for xy in positions if len(real) and _is_far(np.array(xy), real, crs)}
    kept = [place for place in contents.places if (place.x, place.y) not in dropped]
    for place in suspects:
        if kept and (place.x, place.y) in dropped:
            message = (
                f"{place.x:.10g}, {place.y:.10g} stands for no position, so these are left out"
            )
            contents.warn(message, _label(place))
        elif crs == WGS84 and place.x == place.y == 0:
            contents.warn("latitude 0, longitude 0 often stands for no position", place.where)
    if kept:
        contents.places = kept
        if contents.home and (contents.home.x, contents.home.y) in dropped:
            contents.home = None


def _is_filler(value: float) -> bool:
    return value == 0 or bool(_NINES.fullmatch(str(float(value))))


def _are_degrees(real: Floats) -> bool:
    """Whether undeclared x and y can hardly be metres, being all within one of each other."""
    return len(real) > 1 and looks_like_degrees(real) and 0 < np.ptp(real, axis=0).max() < 1


def _is_far(point: Floats, real: Floats, crs: str) -> bool:
    fillers = np.array([_is_filler(value) for value in point])
    gap = np.abs(real - point)[:, fillers].max(axis=1).min()
    if crs == WGS84:
        if (np.abs(point) > (180, 90))[fillers].any() and np.abs(real).max() <= 180:
            return bool(fillers.all() or np.abs(point[fillers]).max() > 180)
        if fillers.all():
            return bool(gap > _FAR_DEGREES)
        return bool(not point[fillers].any() and gap > _FAR_DEGREES_ALONE and _is_near(real))
    if crs != LOCAL:
        return bool(gap > _FAR_PROJECTED_M)
    if gap <= 3 * np.ptp(real, axis=0).max():
        return False
    return bool(gap > _FAR_LOCAL_M or (point[0] == point[1] <= -999))


def _is_near(real: Floats) -> bool:
    """Whether the positions lie together, and so show where the stations belong."""
    return len(real) > 1 and bool(np.ptp(real, axis=0).max() < _FAR_DEGREES_ALONE)


def _label(place: Place) -> str:
    return f"{place.name} ({place.where})" if place.name else place.where
