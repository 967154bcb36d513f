"""A plan's route as the points that every export writes."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..model import Plan
from .values import printable


class RoutePoint(NamedTuple):
    """A corner. `lat` and `lon` are NaN in a mission of local metres."""

    role: str
    """One of home, station, detour, and return: the end of a closed route."""
    name: str
    x: float
    y: float
    lat: float
    lon: float
    dwell: float | None


def route_points(plan: Plan) -> list[RoutePoint]:
    points = []
    for index, corner in enumerate(plan.route):
        role = _role(plan, index)
        place = plan.mission.home if role == "home" else None
        if corner.station is not None:
            place = plan.mission.stations[corner.station]
        name = "home" if role == "home" else printable(place.name) if place else ""
        lat, lon = (math.nan if value is None else value for value in (corner.lat, corner.lon))
        dwell = place.dwell if place else None
        points.append(RoutePoint(role, name, corner.x, corner.y, lat, lon, dwell))
    return points


def stops(points: list[RoutePoint]) -> list[RoutePoint]:
    """Home and the stations, without the corners between them."""
    return [point for point in points if point.role in ("home", "station")]


def _role(plan: Plan, index: int) -> str:
    if plan.route[index].station is not None:
        return "station"
    if index == 0:
        return "home"
    if index < len(plan.route) - 1:
        return "detour"
    ends_at_home = not plan.closed and plan.route[0].station is not None and plan.mission.home
    return "home" if ends_at_home else "return"


def decimal(value: float) -> str:
    """The shortest digits that read back as the same number, never with an exponent."""
    return np.format_float_positional(value + 0.0, trim="-")
