"""A plan's route, or some stations, as the points that every export writes."""

import math
from typing import NamedTuple

import numpy as np

from ..model import Command, Corner, Mission, Plan, Sortie, Station
from .contents import LINE_END, LINE_START, LINE_TURN
from .text.values import printable


class RoutePoint(NamedTuple):
    """A corner. `lat` and `lon` are NaN in a mission of local metres."""

    role: str
    """One of home, station, detour, the three of a line, and return: the start again."""
    name: str
    x: float
    y: float
    lat: float
    lon: float
    dwell: float | None = None
    arrival_s: float = 0.0
    commands: tuple[Command, ...] = ()

    @property
    def ends_line_leg(self) -> bool:
        """The way here lies on a line."""
        return self.role in (LINE_TURN, LINE_END)


def sortie_points(plan: Plan) -> list[list[RoutePoint]]:
    """The corners of each sortie. Home has that role once, so that it is read back once."""
    sorties = []
    for number, sortie in enumerate(plan.sorties):
        roles = ["detour"] * len(sortie.route)
        leaves_a_station = sortie.route[0].station is not None
        roles[-1] = (
            "home" if leaves_a_station and plan.mission.home and not plan.closed else "return"
        )
        roles[0] = "return" if number else "home" if plan.mission.home else "detour"
        sorties.append(_points(plan.mission, sortie, roles))
    return sorties


def route_points(plan: Plan) -> list[RoutePoint]:
    return [point for sortie in sortie_points(plan) for point in sortie]


def stops(points: list[RoutePoint]) -> list[RoutePoint]:
    """Home and the stations, without the corners between them."""
    return [point for point in points if point.role in ("home", "station")]


def lines_among(points: list[RoutePoint]) -> list[list[RoutePoint]]:
    """The points of each line, in the order in which they are sailed."""
    lines: list[list[RoutePoint]] = []
    for point in points:
        if point.role == LINE_START:
            lines.append([point])
        elif point.ends_line_leg:
            lines[-1].append(point)
    return lines


def station_points(mission: Mission) -> list[RoutePoint]:
    return [_point(station, "station", station.name) for station in mission.stations]


def _points(mission: Mission, sortie: Sortie, roles: list[str]) -> list[RoutePoint]:
    """A corner with two roles, such as a station at which a line starts, is a point for each."""
    points = []
    runs_ahead = [corner.run for corner in sortie.route[1:]] + [None]
    for corner, role, ahead in zip(sortie.route, roles, runs_ahead, strict=True):
        here = []
        if corner.run:
            kind = LINE_TURN if ahead == corner.run else LINE_END
            here.append(_point(corner, kind, mission.lines[corner.run.line].name))
        if corner.station is not None:
            station = mission.stations[corner.station]
            point = _point(corner, "station", station.name)
            here.append(point._replace(dwell=station.dwell, commands=station.commands))
        elif role == "home" or not (corner.run or (ahead and role == "detour")):
            here.append(_point(corner, role, "home" if role == "home" else ""))
        if ahead and ahead != corner.run:
            here.append(_point(corner, LINE_START, mission.lines[ahead.line].name))
        points += [point._replace(arrival_s=corner.arrival_s) for point in here]
    return points


def _point(place: Corner | Station, role: str, name: str) -> RoutePoint:
    lat, lon = (math.nan if value is None else value for value in (place.lat, place.lon))
    return RoutePoint(role, printable(name), place.x, place.y, lat, lon)


def decimal(value: float) -> str:
    """The shortest digits that read back as the same number, never with an exponent."""
    return np.format_float_positional(value + 0.0, trim="-")
