"""Stations far from all the others, and the slip of the pen that may have put them there."""

import numpy as np

from ...chart.frame import EARTH_RADIUS_M, Floats
from ...errors import InputError
from ...limits import MAX_EXTENT_M
from ..contents import Contents, Place

_FAR_M = 100_000.0
_NEARER = 10
"""A correction is believed if it brings a station so many times nearer to the others."""


def check_strays(places: list[Place], lon_lat: Floats, contents: Contents) -> None:
    """Name each stray, with the correction that would put it among the others.

    One that can be corrected is an error unless it is beyond the limit of a mission's extent,
    where planning will refuse or skip it anyway.
    """
    centre = _centre(lon_lat)
    distances = _distances(lon_lat, centre)
    spread = np.sort(distances)[(len(places) - 1) // 2]
    for row in np.flatnonzero(distances > max(_FAR_M, _NEARER * spread)):
        place, distance = places[row], distances[row]
        label = f"{place.name} ({place.where})"
        far = f"{distance / 1000:,.0f} km from the others"
        if slip := _slip(lon_lat[row], centre, min(distance / _NEARER, 3 * spread + _FAR_M)):
            if distance < MAX_EXTENT_M and _is_as_written(place, lon_lat[row]):
                raise InputError(f"{label} is {far}: {slip[0]}; {slip[1]}")
            contents.warn(f"{slip[0]}, which puts it far from the others; {slip[1]}", label)
        elif len(places) > 2 and 2 * np.count_nonzero(distances < _FAR_M) > len(places):
            contents.warn("stations lie far apart; check these positions", f"{label}, {far}")


def _centre(lon_lat: Floats) -> Floats:
    """The position in the middle. Of two halves it is in the one that has the minus signs."""
    lower_median = np.sort(lon_lat, axis=0)[(len(lon_lat) - 1) // 2]
    centre: Floats = lon_lat[_distances(lon_lat, lower_median).argmin()]
    return centre


def _distances(lon_lat: Floats, centre: Floats) -> Floats:
    (lon, lat), (lon_0, lat_0) = np.radians(lon_lat).T, np.radians(centre)
    cosine = np.sin(lat) * np.sin(lat_0) + np.cos(lat) * np.cos(lat_0) * np.cos(lon - lon_0)
    metres: Floats = EARTH_RADIUS_M * np.arccos(np.clip(cosine, -1, 1))
    return metres


def _slip(point: Floats, centre: Floats, reach: float) -> tuple[str, str] | None:
    """The likely mistake and its remedy, if that brings the point within reach of the centre."""
    lon, lat = point.tolist()
    corrections = {
        _wrong_sign("longitude", lon): (-lon, lat),
        _wrong_sign("latitude", lat): (lon, -lat),
        ("both signs seem to be wrong", "change them"): (-lon, -lat),
        ("latitude and longitude seem to be exchanged", "change them back"): (lat, lon),
    }
    distances = _distances(np.array([*corrections.values()]), centre)
    return [*corrections][distances.argmin()] if distances.min() < reach else None


def _wrong_sign(axis: str, value: float) -> tuple[str, str]:
    if value > 0:
        return f"the minus sign of a {axis} seems to be missing", "add it"
    return f"a {axis} has a minus sign that the others lack", "add theirs, or remove this one"


def _is_as_written(place: Place, point: Floats) -> bool:
    """Whether the file itself has degrees, in which a sign can be wrong."""
    return bool(np.allclose((place.x, place.y), point))
