"""The water and the obstacles among the features of an OpenStreetMap extract."""

import re
from collections.abc import Sequence

import numpy as np
import shapely

from ....chart.frame import Shapes
from ....errors import InputError, listed
from ...contents import Contents, Outline, Place
from ...selection import described
from ...shores.rings import join, nested
from ...shores.shapes import areas_in, lines_of, polygons_of
from . import coast
from .elements import Extract
from .features import Feature, add_shapes, warn_of_rest, with_meaning
from .tags import classify

_ASK_AGAIN = "download it whole, as Overpass does with `out geom;`"


def read_water(
    named: list[Feature], features: list[Feature], extract: Extract, contents: Contents
) -> None:
    water = named or with_meaning(features, "water", "coast") or with_meaning(features, "untagged")
    water = [feature for feature in water if not (feature.places and feature.is_whole)]
    contents.polygons = [area for f in water if f.meaning != "untagged" for area in f.polygons]
    drawn = [each for f in with_meaning(water, "untagged") if f.is_whole for each in f.polygons]
    drawn += [each for f in with_meaning(water, "untagged") if f.is_whole for each in f.lines]
    rings, contents.lines = join([Outline(o.where, [ring]) for o in drawn for ring in o.rings])
    contents.polygons += nested(rings)
    if shore := [line for feature in with_meaning(water, "coast") for line in feature.lines]:
        contents.polygons += _outlines(sea := coast.divide(shore, extract.bounds).sea, "the sea")
        if not contents.polygons:
            raise InputError("its coastline does not enclose any sea: give it with --avoid")
        contents.warn(
            "the sea ends at the edge of what its coastline covers; --avoid leaves it open"
            if len(sea)
            else "its coastline does not enclose any sea, so only inland water is used"
        )
    partial = [f.where for f in water if not f.is_whole and f.meaning != "coast"]
    if partial and not contents.polygons:
        raise InputError(f"the shore of {listed(partial)} is not all in the file; {_ASK_AGAIN}")
    if not contents.polygons:
        raise InputError(
            f"it has no area of water, such as natural=water, only {described(contents.layers)}; "
            "give it with --avoid, or name an area as FILE:LAYER"
        )
    if partial:
        contents.warn("water whose shore is not all in the file is left out", *partial)
    _add_land(water, features, contents)


def sort_export(contents: Contents) -> None:
    """Tell water from the rest in a mixed extract that was converted, as to GeoJSON."""
    shapes: list[Outline | Place] = [*contents.polygons, *contents.lines, *contents.places]
    features = [
        Feature(each.where, dict(each.properties), *classify(each.properties))
        for each in shapes
        if _is_exported(each.properties.get("@id") or each.properties.get("id"))
    ]
    if len(features) < len(shapes) or not with_meaning(features[: len(contents.polygons)], "water"):
        return
    for number, (feature, shape) in enumerate(zip(features, shapes, strict=True)):
        if not isinstance(shape, Outline):
            feature.places.append(shape)
        else:
            (feature.polygons if number < len(contents.polygons) else feature.lines).append(shape)
    contents.polygons, contents.lines, contents.places = [], [], []
    water = [feature for feature in with_meaning(features, "water") if feature.polygons]
    add_shapes(water, contents)
    _add_land(water, features, contents)


def _is_exported(identifier: object) -> bool:
    return bool(re.fullmatch(r"(node|way|relation)/\d+", str(identifier)))


def _add_land(water: list[Feature], features: list[Feature], contents: Contents) -> None:
    """Keep the route off the islands, piers and the like that lie in the water."""
    taken = {id(feature) for feature in water}
    others = [f for f in with_meaning(features, "obstacle", "land", "coast") if id(f) not in taken]
    _check_shapes(with_meaning(others, "obstacle"))
    if land := _in_the_water(others, shapely.make_valid(polygons_of(contents.polygons))):
        contents.land = Contents(rings_are_areas=False)
        add_shapes(land, contents.land)
        _warn_of_parts(land, contents)
    warn_of_rest(water + land, features, "water or in it", contents)


def _in_the_water(features: list[Feature], water: Shapes) -> list[Feature]:
    """The obstacles that reach into the water, and the land that it surrounds."""
    shapely.prepare(water)
    tree = shapely.STRtree(water)

    def counts(feature: Feature) -> bool:
        shape = _shape(feature)
        near = water[tree.query(shape)]
        if feature.meaning == "land" or shapely.covers(shape, near).any():
            return bool(feature.polygons and shapely.covers(near, shape).any())
        return bool(shapely.intersects(near, shape).any())

    return [feature for feature in features if counts(feature)]


def _shape(feature: Feature) -> shapely.Geometry:
    if feature.polygons:
        return shapely.union_all(shapely.make_valid(polygons_of(feature.polygons)))
    lines = lines_of([line.rings[0] for line in feature.lines])
    points = [shapely.Point(place.x, place.y) for place in feature.places]
    return shapely.union_all([*shapely.make_valid(lines), *points])


def read_obstacles(
    named: list[Feature], features: list[Feature], extract: Extract, contents: Contents
) -> None:
    water = [] if named else [f for f in with_meaning(features, "water") if f.polygons or f.lines]
    lakes = shapely.make_valid(polygons_of([area for each in water for area in each.polygons]))
    taken = named or _obstacles_among(features, lakes)
    _check_shapes([feature for feature in taken if named or feature.meaning != "land"])
    add_shapes(taken, contents)
    _warn_of_parts(taken, contents)
    if shore := [line for feature in with_meaning(taken, "coast") for line in feature.lines]:
        contents.polygons += _outlines(coast.divide(shore, extract.bounds).land, "the coast")
    if water and not with_meaning(taken, "water"):
        contents.warn("its water is no obstacle, but the shores of it are")
        for area in _outlines(areas_in(shapely.union_all(lakes)), "the shore"):
            contents.lines += [area._replace(rings=[ring]) for ring in area.rings]
        contents.lines += [line for feature in water for line in feature.lines]
        taken = taken + water
    if not named:
        warn_of_rest(taken, features, "obstacles", contents)


def _obstacles_among(features: list[Feature], lakes: Shapes) -> list[Feature]:
    """What is known to be in a boat's way; else all but the water; else the water."""
    tree = shapely.STRtree(lakes)

    def holds_a_lake(feature: Feature) -> bool:
        if not (feature.polygons and len(lakes)):
            return False
        shape = _shape(feature)
        return bool(tree.query(shape, "covers").size and not tree.query(shape, "within").size)

    dry = [f for f in features if f.meaning != "water" and not holds_a_lake(f)]
    if known := with_meaning(dry, "obstacle", "land", "coast"):
        # Beside water, a park or a district is a part of the map. Else it was asked for.
        is_map = with_meaning(features, "water", "coast")
        areas = [f for f in with_meaning(dry, "other") if f.polygons and not is_map]
        return known + areas + with_meaning(dry, "untagged")
    if len(lakes) and any(feature.meaning != "water" for feature in features):
        return with_meaning(dry, "untagged")
    return dry or features


def _check_shapes(features: Sequence[Feature]) -> None:
    if lacking := [f.where for f in features if not (f.is_whole or f.lines)]:
        raise InputError(f"the outline of {listed(lacking)} is not in the file; {_ASK_AGAIN}")


def _warn_of_parts(features: Sequence[Feature], contents: Contents) -> None:
    if partial := [feature.where for feature in features if not feature.is_whole]:
        contents.warn("only the parts that are in the file are avoided of", *partial)


def _outlines(polygons: Shapes, where: str) -> list[Outline]:
    return [
        Outline(where, [np.array(ring.coords) for ring in shapely.get_rings(polygon)])
        for polygon in polygons
    ]
