"""What RViz shows."""

import math
from collections.abc import Iterable
from copy import copy, deepcopy
from functools import lru_cache

import numpy as np
import shapely
from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import Marker, MarkerArray

from ...chart.depth.zone import DepthZone, depth_zone
from ...chart.frame import Floats, positions
from ...chart.lines import points_of_run
from ...chart.water import Water
from ...display.colours import HOME, SHORE, SKIPPED, sortie_colour
from ...model import LatLon, Plan, Run
from ...navigation.replanning.remainder import ActivePlan
from ...navigation.status import Status
from ..messages import set_pose
from .depth_markers import depth_triangles

WATER, INK, VISITED, NEXT, BOAT = "#d9ecf7", "#1b2733", "#adb5bd", "#fab005", "#e8590c"
LABELS, ARROWS, SHORE_POINTS = 500, 60, 5000
"""The most that are drawn of each."""
EMPTY_SPAN_M = 1000.0


class Markers:
    """Keeps what does not change between two plans."""

    def __init__(self) -> None:
        self._plan: Plan | None = None
        self._fixed: list[Marker] = []
        self._size = 1.0
        self._shading: tuple[object, shapely.Polygon, list[Marker]] = None, shapely.Polygon(), []

    def message(self, header: Header, status: Status) -> MarkerArray:
        markers = [_water(np.zeros(2), EMPTY_SPAN_M)]
        if active := status.active:
            if active.plan is not self._plan:
                self._draw_plan(active.plan)
            markers = [*self._fixed, *self._progress(status, active)]
        if boat := status.boat:
            markers.append(
                _marker(
                    "boat",
                    Marker.SPHERE,
                    BOAT,
                    1.5 * self._size,
                    at=(boat.point.real, boat.point.imag),
                )
            )
        markers = [_shifted(each, status.shift) for each in markers] if status.shift else markers
        markers.insert(0, Marker(action=Marker.DELETEALL))
        for marker in markers:
            marker.header = header
        return MarkerArray(markers=markers)

    def _draw_plan(self, plan: Plan) -> None:
        points = positions(plan.route)
        span = max(np.ptp(points, axis=0).max(), 10.0)
        size = self._size = span / max(80, 5 * math.sqrt(len(plan.order) + len(plan.runs)))
        self._plan, self._fixed = plan, [_water(points.mean(axis=0), max(4 * span, EMPTY_SPAN_M))]
        if zone := depth_zone(plan.mission.zones):
            self._fixed += self._depths(zone, plan.mission.datum, points, span)
        for number, sortie in enumerate(plan.sorties):
            colour, corners = sortie_colour(number), positions(sortie.route)
            if len(corners) > 1:
                width = size / (12 if plan.mission.lines else 5)  # Lines are drawn over it.
                line = _marker("sorties", Marker.LINE_STRIP, colour, width, number, points=corners)
                self._fixed.append(line)
        self._fixed += _arrows(points, size)
        for visit, index in enumerate(plan.order[:LABELS], 1):
            station = plan.mission.stations[index]
            beside = station.x, station.y + 1.5 * size
            label = _marker("numbers", Marker.TEXT_VIEW_FACING, INK, 1.6 * size, index, at=beside)
            label.text = str(visit)
            self._fixed.append(label)

    def _depths(
        self, zone: DepthZone, datum: LatLon | None, route: Floats, span: float
    ) -> list[Marker]:
        """Kept while the route stays within them, as they take long to draw."""
        drawn, view, markers = self._shading
        if drawn != (zone, datum) or not view.covers(shapely.multipoints(route)):
            low, high = route.min(axis=0) - span / 4, route.max(axis=0) + span / 4
            markers = []
            for colour, corners in depth_triangles(zone, datum, low, high).items():
                shade = _marker(
                    "depths", Marker.TRIANGLE_LIST, colour, 1, len(markers), points=corners
                )
                shade.pose.position.z = -span / 1000  # between the route and the sheet of water
                markers.append(shade)
            self._shading = (zone, datum), shapely.box(*low, *high), markers
        return markers

    def _progress(self, status: Status, active: ActivePlan) -> Iterable[Marker]:
        plan, chart, home = active.plan, active.chart, active.home
        target, size = status.target, self._size
        heading_for = [target.station] if target and target.station is not None else []
        groups = {
            "stations": (
                INK,
                [k for k in status.progress.ahead if isinstance(k, int) and k not in heading_for],
            ),
            "next": (NEXT, heading_for),
            "visited": (VISITED, status.progress.visited),
            "skipped": (SKIPPED, [index for index, _ in status.skipped(plan)]),
        }
        for name, (colour, indices) in groups.items():
            if indices:
                points = positions(plan.mission.stations[index] for index in indices)
                yield _marker(name, Marker.SPHERE_LIST, colour, size, points=points)
        yield from _lines(status, plan, size / 4)
        yield _marker("home", Marker.CUBE, HOME, 1.3 * size, at=(home.x, home.y))
        below = home.x, home.y - 3 * size
        caption = _marker("distance left", Marker.TEXT_VIEW_FACING, INK, 1.6 * size, at=below)
        caption.text = f"{status.distance_left(plan):,.0f} m left"
        yield caption
        if chart and (shore := _shore(chart.water)):
            yield _marker("shore", Marker.LINE_LIST, SHORE, size / 5, points=shore)


def _lines(status: Status, plan: Plan, width: float) -> Iterable[Marker]:
    """In the colours that stations have."""
    stretches, next_run = status.progress.lines, status.target.run if status.target else None
    groups: dict[str, tuple[str, list[Run]]] = {
        "open lines": (INK, [run for run in status.progress.runs_ahead if run != next_run]),
        "next line": (NEXT, [next_run] if next_run else []),
        "sailed lines": (VISITED, stretches.sailed_runs()),
        "skipped lines": (SKIPPED, [run for run, _ in (*plan.skipped_runs, *stretches.given_up)]),
    }
    for name, (colour, runs) in groups.items():
        if ways := [points_of_run(plan.mission, run) for run in runs]:
            pairs = np.vstack([np.repeat(way, 2, axis=0)[1:-1] for way in ways])
            marker = _marker(name, Marker.LINE_LIST, colour, width, points=pairs)
            marker.pose.position.z = width / 2
            yield marker


def _shifted(marker: Marker, by: complex) -> Marker:
    """A copy, which shares the points."""
    moved = copy(marker)
    moved.pose = deepcopy(marker.pose)
    moved.pose.position.x += by.real
    moved.pose.position.y += by.imag
    return moved


def _water(centre: Floats, span: float) -> Marker:
    """A sheet under everything. RViz's Publish Point only takes a click on a surface."""
    sheet = _marker("water", Marker.CUBE, WATER, span, at=centre)
    sheet.scale.z, sheet.pose.position.z = 0.01, -span / 2000
    return sheet


def _arrows(points: Floats, size: float) -> Iterable[Marker]:
    steps = np.diff(points, axis=0)
    lengths = np.hypot(*steps.T)
    for number, leg in enumerate(
        np.argsort(-lengths)[: min(ARROWS, np.count_nonzero(lengths > 3 * size))]
    ):
        middle, half = points[leg] + steps[leg] / 2, steps[leg] / lengths[leg] * size
        ends = np.array([middle - half, middle + half])
        arrow = _marker("direction", Marker.ARROW, INK, size, number, points=ends)
        arrow.scale = Vector3(x=size / 5, y=size, z=1.5 * size)  # shaft, head, and length of head
        yield arrow


@lru_cache(maxsize=1)
def _shore(water: Water) -> list[Point]:
    """Pairs of points. Simplified to be drawn, never to be planned with."""
    lines, tolerance = shapely.get_parts(water.shore), water.shore.length / 1e6
    lines = lines[np.argsort(-shapely.length(lines), kind="stable")[: SHORE_POINTS // 5]]
    while shapely.get_num_coordinates(lines).sum() > SHORE_POINTS:
        lines = shapely.simplify(lines, tolerance, preserve_topology=False)
        lines, tolerance = lines[shapely.length(lines) > 0], 2 * tolerance
    corners, line = shapely.get_coordinates(lines, return_index=True)
    return _points(np.hstack([corners[:-1], corners[1:]])[line[:-1] == line[1:]].reshape(-1, 2))


def _points(rows: Floats) -> list[Point]:
    return [Point(x=x, y=y) for x, y in rows.tolist()]


def _marker(
    namespace: str,
    kind: int,
    colour: str,
    size: float,
    number: int = 0,
    *,
    at: Iterable[float] = (0, 0),
    points: Floats | list[Point] | None = None,
) -> Marker:
    red, green, blue = (value / 255 for value in bytes.fromhex(colour[1:]))
    marker = Marker(
        ns=namespace, id=number, type=kind, color=ColorRGBA(r=red, g=green, b=blue, a=1.0)
    )
    marker.scale.x = marker.scale.y = marker.scale.z = float(size)
    set_pose(marker.pose, *at)
    if points is not None:
        marker.points = points if isinstance(points, list) else _points(points)
    return marker
