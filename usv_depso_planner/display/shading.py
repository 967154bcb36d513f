"""The depths of a view, sampled for the picture and for RViz."""

from typing import NamedTuple

import numpy as np

from ..chart.depth.zone import ROUNDING_M, DepthZone
from ..chart.frame import Floats
from ..model import LatLon

BLUES = ("#d3e9f7", "#bcdcf2", "#a5ceeb", "#8fbfe3", "#7bb0db", "#69a1d1")
"""From shallow to deep, and light enough for a route to stand out."""
SHALLOWS = "#cfe3c4"
_ROUND_STEPS = np.outer(10.0 ** np.arange(-1, 5), (1, 2, 5)).ravel()


class Shading(NamedTuple):
    depths: Floats
    """By row from the south and column from the west, in the middle of each cell."""
    steps: Floats
    """The least depth for each of the first few blues. The first is the draft."""

    @property
    def shades(self) -> Floats:
        """The index of each cell's blue; -1 for shallows, and NaN for land or no data."""
        return np.where(self.depths >= 0, self.steps.searchsorted(self.depths, "right") - 1, np.nan)


def shading(
    zone: DepthZone, datum: LatLon | None, low: Floats, high: Floats, cells: int
) -> Shading:
    """With so many cells along the longer side."""
    counts = np.ceil(cells * (high - low) / max(high - low)).astype(int)
    axes = [
        a + (np.arange(n) + 0.5) * (b - a) / n for a, b, n in zip(low, high, counts, strict=True)
    ]
    points = np.stack(np.meshgrid(*axes), axis=-1)
    depths = zone.depth_at(points.reshape(-1, 2), datum).reshape(points.shape[:2])
    return Shading(depths + ROUNDING_M, _steps(zone.draft or 0.0, depths))


def _steps(draft: float, depths: Floats) -> Floats:
    """Round numbers, the closest that the blues suffice for."""
    deepest = np.fmax.reduce(depths, axis=None, initial=draft)
    step = _ROUND_STEPS[np.argmax((deepest - draft) / _ROUND_STEPS < len(BLUES) - 1)]
    multiples = np.arange((draft + ROUNDING_M) // step + 1, (deepest + ROUNDING_M) // step + 1)
    return np.append(draft, (step * multiples).round(2))[: len(BLUES)]
