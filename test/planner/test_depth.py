"""Routes that keep off the shallows."""

import json
import math

import numpy as np
import pytest
import shapely
from depth_files import ascii_grid, bar_grid
from harness import Harness
from pyproj import Transformer
from scenes import line
from scipy import ndimage

from usv_depso_planner import InputError, NoRouteError, Settings, plan, read_mission
from usv_depso_planner.chart.depth import cells
from usv_depso_planner.cli import main

ROUND_THE_BAR = 2 * (2 * math.hypot(30, 40) + 10)


@pytest.fixture
def lake(tmp_path):
    def lake(grid=None, stations="A,20,30\nB,90,30", **options):
        (tmp_path / "bed.asc").write_text(grid or bar_grid())
        (tmp_path / "stations.csv").write_text(f"name,x,y\n{stations}")
        return read_mission(tmp_path / "stations.csv", depth=tmp_path / "bed.asc", **options)

    return lake


@pytest.mark.parametrize(
    ("draft", "level", "length", "least"),
    [
        (1, 0, 140, 1),
        (1.1, 0, ROUND_THE_BAR, 5),
        (1.1, 0.2, 140, 1.2),
        (1, -0.5, ROUND_THE_BAR, 4.5),
    ],
)
def test_the_route_crosses_a_bar_only_if_the_draft_allows(lake, draft, level, length, least):
    result = plan(lake(), Settings(draft=draft, water_level=level, clearance=0))
    assert (result.length_m, result.least_depth_m) == pytest.approx((length, least), abs=0.01)


def test_a_plans_mission_can_be_planned_for_another_draft(lake):
    deep = plan(lake(), Settings(draft=2))
    assert line(deep.route).distance(shapely.box(50, 0, 60, 70)) >= 2
    assert plan(deep.mission, Settings(draft=0.5)).length_m == 140


@pytest.mark.parametrize("seed", range(4))
def test_every_metre_of_a_route_in_degrees_is_deep_enough_by_the_raw_grid(lake, seed):
    random = np.random.default_rng(seed)
    smooth = ndimage.gaussian_filter(random.normal(size=(40, 40)), 1.5)
    bed = (3 + smooth / smooth.std()).round(2).clip(0.1)
    corner = np.array([400_000, 6_700_000])
    places = corner + 10 * random.choice(np.argwhere(bed[::-1] >= 2.5), 12)[:, ::-1] + 5
    stations = "\n".join(f"S{k},{x},{y}" for k, (x, y) in enumerate(places))
    mission = lake(ascii_grid(bed, 10, corner), stations, crs="EPSG:32635")
    result = plan(mission, Settings(draft=2.5, skip_unreachable=True))
    to_utm = Transformer.from_crs("EPSG:4326", "EPSG:32635", always_xy=True)
    route = shapely.LineString([to_utm.transform(each.lon, each.lat) for each in result.route])
    column, row = ((shapely.get_coordinates(route.segmentize(0.02)) - corner) // 10).astype(int).T
    assert len(result.order) > 6
    assert result.least_depth_m == bed[::-1][row, column].min() >= 2.5


def test_a_grid_too_ragged_for_a_chart_only_loses_water(lake, monkeypatch):
    monkeypatch.setattr(cells, "MAX_SHORE_VERTICES", 200)
    bed = np.where(np.random.default_rng(0).random((61, 61)) < 0.01, 1, 5)
    depths = lake(ascii_grid(bed)).zones[0].depths
    row, column = np.nonzero(bed[::-1] == 1)
    shoals = shapely.points(10 * column + 5, 10 * row + 5)
    assert 0.3 * 610**2 < depths.at_least(2).area < 100 * (bed == 5).sum()
    assert not shapely.intersects(depths.at_least(2), shoals).any()
    assert shapely.contains(depths.less_than(2), shoals).all()


def test_an_error_gives_the_depth_at_the_station(lake):
    with pytest.raises(NoRouteError) as caught:
        plan(lake(stations="A,20,30\nBar,54,30"), Settings(draft=2, water_level=-0.25))
    assert (
        "'Bar' (#1) is in 0.75 m of water by bed.asc, with a draft of 2 m, 4.0 m from water "
        "that is deep enough" in str(caught.value)
    )
    with pytest.raises(NoRouteError, match=r"is cut off.*shallows"):
        plan(lake(ascii_grid([[5, 1, 5]], 40), "A,20,20\nB,100,20"), Settings(draft=2))


def test_no_data_is_water_only_if_the_user_says_so(lake):
    grid, settings = ascii_grid([[5, math.nan, 1]], 40), Settings(draft=2)
    with pytest.raises(NoRouteError, match=r"where bed.asc has no depth.*no-data-is-deep"):
        plan(lake(grid, "A,20,20\nB,60,20"), settings)
    result = plan(lake(grid, "A,20,20\nB,140,20", no_data_is_deep=True), settings)
    assert line(result.route).distance(shapely.box(80, 0, 120, 40)) >= 2
    assert result.least_depth_m == 5
    assert any("counts as deep water; give --water" in warning for warning in result.warnings)


def test_depths_and_a_draft_go_together(lake, tmp_path, capsys):
    with pytest.raises(InputError, match="need a draft"):
        plan(lake())
    (warning,) = plan(read_mission(tmp_path / "stations.csv"), Settings(draft=1)).warnings
    assert "no depths" in warning
    for words in (["--draft", "1"], ["--depth", str(tmp_path / "bed.asc")], ["--water-level", "1"]):
        assert main(["plan", str(tmp_path / "stations.csv"), *words]) == 2
        assert f"{words[0]} needs" in capsys.readouterr().err


def test_the_fence_keeps_the_shallows_out_and_the_outputs_tell_the_depth(lake, tmp_path, capsys):
    lake()
    words = f"plan {tmp_path}/stations.csv --depth {tmp_path}/bed.asc --crs local --datum 45,7"
    outputs = f"--fence 40 -o {tmp_path}/a.plan -o {tmp_path}/a.json -o {tmp_path}/a.svg"
    assert main(f"{words} {outputs} --draft 2 --clearance 5".split()) == 0
    assert "least depth 5 m" in capsys.readouterr().out
    assert json.loads((tmp_path / "a.json").read_text())["least_depth_m"] == 5
    assert "depth, m" in (tmp_path / "a.svg").read_text()
    to_metres = Transformer.from_crs("EPSG:4326", "+proj=aeqd +lat_0=45 +lon_0=7 +ellps=WGS84")
    (fence,) = json.loads((tmp_path / "a.plan").read_text())["geoFence"]["polygons"]
    inside = shapely.Polygon([to_metres.transform(*vertex) for vertex in fence["polygon"]])
    assert (shapely.box(0, 0, 110, 110) - shapely.box(50, 0, 60, 70)).contains(inside)


def test_a_changed_water_level_replans_under_way(lake):
    mission, boat = lake(), Harness(draft=0.8, clearance=0)
    boat.navigator.take_chart(lambda local: (mission.zones, ()))
    boat.at(20, 30)
    boat.give(mission)
    boat.at(25, 30)
    assert boat.legs[-1] == [(25, 30), (90, 30)]
    boat.configure(draft=0.8, clearance=0, water_level=-0.5)
    assert (max(y for _, y in boat.legs[-1]), boat.report["least_depth_m"]) == pytest.approx(
        (70, 4.5), abs=0.01
    )
    boat.configure(draft=0.8, clearance=0, water_level=0.1)
    assert (boat.legs[-1], boat.report["least_depth_m"]) == ([(25, 30), (90, 30)], 1.1)
    boat.configure(draft=0.8, clearance=0, water_level=-4.5)
    assert (boat.legs[-1], boat.report["state"]) == ([], "blocked")
    assert "0.50 m of water" in boat.report["error"]
