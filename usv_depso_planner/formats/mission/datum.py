"""Where x = y = 0 lies, if the user has not said so."""

from dataclasses import replace

import numpy as np
import shapely

from ...chart.clipping import central_position, is_too_wide
from ...chart.frame import about, to_metres
from ...errors import InputError
from ...model import LatLon, Line, Mission, Zone

NEAR_M = 100_000.0
"""A datum this near the chart keeps the frame true enough."""


def in_one_frame(mission: Mission, *, has_datum: bool) -> Mission:
    """Without a home or a station, the datum is a point of the lines or of the survey's area.

    Only with a datum from the user may some of them be in degrees and others in metres.
    """
    drawn: list[Line | Zone] = [*mission.lines[:1], *mission.survey]
    geographic = [each for each in drawn if each.geographic]
    if geographic and not (mission.stations or mission.home):
        lon, lat = shapely.get_coordinates(geographic[0].shape)[0].tolist()
        mission = replace(mission, datum=LatLon(lat, lon))
    for each in [] if has_datum else drawn:
        if each.geographic != bool(mission.datum):
            label = each.source if isinstance(each, Zone) else f"line {each.name!r}"
            units = ["local metres", "latitude and longitude"]
            raise InputError(
                f"{label} is in {units[each.geographic]}, but the rest of the mission is in "
                f"{units[not each.geographic]}; give the datum at which x = y = 0 lies, or the crs"
            )
    return mission


def near_its_chart(mission: Mission) -> Mission:
    """Move a datum that was taken from a stray station onto the shore of the water.

    The shores of a wide chart may be anywhere, so there it goes to the middle of the stations.
    """
    if not mission.datum:
        return mission
    if not is_too_wide(moved := _on_its_shore(mission, mission.datum)):
        return moved
    middle = central_position(mission)
    is_near = np.hypot(*to_metres(mission.datum, middle[::-1])[0]) < NEAR_M
    return mission if is_near else about(mission, middle)


def _on_its_shore(mission: Mission, datum: LatLon) -> Mission:
    shapes = [zone.shape for zone in mission.all_zones if zone.keep_in and zone.geographic]
    if not shapes:
        return mission
    shore = shapely.get_coordinates(shapes[0])
    shore = shore[:: 1 + len(shore) // 1000]
    points = to_metres(datum, shore)
    if np.all((points.min(axis=0) < NEAR_M) & (points.max(axis=0) > -NEAR_M)):
        return mission
    lon, lat = shore[np.hypot(*(points - points.mean(axis=0)).T).argmin()].tolist()
    return about(mission, LatLon(lat, lon))
