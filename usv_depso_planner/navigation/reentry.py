"""The way back for a boat that has been pushed across a fence, but is on charted water."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from ..chart.chart import Chart
from ..chart.frame import Floats, placed
from ..chart.legs import legs_between
from ..chart.pace import Pace
from ..chart.water import metres
from ..errors import NoRouteError
from ..model import Mission, Sortie, Station
from ..planner.request import Stop
from ..planner.ways import plan_leg
from ..settings import Settings

UNCHARTED_M = 10.0
"""Where only the fence shows water, the boat comes back from at most so far."""
CANDIDATES = 60


class Reentry(NamedTuple):
    leg: Sortie
    entry: Station
    """In clear water, within every fence."""
    warning: str


def way_back_in(
    mission: Mission, chart: Chart | None, settings: Settings, boat: Station, home: Station
) -> Reentry | None:
    """The shortest, by the rest of the chart. None if fences are not the trouble."""
    point = np.array([boat.x, boat.y])
    crossed = chart.water.zones_that_forbid(point) if chart and mission.fences else []
    if not (chart and crossed and all(zone in mission.fences for zone in crossed)):
        return None
    distance = chart.water.distance_to_shore(point)
    if distance > UNCHARTED_M and not any(zone.keep_in for zone in mission.zones):
        return None
    for reach in (2 * distance + 10 * chart.clearance + 20) * np.array([1, 5, 25]):
        window = shapely.box(*(point - reach), *(point + reach))
        zones = chart.water.zones_within(window, without=crossed)
        relaxed = Chart(zones, mission.datum, settings.clearance)
        points = np.vstack([point, _entries(chart, window, point, home)])
        legs = legs_between(points, Pace(1), relaxed)
        legs.measure([(0, k) for k in range(len(points))])
        lengths = legs.travel(range(len(points))).table[0, 1:]
        if np.isfinite(lengths).any():
            place = Station("the way back in", *points[1 + lengths.argmin()].tolist())
            entry, within = placed([place], mission.datum)[0], replace(mission, zones=tuple(zones))
            with suppress(NoRouteError):
                leg, _ = plan_leg(within, Stop(boat), Stop(entry), settings, relaxed)
                beyond = f"{metres(distance)} beyond {crossed[0].source}"
                return Reentry(leg, entry, f"the boat is {beyond}, and heads back in")
    return None


def _entries(chart: Chart, window: shapely.Polygon, boat: Floats, home: Station) -> Floats:
    """Points along the edge of clear water, in the body of it that leads home. Nearest first."""
    bodies = shapely.get_parts(chart.water.shape)
    body = shapely.multipolygons(bodies[shapely.intersects_xy(bodies, home.x, home.y)])
    if not body or (clear := (body & window).buffer(-1.05 * chart.clearance - 0.1)).is_empty:
        return np.empty((0, 2))
    edge = clear.boundary
    nearest = shapely.get_coordinates(shapely.shortest_line(edge, shapely.Point(boat)))[0]
    shares = np.linspace(0, 1, 4 * CANDIDATES)
    spread = shapely.get_coordinates(shapely.line_interpolate_point(edge, shares, normalized=True))
    by_distance = spread[np.hypot(*(spread - boat).T).argsort()]
    return np.vstack([nearest, by_distance[:CANDIDATES], by_distance[CANDIDATES::8]])
