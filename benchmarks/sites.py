"""Random places on real lakes, for voyages."""

import cmath
import math
from dataclasses import replace
from functools import cache

import numpy as np
import shapely
from common import LAKES, lake, stations_afloat

from usv_depso_planner import Mission, Plan, Zone
from usv_depso_planner.chart.frame import Floats, about, positions, to_degrees
from usv_depso_planner.chart.water import Water
from usv_depso_planner.model import LatLon

Random = np.random.Generator


@cache
def water_of(name: str) -> Water:
    mission = lake(name)
    return Water(mission.zones, mission.datum)


def site(
    random: Random, side: float, count: int, margin: float, *, fenced: bool = False
) -> Mission:
    """A square of a real lake with a stretch of its shore, and random stations and home in it."""
    water = water_of(random.choice(list(LAKES)))
    while True:
        centre = random.choice(shapely.get_coordinates(water.shore))
        part = shapely.clip_by_rect(water.shape, *(centre - side / 2), *(centre + side / 2))
        if 0.25 < part.buffer(-min(25, side / 8)).area / side**2 < 0.7:
            break

    def zone(shape: shapely.Geometry, source: str) -> Zone:
        degrees = shapely.transform(shape, lambda points: to_degrees(water.datum, points))
        return Zone(degrees, keep_in=True, geographic=True, source=source)

    lon, lat = to_degrees(water.datum, centre)[0].tolist()
    fence = max(shapely.get_parts(part.buffer(-15).simplify(3)), key=shapely.area)
    fences = (zone(fence, "the fence"),) if fenced else ()
    mission = Mission((), datum=LatLon(lat, lon), zones=(zone(part, "the lake"),), fences=fences)
    within = replace(mission, zones=mission.all_zones)
    home, *stations = stations_afloat(within, 1 + count, random, margin)
    return about(replace(mission, stations=tuple(stations), home=home), LatLon(home.lat, home.lon))


def vector(random: Random, shortest: float, longest: float) -> tuple[float, float]:
    point = cmath.rect(random.uniform(shortest, longest), random.uniform(0, math.tau))
    return point.real, point.imag


def buoys_on(route: Plan, count: int, random: Random) -> Floats:
    """On the route or just beside it, but not within 8 m of a station or home."""
    line = shapely.LineString(positions(route.route))
    spots = shapely.line_interpolate_point(line, random.random(4 * count), normalized=True)
    centres = shapely.get_coordinates(spots) + random.normal(0, 0.7, (len(spots), 2))
    stops = positions([route.route[0], *route.mission.stations])
    clear = np.linalg.norm(centres[:, np.newaxis] - stops, axis=-1).min(axis=1) > 8
    kept = centres[clear][:count]
    return np.column_stack([kept, random.uniform(0.4, 1.5, len(kept))])
