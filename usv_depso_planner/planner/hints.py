"""Likely causes, in the stations' file, of stations that lie far from the water."""

import numpy as np
import shapely

from ..chart.frame import Floats, near_longitude, positions
from ..model import Mission

_PROJECTED_M = 100_000.0
"""Local metres are smaller than this; eastings and northings seldom are."""


def exchange_hint(mission: Mission, lost: list[int]) -> str:
    """A sentence if most stations are lost, and another reading would put them in the water."""
    if 2 * len(lost) < len(mission.stations):
        return ""
    if not mission.datum:
        if np.abs(positions(mission.stations)).max() < _PROJECTED_M:
            return ""
        return (
            ". The stations are read as local metres; if they are projected, as in UTM, "
            "give their system, such as --crs EPSG:32615"
        )
    waters = [zone for zone in mission.all_zones if zone.keep_in and zone.geographic]
    if not waters or waters[0].shape.is_empty:
        return ""
    shape = shapely.make_valid(waters[0].shape)
    written = np.array([(station.lon, station.lat) for station in mission.stations], float)

    def share_in_water(lon_lat: Floats) -> float:
        return float(
            shapely.intersects_xy(
                shape, *near_longitude(shape.envelope.centroid.x, lon_lat).T
            ).mean()
        )

    shares = {change: share_in_water(points) for change, points in _readings(written).items()}
    best = max(shares, key=shares.__getitem__)
    if shares[best] < 0.5 or shares[best] <= share_in_water(written):
        return ""
    return f". With {best}, the stations would lie in the water"


def _readings(written: Floats) -> dict[str, Floats]:
    """Other ways to read rows of longitude and latitude, the simplest first."""
    exchanged = "latitude and longitude exchanged"
    return {
        **_with_other_signs(written),
        exchanged: written[:, ::-1],
        **{
            f"{exchanged} and {change}": points
            for change, points in _with_other_signs(written[:, ::-1]).items()
        },
    }


def _with_other_signs(lon_lat: Floats) -> dict[str, Floats]:
    lon, lat = np.median(lon_lat, axis=0)
    longitudes = "longitudes west (with a minus sign)" if lon > 0 else "longitudes east (unsigned)"
    latitudes = "latitudes south (with a minus sign)" if lat > 0 else "latitudes north (unsigned)"
    return {
        longitudes: lon_lat * (-1, 1),
        latitudes: lon_lat * (1, -1),
        f"{latitudes} and {longitudes}": -lon_lat,
    }
