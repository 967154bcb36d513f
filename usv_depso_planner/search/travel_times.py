"""Costs in full precision, for sums that are held against a limit."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..kernels.jit import inline
from .arrays import Floats, Integers, Nodes
from .costs import Costs, from_matrix, from_points, partners_of, with_lines


class TravelTimes(NamedTuple):
    """A symmetric table, or else rows of points with straight ways between them."""

    table: Floats
    points: Floats
    partners: Nodes
    """The other end of each node's line, or else the node itself."""
    line_times: Floats
    """Of each node's line, or else 0."""

    @staticmethod
    def by_table(table: Floats) -> TravelTimes:
        return _without_lines(np.ascontiguousarray(table), np.empty((0, 2)))

    @staticmethod
    def between(points: Floats) -> TravelTimes:
        return _without_lines(np.empty((0, 0)), np.ascontiguousarray(points))

    def with_lines(self, ends: ArrayLike, times: ArrayLike) -> TravelTimes:
        """Each row of two `ends` is a line, which takes its own time in either direction."""
        size, pairs = len(self.partners), np.reshape(ends, (-1, 2)).astype(int)
        line_times = np.zeros(size)
        line_times[pairs] = np.reshape(times, (-1, 1))
        return self._replace(partners=partners_of(size, pairs), line_times=line_times)

    def costs(self) -> Costs:
        costs = from_matrix(self.table) if len(self.table) else from_points(self.points)
        firsts = np.flatnonzero(np.arange(costs.size) < self.partners)
        ends = np.column_stack([firsts, self.partners[firsts]])
        return with_lines(costs, ends, self.line_times[firsts])

    def of(self, a: int | Integers, b: int | Integers) -> Floats:
        """From one end of a line to its other, that is the time along the line."""
        if len(self.table):
            direct = self.table[a, b]
        else:
            direct = np.linalg.norm(self.points[a] - self.points[b], axis=-1)
        return np.where(self.partners[a] == b, self.line_times[a], direct)


def _without_lines(table: Floats, points: Floats) -> TravelTimes:
    size = len(table) + len(points)
    return TravelTimes(table, points, partners_of(size), np.zeros(size))


@inline
def leg(travel: TravelTimes, a: int, b: int) -> float:
    """The direct way, which follows no line."""
    if len(travel.table):
        return travel.table[a, b]
    points = travel.points
    return math.sqrt((points[a, 0] - points[b, 0]) ** 2 + (points[a, 1] - points[b, 1]) ** 2)
