"""KML, and KMZ: the same in a zip archive."""

import math
import re
from collections import Counter, defaultdict
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from ...chart.frame import Floats
from ...errors import InputError, at, shown
from ...model import Mission, Plan
from ..contents import Contents, Outline, Place, Properties, outline, with_height
from ..route import (
    RoutePoint,
    decimal,
    lines_among,
    route_points,
    sortie_points,
    station_points,
    stops,
)
from ..selection import find_layer, holdings
from ..tables.headings import attributes
from ..text.markup import add_text, dump_xml, load_xml, where
from ..text.raw_file import RawFile, damaged

_UNUSED = {
    "NetworkLink": "network links are never followed",
    "Track": "tracks are left out",
    "Model": "3D models are left out",
    "GroundOverlay": "image overlays are left out",
}
_STYLES = {"route": ("ffffffff", "1.5"), "line": ("ff0c59e8", "4")}
"""Colour as alpha, blue, green and red, and width, for a plan that has lines."""


def read_kmz(source: RawFile, folder: str | None = None) -> Contents:
    """Read the archive's main document: doc.kml, else its first."""
    archive = source.archive()
    names = [
        name
        for name in archive.namelist()
        if name.lower().endswith(".kml") and not name.startswith("__MACOSX/")
    ]
    if not names:
        raise InputError("the archive has no .kml file in it")
    main, *others = sorted(names, key=lambda name: (name.lower() != "doc.kml", "/" in name))
    with damaged("zip archive"), archive.open(main) as member:
        inner = RawFile(source.path, member.read(archive.getinfo(main).file_size))
    with at(shown(main)):
        contents = read(load_xml(inner.text), folder)
    source.guessed_encoding = inner.guessed_encoding
    if others:
        contents.warn(f"only {shown(main)} in the archive is read, not", *map(shown, others))
    return contents


def read(root: Element, folder: str | None = None) -> Contents:
    """Read all the placemarks, or those in the folders of one name."""
    folders = _folders(root)
    contents = Contents(layers={name: _holdings(each) for name, each in folders.items()})
    if folder:
        root = folders[find_layer(folder, contents.layers)]
    for placemark in root.iter("Placemark"):
        with at(where(placemark)):
            _read_placemark(placemark, contents)
    for tag, message in _UNUSED.items():
        for element in root.iter(tag):
            contents.warn(message, where(element))
            contents.others[f"unread {tag}"] += 1
    return contents


def _folders(root: Element) -> dict[str, Element]:
    """The placemarks under each name of a folder, at any depth."""
    placemarks: defaultdict[str, dict[Element, None]] = defaultdict(dict)
    for folder in root.iter("Folder"):
        if name := folder.findtext("name", "").strip():
            placemarks[name] |= dict.fromkeys(folder.iter("Placemark"))
    folders = {name: Element("Folder") for name in placemarks}
    for name, folder in folders.items():
        folder.extend(list(placemarks[name]))
    return folders


def _holdings(folder: Element) -> str:
    tags = Counter(element.tag for element in folder.iter())
    shapes = holdings(polygons=tags["Polygon"], lines=tags["LineString"], points=tags["Point"])
    return shapes or "no shapes"


def _read_placemark(placemark: Element, contents: Contents) -> None:
    place = where(placemark)
    data = {e.get("name", ""): e.findtext("value") for e in placemark.iter("Data")}
    data |= {e.get("name", ""): e.text for e in placemark.iter("SimpleData")}
    points = [point for element in placemark.iter("Point") for point in _points(element).tolist()]
    title = (placemark.findtext("name") or "").strip()
    properties = data | {"name": title} if title else data
    for lon, lat, height in points:
        name, dwell, role = attributes(data)
        point = Place(place, lon, lat, title or name, dwell)
        contents.add(point._replace(properties=with_height(properties, height)), role)
    polygons = [_polygon(element, place, properties) for element in placemark.iter("Polygon")]
    contents.polygons += polygons
    lines = [*placemark.iter("LineString"), *placemark.iterfind("LinearRing")]
    lines += placemark.iterfind(".//MultiGeometry/LinearRing")
    if data.get("role") != "route":
        contents.lines += [outline(place, [_points(line)], properties) for line in lines]
    if not (points or polygons or lines or any(e.tag in _UNUSED for e in placemark.iter())):
        contents.warn("placemarks without coordinates are left out", place)
        contents.others["empty placemark"] += 1


def _polygon(polygon: Element, place: str, properties: Properties) -> Outline:
    shells = polygon.findall("outerBoundaryIs/LinearRing")
    if len(shells) != 1:
        raise InputError(f"a Polygon needs one outer boundary, not {len(shells)}")
    holes = polygon.findall("innerBoundaryIs/LinearRing")
    return outline(place, [_points(ring) for ring in shells + holes], properties)


def _points(geometry: Element) -> Floats:
    text = re.sub(" ?, ?", ",", " ".join(geometry.findtext("coordinates", "").split()))
    return np.array([_point(position) for position in text.split()]).reshape(-1, 3)


def _point(position: str) -> tuple[float, float, float]:
    lon, _, rest = position.rstrip(",").partition(",")
    lat, _, height = rest.partition(",")
    try:
        return float(lon), float(lat), float(height or math.nan)
    except ValueError:
        raise InputError(f"{shown(position)} is not longitude,latitude[,height]") from None


def write(plan: Plan) -> str:
    """The route of each sortie, the lines on it, then a placemark for home and each station."""
    root, document = _document()
    styles = _STYLES if plan.runs else {}
    for role, (colour, width) in styles.items():
        style = SubElement(SubElement(document, "Style", id=role), "LineStyle")
        add_text(style, "color", colour)
        add_text(style, "width", width)
    for number, points in enumerate(sortie_points(plan), 1):
        name = f"Sortie {number}" if len(plan.sorties) > 1 else "Route"
        _add_line(_placemark(document, name, "route", styled=bool(styles)), points)
    for line in lines_among(route_points(plan)):
        _add_line(_placemark(document, line[0].name, "line", styled=True), line)
    _add_points(document, stops(route_points(plan)))
    return dump_xml(root)


def write_stations(mission: Mission) -> str:
    root, document = _document()
    _add_points(document, station_points(mission))
    return dump_xml(root)


def _document() -> tuple[Element, Element]:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    return root, SubElement(root, "Document")


def _add_line(placemark: Element, points: list[RoutePoint]) -> None:
    line = SubElement(placemark, "LineString")
    add_text(line, "tessellate", "1")
    add_text(line, "coordinates", _coordinates(points if len(points) > 1 else points * 2))


def _add_points(document: Element, points: list[RoutePoint]) -> None:
    for point in points:
        placemark = _placemark(document, point.name, point.role, point.dwell)
        add_text(SubElement(placemark, "Point"), "coordinates", _coordinates([point]))


def _placemark(
    parent: Element, name: str, role: str, dwell: float | None = None, *, styled: bool = False
) -> Element:
    placemark = SubElement(parent, "Placemark")
    add_text(placemark, "name", name)
    if styled:
        add_text(placemark, "styleUrl", f"#{role}")
    data = SubElement(placemark, "ExtendedData")
    add_text(SubElement(data, "Data", name="role"), "value", role)
    if dwell is not None:
        add_text(SubElement(data, "Data", name="hold_s"), "value", decimal(dwell))
    return placemark


def _coordinates(points: list[RoutePoint]) -> str:
    return " ".join(f"{decimal(point.lon)},{decimal(point.lat)}" for point in points)
