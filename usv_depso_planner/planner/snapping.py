"""Stations and a home that lie just ashore, moved into the water."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from ..chart.chart import Chart
from ..chart.frame import Floats, placed, positions
from ..chart.spurs import LONGEST
from ..chart.visibility.table import groups_of
from ..chart.water import metres
from ..kernels.thread_pool import thread_count
from ..limits import MAX_COORDINATE_M
from ..model import Mission
from ..settings import Settings
from .request import Stop
from .warm_up import warm_up_for

JUST_ASHORE_M = 100.0
"""So near to the water, an error suggests moving the place."""


class Choices(NamedTuple):
    """Points in clear water, each for one of the places."""

    places: NDArray[np.intp]
    points: Floats
    areas: Floats
    """Of the clear water round each, as far as it has been looked at."""


def snapped(mission: Mission, chart: Chart | None, settings: Settings) -> Mission:
    """With a warning for each place that is moved."""
    if not (chart and settings.snap):
        return mission
    warm_up_for(mission, settings)
    stops = [Stop(station, k) for k, station in enumerate(mission.stations)]
    stops += [Stop(mission.home)] if mission.home else []
    places, warnings = [stop.place for stop in stops], []
    points = positions(places)
    for k, (x, y) in _moves(chart, points, settings).items():
        (places[k],) = placed([replace(places[k], x=x, y=y, lat=None, lon=None)], mission.datum)
        warnings.append(
            f"{stops[k].label} is {metres(chart.water.distance_to_shore(points[k]))} from the "
            f"water, and is moved {metres(math.dist(points[k], (x, y)))} into it"
        )
    home = places.pop() if mission.home else None
    return replace(
        mission, stations=tuple(places), home=home, warnings=(*mission.warnings, *warnings)
    )


def snap_advice(stop: Stop, mission: Mission, chart: Chart | None, snap: float) -> str:
    """What to add to the reason why a stop cannot be reached, if it is just ashore."""
    point = positions([stop.place])[0]
    may_move = stop.station is not None or stop.place == mission.home or stop.label == "home"
    if not (chart and may_move) or chart.water.contains(point):
        return ""
    distance = chart.water.distance_to_shore(point)
    if distance <= snap:
        return ", which is too narrow there for the clearance"
    if distance > max(JUST_ASHORE_M, min(2 * snap, 10_000)):
        return ""
    return f" (a snap setting of {math.ceil(distance)} would move it in)"


def _moves(chart: Chart, points: Floats, settings: Settings) -> dict[int, list[float]]:
    """For each place that is near enough, the nearest clear point in the main water if any."""
    water, afloat = chart.water, chart.water.contains(points)
    ashore = np.flatnonzero(~afloat & (abs(points) <= MAX_COORDINATE_M).all(axis=1))
    ashore = ashore[[water.distance_to_shore(points[k]) <= settings.snap for k in ashore]]
    if not len(ashore):
        return {}
    choices = _choices(chart, points, ashore, settings.snap)
    is_main = np.ones(len(choices.places), bool)
    if len(choices.places) > len(set(choices.places)):
        is_main = _in_main_water(chart, choices, points[afloat], thread_count(settings.threads))
    distances = np.hypot(*(choices.points - points[choices.places]).T)
    by_rank = np.lexsort((distances, ~is_main))
    places, best = np.unique(choices.places[by_rank], return_index=True)
    return dict(zip(places.tolist(), choices.points[by_rank[best]].tolist(), strict=True))


def _choices(chart: Chart, points: Floats, ashore: NDArray[np.intp], snap: float) -> Choices:
    """The nearest point of each stretch of clear water, in bodies that are at most `snap` away."""
    offset = 1.03 * chart.clearance + 2 * chart.water.slack + 0.01  # Buffers are approximate.
    reach, places = snap + LONGEST * offset, shapely.points(points[ashore])
    surroundings = shapely.union_all(shapely.buffer(places, 3 * reach, cap_style="square"))
    bodies = shapely.get_parts(chart.water.shape & surroundings)
    clear, body = shapely.get_parts(shapely.buffer(bodies, -offset), return_index=True)
    place, part = shapely.STRtree(clear).query(places, "dwithin", reach)
    is_near = shapely.distance(places[place], bodies[body[part]]) <= snap * (1 + 1e-9)
    place, part = place[is_near], part[is_near]
    nearest = shapely.get_coordinates(shapely.shortest_line(clear[part], places[place]))[::2]
    return Choices(ashore[place], nearest, shapely.area(clear[part]))


def _in_main_water(
    chart: Chart, choices: Choices, afloat: Floats, threads: int
) -> NDArray[np.bool_]:
    """That is the water in which the most places can reach each other, and then the widest."""
    anchors = [each[:1] for each in chart.anchors(afloat)]
    groups = groups_of(chart.graph, np.vstack([choices.points, *anchors]), threads)
    chosen, given = np.split(groups, [len(choices.points)])

    def rank(group: int) -> tuple[int, float]:
        count = len(set(choices.places[chosen == group])) + int((given == group).sum())
        return count, choices.areas[chosen == group].max(initial=0)

    return chosen == max(np.unique(groups), key=rank)
