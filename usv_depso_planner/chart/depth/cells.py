"""Depths as a grid, each for the whole of its cell."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry

from ...limits import MAX_SHORE_VERTICES
from ..frame import DEGREE_M, Floats
from ..outline import corners_of, outline_of

STRAIGHT_M = 100.0
"""A line this short is straight in any projection, to a millimetre."""


@dataclass(eq=False)
class DepthGrid:
    values: Floats
    """By row and column."""
    to_cells: Callable[[Floats], Floats]
    """From positions to rows of column and row, in which a cell's corners are whole numbers."""
    from_cells: Callable[[Floats], Floats]
    geographic: bool
    description: str

    def outline(self) -> Geometry:
        return self._placed(shapely.box(0, 0, *self.values.shape[::-1]))

    def at(self, points: Floats) -> Floats:
        return self._in_cells(self.to_cells(points))

    def along(self, line: Floats) -> Floats:
        cells = self.to_cells(line)
        middles = [_middles(start, end) for start, end in pairwise(cells)]
        return self._in_cells(np.vstack([cells, *middles]))

    def at_least(self, depth: float) -> Geometry:
        return self._shape_of(self.values >= depth, np.all)

    def less_than(self, depth: float) -> Geometry:
        return self._shape_of(self.values < depth, np.any)

    def _in_cells(self, cells: Floats) -> Floats:
        inside = ((cells >= 0) & (cells < self.values.shape[::-1])).all(axis=1)
        column, row = cells[inside].astype(int).T
        depths = np.full(len(cells), np.nan)
        depths[inside] = self.values[row, column]
        return depths

    def _shape_of(self, cells: NDArray[np.bool_], merge: Callable[..., NDArray]) -> Geometry:
        """Where the outline is too ragged for a chart, cells are merged four by four."""
        size = 1
        while corners_of(cells).sum() > MAX_SHORE_VERTICES / 2:
            rows, columns = cells.shape
            even = np.pad(cells, ((0, rows % 2), (0, columns % 2)))
            cells, size = merge(even.reshape(len(even) // 2, 2, -1, 2), axis=(1, 3)), 2 * size
        outline = outline_of(cells, corners_of(cells))
        return self._placed(shapely.transform(outline, lambda corners: size * corners))

    def _placed(self, shape: Geometry) -> Geometry:
        if self.geographic:
            cell_m = np.ptp(self.from_cells(np.array([(0, 0), (1, 1)])), axis=0).max() * DEGREE_M
            shape = shapely.segmentize(shape, max(STRAIGHT_M / cell_m, 1))
        return shapely.transform(shape, self.from_cells)


def _middles(start: Floats, end: Floats) -> Floats:
    """A point in each cell that a segment crosses."""
    shares = [np.array([0.0, 1.0])]
    for one, other in zip(start, end, strict=True):
        if np.isfinite(one - other) and one != other:
            grid_lines = np.arange(np.ceil(min(one, other)), max(one, other))
            shares.append((grid_lines - one) / (other - one))
    crossings = np.unique(np.concatenate(shares))
    return start + np.outer((crossings[1:] + crossings[:-1]) / 2, end - start)
