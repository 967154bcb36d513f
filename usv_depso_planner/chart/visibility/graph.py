"""The visibility graph. Its edges are found when a search first asks for them, and then kept.

Each mark has two lists of others: list 2 m has those ahead along its tangent, and 2 m + 1 those
behind. Each terminal has one, of the marks all round it. Threads share the lists without a lock.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.jit import inline, inner, isolated
from ...kernels.thread_pool import fetch_and_add
from ..frame import Floats
from ..shore import Indices, Shore, clear_between
from .marks import Marks
from .sight import Origin, Sight, look

MOST_KEPT = 2**25
"""Entries of all lists, at 4 bytes each. A list that finds no room is worked out each time."""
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
    """Fill `sight.seen` with a list of a mark."""
    if not _recall(sight, graph.lists, number):
        marks, mark, sign = graph.marks, number >> 1, -1.0 if number & 1 else 1.0
        x, y = marks.points[mark, 0], marks.points[mark, 1]
        east, north = sign * marks.tangents[mark, 0], sign * marks.tangents[mark, 1]
        origin = Origin(x, y, east, north, math.asin(marks.spreads[mark]), 0.0)
        _look_and_keep(sight, graph, origin, graph.lists, number)


@inner
def see_from_terminal(sight: Sight, graph: Graph, terminals: Terminals, number: int) -> None:
    if not _recall(sight, terminals.lists, number):
        x, y = terminals.points[number, 0], terminals.points[number, 1]
        origin = Origin(x, y, 1.0, 0.0, math.tau, 2 * graph.shore.berth)
        _look_and_keep(sight, graph, origin, terminals.lists, number)


@inline
def _recall(sight: Sight, lists: Lists, number: int) -> bool:
    start = lists.places[number] // CLAIMS
    if start:
        sight.seen_count[0] = lists.entries[start - 1]
        for k in range(sight.seen_count[0]):
            sight.seen[k] = lists.entries[start + k]
    return start > 0


@inner
def _look_and_keep(sight: Sight, graph: Graph, origin: Origin, lists: Lists, number: int) -> None:
    """A list's place is written last, and only by the first thread to claim it."""
    look(sight, graph.shore, graph.marks, origin)
    count = sight.seen_count[0]
    start = fetch_and_add(lists.used, 0, count + 1) + 1
    if start + count <= len(lists.entries) and fetch_and_add(lists.places, number, 1) == 0:
        lists.entries[start - 1] = count
        for k in range(count):
            lists.entries[start + k] = sight.seen[k]
        fetch_and_add(lists.places, number, CLAIMS * start)
