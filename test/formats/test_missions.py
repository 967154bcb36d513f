"""Stations from GIS, plotter, autopilot and Nav2 files, and every reader's limits."""

import io
import json
import os
import random
import zipfile
from contextlib import suppress

import pytest

from usv_depso_planner.errors import InputError
from usv_depso_planner.formats import read_mission, read_zones
from usv_depso_planner.limits import MAX_FILE_BYTES, MAX_STATIONS

GPX = """<gpx xmlns="http://www.topografix.com/GPX/1/0"><wpt lat="44.5" lon="-73.25"><name>A</name>
</wpt><rte><rtept lat="1" lon="2"/></rte>
<trk><trkseg><trkpt lat="3" lon="4"/></trkseg></trk></gpx>"""
KML = """
<?xml version="1.0"?><kml xsi:undeclared="prefix"><Folder><LookAt><latitude>9</latitude></LookAt>
<Placemark><name>A</name><ExtendedData><SimpleData name="dwell_min">2</SimpleData></ExtendedData>
<Point><coordinates> -73.25, 44.5,0 </coordinates></Point></Placemark>
<NetworkLink><Link><href>other.kml</href></Link></NetworkLink></Folder></kml>"""
WPL = """QGC WPL 110
0 1 0 16 0 0 0 0 44.4 -73.2 0 1
1 0 3 178 0 5 0 0 0 0 0 1
2 0 3 16 30 0 0 nan 44.5 -73.25 0 1
3 0 3 93 15 0 0 0 0 0 0 1
4 0 3 17 9 0 0 0 44.6 -73.25 0 1
5 0 0 5004 20 0 0 0 44.55 -73.3 0 1
"""
YAML = """
home: {latitude: 44.4, longitude: -73.2}
dock:
- {latitude: 44.5, longitude: -73.25, yaw: 0.0}
waypoints:
- &base {name: 010, latitude: 44.6, longitude: -73.25, wait: 5}
- {yaw: 1.0}
- {<<: *base, name: no, latitude: 44.7}
"""


def item(command, lat, lon, hold=None):
    return {"command": command, "frame": 3, "params": [hold, 0, 0, None, lat, lon, 0]}


SURVEY = {"Items": [item(16, 44.6, -73.25), item(206, None, None)]}
PLAN = {
    "fileType": "Plan",
    "mission": {
        "plannedHomePosition": [44.4, -73.2, 0],
        "items": [
            item(19, 44.5, -73.25, 30),
            {
                "type": "ComplexItem",
                "complexItemType": "survey",
                "TransectStyleComplexItem": SURVEY,
            },
        ],
    },
    "geoFence": {
        "polygons": [{"inclusion": True, "polygon": [[44, -74], [45, -74], [45, -73]]}],
        "circles": [{"inclusion": False, "circle": {"center": [44.55, -73.3], "radius": 20}}],
    },
}


def point_layer(coordinates, crs=None, **properties):
    geometry = {"type": "Point", "coordinates": coordinates}
    feature = {"type": "Feature", "properties": properties, "geometry": geometry}
    member = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", "features": [feature], **member})


def zipped(name, content):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(name, content)
    return buffer.getvalue()


def summary(mission):
    return [(s.name, s.lat, s.lon, s.dwell) for s in mission.stations]


def test_gpx_takes_waypoints_before_routes(read):
    mission = read("a.gpx", GPX)
    assert summary(mission) == [("A", 44.5, -73.25, None)]
    assert (
        "other route points are left out; --lines sails its routes: line 2" in mission.warnings[0]
    )
    assert "1 track point" in mission.warnings[1]
    assert summary(read("a.gpx", GPX.replace("wpt", "other"))) == [("#0", 1, 2, None)]


@pytest.mark.parametrize(("name", "content"), [("a.kml", KML), ("a.kmz", zipped("b.kml", KML))])
def test_kml(read, name, content):
    mission = read(name, content)
    assert summary(mission) == [("A", 44.5, -73.25, 120)]
    assert mission.warnings == (f"{name}: network links are never followed: line 5",)


def test_wpl(read):
    mission = read("a.txt", WPL)
    assert summary(mission) == [("#0", 44.5, -73.25, 45), ("#1", 44.6, -73.25, None)]
    assert (mission.home.name, mission.home.x, mission.home.y) == ("home", 0, 0)
    assert mission.datum == (44.4, -73.2)
    assert "DO_CHANGE_SPEED is dropped" in mission.warnings[0]
    assert [(z.keep_in, z.radius, z.shape.x) for z in mission.fences] == [(False, 20, -73.3)]
    assert read("a.waypoints", WPL.replace("44.4 -73.2", "0 0")).home is None


def test_plan(read):
    mission = read("a.plan", json.dumps(PLAN))
    assert summary(mission) == [("#0", 44.5, -73.25, 30), ("#1", 44.6, -73.25, None)]
    assert [(z.source, z.keep_in, z.shape.wkt) for z in mission.fences] == [
        ("a.plan fence 1", True, "POLYGON ((-74 44, -74 45, -73 45, -74 44))"),
        ("a.plan fence 2", False, "POINT (-73.3 44.55)"),
    ]


def test_nav2_yaml(read):
    mission = read("a.yaml", YAML)
    assert summary(mission) == [
        ("dock", 44.5, -73.25, None),
        ("010", 44.6, -73.25, 5),
        ("no", 44.7, -73.25, 5),
    ]
    assert mission.home.lat == 44.4
    assert mission.warnings == ("a.yaml: entries without coordinates are left out: line 7",)


def test_geojson(read):
    layer = point_layer([-73.25, 44.5, 3], id=4, Station="A", hold_time=30)
    assert summary(read("a.json", layer)) == [("A", 44.5, -73.25, 30)]
    declared = read("a.geojson", point_layer([500000, 0], "urn:ogc:def:crs:EPSG::32618"))
    assert declared.datum == pytest.approx((0, -75))
    assert read("a.geojson", point_layer([500000, 0]), crs="EPSG:32618").datum == declared.datum


def test_nav2_route_graph_needs_crs_local(read, refusal):
    graph = point_layer([1.0, 2.0], "urn:ogc:def:crs:EPSG::3857", frame="map")
    assert "--crs local" in refusal("a.geojson", graph)
    (station,) = read("a.geojson", graph, crs="local").stations
    assert (station.x, station.y, station.lat) == (1, 2, None)


ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))
REFUSED = {
    "fence.plan": (json.dumps(PLAN | {"mission": {}}), "only a fence of 3 vertices"),
    "fence.txt": ("1.5 1.5\n1 1\n1 2\n2 2\n1 1\n", "3 vertices: give it with --water"),
    "map.yaml": ("image: a.pgm\n", "ROS map"),
    "track.gpx": (GPX.replace("wpt", "a").replace("rtept", "b"), "only 1 track point"),
    "nan.gpx": (GPX.replace("44.5", "NaN"), "line 1: latitude 'NaN'"),
    "nan.kml": (KML.replace("44.5", "inf"), "line 3: -73.25, inf is not"),
    "utm.geojson": (point_layer([500000, 4900000]), "need --crs"),
    "null.geojson": (point_layer([1, None]), "feature 1: the coordinate None"),
    "short.waypoints": (WPL + "6 0 3 16 0\n", "line 8: a mission item has 12 fields"),
    "local.waypoints": (WPL.replace("2 0 3", "2 0 1"), "line 4: frame 1"),
    "cut.waypoints": (WPL + "6 0 0 5001 4 0 0 0 1 1 0 1", "declares 4 vertices but has 1"),
    "twice.yaml": (YAML + "dock: []\n", "'dock' appears twice"),
    "entity.gpx": ('<!DOCTYPE gpx [<!ENTITY a "b">]><gpx>&a;</gpx>', "entities"),
    "aliases.yaml": (ALIASES, "aliases"),
    "cycle.yaml": ("&a [*a]", "nesting"),
    "deep.yaml": ("[" * 100_000, "nesting"),
    "deep.json": ("[" * 70 + "]" * 70, "nesting"),
    "deeper.json": ("[" * 1_000_000, "nesting"),
    "deep.kml": ("<kml>" * 70, "nesting"),
    "many.csv": ("x,y\n" + "1,2\n" * (MAX_STATIONS + 1), "the limit is 20,000"),
    "old.xls": (b"\xd0\xcf\x11\xe0", "not a readable workbook"),
    "binary.dat": (bytes(range(8)) * 9, "binary"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals_name_the_cause(refusal, name):
    content, cause = REFUSED[name]
    assert cause in refusal(name, content)


def test_size_limit_holds_packed_and_unpacked(refusal, save):
    assert "unpacked" in refusal("a.kmz", zipped("doc.kml", bytes(MAX_FILE_BYTES + 1)))
    os.truncate(path := save("a.csv", ""), MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="64 MB"):
        read_mission(path)


def test_only_regular_files_are_opened(tmp_path):
    os.mkfifo(tmp_path / "pipe.csv")
    for name, cause in (("pipe.csv", "pipe"), (".", "folder"), ("missing.csv", "No such file")):
        with pytest.raises(InputError, match=cause):
            read_mission(tmp_path / name)


SAMPLES = {
    "a.gpx": GPX,
    "a.kml": KML,
    "a.txt": WPL,
    "a.yaml": YAML,
    "a.plan": json.dumps(PLAN),
    "a.geojson": point_layer([1, 2], "EPSG:4326", name="A"),
    "a.csv": "name;lat;N/S;lon;hold\nA;44 30;N;73,5 W;5\n",
}


@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_files_raise_nothing_but_input_errors(save, name):
    generator, text = random.Random(0), SAMPLES[name]
    for _ in range(100):
        start = generator.randrange(len(text))
        patch = generator.choice(["", "null", "[]", "{}", '"', "-", "1e999", "\n", ","])
        path = save(name, text[:start] + patch + text[start + generator.choice([0, 1, 4, 999]) :])
        with suppress(InputError):
            assert read_mission(path).stations
        with suppress(InputError):
            assert read_zones(path, keep_in=True)[0]
