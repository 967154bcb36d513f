"""Depths between contours.

The contours cut their convex hull into faces. A face is as shallow as the shallowest contour
round it, if it lies on that one's deep side. Else it is a shoal, as shallow as the contour before
that; or an island, where there is none before.
"""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import shapely

from ...errors import InputError, counted
from ..frame import Floats, Shapes
from . import LAND
from .areas import DepthAreas
from .plane import Plane

GAP_SHARE = 0.01
"""Of the data's extent: a contour is continued so far, across a label or to the map's edge."""
MARGIN_M = 0.01
"""Between the contours and their hull, so that no contour lies on it."""
TOUCHING_M = 1e-5


@dataclass(eq=False)
class Face:
    shape: shapely.Polygon
    across: defaultdict[float, set["Face"]] = field(default_factory=lambda: defaultdict(set))
    """By the depth of each contour round it, the faces on the other side."""
    at_hull: bool = False
    has_open_contour: bool = False

    @property
    def is_outside(self) -> bool:
        return not self.across or (self.at_hull and not self.has_open_contour)


def between_contours(lines: Shapes, depths: Floats, *, geographic: bool) -> DepthAreas:
    if len(np.unique(depths)) < 2:
        raise InputError("all its contours have one depth, so their deep side cannot be told")
    plane = Plane.about(lines, geographic=geographic)
    faces = [face for face in _faces(plane.in_metres(lines), depths) if not face.is_outside]
    if not faces:
        raise InputError("its contours enclose no area")
    deep = _on_the_deep_side(faces)
    least = {}
    for lake in _lakes(faces):
        by_area = sorted(lake, key=lambda face: face.shape.area)
        before = {max(face.across): min(face.across) for face in by_area if len(face.across) > 1}
        for face in lake:
            contour = min(face.across)
            least[face] = contour if face in deep else before.get(contour, LAND)
    shapes = shapely.make_valid(plane.as_given(np.array([face.shape for face in faces])))
    values = np.array([least[face] for face in faces])
    return DepthAreas(shapes, values, geographic, counted(len(lines), "contour"))


def _faces(lines: Shapes, depths: Floats) -> list[Face]:
    hull = shapely.convex_hull(shapely.multilinestrings(lines))
    if not hull.area:
        return []
    hull = hull.buffer(MARGIN_M, join_style="mitre")
    by_depth = [(depth, _joined(lines[depths == depth], hull)) for depth in np.unique(depths)]
    contours = np.concatenate([joined for _, joined in by_depth])
    levels = [float(depth) for depth, joined in by_depth for _ in joined]
    is_open = ~shapely.is_closed(contours)
    pieces = shapely.get_parts(shapely.union_all([*contours, hull.boundary]))
    shapes = shapely.get_parts(shapely.polygonize(pieces))
    faces = [Face(shape) for shape in shapes]

    # A piece has the same faces beside it all along, so one point of it tells them.
    middles = shapely.STRtree(shapely.line_interpolate_point(pieces, 0.5, normalized=True))
    beside = defaultdict(set)
    for face, piece in middles.query(shapely.boundary(shapes), "dwithin", TOUCHING_M).T:
        beside[piece].add(faces[face])
    for piece in middles.query(hull.boundary, "dwithin", TOUCHING_M):
        for face in beside[piece]:
            face.at_hull = True
    for contour, piece in middles.query(contours, "dwithin", TOUCHING_M).T:
        for face in beside[piece]:
            face.across[levels[contour]] |= beside[piece] - {face}
            face.has_open_contour |= is_open[contour]
    return faces


def _joined(lines: Shapes, hull: shapely.Polygon) -> Shapes:
    """The pieces of one depth, with their loose ends led to each other or through the hull."""
    merged = shapely.get_parts(shapely.line_merge(shapely.union_all(lines)))
    unclosed = merged[~shapely.is_closed(merged)]
    ends = np.append(shapely.get_point(unclosed, 0), shapely.get_point(unclosed, -1))
    if not len(ends):
        return merged
    gap = GAP_SHARE * np.ptp(np.reshape(hull.bounds, (2, 2)), axis=0).max()
    to_hull = shapely.shortest_line(ends, hull.buffer(MARGIN_M, join_style="mitre").boundary)
    one, other = shapely.STRtree(ends).query(ends, "dwithin", gap)
    choices = [(line.length, {end}, line) for end, line in enumerate(to_hull) if line.length <= gap]
    for a, b in zip(one[one < other], other[one < other], strict=True):
        line = shapely.shortest_line(ends[a], ends[b])
        choices.append((line.length, {a, b}, line))
    links, linked = [], set[int]()
    for _, pair, line in sorted(choices, key=lambda choice: choice[0]):
        if not pair & linked:
            links.append(line)
            linked |= pair
    return shapely.get_parts(shapely.line_merge(shapely.MultiLineString([*merged, *links])))


def _on_the_deep_side(faces: list[Face]) -> set[Face]:
    """The faces that are known to be deeper than their shallowest contour.

    One with a deeper contour too says so itself, unless a neighbour claims the same. One within
    contours of a single depth lies on the other side from its neighbours.
    """
    bands = [face for face in faces if len(face.across) > 1]
    sides = {(face, min(face.across)): True for face in bands}
    sides |= {(face, max(face.across)): False for face in bands}
    waiting = list(sides)
    while waiting:
        face, depth = known = waiting.pop()
        for other in face.across[depth]:
            if not other.is_outside and len(other.across) == 1 and (other, depth) not in sides:
                sides[other, depth] = not sides[known]
                waiting.append((other, depth))
    return {
        face
        for (face, depth), is_deep in sides.items()
        if is_deep and not any(sides.get((other, depth)) for other in face.across[depth])
    }


def _lakes(faces: list[Face]) -> list[list[Face]]:
    """The faces that adjoin. Each lake has its own series of contours."""
    lakes, left = [], dict.fromkeys(faces)
    while left:
        lakes.append(lake := [left.popitem()[0]])
        for face in lake:
            for other in set().union(*face.across.values()) & left.keys():
                del left[other]
                lake.append(other)
    return lakes
