"""The pieces of a shape that lie within a box. They are kept, as the node asks at every plan."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry
from shapely.affinity import translate

from ...limits import MAX_EXTENT_M, MAX_SHORE_VERTICES
from ...model import LatLon, Zone
from ..frame import DEGREE_M, Floats, Shapes, near_longitude, to_degrees, to_metres
from ..water import SLACK_M, is_well_within_extent
from ..zone_shapes import repaired
from .window import Box

NEAR_M = 1000.0
"""Water so near to a place ashore is kept, as the place may be moved into it."""
TOUCHING_M = 10.0
"""Polygons so near to each other may be one body of water."""


@dataclass(frozen=True, eq=False)
class Same:
    """A shape as the key of a cache. Its own hash would read every vertex."""

    shape: Geometry

    def __hash__(self) -> int:
        return id(self.shape)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and other.shape is self.shape


class Pieces:
    """In degrees if there is a datum, else in metres."""

    def __init__(self, parts: Shapes, datum: LatLon | None) -> None:
        self._parts, self._datum = parts, datum
        self.shape = _collected(parts)

    def bodies_near(self, places: Floats) -> Geometry:
        """The bodies of water that a place is in or near. No route can enter another."""
        if not len(self._parts):
            return self.shape
        points = shapely.points(to_degrees(self._datum, places) if self._datum else places)
        if self._datum:
            points = _beside(points, self._datum.lon)
        used, afloat = shapely.STRtree(points).query(self._parts, "intersects")
        ashore, tree = np.delete(points, afloat), shapely.STRtree(self._parts)
        near = tree.query(self._boxes(ashore, NEAR_M))[1], tree.query_nearest(ashore)[1]
        wanted = self._bodies[np.concatenate([used, *near])]
        return _collected(self._parts[np.isin(self._bodies, wanted)])

    @cached_property
    def _bodies(self) -> NDArray[np.intp]:
        """A number for each part, which is the same for all that may adjoin."""
        from scipy.sparse import coo_matrix
        from scipy.sparse.csgraph import connected_components

        count = len(self._parts)
        pairs = shapely.STRtree(self._parts).query(self._boxes(self._parts, TOUCHING_M))
        links = coo_matrix((np.ones(pairs.shape[1]), tuple(pairs)), (count, count))
        return connected_components(links, directed=False)[1]

    def _boxes(self, shapes: Shapes, margin: float) -> Shapes:
        west, south, east, north = shapely.bounds(shapes).T
        up = margin / DEGREE_M if self._datum else margin
        across = up / np.cos(np.radians(np.maximum(-south, north))) if self._datum else up
        return shapely.box(west - across, south - up, east + across, north + up)


@lru_cache(maxsize=32)
def pieces_within(key: Same, box: Box, datum: LatLon | None, *, keep_in: bool) -> Pieces | None:
    """None if that is all of the shape, and it is not too detailed."""
    parts, window = _whole_parts(key.shape, datum), shapely.box(*box.cut_line(datum))
    if (
        _is_inside(parts, window).all()
        and shapely.get_num_coordinates(key.shape) <= MAX_SHORE_VERTICES
    ):
        return None
    found = []
    for turn in (-360, 0, 360) if datum else (0,):
        there = translate(window, turn)
        near = parts[shapely.STRtree([there]).query(parts)[0]]
        crossing = ~_is_inside(near, there)
        near[crossing] = [_valid(part, datum, keep_in=keep_in) & there for part in near[crossing]]
        found += [shapely.transform(_parts(near), lambda points, by=(turn, 0): points - by)]
    return Pieces(np.concatenate(found), datum)


def is_too_far_across(shape: Geometry, datum: LatLon | None) -> bool:
    """A shape in degrees is measured together with its datum. Most need not be projected."""
    corners = np.reshape(shape.bounds, (2, 2))
    if datum:
        if is_well_within_extent(corners, datum):
            return False
        corners = np.vstack([corners_in_metres(Same(shape), datum), (0, 0)])
    return bool(np.ptp(corners, axis=0).max() > MAX_EXTENT_M)


@lru_cache(maxsize=32)
def corners_in_metres(key: Same, datum: LatLon | None) -> Floats:
    """The south-west and north-east corner of a shape's bounds."""
    points = shapely.get_coordinates(key.shape)
    points = to_metres(datum, points) if datum else points
    return np.array([points.min(axis=0), points.max(axis=0)]) if len(points) else np.zeros((2, 2))


def _whole_parts(shape: Geometry, datum: LatLon | None) -> Shapes:
    """A part that steps from 180° to -180° goes on beyond 180° instead."""
    parts = _parts(shape)
    west, _, east, _ = shapely.bounds(parts).T
    for k in np.flatnonzero(bool(datum) & (east - west > 350)):
        steps = abs(np.diff(shapely.get_coordinates(getattr(parts[k], "exterior", parts[k]))[:, 0]))
        if ((steps > 350) & (steps < 360)).any():
            parts[k] = _beside(parts[k], 180)
    return parts


def _beside(shapes: Shapes, lon: float) -> Shapes:
    return shapely.transform(shapes, lambda points: near_longitude(lon, points))


def _valid(part: Geometry, datum: LatLon | None, *, keep_in: bool) -> Geometry:
    """Repaired as Water would, because only a valid polygon can be cut."""
    if not isinstance(part, shapely.Polygon):
        return part
    slack = SLACK_M["geographic"] / DEGREE_M if datum else SLACK_M["local"]
    return repaired(part, Zone(part, keep_in=keep_in), slack)


def _is_inside(parts: Shapes, box: Geometry) -> NDArray[np.bool_]:
    bounds = shapely.bounds(parts)
    return ((bounds[:, :2] >= box.bounds[:2]) & (bounds[:, 2:] <= box.bounds[2:])).all(axis=1)


def _parts(shapes: Geometry | Shapes) -> Shapes:
    parts = shapely.get_parts(shapely.get_parts(shapes))
    return parts[~shapely.is_empty(parts)]


def _collected(parts: Shapes) -> Geometry:
    if (shapely.get_type_id(parts) == shapely.GeometryType.POLYGON).all():
        return shapely.multipolygons(parts) if len(parts) else shapely.MultiPolygon()
    return shapely.geometrycollections(parts)
