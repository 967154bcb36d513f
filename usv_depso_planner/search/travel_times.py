"""Costs in full precision, for sums that are held against a limit."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..kernels.jit import inline
from .arrays import Floats, Integers
from .costs import Costs, from_matrix, from_points


class TravelTimes(NamedTuple):
    """A symmetric table, or else rows of points with straight lines between them."""

    table: Floats
    points: Floats

    @staticmethod
    def by_table(table: Floats) -> TravelTimes:
        return TravelTimes(np.ascontiguousarray(table), np.empty((0, 2)))

    @staticmethod
    def between(points: Floats) -> TravelTimes:
        return TravelTimes(np.empty((0, 0)), np.ascontiguousarray(points))

    def costs(self) -> Costs:
        return from_matrix(self.table) if len(self.table) else from_points(self.points)

    def of(self, a: int | Integers, b: int | Integers) -> Floats:
        if len(self.table):
            return self.table[a, b]
        return np.linalg.norm(self.points[a] - self.points[b], axis=-1)


@inline
def leg(travel: TravelTimes, a: int, b: int) -> float:
    if len(travel.table):
        return travel.table[a, b]
    points = travel.points
    return math.sqrt((points[a, 0] - points[b, 0]) ** 2 + (points[a, 1] - points[b, 1]) ** 2)
