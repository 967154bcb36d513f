"""A line in the direction in which it is sailed, with the way onto it and off it."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from ...chart.chart import Chart
from ...chart.lines import polyline_of
from ...chart.polyline import Points, Polyline, as_rows
from ...model import Mission, Run

LEAD_IN_M = 24.0
"""In this distance a boat that turns on a radius of 5 m comes about and settles on a line."""
SHARE_OF_SPACING = 0.4
"""Less than half, so that no position is on two neighbouring lines."""
SAME_LINE_M = 0.25
TURNING_BACK = math.radians(110)


class Course:
    """Its marks are metres along the line, negative if that is sailed from its last vertex.

    So they always grow as the boat goes on. Beyond its ends the line runs straight on.
    """

    def __init__(self, mission: Mission, run: Run) -> None:
        self.line, self._index = mission.lines[run.line], run.line
        self._sign, self._datum = 1 if run.is_forward else -1, mission.datum
        whole = polyline_of(self.line, mission.datum)
        points = whole.between(0, whole.length)
        outwards = np.exp(1j * np.angle(points[[0, -1]] - points[[1, -2]]))
        before, beyond = points[[0, -1]] + LEAD_IN_M * outwards
        self._way = Polyline(np.concatenate([[before], points, [beyond]]))
        marks = np.sort(self._sign * abs(np.diff(points)).cumsum()[:-1])
        steps = np.diff(points[:: self._sign])
        self._bends, self._headings = marks, np.exp(1j * np.angle(steps))

    def carries(self, mission: Mission, run: Run) -> bool:
        is_same_way = run.is_forward == (self._sign > 0)
        return is_same_way and (mission.lines[run.line], mission.datum) == (self.line, self._datum)

    def marks_of(self, run: Run) -> tuple[float, float]:
        return self._sign * run.start_m, self._sign * run.end_m

    def run(self, start: float, end: float) -> Run:
        return Run(self._index, self._sign * start + 0.0, self._sign * end + 0.0)

    def at(self, mark: float) -> complex:
        return self._way.at(self._sign * mark + LEAD_IN_M)

    def between(self, start: float, end: float) -> Points:
        return self._way.between(self._sign * start + LEAD_IN_M, self._sign * end + LEAD_IN_M)

    def nearest(self, point: complex, start: float, end: float) -> tuple[float, float]:
        """The nearest mark between two, and how far off the point is."""
        along, gap = Polyline(self.between(start, end)).nearest(point)
        return start + along, gap

    def heading(self, mark: float) -> complex:
        return complex(self._headings[self._bends.searchsorted(mark, "right")])

    def turns_back_at(self, mark: float) -> float:
        """The first bend after which it heads against its direction at a mark."""
        first = self._bends.searchsorted(mark, "right")
        turns = abs(np.angle(self._headings[first + 1 :] / self._headings[first]))
        return float(self._bends[first:][turns > TURNING_BACK].min(initial=math.inf))

    def room(self, chart: Chart | None, mark: float, wanted: float) -> float:
        """How much of some metres from a mark is clear water. Negative ones lie behind it."""
        for metres in wanted / 2 ** np.arange(5):
            way = as_rows(self.between(mark, mark + metres))
            if not chart or chart.is_clear(way[:-1], way[1:]).all():
                return abs(float(metres))
        return 0.0


class LineAim(NamedTuple):
    """To a mark of a course, and on along it."""

    course: Course
    start: float
    until: float
    """Where the leg that is published ends."""
    end: float
    is_lined_up: bool

    def is_like(self, other: object) -> bool:
        """The start of a boat that is lined up moves along with it."""
        if not isinstance(other, LineAim):
            return False
        return self == (other._replace(start=self.start) if self.is_lined_up else other)


def widest_tolerance(mission: Mission, index: int, spacing: float | None) -> float:
    """How far off a line the boat can be without coming near to the next one."""
    if mission.lines[index].laid_out and spacing:
        return SHARE_OF_SPACING * spacing
    ways = [polyline_of(line, mission.datum) for line in mission.lines if not line.laid_out]
    own = polyline_of(mission.lines[index], mission.datum)
    points = shapely.points(as_rows(np.array([*map(own.at, np.linspace(0, own.length, 12))])))
    lines = np.array([shapely.LineString(as_rows(way.between(0, way.length))) for way in ways])
    gaps = shapely.distance(points[:, np.newaxis], lines)
    nearest = np.where(gaps > SAME_LINE_M, gaps, np.inf).min(axis=1, initial=np.inf)
    # Not the least of them: a line that crosses or meets this one is no neighbour.
    return SHARE_OF_SPACING * float(np.sort(nearest)[-4])
