"""Plans with lines, from the command line to every output."""

import csv
import json
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import gpxpy
import numpy as np
import pytest
import shapely
from depth_files import ascii_grid, bar_grid, geojson
from pymavlink import mavwp
from scenes import ROOT
from shapely import LineString, box

from usv_depso_planner import Settings, plan, read_mission
from usv_depso_planner.display.picture import plan_figure

LAKE, STATIONS = ROOT / "examples/lake.geojson", ROOT / "examples/stations.csv"
SURVEY = "--survey", LAKE, "--water", LAKE, "--spacing", 80, "--angle", 30
EXPORTS = [
    f"a.{suffix}" for suffix in ("csv", "geojson", "kml", "gpx", "plan", "waypoints", "json")
]


def outputs(*names):
    return [word for name in names for word in ("-o", name)]


def degrees(corners):
    return [(corner["lon"], corner["lat"]) for corner in corners]


def metres(corners):
    return LineString([(corner["x"], corner["y"]) for corner in corners])


def test_the_json_and_the_summary_of_a_plan_that_can_be_checked_by_hand(run):
    Path("home.csv").write_text("role,x,y\nhome,0,0")
    Path("lines.csv").write_text("name,x1,y1,x2,y2\nfar,0,30,300,30\nnear,0,0,300,0")
    words = "plan", "home.csv", "--lines", "lines.csv", "--open", "--speed", 1
    data = json.loads(run(*words, "--json")[0])
    keys = "name", "index", "order", "direction", "bearing_deg", "sortie", "length_m", "arrival_s"
    assert [[line[key] for key in keys] for line in data["lines"]] == [
        ["near", 1, 0, "forward", 90, 0, 300, 0],
        ["far", 0, 1, "reverse", 270, 0, 300, 330],
    ]
    assert [corner["line"] for corner in data["route"]][-3:] == [0, None, 1]
    assert (data["coverage"], data["skipped_lines"], data["stations"]) == (None, [], [])
    out, _ = run(*words)
    assert out.startswith(
        "2 lines, one-way route: 630.0 m in 0:10:30 (600.0 m on lines, 30.0 m in transit)"
    )
    assert "0:05:30  far: line of 300.0 m at 270°" in out


def test_a_mission_without_lines_only_gains_keys(run):
    data = json.loads(run("plan", "square.csv", "--json")[0])
    assert (data["lines"], data["coverage"], data["skipped_lines"]) == ([], None, [])
    assert "line" not in data["route"][0]


def test_what_is_cut_from_a_line_is_listed(run):
    Path("island.json").write_text(geojson((box(100, -20, 200, 20), {})))
    Path("lines.csv").write_text("name,x1,y1,x2,y2\nT,0,0,300,0")
    words = "plan", "--lines", "lines.csv", "--avoid", "island.json", "--clearance", 0
    out, err = run(*words, *outputs("a.json", "a.png"))
    (skipped,) = json.loads(Path("a.json").read_text())["skipped_lines"]
    assert metres(skipped["route"]).bounds == pytest.approx((100, 0, 200, 0), abs=0.1)
    assert ("1 line in 2 pieces (100." in out, "lines are cut" in err) == (True, True)


def test_the_coverage_of_an_area_in_metres(run):
    Path("area.json").write_text(geojson((area := box(0, 0, 200, 100) - box(0, 0, 70, 45), {})))
    words = "--survey", "area.json", "--water", "area.json", "--crs", "local", "--spacing", 20
    data = json.loads(run("plan", *words, "--json")[0])
    water = area.buffer(-2)
    covered = water & metres(data["route"]).buffer(10)
    assert data["coverage"] == pytest.approx(covered.area / water.area, abs=0.003)


@pytest.mark.parametrize("file", [[STATIONS], []], ids=["stations", "nothing else"])
def test_every_export_reads_back_as_the_lines_that_are_sailed(run, file):
    run("plan", *file, *SURVEY, "--perimeter", "--loiter", "--speed", 2, *outputs(*EXPORTS))
    data = json.loads(Path("a.json").read_text())
    for name in EXPORTS:
        mission = read_mission(name, lines=name)
        assert [list(line.shape.coords) for line in mission.lines] == [
            degrees(line["route"]) for line in data["lines"]
        ]
        if name not in ("a.plan", "a.waypoints"):
            assert [line.name for line in mission.lines] == [each["name"] for each in data["lines"]]
            assert (len(mission.stations), mission.warnings) == (len(data["stations"]), ())
            assert bool(mission.home) == bool(file)
        if file:
            assert any("--lines" in warning for warning in read_mission(name).warnings)


def test_other_programs_can_tell_lines_from_transits(run):
    options = "--dwell", 30, "--sampler", "relay:0", "--fence", 400
    run("plan", STATIONS, *SURVEY, *options, *outputs(*EXPORTS))
    data = json.loads(Path("a.json").read_text())
    lines = [degrees(line["route"]) for line in data["lines"]]

    (loader := mavwp.MAVWPLoader()).load("a.waypoints")
    waypoints = [item for item in loader.wpoints if item.command == 16]
    legs = [(start, end) for start, end in pairwise(waypoints) if end.z]
    assert np.allclose([[(w.y, w.x) for w in leg] for leg in legs], lines, rtol=0, atol=1e-9)
    assert {waypoint.param1 for leg in legs for waypoint in leg} == {0}
    assert len(waypoints) == len(data["route"])
    items = json.loads(Path("a.plan").read_text())["mission"]["items"]
    assert all(item["Altitude"] == item["params"][6] for item in items if item["command"] == 16)

    starts = [line[0] for line in lines]
    points = gpxpy.parse(Path("a.gpx").read_text()).routes[0].points
    assert [(p.longitude, p.latitude) for p in points if p.type == "line_start"] == starts
    rows = csv.DictReader(Path("a.csv").read_text().splitlines())
    assert [(float(r["lon"]), float(r["lat"])) for r in rows if r["role"] == "line_start"] == starts
    features = json.loads(Path("a.geojson").read_text())["features"]
    shapes = (shapely.geometry.shape(f) for f in features if f["properties"]["role"] == "line")
    assert [list(shape.coords) for shape in shapes] == lines
    styles = [each.text for each in ElementTree.parse("a.kml").iterfind(".//{*}styleUrl")]
    assert styles == ["#route", *["#line"] * len(lines)]


def test_each_sortie_has_its_own_lines(run):
    words = "--endurance", 1500, "--sampler", "relay:0", "--home", "58.500404,14.001029"
    out, _ = run("plan", *SURVEY, *words, *outputs("a.json", "a.waypoints", "a.svg"))
    data = json.loads(Path("a.json").read_text())
    assert len(data["sorties"]) == out.count("\nSortie ") > 1
    for number in range(len(data["sorties"])):
        own = [degrees(line["route"]) for line in data["lines"] if line["sortie"] == number]
        read = read_mission(lines=f"a-{number + 1}.waypoints").lines
        assert [list(line.shape.coords) for line in read] == own


def test_the_name_of_a_line_stays_text(run):
    name = '=1+<b>&"$\\x$'
    Path("l.json").write_text(geojson((LineString([(7, 45), (7.001, 45)]), {"name": name})))
    run("plan", "--lines", "l.json", *outputs(*EXPORTS[:4], "a.png"))
    assert "'=1+" in Path("a.csv").read_text()
    assert {read_mission(lines=file).lines[0].name for file in EXPORTS[:4]} == {name}


def test_inspect_shows_lines(run):
    Path("lines.csv").write_text(
        'name,wkt\nT1,"LINESTRING (0 0, 30 40)"\nT2,"LINESTRING (0 9, 8 9)"'
    )
    assert "2 lines, for --lines" in run("inspect", "lines.csv")[0]
    lines = json.loads(run("inspect", "lines.csv", "--json")[0])["lines"]
    assert [(line["name"], line["length_m"]) for line in lines] == [("T1", 50), ("T2", 8)]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "give a FILE of stations, --lines or --survey"),
        ("--survey a.geojson", "--survey needs --spacing"),
        ("square.csv --spacing 5", "--spacing needs --survey"),
        ("square.csv --run-in 0", "--run-in needs --survey"),
        ("--survey a.geojson --spacing 50 -o a.geojson", "would overwrite the input"),
        ("--lines lines.csv -o lines.csv", "would overwrite the input"),
    ],
)
def test_refusals(run, words, message):
    Path("a.geojson").write_text(LAKE.read_text())
    Path("lines.csv").write_text("x1,y1,x2,y2\n0,0,50,0")
    assert message in run("plan", *words.split(), status=2)[1]


BEDS = {
    "grid.asc": (bar_grid(), box(0, 0, 110, 110) - box(50, 0, 60, 70)),
    "soundings.csv": ("x,y,depth_m\n0,0,5\n110,0,5\n0,110,5\n110,110,5", box(0, 0, 110, 110)),
    "contours.json": (
        geojson(*((box(-m, -m, m, m).boundary, {"depth_m": 7 - m / 10}) for m in (60, 40, 20))),
        box(-40, -40, 40, 40),
    ),
}


@pytest.mark.parametrize("name", BEDS)
def test_a_file_of_depths_as_the_area_stands_for_all_its_deep_water(run, name):
    text, deep = BEDS[name]
    Path(name).write_text(text)
    chart = "--depth", name, "--draft", 2, "--crs", "local"
    survey = "plan", "--survey", name, "--spacing", 10, "--angle", 0, *chart
    route = metres(json.loads(run(*survey, "--json")[0])["route"])
    assert deep.covers(route)
    assert (deep.buffer(-2) - route.buffer(5)).area < 0.02 * deep.area
    run("stations", name, "--count", 8, *chart, "-o", "a.csv")
    assert all(shapely.contains_xy(deep, s.x, s.y) for s in read_mission("a.csv").stations)
    assert "not show where the water is" in run(*survey, "--no-data-is-deep", status=2)[1]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("plan --survey bed.asc --spacing 10", "is 6 m deep by bed.asc"),
        ("stations bed.asc --count 3 -o a.csv", "is 6 m deep by bed.asc"),
        ("plan --lines line.csv", "lies on land or shallows"),
        ("plan station.csv", "in 5.00 m of water"),
    ],
)
def test_a_draft_that_leaves_no_water_is_named_as_the_cause(run, words, message):
    Path("bed.asc").write_text(bar_grid())
    Path("line.csv").write_text("x1,y1,x2,y2\n10,10,10,90")
    Path("station.csv").write_text("x,y\n10,10\n10,90")
    chart = "--depth", "bed.asc", "--draft", 6, "--crs", "EPSG:3857"
    assert message in run(*words.split(), *chart, status=3)[1]


def test_a_long_title_stays_over_a_chart_that_has_a_bar_of_depths(tmp_path):
    (bed := tmp_path / "bed.asc").write_text(ascii_grid([[5] * 6] * 12, cell=100))
    work = read_mission(survey=bed, depth=bed, crs="local")
    figure = plan_figure(plan(work, Settings(draft=2, spacing=50, angle=0)))
    figure.draw_without_rendering()
    title = figure.axes[0].title.get_window_extent()
    assert 0.02 < title.x0 / figure.bbox.width < title.x1 / figure.bbox.width < 0.92
