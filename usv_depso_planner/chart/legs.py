"""The quickest ways between some places, on open water or through a chart."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..errors import NoRouteError
from ..model import Corner
from ..search.travel_times import TravelTimes
from .chart import Chart
from .frame import Floats
from .graph import Metric, OnProgress, Terminals, connect, cost_matrix, way
from .pace import Pace
from .water import metres


class Legs:
    """Straight lines."""

    def __init__(self, points: Floats, pace: Pace) -> None:
        self.points, self._pace = points, pace

    def travel(self, places: Sequence[int]) -> TravelTimes:
        """The seconds between some of the places, without the drift."""
        return TravelTimes.between(self._pace.stretched(self.points[places] - self.points[0]))

    def corners(self, a: int, b: int) -> list[Corner]:
        """The way from place a, not included, to place b."""
        return [Corner(*self.points[b].tolist())]

    def reachable_from(self, a: int) -> NDArray[np.bool_]:
        return np.ones(len(self.points), bool)

    def main_place(self) -> int:
        """The first of the largest group of places that can reach each other."""
        return 0

    def why_not(self, a: int, b: int) -> str:
        """Why place b cannot be reached from place a."""
        raise AssertionError("open water has no unreachable place")

    def shore_distance_in_margin(self, a: int) -> float | None:
        """The place's distance from the shore, if that is less than the clearance."""
        return None

    def lacks_stand_off(self, a: int, b: int) -> bool:
        """Whether the leg was to keep a stand-off, and keeps only the clearance."""
        return False


class ChartedLegs(Legs):
    """Taut ways round the shore. A place in the margin is joined to its anchor by a spur."""

    def __init__(
        self, points: Floats, pace: Pace, chart: Chart, threads: int, progress: OnProgress
    ) -> None:
        super().__init__(points, pace)
        self._chart, self._threads, self._progress = chart, threads, progress
        self._graph = chart.graph(threads, lambda share: progress(share / 2))
        self._stretched_marks = pace.stretched(self._graph.marks.points)
        self._choices = chart.anchors(points)
        self._usable = np.array([len(choices) > 0 for choices in self._choices])
        firsts = zip(self._choices, points, strict=True)
        self._anchors = np.array([choices[0] if len(choices) else own for choices, own in firsts])
        self._measure()
        # The nearest clear water may be a pool of its own.
        if not self.reachable_from(0).all() and self._anchor_towards(self.main_place()):
            self._measure()

    def _connect(self, points: Floats) -> tuple[Terminals, Metric]:
        terminals = connect(self._graph, points, self._threads)
        return terminals, Metric(self._stretched_marks, self._pace.stretched(terminals.points))

    def _measure(self) -> None:
        self._terminals = self._connect(self._anchors)
        seconds = cost_matrix(
            self._graph,
            *self._terminals,
            len(self.points),
            self._threads,
            lambda share: self._progress((1 + share) / 2),
        )
        spurs = np.linalg.norm(self._pace.stretched(self._anchors - self.points), axis=1)
        for a in np.flatnonzero(spurs):
            apart = (self.points != self.points[a]).any(axis=1)
            seconds[a, apart] += spurs[a]
            seconds[apart, a] += spurs[a]
        seconds[~self._usable] = seconds[:, ~self._usable] = np.inf
        self._seconds = seconds

    def _anchor_towards(self, main: int) -> bool:
        """Give places that are cut off another spur, if one leads out. True if any did."""
        before = self._anchors.copy()
        for a in np.flatnonzero(~self.reachable_from(main)):
            if len(self._choices[a]) > 1:
                terminals = self._connect(np.vstack([self._anchors[main], self._choices[a]]))
                leads_out = np.isfinite(cost_matrix(self._graph, *terminals, 1, 1, lambda _: None))
                self._anchors[a] = self._choices[a][leads_out[0, 1:].argmax()]
        return bool((self._anchors != before).any())

    def travel(self, places: Sequence[int]) -> TravelTimes:
        whole = len(places) == len(self.points) and places[0] == 0
        return TravelTimes.by_table(
            self._seconds if whole else self._seconds[np.ix_(places, places)]
        )

    def corners(self, a: int, b: int) -> list[Corner]:
        start, end = self.points[a], self.points[b]
        if (start == end).all():
            return super().corners(a, b)
        found = way(self._graph, *self._terminals, a, b)
        if found is None:
            raise NoRouteError(f"no way leads from x={start[0]:.1f}, y={start[1]:.1f} to the next")
        return self._with_spurs(a, found, b)

    def _with_spurs(self, a: int, between_anchors: Floats, b: int) -> list[Corner]:
        start, end = self.points[a], self.points[b]
        first, *rest = self._chart.steadied(between_anchors).tolist()
        corners = [Corner(first[0], first[1], by_spur=True)] if (first != start).any() else []
        corners += [Corner(*point) for point in rest]
        if (rest[-1] != end).any():
            corners.append(Corner(float(end[0]), float(end[1]), by_spur=True))
        return corners

    def reachable_from(self, a: int) -> NDArray[np.bool_]:
        return np.isfinite(self._seconds[a])

    def main_place(self) -> int:
        return int(np.isfinite(self._seconds).sum(axis=1).argmax())

    def why_not(self, a: int, b: int) -> str:
        water, point = self._chart.water, self.points[b]
        if not water.contains(point):
            return f"is {water.describe_ashore(point)}"
        if not self._usable[b]:
            return (
                f"is cut off: it is {metres(water.distance_to_shore(point))} from the shore, "
                "and all the water near it is too narrow for the clearance"
            )
        depths = water.depths
        if gap := water.gap_between(self.points[a], point):
            if depths:
                return (
                    f"is {depths.describe(point, water.datum)}, but is cut off by {metres(gap)} "
                    "of land, shallows or missing depths"
                )
            return f"is cut off: it is in other water, {metres(gap)} from that of the start"
        nearest = np.hypot(*(self.points[self.reachable_from(a)] - point).T).min()
        return (
            f"is cut off by a passage too narrow for the clearance, {metres(nearest)} from the "
            "nearest place that can be reached"
        )

    def shore_distance_in_margin(self, a: int) -> float | None:
        if (self._anchors[a] == self.points[a]).all():
            return None
        distance = self._chart.water.distance_to_shore(self.points[a])
        return distance if distance < self._chart.clearance else None


def legs_between(
    points: Floats,
    pace: Pace,
    chart: Chart | None,
    threads: int = 1,
    progress: OnProgress = lambda _: None,
) -> Legs:
    return ChartedLegs(points, pace, chart, threads, progress) if chart else Legs(points, pace)
