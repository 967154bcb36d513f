"""A survey's lines are laid out once, and kept until the area or a setting for them changes."""

from dataclasses import replace
from typing import NamedTuple

import shapely

from ...chart.frame import to_metres
from ...chart.lines import points_of_run, whole_runs
from ...model import LatLon, Line, Mission
from ...planner import OnProgress, laid_out
from ...planner.charting import charted
from ...planner.survey.layout import coverage
from ...settings import Settings

Pattern = tuple[float | bool | None, ...]


class Layout(NamedTuple):
    """How the lines of a survey came about."""

    pattern: Pattern
    coverage: float | None
    warnings: tuple[str, ...]


def pattern_of(settings: Settings) -> Pattern:
    return (
        settings.spacing,
        settings.angle,
        settings.crosshatch,
        settings.perimeter,
        settings.run_in,
    )


def lay_out(
    mission: Mission, settings: Settings, report: OnProgress, *, has_map: bool
) -> tuple[tuple[Line, ...], Layout]:
    """All of the mission's lines. Those of a survey in local metres are in local metres too."""
    mission, chart = charted(mission, settings)
    result = laid_out(mission, chart, settings, report)
    ways = [points_of_run(result, run) for run in whole_runs(result)]
    warnings = tuple(
        each
        for each in result.warnings
        if each not in mission.warnings and not (has_map and each.startswith("no shore is known"))
    )
    lines = result.lines
    if result.datum and not any(zone.geographic for zone in mission.survey):
        lines = tuple(_in_metres(line, result.datum) if line.laid_out else line for line in lines)
    return lines, Layout(pattern_of(settings), coverage(result, chart, settings, ways), warnings)


def _in_metres(line: Line, datum: LatLon) -> Line:
    points = to_metres(datum, shapely.get_coordinates(line.shape))
    return replace(line, shape=shapely.LineString(points), geographic=False)
