"""Which marks may be steered for from a point.

A beam of directions sweeps outwards, one band of cells at a time. The shore in a band casts
shadows that split the beam, so the work grows with what is in view and not with the chart.
Shadows are a little too small, so what the beam reaches still needs the exact test of `is_clear`.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.jit import inline, inner, isolated
from ..frame import Floats
from ..shore import Indices, Shore, cell_range
from .marks import ANGLE_TOLERANCE, Marks

BEAMS = 4096
LOW, HIGH = 0, 1
SHADOW_BERTH = 0.999
"""The share of the berth by which a shadow is wider than its edge."""


class Origin(NamedTuple):
    """A point to look from, within `spread` radians of a unit vector."""

    x: float
    y: float
    east: float
    north: float
    spread: float
    near: float
    """A mark this near counts even if no taut route would turn at it."""


class View(NamedTuple):
    """A quadrant from an origin. `u` runs along an axis, `v` across; a direction is v / u."""

    origin: Origin
    u: float
    v: float
    axis: int
    sign: int


class Sight(NamedTuple):
    """One thread's arrays."""

    beams: Floats
    """[list, beam, LOW or HIGH]: the beams entering the band, and those that will leave it."""
    seen: Indices
    seen_count: NDArray[np.int64]
    kept_at: NDArray[np.int64]
    """Where the graph keeps what is seen, or 0."""


def new_sight(marks: Marks) -> Sight:
    """Where two quadrants meet, a mark may be seen in both."""
    seen = np.empty(2 * len(marks.points), np.uint32)
    return Sight(np.empty((2, BEAMS, 2)), seen, isolated(np.int64), isolated(np.int64))


@inner
def look(sight: Sight, shore: Shore, marks: Marks, origin: Origin) -> None:
    """Fill `sight.seen`."""
    sight.seen_count[0] = 0
    for quadrant in range(4):
        axis, sign = quadrant % 2, 1 if quadrant < 2 else -1
        u, v = (origin.y, origin.x) if axis else (origin.x, origin.y)
        ahead, aside = (origin.north, origin.east) if axis else (origin.east, origin.north)
        middle, edge = math.atan2(aside, sign * ahead), math.pi / 4 + ANGLE_TOLERANCE
        low, high = max(middle - origin.spread, -edge), min(middle + origin.spread, edge)
        if low < high:
            view = View(origin, u, v, axis, sign)
            _sweep(sight, shore, marks, view, math.tan(low), math.tan(high))


@inline
def _sweep(sight: Sight, shore: Shore, marks: Marks, view: View, low: float, high: float) -> None:
    cells, axis, entering, leaving = shore.cells, view.axis, sight.beams[0], sight.beams[1]
    entering[0, LOW], entering[0, HIGH], beams = low, high, 1
    first, stop = cell_range(cells, axis, view.u, view.sign * math.inf)
    berth = SHADOW_BERTH * shore.berth
    for step in range(stop - first):
        band = first + step if view.sign > 0 else stop - 1 - step
        far = view.sign * (cells.origin[axis] + (band + (view.sign > 0)) * cells.size - view.u)
        near, left = max(far - cells.size, 0.0), 0
        for beam in range(beams):
            low, high = entering[beam, LOW], entering[beam, HIGH]
            one, other = view.v + min(low * near, low * far), view.v + max(high * near, high * far)
            spare = BEAMS - left - (beams - beam - 1)
            parts = leaving[left : left + spare]
            parts[0, LOW], parts[0, HIGH], count = low, high, 1
            for across in range(*cell_range(cells, 1 - axis, one, other)):
                column, row = (across, band) if axis else (band, across)
                cell = column * cells.counts[1] + row
                for mark in range(marks.starts[cell], marks.starts[cell + 1]):
                    if _meets(sight, marks, view, mark, low, high):
                        # What lies right behind a mark is reached as well by way of the mark.
                        point, vertex = marks.points[mark], marks.vertices[mark]
                        count = _shade(parts, count, view, far, point, vertex, 0.0)
                for k in range(shore.starts[cell], shore.starts[cell + 1]):
                    edge = shore.edges[k]
                    count = _shade(parts, count, view, far, edge[:2], edge[2:], berth)
            left += count
        if left == 0:
            return
        entering, leaving, beams = leaving, entering, left


@inline
def _meets(sight: Sight, marks: Marks, view: View, mark: int, low: float, high: float) -> bool:
    """Whether the beam grazes the mark, which is then noted."""
    ahead = view.sign * (marks.points[mark, view.axis] - view.u)
    aside = marks.points[mark, 1 - view.axis] - view.v
    if not (ahead > 0 and low * ahead <= aside <= high * ahead):
        return False
    x, y, to_x, to_y = view.origin.x, view.origin.y, marks.points[mark, 0], marks.points[mark, 1]
    squared = ahead * ahead + aside * aside
    off = (to_x - x) * marks.tangents[mark, 1] - (to_y - y) * marks.tangents[mark, 0]
    grazes = off * off <= marks.spreads[mark] ** 2 * squared
    if grazes or squared < view.origin.near**2:
        sight.seen[min(sight.seen_count[0], len(sight.seen) - 1)] = mark
        sight.seen_count[0] = min(sight.seen_count[0] + 1, len(sight.seen))
    return grazes


@inner
def _shade(
    parts: Floats, count: int, view: View, far: float, p: Floats, q: Floats, berth: float
) -> int:
    """Take the shadow of p-q, as far as it is nearer than `far`, out of the parts of a beam."""
    u1, v1 = view.sign * (p[view.axis] - view.u), p[1 - view.axis] - view.v
    u2, v2 = view.sign * (q[view.axis] - view.u), q[1 - view.axis] - view.v
    if u2 < u1:
        u1, v1, u2, v2 = u2, v2, u1, v1
    near = 1e-9 * far
    if count == 0 or u2 <= near or u1 >= far:
        return count
    if u1 < near:
        u1, v1 = near, v1 + (v2 - v1) * (near - u1) / (u2 - u1)
    if u2 > far:
        u2, v2 = far, v1 + (v2 - v1) * (far - u1) / (u2 - u1)
    low = min((v1 - berth) / u1, (v2 - berth) / u2) - 1e-9
    high = max((v1 + berth) / u1, (v2 + berth) / u2) + 1e-9
    for k in range(count - 1, -1, -1):
        start, end = parts[k, LOW], parts[k, HIGH]
        if high <= start or low >= end:
            continue
        if low <= start and high >= end:
            count -= 1
            parts[k, LOW], parts[k, HIGH] = parts[count, LOW], parts[count, HIGH]
        elif low <= start:
            parts[k, LOW] = high
        elif high >= end:
            parts[k, HIGH] = low
        elif count < len(parts):  # Without space the shadow is ignored, which only costs time.
            parts[k, HIGH], parts[count, LOW], parts[count, HIGH] = low, high, end
            count += 1
    return count
