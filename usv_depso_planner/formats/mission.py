"""A file's contents as a mission."""

import numpy as np

from ..chart.frame import Floats, to_metres
from ..errors import InputError
from ..limits import MAX_STATIONS
from ..model import LatLon, Mission, Station
from .contents import LOCAL, WGS84, Contents, Place
from .crs import convert, looks_like_degrees
from .text.raw_file import RawFile
from .text.values import tidy
from .zones import fence_zones


def as_mission(contents: Contents, source: RawFile, option: str | None) -> Mission:
    """`option` is the value of `--crs`."""
    _check_count(contents)
    crs = _choose_crs(contents, option)
    places = [
        place._replace(name=tidy(place.name) or f"#{index}")
        for index, place in enumerate(contents.places)
    ]
    if contents.home:
        places.insert(0, contents.home._replace(name="home"))
    written = np.array([(place.x, place.y) for place in places])
    points = convert(written, crs, lambda row: places[row].where, contents.unit_m)
    datum = None if crs == LOCAL else LatLon(*points[0, ::-1].tolist())
    stations = _stations(places, points, datum)
    home = stations.pop(0) if contents.home else None

    if not (contents.crs or option or contents.unit_m or datum) and looks_like_degrees(written):
        contents.warn(
            "x and y are read as metres but look like degrees; "
            "give --crs EPSG:4326 if they are longitude and latitude"
        )
    if source.guessed_encoding and not all(place.name.isascii() for place in places):
        contents.warn("it is not UTF-8, so names are read as Windows-1252 and may be misspelt")
    _warn_of_places(contents, stations, crs)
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


def _check_count(contents: Contents) -> None:
    if (count := len(contents.places)) > MAX_STATIONS:
        raise InputError(f"it has {count:,} stations; the limit is {MAX_STATIONS:,}")
    if not count:
        holds = contents.inventory()
        is_chart = contents.polygons or contents.fences
        advice = ": give it with --water or --avoid" if is_chart else ""
        raise InputError("it has no stations" + (f", only {holds}{advice}" if holds else ""))


def _choose_crs(contents: Contents, option: str | None) -> str:
    if not option:
        if contents.doubt:
            raise InputError(contents.doubt)
        return contents.crs or contents.default_crs
    if not contents.crs or (contents.claimed and option == LOCAL):
        return option
    if option != contents.crs:
        contents.warn("--crs is not used for it, as the file says what its coordinates are")
    return contents.crs


def _stations(places: list[Place], points: Floats, datum: LatLon | None) -> list[Station]:
    metres = (to_metres(datum, points) if datum else points).tolist()
    degrees = points.tolist() if datum else [(None, None)] * len(places)
    return [
        Station(place.name, x, y, lat=lat, lon=lon, dwell=place.dwell, commands=place.commands)
        for place, (x, y), (lon, lat) in zip(places, metres, degrees, strict=True)
    ]


def _warn_of_places(contents: Contents, stations: list[Station], crs: str) -> None:
    first_at: dict[tuple[float, float], Station] = {}
    for place, station in zip(contents.places, stations, strict=True):
        first = first_at.setdefault((place.x, place.y), station)
        if first is not station:
            contents.warn(
                "stations repeat an earlier position (duplicates are kept)",
                f"{station.name} ({place.where}) is at {first.name}",
            )
        if crs == WGS84 and place.x == place.y == 0:
            contents.warn("latitude 0, longitude 0 often stands for no position", place.where)


def _warn_of_shapes(contents: Contents) -> None:
    for polygon in contents.polygons:
        contents.warn(
            "polygons are not used unless the file is also given with --water or --avoid",
            polygon.where,
        )
    for line in contents.lines:
        contents.warn("lines are not stations and are left out", line.where)
