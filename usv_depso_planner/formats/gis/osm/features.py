"""The shapes of OpenStreetMap's elements. What is only partly in the file is never closed."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from ....chart.frame import Floats
from ....errors import shown
from ...contents import Contents, Outline, Place
from ...shores.rings import is_closed, join, nested
from ...shores.shapes import areas_in, polygons_of
from .elements import Element, Extract
from .tags import Meaning, classify, is_area


@dataclass
class Feature:
    where: str
    tags: dict[str, str]
    meaning: Meaning
    layer: str
    polygons: list[Outline] = field(default_factory=list)
    lines: list[Outline] = field(default_factory=list)
    places: list[Place] = field(default_factory=list)
    is_whole: bool = True
    """If it is not, `lines` has what there is of it."""
    is_part: bool = False
    """It is a node of a way."""


def features_of(extract: Extract) -> list[Feature]:
    """Areas, ways, and the nodes that have tags."""
    in_ways = {node for element in extract.elements.values() for node in element.nodes}
    in_areas: set[str] = set()
    features = []
    for name, element in extract.elements.items():
        if name.startswith("relation") and _is_multipolygon(element):
            features.append(area := _area(name, element, extract))
            in_areas.update(_mere_parts(element, area, extract))
    for name, element in extract.elements.items():
        if name.startswith("way") and name not in in_areas:
            features.append(_way(name, element, extract))
        elif name.startswith("node") and element.tags.keys() - {"created_by", "source"}:
            features.append(node := _feature(name, element.tags, element))
            node.is_part = name in in_ways
    return features


def with_meaning(features: Sequence[Feature], *meanings: str) -> list[Feature]:
    return [feature for feature in features if feature.meaning in meanings]


def add_shapes(features: Sequence[Feature], contents: Contents) -> None:
    for feature in features:
        contents.polygons += feature.polygons
        contents.lines += feature.lines
        contents.places += feature.places


def warn_of_rest(
    taken: Sequence[Feature], features: Sequence[Feature], what: str, contents: Contents
) -> None:
    used = set(map(id, taken))
    if rest := Counter(feature.layer for feature in features if id(feature) not in used):
        layers = (f"{shown(layer)} ({count:,})" for layer, count in rest.most_common())
        contents.warn(f"features that are not {what} are left out (see FILE:LAYER)", *layers)


def _feature(name: str, tags: dict[str, str], centred: Element | None = None) -> Feature:
    feature = Feature(name, tags, *classify(tags))
    if centred and centred.position:
        feature.places.append(Place(name, *centred.position, properties=tags))
    return feature


def _is_multipolygon(relation: Element) -> bool:
    if "type" in relation.tags:
        return relation.tags["type"] in ("multipolygon", "boundary")
    return any(member.role == "outer" for member in relation.members)


def _way(name: str, way: Element, extract: Extract) -> Feature:
    points = extract.points_of(name)
    pieces = [Outline(name, [piece], properties=way.tags) for piece in _known(points)]
    feature = _feature(name, way.tags, None if pieces else way)
    feature.is_whole = bool(np.isfinite(points).all())
    if feature.is_whole and is_closed(points) and is_area(way.tags):
        feature.polygons = pieces
    else:
        feature.lines = pieces
        feature.is_whole &= feature.meaning != "water"
    return feature


def _area(name: str, relation: Element, extract: Extract) -> Feature:
    tags = _tags_of(relation, extract)
    ways = [
        (member.role, np.array(member.points) if member.points else extract.points_of(member.way))
        for member in relation.members
    ]
    pieces = [Outline(role, [piece]) for role, points in ways for piece in _known(points)]
    inner, loose = join([piece for piece in pieces if piece.where == "inner"])
    outer, loose = join([piece for piece in pieces if piece.where != "inner"] + loose)
    feature = _feature(name, tags, None if pieces else relation)
    feature.is_whole = bool(outer) and not loose and all(np.isfinite(p).all() for _, p in ways)
    if feature.is_whole:
        areas = nested(outer + inner, [False] * len(outer) + [True] * len(inner))
        _cut_out_overlaps(areas)
        feature.polygons = [area._replace(where=name, properties=tags) for area in areas]
    else:
        feature.lines = [piece._replace(where=name, properties=tags) for piece in pieces]
    return feature


def _cut_out_overlaps(areas: list[Outline]) -> None:
    """Rings that touch twice can be joined so that both take in the land between them."""
    if len(areas) > 1:
        shapes = shapely.make_valid(polygons_of(areas))
        for one, other in shapely.STRtree(shapes).query(shapes, "overlaps").T:
            both = areas_in(shapes[one] & shapes[other])
            areas[one].rings.extend(shapely.get_coordinates(part.exterior) for part in both)


def _tags_of(relation: Element, extract: Extract) -> dict[str, str]:
    """Until 2017 the tags of an area could be on its outer way."""
    if classify(relation.tags)[0] == "untagged":
        for member in relation.members:
            way = extract.elements.get(member.way)
            if member.role != "inner" and way and classify(way.tags)[0] in ("water", "land"):
                return way.tags | relation.tags
    return relation.tags


def _mere_parts(relation: Element, area: Feature, extract: Extract) -> Iterator[str]:
    """The ways that are nothing but an edge of an area. Taken alone, they would fill its holes."""
    for member in relation.members:
        if way := extract.elements.get(member.way):
            meaning, layer = classify(way.tags)
            if meaning == "untagged" or layer == area.layer or meaning == area.meaning == "water":
                yield member.way


def _known(points: Floats) -> list[Floats]:
    """The stretches of a way between its missing vertices."""
    missing = np.isnan(points[:, 0])
    if not missing.any():
        return [points]
    stretches = np.split(points, np.flatnonzero(np.diff(missing)) + 1)
    return [stretch for stretch in stretches if not np.isnan(stretch[0, 0])]
