"""A zone as a valid shape in metres. Wherever there is doubt, it leaves less water."""

import math

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry

from ..model import LatLon, Zone
from .frame import EARTH_RADIUS_M, Floats, bow_per_square_metre, near_longitude, to_metres
from .rings import expand, oriented_rings

CIRCLE_SIDES = 64
POLYGON = shapely.GeometryType.POLYGON


def in_metres(zone: Zone, datum: LatLon | None, slack: float) -> Geometry:
    corners = shapely.get_coordinates(zone.shape)
    if not (zone.geographic and datum):
        return _circle(zone, corners[0]) if zone.radius else repaired(zone.shape, zone, slack)
    if zone.radius:
        return _circle(zone, to_metres(datum, corners)[0])
    # Parts are united in degrees, where edges that they share still coincide exactly.
    unwrapped = shapely.transform(zone.shape, lambda lon_lat: near_longitude(datum.lon, lon_lat))
    whole = repaired(unwrapped, zone, slack / 1e5)
    # An edge that is straight in degrees bows in metres. Tools differ on which line is meant.
    bow = bow_per_square_metre(abs(corners[:, 1]).max(initial=0))
    longest = math.degrees(math.sqrt(slack / 2 / bow) / EARTH_RADIUS_M)
    safer = _by_safer_lines(whole, datum, longest, keep_in=zone.keep_in)
    if safer.is_valid:
        return safer
    readings = [
        repaired(shapely.transform(each, lambda lon_lat: to_metres(datum, lon_lat)), zone, slack)
        for each in (whole, shapely.segmentize(whole, longest))
    ]
    return polygons_in(
        shapely.intersection_all(readings) if zone.keep_in else shapely.union_all(readings)
    )


def _by_safer_lines(shape: Geometry, datum: LatLon, longest: float, *, keep_in: bool) -> Geometry:
    """In metres, with each edge as the line that leaves less water. Two of those may cross."""
    if shape.is_empty:
        return shape
    points, ring = shapely.get_coordinates(oriented_rings(shape), return_index=True)
    steps = np.diff(points, axis=0, append=points[:1]) * (np.diff(ring, append=-1) == 0)[:, None]
    counts = np.ceil(np.hypot(*steps.T) / longest).clip(1).astype(int)
    edge, part = expand(counts)
    dense = to_metres(datum, points[edge] + steps[edge] * (part / counts[edge])[:, None])
    corners = dense[part == 0]
    chords, offsets = np.diff(corners, axis=0, append=corners[:1])[edge], dense - corners[edge]
    is_inside = chords[:, 0] * offsets[:, 1] > chords[:, 1] * offsets[:, 0]
    kept = (part == 0) | (is_inside == keep_in)
    polygon, _ = expand(1 + shapely.get_num_interior_rings(shapely.get_parts(shape)))
    rings = shapely.linearrings(dense[kept], indices=ring[edge[kept]])
    return shapely.multipolygons(shapely.polygons(rings, indices=polygon))


def _circle(zone: Zone, centre: Floats) -> Geometry:
    radius = zone.radius if zone.keep_in else zone.radius / math.cos(math.pi / CIRCLE_SIDES)
    return shapely.Point(centre).buffer(radius, quad_segs=CIRCLE_SIDES // 4)


def repaired(shape: Geometry, zone: Zone, slack: float) -> Geometry:
    """The union of a shape's polygons. What has collapsed to a line, such as a pier, is land."""
    shape = polygons_in(shape)
    if shape.is_valid:
        return shape
    areas, lines = [], []
    for polygon in shape.geoms:
        if polygon.is_valid:
            areas.append(polygon)
            continue
        shell, *holes = rings = shapely.make_valid(shapely.polygons(shapely.get_rings(polygon)))
        areas.append(polygons_in(shell) - shapely.union_all([polygons_in(hole) for hole in holes]))
        lines += [part for part in _parts(rings) if not part.area]
    piers = shapely.union_all(lines).buffer(slack, cap_style="square", join_style="mitre")
    whole = shapely.union_all(areas)
    return polygons_in(whole - piers if zone.keep_in else whole | piers)


def _parts(shape: Geometry) -> NDArray[np.object_]:
    return shapely.get_parts(shapely.get_parts(shape))


def polygons_in(shape: Geometry) -> shapely.MultiPolygon:
    parts = _parts(shape)
    parts = parts[(shapely.get_type_id(parts) == POLYGON) & ~shapely.is_empty(parts)]
    return shapely.multipolygons(parts) if len(parts) else shapely.MultiPolygon()
