"""The plain-text missions and fences of Mission Planner and MAVProxy: `QGC WPL 110`."""

import re

from ...errors import InputError, at, shown
from ...model import Plan
from ..contents import Contents, Place
from ..route import RoutePoint, decimal
from ..text.raw_file import RawFile
from . import mavlink

HEADER = re.compile(r"QGC\s+WPL\s+(\d+)\W*", re.IGNORECASE)


def read(source: RawFile) -> Contents:
    lines = source.lines()
    where, first = next(lines, ("line 1", ""))
    if not HEADER.fullmatch(first):
        raise InputError(f"{where}: it starts with {shown(first)}, not with QGC WPL 110")
    contents = Contents()
    items: list[mavlink.Item] = []
    for row, (where, line) in enumerate(lines):
        with at(where):
            index, item = _item(where, line)
            if row == index == 0 and item.command in (0, mavlink.WAYPOINT):
                point = item.position()
                contents.home = Place(where, *point) if point else None
            else:
                items.append(item)
    mavlink.read_items(items, contents)
    return contents


def _item(where: str, line: str) -> tuple[int, mavlink.Item]:
    fields = line.replace(";", " ").split()
    if len(fields) != 12:
        fields = line.replace(",", " ").split()
    if len(fields) != 12:
        raise InputError(f"a mission item has 12 fields, not {len(fields)}")
    index, _, frame, command, param1, _, _, _, lat, lon, _, _ = fields
    codes = mavlink.integer(frame, "frame"), mavlink.integer(command, "command")
    param1, lat, lon = (field.replace(",", ".") for field in (param1, lat, lon))
    return mavlink.integer(index, "index"), mavlink.Item(where, *codes, param1, lat, lon)


def write(plan: Plan) -> str:
    start, waypoints = mavlink.start_and_waypoints(plan)
    rows = [_row(index, p) for index, p in enumerate([start._replace(dwell=None), *waypoints])]
    return "\n".join(["QGC WPL 110", *rows, ""])


def _row(index: int, point: RoutePoint) -> str:
    frame = mavlink.FRAME_RELATIVE_ALTITUDE if index else mavlink.FRAME_GLOBAL
    parameters = map(decimal, (point.dwell or 0, 0, 0, 0, point.lat, point.lon, 0))
    return "\t".join(map(str, (index, int(index == 0), frame, mavlink.WAYPOINT, *parameters, 1)))
