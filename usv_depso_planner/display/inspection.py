"""What `inspect` shows of a file, in words and as data."""

from typing import Any

import numpy as np

from ..chart.depth.zone import DepthZone
from ..errors import counted
from ..formats.overview import Area, Overview
from ..model import Mission, Station
from .lines import given_data
from .report import ROWS, mission_data, more_rows, table

AREA_ROWS = 10


def overview_data(overview: Overview) -> dict[str, Any]:
    depths = None
    if zone := overview.depths:
        least, greatest = _span(zone)
        depths = {"description": zone.depths.description, "least_m": least, "greatest_m": greatest}
        depths["notes"] = list(overview.depth_notes)
    return mission_data(overview.mission or Mission(())) | {
        "lines": given_data(overview.lines) if overview.lines else [],
        "layers": overview.layers,
        "areas": [area._asdict() for area in overview.areas],
        "depths": depths,
        "warnings": list(overview.warnings),
    }


def overview_text(overview: Overview) -> str:
    parts = [_stations(overview.mission) if overview.mission else ["no stations"]]
    if overview.lines:
        parts.append(_lines(given_data(overview.lines)))
    if overview.areas:
        parts.append(_areas(overview.areas))
    if zone := overview.depths:
        least, greatest = _span(zone)
        span = f"Depths of {least:g} to {greatest:g} m, for --depth: {zone.depths.description}"
        parts.append([span, *(f"  {note}" for note in overview.depth_notes)])
    if len(overview.layers) > 1:
        width = max(map(len, overview.layers))
        rows = (f"  {name:{width}}  {holds}" for name, holds in overview.layers.items())
        parts.append([f"{len(overview.layers)} layers, which FILE:LAYER picks from", *rows])
    return "\n\n".join(map("\n".join, parts))


def _span(zone: DepthZone) -> tuple[float, float]:
    known = zone.depths.values[np.isfinite(zone.depths.values)]
    return (round(float(known.min()), 2), round(float(known.max()), 2)) if len(known) else (0, 0)


def _lines(lines: list[dict[str, Any]]) -> list[str]:
    def row(line: dict[str, Any]) -> tuple[str, ...]:
        start = "{x:.1f}, {y:.1f}" if line["start"]["lat"] is None else "{lat:.5f}, {lon:.5f}"
        figures = f"{line['length_m']:,.1f}", f"{len(line['route']):,}"
        return str(line["index"]), *figures, start.format(**line["start"]), line["name"]

    rows = [("index", "metres", "vertices", "start", "name"), *map(row, lines[:ROWS])]
    return [f"{counted(len(lines), 'line')}, for --lines", "", *table(rows), *more_rows(len(lines))]


def _areas(areas: list[Area]) -> list[str]:
    def row(area: Area) -> tuple[str, ...]:
        west, south, east, north = area.bounds
        x, y = (west + east) / 2, (south + north) / 2
        middle = f"{y:.5f}, {x:.5f}" if area.geographic else f"x {x:.1f}, y {y:.1f}"
        return f"{area.area_m2 / 1e4:,.2f}", f"{area.vertices:,}", f"{area.holes:,}", middle

    rows = [("hectares", "vertices", "holes", "middle"), *map(row, areas[:AREA_ROWS])]
    rest = [f"and {len(areas) - AREA_ROWS:,} smaller ones"] if len(areas) > AREA_ROWS else []
    return [f"{counted(len(areas), 'area')}, for --water or --avoid", "", *table(rows), *rest]


def _stations(mission: Mission) -> list[str]:
    def row(index: str, place: Station) -> tuple[str, ...]:
        hold = "" if place.dwell is None else f"{place.dwell:g} s"
        if place.lat is None:
            return index, f"{place.x:.2f}", f"{place.y:.2f}", hold, place.name
        return index, f"{place.lat:.6f}", f"{place.lon:.6f}", hold, place.name

    axes = ("latitude", "longitude") if mission.datum else ("x", "y")
    rows = [("index", *axes, "hold", "name"), *([row("", mission.home)] if mission.home else [])]
    rows += [row(str(index), place) for index, place in enumerate(mission.stations[:ROWS])]
    parts = [counted(len(mission.stations), "station")]
    parts += ["a home"] if mission.home else []
    parts += [counted(len(mission.fences), "fence")] if mission.fences else []
    commands = len(mission.start_commands) + sum(len(each.commands) for each in mission.stations)
    parts += [counted(commands, "command")] if commands else []
    frame = "WGS 84" if mission.datum else "local metres"
    return [f"{', '.join(parts)}, in {frame}", "", *table(rows), *more_rows(len(mission.stations))]
