"""The lines of a survey."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from ...chart.chart import Chart
from ...chart.frame import Floats
from ...chart.lines import line_through
from ...errors import InputError, NoRouteError, counted
from ...model import Mission
from ...settings import Settings
from ..lines.cutting import SHORTEST_M
from ..stops import most_stops
from .area import navigable_part, reachable_part, survey_shape
from .coverage import AMPLE, infill, uncovered, without_scraps
from .direction import promising_patterns
from .rows import Pattern, Region, lengths

ROUGHNESS = 1 / 25
"""In spacings: a perimeter may stray so far from the edge, which spares it most corners."""


def layouts(mission: Mission, chart: Chart | None, settings: Settings) -> list[Mission]:
    """The mission with lines across its survey area, in each direction that may be the quickest.

    They replace any lines that were laid out before.
    """
    if settings.spacing is None:
        raise InputError("a survey needs a spacing, the metres between its lines")
    given, area = tuple(line for line in mission.lines if not line.laid_out), survey_shape(mission)
    surroundings = area.buffer(settings.run_in, join_style="mitre") if settings.run_in else area
    water, warnings = reachable_part(mission, chart, area, surroundings, settings.stand_off)
    region = Region(water & area)
    rings = _perimeter(region.shape, settings.spacing) if settings.perimeter else []
    room = (most_stops(chart) - len(mission.stations)) // 2 - len(given) - len(rings)

    def with_lines(patterns: list[Pattern]) -> Mission:
        rows, scraps = _rows(region, patterns, rings, room)
        ways = {name: [*_with_run_in(each, water, settings.run_in)] for name, each in rows.items()}
        lines = [
            line_through(f"{name} {number}", way, mission.datum)
            for name, each in (ways | {"perimeter": rings}).items()
            for number, way in enumerate(each, 1)
        ]
        if not lines:
            raise NoRouteError(f"{mission.survey[0].source} is too small for a line")
        dropped = f"the survey drops {counted(scraps, 'scrap')} of line, not worth the way there"
        notes = dict.fromkeys([*mission.warnings, *warnings, *([dropped] if scraps else [])])
        return replace(mission, lines=(*given, *lines), warnings=tuple(notes))

    return list(map(with_lines, promising_patterns(region, room, mission, settings)))


def _rows(
    region: Region, patterns: list[Pattern], rings: list[Floats], room: int
) -> tuple[dict[str, Floats], int]:
    """The straight lines by the name of their kind, and the number of scraps that are dropped."""
    rows, scraps, spacing, area = {}, 0, patterns[0].spacing, region.shape.area
    for name, pattern in zip(("survey", "cross"), patterns, strict=False):
        pieces = region.pieces(pattern)
        kept = pieces[lengths(pieces) >= SHORTEST_M]
        spare = (1 - AMPLE) * area - uncovered(region.shape, [*kept], spacing).area
        rows[name] = without_scraps(kept, region.shape, spacing, spare)
        scraps += len(pieces) - len(rows[name])
    straight = [way for each in rows.values() for way in each]
    gaps = uncovered(region.shape, [*straight, *rings], spacing)
    rows["infill"] = infill(gaps, region.shape, patterns[0], room - len(straight))
    return rows, scraps


def coverage(
    mission: Mission, chart: Chart | None, settings: Settings, ways: Sequence[Floats]
) -> float | None:
    """The share of the survey's navigable water that lies within half a spacing of some ways."""
    if not (mission.survey and settings.spacing):
        return None
    water = navigable_part(chart, survey_shape(mission))
    return 1 - uncovered(water, ways, settings.spacing).area / water.area if water.area else None


def _perimeter(region: Geometry, spacing: float) -> list[Floats]:
    """Rings just within the edges of the region."""
    tolerance = ROUGHNESS * spacing
    inner = shapely.simplify(region.buffer(-1.05 * tolerance, quad_segs=2), tolerance)
    rings = shapely.get_rings(shapely.get_parts(inner))
    return [shapely.get_coordinates(ring) for ring in rings if ring.length > spacing]


def _with_run_in(pieces: Floats, water: Geometry, run_in: float) -> Iterator[Floats]:
    """Each made longer at both ends, as far as there is water."""
    for piece in pieces:
        if run_in:
            ahead = (piece[1] - piece[0]) / np.hypot(*(piece[1] - piece[0]))
            longer = shapely.LineString(piece + np.outer((-run_in, run_in), ahead))
            parts = shapely.get_parts(longer & water)
            own = parts[shapely.distance(parts, shapely.Point(piece.mean(axis=0))).argmin()]
            along = (shapely.get_coordinates(own) - piece[0]) @ ahead
            piece = piece[0] + np.outer((along.min(), along.max()), ahead)
        yield piece
