"""The visibility graph of the marks, and shortest ways through it between points."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..kernels.heap import ABSENT, Heap, new_heap, offer, reset, take
from ..kernels.jit import inline, inner, kernel
from ..kernels.thread_pool import NO_TASK, Board, Crew, first_task, next_task
from .frame import Floats
from .marks import Marks
from .shore import Indices, Shore, group_starts, is_clear
from .sight import Eyes, sightings

Progress = Callable[[float], None]
EDGES_A_BATCH = 50_000_000
"""Searches between two progress reports cover about so many edges."""


class Graph(NamedTuple):
    """Each mark has two lists of others: those ahead along its tangent, and those behind."""

    shore: Shore
    marks: Marks
    starts: Indices
    """List n of mark m is `ends[starts[2 m + n] : starts[2 m + n + 1]]`."""
    ends: Indices


class Ports(NamedTuple):
    """Points in clear water, each with the marks that it can steer for."""

    points: Floats
    starts: Indices
    marks: Indices


class Metric(NamedTuple):
    """Marks and ports again, in the plane where a leg's length is what it costs."""

    marks: Floats
    ports: Floats


class Room(NamedTuple):
    heap: Heap
    reached: Floats
    """The cost of the way to each mark."""
    parents: Indices


def build_graph(shore: Shore, marks: Marks, threads: int, progress: Progress) -> Graph:
    eyes = Eyes(marks.points, marks.tangents, marks.spreads, quadrants=2, near=0.0)
    batches = sightings(shore, marks, eyes, threads, progress)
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


def connect(graph: Graph, points: Floats, threads: int = 1) -> Ports:
    points = np.array(points, float, order="C")
    all_round = np.ones_like(points), np.ones(len(points))
    eyes = Eyes(points, *all_round, quadrants=4, near=2 * graph.shore.berth)
    seen = np.concatenate(sightings(graph.shore, graph.marks, eyes, threads, lambda _: None))
    return Ports(points, group_starts(seen[:, 0], len(points)), seen[:, 1].copy())


def cost_matrix(
    graph: Graph, ports: Ports, metric: Metric, rows: int, threads: int, progress: Progress
) -> Floats:
    """The cheapest ways from the first `rows` ports to all; infinite where there is none."""
    count = len(ports.points)
    matrix = np.zeros((rows, count))
    batch = max(EDGES_A_BATCH // (len(graph.ends) + len(ports.marks) + 100 * count), threads)
    with Crew([_new_room(graph) for _ in range(threads)]) as crew:
        for first in range(0, rows, batch):
            progress(first / rows)
            tasks = range(first, min(first + batch, rows))
            crew.run(_fill_rows, graph, ports, metric, matrix, tasks=tasks)
    return matrix


def way(graph: Graph, ports: Ports, metric: Metric, source: int, target: int) -> Floats | None:
    """The corners of the cheapest way between two ports, both included."""
    room = _new_room(graph)
    total, mark = _find_way(room, graph, ports, metric, source, target)
    if math.isinf(total):
        return None
    corners = [ports.points[target]]
    while mark != ABSENT:
        corners.append(graph.marks.points[mark])
        mark = room.parents[mark]
    return np.array([ports.points[source], *reversed(corners)])


def _new_room(graph: Graph) -> Room:
    count = len(graph.marks.points)
    return Room(new_heap(count), np.empty(count), np.empty(count, np.uint32))


@kernel
def _fill_rows(
    room: Room, graph: Graph, ports: Ports, metric: Metric, matrix: Floats, board: Board
) -> None:
    source = first_task(board)
    while source != NO_TASK:
        explored = False
        for target in range(source + 1, len(ports.points)):
            if _in_sight(graph, ports, source, target):
                total = _gap(metric.ports[source], metric.ports[target])
            else:
                if not explored:
                    _explore(room, graph, ports, metric, source, ABSENT)
                    explored = True
                total, _ = _last_mark(room, ports, metric, target)
            matrix[source, target] = total
            if target < len(matrix):
                matrix[target, source] = total
        source = next_task(board)


@kernel
def _find_way(
    room: Room, graph: Graph, ports: Ports, metric: Metric, source: int, target: int
) -> tuple[float, int]:
    """The cost, and the last mark on the way or ABSENT."""
    if _in_sight(graph, ports, source, target):
        return _gap(metric.ports[source], metric.ports[target]), ABSENT
    _explore(room, graph, ports, metric, source, target)
    return _last_mark(room, ports, metric, target)


@inner
def _explore(
    room: Room, graph: Graph, ports: Ports, metric: Metric, source: int, goal: int
) -> None:
    """Dijkstra's search from a port, or with a goal, A* until the way to that port is known."""
    reset(room.heap)
    for mark in range(len(room.reached)):
        room.reached[mark] = math.inf
    for mark in ports.marks[ports.starts[source] : ports.starts[source + 1]]:
        _reach(room, metric, ABSENT, mark, _gap(metric.ports[source], metric.marks[mark]), goal)
    steps, best = 0, math.inf
    while room.heap.size[0]:
        a = take(room.heap)
        steps += 1
        if goal != ABSENT and steps % 64 == 0:
            best, _ = _last_mark(room, ports, metric, goal)
        if room.heap.keys[a] >= best:
            return
        first, stop = 2 * a, 2 * a + 2
        if room.parents[a] != ABSENT:  # A taut way goes on past the mark; it does not turn back.
            first += not _is_behind(graph.marks, a, graph.marks.points[room.parents[a]])
            stop = first + 1
        for b in graph.ends[graph.starts[first] : graph.starts[stop]]:
            total = room.reached[a] + _gap(metric.marks[a], metric.marks[b])
            if total < room.reached[b]:
                _reach(room, metric, a, b, total, goal)


@inline
def _reach(room: Room, metric: Metric, parent: int, mark: int, total: float, goal: int) -> None:
    ahead = 0.0 if goal == ABSENT else _gap(metric.marks[mark], metric.ports[goal])
    if offer(room.heap, mark, total + ahead):
        room.reached[mark], room.parents[mark] = total, parent


@inner
def _last_mark(room: Room, ports: Ports, metric: Metric, target: int) -> tuple[float, int]:
    best, last = math.inf, ABSENT
    for mark in ports.marks[ports.starts[target] : ports.starts[target + 1]]:
        total = room.reached[mark] + _gap(metric.marks[mark], metric.ports[target])
        if total < best:
            best, last = total, mark
    return best, last


@inline
def _in_sight(graph: Graph, ports: Ports, a: int, b: int) -> bool:
    points = ports.points
    berth = graph.shore.berth
    return is_clear(graph.shore, points[a, 0], points[a, 1], points[b, 0], points[b, 1], berth)


@inline
def _gap(p: Floats, q: Floats) -> float:
    return math.sqrt((p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2)
