"""The exact outline of some cells of a grid."""

import numpy as np
import shapely
from numpy.typing import NDArray

from .frame import Floats

Cells = NDArray[np.bool_]
Numbers = NDArray[np.intp]


def corners_of(cells: Cells) -> NDArray[np.uint8]:
    """How many corners the outline of the true cells has at each grid point."""
    padded = np.pad(cells, 1)
    # Of the four cells round a grid point, an odd number are true at a corner. Two that lie
    # diagonally make two corners in one point.
    a, b, c, d = padded[:-1, :-1], padded[:-1, 1:], padded[1:, :-1], padded[1:, 1:]
    return (a ^ b ^ c ^ d).view(np.uint8) + 2 * ((a == d) & (b == c) & (a != b)).view(np.uint8)


def outline_of(cells: Cells, corners: NDArray[np.uint8]) -> shapely.MultiPolygon:
    """The union of the true cells, in cell units, with vertices at its corners only."""
    places = np.flatnonzero(corners > 0)
    if not len(places):
        return shapely.MultiPolygon()
    y, x = np.divmod(np.repeat(places, corners.ravel()[places]), corners.shape[1])
    following = _following(np.pad(cells, (0, 1)), x, y)
    firsts = _first_corners(following)
    order = np.lexsort((-_steps_to(firsts, following), firsts))
    starts, ring = np.unique(firsts[order], return_inverse=True)
    rings = shapely.linearrings(np.column_stack([x, y])[order], indices=ring)
    # A ring begins at the left end of its lowest side, and has the true cells on its left.
    is_shell = y[following[starts]] == y[starts]
    owners = starts.copy()
    beside_holes = np.column_stack([x, y])[starts[~is_shell]] + (0.5, -0.5)
    owners[~is_shell] = starts[is_shell][_shells_round(beside_holes, rings[is_shell])]
    order = np.lexsort((~is_shell, owners))
    polygons = shapely.polygons(rings[order], indices=is_shell[order].cumsum() - 1)
    return shapely.multipolygons(polygons)


def _following(cells: Cells, x: Numbers, y: Numbers) -> Numbers:
    """For each corner the next, with the true cells on the left. Corners are sorted by y and x."""
    # Along each grid line, the corners pair up into the sides of the outline.
    west, east = np.arange(len(x)).reshape(-1, 2).T
    south, north = np.argsort(x, kind="stable").reshape(-1, 2).T
    runs_east, runs_south = cells[y[west], x[west]], cells[y[south], x[south]]
    # Where two cells touch diagonally, one corner ends a side along the row and the other begins
    # one. The ring turns left there, and so stays with its own cell.
    twins = np.flatnonzero((np.diff(x) == 0) & (np.diff(y) == 0))
    exchanged, own = twins[~cells[y[twins], x[twins]]], np.arange(len(x))
    own[exchanged], own[exchanged + 1] = exchanged + 1, exchanged
    following = np.empty(len(x), np.intp)
    for one, other, is_forward in (west, east, runs_east), (own[north], own[south], runs_south):
        following[np.where(is_forward, one, other)] = np.where(is_forward, other, one)
    # A valid ring does not touch itself: it is two rings.
    firsts = _first_corners(following)
    touches = twins[firsts[twins] == firsts[twins + 1]]
    following[touches], following[touches + 1] = following[touches + 1], following[touches]
    return following


def _first_corners(following: Numbers) -> Numbers:
    """For each corner the lowest number on its ring. Each pass looks twice as far ahead."""
    lowest, ahead = np.arange(len(following)), following
    while (lowest != lowest[following]).any():
        lowest, ahead = np.minimum(lowest, lowest[ahead]), ahead[ahead]
    return lowest


def _steps_to(firsts: Numbers, following: Numbers) -> Numbers:
    """How many sides lead from each corner on to the first of its ring."""
    is_later = firsts != np.arange(len(firsts))
    steps, ahead = is_later.astype(np.intp), np.where(is_later, following, firsts)
    while (ahead != firsts).any():
        steps, ahead = steps + steps[ahead], ahead[ahead]
    return steps


def _shells_round(points: Floats, shells: NDArray[np.object_]) -> Numbers:
    """For each point, the innermost."""
    if len(shells) == 1 or not len(points):
        return np.zeros(len(points), np.intp)
    areas = shapely.polygons(shells)
    shell, point = shapely.STRtree(shapely.points(points)).query(areas, "intersects")
    order = np.lexsort((shapely.area(areas)[shell], point))
    return shell[order[np.unique(point[order], return_index=True)[1]]]
