"""GPX 1.0 and 1.1. Stations are its waypoints, else its route points; never a track's points.

Lines are its routes and the segments of its tracks.
"""

from xml.etree.ElementTree import Element, SubElement

import numpy as np

from ...errors import at, counted
from ...model import Mission, Plan
from ..contents import LINE_ROLES, Contents, Outline, Place
from ..route import RoutePoint, decimal, route_points, station_points, stops
from ..selection import Selection
from ..tables.headings import attributes
from ..text.markup import add_text, dump_xml, where
from ..text.values import angle

_CREATOR = "usv_depso_planner"
_NAMESPACES = {"xmlns": "http://www.topografix.com/GPX/1/1", "xmlns:usv": f"urn:{_CREATOR}:gpx:1"}


def read(root: Element, selection: Selection) -> Contents:
    contents = Contents()
    waypoints = [_place(element) for element in root.iterfind("wpt")]
    for place, role in waypoints:
        contents.add(place, role)
    known = {(place.x, place.y) for place, _ in waypoints}
    for route in root.iterfind("rte"):
        points = [_place(element) for element in route.iterfind("rtept")]
        is_export = any(role in ("detour", "return", "station", *LINE_ROLES) for _, role in points)
        if selection.has_lines and not is_export:
            contents.lines.append(_line(route, "rtept", route))
            continue
        for place, role in points:
            if not waypoints or role in LINE_ROLES:
                with at(place.where):
                    contents.add(place, role)
            elif (place.x, place.y) not in known and not role:
                message = "it has waypoints, so other route points are left out"
                contents.warn(f"{message}; --lines sails its routes", place.where)
    if selection.has_lines:
        for track in root.iterfind("trk"):
            contents.lines += [_line(each, "trkpt", track) for each in track.iterfind("trkseg")]
    elif tracked := len(root.findall("trk/trkseg/trkpt")):
        contents.others["track point"] = tracked
        message = f"tracks are not stations: {counted(tracked, 'track point')} left out"
        contents.warn(f"{message}; --lines sails them")
    return contents


def _line(parent: Element, tag: str, named: Element) -> Outline:
    vertices = np.reshape([_position(element) for element in parent.iterfind(tag)], (-1, 2))
    return Outline(where(parent), [vertices], properties={"name": named.findtext("name")})


def _position(element: Element) -> tuple[float, float]:
    with at(where(element)):
        lat, lon = angle(element.get("lat"), "latitude"), angle(element.get("lon"), "longitude")
    return lon, lat


def _place(element: Element) -> tuple[Place, str]:
    """A point and its role."""
    extensions = {each.tag: each.text for each in element.iterfind("extensions//*")}
    lon, lat = _position(element)
    with at(where(element)):
        label, dwell, role = attributes(extensions)
    properties = extensions | {each.tag: each.text for each in element if not len(each)}
    names = (properties.get(tag) or "" for tag in ("name", "label_text"))
    name = next(filter(str.strip, names), label)
    return Place(where(element), lon, lat, name, dwell, properties=properties), role


def write(plan: Plan) -> str:
    """Home and the stations as waypoints, and a route through every corner."""
    points = route_points(plan)
    root = _with_waypoints(stops(points))
    route = SubElement(root, "rte")
    add_text(route, "name", "Route")
    for point in points:
        _add_point(route, "rtept", point)
    return dump_xml(root)


def write_stations(mission: Mission) -> str:
    return dump_xml(_with_waypoints(station_points(mission)))


def _with_waypoints(points: list[RoutePoint]) -> Element:
    root = Element("gpx", {"version": "1.1", "creator": _CREATOR, **_NAMESPACES})
    for point in points:
        _add_point(root, "wpt", point)
    return root


def _add_point(parent: Element, tag: str, point: RoutePoint) -> None:
    lon = -180.0 if point.lon == 180 else point.lon  # GPX's range leaves +180 out.
    element = SubElement(parent, tag, lat=decimal(point.lat), lon=decimal(lon))
    if point.name:
        add_text(element, "name", point.name)
    if point.role in LINE_ROLES:
        add_text(element, "type", point.role)
    extensions = SubElement(element, "extensions")
    add_text(extensions, "usv:role", point.role)
    if point.dwell is not None:
        add_text(extensions, "usv:hold_s", decimal(point.dwell))
