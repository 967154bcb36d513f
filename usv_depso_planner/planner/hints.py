"""Likely causes, in the stations' file, of stations that lie far from the water."""

import numpy as np
import shapely

from ..chart.frame import near_longitude
from ..model import Mission


def exchange_hint(mission: Mission, lost: list[int]) -> str:
    """A sentence if most stations are lost, and would be in the water as longitude, latitude."""
    waters = [zone for zone in mission.all_zones if zone.keep_in and zone.geographic]
    if not waters or 2 * len(lost) < len(mission.stations):
        return ""
    shape = shapely.make_valid(waters[0].shape)
    exchanged = [(station.lat, station.lon) for station in mission.stations]
    lon, lat = near_longitude(shape.bounds[0], np.array(exchanged, float)).T
    if shapely.intersects_xy(shape, lon, lat).mean() <= 0.5:
        return ""
    return ". With latitude and longitude exchanged, the stations would lie in the water"
