"""Missions for an autopilot alone, from the command line to what a ground station loads."""

import json
import re
import shlex

import numpy as np
import pytest
import shapely
from ground_station import fenced_area, load, load_fence, room_m
from pyproj import Geod
from scenes import LAKE, ROOT, STATIONS

from usv_depso_planner import read_mission

EXAMPLE = STATIONS, "--water", LAKE
BOTH = pytest.mark.parametrize("name", ["r.plan", "r.waypoints"])
HOME = 44.0, -73.0


def waypoint(north, east, hold=0):
    return 16, hold, 0, 0, 0, round(HOME[0] + north / 1000, 6), round(HOME[1] + east / 1000, 6)


def save_mission(path, *items):
    """As Mission Planner writes it. An item is a command and its first parameters."""
    rows = [
        "\t".join([f"{k}\t0\t3\t{command}", *(f"{p:.8f}" for p in [*params, *[0] * 7][:7]), "1"])
        for k, (command, *params) in enumerate([waypoint(0, 0), *items])
    ]
    path.write_text("\n".join(["QGC WPL 110", *rows]))
    return path


def by_waypoint(rows):
    """What follows each position, from its own item on, as commands with two parameters."""
    groups = {None: (group := [])}
    for command, _, params in rows:
        if command == 16:
            group = groups.setdefault(tuple(params[4:6]), [])
        group.append((command, *params[:2]))
    return groups


def seconds_to_sail(rows, start):
    """By an autopilot that keeps to each speed over ground."""
    total, speed, (lat, lon) = 0, None, start
    for command, _, params in rows:
        if command == 178:
            assert params[0] == 1
            speed = params[1]
        elif command == 16:
            total += Geod(ellps="WGS84").inv(lon, lat, params[5], params[4])[2] / speed
            lat, lon = params[4:6]
        total += params[0] if command in (16, 93) else 0
    return total


@BOTH
def test_no_speed_is_written_unless_it_is_given(run, tmp_path, name):
    run("plan", *EXAMPLE, "--current", "0.3,0", "-o", name)
    assert {row.command for row in load(tmp_path / name)} == {16}
    run("plan", *EXAMPLE, "--speed", 1.5, "-o", name)
    first, *rest = load(tmp_path / name)
    assert (first, {row.command for row in rest}) == ((178, 2, [1, 1.5, -1, 0, 0, 0, 0]), {16})


@pytest.mark.parametrize("seed", range(4))
def test_each_sortie_takes_its_planned_time_in_a_current(run, tmp_path, seed):
    east, north = np.random.default_rng(seed).uniform(-0.6, 0.6, 2)
    words = f"--current={east},{north}", "--endurance", 1700, "--dwell", 30, "--sampler", "relay:0"
    result = json.loads(run("plan", *EXAMPLE, *words, "--json", "-o", "r.waypoints")[0])
    assert len(result["sorties"]) > 1
    for number, sortie in enumerate(result["sorties"], 1):
        rows = load(tmp_path / f"r-{number}.waypoints")
        seconds = seconds_to_sail(rows, (result["home"]["lat"], result["home"]["lon"]))
        assert seconds == pytest.approx(sortie["duration_s"], rel=0.01)


@BOTH
def test_our_own_export_reads_back_but_for_its_speed_and_loiter(run, tmp_path, name):
    words = "--speed", 2, "--current", "0.5,0", "--sampler", "servo:9:1900:1100", "--loiter"
    out, err = run("plan", *EXAMPLE, *words, "--dwell", 9, "--json", "-o", name)
    mission, result = read_mission(tmp_path / name), json.loads(out)
    loiter, speed = mission.warnings
    assert (err, "give --loiter" in loiter, "give --speed" in speed) == ("", True, True)
    assert len(mission.stations) == len(result["route"]) - 1
    holds = [station.dwell for station in mission.stations if station.commands]
    assert holds == [result["stations"][index]["dwell_s"] for index in result["order"]]


@BOTH
def test_commands_stay_with_their_station(run, tmp_path, name):
    far, near, middle = waypoint(0, 3, 20), waypoint(0, 1), waypoint(0, 2)
    source = save_mission(
        tmp_path / "in.waypoints",
        *[(181, 1, 1)],
        *[far, (93, 4), (183, 9, 1900), (93, 10), (183, 9, 1100)],
        *[near, (203, 0, 0, 0, 0, 1)],
        *[middle, (181, 0, 1), (112, 5), (181, 0, 0)],
    )
    out, err = run("plan", source, "--open", "--json", "-o", name)
    rows = load(tmp_path / name)
    assert list(by_waypoint(rows).items()) == [
        (None, [(181, 1, 1)]),
        (near[5:], [(16, 0, 0), (203, 0, 0)]),
        (middle[5:], [(16, 0, 0), (181, 0, 1), (93, 5, -1), (181, 0, 0)]),
        (far[5:], [(16, 24, 0), (183, 9, 1900), (93, 10, -1), (183, 9, 1100)]),
    ]
    assert rows[2] == (203, 2, [0, 0, 0, 0, 1, 0, 0])
    stations = json.loads(out)["stations"]
    assert [station["dwell_s"] for station in stations] == [34, None, 5]
    assert stations[1]["commands"] == [{"id": 203, "params": [0, 0, 0, 0, 1, 0, 0]}]
    assert re.fullmatch(r"warning: .*CONDITION_DELAY becomes a wait.*line 13\n", err)


def test_the_last_commands_get_time_to_run(run, tmp_path):
    source = save_mission(tmp_path / "in.waypoints", waypoint(1, 0), (181, 0, 1), (181, 1, 1))
    run("plan", source, "--open", "-o", "r.plan")
    assert [row.command for row in load(tmp_path / "r.plan")] == [16, 181, 181, 93]


def test_every_sortie_begins_with_the_first_commands(run, tmp_path):
    items = (181, 1, 1), (93, 30), waypoint(1, 0), waypoint(-1, 0)
    _, err = run(
        "plan", save_mission(tmp_path / "a.txt", *items), "--endurance", 200, "-o", "r.plan"
    )
    assert "30 s of delay before the first station" in err
    for name in ("r-1.plan", "r-2.plan"):
        assert [row.command for row in load(tmp_path / name)] == [181, 93, 178, 16, 16]


@pytest.mark.parametrize(
    ("items", "warning"),
    [
        ([(181, 2, 1), waypoint(2, 0), (181, 2, 0)], "relay 2 stays switched between stations"),
        ([(206, 5), waypoint(2, 0), (206, 0)], "the camera's trigger stays switched"),
        ([(114, 5), (203,)], "CONDITION_DISTANCE is dropped, so what follows"),
        ([(112, 5), waypoint(2, 0), (203,)], "CONDITION_DELAY is dropped"),
        ([(178, 1, 2, -1)], "DO_CHANGE_SPEED is dropped"),
    ],
)
def test_what_a_new_order_changes_gets_a_warning(tmp_path, items, warning):
    (given,) = read_mission(save_mission(tmp_path / "a.txt", waypoint(1, 0), *items)).warnings
    assert warning in given


@pytest.mark.parametrize("name", ["r.gpx", "r.kml", "r.geojson", "r.csv"])
def test_other_formats_say_that_commands_are_lost(run, tmp_path, name):
    source = save_mission(tmp_path / "in.waypoints", waypoint(1, 0), (183, 9, 1900))
    assert f"{name}: the servo, relay and camera commands" in run("plan", source, "-o", name)[1]


@BOTH
def test_the_sampler_runs_at_every_station_and_no_corner(run, tmp_path, name):
    words = "--sampler", "servo:9:1900:1100", "--dwell", 45, "--loiter", "--json"
    result = json.loads(run("plan", *EXAMPLE, *words, "-o", name)[0])
    rows = load(tmp_path / name)
    assert rows.pop() == (17, 3, [0, 0, 0, 0, result["home"]["lat"], result["home"]["lon"], 0])
    groups = by_waypoint(rows)
    for station in result["stations"]:
        sampling = [(183, 9, 1900), (93, station["dwell_s"] - 1, -1), (183, 9, 1100)]
        assert groups.pop((station["lat"], station["lon"])) == [(16, 1, 0), *sampling]
    assert {item for group in groups.values() for item in group} == {(16, 0, 0)}


def test_home_is_where_the_route_starts_and_ends(run, tmp_path):
    (tmp_path / "a.csv").write_text("lat,lon\n-33.001,151\n-33.002,151.001\n")
    assert "first station is unchecked; give --home" in run("plan", "a.csv", "-o", "r.plan")[1]
    assert run("plan", "a.csv", "-o", "r.gpx")[1] == ""
    out, err = run("plan", "a.csv", "--home", "-33,151", "--json", "-o", "r.plan")
    route = json.loads(out)["route"]
    assert (err, route[0], route[-1]) == ("", *[{"x": 0, "y": 0, "lat": -33, "lon": 151}] * 2)
    mission = read_mission(tmp_path / "square.csv", datum=(0, 0), home=(0.001, 0))
    assert (mission.home.y, mission.stations[1].y) == pytest.approx((110.574, 100), abs=1e-3)


def test_each_sortie_gets_its_fence_in_both_formats(run, tmp_path):
    words = "--clearance", 5, "--endurance", 1500, "--fence", 40, "--json"
    out, err = run("plan", *EXAMPLE, *words, "-o", "r.plan", "-o", "r.waypoints")
    lake, sorties = shapely.from_geojson(LAKE.read_text()), json.loads(out)["sorties"]
    assert (err, len(sorties)) == ("", 2)
    for number, sortie in enumerate(sorties, 1):
        polygons = load_fence(tmp_path / f"r-{number}-fence.waypoints")
        assert polygons == load_fence(tmp_path / f"r-{number}.plan")
        assert sum(len(ring) for _, ring in polygons) <= 40
        assert lake.contains(area := fenced_area(polygons))
        assert room_m(area, [(corner["lon"], corner["lat"]) for corner in sortie["route"]]) >= 2.5
    _, err = run("plan", *EXAMPLE, "--endurance", 1500, "-o", "r.waypoints")
    assert "r-2-fence.waypoints is not part of this plan" in err


def test_a_new_fence_obeys_the_missions_own_which_is_too_large(run, tmp_path):
    own = shapely.Point(HOME[::-1]).buffer(0.004, quad_segs=25)
    fence = [(5001, 100, 0, 0, 0, lat, lon) for lon, lat in own.exterior.coords[:-1]]
    rock = 5004, 15, 0, 0, 0, *waypoint(1, 0)[5:]
    source = save_mission(tmp_path / "in.waypoints", waypoint(2, 0), *fence, rock)
    words = "plan", source, "--clearance", 5, "-o", "r.plan"
    assert "its fence of 101 points takes 820 bytes" in run(*words)[1]
    assert run(*words, "--fence", 30)[1] == ""
    assert own.contains(area := fenced_area(load_fence(tmp_path / "r.plan")))
    assert not area.intersects(shapely.Point(rock[:4:-1]).buffer(15 / 111_200))


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("--fence 5 -o r.plan -o r.csv", 3, "the fence needs"),
        ("--fence 2 -o r.plan", 2, "fence must be a whole number from 3"),
        ("--fence 50 -o r.csv", 2, "--fence needs -o"),
        ("--fence 50 -o r.waypoints -o r-fence.waypoints", 2, "both a route and a fence"),
        ("--fence 50 -o old.waypoints --avoid old-fence.waypoints", 2, "would overwrite"),
        ("--sampler relay:0 -o r.plan", 2, "give --dwell"),
        ("--sampler servo:9:19000:1100 --dwell 9 -o r.plan", 2, "servo:N:ON:OFF"),
        ("--sampler pump --dwell 9 -o r.plan", 2, "relay:N"),
        ("--home 95,10", 2, "95.0 is no latitude"),
    ],
)
def test_a_fault_is_one_line_and_writes_nothing(run, tmp_path, words, status, message):
    rock = read_mission(STATIONS).home
    (tmp_path / "old-fence.waypoints").write_text(
        f"QGC WPL 110\n0 0 0 5004 5 0 0 0 {rock.lat + 0.1} {rock.lon} 0 1"
    )
    before = set(tmp_path.iterdir())
    _, err = run("plan", *EXAMPLE, *words.split(), status=status)
    assert (message in err, err.count("\n"), set(tmp_path.iterdir())) == (True, 1, before)


def test_the_manuals_example_gives_a_fence_and_no_warning(run, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    line = re.search(r"^usv-depso (.*)", (ROOT / "docs/autopilot.md").read_text(), re.MULTILINE)[1]
    out, err = run(*shlex.split(line))
    assert (err, out.splitlines()[-1]) == ("", "Wrote route.waypoints, route-fence.waypoints")
    points = len(load(tmp_path / "route-fence.waypoints"))
    assert out.splitlines()[-2].startswith(f"Fence of {points} points, at least ")


def test_a_home_in_degrees_needs_a_datum_for_local_stations(run):
    assert "give the datum" in run("plan", "square.csv", "--home", "44,-73", status=2)[1]
