"""Lines, what is left out of them, and a survey's area, in a picture."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ..chart.frame import Floats, positions
from ..chart.lines import points_of_run
from ..model import Mission, Plan, Sortie
from ..planner.survey.area import survey_shape
from .colours import SKIPPED, sortie_colour

GREY = "#495057"
DASHES = (0, (3, 2))


def line_width(plan: Plan, points_per_metre: float) -> float:
    """Thin enough to leave gaps between the lines, were they spread evenly."""
    if plan.mission.survey:
        area = survey_shape(plan.mission).area
    else:
        area = np.ptp(positions(plan.route), axis=0).max() ** 2 / 3
    spacing = area / sum(run.length_m for run in plan.runs)
    return float(np.clip(0.35 * spacing * points_per_metre, 0.4, 2.2))


def draw_lines(axes: Axes, sortie: Sortie, colour: str, width: float) -> None:
    """Lines are solid, and the transits between them thin and dashed."""
    lines = [positions(corners) for corners in sortie.runs.values()]
    axes.add_collection(LineCollection(lines, colors=colour, linewidths=width, zorder=3))
    starts = [k for k, corner in enumerate(sortie.route) if corner.run or not k]
    transits = [each for each in np.split(positions(sortie.route), starts) if len(each) > 1]
    thin = max(0.4 * width, 0.5)
    axes.add_collection(
        LineCollection(transits, colors=colour, linewidths=thin, linestyles=[DASHES], zorder=2.9)
    )


def add_to_legend(axes: Axes, plan: Plan) -> None:
    colour = sortie_colour(0) if len(plan.sorties) == 1 else GREY
    axes.plot([], [], color=colour, linewidth=2.2, label="line")
    axes.plot([], [], color=colour, linewidth=0.9, linestyle=DASHES, label="transit")


def skipped_ways(plan: Plan) -> list[Floats]:
    return [points_of_run(plan.mission, run) for run, _ in plan.skipped_runs]


def draw_skipped(axes: Axes, plan: Plan) -> None:
    if ways := skipped_ways(plan):
        axes.plot(*_apart(ways).T, ":", color=SKIPPED, lw=2, label="skipped line", zorder=3.2)


def area_rings(mission: Mission) -> list[Floats]:
    parts = shapely.get_parts(survey_shape(mission)) if mission.survey else []
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(parts)]


def draw_area(axes: Axes, mission: Mission, label: str) -> None:
    if rings := area_rings(mission):
        axes.plot(*_apart(rings).T, color=GREY, linewidth=0.9, label=label, zorder=2.5)


def _apart(ways: list[Floats]) -> Floats:
    """As one, with a gap after each."""
    return np.vstack([part for way in ways for part in (way, [(np.nan, np.nan)])])
