"""Stations laid out in the navigable water of an area."""

import math
from dataclasses import replace

import numpy as np
import shapely

from ..chart.frame import Floats, placed, positions
from ..chart.rings import expand
from ..errors import NoRouteError
from ..model import Mission, Station
from ..settings import Settings
from .charting import charted
from .survey.area import reachable_part, survey_shape
from .survey.rows import Pattern, Region

HALVINGS = 17
"""A balanced design is drawn from two to this power of points, which fill the water evenly."""
OFFSETS, BISECTIONS = 8, 30
"""So many of each are tried for a grid that has exactly the number of points."""


def designed(mission: Mission, settings: Settings, count: int, design: str) -> Mission:
    """The mission with stations in the water of its survey area that can be reached from home."""
    mission, chart = charted(mission, settings)
    if chart and mission.home and not chart.water.contains(positions([mission.home]))[0]:
        raise NoRouteError("home is on land or too shallow; give a home that is in the water")
    area = survey_shape(mission)
    water, warnings = reachable_part(mission, chart, area, area, settings.stand_off)
    lay_out = {"balanced": balanced, "grid": grid}[design]
    points = lay_out(Region(water & area), count, np.random.default_rng(settings.seed))
    stations = [Station(f"S{number:04}", *xy) for number, xy in enumerate(points.tolist(), 1)]
    return replace(
        mission, stations=placed(stations, mission.datum), warnings=(*mission.warnings, *warnings)
    )


def balanced(region: Region, count: int, random: np.random.Generator) -> Floats:
    """A random sample of which every first part is spread evenly.

    The region is halved by area again and again, and the binary digits of a scrambled Halton
    sequence choose the halves. So any 2^k points in a row have one in each of 2^k equal parts.
    Unlike Halton points in a box round the region, none falls on land, however thin the water is.
    """
    from scipy.stats import qmc

    spacing = math.sqrt(region.shape.area / 2**HALVINGS)
    _, points = _enough(region, 2**HALVINGS, 0.99 * spacing, random.random(2))
    points = _by_halves(_thinned(points, 2**HALVINGS, random))
    shares = qmc.Halton(1, seed=random).random(count)[:, 0]
    chosen: Floats = points[(shares * len(points)).astype(int)]
    return chosen


def grid(region: Region, count: int, random: np.random.Generator) -> Floats:
    """Square, and row by row from the north. If no spacing gives the count, a few are left out."""
    fewest = None
    for offset in random.random((OFFSETS, 2)):
        points = _fewest(region, count, offset)
        if fewest is None or len(points) < len(fewest):
            fewest = points
        if len(fewest) == count:
            break
    assert fewest is not None
    return _thinned(fewest, count, random)


def _fewest(region: Region, count: int, offset: Floats) -> Floats:
    """The grid with the fewest points, but at least `count`, that a search of spacings finds."""
    wide = 2 * math.sqrt(region.shape.area / count)
    narrow, best = _enough(region, count, wide / 2, offset)
    for _ in range(BISECTIONS):
        if len(best) == count:
            break
        points = _lattice(region, spacing := (narrow + wide) / 2, offset)
        if len(points) < count:
            wide = spacing
        else:
            narrow, best = spacing, min(best, points, key=len)
    return best


def _enough(region: Region, count: int, spacing: float, offset: Floats) -> tuple[float, Floats]:
    """A spacing, up to this one, at which a grid has at least `count` points; and those."""
    while len(points := _lattice(region, spacing, offset)) < count:
        spacing *= 0.97
    return spacing, points


def _lattice(region: Region, spacing: float, offset: Floats) -> Floats:
    """The points of a square grid in the region. `offset` is in spacings from its middle."""
    x, y = np.reshape(shapely.bounds(region.shape), (2, 2)).mean(axis=0) + offset * spacing
    rows = region.pieces(Pattern(90, spacing, through=(x, y)))
    first, beyond = np.ceil((rows[:, :, 0] - x) / spacing).astype(np.int64).T
    row, step = expand(beyond - first)
    return np.column_stack([x + (first[row] + step) * spacing, rows[row, 0, 1]])


def _thinned(points: Floats, count: int, random: np.random.Generator) -> Floats:
    kept: Floats = points[np.sort(random.choice(len(points), count, replace=False))]
    return kept


def _by_halves(points: Floats) -> Floats:
    """Sorted so that each half, and each half of that, is cut off across its longer side."""
    for level in range(HALVINGS):
        parts = points.reshape(2**level, -1, 2)
        along = parts[np.arange(len(parts)), :, parts.var(axis=1).argmax(axis=1)]
        order = along.argsort(axis=1, kind="stable")
        points = np.take_along_axis(parts, order[:, :, np.newaxis], axis=1).reshape(-1, 2)
    return points
