"""The rectangle that a wide chart is clipped to."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from ...limits import MAX_EXTENT_M
from ...model import LatLon, Zone
from ..frame import Floats, near_longitude, to_degrees, to_metres

WIDEST_MARGIN_M, NARROWEST_MARGIN_M = 2.0**15, 2.0**7
"""The first margin is this wide, or as wide as the places lie apart if that is more."""


class Box(NamedTuple):
    """In the mission's metres."""

    west: float
    south: float
    east: float
    north: float

    @staticmethod
    def round_points(points: Floats, margin: float) -> Box:
        """Its sides lie on a coarse grid, so that one more point seldom moves them."""
        step = margin / 2
        low = np.floor(points.min(axis=0) / step + 0.5) * step - margin
        high = np.floor(points.max(axis=0) / step + 0.5) * step + margin
        return Box(*low.tolist(), *high.tolist())

    def cut_line(self, datum: LatLon | None) -> tuple[float, float, float, float]:
        """Bounds at which to cut, so far outside that the cut is no shore. Degrees with a datum."""
        outline = shapely.box(*self).buffer((self.east - self.west) / 50, join_style="mitre")
        if datum is None:
            return outline.bounds
        points = shapely.get_coordinates(outline.segmentize(outline.length / 400))
        degrees = near_longitude(datum.lon, to_degrees(datum, points))
        (west, south), (east, north) = degrees.min(axis=0), degrees.max(axis=0)
        if shapely.intersects_xy(outline, *to_metres(datum, (0, math.copysign(90, south)))[0]):
            south, north = (south, 90) if south > 0 else (-90, north)
            west, east = datum.lon - 180, datum.lon + 180
        return west, south, east, north

    def distance_to(self, point: Geometry, datum: LatLon | None) -> float:
        """From a point that is in degrees if there is a datum."""
        there = shapely.get_coordinates(point)
        return shapely.box(*self).distance(
            shapely.points(to_metres(datum, there) if datum else there)[0]
        )


@dataclass(frozen=True, kw_only=True)
class Window(Zone):
    """Keeps the boat in the part of a chart that is left."""

    whole: tuple[Zone, ...] = field(compare=False, repr=False)
    """The zones before they were clipped."""

    @staticmethod
    def onto(box: Box, whole: tuple[Zone, ...], cut: Sequence[Zone]) -> Window:
        sources = " and ".join(dict.fromkeys(zone.source for zone in cut)) or "the chart"
        size = f"{(box.east - box.west) / 1000:,.3g} by {(box.north - box.south) / 1000:,.3g} km"
        source = f"the {size} that {sources} is clipped to"
        return Window(shapely.box(*box), keep_in=True, source=source, whole=whole)

    def could_shorten(self, way: Floats) -> bool:
        """Whether a way between the same ends might be shorter, if it could leave the window."""
        out_and_back = self.shape.exterior.distance(shapely.points(way[[0, -1]])).sum()
        return bool(out_and_back < np.hypot(*np.diff(way, axis=0).T).sum())


def central_point(points: Floats) -> Floats:
    """The first of those that are nearest to all the others. Strays do not move it."""
    some = points[:: 1 + len(points) // 200]
    return some[np.linalg.norm(some[:, np.newaxis] - some, axis=-1).sum(axis=1).argmin()]


def margin_for(least: float) -> float:
    return 2.0 ** math.ceil(math.log2(max(least, NARROWEST_MARGIN_M)))


def boxes_round(places: Floats) -> Iterator[Box]:
    """Ever smaller: first by the margin, then by leaving out places far from most of them."""
    distances = np.hypot(*(places - central_point(places)).T)
    reach = MAX_EXTENT_M
    while True:
        core = places[distances <= reach]
        margin = margin_for(max(np.ptp(core, axis=0).max(), WIDEST_MARGIN_M))
        while margin >= NARROWEST_MARGIN_M:
            box = Box.round_points(core, margin)
            if max(box.east - box.west, box.north - box.south) < 0.95 * MAX_EXTENT_M:
                yield box
            margin /= 2
        reach = distances[distances <= reach].max() / 2
        if not reach or 2 * (distances <= reach).sum() < len(places):
            return
