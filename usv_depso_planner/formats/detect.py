"""Which reader a file needs: by its extension, else by how it starts."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from ..errors import InputError, shown
from .autopilots import nav2_waypoints, poly, qgc_plan, wpl
from .contents import Contents
from .gis import geojson, gpx, kml, ros_map
from .selection import Selection
from .tables import delimited, tsplib, xlsx
from .text.documents import load_json, load_yaml
from .text.markup import load_xml
from .text.raw_file import RawFile

Reader = Callable[[RawFile], Contents]

_UNREADABLE = {
    ".xls .xlsb .ods .numbers": "save this spreadsheet as .xlsx or .csv",
    ".shp .dbf .gpkg .gdb": "export this GIS layer as GeoJSON",
    ".pgm .png .bmp": "for a ROS map, give the YAML file that names this image",
}


def _read_json(source: RawFile) -> Contents:
    document: Any = load_json(source.text)
    keys = document.keys() if isinstance(document, dict) else set()
    if keys & {"fileType", "geoFence"} or source.path.suffix.lower() == ".plan":
        return qgc_plan.read(document)
    if keys & {"type", "features"} or source.path.suffix.lower() == ".geojson":
        return geojson.read(document)
    return nav2_waypoints.read(document)


def _read_xml(source: RawFile) -> Contents:
    root = load_xml(source.text)
    if root.tag == "gpx":
        return gpx.read(root)
    if root.tag in ("kml", "Document", "Folder", "Placemark"):
        return kml.read(root)
    raise InputError(f"it is XML with the root {shown(root.tag)}, not GPX or KML")


def _read_yaml(source: RawFile) -> Contents:
    document = load_yaml(source.text)
    if ros_map.is_map(document):
        raise InputError("it has no stations, only a ROS map: give it with --water or --avoid")
    return nav2_waypoints.read(document)


def _read_zip(source: RawFile, selection: Selection) -> Contents:
    is_workbook = any(name.startswith("xl/") for name in source.archive().namelist())
    return xlsx.read(source, selection) if is_workbook else kml.read_kmz(source)


_BY_SUFFIX: dict[str, Reader] = {
    **dict.fromkeys((".json", ".geojson", ".plan"), _read_json),
    **dict.fromkeys((".gpx", ".kml"), _read_xml),
    **dict.fromkeys(ros_map.SUFFIXES, _read_yaml),
    ".waypoints": wpl.read,
    ".tsp": tsplib.read,
}
_BY_START: dict[str, Reader] = {
    r"(?i)\A(\s|#.*\n)*QGC\s+WPL": wpl.read,
    r"\A\s*(\{|\[\s*\{)": _read_json,
    r"\A\s*<": _read_xml,
    r"(?m)^ *(NODE_COORD_SECTION|EDGE_WEIGHT_TYPE)": tsplib.read,
    r"(?m)^(waypoints: *$|image: |[ -]*latitude: .*\n *longitude: )": _read_yaml,
}


def read_contents(source: RawFile, selection: Selection) -> Contents:
    return _reader(source, selection)(source)


def _reader(source: RawFile, selection: Selection) -> Reader:
    suffix = source.path.suffix.lower()
    for suffixes, advice in _UNREADABLE.items():
        if suffix in suffixes.split():
            raise InputError(f"{suffix} files are not read: {advice}")
    if source.data.startswith(b"PK\x03\x04"):
        return partial(_read_zip, selection=selection)
    if suffix in xlsx.SUFFIXES:
        return partial(xlsx.read, selection=selection)
    if suffix in (".csv", ".tsv"):
        return partial(delimited.read, selection=selection)
    if suffix in _BY_SUFFIX:
        return _BY_SUFFIX[suffix]
    for start, reader in _BY_START.items():
        if re.search(start, source.text[:4096]):
            return reader
    for_zones = selection.use in ("water", "obstacles")
    if suffix in (".poly", ".fen") or for_zones or poly.is_boundary(source):
        return poly.read
    return partial(delimited.read, selection=selection)
