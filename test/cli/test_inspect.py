import json

import pytest
from depth_files import bar_grid, geojson
from pyproj import Geod
from shapely import box

LAKE = box(7, 45, 7.01, 45.01) - box(7.004, 45.004, 7.006, 45.006)


def test_areas_are_listed_with_their_size(run, tmp_path):
    (tmp_path / "lake.geojson").write_text(geojson((LAKE, {}), (box(7.1, 45, 7.101, 45.001), {})))
    data = json.loads(run("inspect", "lake.geojson", "--json")[0])
    lake, pond = data["areas"]
    expected = abs(Geod(ellps="WGS84").geometry_area_perimeter(LAKE)[0])
    assert (lake["area_m2"], lake["vertices"], lake["holes"]) == (pytest.approx(expected), 8, 1)
    assert (pond["holes"], data["stations"], data["depths"]) == (0, [], None)
    out, err = run("inspect", "lake.geojson")
    assert ("2 areas" in out, f"{expected / 1e4:.2f}" in out, err) == (True, True, "")


def test_depths_are_shown_as_they_would_be_read(run, tmp_path):
    (tmp_path / "bed.asc").write_text(bar_grid())
    out, _ = run("inspect", "bed.asc", "--crs", "local")
    assert "Depths of 1 to 5 m, for --depth: a grid of 11 x 11 cells, in metres" in out
    assert "metres are assumed" in out
    assert "0.3 to 1.52 m" in run("inspect", "bed.asc", "--crs", "local", "--depth-unit", "ft")[0]
    (tmp_path / "bed.asc").write_text(bar_grid()[:-4])
    assert "119 values" in run("inspect", "bed.asc", status=2)[1]


def test_soundings_are_both_stations_and_depths_but_heights_are_not(run, tmp_path):
    for heading, is_shown in (("depth_ft", True), ("elevation", False)):
        (tmp_path / "a.csv").write_text(f"x,y,{heading}\n0,0,10\n50,0,20\n0,50,30")
        out, err = run("inspect", "a.csv")
        assert (out.startswith("3 stations"), f"from '{heading}'" in out, err) == (
            True,
            is_shown,
            "",
        )


def test_an_obstacle_of_openstreetmap_is_an_area_and_no_station(run, tmp_path):
    ring = [{"lon": x, "lat": y} for x, y in LAKE.exterior.coords]
    reef = {"type": "way", "id": 1, "geometry": ring, "tags": {"natural": "reef"}}
    (tmp_path / "reef.json").write_text(json.dumps({"version": 0.6, "elements": [reef]}))
    assert run("inspect", "reef.json")[0].startswith("no stations\n\n1 area")


def test_a_bad_row_is_still_an_error(run, tmp_path):
    (tmp_path / "a.csv").write_text("lat,lon,hold\n45,7,soon")
    assert "line 2" in run("inspect", "a.csv", status=2)[1]
