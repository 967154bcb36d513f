"""Which marks can be steered for from a point.

A beam of directions sweeps outwards, one band of cells at a time. The shore in a band casts
shadows that split the beam, so the work grows with what is in view and not with the chart.
Whatever the beam reaches is then put to the exact test of `is_clear`.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..kernels.jit import inline, inner, isolated, kernel
from ..kernels.thread_pool import NO_TASK, TaskQueue, ThreadPool, first_task, next_task
from .frame import Floats
from .marks import ANGLE_TOLERANCE, Marks
from .shore import Indices, Shore, cell_range, is_clear

BEAMS = 4096
BATCH = 4096
LOW, HIGH = 0, 1


class Origins(NamedTuple):
    """The points to look from. Each looks within its spread of its tangent, both ways."""

    points: Floats
    tangents: Floats
    spreads: Floats
    quadrants: int
    """4, or 2 for east and north only: enough when whatever is seen also looks back."""
    near: float
    """A mark this near counts even if no taut route would turn at it."""


class View(NamedTuple):
    """A quadrant from one origin. `u` runs along an axis, `v` across; a direction is v / u."""

    origin: int
    u: float
    v: float
    axis: int
    sign: int


class Scratch(NamedTuple):
    """One thread's arrays."""

    beams: Floats
    """[list, beam, LOW or HIGH]: the beams entering the band, and those that will leave it."""
    seen: Indices
    """Rows of origin and mark."""
    tally: NDArray[np.int64]
    """How many rows there would be if `seen` were long enough."""


def sightings(
    shore: Shore, marks: Marks, origins: Origins, threads: int, progress: Callable[[float], None]
) -> list[Indices]:
    """Batches of rows of an origin and a mark that it can steer for, in order of their origins."""
    batches, capacity, first = [], 1 << 16, 0
    while first < len(origins.points):
        progress(first / len(origins.points))
        tasks = range(first, min(first + BATCH, len(origins.points)))
        scratches = [_new_scratch(capacity) for _ in range(min(threads, len(tasks) // 8 + 1))]
        with ThreadPool(scratches) as pool:
            pool.run(_look, shore, marks, origins, tasks=tasks)
        needed = sum(int(scratch.tally[0]) for scratch in scratches)
        if all(scratch.tally[0] <= capacity for scratch in scratches):
            seen = np.concatenate([scratch.seen[: scratch.tally[0]] for scratch in scratches])
            batches.append(seen[np.argsort(seen[:, 0], kind="stable")])
            first = tasks.stop
        capacity = max(capacity, 2 * needed)
    return batches


def _new_scratch(capacity: int) -> Scratch:
    seen = np.empty((capacity, 2), np.uint32)
    return Scratch(np.empty((2, BEAMS, 2)), seen, isolated(np.int64))


@kernel
def _look(scratch: Scratch, shore: Shore, marks: Marks, origins: Origins, queue: TaskQueue) -> None:
    origin = first_task(queue)
    while origin != NO_TASK:
        for quadrant in range(origins.quadrants):
            axis, sign = quadrant % 2, 1 if quadrant < 2 else -1
            view = View(
                origin, origins.points[origin, axis], origins.points[origin, 1 - axis], axis, sign
            )
            # The tangent's angle from straight ahead, whichever way along it is nearer to that.
            middle = math.atan(
                sign * origins.tangents[origin, 1 - axis] / origins.tangents[origin, axis]
            )
            half = math.asin(origins.spreads[origin]) if origins.spreads[origin] < 1 else math.pi
            edge = math.pi / 4 + ANGLE_TOLERANCE
            low, high = max(middle - half, -edge), min(middle + half, edge)
            if low < high:
                _sweep(scratch, shore, marks, origins, view, math.tan(low), math.tan(high))
        origin = next_task(queue)


@inner
def _sweep(
    scratch: Scratch,
    shore: Shore,
    marks: Marks,
    origins: Origins,
    view: View,
    low: float,
    high: float,
) -> None:
    cells, axis, entering, leaving = shore.cells, view.axis, scratch.beams[0], scratch.beams[1]
    entering[0, LOW], entering[0, HIGH], beams = low, high, 1
    first, stop = cell_range(cells, axis, view.u, view.sign * math.inf)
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
                    if _meets(scratch, shore, marks, origins, view, mark, low, high):
                        # What lies right behind a mark is reached as well by way of the mark.
                        point, vertex = marks.points[mark], marks.vertices[mark]
                        count = _shade(parts, count, view, far, point, vertex)
                for k in range(shore.starts[cell], shore.starts[cell + 1]):
                    count = _shade(parts, count, view, far, shore.edges[k, :2], shore.edges[k, 2:])
            left += count
        if left == 0:
            return
        entering, leaving, beams = leaving, entering, left


@inline
def _meets(
    scratch: Scratch,
    shore: Shore,
    marks: Marks,
    origins: Origins,
    view: View,
    mark: int,
    low: float,
    high: float,
) -> bool:
    """Whether the beam grazes the mark. If the way there is clear too, the mark is noted."""
    ahead = view.sign * (marks.points[mark, view.axis] - view.u)
    aside = marks.points[mark, 1 - view.axis] - view.v
    if not (ahead > 0 and low * ahead <= aside <= high * ahead):
        return False
    x, y = origins.points[view.origin, 0], origins.points[view.origin, 1]
    to_x, to_y = marks.points[mark, 0], marks.points[mark, 1]
    squared = ahead * ahead + aside * aside
    off = (to_x - x) * marks.tangents[mark, 1] - (to_y - y) * marks.tangents[mark, 0]
    grazes = off * off <= marks.spreads[mark] ** 2 * squared
    if (grazes or squared < origins.near**2) and is_clear(shore, x, y, to_x, to_y, shore.berth):
        if scratch.tally[0] < len(scratch.seen):
            scratch.seen[scratch.tally[0], 0], scratch.seen[scratch.tally[0], 1] = view.origin, mark
        scratch.tally[0] += 1
    return grazes


@inline
def _shade(parts: Floats, count: int, view: View, far: float, p: Floats, q: Floats) -> int:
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
    low, high = min(v1 / u1, v2 / u2) - 1e-9, max(v1 / u1, v2 / u2) + 1e-9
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
