"""Fences as an autopilot is given them, and how much of them it stores."""

from typing import NamedTuple

import shapely

from ...chart.frame import to_degrees
from ...model import Command, Mission
from .commands import Cmd, command

ROVER_BYTES = 672
"""The space for fences on a Rover with 16 kB of storage."""
ROVER_POINTS = 80
"""What fits into that, in up to 13 polygons."""
MAX_POLYGON_POINTS = 255
_HEADER_BYTES, _POLYGON_BYTES, _POINT_BYTES, _CIRCLE_BYTES = 5, 2, 8, 13


class FenceShape(NamedTuple):
    lat_lon: list[list[float]]
    """A polygon's points, the first one once; or the centre of a circle."""
    keep_in: bool
    radius: float


def fence_shapes(mission: Mission) -> list[FenceShape]:
    shapes = []
    for zone in mission.fences:
        points = shapely.get_coordinates(zone.shape)
        if not zone.geographic and mission.datum:
            points = to_degrees(mission.datum, points)
        lat_lon = points[:, ::-1].tolist()
        shapes.append(
            FenceShape(lat_lon if zone.radius else lat_lon[:-1], zone.keep_in, zone.radius)
        )
    return shapes


def fence_items(mission: Mission) -> list[Command]:
    return [
        command(_kind(shape), shape.radius or len(shape.lat_lon), 0, 0, 0, lat, lon)
        for shape in fence_shapes(mission)
        for lat, lon in shape.lat_lon
    ]


def size_warnings(mission: Mission) -> list[str]:
    shapes = fence_shapes(mission)
    counts = [len(shape.lat_lon) for shape in shapes]
    size = _HEADER_BYTES + sum(
        _CIRCLE_BYTES if shape.radius else _POLYGON_BYTES + _POINT_BYTES * len(shape.lat_lon)
        for shape in shapes
    )
    if size <= ROVER_BYTES:
        return []
    warning = (
        f"its fence of {sum(counts):,} points takes {size:,} bytes, and a Rover with 16 kB of "
        f"storage has {ROVER_BYTES}, which is about {ROVER_POINTS} points"
    )
    if max(counts) > MAX_POLYGON_POINTS:
        warning += f"; no ArduPilot takes a polygon of more than {MAX_POLYGON_POINTS}"
    return [warning]


def _kind(shape: FenceShape) -> Cmd:
    if shape.radius:
        return Cmd.NAV_FENCE_CIRCLE_INCLUSION if shape.keep_in else Cmd.NAV_FENCE_CIRCLE_EXCLUSION
    if shape.keep_in:
        return Cmd.NAV_FENCE_POLYGON_VERTEX_INCLUSION
    return Cmd.NAV_FENCE_POLYGON_VERTEX_EXCLUSION
