"""Outlines as Shapely shapes. All their vertices are converted at once, as there may be many."""

from collections.abc import Sequence
from itertools import islice

import numpy as np
import shapely
from numpy.typing import NDArray

from ...chart.frame import Floats, Shapes
from ...errors import InputError
from ..contents import Outline
from ..crs import convert

_HALF_WIDTH_M = 0.05


def converted(outlines: Sequence[Outline], crs: str, unit_m: float | None = None) -> list[Outline]:
    """The outlines in longitude and latitude, or in metres if `crs` is LOCAL."""
    rings = [ring for outline in outlines for ring in outline.rings]
    if not rings:
        return []
    starts = np.cumsum([0, *map(len, rings)])

    def where(row: int) -> str:
        ring = int(np.searchsorted(starts, row, side="right")) - 1
        places = [outline.where for outline in outlines for _ in outline.rings]
        return f"{places[ring]}, vertex {row - starts[ring] + 1}"

    parts = iter(np.split(convert(np.concatenate(rings), crs, where, unit_m), starts[1:-1]))
    return [each._replace(rings=list(islice(parts, len(each.rings)))) for each in outlines]


def polygons_of(outlines: Sequence[Outline]) -> Shapes:
    """A polygon for each outline, as it was written. It need not be valid."""
    if not outlines:
        return np.empty(0, object)
    for outline in outlines:
        if any(len(ring) < 3 for ring in outline.rings):
            raise no_ring(outline)
    rings = [ring for outline in outlines for ring in outline.rings]
    closed = shapely.linearrings(np.concatenate(rings), indices=_owners(rings))
    return np.asarray(shapely.polygons(closed, indices=_owners([o.rings for o in outlines])))


def no_ring(outline: Outline) -> InputError:
    return InputError(f"{outline.where}: a ring needs three vertices that are not on one line")


def lines_of(lines: Sequence[Floats]) -> Shapes:
    """A line of one vertex becomes a line without length."""
    if not lines:
        return np.empty(0, object)
    lines = [line if len(line) > 1 else np.tile(line, (2, 1)) for line in lines]
    return np.asarray(shapely.linestrings(np.concatenate(lines), indices=_owners(lines)))


def _owners(groups: Sequence[Floats] | Sequence[list[Floats]]) -> NDArray[np.intp]:
    return np.repeat(np.arange(len(groups)), [len(group) for group in groups])


def thin_polygons(lines: Sequence[Floats], unit_m: float) -> Shapes:
    """Lines and points as polygons 10 cm wide, which is all that the planner needs of them."""
    widened = shapely.buffer(
        lines_of(lines), _HALF_WIDTH_M / unit_m, cap_style="square", join_style="bevel"
    )
    return areas_in(widened)


def areas_in(shapes: Shapes | shapely.Geometry) -> Shapes:
    """The single polygons among some shapes and their parts."""
    parts = shapely.get_parts(shapely.get_parts(shapes))
    return np.asarray(parts[shapely.area(parts) > 0])
