"""Nav2's GPS waypoint YAML, and any YAML or JSON whose entries have a latitude and a longitude."""

from typing import Any

from ...errors import at, shown
from ..contents import Contents, Place
from ..tables.headings import attributes, coordinate
from ..text.values import angle, is_blank
from . import own_result

_LIST_KEYS = ("waypoints", "stations", "points", "route")


def read(document: Any) -> Contents:
    if own_result.is_result(document):
        return own_result.read(document)
    contents = Contents()
    _walk(document, "", {}, contents)
    if not contents.places and isinstance(document, dict):
        contents.others.update(f"{shown(key)} key" for key in document)
    return contents


def _walk(value: Any, label: str, inherited: dict[str, Any], contents: Contents) -> None:
    """`label` is the key that stands for this value alone, which names an unnamed station."""
    if isinstance(value, list):
        _walk_list(value, label, contents)
    elif isinstance(value, dict) and (keys := _coordinate_keys(value)):
        _read_entry(value, keys, label, inherited, contents)
    elif isinstance(value, dict):
        for key, member in value.items():
            if key in ("position", "pose", "location", "coordinates"):
                _walk(member, label, inherited | value, contents)
            else:
                _walk(member, key, {}, contents)


def _walk_list(entries: list[Any], label: str, contents: Contents) -> None:
    barren = []
    for index, entry in enumerate(entries, 1):
        before = len(contents.places), contents.home
        _walk(entry, label if len(entries) == 1 else "", {}, contents)
        if (len(contents.places), contents.home) == before:
            barren.append(getattr(entry, "where", f"entry {index}"))
    if barren and len(barren) < len(entries):
        contents.warn("entries without coordinates are left out", *barren)


def _coordinate_keys(entry: dict[str, Any]) -> tuple[str, str] | None:
    axes = {meaning.axis: key for key in reversed(entry) if (meaning := coordinate(key))}
    if "latitude" in axes and "longitude" in axes:
        lat, lon = axes["latitude"], axes["longitude"]
        return None if is_blank(entry[lat]) or is_blank(entry[lon]) else (lat, lon)
    return None


def _read_entry(
    entry: dict[str, Any],
    keys: tuple[str, str],
    label: str,
    inherited: dict[str, Any],
    contents: Contents,
) -> None:
    where = getattr(entry, "where", f"point {len(contents.places) + 1}")
    with at(where):
        lat, lon = angle(entry[keys[0]], "latitude"), angle(entry[keys[1]], "longitude")
        name, dwell, role = attributes(inherited | entry)
    if label in ("datum", "origin"):
        contents.warn(f"its {label} is not a station and is left out", where)
    else:
        name = name or ("" if label in _LIST_KEYS else label)
        place = Place(where, lon, lat, name, dwell, properties=inherited | entry)
        contents.add(place, "home" if label == "home" else role)
    for key, member in entry.items():
        _walk(member, key, {}, contents)
