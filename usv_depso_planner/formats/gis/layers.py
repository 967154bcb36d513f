"""The layers of a shapefile, a GeoPackage or a chart: which are meant, and what they hold."""

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from ...errors import InputError, OnlyDepths, at, counted, shown
from ..contents import LOCAL, WGS84, Contents, Place, Properties, outline, with_height
from ..crs import convert, fits_degrees, normalised
from ..selection import Selection, described, find_layer, holdings, which_layer
from ..tables.headings import attributes
from ..text.raw_file import RawFile
from .gdal import Layer, is_s57, read_layers

_POINT, _LINE, _POLYGON = range(3)
_STATIONS = re.compile(r"(?i)station|sampl|waypoint|(?<![a-z])sites?(?![a-z])")
_LINES = re.compile(r"(?i)transect|survey|(?<![a-z])lines?(?![a-z])")
_KINDS = {"stations": _POINT, "lines": _LINE, "water": _POLYGON}
_LAND = re.compile(r"(?i)(?<![a-z])(is)?lands?(?![a-z])")
_DEPTH = re.compile(r"(?i)dep(th)?(?![a-z])|depth|tiefe|diepte|prof[ou]nd|djup|syvyys|bathy|drval")


def list_layers(source: RawFile) -> dict[str, str]:
    return {layer.name: _holdings(layer) for layer in read_layers(source)}


def read(source: RawFile, selection: Selection) -> Contents:
    if is_s57(source) and not selection.layer:
        raise OnlyDepths(
            "it is an S-57 chart: give it as --depth FILE --draft M, "
            "or name one of its layers as FILE:LAYER"
        )
    layers = (selection.layer and read_layers(source, [selection.layer])) or read_layers(source)
    holds = {layer.name: _holdings(layer) for layer in layers}
    contents = Contents(claimed=True, layers=holds)
    if selection.layer:
        name = find_layer(selection.layer, holds)
        chosen = [layer for layer in layers if layer.name == name]
    else:
        chosen = _choose(layers, selection, contents)
    chosen = _in_one_system(chosen)
    _note_crs(chosen, contents)
    for layer in chosen:
        is_named = selection.layer or len(layers) > 1
        _add(layer, f"layer {shown(layer.name)} " if is_named else "", selection, contents)
    return contents


def _parts(layer: Layer) -> tuple[NDArray[np.object_], NDArray[np.intp]]:
    """The single points, lines and polygons, and the number of each one's feature."""
    parts, features = layer.shapes, np.arange(len(layer.shapes))
    while True:
        parts, index = shapely.get_parts(parts, return_index=True)
        features = features[index]
        if not (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
            return parts[~shapely.is_empty(parts)], features[~shapely.is_empty(parts)]


def _counts(layer: Layer) -> list[int]:
    """Of points, lines and polygons."""
    return np.bincount(shapely.get_dimensions(_parts(layer)[0]), minlength=3).tolist()


def _holdings(layer: Layer) -> str:
    points, lines, polygons = _counts(layer)
    without = f"{counted(len(layer.shapes), 'row')} without shapes"
    return holdings(polygons=polygons, lines=lines, points=points) or without


def _choose(layers: list[Layer], selection: Selection, contents: Contents) -> list[Layer]:
    """All the layers for obstacles, else the one that can be meant."""
    counts = {layer.name: _counts(layer) for layer in layers}
    drawn = [layer for layer in layers if any(counts[layer.name])]

    def having(kind: int) -> list[Layer]:
        return [layer for layer in drawn if counts[layer.name][kind]]

    def holds(some: list[Layer]) -> dict[str, str]:
        return {layer.name: contents.layers[layer.name] for layer in some}

    if not drawn:
        only = f", only {described(holds(layers))}" if layers else ""
        raise InputError(f"it has no points, lines or polygons{only}")
    if selection.use == "obstacles":
        if len(drawn) > 1:
            message = f"all its layers are obstacles: {described(holds(drawn))}"
            contents.warn(f"{message}; FILE:LAYER takes only one")
        return drawn
    used = {layer.name for use in selection.also_for for layer in having(_KINDS[use])}
    if selection.use == "stations" and used and not having(_POINT):
        return [layer for layer in drawn if layer.name in used][:1]
    if selection.use == "stations":
        fit = having(_POINT) or having(_LINE) or drawn[:1]
        fit = [layer for layer in fit if _STATIONS.search(layer.name)] or fit
    elif selection.use == "lines":
        fit = having(_LINE) or drawn[:1]
        fit = [layer for layer in fit if _LINES.search(layer.name)] or fit
    elif selection.use == "water":
        fit = having(_POLYGON) or having(_LINE) or drawn[:1]
    else:
        fit = [layer for layer in drawn if any(map(_DEPTH.search, layer.fields))] or drawn
    if len(fit) > 1:
        raise which_layer(selection.use, holds(fit))
    (taken,) = fit
    if selection.use == "water" and _LAND.search(taken.name):
        contents.warn(f"layer {shown(taken.name)} is taken as water; land belongs with --avoid")
    used -= {layer.name for layer in having(_KINDS[selection.use])} if used else set()
    if others := [layer for layer in drawn if layer is not taken and layer.name not in used]:
        message = f"only layer {shown(taken.name)} is read, not {described(holds(others))}"
        has_lines = selection.use == "stations" and any(counts[each.name][_LINE] for each in others)
        advice = ", and --lines sails lines" if has_lines else ""
        contents.warn(f"{message}; FILE:LAYER takes another{advice}")
    return fit


def _in_one_system(layers: list[Layer]) -> list[Layer]:
    systems = {layer.name: layer.crs and normalised(layer.crs) for layer in layers}
    if len(set(systems.values())) == 1:
        return layers

    def in_degrees(layer: Layer) -> Layer:
        if not (crs := systems[layer.name]) or crs == LOCAL:
            raise InputError(
                f"layer {shown(layer.name)} does not say where on the Earth it is, as others do; "
                "give each layer on its own, as FILE:LAYER"
            )
        where = f"layer {shown(layer.name)}"
        shapes = shapely.transform(layer.shapes, lambda xy: convert(xy, crs, lambda _: where))
        return layer._replace(crs=WGS84, shapes=shapes)

    return [in_degrees(layer) for layer in layers]


def _note_crs(layers: list[Layer], contents: Contents) -> None:
    contents.crs = layers[0].crs and normalised(layers[0].crs)
    if contents.crs:
        return
    lacks = "it does not say what its coordinates are (a shapefile does so in its .prj file)"
    if all(fits_degrees(shapely.get_coordinates(layer.shapes)) for layer in layers):
        contents.warn(f"{lacks}; without --crs, they are read like those of GeoJSON")
    else:
        contents.doubt = (
            f"{lacks}, and they are not degrees; "
            "give --crs with a code such as EPSG:32618, or local for plain metres"
        )


def _add(layer: Layer, prefix: str, selection: Selection, contents: Contents) -> None:
    parts, features = _parts(layer)
    rows = list(_rows(layer))
    for feature in np.setdiff1d(np.arange(len(rows)), features).tolist():
        contents.warn("features without coordinates are left out", f"{prefix}feature {feature + 1}")
        contents.others["empty feature"] += 1
    kinds = shapely.get_dimensions(parts).tolist()
    for part, kind, feature in zip(parts, kinds, features.tolist(), strict=True):
        where, properties = f"{prefix}feature {feature + 1}", rows[feature]
        drawn = shapely.get_rings(part) if kind == _POLYGON else [part]
        rings = [shapely.get_coordinates(each, include_z=True) for each in drawn]
        if kind == _POLYGON:
            contents.polygons.append(outline(where, rings, properties))
        elif kind == _LINE and properties.get("role") != "route":
            contents.lines.append(outline(where, rings, properties))
        elif kind == _POINT:
            x, y, z = rings[0][0].tolist()
            with at(where):
                name, dwell, role = attributes(properties if selection.use == "stations" else {})
            place = Place(where, x, y, name, dwell, properties=with_height(properties, z))
            contents.add(place, role)


def _rows(layer: Layer) -> Iterator[Properties]:
    columns = {name: column.tolist() for name, column in layer.fields.items()}
    for row in range(len(layer.shapes)):
        yield {name: _plain(column[row]) for name, column in columns.items()}


def _plain(value: Any) -> Any:
    """A whole number comes as a float where its column has decimals or empty cells."""
    if not isinstance(value, float):
        return value
    return None if math.isnan(value) else int(value) if value.is_integer() else value
