"""Reading MAVLink mission items, which `.plan` and `.waypoints` files both hold."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InputError, at
from ...model import Command
from ..contents import Contents, Fence, Outline, Place
from ..text.values import duration, number
from ..zones import circle
from .commands import PAYLOAD, SETTLING_S, Cmd, delay, delays_s, name_of, states_after

_GLOBAL_FRAMES = {0, 3, 5, 6, 10, 11}
_HOLDING = {Cmd.NAV_WAYPOINT, Cmd.NAV_LOITER_TIME, Cmd.NAV_SPLINE_WAYPOINT}
_VISITING = _HOLDING | {Cmd.NAV_LOITER_UNLIM, Cmd.NAV_LOITER_TURNS}
_POLYGON_KEEPS_IN: dict[int, bool] = {
    Cmd.NAV_FENCE_POLYGON_VERTEX_INCLUSION: True,
    Cmd.NAV_FENCE_POLYGON_VERTEX_EXCLUSION: False,
}
_CIRCLE_KEEPS_IN: dict[int, bool] = {
    Cmd.NAV_FENCE_CIRCLE_INCLUSION: True,
    Cmd.NAV_FENCE_CIRCLE_EXCLUSION: False,
}


class Item(NamedTuple):
    """A command. Its seven parameters are parsed only when they are used: the rest may be junk."""

    where: str
    frame: int
    command: int
    params: Sequence[object]

    @property
    def param1(self) -> object:
        return self.params[0]

    @property
    def lat_lon(self) -> Sequence[object]:
        return self.params[4:6]

    def position(self) -> tuple[float, float] | None:
        return position(*self.lat_lon)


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


def without_our_additions(items: list[Item], contents: Contents) -> list[Item]:
    """For a file of our own. Its speeds and its closing loiter came from options, not stations."""
    if items and items[-1].command == Cmd.NAV_LOITER_UNLIM and _repeats_last_waypoint(items):
        contents.warn("its final loiter is dropped; give --loiter to end with one again")
        items = items[:-1]
    if any(item.command == Cmd.DO_CHANGE_SPEED for item in items):
        contents.warn("its speed is dropped; give --speed to set one again")
    return [item for item in items if item.command != Cmd.DO_CHANGE_SPEED]


def _repeats_last_waypoint(items: list[Item]) -> bool:
    waypoints = [item.lat_lon for item in items if item.command == Cmd.NAV_WAYPOINT]
    return waypoints[-1:] == [items[-1].lat_lon]


def read_items(items: Sequence[Item], contents: Contents) -> None:
    """Add the items' stations, commands and fences to `contents`, and warn of the rest."""
    index = 0
    while index < len(items):
        item, used = items[index], 1
        with at(item.where):
            if item.command in _POLYGON_KEEPS_IN:
                used = _read_polygon(items, index, contents)
            elif item.command in _CIRCLE_KEEPS_IN:
                outline = circle(item.where, *_vertex(item), number(item.param1, "radius"))
                contents.fences.append(Fence(outline, _CIRCLE_KEEPS_IN[item.command]))
            elif item.command == Cmd.CONDITION_DELAY and _leads_to_payload(items, index):
                message = "CONDITION_DELAY becomes a wait at the station, as the next leg changes"
                contents.warn(message, item.where)
                _add_wait(_seconds(item) or 0, contents)
            else:
                _read_command(item, contents)
        index += used
    _warn_of_commands(contents)


def _read_command(item: Item, contents: Contents) -> None:
    name = name_of(item.command)
    if item.command in _VISITING and (point := item.position()):
        if item.frame not in _GLOBAL_FRAMES:
            raise InputError(f"frame {item.frame} does not hold a latitude and longitude")
        dwell = _seconds(item) if item.command in _HOLDING else None
        contents.add(Place(item.where, *point, dwell=dwell))
        if item.command not in _HOLDING:
            contents.warn(f"{name} becomes an ordinary station", item.where)
    elif item.command in PAYLOAD:
        _add_command(Command(item.command, _parameters(item)), contents)
    elif (contents.places or contents.start_commands) and _waits_in_place(item):
        _add_wait(_seconds(item) or 0, contents)
    elif item.command == Cmd.CONDITION_DISTANCE:
        contents.warn(
            f"{name} is dropped, so what follows it runs at the station before", item.where
        )
    else:
        reason = "it has no position" if item.command in _VISITING else "it is not a station"
        contents.warn(f"{name} is dropped, as {reason}", item.where)
        contents.others[f"{name} item"] += 1


def _add_command(command: Command, contents: Contents) -> None:
    if contents.places:
        last = contents.places[-1]
        contents.places[-1] = last._replace(commands=(*last.commands, command))
    else:
        contents.start_commands += (command,)


def _add_wait(seconds: float, contents: Contents) -> None:
    """It adds to the hold time. After a command it also keeps its place among the commands."""
    if contents.places:
        last = contents.places[-1]
        contents.places[-1] = last._replace(dwell=(last.dwell or 0) + seconds)
    if seconds and (not contents.places or contents.places[-1].commands):
        _add_command(delay(seconds), contents)


def _leads_to_payload(items: Sequence[Item], index: int) -> bool:
    """Whether a servo, relay or camera command comes between this item and the next waypoint."""
    later = (items[k].command for k in range(index + 1, len(items)))
    return next((each for each in later if each in PAYLOAD or each in _VISITING), None) in PAYLOAD


def _warn_of_commands(contents: Contents) -> None:
    if (seconds := delays_s(contents.start_commands)) > SETTLING_S:
        contents.warn(
            f"{seconds:g} s of delay before the first station are not in the planned time"
        )
    places_by_state: dict[str, dict[float | None, str]] = defaultdict(dict)
    for place in contents.places:
        for thing, state in states_after(place.commands).items():
            places_by_state[thing].setdefault(state, place.where)
    for thing, places in places_by_state.items():
        if len(places) > 1:
            message = (
                f"{thing} stays switched between stations, so a new order changes where it runs"
            )
            contents.warn(message, *places.values())


def _parameters(item: Item) -> tuple[float | None, ...]:
    return tuple(
        None if value is None or str(value).lower() == "nan" else number(value, f"param{k}")
        for k, value in enumerate(item.params, 1)
    )


def _waits_in_place(item: Item) -> bool:
    """Whether the item is a wait in seconds. A negative one waits for a time of day."""
    waits = item.command in (Cmd.NAV_DELAY, Cmd.NAV_LOITER_TIME)
    return waits and not str(item.param1).startswith("-")


def _seconds(item: Item) -> float | None:
    """Zero is what ground stations write for "not set", so it leaves the default in force."""
    return None if str(item.param1).lower() == "nan" else duration(item.param1) or None


def _vertex(item: Item) -> tuple[float, float]:
    lat, lon = item.lat_lon
    with at(item.where):
        return number(lon, "longitude"), number(lat, "latitude")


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
