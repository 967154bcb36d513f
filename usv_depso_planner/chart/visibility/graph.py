"""The visibility graph. Its edges are found when a search first asks for them, and then kept.

Each mark has two lists of others: list 2 m has those ahead along its tangent, and 2 m + 1 those
behind. Each terminal has one, of the marks all round it. Threads share the lists without a lock.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.jit import inline, inner, isolated, wide
from ...kernels.thread_pool import fetch_and_add
from ..frame import Floats
from ..shore import Indices, Shore, clear_between, is_clear
from .marks import Marks
from .sight import Origin, Sight, look

MOST_KEPT = 2**25
"""Entries of all lists, at 4 bytes each. A list that finds no room is worked out each time."""
UNTESTED, HIDDEN = 2**30, 2**31
"""Added to a mark in a list, until the way to it is found clear."""
SAMPLES = 128
CLAIMS = 256
"""More than the threads that can work out one list at the same moment."""


class Lists(NamedTuple):
    places: NDArray[np.int64]
    """For each list, CLAIMS times where it starts in `entries`, plus the claims to keep it."""
    entries: Indices
    """Each list has its length before it. Memory that is never written costs nothing."""
    used: NDArray[np.int64]


class Graph(NamedTuple):
    shore: Shore
    marks: Marks
    lists: Lists


class Terminals(NamedTuple):
    """Points in clear water, between which ways are sought."""

    points: Floats
    lists: Lists


def new_graph(shore: Shore, marks: Marks) -> Graph:
    return Graph(shore, marks, _new_lists(2 * len(marks.points), marks))


def new_terminals(graph: Graph, points: Floats) -> Terminals:
    return Terminals(np.array(points, float, order="C"), _new_lists(len(points), graph.marks))


def cells_in_view(graph: Graph) -> float:
    """An estimate of the cells that a mark's beam sweeps, from the tangents of a few marks."""
    shore, marks = graph.shore, graph.marks
    chosen = np.linspace(0, len(marks.points), SAMPLES, endpoint=False).astype(int)
    ranges = np.geomspace(1, max(shore.cells.counts), 16)
    starts, steps = marks.points[chosen], shore.cells.size * marks.tangents[chosen]
    reached = np.zeros(SAMPLES)
    for cells in ranges:
        reached[clear_between(shore, starts, starts + cells * steps, shore.berth)] = cells
    return float(np.mean(1 + reached + marks.spreads[chosen] * reached**2))


def _new_lists(count: int, marks: Marks) -> Lists:
    entries = np.empty(min(count * (len(marks.points) + 2), MOST_KEPT), np.uint32)
    return Lists(np.zeros(count, np.int64), entries, isolated(np.int64))


@inline
def list_onward(marks: Marks, mark: int, last: Floats) -> int:
    """The list for a way that comes from `last`. A taut way goes on past a mark, never back."""
    dx, dy = last[0] - marks.points[mark, 0], last[1] - marks.points[mark, 1]
    return 2 * mark + (dx * marks.tangents[mark, 0] + dy * marks.tangents[mark, 1] >= 0)


@inline
def see_from_mark(sight: Sight, graph: Graph, number: int) -> None:
    """Fill `sight.seen` with a list of a mark. Most of its entries never need their test."""
    if not _recall(sight, graph.lists, number):
        marks, mark, sign = graph.marks, number >> 1, -1.0 if number & 1 else 1.0
        x, y = marks.points[mark, 0], marks.points[mark, 1]
        east, north = sign * marks.tangents[mark, 0], sign * marks.tangents[mark, 1]
        origin = Origin(x, y, east, north, math.asin(marks.spreads[mark]), 0.0)
        look(sight, graph.shore, marks, origin)
        for k in range(sight.seen_count[0]):
            sight.seen[k] += UNTESTED
        _keep(sight, graph.lists, number)


@inner
def see_from_terminal(sight: Sight, graph: Graph, terminals: Terminals, number: int) -> None:
    """Fill `sight.seen` with marks that have all passed their test."""
    if not _recall(sight, terminals.lists, number):
        point, count = terminals.points[number], 0
        origin = Origin(point[0], point[1], 1.0, 0.0, math.tau, 2 * graph.shore.berth)
        look(sight, graph.shore, graph.marks, origin)
        for mark in sight.seen[: sight.seen_count[0]]:
            sight.seen[count] = mark
            count += _is_in_sight(graph, mark, point)
        sight.seen_count[0] = count
        _keep(sight, terminals.lists, number)


@inline
def passes_test(sight: Sight, graph: Graph, k: int, point: Floats) -> bool:
    """Whether the way from the point to entry k of `sight.seen` is clear. The answer is kept."""
    entry = wide(sight.seen[k])
    if entry < UNTESTED or entry >= HIDDEN:
        return entry < UNTESTED
    mark = entry % UNTESTED
    is_in_sight = _is_in_sight(graph, mark, point)
    if sight.kept_at[0]:
        graph.lists.entries[sight.kept_at[0] + k] = mark if is_in_sight else mark + HIDDEN
    return is_in_sight


@inline
def _is_in_sight(graph: Graph, mark: int, point: Floats) -> bool:
    """From the mark's end, since the shore beside a mark is what hides it most often."""
    x, y = graph.marks.points[mark, 0], graph.marks.points[mark, 1]
    return is_clear(graph.shore, x, y, point[0], point[1], graph.shore.berth)


@inline
def _recall(sight: Sight, lists: Lists, number: int) -> bool:
    start = sight.kept_at[0] = lists.places[number] // CLAIMS
    if start:
        sight.seen_count[0] = lists.entries[start - 1]
        for k in range(sight.seen_count[0]):
            sight.seen[k] = lists.entries[start + k]
    return start > 0


@inner
def _keep(sight: Sight, lists: Lists, number: int) -> None:
    """A list's place is written last, and only by the first thread to claim it."""
    count = sight.seen_count[0]
    start = fetch_and_add(lists.used, 0, count + 1) + 1
    if start + count <= len(lists.entries) and fetch_and_add(lists.places, number, 1) == 0:
        lists.entries[start - 1], sight.kept_at[0] = count, start
        for k in range(count):
            lists.entries[start + k] = sight.seen[k]
        fetch_and_add(lists.places, number, CLAIMS * start)
