"""A file's contents as lines to sail."""

import numpy as np
import shapely

from ...errors import InputError, shown
from ...limits import MAX_SHORE_VERTICES, MAX_STATIONS
from ...model import Line
from ..contents import LOCAL, Contents, Outline, Place
from ..shores.shapes import converted
from ..tables.names import line_name_headings, name_text
from ..text.values import tidy
from .placeholders import drop_placeholders
from .strays import check_strays
from .system import choose_crs

MAX_LINES = MAX_STATIONS // 2
"""Each has two ends."""


def as_lines(contents: Contents, option: str | None, *, local: bool) -> tuple[Line, ...]:
    """`option` is the value of `--crs`. `local` says that the stations are in plain metres."""
    outlines = _with_length(contents)
    _check_size(outlines)
    names = _names(outlines)
    ends = [
        Place(line.where, x, y, name, properties=line.properties)
        for line, name in zip(outlines, names, strict=True)
        for x, y in line.rings[0][[0, -1]].tolist()
    ]
    if local and not (contents.crs or option):
        contents.default_crs = LOCAL
    contents.places, contents.home = ends, None
    crs = choose_crs(contents, option)
    _refuse_placeholders(ends, contents, crs)
    points = [line.rings[0] for line in converted(outlines, crs, contents.unit_m)]
    if crs != LOCAL:
        check_strays(ends, np.concatenate([each[[0, -1]] for each in points]), contents)
    return tuple(
        Line(name, shapely.LineString(each), geographic=crs != LOCAL)
        for name, each in zip(names, points, strict=True)
    )


def warn_of_rest(contents: Contents) -> None:
    for polygon in contents.polygons:
        contents.warn("polygons are not lines; --survey covers them with lines", polygon.where)
    for place in contents.places:
        contents.warn("points are not lines; give the file as FILE too to visit them", place.where)
    for fence in contents.fences:
        contents.warn("fences apply only if the file is given as FILE too", fence.outline.where)


def no_lines(contents: Contents) -> InputError:
    holds = contents.inventory()
    advice = ": --survey covers an area with lines" if contents.polygons or contents.fences else ""
    return InputError("it has no lines" + (f", only {holds}{advice}" if holds else ""))


def _with_length(contents: Contents) -> list[Outline]:
    kept = []
    for line in contents.lines:
        if (line.rings[0] != line.rings[0][:1]).any():
            kept.append(line)
        else:
            contents.warn("lines without a length are left out", line.where)
    if not kept:
        raise InputError("none of its lines has a length; each needs two different positions")
    return kept


def _check_size(lines: list[Outline]) -> None:
    if len(lines) > MAX_LINES:
        raise InputError(f"it has {len(lines):,} lines; the limit is {MAX_LINES:,}")
    if (count := sum(len(line.rings[0]) for line in lines)) > MAX_SHORE_VERTICES:
        raise InputError(f"it has {count:,} vertices; the limit is {MAX_SHORE_VERTICES:,}")


def _names(lines: list[Outline]) -> list[str]:
    """By the property that tells the most lines apart."""
    headings = dict.fromkeys(heading for line in lines for heading in line.properties)
    namings = (
        [tidy(name_text(line.properties.get(heading))) for line in lines]
        for heading in line_name_headings(headings)
    )
    names = max(namings, key=lambda names: len({*names} - {""}), default=[""] * len(lines))
    return [name or f"#{index}" for index, name in enumerate(names)]


def _refuse_placeholders(ends: list[Place], contents: Contents, crs: str) -> None:
    """Without one of its ends, a line would be another line."""
    real = Contents(crs=crs, unit_m=contents.unit_m, places=ends)
    drop_placeholders(real, crs)
    kept = {(place.x, place.y) for place in real.places}
    if end := next((end for end in ends if (end.x, end.y) not in kept), None):
        raise InputError(
            f"{end.where}: {shown(end.name)} ends at {end.x:.10g}, {end.y:.10g}, which stands for "
            "no position; correct the line or take it out"
        )
