"""CSV, xlsx and TSPLIB."""

import datetime
import subprocess
import sys

import openpyxl
import pytest

from usv_depso_planner.formats import read_mission

CLEAN = "name,lat,lon\nBaie é,44.5,-73.25\nB,-0.5,10.125\n"


def degrees(mission):
    return [(station.lat, station.lon) for station in mission.stations]


def metres(mission):
    return [(station.x, station.y) for station in mission.stations]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "LONGITUDE (°E)\tLatitude (°N)\n-73.25\t44.5\n10.125\t-0.5",
        "decimalLatitude|decimalLongitude\r44.5|-73.25\r-0.5|10.125\r",
        "Breite;Länge\n44,5;−73,25\n-0,5;10,125\n",
        "纬度,经度\n44.5,-73.25\n-0.5,10.125\n",
        'sep=;\nlat_dd;long_dd\n"44,5";-73,25\n\n;\n-0,5;10,125\n',
        'lat,lng\n"44,5","-73,25"\n"-0,5","10,125"\n',
        "Latitude and longitude, 2024\n\n# by boat\nlat,lon,\n44.5,-73.25,\n-0.5,10.125,\n",
        "# lat lon\n44.5 -73.25\n-0.5   10.125\n",
        "Site       Lat    Lon\nNorth Bay  44.5   -73.25\nB          -0.5   10.125\n",
        '"lat" "lon"\n"1" 44.5 -73.25\n"2" -0.5 10.125\n',
        "latitude,longitude\ndegrees_north,degrees_east\n44.5,-73.25\n-0.5,10.125\n",
        "lat,lon\n44°30'00\"N,W 073° 15.0′\n-0 30,10d07m30s\n",
        "# USGS\nsite_no\tdec_lat_va\tdec_long_va\n15s\t16s\t16s\n1\t44.5\t-73.25\n2\t-.5\t10.125",
        "lat,lon\n4430.000N,07315.000W\n0030.000S,01007.500E\n",
        "lat,N/S,lon,E/W\n44.5,N,73.25,W\n0.5,S,10.125,E\n",
        "lat deg,lat min,lat hem,lon deg,lon min,lon hem\n44,30,N,73,15,W\n0,30,S,10,7.5,E\n",
        "lat_d,lat_m,lat_s,lon_d,lon_m,lon_s\n44,30,0,-73,15,0\n-0,30,0,10,7,30\n",
        "lat,lon (W negative)\n44.5,-73.25\n-0.5,10.125\n",
        'id,"lat, lon"\n1,"44.5, -73.25"\n2,"(-0.5, 10.125)"\n',
        "id;lon/lat\n1;-73,25 44,5\n2;10,125 -0,5\n",
        "WKT,id\nPOINT (-73.250 44.500),1\nPOINT Z (10.125 -0.5 3),2\n",
        "x,y,lat,lon,lat_error\n1,2,44.5,-73.25,3\n3,4,-0.5,10.125,3\n",
        "lat,lon,lat dms,lon dms\n44.5,-73.25,44 30 N,73 15 W\n-0.5,10.125,0 30 S,10 7 30 E\n",
        "A,44 30 N,73 15 W\nB,0 30 S,10 7.5 E\n",
    ],
)
def test_spellings_of_the_same_two_stations(read, text):
    mission = read("a.csv", text)
    assert degrees(mission) == [(44.5, -73.25), (-0.5, 10.125)]
    assert mission.datum == (44.5, -73.25)
    assert mission.warnings == ()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(read, encoding):
    mission = read("a.txt", CLEAN.encode(encoding))
    assert mission.stations == read("b.csv", CLEAN).stations
    assert any("Windows-1252" in w for w in mission.warnings) == (encoding == "cp1252")


@pytest.mark.parametrize(
    "text",
    [
        "x,y\n0,0\n1250.5,-30\n",
        "0,0\n1250.5,-30\n",
        "0 0\n1.2505e3 -30\n",
        "0;0\n1.250,5;-30\n",
        "n,x,y\n7,0,0\n9,1250.5,-30\n",
        'Northing (m),Easting (m)\n0,0\n-30,"1,250.5"\n',
        "x_km,y_km\n0,0\n1.2505,-0.03\n",
        "1,0,0\n2,1250.5,-30\n",
        "0,0,5\n1250.5,-30,5\n",
        "My points\nA,0,0\nB,1250.5,-30\n",
        "name,x,y\nA,0,0\nB,1250.5,-30\nTotal,1250.5,-30\n",
    ],
)
def test_spellings_of_local_metres(read, text):
    mission = read("a.csv", text)
    assert metres(mission) == [(0, 0), (1250.5, -30)]
    assert (mission.datum, mission.stations[0].lat, mission.rounded) == (None, None, False)


def test_metres_are_east_and_north_of_the_first_station(read):
    mission = read("a.csv", "lat,lon\n0,179.995\n0,-179.995\n0.01,179.995\n")
    assert metres(mission)[1] == pytest.approx((1113.195, 0), abs=1e-3)
    assert metres(mission)[2] == pytest.approx((0, 1105.743), abs=1e-3)


def test_the_best_name_column_and_hold_times(read):
    mission = read(
        "a.csv",
        "Lake name,Site,Station,Station type,Hold (min),x,y\n"
        "L,1,A,deep,1.5,0,0\nL,2,,deep,,1,0\nL,3,#7,deep,45 s,2,0\nL,4,007,deep,0:02:05,3,0\n",
    )
    assert [(s.name, s.dwell) for s in mission.stations] == [
        ("A", 90),
        ("#1", None),
        ("#7", 45),
        ("007", 125),
    ]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("x,y\n1,2\n" + "NA,NA\n" * 9, "line 3, line 4, line 5, line 6, line 7 and 4 more"),
        ("id,x,y\nA,1,2\nB,1,2\n", "B (line 3) is at A"),
        ("id,x,y\nA,1,2\n#B,3,4\n", "commented out are left out: line 3"),
        ("X,Y\n-73.2512,44.5\n-73.3,44.6123\n", "--crs EPSG:4326"),
        ("lat,lon,end lat,end lon\n1,2,3,4\n", "the first is used"),
        ('id,position\nA,"44.5, -73.2"\n', "latitude, then longitude"),
        ("lat,lon\n0,0\n", "no position"),
    ],
)
def test_one_warning(read, text, warning):
    (only,) = read("a.csv", text).warnings
    assert warning in only


@pytest.mark.parametrize("rows", ["0,0\n10,0\n10,10", "50,50\n51,52", "0.123,0.456\n0.987,0.001"])
def test_small_missions_are_not_mistaken_for_degrees(read, rows):
    assert read("a.csv", "x,y\n" + rows).warnings == ()


def test_a_heading_gives_the_hemisphere(read):
    mission = read("a.csv", "Lat (S),Long (°W)\n12.5,73.25\n")
    assert degrees(mission) == [(-12.5, -73.25)]
    assert len(mission.warnings) == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x,y\n1,2\nnan,nan\n", "line 3: x 'nan' is not a finite"),
        ("x,y\n1,1e999\n", "line 2: y '1e999' is not a finite"),
        ("x,y\n1,2e9\n", "line 2: 1, 2e+09 is beyond"),
        ("lat,lon\n1,2\n-105.2,40.1\n", "line 3: latitude -105.2 is outside -90 to 90; are"),
        ("lat,lon\n44 75 N,3 E\n", "line 2: latitude '44 75 N' is not an angle"),
        ("lat,lon\n44 E,3 N\n", "has hemisphere E"),
        ("lat,lon\n44 N,3 O\n", "write E or W"),
        ("lat,lon\n44,5,-73,2\n", "line 2: it has 4 cells"),
        ('x,y\n"1,234",5\n', "decimal mark or a thousands separator"),
        ('id,x,y\n"A,1,2\nB,3,4\n', "line 2: a quotation mark"),
        ("x,y,hold\n1,2,1:30\n", "line 2: hold time '1:30' is unclear"),
        ("x,y,hold\n1,2,-5\n", "negative"),
        ("a lat,a lon,b lat,b lon\n1,2,3,4\n", "several sets of coordinates"),
        ("lat,lon\n1,2\n\nlon,lat\n3,4\n", "line 4: a second table"),
        ("44.512,-73.25\n44.6,-73.312\n", "no header"),
        ("depth,temp\n1,2\n", "line 1 has 'depth', 'temp'"),
        ("lat,lon\n", "no stations"),
        ("\n", "empty"),
    ],
)
def test_refusals_name_the_cause(refusal, text, cause):
    assert cause in refusal("a.csv", text)


def test_crs_applies_only_to_undeclared_coordinates(read, refusal):
    utm = "easting,northing\n500000,0\n"
    assert degrees(read("a.csv", utm, crs="EPSG:32618"))[0] == pytest.approx((0, -75))
    assert degrees(read("a.csv", "x,y\n-73.25,44.5\n", crs="epsg:4326")) == [(44.5, -73.25)]
    assert "--crs is not used" in read("a.csv", CLEAN, crs="EPSG:32618").warnings[0]
    assert "'EPSG:0' is not a known" in refusal("a.csv", utm, crs="EPSG:0")


def test_workbook_with_several_sheets(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    for title in ("2024", "2023"):
        sheet = book.create_sheet(title)
        sheet.append(["Survey"])
        sheet.append([None, "Station", "Lat", "Lon", "Dwell"])
        sheet.append([None, 12, 44.5, "73 15 W", datetime.time(0, 1, 30), "a side note"])
    book.save(tmp_path / "a.xlsx")
    mission = read_mission(tmp_path / "a.xlsx")
    assert [(s.name, s.lat, s.lon, s.dwell) for s in mission.stations] == [("12", 44.5, -73.25, 90)]
    assert mission.warnings == (
        "a.xlsx: only sheet '2024' is read, though others have coordinates "
        "(pick one as in 'a.xlsx:2023'): '2023'",
    )


TSPLIB = (
    "NAME: t\nDIMENSION : 2\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n 2 3e1 4.5\n"
)


@pytest.mark.parametrize("name", ["a.tsp", "a.txt"])
def test_tsplib(read, name):
    mission = read(name, TSPLIB + "EOF\n")
    assert [(s.name, s.x, s.y) for s in mission.stations] == [("1", 0, 0), ("2", 30, 4.5)]
    assert mission.rounded


@pytest.mark.parametrize("role", [" HOME", "Home.", "\uff48\uff4f\uff4d\uff45"])
def test_home_is_known_however_its_role_is_typed(read, role):
    mission = read("a.csv", f"name,x,y,role\nJetty,1,2,{role}\nA,3,4,\n")
    assert (mission.home.x, [station.name for station in mission.stations]) == (1, ["A"])


def test_tsplib_refusals(refusal):
    assert "'GEO'" in refusal("a.tsp", TSPLIB.replace("EUC_2D", "GEO"))
    assert "DIMENSION is 2 but" in refusal("a.tsp", TSPLIB + "3 1 1\n")


def test_local_files_load_no_heavy_library(save):
    script = (
        "import sys; from usv_depso_planner.formats import read_mission\n"
        "for path in sys.argv[1:]: read_mission(path)\n"
        "print(*{'pyproj', 'openpyxl', 'PIL', 'yaml'} & set(sys.modules))"
    )
    paths = save("a.csv", "x,y\n1,2\n"), save("a.tsp", TSPLIB)
    assert subprocess.check_output([sys.executable, "-c", script, *paths]).strip() == b""
