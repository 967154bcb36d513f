"""Exports, read back by independent readers and by our own."""

import csv
import json
import os
from dataclasses import replace
from xml.etree import ElementTree

import pytest
import shapely

from usv_depso_planner.chart.frame import about
from usv_depso_planner.errors import InputError
from usv_depso_planner.formats import check_writable, read_mission, refuse_overwrite, write_plan
from usv_depso_planner.formats.text.atomic import write_atomically
from usv_depso_planner.model import Corner, LatLon, Mission, Plan, Sortie, Station, Zone

NAMES = ["=1+1", 'Baie <é> & "b", c', "'-3", "#3"]
HOLDS = [30.5, None, 0.0, 1.234]
LOCAL = Mission(
    tuple(
        Station(name, 100.0 * i, 50.0, dwell=hold)
        for i, (name, hold) in enumerate(zip(NAMES, HOLDS, strict=True))
    ),
    home=Station("home", 0.0, 0.0),
)
GEOGRAPHIC = about(LOCAL, LatLon(44.123456789012, -73.25))


def sailing(route):
    return (Sortie(route, 700, 500),)


def tour(mission):
    """Home, a detour, the stations, and home again."""
    home = mission.home
    start = Corner(home.x, home.y, home.lat, home.lon)
    detour = Corner(-9.0, 9.0, *((44.1235, -73.2501) if mission.datum else ()))
    visits = [Corner(s.x, s.y, s.lat, s.lon, i) for i, s in enumerate(mission.stations)]
    return Plan(mission=mission, sorties=sailing((start, detour, *visits, start)), closed=True)


PLAN = tour(GEOGRAPHIC)
ROUTE = [(corner.lat, corner.lon) for corner in PLAN.route]


@pytest.fixture
def export(tmp_path):
    def export(suffix, plan=PLAN):
        path = tmp_path / f"route{suffix}"
        assert write_plan(plan, path) == ()
        return path

    return export


@pytest.mark.parametrize("suffix", [".gpx", ".kml", ".geojson", ".csv"])
def test_geographic_round_trip(export, suffix):
    mission = read_mission(export(suffix))
    for ours, theirs in zip(mission.stations, GEOGRAPHIC.stations, strict=True):
        assert replace(ours, x=theirs.x, y=theirs.y) == theirs
    assert (mission.home.lat, mission.home.lon) == ROUTE[0]
    assert mission.warnings == ()


@pytest.mark.parametrize("suffix", [".geojson", ".csv"])
def test_local_round_trip(export, suffix):
    assert read_mission(export(suffix, tour(LOCAL))) == LOCAL


def test_waypoints_load_in_pymavlink(export):
    loader = pytest.importorskip("pymavlink.mavwp").MAVWPLoader()
    loader.load(str(export(".waypoints")))
    items = [loader.wp(index) for index in range(loader.count())]
    assert [(item.x, item.y) for item in items] == ROUTE
    assert [item.param1 for item in items] == [0, 0, 30.5, 0, 0, 1.234, 0]
    assert {item.command for item in items} == {16}


def test_gpx_loads_in_gpxpy(export):
    gpx = pytest.importorskip("gpxpy").parse(export(".gpx").read_text("utf-8"))
    assert [point.name for point in gpx.waypoints] == ["home", *NAMES]
    assert [(point.latitude, point.longitude) for point in gpx.routes[0].points] == ROUTE


def test_lines_hold_every_corner(export):
    lon_lat = [[lon, lat] for lat, lon in ROUTE]
    text = ElementTree.parse(export(".kml")).findtext(".//{*}LineString/{*}coordinates")
    assert [list(map(float, position.split(","))) for position in text.split()] == lon_lat
    line = json.loads(export(".geojson").read_bytes())["features"][0]["geometry"]
    assert line == {"type": "LineString", "coordinates": lon_lat}


def test_csv_holds_every_corner_and_no_formula(export):
    rows = list(csv.DictReader(export(".csv").read_text("utf-8").splitlines()))
    assert [(float(row["lat"]), float(row["lon"])) for row in rows] == ROUTE
    assert [row["role"] for row in rows] == ["home", "detour", *["station"] * 4, "return"]
    assert rows[2]["name"] == "'=1+1"


def test_names_cannot_break_xml(export):
    stations = (replace(GEOGRAPHIC.stations[0], name="a\0\x1b\ud800b"),)
    path = export(".gpx", tour(replace(GEOGRAPHIC, stations=stations)))
    assert ElementTree.parse(path).findall("{*}wpt/{*}name")[1].text == "a\ufffd\ufffd\ufffdb"


def test_plan_keeps_home_holds_and_fences(export, tmp_path):
    fences = (
        Zone(shapely.Polygon([(-74, 44), (-73, 44), (-73, 45)]), keep_in=True, geographic=True),
        Zone(shapely.Point(-73.1, 44.2), keep_in=False, geographic=True, radius=20),
    )
    plan = tour(replace(GEOGRAPHIC, fences=fences))
    document = json.loads(export(".plan", plan).read_bytes())
    mission, fence = document["mission"], document["geoFence"]
    assert tuple(mission["plannedHomePosition"][:2]) == ROUTE[0]
    assert [tuple(item["params"][4:6]) for item in mission["items"]] == ROUTE[1:]
    assert (mission["items"][1]["params"][0], mission["vehicleType"]) == (30.5, 11)
    assert fence["polygons"][0]["polygon"] == [[44, -74], [44, -73], [45, -73]]
    assert fence["circles"] == [
        {"version": 1, "inclusion": False, "circle": {"center": [44.2, -73.1], "radius": 20}}
    ]
    assert "fence" in write_plan(plan, tmp_path / "a.waypoints")[0]


def test_a_starting_station_is_visited_as_well_as_home(tmp_path):
    plan = replace(PLAN, sorties=sailing(PLAN.route[2:4]), closed=False)
    (warning,) = write_plan(plan, path := tmp_path / "a.waypoints")
    assert "first station is unchecked" in warning
    rows = [line.split("\t") for line in path.read_text().splitlines()[1:]]
    assert [(row[4], float(row[8])) for row in rows] == [
        ("0", ROUTE[2][0]),
        ("30.5", ROUTE[2][0]),
        ("0", ROUTE[3][0]),
    ]


def test_a_long_mission_gets_a_warning(export, tmp_path):
    export(".plan", replace(PLAN, sorties=sailing(PLAN.route[:2] * 325)))
    (warning,) = write_plan(
        replace(PLAN, sorties=sailing(PLAN.route[:3] * 217)), tmp_path / "a.plan"
    )
    assert "651 mission items" in warning


def test_check_writable(tmp_path):
    check_writable(tmp_path / "a.png", LOCAL)
    (tmp_path / "folder.csv").mkdir()
    causes = {"a.GPX": "--datum", "gone/a.csv": "does not exist", "folder.csv": "is a folder"}
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            check_writable(tmp_path / name, LOCAL)


def test_writing_goes_through_a_link_and_keeps_permissions(save, tmp_path):
    target, link = save("a", "old"), tmp_path / "link"
    target.chmod(0o640)
    link.symlink_to(target)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (target.read_bytes(), target.stat().st_mode & 0o777) == (b"new", 0o640)


def test_a_failed_write_changes_nothing(save, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    path = save("a.csv", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"a\.csv: No space"):
        write_atomically(path, b"new")
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


def test_inputs_are_never_overwritten(save, tmp_path):
    path = save("in.csv", "x")
    (tmp_path / "soft.csv").symlink_to(path)
    os.link(path, tmp_path / "hard.csv")
    refuse_overwrite(tmp_path / "new.csv", [path])
    for name in ("soft.csv", "hard.csv", f"../{tmp_path.name}/in.csv", "gone/../in.csv"):
        with pytest.raises(InputError, match="would overwrite"):
            refuse_overwrite(tmp_path / name, [path])
