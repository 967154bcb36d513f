"""What lines cover: the water within half a spacing of them."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Geometry

from ...chart.frame import Floats
from ..lines.cutting import SHORTEST_M
from .rows import Pattern, Region, lengths

AMPLE = 0.985
"""Scraps are dropped only as long as lines cover this share of the region."""
ENOUGH = 0.981
"""Lines that cover less get more between them."""
FILLS = 4


def uncovered(region: Geometry, ways: Sequence[Floats], spacing: float) -> Geometry:
    """Swaths overlap by a hair, which spares the slivers between them."""
    segments = [np.stack([way[:-1], way[1:]], axis=1) for way in ways if len(way) > 1]
    lines = shapely.linestrings(np.concatenate(segments)) if segments else []
    return region - shapely.union_all(shapely.buffer(lines, spacing * 0.50001, quad_segs=6))


def without_scraps(pieces: Floats, region: Geometry, spacing: float, spare_m2: float) -> Floats:
    """Drop short ones whose detour is longer than a line that covers as much, the worst first."""
    from scipy.spatial import KDTree

    if len(pieces) < 3:
        return pieces
    short = np.flatnonzero(
        lengths(pieces) < min(3 * spacing, float(np.median(lengths(pieces))) / 2)
    )
    if not len(short):
        return pieces
    ends = pieces.reshape(-1, 2)
    distances, nearest = KDTree(ends).query(pieces[short], 4)
    distances[nearest // 2 == short[:, np.newaxis, np.newaxis]] = np.inf
    rows = np.arange(len(short))
    before = nearest[rows, 0, distances[:, 0].argmin(axis=1)]
    distances[:, 1][nearest[:, 1] == before[:, np.newaxis]] = np.inf
    after = nearest[rows, 1, distances[:, 1].argmin(axis=1)]
    way = np.stack([ends[before], pieces[short, 0], pieces[short, 1], ends[after]], axis=1)
    steps = np.linalg.norm(np.diff(way, axis=1), axis=-1)
    detours = steps[:, 0] + steps[:, 2] - np.hypot(*(ends[after] - ends[before]).T)

    swaths = shapely.buffer(shapely.linestrings(pieces[short]), spacing / 2, quad_segs=4)
    areas = shapely.area([shapely.clip_by_rect(region, *s.bounds).buffer(0) & s for s in swaths])
    by_worth = np.argsort(areas / spacing - detours)
    scraps = by_worth[(areas / spacing < detours)[by_worth]]
    return np.delete(pieces, short[scraps[areas[scraps].cumsum() <= spare_m2]], axis=0)


def infill(gaps: Geometry, region: Geometry, pattern: Pattern, most: int) -> Floats:
    """Lines through the largest gaps, along the rows, until enough of the region is covered."""
    lines: list[Floats] = []
    for _ in range(FILLS):
        patches = shapely.get_parts(gaps)
        patches = patches[np.argsort(-shapely.area(patches))]
        before = shapely.area(patches).cumsum() - shapely.area(patches)
        wanted = patches[before < gaps.area - (1 - ENOUGH) * region.area][: most - len(lines)]
        through = (_line_through(patch, pattern) for patch in wanted)
        if not (added := [line for line in through if math.dist(*line) >= SHORTEST_M]):
            break
        lines += added
        gaps = uncovered(gaps, added, pattern.spacing)
    return np.reshape(lines, (-1, 2, 2))


def _line_through(patch: shapely.Polygon, pattern: Pattern) -> Floats:
    """The longest piece of a few rows within the patch."""
    width = np.ptp(shapely.get_coordinates(patch) @ pattern.axes[1])
    pieces = Region(patch).pieces(pattern._replace(spacing=width / 5))
    return pieces[lengths(pieces).argmax()]
