"""Runs cut where they meet land or come within the clearance."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from ...chart.chart import Chart
from ...chart.frame import Floats
from ...chart.lines import points_of_run
from ...model import Mission, Run

SHORTEST_M = 0.5
"""A shorter piece is left with the land beside it."""


class Cut(NamedTuple):
    """Of one run, in its order and direction."""

    clear: list[Run]
    blocked: list[Run]


def cut(mission: Mission, chart: Chart | None, runs: Sequence[Run]) -> list[Cut]:
    if not (chart and runs):
        return [Cut([run], []) for run in runs]
    ways = [points_of_run(mission, run) for run in runs]
    starts, ends = (np.vstack([way[part] for way in ways]) for part in (np.s_[:-1], np.s_[1:]))
    segments = shapely.linestrings(np.stack([starts, ends], axis=1))
    is_clear, kept = chart.is_clear(starts, ends), segments.copy()
    if not is_clear.all():
        doubtful = segments[~is_clear]
        kept[~is_clear] = shapely.intersection(
            doubtful, chart.clear_water(shapely.multilinestrings(doubtful))
        )
    firsts = np.cumsum([len(way) - 1 for way in ways])[:-1]
    return [
        Cut([run], []) if clear.all() else _pieces(run, way, parts)
        for run, way, clear, parts in zip(
            runs, ways, np.split(is_clear, firsts), np.split(kept, firsts), strict=True
        )
    ]


def _pieces(run: Run, way: Floats, kept: np.ndarray) -> Cut:
    """`kept` is what the water leaves of each segment of the way."""
    along = np.append(0, np.hypot(*np.diff(way, axis=0).T).cumsum())
    spans: list[list[float]] = []
    for segment, shape in enumerate(kept):
        parts = (shapely.get_coordinates(part) for part in shapely.get_parts(shape) if part.length)
        ranges = (np.hypot(*(part - way[segment]).T) + along[segment] for part in parts)
        for low, high in sorted((float(each.min()), float(each.max())) for each in ranges):
            if spans and low - spans[-1][1] < 1e-6:
                spans[-1][1] = high
            else:
                spans.append([low, high])
    spans = [span for span in spans if span[1] - span[0] >= SHORTEST_M]
    limits = [0.0, *(limit for span in spans for limit in span), run.length_m]
    pieces = [run.part(low, high) for low, high in pairwise(limits)]
    return Cut(
        pieces[1::2], [piece for piece in pieces[::2] if piece.length_m > 1e-3] if spans else [run]
    )
