"""Wide charts give the routes that their near parts give alone."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from scenes import line, mission
from shapely import MultiPolygon, Point, Polygon, box

from usv_depso_planner import Mission, NoRouteError, Settings, Station, Zone, plan
from usv_depso_planner.chart import clipping, water
from usv_depso_planner.chart.frame import about
from usv_depso_planner.model import LatLon
from usv_depso_planner.planner.charting import charted

PAIR = [(45.002, -93.008), (45.002, -93.002)]
ISLAND = box(-93.0055, 45.001, -93.0045, 45.003)
LAKE = box(-93.01, 45, -93, 45.005) - ISLAND
FAR = box(-75, 40, -74, 41)


def on_earth(lat_lon, water=None, avoid=None, datum=None):
    zones = tuple(
        Zone(shape, keep_in=shape is water, geographic=True, source=source)
        for shape, source in ((water, "lakes.shp"), (avoid, "land.shp"))
        if shape is not None
    )
    stations = (Station(f"#{k}", 0, 0, lat=lat, lon=lon) for k, (lat, lon) in enumerate(lat_lon))
    return about(Mission(tuple(stations), zones=zones), LatLon(*(datum or lat_lon[0])))


def length(lat_lon, **zones):
    return plan(on_earth(lat_lon, **zones)).length_m


@pytest.mark.parametrize(("kind", "near"), [("water", LAKE), ("avoid", ISLAND)])
def test_what_is_far_away_changes_nothing(kind, near):
    result = plan(on_earth(PAIR, **{kind: MultiPolygon([FAR, near])}))
    assert result.length_m == pytest.approx(length(PAIR, **{kind: near}), abs=0.01)
    assert not result.warnings
    assert result.mission.zones[-1].shape.equals(near)


def test_a_chart_within_the_limits_is_left_alone():
    given = on_earth(PAIR, water=LAKE | box(-89, 47, -88, 48))
    assert charted(given, Settings())[0].zones == given.zones


def test_a_continent_is_cut_even_if_its_outline_crosses_itself():
    coast = [(-93.1, 44.99), (-93.006, 44.99), (-93.005, 45.004), (-93.004, 44.99), (-92.9, 44.99)]
    continent = Polygon(
        [(-120, 44), *coast, (-70, 44), (-70, 20), (-60, 10), (-60, 20), (-120, 10)]
    )
    assert not continent.is_valid
    assert length(PAIR, avoid=continent) == pytest.approx(length(PAIR, avoid=Polygon(coast)), 1e-5)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("is_split", [True, False])
def test_across_the_180th_meridian(side, is_split):
    pair = [(-17, side * 179.99), (-17, -side * 179.99)]
    halves = [box(179.995, -17.01, 180, -16.99), box(-180, -17.01, -179.995, -16.99)]
    parts = halves if is_split else [box(-179.995, -17.01, 179.995, -16.99)]
    wide = length(pair, avoid=MultiPolygon([*parts, FAR]))
    assert wide == pytest.approx(length(pair, avoid=MultiPolygon(halves)), abs=0.01)
    assert wide > 1.5 * length(pair)


def test_round_the_pole():
    pair, land = [(89.9, 179), (89.9, -179)], box(-179.6, 89.899, -179.5, 89.901)
    wide = length(pair, avoid=MultiPolygon([land, FAR]))
    assert wide == pytest.approx(length(pair, avoid=land), rel=1e-4)


def test_too_many_vertices_narrow_the_window(monkeypatch):
    rocks = [Point(x, 0).buffer(10) for x in range(0, 60_000, 200)]
    expected = plan(mission([(-50, 0), (450, 0)], avoid=MultiPolygon(rocks[:3]))).length_m
    for module in (water, clipping, clipping.pieces):
        monkeypatch.setattr(module, "MAX_SHORE_VERTICES", 2000)
    result = plan(mission([(-50, 0), (450, 0)], avoid=MultiPolygon(rocks)))
    assert result.length_m == pytest.approx(expected)


def test_other_lakes_are_dropped_but_not_water_that_adjoins():
    arm, pond = box(-93, 45.001, -92.99, 45.002), box(-92.9, 45, -92.89, 45.01)
    result = plan(on_earth(PAIR, water=MultiPolygon([LAKE, arm, pond, FAR])))
    assert shapely.union_all(result.mission.zones[-1].shape.geoms).equals(LAKE | arm)


def test_what_is_cut_away_is_not_taken_for_water():
    wall = box(40, -2e6, 60, 2e6)
    with pytest.raises(
        NoRouteError, match=r"A way may lie outside the .* km that the chart is clip"
    ):
        plan(mission([(0, 0), (100, 0)], avoid=wall))


def test_a_long_detour_gets_a_warning():
    bends = [box(40, -2e6, 60, 30_000), box(-3000, -25_000, -2000, 2e6)]
    land = shapely.union_all([*bends, box(40, 30_000, 30_000, 30_100)])
    result = plan(mission([(-4000, 0), (100, 0)], avoid=land))
    assert "a shorter way may lie outside" in result.warnings[0]
    assert not line(result.route).intersects(land)


def test_a_lake_within_the_limits_is_kept_whole_among_wide_land():
    lake = box(0, 0, 200_000, 1000)
    result = plan(mission([(10, 500), (900, 500)], water=lake, avoid=box(400, -2e6, 500, 700)))
    assert result.mission.zones[0].shape.contains(lake)
    assert not result.warnings


@pytest.mark.parametrize("kind", ["water", "avoid"])
def test_a_stray_station_is_left_outside(kind):
    zone = {kind: MultiPolygon([FAR, LAKE if kind == "water" else ISLAND])}
    result = plan(on_earth([*PAIR, (45, 93)], **zone), Settings(skip_unreachable=True))
    assert result.length_m == pytest.approx(length(PAIR, **zone))
    assert "is clipped to" in result.skipped[0].reason


def test_a_stray_first_station_is_not_the_central_one():
    given = on_earth([(45, 93), *PAIR], water=MultiPolygon([FAR, LAKE]))
    assert clipping.is_too_wide(given)
    assert clipping.central_position(given) == pytest.approx(PAIR[0], abs=0.01)


def test_hints_see_the_whole_file():
    unsigned = [(lat, -lon) for lat, lon in PAIR]
    with pytest.raises(NoRouteError, match="longitudes west"):
        plan(on_earth(unsigned, water=MultiPolygon([FAR, LAKE])))


def test_obstacles_that_are_all_far_away_get_a_warning():
    (warning,) = plan(on_earth(PAIR, avoid=box(10, 10, 80, 60))).warnings
    assert "nothing of land.shp lies near the stations" in warning


@pytest.mark.parametrize("zone", [{"water": LAKE | FAR}, {"avoid": ISLAND | FAR}])
def test_the_chart_is_the_same_with_one_more_station_nearby(zone):
    given = on_earth(PAIR, **zone)
    more = replace(on_earth([*PAIR, (45.004, -93.001)]), zones=given.zones)
    assert charted(given, Settings())[1] is charted(more, Settings())[1]
    assert charted(replace(given, stations=()), Settings(snap=5))[1].water.contains(np.zeros(2))
