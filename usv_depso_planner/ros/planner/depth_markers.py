"""The depths for RViz, as triangles."""

import numpy as np

from ...chart.depth.zone import DepthZone
from ...chart.frame import Floats
from ...display.shading import BLUES, SHALLOWS, shading
from ...model import LatLon

CELLS = 160
MOST_STRIPS = 1000


def depth_triangles(
    zone: DepthZone, datum: LatLon | None, low: Floats, high: Floats
) -> dict[str, Floats]:
    """By colour. Neighbouring cells of a row that share it are one strip, of two triangles."""
    cells = CELLS
    while True:
        shades = np.nan_to_num(shading(zone, datum, low, high, cells).shades, nan=-2)
        row, column = np.nonzero(np.diff(shades, axis=1, prepend=-2, append=-2))
        begins = np.flatnonzero(row[1:] == row[:-1])
        if len(begins) <= MOST_STRIPS:
            break
        cells = cells * 3 // 4
    west, east, south = column[begins], column[begins + 1], row[begins]
    x = np.column_stack([west, east, east, west, east, west])
    y = south[:, np.newaxis] + (0, 0, 1, 0, 1, 1)
    strips = low + np.stack([x, y], axis=-1) * (high - low) / shades.shape[::-1]
    colours = enumerate((SHALLOWS, *BLUES), -1)
    triangles = {colour: strips[shades[south, west] == shade] for shade, colour in colours}
    return {colour: each.reshape(-1, 2) for colour, each in triangles.items() if len(each)}
