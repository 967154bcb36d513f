"""Which reader a file needs: by its extension, else by how it starts.

The readers of GIS layers and OpenStreetMap load only when needed, so that a table starts quickly.
"""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..errors import InputError, NoStations, OnlyDepths, at, listed, shown
from .autopilots import nav2_waypoints, poly, qgc_plan, wpl
from .contents import Contents
from .gis import geojson, gpx, kml, ros_map
from .gis.datasets import is_grid, kinds_in
from .selection import Selection, find_layer
from .tables import delimited, tsplib, workbook
from .text.documents import load_json, load_yaml
from .text.markup import load_xml
from .text.raw_file import RawFile

Reader = Callable[[RawFile, Selection], Contents]

_UNREADABLE = {
    ".numbers": "save this spreadsheet as .xlsx or .csv",
    ".gdb .gdbtable .mdb .fgb .dxf .dwg .qgz .qgs": "export the layer as a GeoPackage or GeoJSON",
    ".sbn .sbx .qix .qpj .qmd": "give the .shp file that it belongs to",
    ".pbf .o5m": "convert it to OpenStreetMap XML, as with `osmium cat FILE -o FILE.osm`",
    ".gz .bz2 .7z .rar": "unpack it first",
    ".pgm .png .bmp": "for a ROS map, give the YAML file that names this image",
}
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_ZIPPED = (".geojson", ".json", ".osm", ".gpx", ".csv", ".tif", ".tiff", ".asc")


def read_contents(source: RawFile, selection: Selection) -> Contents:
    contents = _reader(source, selection)(source, selection)
    contents.check_ended()
    if selection.layer and not contents.layers:
        find_layer(selection.layer, {})
    if "lines" in selection.also_for:
        contents.lines = []
    if "water" in selection.also_for:
        contents.polygons = []
    if "stations" in selection.also_for:
        contents.places = []
    if selection.use == "lines" and selection.also_for:
        contents.fences = []
    return contents


def list_layers(source: RawFile) -> dict[str, str]:
    """What each layer, sheet or folder holds. Empty if the format has none."""
    reader = _reader(source, Selection())
    if reader is _read_layers:
        from .gis import layers

        return layers.list_layers(source)
    if reader is workbook.read:
        return reader(source, Selection()).layers
    if reader in (_read_json, _read_xml, _read_zip):
        return reader(source, Selection("layers")).layers
    return {}


def _read_layers(source: RawFile, selection: Selection) -> Contents:
    from .gis import layers

    return layers.read(source, selection)


def _read_json(source: RawFile, selection: Selection) -> Contents:
    from .gis.osm import elements, reader, zones

    document = _json_of(source)
    keys = document.keys() if isinstance(document, dict) else set()
    if keys & {"fileType", "geoFence"} or source.path.suffix.lower() == ".plan":
        return qgc_plan.read(document, selection)
    if elements.is_overpass(document):
        return reader.read(elements.from_json(document), selection)
    if keys & {"type", "features"} or source.path.suffix.lower() == ".geojson":
        contents = geojson.read(document)
        if selection.use == "water":
            zones.sort_export(contents)
        return contents
    return nav2_waypoints.read(document)


def _json_of(source: RawFile) -> Any:
    text = source.text
    try:
        return load_json(text)
    except InputError as error:
        # In Shift JIS, GBK and Big5, the second byte of a character can be that of a backslash.
        if not (source.guessed_encoding and re.search(rb"[\x81-\xfe]\\", source.data)):
            raise
        raise InputError(
            f"{error}. Its encoding is not UTF-8 but a code page such as Shift JIS (cp932), "
            "which is the likely cause: save it as UTF-8"
        ) from None


def _read_xml(source: RawFile, selection: Selection) -> Contents:
    root = load_xml(source.text)
    if root.tag == "gpx":
        return gpx.read(root, selection)
    if root.tag in ("kml", "Document", "Folder", "Placemark"):
        return kml.read(root, selection.layer)
    if root.tag == "osm":
        from .gis.osm import elements, reader

        return reader.read(elements.from_xml(root), selection)
    raise InputError(f"it is XML with the root {shown(root.tag)}, not GPX, KML or OpenStreetMap")


def _read_yaml(source: RawFile, _: Selection) -> Contents:
    document = load_yaml(source.text)
    if ros_map.is_map(document):
        raise NoStations("it has no stations, only a ROS map: give it with --water or --avoid")
    return nav2_waypoints.read(document)


def _read_zip(source: RawFile, selection: Selection) -> Contents:
    """A KMZ, or an archive of one file."""
    members = source.members()
    if any(member.suffix.lower() == ".kml" for member in members):
        return kml.read_kmz(source, selection.layer)
    readable = [member for member in members if member.suffix.lower() in _ZIPPED]
    if len(readable) != 1:
        holds = listed([shown(str(member)) for member in readable or members]) or "nothing"
        raise InputError(
            f"the archive has no .kml file, shapefile or GeoPackage in it, only {holds}; "
            "unpack it and give one file"
        )
    (member,) = readable
    with at(shown(str(member))):
        inner = RawFile(Path(member.name), members[member]())
        if inner.is_zip or kinds_in(inner):
            raise InputError("it is not what its extension says; unpack the archive")
        contents = read_contents(inner, selection)
    source.guessed_encoding = inner.guessed_encoding
    return contents


def _whole(read: Callable[[RawFile], Contents]) -> Reader:
    """For a format that has no parts to select."""
    return lambda source, _: read(source)


_BY_SUFFIX: dict[str, Reader] = {
    **dict.fromkeys(workbook.SUFFIXES, workbook.read),
    **dict.fromkeys((".csv", ".tsv"), delimited.read),
    **dict.fromkeys((".json", ".geojson", ".plan"), _read_json),
    **dict.fromkeys((".gpx", ".kml"), _read_xml),
    **dict.fromkeys(ros_map.SUFFIXES, _read_yaml),
    ".waypoints": _whole(wpl.read),
    ".tsp": _whole(tsplib.read),
}
_BY_START: dict[str, Reader] = {
    r"(?i)\A(\s|#.*\n)*QGC\s+WPL": _whole(wpl.read),
    r"\A\s*(\{|\[\s*\{)": _read_json,
    r"\A\s*<": _read_xml,
    r"(?m)^ *(NODE_COORD_SECTION|EDGE_WEIGHT_TYPE)": _whole(tsplib.read),
    r"(?m)^(waypoints: *$|image: |[ -]*latitude: .*\n *longitude: )": _read_yaml,
}


def _reader(source: RawFile, selection: Selection) -> Reader:
    suffix = source.path.suffix.lower()
    for suffixes, advice in _UNREADABLE.items():
        if suffix in suffixes.split():
            raise InputError(f"{suffix} files are not read: {advice}")
    if is_grid(source):
        raise OnlyDepths(
            "it is a grid or an image: give a grid of depths as --depth FILE --draft M"
        )
    if _is_workbook(source):
        return workbook.read
    if kinds_in(source):
        return _read_layers
    if source.is_zip:
        return _read_zip
    if suffix in _BY_SUFFIX:
        return _BY_SUFFIX[suffix]
    for start, reader in _BY_START.items():
        if re.search(start, source.text[:4096]):
            return reader
    if suffix in (".poly", ".fen") or _is_boundary(source, selection):
        return _whole(poly.read)
    return delimited.read


def _is_workbook(source: RawFile) -> bool:
    if not source.is_zip:
        return source.data.startswith(_OLD_EXCEL)
    names = source.archive().namelist()
    return any(name.startswith("xl/") for name in names) or {"mimetype", "content.xml"} <= {*names}


def _is_boundary(source: RawFile, selection: Selection) -> bool:
    """Bare numbers are a boundary where one is wanted. Under headings they are a table of piles."""
    if selection.use == "obstacles":
        _, first = next(source.lines(), ("", ""))
        return not re.search(r"[^\W\d]{3}|(?i:\bx\b)", first)
    return selection.use == "water" or poly.is_boundary(source)
