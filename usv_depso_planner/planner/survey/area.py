"""The part of a survey's area that the boat can get to."""

from functools import lru_cache

import numpy as np
import shapely
from shapely import Geometry

from ...chart.chart import Chart
from ...chart.frame import positions
from ...chart.water import Water
from ...errors import InputError, NoRouteError
from ...model import LatLon, Mission, Zone

NEGLIGIBLE = 0.0005
"""Of the area. Less that is cut off gives no warning."""


def survey_shape(mission: Mission) -> Geometry:
    """In metres."""
    if not any(zone.keep_in for zone in mission.survey):
        raise InputError("a survey needs an area to lie within, and has only ones to stay out of")
    return _shape_of(mission.survey, mission.datum)


@lru_cache(maxsize=1)
def _shape_of(zones: tuple[Zone, ...], datum: LatLon | None) -> Geometry:
    return Water(zones, datum).shape


def navigable_part(chart: Chart | None, area: Geometry) -> Geometry:
    return chart.clear_water(area) & area if chart else area


def reachable_part(
    mission: Mission, chart: Chart | None, area: Geometry, surroundings: Geometry, stand_off: float
) -> tuple[Geometry, list[str]]:
    """The clear water of the area's surroundings that is joined to the start, and any warnings.

    Without a home or a station, the start is in the water that has most of the area.
    """
    source = mission.survey[0].source
    warnings = []
    if not any(zone.keep_in for zone in mission.all_zones):
        warnings.append(f"no shore is known, so the route may leave {source}; give --water too")
    if not chart:
        return surroundings, warnings
    start = positions(filter(None, (mission.home, *mission.stations[:1])))[:1]
    everywhere = (
        chart.water.shape if chart.water.is_bounded else _with_shore(chart, surroundings, start)
    )
    bodies = shapely.get_parts(chart.clear_water(everywhere))
    shares = shapely.area(shapely.intersection(bodies, area))
    if not shares.any():
        depths = chart.water.depths
        deep = f" and is {depths.draft:g} m deep by {depths.source}" if depths else ""
        raise NoRouteError(f"{source} holds no water that keeps the clearance{deep}")
    body = int(shares.argmax())
    if len(start):  # A place within the clearance may be as near to a pool as to the main water.
        distances = shapely.distance(bodies, shapely.Point(start[0]))
        is_near = distances <= distances.min() + 5 * chart.clearance * (distances.min() > 0)
        body = int(np.where(is_near, shares, -1).argmax())
    if not shares[body]:
        raise NoRouteError(f"no water of {source} can be reached from the start")
    if (lost := 1 - shares[body] / shares.sum()) > NEGLIGIBLE:
        warnings.append(
            f"{lost:.1%} of the water in {source} is cut off from the rest, and is left out"
        )
    water = bodies[body] & surroundings
    if stand_off > chart.clearance:
        water &= chart.clear_water(surroundings, stand_off)
        if not (water & area).area:
            raise NoRouteError(f"{source} holds no water that keeps the stand-off")
    return water, warnings


def _with_shore(chart: Chart, area: Geometry, start: np.ndarray) -> Geometry:
    """Of water without bounds, enough to hold every way round its obstacles."""
    parts = [area.envelope, chart.water.shore.envelope, shapely.multipoints(start)]
    return shapely.box(*shapely.total_bounds(parts)).buffer(
        4 * chart.clearance + 1, join_style="mitre"
    )
