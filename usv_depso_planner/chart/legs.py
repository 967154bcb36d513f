"""The quickest ways between some places, on open water or through a chart."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import NoRouteError
from ..model import Corner
from ..search.travel_times import TravelTimes
from .chart import Chart
from .frame import Floats
from .pace import Pace
from .visibility.table import OnProgress, WayTable, groups_of
from .water import metres


class Legs:
    """Straight lines."""

    def __init__(self, points: Floats, pace: Pace) -> None:
        self.points, self._pace = points, pace

    def travel(self, places: Sequence[int]) -> TravelTimes:
        """The seconds between some of the places, without the drift.

        Those of a leg that is not measured yet are a lower bound.
        """
        return TravelTimes.between(self._pace.stretched(self.points[places] - self.points[0]))

    @property
    def is_complete(self) -> bool:
        """Whether every leg is measured."""
        return True

    def measure(self, pairs: ArrayLike) -> bool:
        """Measure the legs between some pairs of places. False if they all were before."""
        return False

    def measure_for_sorties(self, home: int) -> None:
        """They may use any leg, so where straight lines are poor bounds that is all of them."""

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
        self._choices = chart.anchors(points)
        self._usable = np.array([len(choices) > 0 for choices in self._choices])
        firsts = zip(self._choices, points, strict=True)
        self._anchors = np.array([choices[0] if len(choices) else own for choices, own in firsts])
        self._ways = self._first_ways()
        # The nearest clear water may be a pool of its own.
        if not self.reachable_from(0).all() and self._anchor_towards(self.main_place()):
            self._ways = self._first_ways()

    def _first_ways(self) -> WayTable:
        spurs = np.linalg.norm(self._pace.stretched(self._anchors - self.points), axis=1)
        ways = WayTable(
            self._chart.graph,
            self._anchors,
            self._pace,
            self._threads,
            self._progress,
            np.where(self._usable, spurs, np.inf),
        )
        for a in np.flatnonzero(spurs):
            ways.costs[a, (self.points == self.points[a]).all(axis=1)] = 0
        ways.measure_for_tour()
        return ways

    def _anchor_towards(self, main: int) -> bool:
        """Give places that are cut off another spur, if one leads out. True if any did."""
        before = self._anchors.copy()
        for a in np.flatnonzero(~self.reachable_from(main)):
            if len(self._choices[a]) > 1:
                groups = groups_of(self._chart.graph, np.vstack([before[main], self._choices[a]]))
                self._anchors[a] = self._choices[a][(groups[1:] == 0).argmax()]
        return bool((self._anchors != before).any())

    @property
    def is_complete(self) -> bool:
        return bool(self._ways.is_measured.all())

    def measure(self, pairs: ArrayLike) -> bool:
        return self._ways.measure(pairs)

    def measure_for_sorties(self, home: int) -> None:
        if self._ways.is_winding_from(home):
            self.measure_all()

    def measure_all(self) -> None:
        self._ways.measure_all()

    def travel(self, places: Sequence[int]) -> TravelTimes:
        whole = len(places) == len(self.points) and places[0] == 0
        return TravelTimes.by_table(
            self._ways.costs if whole else self._ways.costs[np.ix_(places, places)]
        )

    def corners(self, a: int, b: int) -> list[Corner]:
        start, end = self.points[a], self.points[b]
        if (start == end).all():
            return super().corners(a, b)
        found = self._ways.corners(a, b)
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
        return np.isfinite(self._ways.costs[a])

    def main_place(self) -> int:
        return int(np.isfinite(self._ways.costs).sum(axis=1).argmax())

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
