"""The fairway: water beyond the stand-off, and a strip along the middle of each narrower part."""

from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely import Geometry

from ...errors import InputError
from ...limits import MAX_SHORE_VERTICES
from ...model import Zone
from ..chart import Chart
from ..frame import Floats
from ..shore import clear_between, edges_of, index_shore
from .axis import Axis, find_axis
from .islets import without_gaps_at_islets
from .samples import sample_shore

ARC_SIDES, ARC_ALLOWANCE = 6, 1.03
"""Shapely draws a quarter circle with so many chords, which pass up to 3% inside it."""
OVERLAP = 1.15
"""In stand-offs. A strip runs on into open water until it has this much room."""
STRIP = 0.08
"""The greatest share of its room by which a strip reaches to each side of the middle."""
NARROWEST_STRIP_M = 1e-3
ISLET = 2.0
"""In stand-offs. Land that is less across is passed on its wider side."""
LONGEST_APPROACH = 3.0
"""In stand-offs."""


class Approach(NamedTuple):
    """The straight way between a point in clear water and the fairway."""

    entry: Floats
    berth: float
    """It comes no nearer to the shore."""


class Fairway:
    def __init__(self, chart: Chart, stand_off: float) -> None:
        self._water, self._least_berth = chart.water, chart.clearance + chart.water.slack / 2
        self.stand_off = chart.water.in_true_metres(stand_off)
        edges, following = edges_of(chart.water)
        self._shore = index_shore(edges, max(self.stand_off, self._least_berth))
        least_room = max(self._least_berth, self.stand_off / 1000) + 4 * NARROWEST_STRIP_M
        rooms = least_room, OVERLAP * self.stand_off
        samples = sample_shore(edges, following, *rooms)
        axis, impassable = find_axis(chart.water, edges, samples, *rooms)
        axis = without_gaps_at_islets(axis, samples, impassable, ISLET * self.stand_off)
        zone = self._zone(_strips(axis, self._least_berth))
        if shapely.get_num_coordinates(zone.shape) > MAX_SHORE_VERTICES:
            raise InputError(
                f"the chart has too many narrow passages for a stand-off of {stand_off:g} m; "
                "give a smaller stand-off, or a larger clearance"
            )
        self.chart = Chart([zone], None, 0.0)
        """Its shore is the edge of the fairway."""
        self._edges, _ = edges_of(self.chart.water)
        self._tree = shapely.STRtree(shapely.linestrings(self._edges.reshape(-1, 2, 2)))

    def approach(self, point: Floats) -> Approach:
        """The shortest that leads away from the shore. If there is none, it ends where it is."""
        room = min(self._water.distance_to_shore(point), self.stand_off)
        berths = np.maximum(np.array([0.9, 0.5, 0]) * room, self._least_berth).tolist()
        if not self.chart.water.contains(point):
            entries = self._entries_near(point)
            for berth in berths:
                if (clear := self.keeps(berth, point, entries)).any():
                    return Approach(entries[clear.argmax()], berth)
        return Approach(point, berths[0])

    def keeps(self, berth: float, starts: Floats, ends: Floats) -> NDArray[np.bool_]:
        """For each segment, whether it keeps `berth`, at most the stand-off, from the shore."""
        return clear_between(self._shore, starts, ends, berth)

    def _entries_near(self, point: Floats) -> Floats:
        """A point just inside each edge of the fairway that is in reach, nearest first."""
        reach = LONGEST_APPROACH * self.stand_off
        edges = self._edges[self._tree.query(shapely.box(*(point - reach), *(point + reach)))]
        starts, runs = edges[:, :2], edges[:, 2:] - edges[:, :2]
        lengths = np.hypot(*runs.T)[:, np.newaxis]
        headings, inset = runs / lengths, NARROWEST_STRIP_M / 4
        along = ((point - starts) * headings).sum(axis=1, keepdims=True)
        along = along.clip(np.minimum(4 * inset, lengths / 2), (lengths - 4 * inset).clip(0))
        entries = starts + along * headings + inset * headings[:, ::-1] * (-1, 1)
        entries = entries[self.chart.water.contains(entries)]
        return entries[np.hypot(*(entries - point).T).argsort(kind="stable")]

    def _zone(self, strips: Geometry) -> Zone:
        water, offset = self._water, ARC_ALLOWANCE * self.stand_off
        if water.is_bounded:
            bodies = [_shrunk(body, offset) for body in water.shape.geoms]
            return Zone(shapely.union_all([*bodies, strips]), keep_in=True)
        land = shapely.envelope(water.shore).buffer(1) - water.shape
        return Zone(_grown(shapely.get_parts(land), offset) - strips, keep_in=False)


def _shrunk(body: shapely.Polygon, offset: float) -> Geometry:
    """Ring by ring, which is many times quicker among thousands of rocks."""
    outline, *islands = shapely.polygons(shapely.get_rings(body))
    return outline.buffer(-offset, quad_segs=ARC_SIDES) - _grown(islands, offset)


def _grown(polygons: ArrayLike, offset: float) -> Geometry:
    return shapely.union_all(shapely.buffer(polygons, offset, quad_segs=ARC_SIDES))


def _strips(axis: Axis, berth: float) -> Geometry:
    """Widths are powers of two, so that long runs of the axis are simplified and widened as one."""
    widths = 2 ** np.floor(np.log2(np.minimum(STRIP * axis.rooms, (axis.rooms - berth) / 2)))
    strips = []
    for width in np.unique(widths):
        segments = shapely.linestrings(axis.ends[widths == width].round(5))
        runs = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(segments)))
        runs = shapely.simplify(runs, width / 4, preserve_topology=False)
        strips += list(shapely.buffer(runs, width, quad_segs=1))
    return shapely.union_all(strips)
