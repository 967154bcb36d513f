"""Taking points out of a ring that runs between a route's corridor and the land.

Two neighbouring points are replaced by one wherever that touches neither. When that no longer
works, single points are moved at random, which opens new chances. The count is low, not least.
"""

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry

from ..frame import Floats
from .corridor import segments_of

PATIENCE = 40
"""Rounds without a gain that end the search."""
TRIALS = 12
"""Random places that are tried for each new point."""
SHORTEST_MOVE = 1e-3
"""As a share of the edge beside it."""


class Obstacles:
    """The corridor and the land. No ring may touch them, or change the side that they are on."""

    def __init__(self, corridor: shapely.Polygon, water: shapely.Polygon) -> None:
        rings = shapely.get_rings([corridor, water])
        self._edges = shapely.multilinestrings(rings)
        shapely.prepare(self._edges)
        # What a ring does not touch lies on one side of it, so one point stands for each.
        self._land = shapely.get_point(shapely.get_rings(water), 0)
        self._samples = shapely.STRtree([*self._land, shapely.get_point(corridor.exterior, 0)])

    def has_land_in(self, ring: shapely.LinearRing) -> bool:
        return bool(shapely.intersects(shapely.Polygon(ring), self._land).any())

    def touched_by(self, paths: Floats) -> NDArray[np.bool_]:
        return shapely.intersects(self._edges, shapely.linestrings(paths))

    def enclosed_by(self, loops: Floats) -> NDArray[np.bool_]:
        """For each loop, whether an obstacle is in it. One that crosses itself counts even-odd."""
        enclosing, _ = self._samples.query(shapely.polygons(loops), predicate="intersects")
        return np.isin(np.arange(len(loops)), enclosing)


def with_few_points(outline: shapely.LinearRing, obstacles: Obstacles) -> Floats:
    """A ring with the same obstacles on each side as the outline. Points are whole numbers."""
    random = np.random.default_rng(0)
    ring = shapely.get_coordinates(outline)[:-1]
    idle = 0
    while len(ring) > 3 and idle < PATIENCE:
        before = len(ring)
        ring = np.roll(ring, random.integers(before), axis=0)
        if idle:
            ring = _replaced(ring, 1, obstacles, random)
        ring = _replaced(ring, 2, obstacles, random)
        idle = idle + 1 if len(ring) == before else 0
    return ring


def _replaced(
    ring: Floats, count: int, obstacles: Obstacles, random: np.random.Generator
) -> Floats:
    """Replace runs of `count` points by one, all round the ring. The points between runs stay."""
    firsts = np.arange(0, len(ring) - count, count + 1)
    paths = ring[(firsts[:, np.newaxis] + np.arange(count + 2)) % len(ring)]
    places, found = _first_free(paths, _candidates(paths, random), obstacles)
    found &= ~obstacles.enclosed_by(np.concatenate([paths, places[:, np.newaxis]], axis=1))

    def changed(runs: NDArray[np.bool_]) -> Floats:
        points = ring.copy()
        points[firsts[runs] + 1] = places[runs]
        return np.delete(points, firsts[runs] + 2, axis=0) if count == 2 else points

    if len(changed(found)) < 3:
        return ring
    found[found] = ~_crossing(_by_way_of(paths[found], places[found]), changed(found))
    return changed(found) if shapely.LinearRing(changed(found)).is_simple else ring


def _candidates(paths: Floats, random: np.random.Generator) -> Floats:
    """For each path, the places that could stand in for its inner points, best first."""
    shape = len(paths), TRIALS, 1
    backwards = random.random(shape) < 0.5
    ends = np.where(backwards, paths[:, np.newaxis, -1], paths[:, np.newaxis, 0])
    inner = np.where(backwards, paths[:, np.newaxis, -2], paths[:, np.newaxis, 1])
    # Narrow water leaves little choice across an edge, so a move along it is drawn separately.
    along, across = (
        random.normal(size=shape) * SHORTEST_MOVE ** random.random(shape) for _ in "xy"
    )
    edges = inner - ends
    moved = inner + along * edges + across * edges[..., ::-1] * (-1, 1)
    if paths.shape[1] == 3:
        farthest_first = np.argsort(-np.hypot(along, across), axis=1)
        return np.round(np.take_along_axis(moved, farthest_first, axis=1))
    return np.round(np.concatenate([paths[:, 1:3], _meeting(paths)[:, np.newaxis], moved], axis=1))


def _meeting(paths: Floats) -> Floats:
    """Where the first and the last edge of each path meet if they are made longer."""
    a, b, c, d = np.moveaxis(paths, 1, 0)
    normal = (d - c)[:, ::-1] * (-1, 1)
    gap, rate = ((c - a) * normal).sum(axis=1), ((b - a) * normal).sum(axis=1)
    share = np.divide(gap, rate, out=np.ones(len(paths)), where=rate != 0)
    return a + share[:, np.newaxis] * (b - a)


def _first_free(
    paths: Floats, candidates: Floats, obstacles: Obstacles
) -> tuple[Floats, NDArray[np.bool_]]:
    """For each path, the first candidate that its ends can be joined by, and whether one can."""
    places, found = paths[:, 1].copy(), np.zeros(len(paths), bool)
    for trial in np.moveaxis(candidates, 1, 0):
        waiting = np.flatnonzero(~found)
        free = waiting[~obstacles.touched_by(_by_way_of(paths[waiting], trial[waiting]))]
        places[free], found[free] = trial[free], True
    return places, found


def _by_way_of(paths: Floats, places: Floats) -> Floats:
    return np.stack([paths[:, 0], places, paths[:, -1]], axis=1)


def _crossing(paths: Floats, ring: Floats) -> NDArray[np.bool_]:
    """For each path, whether an edge of the ring crosses it."""
    edges: Geometry = shapely.linestrings(segments_of([shapely.linearrings(ring)]))
    crossed, _ = shapely.STRtree(edges).query(shapely.linestrings(paths), predicate="crosses")
    return np.isin(np.arange(len(paths)), crossed)
