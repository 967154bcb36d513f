"""The chart under a picture's route: land, water, shallows and depths."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline

from ..chart.depth.zone import at_draft, depth_zone
from ..chart.frame import Floats
from ..chart.rings import oriented_rings
from ..chart.water import Water
from ..model import Mission
from .colours import SHORE
from .shading import BLUES, SHALLOWS, Shading, shading

WATER, LAND, NO_DATA = "#d9ecf7", "#efe8d6", "#e9ebed"
CELLS = 700


def draw_chart(
    axes: Axes, mission: Mission, water: Water | None, low: Floats, high: Floats
) -> None:
    axes.set_facecolor(LAND if water else WATER)
    if not water:
        return
    window = shapely.box(*(2 * low - high), *(2 * high - low))
    navigable = _fill(axes, water.shape & window, WATER, zorder=1)
    if not (zone := depth_zone(mission.zones)):
        return
    depths, steps = shading(zone, mission.datum, low, high, CELLS)
    extent = low[0], high[0], low[1], high[1]
    others = [each for each in mission.all_zones if each is not zone]
    label = f"under {zone.draft:g} m"
    if any(each.keep_in and each in mission.zones for each in others):
        wet, label = others, label + (", or no data" if zone.keep_in else "")
    else:  # Only the depths tell the land from the water.
        wet = list(at_draft(mission.all_zones, 0.0, zone.water_level))
        gaps = np.where(np.isnan(depths), 0, np.nan)
        axes.imshow(gaps, ListedColormap([NO_DATA]), extent=extent, origin="lower", zorder=0.2)
        _add_to_legend(axes, NO_DATA, "no data")
    _fill(axes, Water(wet, mission.datum).shape & window, SHALLOWS, zorder=0.5)
    _add_to_legend(axes, SHALLOWS, label)
    _shade(axes, Shading(depths, steps), extent, navigable)


def _add_to_legend(axes: Axes, colour: str, label: str) -> None:
    axes.plot([], [], "s", color=colour, mec=SHORE, mew=0.5, ms=8, label=label)


def _fill(axes: Axes, shape: shapely.Geometry, colour: str, zorder: float) -> PathPatch:
    rings = [Outline(shapely.get_coordinates(ring), closed=True) for ring in oriented_rings(shape)]
    outline = Outline.make_compound_path(*rings)
    patch = PathPatch(outline, facecolor=colour, edgecolor=SHORE, linewidth=0.5, zorder=zorder)
    axes.add_artist(patch)
    return patch


def _shade(
    axes: Axes, shades: Shading, extent: tuple[float, float, float, float], within: PathPatch
) -> None:
    depths, steps = shades
    blues = ListedColormap(BLUES[: len(steps)])
    image = axes.imshow(
        np.where(np.isfinite(depths), depths, np.nan),
        cmap=blues,
        norm=BoundaryNorm([*steps, 2 * steps[-1]], len(steps), clip=True),
        extent=extent,
        origin="lower",
        interpolation="nearest",
        zorder=1.5,
    )
    image.set_clip_path(within)
    axes.add_artist(PathPatch(within.get_path(), fill=False, edgecolor=SHORE, lw=0.5, zorder=2))
    bar = axes.figure.colorbar(image, ax=axes, ticks=steps, format="%g", shrink=0.4, pad=0.01)
    bar.set_label("depth, m", fontsize=8)
    bar.ax.tick_params(labelsize=8)
    bar.ax.invert_yaxis()
