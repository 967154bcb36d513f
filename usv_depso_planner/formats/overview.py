"""All that a file can be used for: its stations, areas, depths and layers."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from .. import formats
from ..chart.depth.zone import DepthZone
from ..chart.frame import wgs84
from ..errors import InputError, NoStations, OnlyDepths, at
from ..model import Mission, Zone
from .chart_options import ChartOptions
from .depth.options import DepthOptions
from .depth.reader import read_depth_zone
from .detect import list_layers
from .selection import split_layer
from .text.raw_file import RawFile


class Area(NamedTuple):
    """One polygon or circle."""

    area_m2: float
    vertices: int
    holes: int
    bounds: tuple[float, ...]
    """West, south, east and north, in degrees or in local metres."""
    geographic: bool


@dataclass
class Overview:
    mission: Mission | None
    layers: dict[str, str]
    areas: list[Area]
    """As `--water` reads them, or else `--avoid`; the largest first."""
    depths: DepthZone | None
    depth_notes: tuple[str, ...]
    """What `--depth` would assume."""
    warnings: tuple[str, ...]
    lines: Mission | None = None
    """As `--lines` reads them."""


def overview_of(path: str, chart: ChartOptions, depth_options: DepthOptions) -> Overview:
    """Raises the InputError of reading stations, if the file is good for nothing else."""
    file, layer = split_layer(path)
    with at(path):
        source = RawFile.load(file)
    found, refusal = Overview(None, {}, [], None, (), ()), None
    try:
        found.mission = chart.read_mission(path)
        found.warnings = found.mission.warnings
    except InputError as error:
        refusal = error
    with suppress(InputError):
        found.layers = {} if layer else list_layers(source)
    with suppress(InputError):
        found.lines = replace(chart, lines=path).read_mission(None)
    local = bool(found.mission and not found.mission.datum)
    _add_areas(found, path, chart, local=local, or_obstacles=isinstance(refusal, NoStations))
    try:
        found.depths, found.depth_notes = read_depth_zone(
            replace(depth_options, depth=path),
            crs=chart.crs,
            columns=chart.columns,
            local=local,
            has_shore=True,
        )
    except InputError:
        if isinstance(refusal, OnlyDepths):
            raise
    if found.mission and found.depths and not (found.depths.depths.values > 0).any():
        found.depths = None  # the stations' heights above the sea
    if refusal and not (found.areas or found.depths or found.lines or len(found.layers) > 1):
        raise refusal
    if found.lines and not (found.mission or found.areas):
        found.warnings = found.lines.warnings
    if refusal and not isinstance(refusal, NoStations):
        found.warnings += (f"no stations are read from {refusal}",)
    return found


def _add_areas(
    found: Overview, path: str, chart: ChartOptions, *, local: bool, or_obstacles: bool
) -> None:
    for keep_in in (True, False) if or_obstacles else (True,):
        with suppress(InputError):
            zones, warnings = formats.read_zones(path, keep_in=keep_in, crs=chart.crs, local=local)
            found.areas = sorted((area for zone in zones for area in _areas(zone)), reverse=True)
            found.warnings = found.warnings if found.mission else warnings
            return


def _areas(zone: Zone) -> list[Area]:
    if zone.radius:
        return [Area(np.pi * zone.radius**2, 0, 0, zone.shape.bounds, zone.geographic)]
    return [_area(polygon, geographic=zone.geographic) for polygon in shapely.get_parts(zone.shape)]


def _area(polygon: shapely.Polygon, *, geographic: bool) -> Area:
    rings = shapely.get_rings(polygon)
    shell, *holes = (
        abs(wgs84().geometry_area_perimeter(ring)[0]) if geographic else shapely.Polygon(ring).area
        for ring in rings
    )
    vertices = int(shapely.get_num_coordinates(polygon)) - len(rings)
    return Area(shell - sum(holes), vertices, len(holes), polygon.bounds, geographic)
