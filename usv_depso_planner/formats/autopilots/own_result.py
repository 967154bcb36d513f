"""Our own `--json` result as a mission: its stations, home and lines, not its transits."""

from typing import Any

from ...errors import InputError, at
from ...model import Command
from ..contents import LOCAL, Contents, Place, line_through
from ..text.documents import as_dict, as_list
from ..text.values import duration, number
from .commands import PARAMETERS
from .mavlink import integer


def is_result(document: Any) -> bool:
    return isinstance(document, dict) and {"format_version", "stations", "datum"} <= document.keys()


def read(document: dict[str, Any]) -> Contents:
    axes = ("lon", "lat") if document["datum"] else ("x", "y")
    contents = Contents() if document["datum"] else Contents(crs=LOCAL)
    for index, entry in enumerate(as_list(document["stations"], "stations"), 1):
        contents.add(_place(entry, f"station {index}", axes))
    if home := document.get("home"):
        contents.home = _place(home, "home", axes)
    for index, entry in enumerate(as_list(document.get("lines", []), "lines"), 1):
        with at(where := f"entry {index} of lines"):
            line = as_dict(entry, "a line")
            corners = [_place(each, where, axes) for each in as_list(line.get("route"), "route")]
            if not corners:
                raise InputError("its route is empty")
        properties = {"name": line.get("name"), "role": "line"}
        contents.lines.append(line_through(corners)._replace(properties=properties))
    contents.start_commands = _commands(document.get("start_commands", []))
    return contents


def _place(value: Any, where: str, axes: tuple[str, str]) -> Place:
    with at(where):
        entry = as_dict(value, "a place")
        x, y = (number(entry.get(axis), axis) for axis in axes)
        name, dwell = str(entry.get("name") or ""), duration(entry.get("dwell_s"))
        return Place(where, x, y, name, dwell, _commands(entry.get("commands", [])))


def _commands(entries: Any) -> tuple[Command, ...]:
    return tuple(_command(as_dict(entry, "a command")) for entry in as_list(entries, "commands"))


def _command(entry: dict[str, Any]) -> Command:
    params = as_list(entry.get("params"), "params")
    if len(params) != PARAMETERS:
        raise InputError(f"a command has {len(params)} params, not {PARAMETERS}")
    values = (None if value is None else number(value, "a param") for value in params)
    return Command(integer(entry.get("id"), "a command's id"), tuple(values))
