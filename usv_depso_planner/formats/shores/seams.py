"""Hairline gaps between polygons of one water, as map sheets, reaches and rounding leave them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry

from ...chart.frame import DEGREE_M, Floats, Shapes
from .shapes import areas_in

SEAM_M = 0.5
"""Six decimals of a degree leave gaps of 0.11 m. A dam that is mapped with a width is wider."""
_HAIR_M = 1e-4
"""Far above rounding errors, and far below anything that is mapped."""
_RUN = 32
"""Edges are searched in runs of this many first."""
_STRIP = 400
"""The most edges that a strip follows."""


class Seam(NamedTuple):
    patch: Geometry
    """Covers the gap, and some of the water on both sides."""
    gap: Geometry
    between: list[int]
    """The numbers of the polygons on its sides."""


def find_seams(polygons: Shapes, *, geographic: bool) -> list[Seam]:
    """Where land narrower than SEAM_M lies between different polygons."""
    if len(polygons) < 2:
        return []
    valid = polygons.copy()
    broken = ~shapely.is_valid(polygons)
    valid[broken] = [shapely.union_all(areas_in(shapely.make_valid(p))) for p in polygons[broken]]
    edges = _facing_edges(valid, geographic)
    if not len(edges):
        return []
    reach = _reach(edges[:, 0, 1], geographic).max()
    tree = shapely.STRtree(valid)
    seams = (_seam(strip, tree, 5 * reach, geographic) for strip in _strips(edges, 2 * reach))
    return [seam for seam in seams if seam]


def _strips(edges: Floats, width: float) -> Iterator[Geometry]:
    """Polygons along the edges, each along only a few, as large ones are slow to work with."""
    if len(edges) > _STRIP:
        starts = edges[:, 0]
        for half in np.array_split(np.argsort(starts[:, np.ptp(starts, axis=0).argmax()]), 2):
            yield from _strips(edges[half], width)
    else:
        lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(edges)))
        yield from areas_in(shapely.union_all(shapely.buffer(lines, width, quad_segs=2)))


def _reach(y: Floats, geographic: bool) -> Floats:
    """At least SEAM_M in every direction, in the units of x and y."""
    if not geographic:
        return np.full(len(y), SEAM_M)
    return np.asarray(SEAM_M / DEGREE_M / np.cos(np.radians(np.minimum(np.abs(y), 85))))


def _facing_edges(polygons: Shapes, geographic: bool) -> Floats:
    """The edges that run near and against an edge of another polygon, but are not the same."""
    edges, owners = _unshared_edges(polygons)
    if not len(edges):
        return edges
    reach = _reach(edges[:, 0, 1], geographic)
    follows = np.r_[False, (edges[1:, 0] == edges[:-1, 1]).all(axis=1) & (np.diff(owners) == 0)]
    is_first = ~follows | (np.arange(len(edges)) % _RUN == 0)
    run_of = np.cumsum(is_first) - 1
    runs = shapely.linestrings(edges.reshape(-1, 2), indices=run_of.repeat(2))
    near, _ = _near_pairs(runs, owners[is_first], reach[is_first])

    kept = np.isin(run_of, near)
    edges = edges[kept]
    one, other = _near_pairs(shapely.linestrings(edges), owners[kept], reach[kept])
    steps = edges[:, 1] - edges[:, 0]
    return np.asarray(edges[np.unique(one[(steps[one] * steps[other]).sum(axis=1) < 0])])


def _unshared_edges(polygons: Shapes) -> tuple[Floats, NDArray[np.intp]]:
    """Edges with the water on their right, and their polygons. Shared edges leave no gap."""
    parts, polygon_of = shapely.get_parts(shapely.normalize(polygons), return_index=True)
    rings, part_of = shapely.get_rings(parts, return_index=True)
    points, ring_of = shapely.get_coordinates(rings, return_index=True)
    starts = np.flatnonzero((np.diff(ring_of) == 0) & np.diff(points, axis=0).any(axis=1))
    edges = np.stack([points[starts], points[starts + 1]], axis=1)
    vertices, ids = np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)
    start, end = ids[starts].astype(np.int64), ids[starts + 1].astype(np.int64)
    ahead, first = np.unique(start * len(vertices) + end, return_index=True)
    back = (end * len(vertices) + start)[first]
    alone = np.sort(first[~np.isin(back, ahead, assume_unique=True)])
    return edges[alone], polygon_of[part_of[ring_of[starts[alone]]]]


def _near_pairs(lines: Shapes, owners: NDArray[np.intp], reach: Floats) -> NDArray[np.intp]:
    boxes = shapely.box(*(shapely.bounds(lines) + np.outer(reach, [-1, -1, 1, 1])).T)
    pairs = shapely.STRtree(lines).query(boxes)
    one, other = pairs = pairs[:, owners[pairs[0]] != owners[pairs[1]]]
    return np.asarray(pairs[:, shapely.dwithin(lines[one], lines[other], reach[one])])


def _seam(strip: Geometry, tree: shapely.STRtree, margin: float, geographic: bool) -> Seam | None:
    """The seam within a strip along some edges, if there is one."""
    window = strip.buffer(margin, quad_segs=2)
    numbers = np.sort(tree.query(window, "intersects"))
    clipped = shapely.intersection(tree.geometries[numbers], window)
    numbers, clipped = numbers[shapely.area(clipped) > 0], clipped[shapely.area(clipped) > 0]
    pieces = np.array([shapely.multipolygons(areas_in(each)) for each in clipped])
    origin = shapely.get_coordinates(strip.centroid)[0]
    scale = DEGREE_M * np.array([math.cos(math.radians(origin[1])), 1]) if geographic else 1.0

    filled = _without_gaps(shapely.transform(pieces, lambda xy: (xy - origin) * scale))
    patch = shapely.make_valid(shapely.transform(filled, lambda xy: xy / scale + origin))
    patch = shapely.union_all(areas_in(patch & strip))
    gaps = areas_in(patch - shapely.union_all(pieces))
    if not len(gaps):
        return None
    gap = gaps[shapely.area(gaps).argmax()]
    return Seam(patch, gap, numbers[shapely.dwithin(pieces, gap, margin / 5)].tolist())


def _without_gaps(pieces: Shapes) -> Geometry:
    """Pieces in metres as one, with the gaps between them filled, but none within one of them."""
    pieces = shapely.buffer(pieces, 0)
    tree = shapely.STRtree(pieces)
    piers = []
    for number, piece in enumerate(pieces):
        for own in areas_in(_closed(piece) - piece):
            near = own.buffer(SEAM_M)
            others = shapely.intersection(pieces[np.setdiff1d(tree.query(near), number)], near)
            if not shapely.union_all(areas_in(others)).buffer(SEAM_M).covers(own):
                piers.append(own)
    kept = shapely.union_all(shapely.buffer(piers, 10 * _HAIR_M, join_style="mitre"))
    return _closed(shapely.union_all(pieces)) - kept


def _closed(shape: Geometry) -> Geometry:
    """Grown and shrunk again, which fills what is narrow. It ends a hair inside other shores."""
    grown = shape.buffer(SEAM_M / 2, join_style="mitre")
    return grown.buffer(-SEAM_M / 2 - _HAIR_M, join_style="mitre")
