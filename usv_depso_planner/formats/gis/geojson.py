"""GeoJSON (RFC 7946), with the `crs` member of its 2008 specification."""

import math
from contextlib import suppress
from typing import Any

import numpy as np

from ...chart.frame import Floats
from ...errors import InputError, at, shown
from ...model import Mission, Plan
from ..contents import WGS84, Contents, Place, outline, with_height
from ..crs import normalised
from ..route import RoutePoint, lines_among, route_points, sortie_points, station_points, stops
from ..tables.headings import attributes
from ..text.documents import as_dict, as_list, dump_json
from ..text.values import number

_LOCAL_METRES = 'LOCAL_CS["local metres",UNIT["metre",1]]'
_DEGREES = "urn:ogc:def:crs:OGC:1.3:CRS84"


def read(document: Any) -> Contents:
    root = as_dict(document, "a GeoJSON file")
    features = [root]
    if root.get("type") == "FeatureCollection" or "features" in root:
        features = as_list(root.get("features"), "features")
    contents = Contents(crs=_declared_crs(root), claimed=True)
    for index, feature in enumerate(features, 1):
        with at(where := f"feature {index}"):
            _read_feature(as_dict(feature, "a feature"), where, contents)
    return contents


def _declared_crs(member: dict[str, Any]) -> str | None:
    crs = member.get("crs")
    if isinstance(crs, dict):
        properties = as_dict(crs.get("properties"), "the properties of crs")
        code = properties.get("code")
        crs = f"EPSG:{code}" if code else properties.get("name")
        if not crs:
            raise InputError("its crs member gives no name, and links are never followed")
    return normalised(str(crs)) if crs else None


def _read_feature(feature: dict[str, Any], where: str, contents: Contents) -> None:
    properties = as_dict(feature.get("properties") or {}, "properties")
    if "id" in feature:
        properties = {"id": feature["id"]} | properties
    if contents.crs and contents.crs.endswith(":3857") and properties.keys() & {"frame", "startid"}:
        contents.crs = None
        contents.doubt = (
            "it is a Nav2 route graph, which claims EPSG:3857 but holds the metres of a map "
            "frame: give --crs local to read them as such"
        )
    is_feature = feature.get("type") == "Feature" or "geometry" in feature
    _read_geometry(feature.get("geometry") if is_feature else feature, properties, where, contents)


def _read_geometry(value: Any, properties: dict[str, Any], where: str, contents: Contents) -> None:
    geometry = as_dict({"coordinates": []} if value is None else value, "geometry")
    if (crs := _declared_crs(geometry)) and crs != (contents.crs or WGS84):
        if contents.crs or contents.places or contents.polygons:
            raise InputError(f"its crs {shown(crs)} is not that of the rest of the file")
        contents.crs = crs
    kind, coordinates = str(geometry.get("type")), geometry.get("coordinates")
    if kind == "GeometryCollection":
        for member in as_list(geometry.get("geometries"), "geometries"):
            _read_geometry(member, properties, where, contents)
        return
    single = kind.removeprefix("Multi")
    if single not in ("Point", "LineString", "Polygon") and value is not None:
        raise InputError(f"{shown(geometry.get('type'))} is not a GeoJSON geometry type")
    parts = [coordinates] if single == kind else as_list(coordinates, "coordinates")
    for part in parts or [[]]:
        if part in ([], [[]], [None, None], None):
            contents.warn("features without coordinates are left out", where)
            contents.others["empty feature"] += 1
        elif single == "Point":
            name, dwell, role = attributes(properties)
            x, y, z = _point(part)
            place = Place(where, x, y, name, dwell, properties=with_height(properties, z))
            contents.add(place, role)
        elif single == "Polygon":
            rings = [_points(ring) for ring in as_list(part, "a polygon")]
            contents.polygons.append(outline(where, rings, properties))
        elif properties.get("role") != "route":
            contents.lines.append(outline(where, [_points(part)], properties))


def _point(position: Any) -> tuple[float, float, float]:
    if len(as_list(position, "a position")) < 2:
        raise InputError(f"the position {shown(position)} needs two numbers")
    x, y, *more = position
    z = math.nan
    with suppress(IndexError, TypeError, ValueError, OverflowError):
        z = float(more[0])
    return number(x, "the coordinate"), number(y, "the coordinate"), z


def _points(positions: Any) -> Floats:
    try:
        points = np.array(as_list(positions, "a line or ring"))
    except ValueError:
        points = np.empty(0)
    if points.dtype.kind in "if" and points.ndim == 2 and points.shape[1] >= 2:
        return points.astype(float)
    # Slower, but it takes mixed lengths and quoted numbers, and names what is wrong.
    return np.array([_point(p) for p in as_list(positions, "a line or ring")]).reshape(-1, 3)


def write(plan: Plan) -> str:
    """The route of each sortie, the lines on it, then a point for home and for each station."""
    mission, routes, lines = plan.mission, [], []
    for count, (sortie, points) in enumerate(zip(plan.sorties, sortie_points(plan), strict=True)):
        figures = {"length_m": sortie.length_m, "duration_s": sortie.duration_s}
        routes.append(
            _line(points if len(points) > 1 else points * 2, mission, role="route", **figures)
        )
        lines += [
            _line(line, mission, role="line", name=line[0].name, sortie=count + 1)
            for line in lines_among(points)
        ]
    places = [_stop(point, mission) for point in stops(route_points(plan))]
    return _collection([*routes, *lines, *places], None if mission.datum else _LOCAL_METRES)


def write_stations(mission: Mission) -> str:
    """It names its system, so that the `--crs` of the area does not apply to it."""
    places = [_stop(point, mission) for point in station_points(mission)]
    return _collection(places, _DEGREES if mission.datum else _LOCAL_METRES)


def _collection(features: list[dict[str, object]], crs: str | None) -> str:
    system = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return dump_json({"type": "FeatureCollection", **system, "features": features})


def _line(points: list[RoutePoint], mission: Mission, **properties: object) -> dict[str, object]:
    return _feature("LineString", [_position(point, mission) for point in points], **properties)


def _stop(point: RoutePoint, mission: Mission) -> dict[str, object]:
    position = _position(point, mission)
    return _feature("Point", position, role=point.role, name=point.name, hold_s=point.dwell)


def _position(point: RoutePoint, mission: Mission) -> list[float]:
    return [point.lon, point.lat] if mission.datum else [point.x, point.y]


def _feature(kind: str, coordinates: object, **properties: object) -> dict[str, object]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}
