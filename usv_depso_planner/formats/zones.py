"""A file's contents as zones to stay inside or out of."""

import numpy as np
import shapely

from ..chart.frame import DEGREE_M, Floats, Shapes
from ..errors import InputError, counted
from ..limits import MAX_EXTENT_M, MAX_SHORE_VERTICES
from ..model import Zone
from .contents import LOCAL, WGS84, Contents, Outline, Place
from .crs import convert, fits_degrees, is_projected, looks_like_degrees
from .shores.rings import join, nested
from .shores.seams import SEAM_M, find_seams
from .shores.shapes import converted, no_ring, polygons_of, thin_polygons


def as_zones(
    contents: Contents, file_name: str, *, keep_in: bool, option: str | None, local: bool
) -> tuple[Zone, ...]:
    """The fences, one zone each, and all the shapes as one. `option` is the value of `--crs`."""
    crs = _choose_crs(contents, option, local)
    unit_m = 1.0 if crs == LOCAL else DEGREE_M
    polygons = converted(contents.polygons, crs, contents.unit_m)
    lines = converted(contents.lines, crs, contents.unit_m) if not (polygons and keep_in) else []
    if contents.rings_are_areas and not polygons:
        rings, lines = join(lines, SEAM_M / unit_m)
        polygons, contents.lines = nested(rings), lines
        for ring in rings:
            contents.warn("it has no polygon, so closed lines are taken as polygons", ring.where)
    areas = _areas(polygons, contents)
    if keep_in:
        more = _patches(areas, polygons, contents, geographic=crs != LOCAL)
    else:
        more = _thin_obstacles(lines, contents, crs, unit_m)
    if not (len(areas) or len(more) or contents.fences):
        raise _no_zone(contents, keep_in)
    _warn_of_unused(contents, keep_in)
    zones = fence_zones(contents, file_name)
    if len(shapes := np.concatenate([areas, more])):
        shape = shapely.multipolygons(shapes)
        zones += (Zone(shape, keep_in=keep_in, geographic=crs != LOCAL, source=file_name),)
    if land := contents.land:
        zones += as_zones(land, file_name, keep_in=False, option=crs, local=local)
    return zones


def fence_zones(contents: Contents, file_name: str) -> tuple[Zone, ...]:
    count = sum(len(ring) for fence in contents.fences for ring in fence.outline.rings)
    if count > MAX_SHORE_VERTICES:
        raise InputError(f"it has {count:,} vertices; the limit is {MAX_SHORE_VERTICES:,}")
    return tuple(
        Zone(
            _fence_shape(outline, contents),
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


def leave_out_stations(contents: Contents, mission: Contents) -> None:
    """Take the stations out of the obstacles in their own file, and lines that join stations."""

    def key(place: Place) -> object:
        """Layers in different systems have been converted, so their positions differ."""
        return (place.x, place.y) if contents.crs == mission.crs else place.where

    stations = {key(place) for place in [*mission.places, mission.home] if place}
    positions = {(place.x, place.y) for place in contents.places if key(place) in stations}
    contents.places = [place for place in contents.places if key(place) not in stations]
    lines, contents.lines = contents.lines, []
    for line in lines:
        if positions.isdisjoint(map(tuple, line.rings[0].tolist())):
            contents.lines.append(line)
        else:
            contents.warn("lines through its stations are not obstacles", line.where)
    contents.others["station"] += len(mission.places)


def _fence_shape(outline: Outline, contents: Contents) -> shapely.Geometry:
    if outline.radius:
        return shapely.Point(convert(outline.rings[0], WGS84, lambda _: outline.where)[0])
    return _areas(converted([outline], WGS84), contents)[0]


def _areas(outlines: list[Outline], contents: Contents) -> Shapes:
    """Rounding flattens some small polygons of a large file. The planner takes those as land."""
    polygons = polygons_of(outlines)
    hulls = shapely.convex_hull(polygons)
    flat = np.flatnonzero(shapely.area(hulls) <= 1e-12 * shapely.length(hulls) ** 2)
    if outlines and len(flat) == len(outlines):
        raise no_ring(outlines[0])
    for number in flat:
        contents.warn("polygons without an area are taken as land", outlines[number].where)
    return polygons


def _patches(
    areas: Shapes, outlines: list[Outline], contents: Contents, *, geographic: bool
) -> Shapes:
    """Polygons that close the seams in the water."""
    seams = find_seams(areas, geographic=geographic)
    noticeable = 1e-5 / (DEGREE_M if geographic else 1)
    wide = (seam for seam in seams if seam.gap.area / seam.gap.length > noticeable)
    for seam in {tuple(seam.between): seam for seam in wide}.values():
        x, y = shapely.get_coordinates(seam.gap.representative_point())[0]
        sides = " and ".join(list(dict.fromkeys(outlines[n].where for n in seam.between))[:2])
        contents.warn(
            f"gaps of less than {SEAM_M} m between its polygons are taken as water "
            "(if one is a wall, give it with --avoid)",
            f"{sides} at " + (f"{y:.5f}, {x:.5f}" if geographic else f"x {x:.1f}, y {y:.1f}"),
        )
    return np.asarray(shapely.get_parts([seam.patch for seam in seams]))


def _thin_obstacles(lines: list[Outline], contents: Contents, crs: str, unit_m: float) -> Shapes:
    for line in lines:
        contents.warn("lines are obstacles, but the route may go round their ends", line.where)
    # The waypoints that come with an autopilot's fences are places to go to.
    places = [] if contents.fences else contents.places
    if places:
        contents.warn(
            f"it gives {counted(len(places), 'small obstacle')}: "
            "points are not joined to a line or an area"
        )
    points = convert(_positions(places), crs, lambda row: places[row].where, contents.unit_m)
    drawn = [line.rings[0] for line in lines if len(line.rings[0])]
    return thin_polygons([*drawn, *points[:, None]], unit_m)


def _positions(places: list[Place]) -> Floats:
    return np.array([(place.x, place.y) for place in places]).reshape(-1, 2)


def _no_zone(contents: Contents, keep_in: bool) -> InputError:
    holds = contents.inventory()
    message = "it has no polygon or fence" + (f", only {holds}" if holds else "")
    if keep_in and contents.lines:
        message += "; a shore that does not close to a ring can be given with --avoid"
    return InputError(message)


def _warn_of_unused(contents: Contents, keep_in: bool) -> None:
    if keep_in:
        for line in contents.lines:
            contents.warn("lines are left out; --avoid takes them as obstacles", line.where)
    if keep_in or contents.fences:
        for place in contents.places:
            contents.warn("points are left out; only polygons and fences are used", place.where)
    for fence in contents.fences:
        if fence.keep_in and not keep_in:
            message = "an inclusion fence keeps the route inside it, even with --avoid"
            contents.warn(message, fence.outline.where)


def _choose_crs(contents: Contents, option: str | None, local: bool) -> str:
    if contents.crs:
        return LOCAL if contents.claimed and option == LOCAL else contents.crs
    rings = [outline.rings[0] for outline in contents.polygons or contents.lines]
    vertices = np.vstack(rings) if rings else _positions(contents.places)
    if local and not option and looks_like_degrees(vertices):
        contents.warn("it is read as metres, like the stations, but looks like degrees")
    if local:
        return LOCAL
    if not option:
        if contents.doubt:
            raise InputError(contents.doubt)
        return contents.default_crs
    # Stations in UTM often come with an ordinary shoreline.
    return WGS84 if is_projected(option) and fits_degrees(vertices) else option
