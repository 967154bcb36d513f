"""Routes through the water, against Shapely and a visibility graph by brute force."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import shapely
import shapely.affinity
from oracles import shortest, way_lengths
from scenes import afloat, line, mission, random_lake, xy
from shapely import Point, Polygon, box

from usv_depso_planner import InputError, Mission, NoRouteError, Settings, Zone, plan
from usv_depso_planner.chart import water as water_module
from usv_depso_planner.chart.chart import Chart, chart_of
from usv_depso_planner.chart.grid import grid_zone
from usv_depso_planner.chart.legs import ChartedLegs, Legs, legs_between
from usv_depso_planner.chart.pace import Pace
from usv_depso_planner.planner import stops

POND = box(0, 0, 100, 100)
EXACT = Settings(clearance=0)


def measured(zone, points, clearance):
    legs = legs_between(points, Pace(1), Chart([zone], None, clearance), threads=2)
    legs.measure_all()
    return legs.travel(range(len(points))).table


@pytest.mark.parametrize("seed", range(15))
def test_legs_are_the_shortest_at_any_angle(seed):
    random = np.random.default_rng(seed)
    water = random_lake(random)
    points = afloat(water, 12, random, margin=0.01)
    found = measured(Zone(water, keep_in=True), points, 0)
    assert found == pytest.approx(way_lengths(water, points), abs=1e-3)


@pytest.mark.parametrize("seed", range(10))
def test_legs_with_a_clearance_are_within_2_percent_of_it(seed):
    random = np.random.default_rng(seed)
    water = random_lake(random, islands=4)
    clearance = random.uniform(1, 5)
    points = afloat(water, 8, random, margin=1.1 * clearance)
    found = measured(Zone(water, keep_in=True), points, clearance)
    assert (found >= way_lengths(water.buffer(-0.98 * clearance, 3), points) - 1e-6).all()
    assert (found <= way_lengths(water.buffer(-1.07 * clearance, 5), points) + 1e-6).all()


@pytest.mark.parametrize("seed", range(12))
def test_legs_on_a_grid_are_the_shortest_and_never_squeeze_between_diagonal_cells(seed):
    random = np.random.default_rng(seed)
    blocked = random.random((14, 14)) < 0.22
    blocked[np.arange(2, 10), np.arange(2, 10)] = True
    rows, columns = np.nonzero(blocked)
    land = shapely.union_all(
        shapely.box(columns - 1e-4, rows - 1e-4, columns + 1.0001, rows + 1.0001)
    )
    water = box(0, 0, 14, 14) - land
    points = np.floor(afloat(water, 10, random)) + 0.5
    points = np.unique(points, axis=0)
    zone = grid_zone(blocked, 1.0, (0, 0, 0), keep_in=True, source="map")
    assert measured(zone, points, 0) == pytest.approx(way_lengths(water, points), abs=5e-3)


@pytest.mark.parametrize("seed", range(40))
def test_no_route_comes_within_the_clearance_but_on_a_spur_with_a_warning(seed):
    random = np.random.default_rng(seed)
    if seed % 2:
        water = random_lake(random, islands=12)
        zone = Zone(water, keep_in=True)
    else:
        blocked, yaw = random.random((25, 30)) < 0.1, random.uniform(-3, 3)
        rows, columns = np.nonzero(~blocked)
        cells = shapely.union_all(shapely.box(8 * columns, 8 * rows, 8 * columns + 8, 8 * rows + 8))
        water = shapely.affinity.rotate(cells, yaw, (0, 0), use_radians=True)
        water = shapely.affinity.translate(water, 500, -70)
        zone = grid_zone(blocked, 8.0, (500, -70, yaw), keep_in=True, source="map")
    clearance, points = random.choice([0, 0.5, 2, 5]), afloat(water, 25, random)
    stations = mission(points).stations
    settings = Settings(clearance=clearance, skip_unreachable=True, current=(0.4, -0.2))
    result = plan(Mission(stations, zones=(zone,)), settings)

    assert sorted([*result.order, *(index for index, _ in result.skipped)]) == list(range(25))
    assert water.covers(line(result.route))
    depths = shapely.distance(water.boundary, shapely.points(points))
    near = [index for index in result.order if depths[index] < clearance]
    assert len(near) == sum("spur" in warning for warning in result.warnings)
    for ends in np.stack([xy(result.route)[:-1], xy(result.route)[1:]], axis=1):
        leg = shapely.LineString(ends)
        if leg.distance(water.boundary) < clearance:
            assert leg.length <= 5.01 * clearance
            assert any((ends == points[index]).all(axis=1).any() for index in near)


@pytest.mark.parametrize("seed", range(5))
def test_the_order_is_chosen_on_the_ways_through_the_water(seed):
    random = np.random.default_rng(seed)
    water = random_lake(random, islands=12)
    points = afloat(water, 11, random, margin=0.01)
    result = plan(mission(points, water=water), EXACT)
    best = shortest(way_lengths(water, points))
    assert result.length_m == pytest.approx(best, abs=0.01)
    assert 0.9 * best < result.lower_bound_m <= best + 0.01


def test_a_passage_is_used_if_it_is_just_wide_enough():
    def through(width):
        walls = box(45, 0, 55, 50 - width / 2) | box(45, 50 + width / 2, 55, 100)
        return plan(mission([(10, 20), (90, 20)], water=POND - walls))

    assert through(4.05).order == [0, 1]
    with pytest.raises(NoRouteError, match=r"#1 is cut off by a passage too narrow.*80\.0 m"):
        through(3.95)


def test_a_station_on_land_is_named_with_its_distance_or_skipped():
    ashore = mission([(107, 50), (10, 10), (90, 90)], water=POND)
    with pytest.raises(NoRouteError, match=r"station #0 is on land .* 7\.0 m from the water"):
        plan(ashore)
    result = plan(ashore, Settings(skip_unreachable=True))
    assert (result.order, result.closed, result.skipped[0].station) == ([1, 2], True, 0)
    with pytest.raises(NoRouteError, match="station #0"):
        plan(ashore, Settings(skip_unreachable=True, start=0))


def test_the_odd_one_out_is_the_one_that_is_cut_off():
    ponds = POND | box(120, 0, 140, 20)
    with pytest.raises(
        NoRouteError, match=r"^station #0 is cut off: it is in other water, 30\.0 m"
    ):
        plan(mission([(130, 10), (10, 10), (90, 90)], water=ponds))


def test_nothing_afloat_is_an_error_even_when_skipping():
    with pytest.raises(NoRouteError, match="inside the chart"):
        plan(mission([(10, 10), (20, 20)], avoid=POND), Settings(skip_unreachable=True))


def test_a_spur_passes_over_a_pool_that_leads_nowhere():
    pool, neck = box(-9, 47.9, -4.8, 52.1), box(-5, 49, 0, 51)
    result = plan(mission([(50, 50), (-3.5, 50)], water=POND | pool | neck))
    assert result.length_m == pytest.approx(107, abs=0.01)
    assert "1.0 m from the shore" in result.warnings[0]


def test_a_station_far_up_a_creek_is_cut_off():
    with pytest.raises(NoRouteError, match="too narrow"):
        plan(mission([(50, 50), (-30, 50)], water=POND | box(-40, 49, 0, 51)))


@pytest.mark.parametrize(("x", "clearance"), [(0, 0), (2, 2), (2.01, 2)])
def test_a_station_just_at_the_clearance_needs_no_warning(x, clearance):
    result = plan(mission([(50, 50), (x, 50), (x, 50)], water=POND), Settings(clearance=clearance))
    assert result.length_m == pytest.approx(2 * (50 - x), abs=0.01)
    assert not result.warnings


def test_a_pier_without_width_and_a_ring_that_touches_itself_are_land():
    pier = Polygon([(0, 0), (50, 0), (50, 80), (50, 0), (100, 0), (100, 100), (0, 100)])
    bow_tie = Polygon([(40, -50), (60, 80), (40, 80), (60, -50)])
    for chart in ({"water": pier}, {"water": POND, "avoid": bow_tie}):
        assert xy(plan(mission([(10, 10), (90, 10)], **chart)).route)[:, 1].max() >= 82


def test_a_circular_fence_is_kept_to():
    fence = Zone(Point(50, 0), keep_in=False, radius=20)
    result = plan(mission([(0, 0), (100, 0)], fences=(fence,)))
    assert 22 <= line(result.route).distance(Point(50, 0)) < 22.2


def test_the_last_check_withholds_an_unsafe_route(monkeypatch):
    monkeypatch.setattr(ChartedLegs, "corners", Legs.corners)
    with pytest.raises(NoRouteError, match="failed its last check"):
        plan(mission([(-9, 50), (109, 50)], avoid=POND))


def test_the_graph_is_kept_while_the_chart_is_unchanged():
    first, again = (mission([], water=box(0, 0, 9, 9)).zones for _ in range(2))
    assert chart_of(first, None, 2.0) is chart_of(again, None, 2.0)
    assert chart_of(first, None, 2.0) is not chart_of(first, None, 3.0)


def test_limits_are_refused_by_name(monkeypatch):
    with pytest.raises(InputError, match=r"2,000\.0 km across; the limit is 1,000 km"):
        plan(mission([(1, 1)], fences=(Zone(box(0, 0, 2e6, 9), keep_in=True),)))
    with pytest.raises(InputError, match="5,001 stations; the limit with a chart is 5,000"):
        plan(mission(np.ones((stops.MAX_STATIONS_WITH_CHART + 1, 2)), water=POND))
    monkeypatch.setattr(water_module, "MAX_SHORE_VERTICES", 4)
    with pytest.raises(InputError, match="5 shore vertices"):
        plan(mission([(1, 1)], water=box(0, 0, 7, 7)))


def test_threads_can_share_the_water_from_its_first_use():
    moat = Point(0, 0).buffer(100, 500) - Point(0, 0).buffer(30, 500)
    starts, ends = np.random.default_rng(0).uniform(-100, 100, (2, 20, 2))
    lines = shapely.linestrings(np.stack([starts, ends], axis=1))
    safe = shapely.covers(moat, lines) & (shapely.distance(moat.boundary, lines) > 2)
    with ThreadPoolExecutor(3) as pool:
        for _ in range(100):
            water = water_module.Water([Zone(moat, keep_in=True)], None)
            answers = [pool.submit(water.allows, starts, ends, 2) for _ in range(3)]
            assert all((answer.result() == safe).all() for answer in answers)
