"""GPX 1.0 and 1.1. Stations are its waypoints, else its route points; never a track's points."""

from xml.etree.ElementTree import Element, SubElement

from ...errors import at, counted
from ...model import Plan
from ..contents import Contents, Place
from ..route import RoutePoint, decimal, route_points, stops
from ..tables.headings import attributes
from ..text.markup import add_text, dump_xml, where
from ..text.values import angle

_CREATOR = "usv_depso_planner"
_NAMESPACES = {"xmlns": "http://www.topografix.com/GPX/1/1", "xmlns:usv": f"urn:{_CREATOR}:gpx:1"}


def read(root: Element) -> Contents:
    contents = Contents()
    waypoints, routed = root.findall("wpt"), root.findall("rte/rtept")
    for element in waypoints or routed:
        contents.add(*_place(element))
    if waypoints:
        known = {_place(element)[0][1:3] for element in waypoints}
        for place, role in map(_place, routed):
            if (place.x, place.y) not in known and not role:
                contents.warn("it has waypoints, so other route points are left out", place.where)
    if tracked := len(root.findall("trk/trkseg/trkpt")):
        contents.others["track point"] = tracked
        contents.warn(f"tracks are not stations: {counted(tracked, 'track point')} left out")
    return contents


def _place(element: Element) -> tuple[Place, str]:
    """A point and its role."""
    extensions = {each.tag: each.text for each in element.iterfind("extensions//*")}
    with at(where(element)):
        lat, lon = angle(element.get("lat"), "latitude"), angle(element.get("lon"), "longitude")
        label, dwell, role = attributes(extensions)
    properties = extensions | {each.tag: each.text for each in element if not len(each)}
    names = (properties.get(tag) or "" for tag in ("name", "label_text"))
    name = next(filter(str.strip, names), label)
    return Place(where(element), lon, lat, name, dwell, properties=properties), role


def write(plan: Plan) -> str:
    """Home and the stations as waypoints, and a route through every corner."""
    root = Element("gpx", {"version": "1.1", "creator": _CREATOR, **_NAMESPACES})
    points = route_points(plan)
    for point in stops(points):
        _add_point(root, "wpt", point)
    route = SubElement(root, "rte")
    add_text(route, "name", "Route")
    for point in points:
        _add_point(route, "rtept", point)
    return dump_xml(root)


def _add_point(parent: Element, tag: str, point: RoutePoint) -> None:
    lon = -180.0 if point.lon == 180 else point.lon  # GPX's range leaves +180 out.
    element = SubElement(parent, tag, lat=decimal(point.lat), lon=decimal(lon))
    if point.name:
        add_text(element, "name", point.name)
    extensions = SubElement(element, "extensions")
    add_text(extensions, "usv:role", point.role)
    if point.dwell is not None:
        add_text(extensions, "usv:hold_s", decimal(point.dwell))
