"""Polylines, with points as complex numbers: x + iy. Turning by an angle is then a product."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ..model import Corner
from .frame import Floats

Points = NDArray[np.complex128]


def as_points(rows: Floats) -> Points:
    return rows[:, 0] + 1j * rows[:, 1]


def as_rows(points: Points) -> Floats:
    return np.column_stack([points.real, points.imag])


def points_of(corners: Iterable[Corner]) -> Points:
    return np.array([complex(corner.x, corner.y) for corner in corners], complex)


class Polyline:
    def __init__(self, points: Points) -> None:
        """At least one point."""
        self._points = points = np.append(points, points[-1])
        steps = np.diff(points)
        self._lengths, self._headings = abs(steps), np.exp(1j * np.angle(steps))
        self._marks = np.append(0, self._lengths.cumsum())
        self.length = float(self._marks[-1])

    def at(self, along: float) -> complex:
        return complex(np.interp(along, self._marks, self._points))

    def between(self, start: float, end: float) -> Points:
        """The corners from one distance along it to another, which may be the less."""
        low, high = sorted((start, end))
        inner = (
            (low + 1e-6 < self._marks)
            & (self._marks < high - 1e-6)
            & np.append(self._lengths > 0, False)
        )
        points = np.concatenate([[self.at(low)], self._points[inner], [self.at(high)]])
        return points if start <= end else points[::-1]

    def nearest(
        self, point: complex, start: float = 0, stop: float = np.inf
    ) -> tuple[float, float]:
        """How far along and how far off a point is, by the segments from `start` to `stop`."""
        first, last = self._marks.searchsorted((start, stop), "right").tolist()
        part = slice(min(first, len(self._lengths)) - 1, last)
        local = (point - self._points[:-1][part]) / self._headings[part]
        along = np.minimum(np.maximum(local.real, 0), self._lengths[part])
        gaps = abs(local - along)
        best = gaps.argmin()
        return float(self._marks[part][best] + along[best]), float(gaps[best])


def gap_to_segment(point: complex, start: complex, end: complex) -> float:
    share = ((point - start) / (end - start)).real if end != start else 0.0
    return abs(start + min(max(share, 0), 1) * (end - start) - point)
