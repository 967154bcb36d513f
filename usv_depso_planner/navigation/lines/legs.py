"""The leg onto a line and along it."""

import cmath
from collections.abc import Callable

import numpy as np

from ...chart.frame import positions
from ...chart.pace import Pace
from ...model import Corner, Sortie, Station
from ...planner.request import Stop
from ...planner.sorties import joined, timed
from ...planner.ways import check_safety
from ..replanning.remainder import ActivePlan
from .course import TURNING_BACK, Course, LineAim

WayTo = Callable[[Stop], tuple[Sortie, list[str]]]
"""From the boat, with its warnings."""


def leg_along(
    active: ActivePlan, aim: LineAim, way_to: WayTo
) -> tuple[Sortie, tuple[Corner, ...], list[str]]:
    """The whole way to the end of a run, the first part of it to publish, and its warnings.

    That part never turns back on itself. A controller would cut such a turn short, or take a
    ring for finished.
    """
    approach, warnings = way_to(stop_at(aim.course, aim.start))
    first = _along(active, aim.course, aim.start, aim.until)
    rest = _along(active, aim.course, aim.until, aim.end)
    check_safety(first.route, active.chart)
    leg = joined(approach, first)
    stops_short = not aim.is_lined_up and _turns_back(approach, aim)
    return joined(leg, rest), (approach if stops_short else leg).route, warnings


def stop_at(course: Course, mark: float) -> Stop:
    point = course.at(mark)
    return Stop(Station(f"line {course.line.name!r}", point.real, point.imag))


def seconds_until(leg: Sortie, before_end_m: float) -> float:
    along = np.append(0, np.hypot(*np.diff(positions(leg.route), axis=0).T).cumsum())
    return float(np.interp(along[-1] - before_end_m, along, [c.arrival_s for c in leg.route]))


def _along(active: ActivePlan, course: Course, start: float, end: float) -> Sortie:
    points = course.between(start, end).tolist() if end > start else [course.at(start)]
    corners = [Corner(point.real, point.imag) for point in points]
    pace = Pace(active.settings.speed, active.settings.current)
    return timed(corners, [0.0] * len(corners), pace, None)


def _turns_back(approach: Sortie, aim: LineAim) -> bool:
    *_, before, entry = way = [complex(c.x, c.y) for c in (approach.route[0], *approach.route)]
    turn = cmath.phase((entry - before) / aim.course.heading(aim.start))
    return abs(turn) > TURNING_BACK or abs(aim.course.at(aim.until) - way[0]) < abs(entry - way[0])
