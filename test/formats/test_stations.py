"""Which places of a file are stations, what they are called, and which are misplaced."""

import json
from dataclasses import replace

import pytest
import shapely

from usv_depso_planner.display.report import mission_data
from usv_depso_planner.model import Command, Zone
from usv_depso_planner.planner.hints import exchange_hint


def names(mission):
    return [station.name for station in mission.stations]


def collection(*features):
    members = [
        {"type": "Feature", "properties": p, "geometry": {"type": kind, "coordinates": points}}
        for kind, points, p in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": members})


@pytest.mark.parametrize(
    ("header", "rows", "expected"),
    [
        ("site,sample", ["L,L1", "L,L2"], ["L1", "L2"]),
        ("STA_NO,STATNAME", ["4,Deep", "5,Inlet"], ["Deep", "Inlet"]),
        ("station", ["4.000000", "5.000000"], ["4", "5"]),
        ("station", ["1.10", "1.0"], ["1.10", "1.0"]),
        ("id,LAKE_NAME", ["1,Long", "2,Round"], ["Long", "Round"]),
        ("n,STATION_NA", ["5,Deep", "5,Inlet"], ["Deep", "Inlet"]),
        ("name,station id", ["Bay,12", "Bay,14"], ["12", "14"]),
        ("n,observer name", ["5,Ann", "5,Bo"], ["#0", "#1"]),
        ("name,id", ["A,1", "B,2", "B,3"], ["A", "B", "B"]),
    ],
)
def test_names_tell_the_places_apart(read, header, rows, expected):
    text = f"{header},lat,lon\n" + "".join(f"{row},44.{k},7.5\n" for k, row in enumerate(rows))
    assert names(read("a.csv", text)) == expected
    points = (
        ("Point", [7.5, 44 + k / 10], dict(zip(header.split(","), row.split(","), strict=True)))
        for k, row in enumerate(rows)
    )
    assert names(read("a.geojson", collection(*points))) == expected


def test_a_samples_number_does_not_turn_visits_into_stations(read):
    visits = [("A", 1), ("A", 1), ("A", 1.001), ("B", 2), ("B", 2), ("B", 2)]
    rows = (f"{site},S{k},{x},5\n" for k, (site, x) in enumerate(visits))
    mission = read("a.csv", "site,sample,x,y\n" + "".join(rows), crs="local")
    assert names(mission) == ["A", "A", "B"]
    assert "share a name (all are kept): 'A' (2 times)" in mission.warnings[1]


def test_gpx_labels(read):
    label = "<extensions><label><label_text>12</label_text></label></extensions>"
    text = f'<gpx><wpt lat="1" lon="2">{label}<cmt>Deep</cmt></wpt></gpx>'
    assert names(read("a.gpx", text)) == ["12"]
    assert names(read("a.gpx", text, columns="name=cmt")) == ["Deep"]


def test_repeats_are_one_station_with_the_longest_hold(read):
    mission = read("a.csv", "name,x,y,hold\nA,1,2,\nB,1,2,\nA,1,2,30\nA,1,2,10\n,5,5,\n,5,5,\n")
    holds = [(station.name, station.dwell) for station in mission.stations]
    assert holds == [("A", 30), ("B", None), ("#2", None), ("#3", None)]
    assert "A (3 times)" in mission.warnings[0]
    assert "the longest is used: A (30 s)" in mission.warnings[1]


def test_the_limit_counts_stations_not_their_rows(read):
    assert names(read("a.csv", "name,x,y\n" + "A,1,2\n" * 20_001)) == ["A"]


def test_an_autopilots_repeated_waypoints_stay(read):
    rows = "".join(f"{k} 0 3 16 0 0 0 0 44.5 -73.25 0 1\n" for k in (1, 2))
    assert names(read("a.waypoints", "QGC WPL 110\n" + rows)) == ["#0", "#1"]


@pytest.mark.parametrize(
    ("rows", "crs"),
    [
        ("lat,lon\nZ,0,0\nA,44.5,7.5\nB,44.6,7.5", None),
        ("lat,lon\nZ,-9999,-9999\nA,44.5,7.5\nB,44.6,7.5", None),
        ("lat,lon\nZ,-99,-99\nA,44.5,7.5\nB,44.6,7.5", None),
        ("lat,lon\nZ,0,7.5\nA,44.5,7.5\nB,44.6,7.5", None),
        ("x,y\nZ,0,0\nA,7.512,44.512\nB,7.534,44.534", None),
        ("x,y\nZ,0,0\nA,155000,463000\nB,155300,463200", "EPSG:28992"),
        ("x,y\nZ,0,0\nA,155000,463000\nB,155300,463200", None),
        ("x,y\nZ,-9999,-9999\nA,10,20\nB,300,200", None),
    ],
)
def test_placeholders_are_left_out(read, rows, crs):
    mission = read("a.csv", "name," + rows, crs=crs)
    assert names(mission) == ["A", "B"]
    assert "no position, so these are left out: Z (line 2)" in mission.warnings[0]


@pytest.mark.parametrize(
    "rows",
    [
        "x,y\nZ,0,0\nA,4000,3000\nB,4010,3020",
        "x,y\nZ,99,99\nA,1,2\nB,2,1",
        "lat,lon\nZ,51.5,0\nA,51.5,0.1\nB,51.4,0.2",
        "lat,lon\nZ,45.5,-99\nA,45.5,-98.8\nB,45.4,-98.9",
    ],
)
def test_true_zeros_and_nines_stay(read, rows):
    mission = read("a.csv", "name," + rows)
    assert (names(mission), mission.warnings) == (["Z", "A", "B"], ())


def test_degrees_under_x_and_y(read, refusal):
    lake = "X,Y\n7.512,44.512\n7.534,44.534\n"
    assert (
        read("a.csv", lake).datum == read("a.csv", lake, crs="EPSG:32632").datum == (44.512, 7.512)
    )
    assert read("a.csv", lake, columns="lat=X,lon=Y").datum == (7.512, 44.512)
    assert read("a.csv", lake, crs="local").datum is None
    assert read("a.csv", lake.replace("X,Y", "x (m),y (m)")).datum is None
    assert "--crs local if they are metres" in refusal("a.csv", "X,Y\n7.512,44.512\n9.534,46.534\n")
    assert "--columns lat=X,lon=Y" in refusal("a.csv", "X,Y\n44.512,-93.512\n44.534,-93.534\n")


@pytest.mark.parametrize(
    ("row", "slip"),
    [
        ("-33.51,71.52", "minus sign of a longitude seems to be missing"),
        ("33.51,-71.52", "minus sign of a latitude seems to be missing"),
        ("-71.52,-33.51", "exchanged"),
        ("-13.51,-71.52", "check these positions"),
    ],
)
def test_a_stray_is_named(read, row, slip):
    (warning,) = read("a.csv", f"id,lat,lon\nZ,{row}\nA,-33.5,-71.5\nB,-33.52,-71.51\n").warnings
    assert slip in warning
    assert "Z (line 2)" in warning


def test_a_missing_sign_that_could_be_planned_is_refused(refusal, read):
    message = refusal("a.csv", "id,lat,lon\nA,54.35,-2.93\nB,54.36,2.94\n")
    assert "B (line 3) is 380 km from the others: the minus sign" in message
    assert read("a.csv", "id,lat,lon\nA,51.5,-0.02\nB,51.5,0.02\n").warnings == ()


def test_an_old_datum_gets_a_warning(read):
    (warning,) = read("a.csv", "lat,lon,Datum\n44.5,-73.2,NAD83\n44.6,-73.2,NAD27\n").warnings
    assert "'NAD27'" in warning
    assert warning.endswith("line 3")


@pytest.mark.parametrize(
    ("rows", "change"),
    [
        ("-33.5,71.5", "With longitudes west"),
        ("33.5,-71.5", "With latitudes south (with a minus sign), "),
        ("33.5,71.5", "latitudes south (with a minus sign) and longitudes west"),
        ("-71.5,-33.5", "With latitude and longitude exchanged, "),
    ],
)
def test_the_hint_tells_what_would_put_the_stations_in_the_water(read, rows, change):
    water = Zone(shapely.box(-72, -34, -71, -33), keep_in=True, geographic=True)
    mission = replace(read("a.csv", "lat,lon\n" + rows), zones=(water,))
    assert change in exchange_hint(mission, [0])
    elsewhere = replace(read("a.csv", "lat,lon\n10,20"), zones=(water,))
    assert exchange_hint(elsewhere, [0]) == ""


LINE = [[7.5, 44.5], [7.6, 44.5], [7.6, 44.6]]


def test_a_lone_line_is_a_route(read):
    mission = read("a.geojson", collection(("LineString", LINE, {"name": "Run"})))
    assert [[station.lon, station.lat] for station in mission.stations] == LINE
    assert "vertices of its line are the stations" in mission.warnings[0]


@pytest.mark.parametrize(
    ("lines", "properties", "cause"),
    [
        ([LINE, LINE], {}, "only 2 lines"),
        ([LINE + LINE[:1]], {}, "closed"),
        ([[[7.5, 44 + k / 1000] for k in range(101)]], {}, "101 vertices"),
        ([LINE], {"natural": "coastline"}, "a map's feature"),
    ],
)
def test_other_lines_are_no_route(refusal, lines, properties, cause):
    text = collection(*(("LineString", line, properties) for line in lines))
    assert cause in refusal("a.geojson", text)


@pytest.mark.parametrize("axes", ["lat,lon", "x,y"])
def test_our_result_gives_its_stations_and_home(read, axes):
    mission = read(
        "a.csv", f"name,{axes},hold,role\nQuay,44,7,,home\nA,44.5,7.5,30,\n", crs="local"
    )
    (station,) = mission.stations
    station = replace(station, commands=(Command(183, (9, 1900, None, 0, 0, 0, 0)),))
    mission = replace(mission, stations=(station,), warnings=())
    result = mission_data(mission) | {"route": [{"x": 1, "y": 2, "lat": 44.2, "lon": 7.2}]}
    assert read("a.json", json.dumps(result)) == mission
