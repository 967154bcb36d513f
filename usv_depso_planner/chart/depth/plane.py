"""Degrees scaled to about metres, for work that needs circles to be round."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from ..frame import DEGREE_M, Floats, Shapes


class Plane(NamedTuple):
    scale: Floats

    @staticmethod
    def about(shapes: Shapes, *, geographic: bool) -> "Plane":
        if not geographic:
            return Plane(np.ones(2))
        _, south, _, north = shapely.total_bounds(shapes)
        return Plane(DEGREE_M * np.array([math.cos(math.radians((south + north) / 2)), 1]))

    def in_metres(self, shapes: Shapes) -> Shapes:
        return shapely.transform(shapes, lambda points: points * self.scale)

    def as_given(self, shapes: Shapes) -> Shapes:
        return shapely.transform(shapes, lambda points: points / self.scale)

    def widened(self, shapes: Shapes, by_m: float) -> Shapes:
        """Points and lines as polygons, with few corners."""
        wide = shapely.buffer(
            self.in_metres(shapes), by_m, cap_style="square", join_style="mitre", mitre_limit=2
        )
        return self.as_given(wide)
