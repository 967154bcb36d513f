"""Shores, fences and ROS maps."""

import json
import math

import numpy as np
import pytest
import shapely
from PIL import Image

from usv_depso_planner.errors import InputError
from usv_depso_planner.formats import read_zones, refuse_overwrite

SHORE = [[0, 0], [4, 0], [4, 4], [0, 4], [0, 0]]
ISLAND = [[1, 1], [2, 1], [2, 2], [1, 2], [1, 1]]
UTM = [[500000, 0], [501000, 0], [501000, 1000]]


def layer(*geometries, **members):
    features = [
        {"type": "Feature", "geometry": {"type": k, "coordinates": c}} for k, c in geometries
    ]
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


@pytest.fixture
def only_zone(save):
    def only_zone(name, content, keep_in=True, **options):
        (zone,), warnings = read_zones(save(name, content), keep_in=keep_in, **options)
        return zone, warnings

    return only_zone


def test_all_polygons_make_one_zone_as_written(only_zone):
    bow_tie = [[5, 0], [6, 1, 9], [6, 0], [5, 1]]
    text = layer(
        ("Polygon", [SHORE, ISLAND]), ("MultiPolygon", [[bow_tie]]), ("LineString", ISLAND)
    )
    zone, warnings = only_zone("a.geojson", text)
    assert (zone.keep_in, zone.geographic, zone.source) == (True, True, "a.geojson")
    assert zone.shape.geoms[0].area == 15
    assert zone.shape.geoms[1].wkt == "POLYGON ((5 0, 6 1, 6 0, 5 1, 5 0))"
    assert warnings == (
        "a.geojson: lines are left out; --avoid takes them as obstacles: feature 3",
    )


def test_closed_lines_are_a_shore_and_its_island(only_zone):
    zone, (warning,) = only_zone("a.geojson", layer(("MultiLineString", [ISLAND, SHORE])))
    assert zone.shape.area == 15
    assert "closed lines are taken as polygons" in warning


def test_kml_polygon_with_a_hole(only_zone):
    def ring(side, points):
        text = " ".join(f"{x},{y},0" for x, y in points)
        return f"<{side}><LinearRing><coordinates>{text}</coordinates></LinearRing></{side}>"

    rings = ring("outerBoundaryIs", SHORE) + ring("innerBoundaryIs", ISLAND)
    zone, _ = only_zone("a.kml", f"<kml><Placemark><Polygon>{rings}</Polygon></Placemark></kml>")
    assert zone.shape.area == 15


@pytest.mark.parametrize(
    ("ring", "members", "options", "geographic", "west"),
    [
        (UTM, {"crs": {"type": "EPSG", "properties": {"code": 32618}}}, {}, True, -75),
        (UTM, {}, {"crs": "EPSG:32618"}, True, -75),
        (SHORE, {}, {"crs": "EPSG:32618"}, True, 0),
        (UTM, {}, {"local": True}, False, 500000),
        (UTM, {"crs": "EPSG:3857"}, {"crs": "local"}, False, 500000),
        (SHORE, {"crs": "EPSG:4326"}, {"local": True}, True, 0),
    ],
)
def test_coordinate_systems(only_zone, ring, members, options, geographic, west):
    zone, _ = only_zone("a.geojson", layer(("Polygon", [ring]), **members), **options)
    assert (zone.geographic, zone.shape.bounds[0]) == (geographic, pytest.approx(west))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.poly", "#saved by Mission Planner\n10 20\n10 21\n11 21\n"),
        ("a.poly", "10,0 20,0\n10,0 21,0\n11,0 21,0\n10,0 20,0\n"),
        ("a.txt", "10.2\t20.8\n10\t20\n10\t21\n11\t21\n10\t20\n"),
    ],
)
def test_boundaries_are_latitude_first_without_a_return_point(only_zone, name, text):
    zone, _ = only_zone(name, text, local=True)
    assert zone.geographic
    assert zone.shape.wkt == "MULTIPOLYGON (((20 10, 21 10, 21 11, 20 10)))"


def test_fences_keep_their_own_side(save):
    rows = [f"0 0 0 {kind} 3 0 0 0 {y} {x} 0 0" for kind in (5001, 5002) for x, y in ISLAND[:3]]
    zones, (warning,) = read_zones(save("a.txt", "\n".join(["QGC WPL 110", *rows])), keep_in=False)
    assert [(zone.keep_in, zone.shape.area) for zone in zones] == [(True, 0.5), (False, 0.5)]
    assert "inclusion fence" in warning


@pytest.mark.parametrize(
    ("geometry", "cause"),
    [
        (("Polygon", [[[0, 0], [1, 1], [2, 2], [0, 0]]]), "feature 1: a ring needs three"),
        (("Polygon", [SHORE, []]), "feature 1: a ring needs three"),
        (("Polygon", [[[0, 0], [1, math.nan], [2, 2]]]), "feature 1, vertex 2: 1.0, nan"),
        (("Polygon", [UTM]), "need --crs"),
        (("Point", [1, 2]), "no polygon or fence, only 1 point"),
    ],
)
def test_refusals_name_the_cause(only_zone, geometry, cause):
    with pytest.raises(InputError, match=cause):
        only_zone("a.geojson", layer(geometry))


def test_only_fences_are_limited_in_their_vertices(only_zone, monkeypatch):
    monkeypatch.setattr("usv_depso_planner.formats.zones.MAX_SHORE_VERTICES", 2)
    assert only_zone("a.geojson", layer(("Polygon", [SHORE, ISLAND])))[0].shape.area == 15
    rows = [f"0 0 0 5001 3 0 0 0 {y} {x} 0 0" for x, y in ISLAND[:3]]
    with pytest.raises(InputError, match="3 vertices; the limit is 2"):
        only_zone("a.txt", "\n".join(["QGC WPL 110", *rows]))


def test_the_waypoints_beside_a_fence_are_no_obstacles(save):
    fence = {"inclusion": False, "polygon": ISLAND}
    item = {"type": "SimpleItem", "command": 16, "frame": 3, "params": [0, 0, 0, 0, 3, 3, 0]}
    plan = {"fileType": "Plan", "mission": {"items": [item]}, "geoFence": {"polygons": [fence]}}
    (zone,), (warning,) = read_zones(save("a.plan", json.dumps(plan)), keep_in=False)
    assert zone.shape.area == 1
    assert "points are left out" in warning


def test_a_flat_polygon_does_not_spoil_the_others(only_zone):
    flat = [[5, 5], [6, 6], [5, 5], [5, 5]]
    zone, (warning,) = only_zone("a.geojson", layer(("Polygon", [SHORE]), ("Polygon", [flat])))
    assert zone.shape.area == 16
    assert warning.endswith("without an area are taken as land: feature 2")


def test_an_encoding_that_breaks_json_is_named(only_zone):
    text = layer(("Polygon", [SHORE]), name="NAME").replace("NAME", "水深表")
    with pytest.raises(InputError, match=r"cp932.*save it as UTF-8"):
        only_zone("a.geojson", text.encode("cp932"))


@pytest.fixture
def ros_map(tmp_path, save):
    def ros_map(pixels, dtype=np.uint8, **changes):
        Image.fromarray(np.array(pixels, dtype=dtype)).save(tmp_path / "map.png")
        settings = {"image": "map.png", "resolution": 1, "origin": [0, 0, 0], "negate": 0}
        settings |= {"occupied_thresh": 0.65, "free_thresh": 0.196, **changes}
        return save("map.yaml", "".join(f"{key}: {value}\n" for key, value in settings.items()))

    return ros_map


GREYS = [[0, 50, 205, 254]]
COLOURS = [[[255, 255, 255, 255], [255, 255, 255, 9], [0, 0, 0, 9], [0, 0, 255, 255]]]


@pytest.mark.parametrize(
    ("pixels", "changes", "free", "free_or_unknown"),
    [
        (GREYS, {}, [3], [2, 3]),
        (GREYS, {"free_thresh": 0.25}, [2, 3], [2, 3]),
        (GREYS, {"negate": "true"}, [0], [0, 1]),
        (GREYS, {"mode": "scale"}, [3], [3]),
        (GREYS, {"mode": "raw"}, [0], [0, 2, 3]),
        (COLOURS, {}, [0], [0, 1, 2]),
        ([[0, 1000, 52700, 65535]], {"dtype": np.uint16}, [3], [2, 3]),
    ],
)
def test_map_modes(ros_map, pixels, changes, free, free_or_unknown):
    path = ros_map(pixels, **changes)
    for unknown_is_free, cells in ((False, free), (True, free_or_unknown)):
        (zone,), _ = read_zones(path, keep_in=True, unknown_is_free=unknown_is_free)
        assert [x for x in range(4) if shapely.contains_xy(zone.shape, x + 0.5, 0.5)] == cells


def test_the_first_row_of_a_map_is_its_top(ros_map):
    path = ros_map([[0, 254], [254, 254]], resolution=2, origin=[10, 20, math.pi / 2])
    (zone,), _ = read_zones(path, keep_in=False)
    assert zone.shape.bounds == pytest.approx((6, 20, 8, 22))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"image": "gone.pgm"}, "its image 'gone.pgm': cannot be read"),
        ({"image": "map.yaml"}, "not a PGM"),
        ({"origin": [0, 0]}, "origin should be"),
        ({"resolution": 0}, "resolution 0"),
        ({"free_thresh": 25}, "must rise"),
    ],
)
def test_map_refusals(ros_map, changes, cause):
    with pytest.raises(InputError, match=cause):
        read_zones(ros_map(GREYS, **changes), keep_in=True)


def test_the_image_of_a_map_is_an_input(ros_map):
    path = ros_map(GREYS)
    with pytest.raises(InputError, match="would overwrite"):
        refuse_overwrite(path.with_suffix(".png"), [path])
