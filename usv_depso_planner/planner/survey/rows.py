"""Parallel rows across a region, as the pieces of them that lie within it."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from ...chart.frame import Floats
from ...chart.rings import expand

SPARE = 0.02
"""In spacings. A region that is only so much wider than some rows gets no further one."""


class Pattern(NamedTuple):
    angle: float
    """Of the rows, in degrees clockwise from north."""
    spacing: float
    through: tuple[float, float] | None = None
    """A point of one row. Without it, the rows are centred on the region."""

    @property
    def axes(self) -> Floats:
        """Unit vectors along the rows and across them."""
        sin, cos = (round(f(math.radians(self.angle)), 15) for f in (math.sin, math.cos))
        return np.array([(sin, cos), (cos, -sin)])

    def crossed(self) -> "Pattern":
        return self._replace(angle=(self.angle + 90) % 180)


class Region:
    def __init__(self, shape: shapely.Geometry) -> None:
        self.shape = shape
        points, ring = shapely.get_coordinates(
            shapely.get_rings(shapely.get_parts(shape)), return_index=True
        )
        self._edges = np.stack([points[:-1], points[1:]], axis=1)[ring[1:] == ring[:-1]]

    def count(self, pattern: Pattern) -> int:
        """How many pieces there would be, without making them."""
        _, rows, _ = self._in_rows(pattern)
        return int(abs(np.diff(np.ceil(rows))).sum()) // 2

    def pieces(self, pattern: Pattern) -> Floats:
        """[piece, start or end, x or y], row by row and all in one direction."""
        along, rows, first = self._in_rows(pattern)
        lowest, highest = np.sort(np.ceil(rows).astype(np.int64)).T
        edge, step = expand(highest - lowest)
        row = lowest[edge] + step
        share = (row - rows[edge, 0]) / (rows[edge, 1] - rows[edge, 0])
        crossings = along[edge, 0] + share * (along[edge, 1] - along[edge, 0])
        order = np.lexsort((crossings, row))
        ends = np.column_stack([crossings, first + row * pattern.spacing])[order]
        return (ends @ pattern.axes).reshape(-1, 2, 2)

    def _in_rows(self, pattern: Pattern) -> tuple[Floats, NDArray[np.float64], float]:
        """The edges' ends in metres along the rows and in rows across, and where row 0 lies."""
        along, across = np.moveaxis(self._edges @ pattern.axes.T, -1, 0)
        width = np.ptp(across)
        rows = max(math.ceil(width / pattern.spacing - SPARE), 1)
        first = across.min() + (width - (rows - 1) * pattern.spacing) / 2
        if pattern.through:
            first = pattern.axes[1] @ pattern.through
        return along, (across - first) / pattern.spacing, first


def lengths(pieces: Floats) -> Floats:
    return np.hypot(*(pieces[:, 1] - pieces[:, 0]).T)
