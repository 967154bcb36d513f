"""The zone that depths make: the shallows count as land."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import shapely

from ...errors import InputError
from ...model import LatLon, Zone
from ..frame import Floats, near_longitude, to_degrees
from . import LAND, Depths
from .cells import STRAIGHT_M

ROUNDING_M = 1e-4
"""So that a depth of 0.9 in single precision is enough for a draft of 0.9."""


@dataclass(frozen=True, kw_only=True)
class DepthZone(Zone):
    """Its shape is the deep water; or the shallows, where no data counts as deep.

    Until it has a draft, the shape only shows where the data lie.
    """

    depths: Depths
    draft: float | None = None
    water_level: float = 0.0

    def depth_at(self, points: Floats, datum: LatLon | None) -> Floats:
        """Below the surface, at rows of x, y about the datum."""
        return self.depths.at(self._positions(points, datum)) + self.water_level

    def least_depth(self, route: Floats, datum: LatLon | None) -> float | None:
        """None if there are no data anywhere along the route."""
        line = shapely.LineString(np.vstack([route, route[-1:]]))
        dense = shapely.get_coordinates(
            shapely.segmentize(line, STRAIGHT_M) if line.length else line
        )
        depths = self.depths.along(self._positions(dense, datum))
        known = depths[np.isfinite(depths)]
        return round(float(known.min()) + self.water_level, 3) if len(known) else None

    def describe(self, point: Floats, datum: LatLon | None) -> str:
        """Say what is at a point, to follow "it is"."""
        (depth,) = self.depth_at(point.reshape(1, 2), datum)
        if math.isnan(depth):
            return f"where {self.source} has no depth (which only no-data-is-deep takes for water)"
        if depth == LAND:
            return f"on land or an obstruction in {self.source}"
        place = f"in {depth:.2f} m of water" if depth >= 0 else f"{-depth:.2f} m above the water"
        return f"{place} by {self.source}, with a draft of {self.draft:g} m"

    def _positions(self, points: Floats, datum: LatLon | None) -> Floats:
        if not (self.geographic and datum):
            return points
        return near_longitude(_west_of(self.depths), to_degrees(datum, points))


def depth_zone(zones: Sequence[Zone]) -> DepthZone | None:
    return next((zone for zone in zones if isinstance(zone, DepthZone)), None)


def at_draft(zones: tuple[Zone, ...], draft: float | None, water_level: float) -> tuple[Zone, ...]:
    """The zones, with the shape that the depths among them have for this boat today."""
    if not (zone := depth_zone(zones)):
        return zones
    if draft is None:
        raise InputError(f"{zone.source}: depths need a draft, the least depth that the boat needs")
    shape = _shape(zone.depths, draft - water_level - ROUNDING_M, zone.keep_in)
    sailed = replace(zone, shape=shape, draft=draft, water_level=water_level)
    return tuple(sailed if each is zone else each for each in zones)


@lru_cache(maxsize=2)
def _shape(depths: Depths, least: float, is_deep: bool) -> shapely.Geometry:
    shape = depths.at_least(least) if is_deep else depths.less_than(least)
    return shapely.MultiPolygon() if shape is None or shape.is_empty else shape


@lru_cache(maxsize=1)
def _west_of(depths: Depths) -> float:
    return depths.outline().bounds[0]
