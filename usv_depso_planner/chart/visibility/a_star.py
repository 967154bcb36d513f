"""Searches on the graph from one terminal: A* for a goal, and Dijkstra's without one."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.heap import ABSENT, Heap, forget, new_heap, offer, take
from ...kernels.jit import inline, inner, isolated, kernel, wide
from ...kernels.thread_pool import NO_TASK, TaskQueue, first_task, next_task
from ..frame import Floats
from ..shore import Indices, is_clear
from .graph import (
    UNTESTED,
    Graph,
    Terminals,
    list_onward,
    passes_test,
    see_from_mark,
    see_from_terminal,
)
from .sight import Sight, new_sight

DETOUR = 1.05
"""Where one way costs so many times the straight one, the bounds on others may be poor too."""


class Network(NamedTuple):
    graph: Graph
    terminals: Terminals
    stretch: tuple[float, float, float]
    """A step dx, dy costs the root of: these times dx², dx dy and dy²."""
    spurs: Floats
    """What each terminal adds to the cost of its ways."""


class Table(NamedTuple):
    costs: Floats
    """Of the cheapest way where that is measured, and elsewhere no more than that."""
    is_measured: NDArray[np.bool_]


class Search(NamedTuple):
    """One thread's arrays."""

    sight: Sight
    heap: Heap
    reached: Floats
    """The cost of the way to each mark."""
    parents: Indices
    sees_goal: Indices
    """For each mark, 1 + the last goal that it was found to see."""
    touched: Indices
    """The marks that were reached."""
    touched_count: NDArray[np.int64]


def new_search(graph: Graph) -> Search:
    count = len(graph.marks.points)
    parents, sees_goal, touched = np.zeros((3, count), np.uint32)
    heap, reached = new_heap(count), np.full(count, math.inf)
    sight = new_sight(graph.marks)
    return Search(sight, heap, reached, parents, sees_goal, touched, isolated(np.int64))


@kernel
def enter_straight_ways(_: None, network: Network, table: Table, queue: TaskQueue) -> None:
    """No way is cheaper than the straight one, and where that is clear it is the way."""
    points, shore = network.terminals.points, network.graph.shore
    a = first_task(queue)
    while a != NO_TASK:
        for b in range(a + 1, len(points)):
            spurs = network.spurs[a] + network.spurs[b]
            table.costs[a, b] = table.costs[b, a] = _cost(network, points[a], points[b]) + spurs
            table.is_measured[a, b] = table.is_measured[b, a] = is_clear(
                shore, points[a, 0], points[a, 1], points[b, 0], points[b, 1], shore.berth
            )
        a = next_task(queue)


@kernel
def run_searches(
    search: Search,
    network: Network,
    pairs: NDArray[np.int64],
    steps: int,
    table: Table,
    queue: TaskQueue,
) -> None:
    """Each row of `pairs` is a source and a goal. A search writes its source's row alone."""
    points, task = network.terminals.points, first_task(queue)
    while task != NO_TASK:
        source, goal = pairs[task, 0], pairs[task, 1]
        least = _explore(search, network, source, goal, steps)
        if goal != ABSENT and least < DETOUR * _cost(network, points[source], points[goal]):
            first, stop = goal, goal + 1
        else:
            first, stop = 0, len(points)
        for target in range(first, stop):
            if not table.is_measured[source, target]:
                _enter(search, network, table, source, target)
        task = next_task(queue)


@inner
def _explore(search: Search, network: Network, source: int, goal: int, steps: int) -> float:
    """Go on from at most `steps` marks. Returns what the way to the goal costs at least.

    If that way is found, its last mark is then the first in the heap.
    """
    graph, terminals, sight, heap = network.graph, network.terminals, search.sight, search.heap
    points = graph.marks.points
    for mark in search.touched[: search.touched_count[0]]:
        search.reached[mark] = math.inf
        forget(heap, mark)
    search.touched_count[0] = heap.size[0] = 0
    if goal != ABSENT:
        see_from_terminal(sight, graph, terminals, goal)
        for mark in sight.seen[: sight.seen_count[0]]:
            search.sees_goal[mark] = goal + 1
    see_from_terminal(sight, graph, terminals, source)
    _reach_all_seen(search, network, ABSENT, terminals.points[source], 0.0, goal)
    while heap.size[0]:
        if steps == 0 or search.sees_goal[heap.items[0]] == goal + 1:
            return heap.keys[heap.items[0]]
        mark, steps = wide(take(heap)), steps - 1
        # The source may lie so near to a mark that its way turns back there.
        first, stop = 2 * mark, 2 * mark + 2
        if search.parents[mark] != ABSENT:
            first = list_onward(graph.marks, mark, points[search.parents[mark]])
            stop = first + 1
        for number in range(first, stop):
            see_from_mark(sight, graph, number)
            _reach_all_seen(search, network, mark, points[mark], search.reached[mark], goal)
    return math.inf


@inline
def _reach_all_seen(
    search: Search, network: Network, parent: int, point: Floats, so_far: float, goal: int
) -> None:
    marks, sight = network.graph.marks.points, search.sight
    for k in range(sight.seen_count[0]):
        mark = wide(sight.seen[k]) % UNTESTED
        total = so_far + _cost(network, point, marks[mark])
        if total < search.reached[mark] and passes_test(sight, network.graph, k, point):
            if search.reached[mark] == math.inf:
                search.touched[search.touched_count[0]] = mark
                search.touched_count[0] += 1
            search.reached[mark], search.parents[mark] = total, parent
            if goal != ABSENT:
                total += _cost(network, marks[mark], network.terminals.points[goal])
            offer(search.heap, mark, total)


@inner
def _enter(search: Search, network: Network, table: Table, source: int, target: int) -> None:
    """A way that was not found yet leads over a mark that is still in the heap."""
    sight, heap = search.sight, search.heap
    see_from_terminal(sight, network.graph, network.terminals, target)
    found = _cheapest_over(search, network, sight.seen[: sight.seen_count[0]], target)
    possible = _cheapest_over(search, network, heap.items[: heap.size[0]], target)
    least = min(found, possible) + network.spurs[source] + network.spurs[target]
    table.costs[source, target] = max(table.costs[source, target], least)
    table.is_measured[source, target] = found <= possible


@inner
def _cheapest_over(search: Search, network: Network, marks: Indices, target: int) -> float:
    """To one of the marks as it was reached, and from there straight to the target."""
    points, end, least = network.graph.marks.points, network.terminals.points[target], math.inf
    for mark in marks:
        if search.reached[mark] < least:
            least = min(least, search.reached[mark] + _cost(network, points[mark], end))
    return least


@inline
def _cost(network: Network, p: Floats, q: Floats) -> float:
    dx, dy, stretch = p[0] - q[0], p[1] - q[1], network.stretch
    return math.sqrt(stretch[0] * dx * dx + stretch[1] * dx * dy + stretch[2] * dy * dy)
