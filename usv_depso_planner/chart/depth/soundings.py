"""Depths between soundings: the triangles that join them, each as shallow as its corners."""

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry

from ...errors import InputError, counted
from ..frame import Floats, Shapes
from .areas import DepthAreas
from .plane import Plane

WIDEST_GAP = 3.0
"""A triangle so many times longer than the usual ones spans a gap in the survey."""


class Triangles(DepthAreas):
    def _union(self, areas: Shapes) -> Geometry:
        """From the sides that no two triangles share, which is many times quicker."""
        corners = shapely.get_coordinates(areas).view(complex).reshape(-1, 4)
        sides = np.sort(np.stack([corners[:, :3], corners[:, 1:]], axis=-1).reshape(-1, 2))
        sides = sides[np.lexsort(sides.T)]
        repeats = (sides[1:] == sides[:-1]).all(axis=1)
        shared = np.append(repeats, False) | np.append(False, repeats)
        outer = shapely.linestrings(sides[~shared[: len(sides)]].view(float).reshape(-1, 2, 2))
        faces = shapely.get_parts(shapely.polygonize(outer))
        inside, _ = shapely.STRtree(areas).query(shapely.point_on_surface(faces), "intersects")
        return shapely.MultiPolygon(list(faces[np.unique(inside)]))


def between_soundings(points: Floats, depths: Floats, *, geographic: bool) -> DepthAreas:
    from scipy.spatial import Delaunay, QhullError

    shallowest_first = np.argsort(depths, kind="stable")
    points, first = np.unique(points[shallowest_first], axis=0, return_index=True)
    depths = depths[shallowest_first[first]]
    scale = Plane.about(shapely.points(points), geographic=geographic).scale
    metres = (points - points.mean(axis=0)) * scale
    try:
        triangles = Delaunay(metres).simplices
    except QhullError:
        raise InputError("its soundings cover no area: it takes three, not on one line") from None
    corners = metres[triangles]
    sides = np.roll(corners, 1, axis=1) - corners
    longest = np.linalg.norm(sides, axis=-1).max(axis=1)
    gap = WIDEST_GAP * np.percentile(longest, 75)
    shapes = shapely.polygons(points[triangles])
    kept = (longest <= gap) & (shapely.area(shapes) > 0)
    description = f"{counted(len(points), 'sounding')}, joined up to {gap:,.0f} m apart"
    return Triangles(
        shapes[kept], _least_depths(metres, depths, triangles[kept]), geographic, description
    )


def _least_depths(points: Floats, depths: Floats, triangles: NDArray[np.intc]) -> Floats:
    """Of all the soundings that are the nearest to some part of each triangle.

    One that is not a corner is the nearest somewhere along a side. So each side is parted where two
    soundings are equally near, and again as long as a third is nearer there.
    """
    from scipy.spatial import KDTree

    least, tree = depths[triangles].min(axis=1), KDTree(points)
    owner = np.repeat(np.arange(len(triangles)), 3)
    one, other = triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()
    start, side = points[one], points[other] - points[one]
    while len(owner):
        between, middle = points[other] - points[one], (points[one] + points[other]) / 2
        share = ((middle - start) * between).sum(axis=1) / (side * between).sum(axis=1)
        tie = start + np.nan_to_num(share).clip(0, 1)[:, np.newaxis] * side
        distance, third = tree.query(tie)
        known = np.minimum(*(np.hypot(*(tie - points[each]).T) for each in (one, other)))
        found = np.flatnonzero(distance < known - 1e-6)
        np.minimum.at(least, owner[found], depths[third[found]])
        one, other = np.append(one[found], third[found]), np.append(third[found], other[found])
        halves = np.tile(found, 2)
        owner, start, side = owner[halves], start[halves], side[halves]
    return least
