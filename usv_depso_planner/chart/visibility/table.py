"""The costs of the ways between some points, measured as far as they are wanted."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...kernels.heap import ABSENT
from ...kernels.thread_pool import ThreadPool
from ..frame import Floats
from ..pace import Pace
from ..shore import clear_between
from .a_star import DETOUR, Network, Search, Table, enter_straight_ways, new_search, run_searches
from .graph import Graph, cells_in_view, new_terminals
from .groups import Groups

OnProgress = Callable[[float], None]
Pairs = NDArray[np.int64]
NEAREST = 3
"""The ways from each point to so many others are always measured."""
STEPS_A_POINT = 30_000
"""A tour on lower bounds costs about as much, for each point, as so many steps of a search."""
STEPS_A_CELL = 15
"""The same for each cell that a beam sweeps."""
FIRST_STEPS, ENDLESS = 1000, 2**62
TRIANGLES = 32
"""After a search, the bounds of so many points near its source are raised too."""
BATCH = 16
"""Searches for each thread between two reports of progress."""


class WayTable:
    """A way that is not measured has a cost that may be too low, never one that is too high."""

    def __init__(
        self,
        graph: Graph,
        points: Floats,
        pace: Pace,
        threads: int = 1,
        progress: OnProgress = lambda _: None,
        spurs: Floats | None = None,
    ) -> None:
        """The points lie in clear water, but for those with an infinite spur, which have no way."""
        count, self._threads, self._progress = len(points), threads, progress
        spurs = np.zeros(count) if spurs is None else spurs
        self._graph, self._pace, self._points = graph, pace, points
        self._network = Network(graph, new_terminals(graph, points), pace.quadratic_form, spurs)
        self._table = Table(np.diag(np.where(np.isinf(spurs), spurs, 0)), np.eye(count, dtype=bool))
        self.costs, self.is_measured = self._table
        self._searches: list[Search] = []
        self._groups = Groups(self._table)
        with ThreadPool([None] * min(threads, count // BATCH + 1)) as pool:
            for tasks in self._batches(count, BATCH**2):
                pool.run(enter_straight_ways, self._network, self._table, tasks=tasks)
        self.is_measured[np.isinf(spurs)] = self.is_measured[:, np.isinf(spurs)] = True

    def measure(self, pairs: ArrayLike) -> bool:
        """False if all of them were measured before."""
        ends = _as_pairs(pairs)
        is_new = len(self._unmeasured(ends)) > 0
        self._measure_while(lambda: self._unmeasured(ends))
        return is_new

    def measure_all(self) -> None:
        self._measure_rows(np.arange(len(self.costs)))

    def measure_for_tour(self) -> None:
        """All ways if that takes little, and else those that every good tour may use."""
        if self._is_small():
            self.measure_all()
        self._measure_while(self._unmeasured_nearest)
        self.measure_links()

    def measure_links(self) -> None:
        """From then on, a cost is finite only where there is a way."""
        if not self.is_measured.all():
            self._measure_while(lambda: _as_pairs(list(self._groups.links())))

    def is_winding_from(self, a: int) -> bool:
        """Whether its ways are known to be so long that a straight line is a poor bound."""
        has_way = np.isfinite(self.costs[a])
        steps = self._pace.stretched(self._points[has_way] - self._points[a])
        return bool(self.costs[a, has_way].sum() > DETOUR * np.hypot(*steps.T).sum())

    def corners(self, a: int, b: int) -> Floats | None:
        """Of the cheapest way, with both of its ends."""
        points, shore = self._points, self._graph.shore
        if clear_between(shore, points[[a]], points[[b]], shore.berth)[0]:
            return points[[a, b]]
        self._search(_as_pairs((a, b)), ENDLESS)
        heap, parents = self._searches[0].heap, self._searches[0].parents
        if not heap.size[0]:
            return self._corners_by_way_of_another(a, b)
        marks = [heap.items[0]]
        while parents[marks[-1]] != ABSENT:
            marks.append(parents[marks[-1]])
        return np.vstack([points[a], self._graph.marks.points[marks[::-1]], points[b]])

    def _corners_by_way_of_another(self, a: int, b: int) -> Floats | None:
        if (other := self._groups.by_way_of.get((a, b))) is None:
            return None
        first, second = self.corners(a, other), self.corners(other, b)
        return None if first is None or second is None else np.vstack([first, second[1:]])

    # Which ways are wanted

    def _is_small(self) -> bool:
        count, marks = len(self.costs), len(self._graph.marks.points)
        if count <= NEAREST + 1 or not marks:
            return False
        return marks * (STEPS_A_CELL * cells_in_view(self._graph) + count) < STEPS_A_POINT * count

    def _unmeasured(self, pairs: Pairs) -> Pairs:
        return pairs[~self.is_measured[pairs[:, 0], pairs[:, 1]]]

    def _unmeasured_nearest(self) -> Pairs:
        count = min(NEAREST, len(self.costs) - 1)
        pairs = [
            (a, b)
            for a in np.flatnonzero(~self.is_measured.all(axis=1))
            for b in self.costs[a].argpartition(count)[: count + 1]
        ]
        return self._unmeasured(_as_pairs(pairs))

    # Measuring them

    def _measure_while(self, wanted: Callable[[], Pairs]) -> None:
        """From each end in turn and ever further, as one end may lie in a pool or a bay."""
        steps, is_reversed = FIRST_STEPS, False
        while len(pairs := wanted()):
            pairs = np.unique(np.sort(pairs, axis=1), axis=0)
            self._try_each(pairs[:, ::-1] if is_reversed else pairs, steps)
            steps, is_reversed = min(2 * steps, ENDLESS), not is_reversed

    def _try_each(self, pairs: Pairs, steps: int) -> None:
        """One goal for each source at a time, as a search may find the ways to others too."""
        whole_graph = max(len(self._graph.marks.points) / steps, 1)
        self._measure_rows(np.flatnonzero(np.bincount(pairs[:, 0]) > whole_graph))
        while len(pairs := self._unmeasured(pairs)):
            sources, firsts = np.unique(pairs[:, 0], return_index=True)
            for batch in self._batches(len(firsts), BATCH):
                self._search(pairs[firsts[batch]], steps)
            for source in sources:
                self._raise_bounds_near(source)
            pairs = np.delete(pairs, firsts, axis=0)

    def _measure_rows(self, sources: NDArray[np.intp]) -> None:
        for batch in self._batches(len(sources), BATCH):
            wanted = [a for a in sources[batch] if not self.is_measured[a].all()]
            self._search(_as_pairs([(a, ABSENT) for a in wanted]), ENDLESS)

    def _batches(self, count: int, size: int) -> Iterator[range]:
        for first in range(0, count, size * self._threads):
            self._progress(first / count)
            yield range(first, min(first + size * self._threads, count))

    def _search(self, pairs: Pairs, steps: int) -> None:
        """No two pairs have the same source."""
        if not (threads := min(self._threads, len(pairs))):
            return
        self._searches += [new_search(self._graph) for _ in range(threads - len(self._searches))]
        with ThreadPool(self._searches[:threads]) as pool:
            tasks = range(len(pairs))
            pool.run(run_searches, self._network, pairs, steps, self._table, tasks=tasks)
        for source in pairs[:, 0]:
            for each in self._table:
                each[source] = each[:, source] = np.maximum(each[source], each[:, source])
        for source in pairs[:, 0].tolist():
            if self.is_measured[source].all():
                self._groups.settle(source)

    def _raise_bounds_near(self, source: int) -> None:
        """By the triangle inequality."""
        row = self.costs[source]
        measured = np.flatnonzero(self.is_measured[source] & (row < np.inf))
        near = measured[row[measured].argsort(kind="stable")[:TRIANGLES]]
        bounds = np.where(self.is_measured[near], 0, row - row[near, np.newaxis])
        self.costs[near] = np.maximum(self.costs[near], bounds)
        self.costs[:, near] = np.maximum(self.costs[:, near], self.costs[near].T)


def _as_pairs(pairs: ArrayLike) -> Pairs:
    return np.array(pairs, np.int64).reshape(-1, 2)


def groups_of(graph: Graph, points: Floats, threads: int = 1) -> NDArray[np.intp]:
    """For each point in clear water, the first that it can reach."""
    ways = WayTable(graph, points, Pace(1), threads)
    ways.measure_links()
    return np.isfinite(ways.costs).argmax(axis=1)
