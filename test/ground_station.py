"""Exports as pymavlink and a plain JSON reader see them, and checks that share nothing with us."""

import json
from typing import NamedTuple

import numpy as np
import pytest
import shapely
from pyproj import Proj


class Row(NamedTuple):
    command: int
    frame: int
    params: list


def load(path):
    """The items without home, and for a fence file all of them."""
    if path.suffix == ".plan":
        items = json.loads(path.read_text())["mission"]["items"]
        return [Row(i["command"], i["frame"], [p or 0 for p in i["params"]]) for i in items]
    loader = pytest.importorskip("pymavlink.mavwp").MAVWPLoader()
    loader.load(str(path))
    rows = [
        Row(i.command, i.frame, [i.param1, i.param2, i.param3, i.param4, i.x, i.y, i.z])
        for i in loader.wpoints
    ]
    return rows[1:] if rows[0].command == 16 else rows


def load_fence(path):
    """Whether each polygon keeps the boat in, and its rows of latitude and longitude."""
    if path.suffix == ".plan":
        polygons = json.loads(path.read_text())["geoFence"]["polygons"]
        return [(each["inclusion"], each["polygon"]) for each in polygons]
    rows, polygons = load(path), []
    while rows:
        count = int(rows[0].params[0])
        ring, rows = rows[:count], rows[count:]
        (command,) = {row.command for row in ring}
        polygons.append(({5001: True, 5002: False}[command], [row.params[4:6] for row in ring]))
    return polygons


def fenced_area(polygons):
    """In longitude and latitude, after the truncation with which ground stations send them."""
    shapes = [shapely.Polygon(np.trunc(np.fliplr(ring) * 1e7) / 1e7) for _, ring in polygons]
    assert [keep_in for keep_in, _ in polygons] == [True] + [False] * (len(shapes) - 1)
    assert shapely.is_valid([shapely.Polygon(ring) for _, ring in polygons]).all()
    return shapes[0] - shapely.union_all(shapes[1:])


def room_m(area, lon_lat):
    """The distance from a route to the edge of an area that must hold it."""
    moves = len(set(lon_lat)) > 1
    route = shapely.LineString(lon_lat).segmentize(0.002) if moves else shapely.Point(lon_lat[0])
    assert area.contains(route)
    project = Proj(proj="aeqd", lon_0=lon_lat[0][0], lat_0=lon_lat[0][1], ellps="WGS84")
    lines = [area.boundary.segmentize(0.002), route]
    return shapely.distance(*shapely.transform(lines, lambda p: np.column_stack(project(*p.T))))
