"""Headings, `--columns`, UTM zones and tables of soundings."""

import json

import pytest

from usv_depso_planner.errors import InputError
from usv_depso_planner.formats.contents import HEIGHT
from usv_depso_planner.formats.selection import Selection
from usv_depso_planner.formats.tables import delimited
from usv_depso_planner.formats.tables.roles import parse_columns
from usv_depso_planner.formats.text.raw_file import RawFile

TWO = [("A", 44.5, -73.25), ("B", 44.75, -73.5)]
ROWS = "A,44.5,-73.25\nB,44.75,-73.5\n"


def summary(mission):
    return [(s.name, round(s.lat, 5), round(s.lon, 5)) for s in mission.stations]


@pytest.mark.parametrize(
    "text",
    [
        "id,LATDECDEG,LONDECDEG\n" + ROWS,
        "id,meanlatDD,meanlongDD\n" + ROWS,
        "id,SAMPLATDEC,SAMPLONGDE\n" + ROWS,
        "id,lats,lons\n" + ROWS,
        "id,latn,lonw\nA,44.5,73.25\nB,44.75,73.5\n",
        "id,latdeg,latmin,londeg,lonmin\nA,44,30,-73,15\nB,44,45,-73,30\n",
        "id,latd,latm,lats,lond,lonm,lons\nA,44,30,0,-73,15,0\nB,44,45,0,-73,30,0\n",
        "id,lat_va,long_va,dec_lat_va,dec_long_va\nA,443000,731500,44.5,-73.25\n"
        "B,444500,733000,44.75,-73.5\n",
        "id,lat,lon,pH,flag,mode\nY,,,7.5,N,E\n" + ROWS + "Z,,,7.5,N,E\n",
        "A, 44° 30' 0\", -73° 15' 0\"\nB, 44° 45' 0\", -73° 30' 0\"\n",
        "A,73 15 W,44 30 N,3.5\nB,73 30 W,44 45 N,2\n",
    ],
)
def test_headings_and_their_lack(read, text):
    assert summary(read("a.csv", text)) == TWO


def test_a_word_with_lat_in_it_is_no_latitude(refusal):
    assert "--columns lat=HEADING" in refusal("a.csv", "id,plate,along\n" + ROWS)


def test_angles_without_header_or_hemisphere_say_their_order(read):
    assert "read as latitude, longitude" in read("a.txt", "44°30', 7°15'").warnings[0]


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("Survey\nWhat,Up,Across\n" + ROWS, "name=what,lat=Up,lon=ACROSS"),
        ("What;Up, deg;Across\n" + ROWS.replace(",", ";"), "lat=Up, deg,lon=3,name=1"),
        ("What,Up,Across\n" + ROWS, "name=1,lat=2,lon=3"),
        (ROWS, "name,lat,lon"),
        ("-73.25 9 44.5 A\n-73.5 9 44.75 B\n", "longitude,-,latitude,name"),
        ("id,lon,lat\n" + ROWS, "lat=lon,lon=lat"),
        (
            "id,a lat,a lon,b lat,b lon\nA,1,2,44.5,-73.25\nB,3,4,44.75,-73.5\n",
            "lat=b lat,lon=b lon",
        ),
        ("id,where\nA,-73.25 44.5\nB,-73.5 44.75\n", "lon=where,lat=where"),
        ("id,lat,lon\n" + ROWS, "depth=Z"),
        ("id,lat,lon\n" + ROWS, "x,y,depth"),
        ("id,lat,lon\n" + ROWS, "x=Across,y=Up,depth=Z"),
    ],
)
def test_columns_option(read, text, columns):
    mission = read("a.csv", text, columns=columns)
    assert (summary(mission), mission.warnings) == (TWO, ())


def test_name_and_hold_apply_to_tables_and_features(read):
    properties = {"name": "Lake", "tag": "A", "Soak (min)": 2.5}
    point = {"type": "Point", "coordinates": [1, 2]}
    files = {
        "a.csv": "name,tag,Soak (min),hold,lat,lon\nLake,A,2.5,never,2,1\n",
        "a.geojson": json.dumps({"type": "Feature", "properties": properties, "geometry": point}),
    }
    for name, text in files.items():
        (station,) = read(name, text, columns="name=tag,hold=Soak (min)").stations
        assert (station.name, station.dwell) == ("A", 150)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ("lat=N,lon=E", "no coordinates in 'N' and 'E'; line 1 has 'id'"),
        ("name=Site", "name=Site: there is no such column; it has 'id'"),
        ("hold=9", "hold=9: there is no such column"),
        ("lat=2", "both lat and lon"),
        ("colour=2", "'colour' is not one of name, lat"),
        ("name=1,name=2", "twice"),
        ("name=0", "number from 1"),
    ],
)
def test_bad_columns(refusal, columns, cause):
    assert cause in refusal("a.csv", "id,lat,lon\n" + ROWS, columns=columns)


def test_both_forms_of_columns():
    assert parse_columns(None) == {}
    assert parse_columns("name=Site, depth = Z (m)") == {"name": "Site", "depth": "Z (m)"}
    assert parse_columns("x,,y") == {"x": "1", "y": "3"}


@pytest.mark.parametrize(
    ("zone", "northing", "lat", "lon"),
    [
        ("18T", 4982950.4, 45, -75),
        ("33N", 4982950.4, 45, 15),
        ("33 north", 4982950.4, 45, 15),
        ("59G", 5017049.6, -45, 171),
        ("59S", 5017049.6, -45, 171),
        ("19 south", 4016479.0, -54, -69),
    ],
)
def test_utm_zone_column(read, zone, northing, lat, lon):
    mission = read("a.csv", f"UTM zone,E,N\n{zone},500000,{northing}\n")
    assert mission.datum == pytest.approx((lat, lon), abs=1e-3)


def test_a_hemisphere_in_its_own_column(read):
    mission = read("a.csv", "zone,hemisphere,x,y\n19,S,500000,4016479\n")
    assert mission.datum == pytest.approx((-54, -69), abs=1e-3)


def test_rows_in_two_zones(read):
    text = "id,zone,x,y\nA,18T,736446,4987329.5\nB,19T,263554,4987329.5\nC,,0,0\n"
    mission = read("a.csv", text)
    assert [(s.lat, s.lon) for s in mission.stations] == [pytest.approx((45, -72), abs=1e-4)] * 2


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("15S,500000,4000000", "--crs EPSG:32615 for north or --crs EPSG:32715 for south"),
        ("15,500000,4900000", "zone 15 has no hemisphere"),
        ("15T,500000,1000000", "line 2: northing 1000000 is not in UTM zone 15T"),
        ("15,730000,4900000\n16,270000,4900000", "rows in different zones"),
        ("15T,730000,4900000\n16T,270000,4900000\n,270000,4900000", "line 4: '' is not a UTM"),
    ],
)
def test_unclear_zones(refusal, rows, cause):
    assert cause in refusal("a.csv", "zone,x,y\n" + rows)


def test_crs_overrides_one_zone(read):
    text = "zone,x,y\n15S,500000,3984948\n"
    assert read("a.csv", text, crs="EPSG:26915").datum == pytest.approx((36, -93), abs=0.01)
    assert read("a.csv", text, crs="local").datum is None
    (warning,) = read("a.csv", "zone,x,y\n15T,500000,4982950\n", crs="EPSG:32616").warnings
    assert "says EPSG:32615" in warning


@pytest.mark.parametrize("rows", ["1,10,20\n2,30,40", "littoral,500000,4900000"])
def test_other_zones_leave_metres_local(read, rows):
    mission = read("a.csv", "zone,x,y\n" + rows)
    assert (mission.datum, mission.warnings) == (None, ())


@pytest.mark.parametrize(
    ("text", "columns", "properties"),
    [
        (
            "id,x,y,Depth (ft),hold\nA,10,20,3.5,no\n",
            None,
            {"id": "A", "Depth (ft)": "3.5", "hold": "no"},
        ),
        ("10 20 3.5\n", None, {HEIGHT: "3.5"}),
        ("10 20 3.5\n", "name,lat,lon", {HEIGHT: "3.5"}),
        ("x,y,z\n10,20,3.5\n", "name=Site,lat=N,lon=E", {"z": "3.5"}),
        ("3.5 10 20\n", "depth,x,y", {"column 1": "3.5", "1": "3.5"}),
    ],
)
def test_soundings_keep_their_cells(save, text, columns, properties):
    source = RawFile.load(save("a.txt", text))
    (place,) = delimited.read(source, Selection("depths", None, columns)).places
    assert (place.x, place.y, place.name, place.properties) == (10, 20, "", properties)


def test_a_bad_sounding_names_its_line(save):
    with pytest.raises(InputError, match="line 3: y"):
        delimited.read(RawFile.load(save("a.csv", "x,y,z\n1,2,3\n1,2x,3\n")), Selection("depths"))
