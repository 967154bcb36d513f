"""The nodes, ways and relations of OpenStreetMap XML or of an Overpass answer in JSON."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element as Markup

import numpy as np

from ....chart.frame import Floats
from ....errors import InputError, at
from ...text.documents import as_dict, as_list
from ...text.values import number

Position = tuple[float, float]
_KINDS = ("node", "way", "relation")
_MISSING = (math.nan, math.nan)


class Member(NamedTuple):
    way: str
    role: str
    points: list[Position]


@dataclass
class Element:
    tags: dict[str, str] = field(default_factory=dict)
    position: Position | None = None
    """Of a node, or the centre of a way or a relation."""
    nodes: list[str] = field(default_factory=list)
    points: list[Position] = field(default_factory=list)
    members: list[Member] = field(default_factory=list)


@dataclass
class Extract:
    elements: dict[str, Element]
    """By their kind and number, as in "way 7"."""
    bounds: list[float] | None
    """West, south, east and north of the area that was asked for."""

    def points_of(self, name: str) -> Floats:
        """The vertices of a way. Those that are not in the file are not a number."""
        way = self.elements.get(name, Element())
        nodes = (self.elements.get(node) for node in way.nodes)
        points = way.points or [(node and node.position) or _MISSING for node in nodes]
        return np.array(points or [_MISSING])


def is_overpass(document: Any) -> bool:
    if not isinstance(document, dict) or not isinstance(found := document.get("elements"), list):
        return False
    kinds = (each.get("type") for each in found if isinstance(each, dict))
    return "osm3s" in document or not found or any(kind in _KINDS for kind in kinds)


def from_json(document: dict[str, Any]) -> Extract:
    if "error" in (remark := str(document.get("remark"))).lower():
        raise InputError(f"Overpass did not finish this answer, so ask again: {remark[:200]}")
    elements: dict[str, Element] = {}
    for index, value in enumerate(document["elements"], 1):
        written = as_dict(value, f"element {index}")
        if written.get("type") in _KINDS and written.get("visible") not in (False, "false"):
            with at(name := f"{written['type']} {written.get('id', f'#{index}')}"):
                _fill(elements.setdefault(name, Element()), written)
    box = as_dict(document.get("bounds") or {}, "bounds")
    sides = ("minlon", "minlat", "maxlon", "maxlat")
    return Extract(elements, [number(box.get(side), side) for side in sides] if box else None)


def from_xml(root: Markup) -> Extract:
    boxes = root.findall("bounds")
    kept = (each for each in root if each.tag in _KINDS and each.get("action") != "delete")
    return from_json(
        {
            "remark": root.findtext("remark"),
            "bounds": boxes[0].attrib if len(boxes) == 1 else None,
            "elements": [_as_json(each) for each in kept],
        }
    )


def _as_json(element: Markup) -> dict[str, Any]:
    written: dict[str, Any] = {"type": element.tag, **element.attrib}
    if not len(element):
        return written
    nodes = [node.attrib for node in element.findall("nd")]
    return written | {
        "tags": {tag.get("k", ""): tag.get("v", "") for tag in element.findall("tag")},
        "nodes": [node.get("ref") for node in nodes],
        "geometry": nodes if any("lat" in node for node in nodes) else [],
        "center": next((centre.attrib for centre in element.findall("center")), None),
        "members": [_as_json(member) for member in element.findall("member")],
    }


def _fill(element: Element, written: dict[str, Any]) -> None:
    """An answer may list an element twice: with its tags, and with its shape."""
    tags = as_dict(written.get("tags") or {}, "tags")
    element.tags |= {key: str(value).strip() for key, value in tags.items() if value is not None}
    element.position = _position(written.get("center") or written) or element.position
    nodes = as_list(written.get("nodes") or [], "nodes")
    element.nodes = [f"node {node}" for node in nodes] or element.nodes
    element.points = _points(written) or element.points
    members = [as_dict(m, "a member") for m in as_list(written.get("members") or [], "members")]
    if not any(member.points for member in element.members):
        element.members = [
            Member(f"way {member.get('ref')}", str(member.get("role")), _points(member))
            for member in members
            if member.get("type") == "way"
        ] or element.members


def _points(written: dict[str, Any]) -> list[Position]:
    geometry = as_list(written.get("geometry") or [], "geometry")
    return [_position(point or {}) or _MISSING for point in geometry]


def _position(value: Any) -> Position | None:
    if not as_dict(value, "a position").keys() & {"lat", "lon"}:
        return None
    lon, lat = number(value.get("lon"), "the longitude"), number(value.get("lat"), "the latitude")
    if abs(lon) > 180 or abs(lat) > 90:
        raise InputError(f"latitude {lat}, longitude {lon} is not a place on the Earth")
    return lon, lat
