"""The visibility graph of the marks, and shortest ways through it between points."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..kernels.heap import ABSENT, Heap, new_heap, offer, reset, take
from ..kernels.jit import inline, inner, kernel
from ..kernels.thread_pool import NO_TASK, TaskQueue, ThreadPool, first_task, next_task
from .frame import Floats
from .marks import Marks
from .shore import Indices, Shore, group_starts, is_clear
from .sight import Origins, sightings

OnProgress = Callable[[float], None]
EDGES_A_BATCH = 50_000_000
"""Searches between two progress reports cover about so many edges."""


class Graph(NamedTuple):
    """Each mark has two lists of others: those ahead along its tangent, and those behind."""

    shore: Shore
    marks: Marks
    starts: Indices
    """List n of mark m is `ends[starts[2 m + n] : starts[2 m + n + 1]]`."""
    ends: Indices


class Terminals(NamedTuple):
    """Points in clear water, each with the marks that it can steer for."""

    points: Floats
    starts: Indices
    marks: Indices


class Metric(NamedTuple):
    """Marks and terminals again, in the plane where a leg's length is what it costs."""

    marks: Floats
    terminals: Floats


class Scratch(NamedTuple):
    heap: Heap
    reached: Floats
    """The cost of the way to each mark."""
    parents: Indices


def build_graph(shore: Shore, marks: Marks, threads: int, progress: OnProgress) -> Graph:
    origins = Origins(marks.points, marks.tangents, marks.spreads, quadrants=2, near=0.0)
    batches = sightings(shore, marks, origins, threads, progress)
    starts = np.zeros(2 * len(marks.points) + 2, np.uint32)
    ends = np.empty(2 * sum(map(len, batches)), np.uint32)
    for pairs in batches:
        _enter(marks, pairs, starts[2:], ends[:0])
    np.cumsum(starts, out=starts)
    while batches:
        _enter(marks, batches.pop(), starts[1:], ends)
    return Graph(shore, marks, starts, ends)


@kernel
def _enter(marks: Marks, pairs: Indices, cursors: Indices, ends: Indices) -> None:
    """Put each pair into the lists of both of its marks. Without `ends`, only count."""
    for k in range(len(pairs)):
        for side in range(2):
            a, b = pairs[k, side], pairs[k, 1 - side]
            entry = 2 * a + _is_behind(marks, a, marks.points[b])
            if len(ends):
                ends[cursors[entry]] = b
            cursors[entry] += 1


@inline
def _is_behind(marks: Marks, mark: int, point: Floats) -> bool:
    dx, dy = point[0] - marks.points[mark, 0], point[1] - marks.points[mark, 1]
    return dx * marks.tangents[mark, 0] + dy * marks.tangents[mark, 1] < 0


def connect(graph: Graph, points: Floats, threads: int = 1) -> Terminals:
    points = np.array(points, float, order="C")
    all_round = np.ones_like(points), np.ones(len(points))
    origins = Origins(points, *all_round, quadrants=4, near=2 * graph.shore.berth)
    seen = np.concatenate(sightings(graph.shore, graph.marks, origins, threads, lambda _: None))
    return Terminals(points, group_starts(seen[:, 0], len(points)), seen[:, 1].copy())


def cost_matrix(
    graph: Graph,
    terminals: Terminals,
    metric: Metric,
    rows: int,
    threads: int,
    progress: OnProgress,
) -> Floats:
    """The cheapest ways from the first `rows` terminals to all; infinite where there is none."""
    count = len(terminals.points)
    matrix = np.zeros((rows, count))
    batch = max(EDGES_A_BATCH // (len(graph.ends) + len(terminals.marks) + 100 * count), threads)
    with ThreadPool([_new_scratch(graph) for _ in range(threads)]) as pool:
        for first in range(0, rows, batch):
            progress(first / rows)
            tasks = range(first, min(first + batch, rows))
            pool.run(_fill_rows, graph, terminals, metric, matrix, tasks=tasks)
    return matrix


def way(
    graph: Graph, terminals: Terminals, metric: Metric, source: int, target: int
) -> Floats | None:
    """The corners of the cheapest way between two terminals, both included."""
    scratch = _new_scratch(graph)
    total, mark = _find_way(scratch, graph, terminals, metric, source, target)
    if math.isinf(total):
        return None
    corners = [terminals.points[target]]
    while mark != ABSENT:
        corners.append(graph.marks.points[mark])
        mark = scratch.parents[mark]
    return np.array([terminals.points[source], *reversed(corners)])


def _new_scratch(graph: Graph) -> Scratch:
    count = len(graph.marks.points)
    return Scratch(new_heap(count), np.empty(count), np.empty(count, np.uint32))


@kernel
def _fill_rows(
    scratch: Scratch,
    graph: Graph,
    terminals: Terminals,
    metric: Metric,
    matrix: Floats,
    queue: TaskQueue,
) -> None:
    source = first_task(queue)
    while source != NO_TASK:
        explored = False
        for target in range(source + 1, len(terminals.points)):
            if _in_sight(graph, terminals, source, target):
                total = _gap(metric.terminals[source], metric.terminals[target])
            else:
                if not explored:
                    _explore(scratch, graph, terminals, metric, source, ABSENT)
                    explored = True
                total, _ = _last_mark(scratch, terminals, metric, target)
            matrix[source, target] = total
            if target < len(matrix):
                matrix[target, source] = total
        source = next_task(queue)


@kernel
def _find_way(
    scratch: Scratch, graph: Graph, terminals: Terminals, metric: Metric, source: int, target: int
) -> tuple[float, int]:
    """The cost, and the last mark on the way or ABSENT."""
    if _in_sight(graph, terminals, source, target):
        return _gap(metric.terminals[source], metric.terminals[target]), ABSENT
    _explore(scratch, graph, terminals, metric, source, target)
    return _last_mark(scratch, terminals, metric, target)


@inner
def _explore(
    scratch: Scratch, graph: Graph, terminals: Terminals, metric: Metric, source: int, goal: int
) -> None:
    """Dijkstra's search from a terminal; or with a goal, A* until the way there is known."""
    reset(scratch.heap)
    for mark in range(len(scratch.reached)):
        scratch.reached[mark] = math.inf
    for mark in terminals.marks[terminals.starts[source] : terminals.starts[source + 1]]:
        _reach(
            scratch, metric, ABSENT, mark, _gap(metric.terminals[source], metric.marks[mark]), goal
        )
    steps, best = 0, math.inf
    while scratch.heap.size[0]:
        a = take(scratch.heap)
        steps += 1
        if goal != ABSENT and steps % 64 == 0:
            best, _ = _last_mark(scratch, terminals, metric, goal)
        if scratch.heap.keys[a] >= best:
            return
        first, stop = 2 * a, 2 * a + 2
        if scratch.parents[a] != ABSENT:  # A taut way goes on past the mark; it does not turn back.
            first += not _is_behind(graph.marks, a, graph.marks.points[scratch.parents[a]])
            stop = first + 1
        for b in graph.ends[graph.starts[first] : graph.starts[stop]]:
            total = scratch.reached[a] + _gap(metric.marks[a], metric.marks[b])
            if total < scratch.reached[b]:
                _reach(scratch, metric, a, b, total, goal)


@inline
def _reach(
    scratch: Scratch, metric: Metric, parent: int, mark: int, total: float, goal: int
) -> None:
    ahead = 0.0 if goal == ABSENT else _gap(metric.marks[mark], metric.terminals[goal])
    if offer(scratch.heap, mark, total + ahead):
        scratch.reached[mark], scratch.parents[mark] = total, parent


@inner
def _last_mark(
    scratch: Scratch, terminals: Terminals, metric: Metric, target: int
) -> tuple[float, int]:
    best, last = math.inf, ABSENT
    for mark in terminals.marks[terminals.starts[target] : terminals.starts[target + 1]]:
        total = scratch.reached[mark] + _gap(metric.marks[mark], metric.terminals[target])
        if total < best:
            best, last = total, mark
    return best, last


@inline
def _in_sight(graph: Graph, terminals: Terminals, a: int, b: int) -> bool:
    points = terminals.points
    berth = graph.shore.berth
    return is_clear(graph.shore, points[a, 0], points[a, 1], points[b, 0], points[b, 1], berth)


@inline
def _gap(p: Floats, q: Floats) -> float:
    return math.sqrt((p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2)
