"""Legs that keep a stand-off from the shore where there is room, and else the middle.

They are the quickest ways through the fairway, which is charted like any other water.
"""

from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from ...model import Corner, LatLon, Zone
from ..chart import Chart
from ..frame import Floats, positions
from ..legs import ChartedLegs
from ..pace import Pace
from ..visibility.table import OnProgress
from .fairway import Fairway

NEAR = 0.25
"""In stand-offs. Places are near if they are no further apart than this and their approaches."""
NEAR_BERTH = 0.75
"""The line between near places keeps this share of what their approaches keep."""


class StandOffChart(Chart):
    def __init__(
        self, zones: Sequence[Zone], datum: LatLon | None, clearance: float, stand_off: float
    ) -> None:
        super().__init__(zones, datum, clearance)
        self._stand_off = stand_off

    @property
    def has_shore(self) -> bool:
        return not self.water.shore.is_empty

    @cached_property
    def fairway(self) -> Fairway:
        return Fairway(self, self._stand_off)


@lru_cache(maxsize=1)
def stand_off_chart_of(
    zones: tuple[Zone, ...], datum: LatLon | None, clearance: float, stand_off: float
) -> StandOffChart:
    """The last chart is kept, and with it its fairway."""
    return StandOffChart(zones, datum, clearance, stand_off)


class StandOffLegs(ChartedLegs):
    """The clearance alone decides what can be reached, and gives the spurs."""

    def __init__(
        self, points: Floats, pace: Pace, chart: StandOffChart, threads: int, progress: OnProgress
    ) -> None:
        super().__init__(points, pace, chart, threads, progress)
        self._fairway = chart.fairway
        entries, berths = zip(*map(self._fairway.approach, self._anchors), strict=True)
        self._entries = np.array(entries)
        self._through = ChartedLegs(
            self._entries, pace, self._fairway.chart, threads, lambda _: progress(1)
        )
        self.measure_all()
        self._through.measure_all()
        steps = pace.stretched(np.diff([points, self._anchors, self._entries], axis=0))
        outwards = np.linalg.norm(steps, axis=-1).sum(axis=0)
        seconds = self._through.travel(range(len(points))).table + outwards + outwards[:, None]
        self._is_near = self._near_pairs(berths)
        self._is_through = np.isfinite(seconds) & np.isfinite(self._ways.costs) & ~self._is_near
        np.copyto(self._ways.costs, seconds, where=self._is_through)
        self._found: dict[tuple[int, int], Floats | None] = {}

    def corners(self, a: int, b: int) -> list[Corner]:
        way = self._way_through(a, b)
        return super().corners(a, b) if way is None else self._with_spurs(a, way, b)

    def lacks_stand_off(self, a: int, b: int) -> bool:
        return not self._is_near[a, b] and self._way_through(a, b) is None

    def _way_through(self, a: int, b: int) -> Floats | None:
        if (a, b) not in self._found:
            self._found[a, b] = self._find_way(a, b)
        return self._found[a, b]

    def _find_way(self, a: int, b: int) -> Floats | None:
        """From anchor to anchor by the fairway, if that keeps the clearance from the true shore."""
        if not self._is_through[a, b]:
            return None
        turns = positions(self._through.corners(a, b))
        way = np.vstack([self._anchors[a], self._entries[a], turns, self._anchors[b]])
        way = way[np.append(True, np.diff(way, axis=0).any(axis=1))]
        berth = self._chart.graph.shore.berth
        return way if self._fairway.keeps(berth, way[:-1], way[1:]).all() else None

    def _near_pairs(self, berths: Sequence[float]) -> NDArray[np.bool_]:
        """Those not worth going out for. A boat on its way in is near its station in this sense."""
        anchors, fairway = self._anchors, self._fairway
        outwards = np.hypot(*(self._entries - anchors).T)
        is_near = np.eye(len(anchors), dtype=bool)
        for a in np.flatnonzero(self._usable).tolist():
            gaps = np.hypot(*(anchors - anchors[a]).T)
            spare = NEAR * fairway.stand_off * (outwards + outwards[a] > 0)
            near = np.flatnonzero(gaps <= outwards + outwards[a] + spare)
            is_near[a, near] = fairway.keeps(NEAR_BERTH * berths[a], anchors[a], anchors[near])
        return is_near | is_near.T
