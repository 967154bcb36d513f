"""A plan's route as the points that every export writes."""

import math
from typing import NamedTuple

import numpy as np

from ..model import Command, Corner, Plan
from .text.values import printable


class RoutePoint(NamedTuple):
    """A corner. `lat` and `lon` are NaN in a mission of local metres."""

    role: str
    """One of home, station, detour, and return: the start again."""
    name: str
    x: float
    y: float
    lat: float
    lon: float
    dwell: float | None
    arrival_s: float
    commands: tuple[Command, ...]


def sortie_points(plan: Plan) -> list[list[RoutePoint]]:
    """The corners of each sortie. Home has that role once, so that it is read back once."""
    sorties = []
    for number, sortie in enumerate(plan.sorties):
        roles = ["detour"] * len(sortie.route)
        leaves_a_station = sortie.route[0].station is not None
        roles[-1] = (
            "home" if leaves_a_station and plan.mission.home and not plan.closed else "return"
        )
        roles[0] = "return" if number else "home"
        sorties.append([_point(plan, *each) for each in zip(sortie.route, roles, strict=True)])
    return sorties


def route_points(plan: Plan) -> list[RoutePoint]:
    return [point for sortie in sortie_points(plan) for point in sortie]


def stops(points: list[RoutePoint]) -> list[RoutePoint]:
    """Home and the stations, without the corners between them."""
    return [point for point in points if point.role in ("home", "station")]


def _point(plan: Plan, corner: Corner, role: str) -> RoutePoint:
    name, dwell = "home" if role == "home" else "", None
    commands: tuple[Command, ...] = ()
    if corner.station is not None:
        station = plan.mission.stations[corner.station]
        role, name, dwell = "station", printable(station.name), station.dwell
        commands = station.commands
    lat, lon = (math.nan if value is None else value for value in (corner.lat, corner.lon))
    return RoutePoint(role, name, corner.x, corner.y, lat, lon, dwell, corner.arrival_s, commands)


def decimal(value: float) -> str:
    """The shortest digits that read back as the same number, never with an exponent."""
    return np.format_float_positional(value + 0.0, trim="-")
