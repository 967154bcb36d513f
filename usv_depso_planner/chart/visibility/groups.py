"""Which points can reach each other, by the ways that are measured."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .a_star import Table

Members = NDArray[np.bool_]
UNSETTLED = -1


class Groups:
    def __init__(self, table: Table) -> None:
        self._costs, self._is_measured = table
        self._numbers = np.full(len(self._costs), UNSETTLED)
        self.by_way_of: dict[tuple[int, int], int] = {}
        """A gap may be just wide enough to go straight through, but not to turn in. Two points on
        either side of it are then joined by way of a third."""

    def links(self) -> Iterator[tuple[int, int]]:
        """From each group that is not settled, the cheapest way that may lead out of it."""
        is_left = self._numbers == UNSETTLED
        while is_left.any():
            group = self._round(int(is_left.argmax()))
            is_left &= ~group
            inside, outside = np.flatnonzero(group), np.flatnonzero(~group)
            cost, a = min((self._costs[a, outside].min(initial=np.inf), a) for a in inside)
            if cost < np.inf:
                yield int(a), int(outside[self._costs[a, outside].argmin()])

    def settle(self, source: int) -> None:
        """All its ways are measured, so there is none between its group and the other points."""
        row = self._costs[source]
        if self._numbers[source] == UNSETTLED:
            group = self._round(source) if np.isinf(row).any() else np.isfinite(row)
            for block in np.ix_(group, ~group), np.ix_(~group, group):
                self._costs[block], self._is_measured[block] = np.inf, True
            self._numbers[group] = source
        others = self._numbers == self._numbers[source]
        others[source] = False
        while len(lost := np.flatnonzero(others & np.isinf(row))):
            for target in lost.tolist():
                totals = np.where(self._is_measured[target], row + self._costs[target], np.inf)
                other = int(totals.argmin())
                row[target] = self._costs[target, source] = totals[other]
                self.by_way_of[source, target] = self.by_way_of[target, source] = other

    def _round(self, first: int) -> Members:
        group, members = np.arange(len(self._costs)) == first, [first]
        for a in members:
            joined = np.flatnonzero(~group & self._is_measured[a] & (self._costs[a] < np.inf))
            group[joined] = True
            members += joined.tolist()
        return group
