"""From an order of nodes to the corners of a sortie, with their times."""

from collections.abc import Sequence

import numpy as np

from ..chart.frame import positions, to_degrees
from ..chart.pace import Pace
from ..model import Corner, LatLon, Sortie
from .ordering import is_rounded
from .stops import ReachableStops


def with_ends(stops: ReachableStops, visits: list[int], *, first: bool) -> list[int]:
    return [0 if first else stops.depot, *visits, *([] if stops.end is None else [stops.end])]


def sortie_of(stops: ReachableStops, nodes: list[int], *, first: bool) -> Sortie:
    route, holds = [], []
    for k, node in enumerate(nodes):
        place, station, _ = stops.stop(node)
        *turns, last = stops.corners(nodes[k - 1], node) if k else [Corner(0, 0)]
        if node == 0 and (k > 0 or not first):  # back at the start, which has had its visit
            station = None
        corner = Corner(place.x, place.y, place.lat, place.lon, station, last.by_spur, run=last.run)
        route += [*turns, corner]
        holds += [0.0] * len(turns) + [0.0 if station is None else stops.dwell(node)]
    return timed(route, holds, stops.pace, stops.mission.datum, rounded=is_rounded(stops))


def timed(
    corners: Sequence[Corner],
    holds: Sequence[float],
    pace: Pace,
    datum: LatLon | None,
    *,
    rounded: bool = False,
) -> Sortie:
    """With a time of arrival at each corner, and its latitude and longitude."""
    points, route = positions(corners), []
    steps = np.diff(points, axis=0, prepend=points[:1])
    lengths = np.hypot(*steps.T)
    leaving = np.cumsum(pace.seconds(steps) + holds)
    degrees = to_degrees(datum, points).tolist() if datum else [(None, None)] * len(corners)
    for corner, (lon, lat), time in zip(corners, degrees, (leaving - holds).tolist(), strict=True):
        located = corner if corner.lat is not None else corner._replace(lat=lat, lon=lon)
        route.append(located._replace(arrival_s=time))
    length = np.floor(lengths + 0.5).sum() if rounded else lengths.sum()
    return Sortie(tuple(route), float(length), float(leaving[-1]))


def joined(first: Sortie, second: Sortie) -> Sortie:
    """The second begins where the first ends."""
    later = (
        each._replace(arrival_s=each.arrival_s + first.duration_s) for each in second.route[1:]
    )
    length, seconds = first.length_m + second.length_m, first.duration_s + second.duration_s
    return Sortie((*first.route, *later), length, seconds)
