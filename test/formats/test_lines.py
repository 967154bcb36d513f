"""`--lines` and `--survey` from each format."""

import json

import numpy as np
import pytest
import shapely
from depth_files import geojson
from pyproj import Transformer
from shapely import LineString, Point, box

from usv_depso_planner import InputError, read_mission
from usv_depso_planner.formats.text.raw_file import RawFile

NORTH, SOUTH = [(7.001, 45.002), (7.003, 45.002)], [(7.003, 45.001), (7.001, 45.001)]
BOTH = {"N": NORTH, "S": SOUTH}
DOCK = Point(7.0005, 45.0005), {"role": "home"}
FEATURES = [(LineString(points), {"name": name}) for name, points in BOTH.items()]


def each(template):
    return "".join(template.format(name, *a, *b) for name, (a, b) in BOTH.items())


def gpx_points(tag):
    return f'<{tag} lon="{{1}}" lat="{{2}}"/><{tag} lon="{{3}}" lat="{{4}}"/>'


def drawn(mission):
    return {line.name: list(line.shape.coords) for line in mission.lines}


FILES = {
    "a.geojson": geojson(*FEATURES),
    "a.kml": "<kml>{}</kml>".format(
        each(
            "<Placemark><name>{}</name><LineString><coordinates>{},{} {},{}</coordinates>"
            "</LineString></Placemark>"
        )
    ),
    "routes.gpx": f"<gpx>{each('<rte><name>{0}</name>' + gpx_points('rtept') + '</rte>')}</gpx>",
    "tracks.gpx": "<gpx>{}</gpx>".format(
        each("<trk><name>{0}</name><trkseg>" + gpx_points("trkpt") + "</trkseg></trk>")
    ),
    "a.osm": "<osm>{}</osm>".format(
        each('<way id="{1}">' + gpx_points("nd") + '<tag k="name" v="{0}"/></way>').replace(
            'id="7.00', 'id="'
        )
    ),
    "wkt.csv": "WKT,name\n" + each('"LINESTRING ({1} {2}, {3} {4})",{0}\n'),
    "semicolons.csv": "Line;geom\n" + each("{0};MULTILINESTRING Z (({1} {2} 0, {3} {4} 0))\n"),
    "ends.csv": "Transect,Start lon,Start lat,End lon,End lat\n" + each("{},{},{},{},{}\n"),
    "end first.csv": "name,to_lon,to_lat,from_lon,from_lat\n" + each("{0},{3},{4},{1},{2}\n"),
    "numbered.csv": "name,lon1,lat1,lon2,lat2\n" + each("{},{},{},{},{}\n"),
    "vertices.csv": "point,line,lon,lat\n" + each("a,{0},{1},{2}\nb,{0},{3},{4}\n"),
    "ordered.csv": "name,order,lon,lat\n" + each("{0},10,{3},{4}\n{0},9,{1},{2}\n"),
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("is_file_too", [False, True])
def test_every_format_gives_the_same_lines(save, name, is_file_too):
    path = save(name, FILES[name])
    mission = read_mission(path if is_file_too else None, lines=path)
    assert (drawn(mission), mission.stations, mission.warnings) == (BOTH, (), ())
    assert mission.datum == NORTH[0][::-1]


@pytest.mark.parametrize("name", FILES)
def test_lines_that_are_not_used_name_the_option(save, name):
    try:
        mission = read_mission(save(name, FILES[name]))
    except InputError as error:
        assert "--lines" in str(error)
    else:
        assert len(mission.stations) == 4


def test_one_file_is_stations_lines_area_and_water_without_a_warning(save):
    lake = box(7, 45, 7.01, 45.01), {}
    path = save("a.geojson", geojson(*FEATURES, DOCK, lake, (Point(7.002, 45), {"name": "A"})))
    mission = read_mission(path, lines=path, survey=path, water=path)
    assert ([each.name for each in mission.stations], drawn(mission)) == (["A"], BOTH)
    assert (mission.datum, mission.zones, mission.warnings) == (
        (45.0005, 7.0005),
        mission.survey,
        (),
    )
    assert "--lines sails them" in read_mission(path).warnings[-1]
    assert "--survey" in read_mission(lines=path).warnings[0]


def test_a_geopackage_gives_each_use_its_layer(tmp_path):
    from pyogrio.raw import write

    path = tmp_path / "a.gpkg"
    to_utm = Transformer.from_crs(4326, 32632, always_xy=True).transform
    layers = {"sites": [Point(7.002, 45)], "runs": [LineString(NORTH)], "lake": [box(7, 45, 8, 46)]}
    for layer, shapes in layers.items():
        projected = shapely.transform(shapes, lambda xy: np.column_stack(to_utm(*xy.T)))
        names = [np.array([layer], object)]
        options = {"layer": layer, "crs": "EPSG:32632", "geometry_type": shapes[0].geom_type}
        write(str(path), shapely.to_wkb(projected), names, ["name"], driver="GPKG", **options)
    mission = read_mission(path, lines=path, survey=path)
    assert (mission.stations[0].name, len(mission.survey), mission.warnings) == ("sites", 1, ())
    assert np.allclose(drawn(mission)["runs"], NORTH, rtol=0, atol=1e-9)


def test_a_table_may_hold_points_beside_its_lines(save):
    rows = ["name,wkt", "A,POINT (7.002 45.001)", 'N,"LINESTRING (7.001 45.002, 7.003 45.002)"']
    for text in ("\n".join(rows), "\n".join([rows[0], *rows[:0:-1]])):
        mission = read_mission(path := save("a.csv", text), lines=path)
        assert (mission.stations[0].lat, drawn(mission), mission.warnings) == (
            45.001,
            {"N": NORTH},
            (),
        )


def test_lines_without_a_length_or_an_end_are_left_out_with_a_warning(save):
    path = save("a.csv", "x1,y1,x2,y2\n0,0,0,0\n0,0,50,0\n5,5,,\n")
    mission = read_mission(lines=path)
    assert (drawn(mission), mission.datum) == ({"#0": [(0, 0), (50, 0)]}, None)
    assert "a.csv: rows with only one end of a line are left out: line 4" in mission.warnings
    assert "a.csv: lines without a length are left out: line 2" in mission.warnings


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.geojson", geojson((box(7, 45, 8, 46), {})), "no lines, only a polygon.*--survey"),
        ("a.csv", "name,lat,lon\nA,45,7\nB,45,7.1", "no lines, only 2 points"),
        ("a.csv", 'wkt\n"LINESTRING (1 2, 3)"', "line 2: .* is not a line"),
        ("a.csv", FILES["ends.csv"] + "X,7.001,45.003,0,0", "line 4: 'X' ends at 0, 0"),
        ("a.csv", FILES["ends.csv"] + "X,7.001,45.003,7.003,95", "line 4, vertex 2: latitude"),
        ("a.csv", "role,x,y\nline_start,0,0\ndetour,5,5", "line_start of line 2 has no line_end"),
        ("a.csv", "role,x,y\nline_end,0,0", "line 2: this line_end has no line_start"),
        ("a.csv", "x1,y1,x2,y2\n" + "0,0,50,0\n" * 10_001, "10,001 lines; the limit is 10,000"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(save, name, text, message):
    with pytest.raises(InputError, match=message):
        read_mission(lines=save(name, text))


def test_the_transects_of_a_ground_stations_survey_lack_their_turnarounds(save):
    turns = [(7.0, 45.002), *NORTH, (7.004, 45.002), (7.004, 45.001), *SOUTH, (7.0, 45.001)]
    style = {"TurnAroundDistance": 80, "VisualTransectPoints": [each[::-1] for each in turns]}
    item = {"type": "ComplexItem", "complexItemType": "survey", "TransectStyleComplexItem": style}
    path = save("a.plan", json.dumps({"mission": {"items": [item]}}))
    assert drawn(read_mission(path, lines=path)) == {"#0": NORTH, "#1": SOUTH}


def test_a_home_alone_is_the_datum_and_the_water_is_read_once(save, monkeypatch):
    home, lake = (
        save("home.geojson", geojson(DOCK)),
        save("a.json", geojson((box(7, 45, 8, 46), {}))),
    )
    loaded, load = [], RawFile.load
    monkeypatch.setattr(RawFile, "load", lambda path: loaded.append(path) or load(path))
    mission = read_mission(home, survey=lake, water=lake)
    assert (mission.datum, mission.stations, loaded) == ((45.0005, 7.0005), (), [home, lake])
    with pytest.raises(InputError, match="no stations, only a home"):
        read_mission(home)


def test_metres_and_degrees_are_mixed_only_with_a_datum(save):
    home, lines = save("home.geojson", geojson(DOCK)), save("a.csv", "x1,y1,x2,y2\n0,0,50,0")
    with pytest.raises(InputError, match=r"line '#0' is in local metres.*give the datum"):
        read_mission(home, lines=lines)
    assert not read_mission(home, lines=lines, datum=(45, 7)).lines[0].geographic
