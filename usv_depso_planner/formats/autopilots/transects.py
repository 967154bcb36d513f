"""Lines in an autopilot's mission: those of our exports, and of QGroundControl's patterns."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ...errors import InputError, at
from ..contents import Contents, Outline, Place, line_through
from ..text.documents import as_dict, as_list
from ..text.values import number
from .commands import Cmd
from .export import ON_LINE_ALTITUDE_M
from .mavlink import Item


def without_our_lines(items: list[Item], contents: Contents) -> list[Item]:
    """Take out the waypoints that are reached along a line, and the one where it starts."""
    lines: list[list[int]] = []
    waypoints = [index for index, item in enumerate(items) if item.command == Cmd.NAV_WAYPOINT]
    for before, index in pairwise(waypoints):
        if str(items[index].params[6]) == str(ON_LINE_ALTITUDE_M):
            if not lines or lines[-1][-1] != before:
                lines.append([before])
            lines[-1].append(index)
    contents.lines += [line_through([_place(items[index]) for index in line]) for line in lines]
    taken = {index for line in lines for index in line}
    return [item for index, item in enumerate(items) if index not in taken]


def _place(item: Item) -> Place:
    lat, lon = item.lat_lon
    with at(item.where):
        return Place(item.where, number(lon, "longitude"), number(lat, "latitude"))


def read_transects(
    entry: dict[str, Any], points: Sequence[tuple[float, float]], where: str, contents: Contents
) -> None:
    """Add those of a survey or a corridor scan, without their turnarounds.

    `points` lists them one after the other, and each has as many as the corridor's centre line.
    """
    style = as_dict(entry["TransectStyleComplexItem"], where)
    turn = int(number(style.get("TurnAroundDistance", 0), "TurnAroundDistance") > 0)
    size = max(len(as_list(entry.get("polyline", []), "polyline")), 2) + 2 * turn
    if style.get("HoverAndCapture") or len(points) % size:
        raise InputError(
            "its transects cannot be told apart; save it without hover and capture, or give its "
            "area with --survey"
        )
    contents.lines += [
        Outline(f"{where}, transect {count}", [transect[turn : size - turn]])
        for count, transect in enumerate(np.reshape(points, (-1, size, 2)), 1)
    ]
