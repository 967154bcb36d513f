"""QGroundControl's `.plan`: a mission, its fence and its rally points in JSON."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...errors import InputError, at, shown
from ...model import Command, Plan
from ..contents import Contents, Fence, Outline, Place
from ..route import route_points
from ..selection import Selection
from ..text.documents import as_dict, as_list, dump_json
from ..text.values import number
from ..zones import circle
from . import mavlink
from .commands import FRAME_GLOBAL, FRAME_MISSION
from .export import frame_of
from .fences import FenceShape, fence_shapes
from .transects import read_transects, without_our_lines

_ARDUPILOT, _SURFACE_BOAT, _RELATIVE_ALTITUDE = 3, 11, 1
_GROUND_STATION = "usv_depso_planner"


def read(document: Any, selection: Selection) -> Contents:
    root = as_dict(document, "a plan")
    mission = as_dict(root.get("mission") or {}, "mission")
    contents = Contents()
    if home := mission.get("plannedHomePosition"):
        with at(where := "plannedHomePosition"):
            point = mavlink.position(*_lat_lon(home))
        contents.home = Place(where, *point) if point else None
    items = list(_items(mission.get("items", []), "item ", selection, contents))
    if root.get("groundStation") == _GROUND_STATION:
        items = without_our_lines(mavlink.without_our_additions(items, contents), contents)
    mavlink.read_items(items, contents)
    _read_fences(as_dict(root.get("geoFence") or {}, "geoFence"), contents)
    if as_dict(root.get("rallyPoints") or {}, "rallyPoints").get("points"):
        contents.warn("its rally points are dropped")
    return contents


def _items(
    entries: Any, prefix: str, selection: Selection, contents: Contents
) -> Iterator[mavlink.Item]:
    """The simple items, with those that a survey or a corridor scan has saved in it."""
    for index, value in enumerate(as_list(entries, "items"), 1):
        where = f"{prefix}{index}"
        entry = as_dict(value, where)
        if entry.get("type") != "ComplexItem":
            with at(where):
                yield _simple_item(entry, where)
            continue
        kind = shown(entry.get("complexItemType"))
        style = as_dict(entry.get("TransectStyleComplexItem", {}), where)
        if selection.has_lines and (points := style.get("VisualTransectPoints")):
            with at(where):
                vertices = [_vertex(point) for point in as_list(points, "VisualTransectPoints")]
                read_transects(entry, vertices, where, contents)
            contents.warn(f"of a {kind} only the transects are kept, not its commands", where)
        elif inner := style.get("Items"):
            message = f"the waypoints of a {kind} become stations, in any order"
            contents.warn(f"{message}; --lines sails its transects", where)
            yield from _items(inner, f"{where}.", selection, contents)
        else:
            contents.warn(f"a {kind} is dropped, as it is saved without waypoints", where)
            contents.others[f"unexpanded {kind} item"] += 1


def _simple_item(entry: dict[str, Any], where: str) -> mavlink.Item:
    params = as_list(entry.get("params"), "params")
    if len(params) == 4:  # Old versions keep the position apart.
        params = params + as_list(entry.get("coordinate"), "coordinate")
    if len(params) != 7:
        raise InputError(f"it has {len(params)} params, not 7")
    frame = mavlink.integer(entry.get("frame", FRAME_GLOBAL), "frame")
    command = mavlink.integer(entry.get("command"), "command")
    return mavlink.Item(where, frame, command, params)


def _lat_lon(value: Any) -> list[Any]:
    if len(as_list(value, "a position")) < 2:
        raise InputError(f"{shown(value)} is not a latitude and a longitude")
    return list(value[:2])


def _vertex(value: Any) -> tuple[float, float]:
    lat, lon = _lat_lon(value)
    return number(lon, "longitude"), number(lat, "latitude")


def _read_fences(geofence: dict[str, Any], contents: Contents) -> None:
    version_1 = [geofence] if geofence.get("polygon") else []
    polygons = as_list(geofence.get("polygons") or version_1, "polygons")
    circles = as_list(geofence.get("circles") or [], "circles")
    for index, value in enumerate(polygons + circles, 1):
        with at(where := f"fence {index}"):
            entry = as_dict(value, "a fence")
            if (inclusion := entry.get("inclusion", True)) not in (True, False):
                raise InputError(f"inclusion should be true or false, not {shown(inclusion)}")
            if index <= len(polygons):
                ring = [_vertex(vertex) for vertex in as_list(entry.get("polygon"), "polygon")]
                outline = Outline(where, [np.array(ring).reshape(-1, 2)])
            else:
                outline = _circle(entry, where, contents)
        contents.fences.append(Fence(outline, bool(inclusion)))


def _circle(entry: dict[str, Any], where: str, contents: Contents) -> Outline:
    shape = as_dict(entry.get("circle"), "circle")
    radius = number(shape.get("radius"), "radius")
    if not entry.get("homeCentered"):
        return circle(where, *_vertex(shape.get("center")), radius)
    if not contents.home:
        raise InputError("it is centred on home, but the plan has no home position")
    contents.warn("a fence centred on home is fixed at the planned home position", where)
    return circle(where, contents.home.x, contents.home.y, radius)


def write(plan: Plan, items: list[Command]) -> str:
    start = route_points(plan)[0]
    fences = [_fence(shape) for shape in fence_shapes(plan.mission)]
    return dump_json(
        {
            "fileType": "Plan",
            "version": 1,
            "groundStation": _GROUND_STATION,
            "mission": {
                "version": 2,
                "firmwareType": _ARDUPILOT,
                "vehicleType": _SURFACE_BOAT,
                "globalPlanAltitudeMode": _RELATIVE_ALTITUDE,
                # Required by the format, and used only for the ground station's estimates.
                "cruiseSpeed": 2,
                "hoverSpeed": 2,
                "plannedHomePosition": [start.lat, start.lon, 0],
                "items": [_entry(index, item) for index, item in enumerate(items, 1)],
            },
            "geoFence": {
                "version": 2,
                "polygons": [fence for fence in fences if "polygon" in fence],
                "circles": [fence for fence in fences if "circle" in fence],
            },
            "rallyPoints": {"version": 2, "points": []},
        }
    )


def _entry(index: int, item: Command) -> dict[str, object]:
    entry = {
        "type": "SimpleItem",
        "doJumpId": index,
        "command": item.id,
        "frame": frame_of(item),
        "params": item.params,
        "autoContinue": True,
    }
    altitude = {
        "Altitude": item.params[6],
        "AltitudeMode": _RELATIVE_ALTITUDE,
        "AMSLAltAboveTerrain": None,
    }
    return entry if frame_of(item) == FRAME_MISSION else entry | altitude


def _fence(shape: FenceShape) -> dict[str, object]:
    common = {"version": 1, "inclusion": shape.keep_in}
    if shape.radius:
        return {**common, "circle": {"center": shape.lat_lon[0], "radius": shape.radius}}
    return {**common, "polygon": shape.lat_lon}
