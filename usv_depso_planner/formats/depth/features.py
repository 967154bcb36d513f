"""Soundings, contours and bands, from any format that has points, lines or polygons."""

import numpy as np
import shapely
from numpy.typing import NDArray

from ...chart.depth import LAND
from ...chart.depth.areas import DepthAreas
from ...chart.depth.contours import between_contours
from ...chart.depth.plane import Plane
from ...chart.depth.soundings import between_soundings
from ...chart.frame import Floats, Shapes
from ...errors import InputError, counted
from ..contents import HEIGHT, LOCAL, WGS84, Contents
from ..crs import convert
from ..mission.placeholders import drop_placeholders
from ..shores.seams import find_seams
from ..shores.shapes import converted, lines_of, polygons_of
from ..tables.roles import parse_columns
from .fields import Feature, Reading, read_fields
from .request import DepthRequest, map_unit

SPOT_M = 5.0
"""How far a depth counts from the point that it is given at, where it is less than the area's."""
NESTED_SHARE = 0.9
"""A polygon of which another covers so much lies within that one."""


def read(contents: Contents, request: DepthRequest) -> DepthAreas:
    drop_placeholders(contents, request.crs)
    features: list[Feature] = [*contents.polygons, *contents.lines, *contents.places]
    if not features:
        raise InputError("it has no points, lines or polygons")
    wanted = parse_columns(request.columns).get("depth")
    crs = _choose_crs(contents, request)
    reading = read_fields(features, wanted, map_unit(crs), request.options, request.warn)
    shapes, depths = _shapes(contents, crs), reading.depths
    is_known, kinds = ~np.isnan(depths), shapely.get_dimensions(shapes)
    is_island = ~is_known & (kinds == 2) & ~_holds_any(shapes, shapes[is_known])
    for feature, known, island in zip(features, is_known, is_island, strict=True):
        if not known:
            fate = "polygons without a depth count as land" if island else "left out, for no depth"
            request.warn(fate, feature.where)

    geographic = crs != LOCAL
    polygons, lines, points = (is_known & (kinds == dimension) for dimension in (2, 1, 0))
    if polygons.any() and reading.is_deep_limit:
        request.warn("it gives each band's greatest depth, so the band before gives its least")
        depths[polygons] = _previous(depths[polygons])
    if polygons.any() and not lines.any() and not _are_nested(shapes[polygons]):
        _refuse_surfaces(reading, request)
        areas = _bands(shapes[polygons], depths[polygons], geographic)
    elif (outlined := polygons | lines).any():
        areas = between_contours(
            *_contours(shapes[outlined], depths[outlined]), geographic=geographic
        )
    else:
        spots = shapely.get_coordinates(shapes[points])
        areas = between_soundings(spots, depths[points], geographic=geographic)
        if not request.has_shore:
            request.warn("soundings do not show the land between them; give --water too")
    if (polygons | lines).any():
        plane = Plane.about(shapes, geographic=geographic)
        areas.add_hazards(plane.widened(shapes[points], SPOT_M), depths[points])
    areas.add_hazards(shapely.make_valid(shapes[is_island]), np.full(is_island.sum(), LAND))
    areas.description += f", {reading}"
    return areas


def _refuse_surfaces(reading: Reading, request: DepthRequest) -> None:
    """A map gives each lake the height of its surface, which looks like one deep band."""
    is_guess = reading.scale.positive == "down" and not request.options.depth_positive
    if is_guess and reading.fields[0].heading == HEIGHT:
        raise InputError(
            "its polygons have no field of depths, and their z coordinates may be the heights of "
            "lakes: give a shoreline with --water, or --depth-positive down if they are depths"
        )


def _choose_crs(contents: Contents, request: DepthRequest) -> str:
    if contents.doubt and not request.crs:
        raise InputError(contents.doubt)
    if contents.claimed and request.crs == LOCAL:
        return LOCAL
    if not (contents.crs or request.crs) and contents.default_crs not in (LOCAL, WGS84):
        return contents.default_crs  # a table's UTM zone
    points = [outline.rings[0] for outline in (*contents.polygons, *contents.lines)]
    points.append(np.array([(place.x, place.y) for place in contents.places]).reshape(-1, 2))
    return request.crs_of(contents.crs, np.vstack(points))


def _shapes(contents: Contents, crs: str) -> Shapes:
    """The polygons, the lines and the points, in degrees or in local metres."""
    polygons = polygons_of(converted(contents.polygons, crs))
    lines = lines_of([line.rings[0] for line in converted(contents.lines, crs)])
    places = contents.places
    written = np.array([(place.x, place.y) for place in places]).reshape(-1, 2)
    points = (
        convert(written, crs, lambda row: places[row].where, contents.unit_m) if places else written
    )
    return np.array([*polygons, *lines, *shapely.points(points)])


def _holds_any(shapes: Shapes, others: Shapes) -> NDArray[np.bool_]:
    """As a shoreline does."""
    areas = np.flatnonzero(shapely.get_dimensions(shapes) == 2)
    if not len(areas):
        return np.zeros(len(shapes), bool)
    holders, _ = shapely.STRtree(shapely.point_on_surface(others)).query(shapes[areas], "contains")
    return np.isin(np.arange(len(shapes)), areas[holders])


def _previous(depths: Floats) -> Floats:
    levels, index = np.unique(depths, return_inverse=True)
    return np.append(0.0 if levels[0] > 0 else LAND, levels)[index]


def _are_nested(polygons: Shapes) -> bool:
    valid = shapely.make_valid(polygons)
    outer, inner = shapely.STRtree(shapely.point_on_surface(valid)).query(valid, "contains")
    return any(
        valid[b].area < valid[a].area and (valid[a] & valid[b]).area > NESTED_SHARE * valid[b].area
        for a, b in zip(outer, inner, strict=True)
    )


def _bands(polygons: Shapes, depths: Floats, geographic: bool) -> DepthAreas:
    description = f"{counted(len(polygons), 'band')}, each taken to be at least as deep as it says"
    seams = find_seams(polygons, geographic=geographic)
    shapes = shapely.make_valid([*polygons, *(seam.patch for seam in seams)])
    least = [depths[seam.between].min() for seam in seams]
    return DepthAreas(shapes, np.append(depths, least), geographic, description)


def _contours(shapes: Shapes, depths: Floats) -> tuple[Shapes, Floats]:
    """Lines, and the rings of polygons. A hole of a nested polygon is a contour of its depth."""
    is_area = shapely.get_dimensions(shapes) == 2
    lines, owner = shapely.get_parts(
        np.where(is_area, shapely.boundary(shapes), shapes), return_index=True
    )
    return lines, depths[owner]
