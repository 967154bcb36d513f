"""The plain-text missions and fences of Mission Planner and MAVProxy: `QGC WPL 110`."""

import re

from ...errors import InputError, at, shown
from ...model import Command, Plan
from ..contents import Contents, Place
from ..route import decimal, route_points
from ..text.raw_file import RawFile
from . import mavlink
from .commands import FRAME_GLOBAL, FRAME_MISSION, Cmd, command
from .export import frame_of
from .fences import fence_items
from .transects import without_our_lines

HEADER = re.compile(r"QGC\s+WPL\s+(\d+)\W*", re.IGNORECASE)


def read(source: RawFile) -> Contents:
    lines = source.lines()
    where, first = next(lines, ("line 1", ""))
    if not HEADER.fullmatch(first):
        raise InputError(f"{where}: it starts with {shown(first)}, not with QGC WPL 110")
    contents = Contents()
    items: list[mavlink.Item] = []
    home_row = ""
    for row, (where, line) in enumerate(lines):
        with at(where):
            index, item = _item(where, line)
            if row == index == 0 and item.command in (0, Cmd.NAV_WAYPOINT):
                point, home_row = item.position(), line
                contents.home = Place(where, *point) if point else None
            else:
                items.append(item)
    if _is_ours(home_row, contents.home, items):
        items = without_our_lines(mavlink.without_our_additions(items, contents), contents)
    mavlink.read_items(items, contents)
    return contents


def _is_ours(home_row: str, home: Place | None, items: list[mavlink.Item]) -> bool:
    """The format names no author, but ground stations pad their digits and use other frames."""
    speeds = (item for item in items if item.command == Cmd.DO_CHANGE_SPEED)
    return (
        home is not None
        and home_row == _home_row(home.y, home.x)
        and all(item.frame == FRAME_MISSION for item in speeds)
    )


def _item(where: str, line: str) -> tuple[int, mavlink.Item]:
    fields = line.replace(";", " ").split()
    if len(fields) != 12:
        fields = line.replace(",", " ").split()
    if len(fields) != 12:
        raise InputError(f"a mission item has 12 fields, not {len(fields)}")
    index, _, frame, number, *params, _ = fields
    codes = mavlink.integer(frame, "frame"), mavlink.integer(number, "command")
    params = [field.replace(",", ".") for field in params]
    return mavlink.integer(index, "index"), mavlink.Item(where, *codes, params)


def write(plan: Plan, items: list[Command]) -> str:
    start = route_points(plan)[0]
    rows = [_row(index, frame_of(item), item) for index, item in enumerate(items, 1)]
    return _file([_home_row(start.lat, start.lon), *rows])


def write_fence(plan: Plan) -> str:
    """A list of fence items has no home."""
    items = fence_items(plan.mission)
    return _file([_row(index, FRAME_GLOBAL, item) for index, item in enumerate(items)])


def _file(rows: list[str]) -> str:
    return "\n".join(["QGC WPL 110", *rows, ""])


def _home_row(lat: float, lon: float) -> str:
    return _row(0, FRAME_GLOBAL, command(Cmd.NAV_WAYPOINT, 0, 0, 0, 0, lat, lon), current=True)


def _row(index: int, frame: int, item: Command, *, current: bool = False) -> str:
    unset = "NaN" if item.id == Cmd.DO_SET_ACTUATOR else "0"  # There, 0 would move an actuator.
    params = (unset if value is None else decimal(value) for value in item.params)
    return "\t".join(map(str, (index, int(current), frame, item.id, *params, 1)))
