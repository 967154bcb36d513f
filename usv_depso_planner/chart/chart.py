"""The water at one clearance, made ready for finding legs and checking them."""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray
from shapely import Geometry, box

from ..model import Corner, LatLon, Zone
from .frame import Floats, bow_per_square_metre, near_longitude, positions, to_degrees, to_metres
from .shore import clear_between, edges_of, index_shore
from .spurs import spur_ends
from .visibility.graph import Graph, new_graph
from .visibility.marks import find_marks
from .water import Water


class Chart:
    def __init__(self, zones: Sequence[Zone], datum: LatLon | None, clearance: float) -> None:
        self.water = water = Water(zones, datum)
        self.clearance = water.in_true_metres(clearance)
        self._edges, self._following = edges_of(water)
        self._shore = index_shore(self._edges, self.clearance + water.slack / 2)

    @cached_property
    def graph(self) -> Graph:
        offset, rounded = self.clearance + self.water.slack, self.clearance > 0
        marks = find_marks(self._edges, self._following, self._shore, offset, rounded=rounded)
        return new_graph(self._shore, marks)

    def anchors(self, points: Floats) -> list[Floats]:
        """For each point, those in clear water that it can be reached from, best first.

        That is the point itself, or the far ends of its spurs, or none.
        """
        afloat = self.water.contains(points)
        clear = self.is_clear(points, points)
        return [
            spur_ends(self.water, self._shore, point, self.clearance)
            if afloat[k] and not clear[k]
            else points[k : k + int(clear[k])]
            for k, point in enumerate(points)
        ]

    def is_clear(self, starts: Floats, ends: Floats) -> NDArray[np.bool_]:
        """For each segment, whether a leg could run there."""
        afloat = self.water.contains(starts)
        return afloat & clear_between(self._shore, starts, ends, self._shore.berth)

    def clear_water(self, near: Geometry, distance: float = 0.0) -> Geometry:
        """Round some shape, the water that keeps the clearance and this distance from the shore.

        It is a little less than all of that, as a buffer's arcs are not exact.
        """
        if near.is_empty:
            return near
        offset = 1.02 * max(self.clearance, distance) + 2 * self.water.slack + 1e-3
        window = box(*np.add(near.bounds, 2 * offset * np.array([-1, -1, 1, 1])))
        return (self.water.shape & window).buffer(-offset, quad_segs=8)

    def first_hazard(self, route: Sequence[Corner]) -> Corner | None:
        """The corner after which a route first leaves the water or comes too near the shore.

        Shapely checks this on the zones' own polygons, and shares nothing with the graph.
        """
        points = positions([route[0], *route])
        starts, ends = points[:-1], points[1:]
        afloat_only = np.array([corner.by_spur for corner in route]) | (starts == ends).all(axis=1)
        safe = np.empty(len(route), bool)
        for chosen, clearance in ((afloat_only, 0.0), (~afloat_only, self.clearance)):
            safe[chosen] = self.water.allows(starts[chosen], ends[chosen], clearance)
        return None if safe.all() else route[max(int(safe.argmin()) - 1, 0)]

    def steadied(self, corners: Floats) -> Floats:
        """The same way, with more corners where it would be unsafe if sailed straight in degrees.

        Autopilots and GeoJSON join two waypoints that way. Over 20 km it is some 10 m astray.
        """
        datum = self.water.datum
        if datum is None or len(corners) < 2:
            return corners
        degrees = near_longitude(datum.lon, to_degrees(datum, corners))
        bows = bow_per_square_metre(abs(degrees[:, 1]).max()) * (np.diff(corners, axis=0) ** 2).sum(
            1
        )
        spare, unsafe = self.water.slack / 4, []
        for k in np.flatnonzero(bows > spare):
            count = 2 + int(math.sqrt(4 * bows[k] / spare))
            line = to_metres(datum, np.linspace(degrees[k], degrees[k + 1], count))
            if not clear_between(self._shore, line[:-1], line[1:], self.clearance + spare).all():
                unsafe.append(k)
        if not unsafe:
            return corners
        ahead = np.array(unsafe) + 1
        return self.steadied(
            np.insert(corners, ahead, (corners[unsafe] + corners[ahead]) / 2, axis=0)
        )


@lru_cache(maxsize=1)
def chart_of(zones: tuple[Zone, ...], datum: LatLon | None, clearance: float) -> Chart | None:
    """None on open water. The last chart is kept, and with it its graph."""
    return Chart(zones, datum, clearance) if zones else None
