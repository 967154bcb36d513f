"""A mission's lines in metres about its datum."""

from functools import lru_cache

import numpy as np
import shapely

from ..errors import InputError
from ..limits import MAX_STATIONS
from ..model import LatLon, Line, Mission, Run
from .frame import Floats, to_degrees, to_metres
from .polyline import Polyline, as_points, as_rows


@lru_cache(maxsize=MAX_STATIONS)
def polyline_of(line: Line, datum: LatLon | None) -> Polyline:
    points = shapely.get_coordinates(line.shape)
    if not (
        isinstance(line.shape, shapely.LineString) and len(points) and np.isfinite(points).all()
    ):
        raise InputError(f"line {line.name!r} is not one line of finite positions")
    if not line.geographic:
        return Polyline(as_points(points))
    if datum is None:
        raise InputError(
            f"line {line.name!r} is in latitude and longitude, but the stations are in local "
            "metres; give the datum that ties them to the Earth"
        )
    return Polyline(as_points(to_metres(datum, points)))


def line_through(name: str, points: Floats, datum: LatLon | None) -> Line:
    """A line of a survey. It is tied to the Earth if the mission is."""
    shape = shapely.LineString(to_degrees(datum, points) if datum else points)
    return Line(name, shape, geographic=datum is not None, laid_out=True)


def whole_runs(mission: Mission) -> list[Run]:
    lengths = (polyline_of(line, mission.datum).length for line in mission.lines)
    return [Run(index, 0.0, length) for index, length in enumerate(lengths)]


def points_of_run(mission: Mission, run: Run) -> Floats:
    """Rows of x, y in the order in which they are sailed."""
    line = polyline_of(mission.lines[run.line], mission.datum)
    return as_rows(line.between(run.start_m, run.end_m))
