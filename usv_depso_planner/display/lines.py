"""A plan's lines, in words and as data."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..chart.frame import to_degrees
from ..chart.lines import points_of_run, whole_runs
from ..errors import counted
from ..model import Corner, Mission, Plan, Run, Sortie, Station


def position_data(place: Station | Corner) -> dict[str, Any]:
    return {"x": place.x, "y": place.y, "lat": place.lat, "lon": place.lon}


def sailed_data(plan: Plan) -> list[dict[str, Any]]:
    """Each line, or piece of one, in the order in which they are sailed."""
    sailed = [
        (number, *each)
        for number, sortie in enumerate(plan.sorties)
        for each in sortie.runs.items()
    ]
    return [
        _run_data(plan.mission, run, corners)
        | {
            "order": order,
            "direction": "forward" if run.is_forward else "reverse",
            "sortie": number,
            "arrival_s": corners[0].arrival_s,
        }
        for order, (number, run, corners) in enumerate(sailed)
    ]


def skipped_data(plan: Plan) -> list[dict[str, Any]]:
    return [
        _run_data(plan.mission, run, _corners(plan.mission, run)) | {"reason": reason}
        for run, reason in plan.skipped_runs
    ]


def given_data(mission: Mission) -> list[dict[str, Any]]:
    return [_run_data(mission, run, _corners(mission, run)) for run in whole_runs(mission)]


def _run_data(mission: Mission, run: Run, corners: Sequence[Corner]) -> dict[str, Any]:
    return {
        "name": mission.lines[run.line].name,
        "index": run.line,
        "bearing_deg": bearing(corners),
        "start": position_data(corners[0]),
        "end": position_data(corners[-1]),
        "route": [position_data(corner) for corner in corners],
        "length_m": run.length_m,
    }


def _corners(mission: Mission, run: Run) -> list[Corner]:
    points = points_of_run(mission, run)
    if mission.datum:
        points = np.hstack([points, to_degrees(mission.datum, points)[:, ::-1]])
    return [Corner(*row) for row in points.tolist()]


def bearing(corners: Sequence[Corner]) -> float | None:
    """From start to end, in degrees clockwise from north. A ring has none."""
    east, north = corners[-1].x - corners[0].x, corners[-1].y - corners[0].y
    if math.hypot(east, north) < 1e-3:
        return None
    return round(math.degrees(math.atan2(east, north)), 6) % 360


def line_count(part: Plan | Sortie) -> str:
    pieces, lines = len(part.runs), len({run.line for run in part.runs})
    return counted(lines, "line") + (f" in {pieces:,} pieces" if pieces > lines else "")


def line_text(mission: Mission, run: Run, corners: Sequence[Corner]) -> str:
    course = "" if (degrees := bearing(corners)) is None else f" at {round(degrees) % 360:03}°"
    return f"{mission.lines[run.line].name}: line of {length_text(run.length_m)}{course}"


def length_text(metres: float) -> str:
    return f"{metres:,.{1 if metres < 1000 else 0}f} m"
