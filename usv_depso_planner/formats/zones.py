"""A file's contents as zones to stay inside or out of."""

from collections.abc import Sequence

import numpy as np
import shapely

from ..chart.frame import Floats
from ..errors import InputError
from ..limits import MAX_EXTENT_M
from ..model import Zone
from .contents import LOCAL, WGS84, Contents, Outline, check_vertex_count
from .crs import convert, fits_degrees, is_projected, looks_like_degrees


def as_zones(
    contents: Contents, file_name: str, *, keep_in: bool, option: str | None, local: bool
) -> tuple[Zone, ...]:
    """The fences, one zone each, or all the polygons as one. `option` is the value of `--crs`."""
    polygons = contents.polygons or _closed_lines(contents)
    if not polygons and not contents.fences:
        holds = contents.inventory()
        raise InputError("it has no polygon or fence" + (f", only {holds}" if holds else ""))
    _warn_of_unused(contents, keep_in)
    zones = fence_zones(contents, file_name)
    if not polygons:
        return zones
    check_vertex_count(polygons)
    crs = _choose_crs(contents, polygons, option, local)
    shape = shapely.MultiPolygon([_polygon(polygon, crs) for polygon in polygons])
    return (*zones, Zone(shape, keep_in=keep_in, geographic=crs != LOCAL, source=file_name))


def fence_zones(contents: Contents, file_name: str) -> tuple[Zone, ...]:
    check_vertex_count([fence.outline for fence in contents.fences])
    return tuple(
        Zone(
            _centre(outline) if outline.radius else _polygon(outline, WGS84),
            keep_in=keep_in,
            geographic=True,
            radius=outline.radius,
            source=f"{file_name} fence {number}",
        )
        for number, (outline, keep_in) in enumerate(contents.fences, 1)
    )


def circle(where: str, lon: float, lat: float, radius: float) -> Outline:
    if not 0 < radius <= MAX_EXTENT_M:
        raise InputError(f"a fence's radius of {radius:g} m is not from 0 to {MAX_EXTENT_M:,.0f}")
    return Outline(where, [np.array([[lon, lat]])], radius)


def _closed_lines(contents: Contents) -> list[Outline]:
    """Take the lines that end where they start out of `contents`, as polygons."""
    closed: list[Outline] = []
    unclosed: list[Outline] = []
    for line in contents.lines:
        (points,) = line.rings
        (closed if len(points) > 3 and (points[0] == points[-1]).all() else unclosed).append(line)
    contents.lines = unclosed
    for line in closed:
        contents.warn("it has no polygon, so closed lines are taken as polygons", line.where)
    return _nested(closed)


def _nested(rings: list[Outline]) -> list[Outline]:
    """Make a ring within another ring its hole: an island, where both are shorelines."""
    check_vertex_count(rings)
    if len(rings) < 2 or not all(np.isfinite(ring.rings[0]).all() for ring in rings):
        return rings
    areas = shapely.make_valid([shapely.Polygon(ring.rings[0]) for ring in rings])
    outer, inner = shapely.STRtree(areas).query(areas, predicate="contains")
    smaller = shapely.area(areas[inner]) < shapely.area(areas[outer]) * (1 - 1e-9)
    outer, inner = outer[smaller], inner[smaller]
    depth = np.bincount(inner, minlength=len(rings))
    for shell, hole in zip(outer, inner, strict=True):
        if depth[hole] % 2 and depth[shell] == depth[hole] - 1:
            rings[shell].rings.append(rings[hole].rings[0])
    return [ring for ring, level in zip(rings, depth, strict=True) if level % 2 == 0]


def _warn_of_unused(contents: Contents, keep_in: bool) -> None:
    for line in contents.lines:
        contents.warn("lines are left out; draw an obstacle as a polygon", line.where)
    for place in contents.places:
        contents.warn("points are left out; only polygons and fences are used", place.where)
    for fence in contents.fences:
        if fence.keep_in and not keep_in:
            message = "an inclusion fence keeps the route inside it, even with --avoid"
            contents.warn(message, fence.outline.where)


def _choose_crs(
    contents: Contents, polygons: Sequence[Outline], option: str | None, local: bool
) -> str:
    if contents.crs:
        return LOCAL if contents.claimed and option == LOCAL else contents.crs
    vertices = np.concatenate([polygon.rings[0] for polygon in polygons])
    if local and not option and looks_like_degrees(vertices):
        contents.warn("it is read as metres, like the stations, but looks like degrees")
    if local:
        return LOCAL
    # Stations in UTM often come with an ordinary shoreline.
    if not option or (is_projected(option) and fits_degrees(vertices)):
        return WGS84
    return option


def _centre(outline: Outline) -> shapely.Point:
    return shapely.Point(convert(outline.rings[0], WGS84, lambda _: outline.where)[0])


def _polygon(outline: Outline, crs: str) -> shapely.Polygon:
    shell, *holes = (_ring(ring, crs, outline.where) for ring in outline.rings)
    return shapely.Polygon(shell, holes)


def _ring(written: Floats, crs: str, where: str) -> Floats:
    ring = convert(written, crs, lambda row: f"{where}, vertex {row + 1}")
    if len(ring) < 3 or np.linalg.matrix_rank(ring - ring[0]) < 2:
        raise InputError(f"{where}: a ring needs three vertices that are not on one line")
    return ring
