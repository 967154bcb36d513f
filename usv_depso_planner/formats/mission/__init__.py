"""A file's contents as a mission."""

import numpy as np

from ...chart.frame import Floats, to_metres
from ...errors import InputError, NoStations
from ...limits import MAX_STATIONS
from ...model import LatLon, Mission, Station
from ..contents import LOCAL, Contents, Place
from ..crs import convert
from ..tables.roles import parse_columns
from ..text.raw_file import RawFile
from ..zones import fence_zones
from .attributes import choose_holds, choose_names
from .drawn_route import take_drawn_route
from .placeholders import drop_placeholders
from .repeats import merge_repeats, warn_of_repeats
from .strays import check_strays
from .system import choose_crs


def as_mission(
    contents: Contents, source: RawFile, option: str | None, columns: str | None = None
) -> Mission:
    """`option` is the value of `--crs`, and `columns` that of `--columns`."""
    take_drawn_route(contents)
    _check_not_empty(contents)
    roles = parse_columns(columns)
    choose_names(contents, roles)
    choose_holds(contents, roles)
    return _mission(contents, source, option)


def without_stations(
    contents: Contents, source: RawFile, option: str | None, *, may_be_empty: bool
) -> Mission:
    """Of a file that only gives a home or fences to the lines or the survey of another."""
    if contents.home:
        return _mission(contents, source, option)
    if not (contents.fences or may_be_empty):
        return as_mission(contents, source, option)
    _warn_of_shapes(contents)
    name = source.path.name
    return Mission((), fences=fence_zones(contents, name), warnings=contents.warnings(name))


def _mission(contents: Contents, source: RawFile, option: str | None) -> Mission:
    if not contents.rounded:  # A TSPLIB problem is meant exactly as it is written.
        drop_placeholders(contents, option)
        merge_repeats(contents)
    if (count := len(contents.places)) > MAX_STATIONS:
        raise InputError(f"it has {count:,} stations; the limit is {MAX_STATIONS:,}")
    crs = choose_crs(contents, option)
    places = _all_named(contents)
    written = np.array([(place.x, place.y) for place in places])
    points = convert(written, crs, lambda row: places[row].where, contents.unit_m)
    datum = None if crs == LOCAL else LatLon(*points[0, ::-1].tolist())
    if datum:
        check_strays(places, points, contents)
    stations = _stations(places, points, datum)
    home = stations.pop(0) if contents.home else None

    if source.guessed_encoding and not all(place.name.isascii() for place in places):
        contents.warn("it is not UTF-8, so names are read as Windows-1252 and may be misspelt")
    warn_of_repeats(places[bool(home) :], contents)
    _warn_of_shapes(contents)
    return Mission(
        tuple(stations),
        home=home,
        datum=datum,
        fences=fence_zones(contents, source.path.name),
        rounded=contents.rounded,
        warnings=contents.warnings(source.path.name),
        start_commands=contents.start_commands,
    )


def _check_not_empty(contents: Contents) -> None:
    if not contents.places:
        holds = contents.inventory()
        is_chart = contents.polygons or contents.fences or contents.lines
        advice = ": give it with --water or --avoid" if is_chart else ""
        if contents.lines or contents.others["track point"]:
            advice += "; --lines sails its lines"
        raise NoStations("it has no stations" + (f", only {holds}{advice}" if holds else ""))


def _all_named(contents: Contents) -> list[Place]:
    """Home, if there is one, and the stations."""
    home = [contents.home._replace(name="home")] if contents.home else []
    return home + [
        place._replace(name=place.name or f"#{index}")
        for index, place in enumerate(contents.places)
    ]


def _stations(places: list[Place], points: Floats, datum: LatLon | None) -> list[Station]:
    metres = (to_metres(datum, points) if datum else points).tolist()
    degrees = points.tolist() if datum else [(None, None)] * len(places)
    return [
        Station(place.name, x, y, lat=lat, lon=lon, dwell=place.dwell, commands=place.commands)
        for place, (x, y), (lon, lat) in zip(places, metres, degrees, strict=True)
    ]


def _warn_of_shapes(contents: Contents) -> None:
    for polygon in contents.polygons:
        contents.warn(
            "polygons are not used unless the file is also given with --water or --avoid",
            polygon.where,
        )
    for line in contents.lines:
        contents.warn("lines are not stations and are left out; --lines sails them", line.where)
