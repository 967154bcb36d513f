"""`usv-depso stations`, and the designs behind it."""

import json
from pathlib import Path

import numpy as np
import pytest
import shapely
from depth_files import geojson
from scenes import ROOT
from scipy.spatial import KDTree
from shapely import LineString, Point, box

from usv_depso_planner import read_mission
from usv_depso_planner.chart.frame import positions
from usv_depso_planner.planner.design import balanced, grid
from usv_depso_planner.planner.survey.rows import Region

LAKE = ROOT / "examples/lake.geojson"
BAYS = (box(0, 0, 900, 300) | box(0, 0, 250, 800)) - Point(500, 150).buffer(90)
RIVER = LineString([(t, t + 800 * np.sin(t / 900)) for t in range(0, 30_000, 100)]).buffer(5)


def uniform(shape, count, random):
    points = np.empty((0, 2))
    while len(points) < count:
        drawn = random.uniform(shape.bounds[:2], shape.bounds[2:], (200_000, 2))
        points = np.vstack([points, drawn[shapely.contains_xy(shape, *drawn.T)]])
    return points[:count]


@pytest.mark.parametrize("shape", [BAYS, RIVER], ids=["bays", "river"])
def test_every_first_part_has_more_even_voronoi_cells_than_a_random_sample(shape):
    random = np.random.default_rng(1)
    water = uniform(shape, 4000, random)

    def unevenness(points):
        shares = np.bincount(KDTree(points).query(water)[1], minlength=len(points))
        return np.var(shares / shares.mean())

    designs = [balanced(Region(shape), 100, random) for _ in range(3)]
    assert all(shapely.contains_xy(shape, *each.T).all() for each in designs)
    for count in (7, 12, 25, 48, 100):
        ours = np.mean([unevenness(each[:count]) for each in designs])
        plain = np.mean([unevenness(random.permutation(water)[:count]) for _ in range(30)])
        assert ours < 0.6 * plain


def test_each_part_of_the_water_gets_its_share():
    points = balanced(Region(BAYS), 3000, np.random.default_rng(2))
    for part in (box(0, 300, 250, 800), BAYS - BAYS.buffer(-20), Point(700, 100).buffer(80)):
        share = shapely.contains_xy(part, *points.T).mean()
        assert share == pytest.approx(part.area / BAYS.area, abs=0.015)


@pytest.mark.parametrize("shape", [BAYS, RIVER, box(0, 0, 100, 100)], ids=["bays", "river", "box"])
@pytest.mark.parametrize("count", [1, 7, 100])
def test_a_grid_has_exactly_the_count(shape, count):
    points = grid(Region(shape), count, np.random.default_rng(count))
    assert len(np.unique(points, axis=0)) == count == shapely.contains_xy(shape, *points.T).sum()
    if count > 1 and shape is not RIVER:
        steps = (points - points[0]) / KDTree(points).query(points, 2)[0][:, 1].min()
        assert np.allclose(steps, steps.round())


def test_all_formats_read_back_the_same_and_more_stations_follow_the_first(run):
    names = [f"a.{suffix}" for suffix in ("csv", "geojson", "gpx", "kml")]
    outputs = (word for name in [*names, "a.png"] for word in ("-o", name))
    run("stations", LAKE, "--count", 12, "--seed", 3, *outputs)
    run("stations", LAKE, "--count", 120, "--seed", 3, "-o", "more.csv")
    run("stations", LAKE, "--count", 12, "-o", "other.csv")
    more = read_mission("more.csv").stations
    assert {read_mission(name).stations for name in names} == {more[:12]}
    assert read_mission("other.csv").stations != more[:12]
    assert [each.name for each in more] == sorted({each.name for each in more})


@pytest.mark.parametrize("design", ["balanced", "grid"])
def test_every_station_can_be_reached_with_the_same_options(run, design):
    pool, neck, rock = box(-400, 0, -100, 300), box(-100, 100, 0, 108), box(600, 50, 700, 150)
    Path("lake.json").write_text(geojson((BAYS | pool | neck, {})))
    Path("rock.json").write_text(geojson((rock, {})))
    chart = "--water", "lake.json", "--avoid", "rock.json", "--crs", "local", "--clearance", 5
    _, err = run("stations", "lake.json", "--count", 200, "--design", design, *chart, "-o", "a.csv")
    assert "cut off" in err
    points = shapely.points(positions(read_mission("a.csv").stations))
    assert shapely.contains((BAYS - rock).buffer(-5), points).all()
    data = json.loads(run("plan", "a.csv", *chart, "--json")[0])
    assert (len(data["order"]), data["warnings"]) == (200, [])


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("-o a.csv", 2, "--count"),
        ("--count 0 -o a.csv", 2, "count must be a whole number from 1 to 5,000"),
        ("--count 5 -o a.plan", 2, "must end in one of .csv"),
        ("--count 5 -o lake.geojson", 2, "would overwrite the input"),
        ("--count 5 -o a.csv --draft 1", 2, "--draft needs --depth"),
        ("--count 5 -o a.csv --clearance 900", 3, "no water that keeps the clearance"),
        ("--count 5 -o a.csv --home 58.49,14", 3, "home is on land"),
    ],
)
def test_refusals(run, words, status, message):
    Path("lake.geojson").write_text(LAKE.read_text())
    assert message in run("stations", "lake.geojson", *words.split(), status=status)[1]
    assert not Path("a.csv").exists()
