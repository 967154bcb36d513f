"""A fence of few points that lies in the water and holds a route with room to spare."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from ...errors import NoRouteError
from ...model import Zone
from ..frame import Floats
from ..water import Water, metres
from .corridor import corridor_round
from .plane import DegreePlane
from .rings import Obstacles, with_few_points

WIDTHS_M = (2.0, 10.0, 50.0)
"""The room that is tried on each side of the route in open water, least first."""
ROUNDING_M = 0.04
"""Kept from the shore, for MAVLink's rounding and the two readings of a long edge."""
NARROWEST_M = 0.2
"""A route that comes nearer to the shore leaves no room for a fence."""


class Fence(NamedTuple):
    zones: tuple[Zone, ...]
    """The polygon to stay inside, then one for the land within each loop of the route."""
    room_m: float
    """The least distance from the route."""

    @property
    def points(self) -> int:
        return sum(len(zone.shape.exterior.coords) - 1 for zone in self.zones)


class FenceSearch:
    """The fences round one route, whose rows are x, y about the water's datum."""

    def __init__(self, route: Floats, water: Water, clearance: float) -> None:
        assert water.datum
        least = max(clearance / 2, WIDTHS_M[0])
        self._widths = [least, *(width for width in WIDTHS_M if width > least)]
        # Half the distance to the shore is room, so the edge of the window must not count as one.
        margin = 2.5 * self._widths[-1] + np.ptp(route, axis=0).max() / 10
        window = shapely.box(*(route.min(axis=0) - margin), *(route.max(axis=0) + margin))
        self._plane = plane = DegreePlane(water.datum, window)
        self._route = plane.both_readings(route)
        self._water = self._body_of(plane.from_metres(water.shape & window))
        self._check_room()
        self._allowed = self._body_of(self._water.buffer(-ROUNDING_M, join_style="mitre"))
        self.smallest = self._fence(least)
        """The fence with the fewest points that is found. It is the same at every run."""

    def widest(self, most_points: int) -> Fence:
        """The smallest fence, widened as far as the points allow."""
        fence = self.smallest
        for width in self._widths[1:]:
            if (wider := self._fence(width)).points > most_points:
                break
            fence = wider
        return fence

    def _body_of(self, water: Geometry) -> shapely.Polygon:
        """The part that the route is in."""
        bodies = shapely.get_parts(water)
        return bodies[shapely.distance(bodies, shapely.get_point(self._route.geoms[0], 0)).argmin()]

    def _check_room(self) -> None:
        shore = self._water.boundary
        shapely.prepare(shore)
        if (gap := shapely.shortest_line(shore, self._route)).length < NARROWEST_M:
            lon, lat = self._plane.degrees(np.array(gap.coords))[1]
            raise NoRouteError(
                f"at {lat:.6f},{lon:.6f} the route is {metres(gap.length)} from the shore, and a "
                f"fence needs {NARROWEST_M:g} m; give a larger clearance, or move a station or "
                "home that lies there"
            )

    def _fence(self, width: float) -> Fence:
        plane = self._plane
        corridor = corridor_round(self._route, self._water, width)
        obstacles = Obstacles(plane.in_steps(corridor), plane.in_steps(self._allowed))
        outline = plane.in_steps(corridor.buffer(ROUNDING_M / 2, join_style="mitre", mitre_limit=1))
        shell, *holes = shapely.get_rings(shapely.get_parts(shapely.set_precision(outline, 1)))
        rings = [shell, *filter(obstacles.has_land_in, holes)]
        areas = [plane.from_steps(with_few_points(ring, obstacles)) for ring in rings]
        inside = areas[0] - shapely.union_all(areas[1:])
        self._check_safety(inside)
        zones = tuple(
            Zone(plane.for_autopilot(area), keep_in=k == 0, geographic=True, source="the fence")
            for k, area in enumerate(areas)
        )
        return Fence(zones, inside.boundary.distance(self._route))

    def _check_safety(self, inside: Geometry) -> None:
        """The last check before a fence leaves. It shares nothing with the search."""
        if not (self._water.covers(inside) and inside.contains(self._route)):
            raise NoRouteError(
                "the fence failed its last check and is withheld; please report this, and try a "
                "slightly different clearance"
            )
