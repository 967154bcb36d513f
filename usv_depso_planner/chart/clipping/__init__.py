"""A chart that is too wide or too detailed, cut down to what a mission needs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from ...limits import MAX_COORDINATE_M, MAX_SHORE_VERTICES
from ...model import LatLon, Line, Mission, Zone
from ..frame import Floats, positions, to_degrees, to_metres
from .pieces import Same, corners_in_metres, is_too_far_across, pieces_within
from .window import Box, Window, boxes_round, central_point, margin_for


def clipped(mission: Mission) -> Mission:
    """The mission itself if its chart is within the limits. Else its first zone is a Window."""
    if not is_too_wide(mission):
        return mission
    places = _places(mission)
    for box in _boxes(mission, places):
        cut = [_cut(zone, box, mission.datum, places) for zone in mission.zones]
        zones = tuple(zone for zone in cut if not (zone.radius and zone.shape.is_empty))
        wide = [was for was, now in zip(mission.zones, cut, strict=True) if was is not now]
        window = Window.onto(box, mission.zones, wide)
        if _fits((window, *zones, *mission.fences), mission.datum):
            return replace(
                mission,
                zones=(window, *zones),
                warnings=(*mission.warnings, *_left_out(wide, zones)),
            )
    return mission  # Water names the limit that it breaks.


def is_too_wide(mission: Mission) -> bool:
    """Not if clipping cannot help: the zones are then refused with the cause."""
    zones, datum = mission.all_zones, mission.datum
    has_frame = bool(datum) or not any(zone.geographic for zone in zones)
    return has_frame and not _fits(zones, datum) and _fits(mission.fences, datum)


def central_position(mission: Mission) -> LatLon:
    """Of the place that the window is laid round. It makes a good datum for a wide chart."""
    assert mission.datum
    lon, lat = to_degrees(mission.datum, central_point(_places(mission)))[0].tolist()
    return LatLon(lat, lon)


def window_of(mission: Mission) -> Window | None:
    return next((zone for zone in mission.zones if isinstance(zone, Window)), None)


def unclipped(mission: Mission) -> Mission:
    return replace(mission, zones=window.whole) if (window := window_of(mission)) else mission


def _places(mission: Mission) -> Floats:
    """Home, the stations, and the corners of the lines and the survey; or else the datum."""
    points = np.vstack(
        [positions(filter(None, (mission.home, *mission.stations))), *_corners(mission)]
    )
    points = points[(abs(points) <= MAX_COORDINATE_M).all(axis=1)]
    return points if len(points) else np.zeros((1, 2))


def _corners(mission: Mission) -> Iterator[Floats]:
    """Not of lines that are laid out, so that the window is the same before and after."""
    drawn: list[Line | Zone] = [line for line in mission.lines if not line.laid_out]
    for each in [*drawn, *mission.survey]:
        corners = shapely.get_coordinates(each.shape.convex_hull)
        if not each.geographic:
            yield corners
        elif mission.datum:
            yield to_metres(mission.datum, corners)


def _fits(zones: tuple[Zone, ...], datum: LatLon | None) -> bool:
    if sum(shapely.get_num_coordinates(zone.shape) for zone in zones) > MAX_SHORE_VERTICES:
        return False
    return not any(is_too_far_across(zone.shape, _datum_of(zone, datum)) for zone in zones)


def _boxes(mission: Mission, places: Floats) -> Iterator[Box]:
    """Best first. Round a lake that is within the limits, a window takes no water away."""
    for zone in mission.all_zones:
        is_lake = zone.keep_in and not (zone.radius or zone.shape.is_empty)
        if is_lake and _fits((zone,), mission.datum):
            corners = corners_in_metres(Same(zone.shape), _datum_of(zone, mission.datum))
            yield Box.round_points(corners, margin_for(np.ptp(corners, axis=0).max() / 8))
    yield from boxes_round(places)


def _cut(zone: Zone, box: Box, datum: LatLon | None, places: Floats) -> Zone:
    """The zone itself if all of it is needed."""
    frame = _datum_of(zone, datum)
    if zone.radius:
        is_far = not zone.keep_in and box.distance_to(zone.shape, frame) > 2 * zone.radius
        return replace(zone, shape=shapely.Point()) if is_far else zone
    pieces = pieces_within(Same(zone.shape), box, frame, keep_in=zone.keep_in)
    if pieces is None:
        return zone
    return replace(zone, shape=pieces.bodies_near(places) if zone.keep_in else pieces.shape)


def _datum_of(zone: Zone, datum: LatLon | None) -> LatLon | None:
    return datum if zone.geographic else None


def _left_out(wide: list[Zone], kept: tuple[Zone, ...]) -> list[str]:
    """A file of obstacles that has none here may have been misread."""
    sources = {zone.source for zone in kept if zone.keep_in or not zone.shape.is_empty}
    return [
        f"nothing of {source} lies near the stations, so it changes nothing; check its "
        "coordinates (crs 'local' reads metres)"
        for source in dict.fromkeys(zone.source for zone in wide)
        if source not in sources
    ]
