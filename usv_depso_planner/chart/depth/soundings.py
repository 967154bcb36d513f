"""Depths between soundings: the triangles that join them, each as shallow as its corners."""

import numpy as np
import shapely
from shapely import Geometry

from ...errors import InputError, counted
from ..frame import Floats
from .areas import DepthAreas
from .plane import Plane, Shapes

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
    from scipy.spatial import Delaunay, KDTree, QhullError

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
    # The nearest sounding to the middle of a long side may belong to another triangle.
    _, nearest = KDTree(metres).query(corners + sides / 2)
    least = np.minimum(depths[triangles], depths[nearest]).min(axis=1)
    shapes = shapely.polygons(points[triangles])
    kept = (longest <= gap) & (shapely.area(shapes) > 0)
    description = f"{counted(len(points), 'sounding')}, joined up to {gap:,.0f} m apart"
    return Triangles(shapes[kept], least[kept], geographic, description)
