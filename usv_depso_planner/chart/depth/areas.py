"""Depths as polygons, each with the least depth in it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from ..frame import Floats, Shapes


@dataclass(eq=False)
class DepthAreas:
    """Where polygons overlap, the shallowest counts."""

    shapes: Shapes
    values: Floats
    geographic: bool
    description: str
    areas: int = field(init=False)
    """So many of the shapes show where there are depths. The rest are hazards within them."""

    def __post_init__(self) -> None:
        self.areas = len(self.shapes)

    def add_hazards(self, shapes: Shapes, depths: Floats) -> None:
        """They can only make the water shallower. Add them before any question is asked."""
        self.shapes, self.values = np.append(self.shapes, shapes), np.append(self.values, depths)

    @cached_property
    def _index(self) -> shapely.STRtree:
        return shapely.STRtree(self.shapes)

    def outline(self) -> Geometry:
        return shapely.box(*shapely.total_bounds(self.shapes))

    def at(self, points: Floats) -> Floats:
        near = self._index.query(shapely.box(*points.min(axis=0), *points.max(axis=0)))
        shape, point = shapely.STRtree(shapely.points(points)).query(
            self.shapes[near], "intersects"
        )
        depths = np.full(len(points), np.nan)
        np.fmin.at(depths, point, self.values[near[shape]])
        return depths

    def along(self, line: Floats) -> Floats:
        way = shapely.LineString(line) if np.ptp(line, axis=0).any() else shapely.Point(line[0])
        return self.values[self._index.query(way, "intersects")]

    def at_least(self, depth: float) -> Geometry:
        is_deep = self.values[: self.areas] >= depth
        deep = self._union(self.shapes[: self.areas][is_deep])
        near = self._index.query(deep, "intersects")
        return deep - shapely.union_all(self.shapes[near[self.values[near] < depth]])

    def less_than(self, depth: float) -> Geometry:
        return shapely.union_all(self.shapes[self.values < depth])

    def _union(self, areas: Shapes) -> Geometry:
        return shapely.union_all(areas)
