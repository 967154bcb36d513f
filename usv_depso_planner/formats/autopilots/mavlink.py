"""MAVLink mission items, which `.plan` and `.waypoints` files both hold."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InputError, at
from ...model import Plan
from ..contents import Contents, Fence, Outline, Place
from ..route import RoutePoint, route_points
from ..text.values import duration, number
from ..zones import circle

MAX_AUTOPILOT_ITEMS = 650
WAYPOINT = 16
FRAME_GLOBAL = 0
FRAME_RELATIVE_ALTITUDE = 3

_GLOBAL_FRAMES = {0, 3, 5, 6, 10, 11}
_LOITER_TIME, _SPLINE_WAYPOINT, _DELAY = 19, 82, 93
_HOLDING = {WAYPOINT, _LOITER_TIME, _SPLINE_WAYPOINT}
_VISITING = _HOLDING | {17, 18}
_POLYGON_KEEPS_IN = {5001: True, 5002: False}
_CIRCLE_KEEPS_IN = {5003: True, 5004: False}
_NAMES = {
    16: "NAV_WAYPOINT",
    17: "NAV_LOITER_UNLIM",
    18: "NAV_LOITER_TURNS",
    19: "NAV_LOITER_TIME",
    20: "NAV_RETURN_TO_LAUNCH",
    21: "NAV_LAND",
    22: "NAV_TAKEOFF",
    93: "NAV_DELAY",
    177: "DO_JUMP",
    178: "DO_CHANGE_SPEED",
    181: "DO_SET_RELAY",
    183: "DO_SET_SERVO",
    201: "DO_SET_ROI",
    206: "DO_SET_CAM_TRIGG_DIST",
    530: "SET_CAMERA_MODE",
    2000: "IMAGE_START_CAPTURE",
    5000: "NAV_FENCE_RETURN_POINT",
    5100: "NAV_RALLY_POINT",
}


class Item(NamedTuple):
    """A command. Its parameters are parsed only when they are used: the rest may be junk."""

    where: str
    frame: int
    command: int
    param1: object
    lat: object
    lon: object

    def position(self) -> tuple[float, float] | None:
        return position(self.lat, self.lon)


def position(lat: object, lon: object) -> tuple[float, float] | None:
    """Longitude and latitude, or None for 0,0 and for nulls, which both mean "not set"."""
    if lat is None and lon is None:
        return None
    point = number(lon, "longitude"), number(lat, "latitude")
    return point if any(point) else None


def integer(value: object, what: str) -> int:
    if not (result := number(value, what)).is_integer():
        raise InputError(f"{what} {result} is not a whole number")
    return int(result)


def read_items(items: Sequence[Item], contents: Contents) -> None:
    """Add the items' stations and fences to `contents`, and warn of the rest."""
    index = 0
    while index < len(items):
        item, used = items[index], 1
        with at(item.where):
            if item.command in _POLYGON_KEEPS_IN:
                used = _read_polygon(items, index, contents)
            elif item.command in _CIRCLE_KEEPS_IN:
                outline = circle(item.where, *_vertex(item), number(item.param1, "radius"))
                contents.fences.append(Fence(outline, _CIRCLE_KEEPS_IN[item.command]))
            else:
                _read_command(item, contents)
        index += used


def _read_command(item: Item, contents: Contents) -> None:
    name = _NAMES.get(item.command, f"command {item.command}")
    if item.command in _VISITING and (point := item.position()):
        if item.frame not in _GLOBAL_FRAMES:
            raise InputError(f"frame {item.frame} does not hold a latitude and longitude")
        dwell = _seconds(item) if item.command in _HOLDING else None
        contents.add(Place(item.where, *point, dwell=dwell))
        if item.command not in _HOLDING:
            contents.warn(f"{name} becomes an ordinary station", item.where)
    elif contents.places and _waits_in_place(item):
        last = contents.places[-1]
        contents.places[-1] = last._replace(dwell=(last.dwell or 0) + (_seconds(item) or 0))
    else:
        reason = "it has no position" if item.command in _VISITING else "it is not a station"
        contents.warn(f"{name} is dropped, as {reason}", item.where)
        contents.others[f"{name} item"] += 1


def _waits_in_place(item: Item) -> bool:
    """Whether the item is a wait in seconds. A negative one waits for a time of day."""
    return item.command in (_DELAY, _LOITER_TIME) and not str(item.param1).startswith("-")


def _seconds(item: Item) -> float | None:
    """Zero is what ground stations write for "not set", so it leaves the default in force."""
    return None if str(item.param1).lower() == "nan" else duration(item.param1) or None


def _vertex(item: Item) -> tuple[float, float]:
    with at(item.where):
        return number(item.lon, "longitude"), number(item.lat, "latitude")


def _read_polygon(items: Sequence[Item], start: int, contents: Contents) -> int:
    """Read the fence that starts at this item, and return its number of items."""
    first = items[start]
    count = integer(first.param1, "the vertex count")
    run = items[start : start + max(count, 0)]
    vertices = [_vertex(i) for i in run if (i.command, i.param1) == (first.command, first.param1)]
    if count < 3:
        raise InputError(f"a fence declares {count} vertices but needs at least 3")
    if len(vertices) != count:
        raise InputError(f"a fence declares {count} vertices but has {len(vertices)}")
    outline = Outline(first.where, [np.array(vertices)])
    contents.fences.append(Fence(outline, _POLYGON_KEEPS_IN[first.command]))
    return count


def start_and_waypoints(plan: Plan) -> tuple[RoutePoint, list[RoutePoint]]:
    """A station at the start is a waypoint too, as the autopilot replaces its home item.

    The way back is waypoints like any other. Return-to-launch would go straight over land.
    """
    points = route_points(plan)
    return points[0], points[1:] if points[0].role == "home" else points


def export_warnings(plan: Plan) -> list[str]:
    count = 1 + len(start_and_waypoints(plan)[1])
    if count <= MAX_AUTOPILOT_ITEMS:
        return []
    return [f"it has {count:,} mission items; many autopilots store about {MAX_AUTOPILOT_ITEMS}"]
