"""An OpenStreetMap extract as layers, and as what it is wanted for."""

from collections import defaultdict
from collections.abc import Sequence

from ....errors import InputError, at
from ...contents import Contents
from ...selection import Selection, described, find_layer, holdings, which_layer
from ...tables.headings import attributes
from .elements import Extract
from .features import Feature, add_shapes, features_of, warn_of_rest
from .zones import read_obstacles, read_water

_STATIONS = "man_made=monitoring_station"


def list_layers(features: Sequence[Feature]) -> dict[str, str]:
    """Features with the same main tag are a layer. The largest comes first."""
    layers = defaultdict(list)
    for feature in features:
        layers[feature.layer].append(feature)
    return {
        name: holdings(
            polygons=sum(len(feature.polygons) for feature in some),
            lines=sum(len(feature.lines) for feature in some),
            points=sum(len(feature.places) for feature in some),
        )
        or "no coordinates"
        for name, some in sorted(layers.items(), key=lambda layer: -len(layer[1]))
    }


def read(extract: Extract, selection: Selection) -> Contents:
    features = features_of(extract)
    contents = Contents(layers=list_layers(features), rings_are_areas=False)
    if not features:
        raise InputError("it has no ways, and no nodes with tags: ask Overpass for `out geom;`")
    named = _named(features, selection.layer, contents) if selection.layer else []
    if selection.use == "stations":
        if selection.has_lines:
            features = [feature for feature in features if not feature.lines]
        _read_stations(named or _stations_among(features, contents) or features, contents)
    elif selection.use == "lines":
        add_shapes(named or _lines_among(features, selection, contents) or features, contents)
    elif selection.use == "water":
        read_water(named, features, extract, contents)
    elif selection.use == "obstacles":
        read_obstacles(named, features, extract, contents)
    elif selection.use == "depths":
        add_shapes(named or [f for f in features if "depth" in f.tags] or features, contents)
    return contents


def _named(features: list[Feature], layer: str, contents: Contents) -> list[Feature]:
    """The features of a layer, or with a tag, a key or a name."""
    key, _, value = layer.partition("=")
    if tagged := [
        feature
        for feature in features
        if feature.tags.get("name", "").casefold() == layer.casefold()
        or (key in feature.tags and value in ("", feature.tags[key]))
    ]:
        return tagged
    name = find_layer(layer, contents.layers)
    return [feature for feature in features if feature.layer == name]


def _stations_among(features: list[Feature], contents: Contents) -> list[Feature]:
    points = [feature for feature in features if feature.places and not feature.is_part]
    layers = list_layers(points)
    if len(layers) > 1 and _STATIONS in layers:
        points = [feature for feature in points if feature.layer == _STATIONS]
    elif len(layers) > 1 and len(points) < len(features):
        raise which_layer("stations", layers)
    elif len(layers) > 1:
        contents.warn(f"all its layers are stations: {described(layers)}; FILE:LAYER takes one")
    if not points:
        for feature in features:
            feature.places = []
        return []
    warn_of_rest(points, features, "stations", contents)
    return points


def _lines_among(
    features: list[Feature], selection: Selection, contents: Contents
) -> list[Feature]:
    """The ways, if they are of one kind: a map's piers and roads are not to be sailed."""
    ways = [feature for feature in features if feature.lines and not feature.is_part]
    if len(layers := list_layers(ways)) > 1:
        raise which_layer("lines", layers)
    if ways and not selection.also_for:
        warn_of_rest(ways, features, "lines", contents)
    return ways


def _read_stations(features: list[Feature], contents: Contents) -> None:
    for feature in features:
        contents.polygons += feature.polygons
        # A pier or a piece of a shore is not a route, whose vertices would be stations.
        if feature.meaning == "untagged":
            contents.lines += feature.lines
        elif feature.lines:
            contents.others["way"] += 1
            contents.warn(
                "ways are not stations and are left out; --lines sails them", feature.where
            )
        for place in feature.places:
            with at(place.where):
                name, dwell, role = attributes(feature.tags)
            name = feature.tags.get("name") or feature.tags.get("ref") or name
            contents.add(place._replace(name=name, dwell=dwell), role)
