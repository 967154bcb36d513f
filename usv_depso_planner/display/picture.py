"""Pictures of plans."""

import io
import math
import textwrap
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from ..chart.frame import Floats, positions
from ..chart.water import Water
from ..formats.text.atomic import write_atomically
from ..model import Mission, Plan, Station
from . import line_drawing
from .backdrop import draw_chart
from .colours import HOME, SKIPPED, sortie_colour
from .report import clock_time, headline

TRACK, INK = "#e8590c", "#1b2733"
NUMBERED_UP_TO, NAMED_UP_TO = 250, 30
ARROWS, LEGEND_SORTIES = 40, 12
LETTERS_AN_INCH = 11
"""Of a title. That leaves room for a bar of depths beside the chart."""
HALO = [patheffects.withStroke(linewidth=2.2, foreground="white")]


def save(figure: Figure, path: Path) -> None:
    """In the format of the path's extension."""
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # A name in a script the font lacks.
        figure.savefig(image, format=path.suffix[1:].lower(), dpi=130)
    write_atomically(path, image.getvalue())


def plan_figure(plan: Plan, track: Floats | None = None, buoys: Floats | None = None) -> Figure:
    """The route on its chart; and the `track` that was sailed, past `buoys`."""
    mission = plan.mission
    skipped = positions(mission.stations[index] for index, _ in plan.skipped)
    extras = [np.vstack([skipped, *line_drawing.skipped_ways(plan)])]
    entries = min(len(plan.sorties), LEGEND_SORTIES) + 4 * bool(mission.lines)
    figure, axes, scale = _canvas(mission, positions(plan.route), extras, headline(plan), entries)
    _draw_sorties(axes, plan, "planned" if track is not None else None, scale)
    line_drawing.draw_skipped(axes, plan)
    line_drawing.draw_area(axes, mission, "survey area")
    if track is not None:
        axes.plot(*track.T, color=TRACK, linewidth=1, label="sailed", zorder=3.5)
    if buoys is not None:
        axes.plot(*buoys.T, "^", color=INK, ms=4, label="uncharted buoy", zorder=3.6)
    _draw_stations(axes, [mission.stations[index] for index in plan.order], "by visit", scale)
    _draw_ends(axes, plan)
    if plan.skipped:
        axes.plot(*skipped.T, "x", color=SKIPPED, ms=7, mew=2, label="skipped", zorder=4)
    _draw_legend(axes)
    return figure


def stations_figure(mission: Mission, title: str) -> Figure:
    """Stations in the area that they are laid out in. Their numbers are their names."""
    stations = [replace(station, name="#") for station in mission.stations]
    points = np.vstack([positions(stations), *line_drawing.area_rings(mission)])
    figure, axes, scale = _canvas(mission, points, [], title, 0)
    line_drawing.draw_area(axes, mission, "area")
    _draw_stations(axes, stations, "as listed", scale)
    _draw_legend(axes)
    return figure


def _canvas(
    mission: Mission, points: Floats, extras: list[Floats], title: str, entries: int
) -> tuple[Figure, Axes, float]:
    """The chart round some points, with room for more entries of a legend; and points per metre."""
    water = Water(mission.all_zones, mission.datum) if mission.all_zones else None
    low, high = _view(points, [*extras, *_outlines(mission, water)])
    width, height = high - low
    inches = 9 / max(width, height)
    size = max(width * inches, 7.5), height * inches + 0.6 + 0.18 * (entries // 4)
    figure = Figure(figsize=size, layout="constrained")
    axes = figure.subplots()
    centre, span = (low + high) / 2, np.array([size[0] / inches, height]) / 2
    low, high = centre - span, centre + span
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal", xticks=[], yticks=[])
    axes.set_title(textwrap.fill(title, int(LETTERS_AN_INCH * size[0])), fontsize=10, color=INK)
    draw_chart(axes, mission, water, low, high)
    _draw_scale(axes, 2 * span[0])
    return figure, axes, 72 * inches


def _outlines(mission: Mission, water: Water | None) -> list[Floats]:
    area = [np.vstack(rings)] if (rings := line_drawing.area_rings(mission)) else []
    if water and not water.shore.is_empty:
        return [*area, np.reshape(water.shore.bounds, (2, 2))]
    return area


def _view(points: Floats, extras: list[Floats]) -> tuple[Floats, Floats]:
    """The points, and each of the extras that does not make it much larger."""
    reach = max(np.ptp(points, axis=0).max(), 10.0)
    for extra in extras:
        if np.ptp(together := np.vstack([points, extra]), axis=0).max() < 1.6 * reach:
            points = together
    low, high = points.min(axis=0), points.max(axis=0)
    margin = np.maximum(0.05 * reach, (0.3 * reach - (high - low)) / 2)
    return low - margin, high + margin


def _draw_legend(axes: Axes) -> None:
    columns = 5 if len(axes.get_legend_handles_labels()[1]) <= 5 else 4
    axes.legend(
        loc="upper center", bbox_to_anchor=(0.5, 0), ncols=columns, frameon=False, fontsize=8
    )


def _draw_sorties(axes: Axes, plan: Plan, label: str | None, points_per_metre: float) -> None:
    width = 1.6 if len(plan.mission.stations) <= NUMBERED_UP_TO else 0.6
    if has_lines := bool(plan.runs):
        width = line_drawing.line_width(plan, points_per_metre)
        line_drawing.add_to_legend(axes, plan)
    for number, sortie in enumerate(plan.sorties):
        points, colour = positions(sortie.route), sortie_colour(number)
        if 1 < len(plan.sorties) <= LEGEND_SORTIES:
            label = f"sortie {number + 1}: {clock_time(sortie.duration_s)}"
        if has_lines:
            line_drawing.draw_lines(axes, sortie, colour, width)
            axes.plot([], [], color=colour, linewidth=2.2, label=label)
        else:
            axes.plot(*points.T, color=colour, linewidth=width, label=label, zorder=3)
        _draw_arrows(axes, points, colour, plan.length_m / ARROWS)


def _draw_arrows(axes: Axes, points: Floats, colour: str, spacing: float) -> None:
    """One on the longest leg of every `spacing` of the way."""
    steps = np.diff(points, axis=0)
    lengths = np.hypot(*steps.T)
    stretch = (np.cumsum(lengths) - lengths / 2) // (spacing or 1)
    for each in np.unique(stretch[lengths > 0]):
        leg = np.argmax(lengths * (stretch == each))
        middle = points[leg] + steps[leg] / 2
        style = {"arrowstyle": "-|>", "color": colour, "lw": 0.5, "mutation_scale": 12}
        axes.annotate("", middle, middle - steps[leg] / 1000, arrowprops=style, zorder=3)


def _draw_stations(
    axes: Axes, stations: list[Station], numbered: str, points_per_metre: float
) -> None:
    if not stations:
        return
    few = len(stations) <= NUMBERED_UP_TO
    label = f"station, numbered {numbered}" if few else "station"
    axes.plot(*positions(stations).T, "o", color=INK, ms=3.5 if few else 0.8, label=label, zorder=4)
    if few:
        _draw_labels(axes, stations, points_per_metre)


def _draw_ends(axes: Axes, plan: Plan) -> None:
    route = plan.route
    start = route[0]
    axes.plot(start.x, start.y, "s", color=HOME, mec="white", ms=9, label="start", zorder=3.8)
    if not plan.closed:
        axes.plot(
            route[-1].x, route[-1].y, "D", color=TRACK, mec="white", ms=8, label="end", zorder=3.8
        )


def _draw_labels(axes: Axes, stations: list[Station], points_per_metre: float) -> None:
    """Each label goes to the corner of its station where it covers least."""
    size = 8 if len(stations) <= 60 else 6
    dots = positions(stations) * points_per_metre
    taken = list(shapely.box(*(dots - 2).T, *(dots + 2).T))
    corners = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1)])
    for visit, (station, dot) in enumerate(zip(stations, dots, strict=True), 1):
        named = len(stations) <= NAMED_UP_TO and not station.name.startswith("#")
        text = f"{visit} {station.name[:24]}" if named else str(visit)
        far = dot + corners * (3 + 0.65 * size * len(text), 3 + size)
        boxes = shapely.box(*(dot + 3 * corners).T, *far.T)
        best = shapely.area(shapely.intersection(boxes[:, np.newaxis], taken)).sum(axis=1).argmin()
        taken.append(boxes[best])
        right, up = corners[best] > 0
        axes.annotate(
            text,
            (station.x, station.y),
            3 * corners[best],
            textcoords="offset points",
            ha="left" if right else "right",
            va="bottom" if up else "top",
            fontsize=size,
            color=INK,
            path_effects=HALO,
            parse_math=False,
            in_layout=False,
            zorder=5,
        )


def _draw_scale(axes: Axes, width: float) -> None:
    decade = 10.0 ** math.floor(math.log10(width / 5))
    length = max(step * decade for step in (1, 2, 5) if step * decade <= width / 5)
    label = f"{length / 1000:g} km" if length >= 1000 else f"{length:g} m"
    thickness = width / 400
    axes.add_artist(
        AnchoredSizeBar(
            axes.transData, length, label, "lower left", 0.6, frameon=False, size_vertical=thickness
        )
    )
    axes.text(0.985, 0.985, "N ↑", transform=axes.transAxes, ha="right", va="top", color=INK)
