"""Missions and zones from files, and plans to files. docs/files.md describes the formats."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from ..chart.pace import Pace
from ..errors import InputError, OnlyDepths, at
from ..model import Line, Mission, Plan, Zone
from .autopilots import qgc_plan, wpl
from .autopilots.export import export_warnings, mission_items
from .autopilots.fences import size_warnings
from .autopilots.options import AutopilotOptions
from .crs import normalised
from .detect import read_contents
from .gis import geojson, gpx, kml, ros_map
from .gis.datasets import files_beside
from .mission import as_mission, without_stations
from .mission.lines import as_lines, no_lines, warn_of_rest
from .selection import Selection, Use, find_layer, overlap, same_file, split_layer
from .tables import delimited
from .text.atomic import check_destination, write_atomically
from .text.documents import load_yaml
from .text.raw_file import RawFile
from .zones import as_zones, leave_out_stations

_AUTOPILOT_WRITERS = {".plan": qgc_plan.write, ".waypoints": wpl.write}
_WRITERS = {
    ".gpx": gpx.write,
    ".kml": kml.write,
    ".geojson": geojson.write,
    ".csv": delimited.write,
}
_STATION_WRITERS = {
    ".csv": delimited.write_stations,
    ".geojson": geojson.write_stations,
    ".gpx": gpx.write_stations,
    ".kml": kml.write_stations,
}
STATION_SUFFIXES = tuple(_STATION_WRITERS)
AUTOPILOT_SUFFIXES = tuple(_AUTOPILOT_WRITERS)
_ONE_SORTIE = (*AUTOPILOT_SUFFIXES, ".gpx")
_GEOGRAPHIC = (*_ONE_SORTIE, ".kml")
OUTPUT_SUFFIXES = (*AUTOPILOT_SUFFIXES, *_WRITERS)


def read_mission(
    path: str | os.PathLike[str],
    *,
    crs: str | None = None,
    columns: str | None = None,
    also_for: tuple[Use, ...] = (),
    needs_stations: bool = True,
) -> Mission:
    """Read the stations, home and fences of a file in any supported format.

    `crs` is the system of coordinates that the file does not declare: anything that pyproj
    takes, or "local" for plain metres.
    """
    file, layer = split_layer(path)
    with at(os.fspath(path)):
        source = RawFile.load(file)
        contents = read_contents(source, Selection("stations", layer, columns, also_for))
        option = normalised(crs) if crs else None
        if contents.places or needs_stations:
            return as_mission(contents, source, option, columns)
        return without_stations(contents, source, option, may_be_empty=bool(also_for))


def read_lines(
    path: str | os.PathLike[str],
    *,
    crs: str | None = None,
    columns: str | None = None,
    local: bool = False,
    also_for: tuple[Use, ...] = (),
) -> tuple[tuple[Line, ...], tuple[str, ...]]:
    """Read the lines to sail. Returns them and any warnings."""
    file, layer = split_layer(path)
    with at(os.fspath(path)):
        contents = read_contents(RawFile.load(file), Selection("lines", layer, columns, also_for))
        if not contents.lines:
            raise no_lines(contents)
        warn_of_rest(contents)
        lines = as_lines(contents, normalised(crs) if crs else None, local=local)
    return lines, contents.warnings(file.name)


def read_zones(
    path: str | os.PathLike[str],
    *,
    keep_in: bool,
    crs: str | None = None,
    local: bool = False,
    unknown_is_free: bool = False,
    stations: str | os.PathLike[str] | None = None,
    also_for: tuple[Use, ...] = (),
) -> tuple[tuple[Zone, ...], tuple[str, ...]]:
    """Read water to stay inside, or areas to stay out of. Returns the zones and any warnings.

    `local` says that the mission is in plain metres, which GeoJSON without a `crs` member is
    then too. `unknown_is_free` applies to the cells of a ROS map. `stations` is the mission's file:
    if it is this one too, its stations are not obstacles.
    """
    file, layer = split_layer(path)
    with at(os.fspath(path)):
        source = RawFile.load(file)
        if file.suffix.lower() in ros_map.SUFFIXES and ros_map.is_map(
            document := load_yaml(source.text)
        ):
            if layer:
                find_layer(layer, {})
            zone = ros_map.read(document, file, keep_in=keep_in, unknown_is_free=unknown_is_free)
            if zone.shape.is_empty:
                return (), (f"{file.name}: the map has no blocked cell to avoid",)
            return (zone,), ()
        use: Use = "water" if keep_in else "obstacles"
        contents = read_contents(source, Selection(use, layer, also_for=also_for))
        if stations and not keep_in and overlap(path, stations):
            mission = read_contents(source, Selection("stations", split_layer(stations)[1]))
            leave_out_stations(contents, mission)
        option = normalised(crs) if crs else None
        zones = as_zones(contents, file.name, keep_in=keep_in, option=option, local=local)
    return zones, contents.warnings(file.name)


def has_areas(path: str | os.PathLike[str]) -> bool:
    """Whether a file has polygons or fences, as a grid, a chart or contour lines have not."""
    file, layer = split_layer(path)
    with at(os.fspath(path)):
        try:
            contents = read_contents(RawFile.load(file), Selection("water", layer))
        except OnlyDepths:
            return False
    return bool(contents.polygons or contents.fences)


def check_writable(path: str | os.PathLike[str], mission: Mission) -> None:
    """Raise InputError now if a plan of this mission could not be written to `path` later."""
    suffix = Path(path).suffix.lower()
    if suffix in _GEOGRAPHIC and mission.datum is None:
        raise InputError(
            f"cannot write {path}: {suffix} needs latitude and longitude, but the mission is in "
            "local metres; give --datum LAT,LON or --crs, or write .csv or .geojson"
        )
    check_destination(path)


def files_of(plan: Plan, path: Path) -> dict[Path, Plan]:
    """What to write where. A boat loads one sortie at a time, so those get numbered files."""
    if len(plan.sorties) == 1 or path.suffix.lower() not in _ONE_SORTIE:
        return {path: plan}
    return {
        numbered(path, number): replace(plan, sorties=(sortie,))
        for number, sortie in enumerate(plan.sorties, 1)
    }


def numbered(path: Path, number: int) -> Path:
    return path.with_stem(f"{path.stem}-{number}")


def fence_file(path: Path) -> Path | None:
    """Where the fence of a mission goes, if its format has no place for one."""
    return path.with_stem(f"{path.stem}-fence") if path.suffix.lower() == ".waypoints" else None


def write_plan(
    plan: Plan,
    path: str | os.PathLike[str],
    options: AutopilotOptions | None = None,
    pace: Pace | None = None,
) -> tuple[str, ...]:
    """Write the route in the format of the path's extension. Returns any warnings.

    An autopilot is told its speed if there is a `pace`. With `options.fence`, the mission's
    fences go beside a `.waypoints` file.
    """
    file = Path(path)
    suffix = file.suffix.lower()
    if suffix not in OUTPUT_SUFFIXES:
        raise InputError(f"cannot write {path}: a route is one of {', '.join(OUTPUT_SUFFIXES)}")
    check_writable(path, plan.mission)
    if suffix in AUTOPILOT_SUFFIXES:
        warnings = _write_for_autopilot(plan, file, options or AutopilotOptions(), pace)
    else:
        write_atomically(file, _WRITERS[suffix](plan).encode())
        lost = "the servo, relay and camera commands are not in it; .plan and .waypoints keep them"
        warnings = [lost] if plan.mission.has_commands else []
    return tuple(f"{file.name}: {warning}" for warning in warnings)


def write_stations(mission: Mission, path: Path) -> None:
    """Write the stations alone, in the format of the path's extension."""
    write_atomically(path, _STATION_WRITERS[path.suffix.lower()](mission).encode())


def _write_for_autopilot(
    plan: Plan, file: Path, options: AutopilotOptions, pace: Pace | None
) -> list[str]:
    items = mission_items(plan, options, pace)
    write_atomically(file, _AUTOPILOT_WRITERS[file.suffix.lower()](plan, items).encode())
    warnings = export_warnings(plan, items)
    if options.sampler and not plan.mission.stations:
        warnings.append("the sampler is never switched on, as it works at stations, not on lines")
    if (beside := fence_file(file)) and plan.mission.fences:
        if not options.fence:
            lost = (
                "the mission's fence is not in it; a .plan keeps it, and --fence writes a new one"
            )
            return [*warnings, lost]
        write_atomically(beside, wpl.write_fence(plan).encode())
    return warnings + size_warnings(plan.mission)


def refuse_overwrite(
    output: str | os.PathLike[str], inputs: Iterable[str | os.PathLike[str]]
) -> None:
    """Raise InputError if `output` is one of the inputs, or a file that is read with one."""
    for path, _ in map(split_layer, inputs):
        files = [path, ros_map.image_of(path), *files_beside(path)]
        if any(file and same_file(file, output) for file in files):
            raise InputError(f"{output} would overwrite the input {path}; choose another name")
