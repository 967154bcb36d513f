"""Ways that are measured only where they are wanted, against all ways and against brute force."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
import shapely
from oracles import shortest, way_lengths
from scenes import afloat, line, mission, random_lake

from usv_depso_planner import NoRouteError, Settings, Zone, plan
from usv_depso_planner.chart.chart import Chart
from usv_depso_planner.chart.outline import corners_of, outline_of
from usv_depso_planner.chart.pace import Pace
from usv_depso_planner.chart.visibility import graph, table
from usv_depso_planner.chart.visibility.table import WayTable


@pytest.fixture
def large(monkeypatch):
    """Every chart is treated as a large one is, and searches are often cut short."""
    monkeypatch.setattr(table, "STEPS_A_POINT", 0)
    monkeypatch.setattr(table, "FIRST_STEPS", 4)


def cluttered(random, size=90, share=0.02):
    """Specks, and three piers from alternate sides."""
    blocked = random.random((size, size)) < share
    blocked[: 3 * size // 4, [size // 4, 3 * size // 4]] = blocked[size // 4 :, size // 2] = True
    return outline_of(~blocked, corners_of(~blocked))


def ways_in(water, points, clearance=0.0, threads=2):
    chart = Chart([Zone(water, keep_in=True)], None, clearance)
    return WayTable(chart.graph, points, Pace(1), threads)


@pytest.mark.parametrize("seed", range(8))
def test_no_cost_is_too_high_and_a_measured_one_is_right(large, seed):
    random = np.random.default_rng(seed)
    water = random_lake(random, islands=12) - shapely.box(-2, -200, 2, 200 if seed % 2 else 60)
    points = np.vstack([afloat(body, 10, random, 0.01) for body in shapely.get_parts(water)[:2]])
    truth, ways = way_lengths(water, points), ways_in(water, points)
    ways.measure_for_tour()
    assert (np.isfinite(ways.costs) == np.isfinite(truth)).all()
    for pair in random.integers(len(points), size=(10, 2)):
        ways.measure(pair)
        assert ways.is_measured[tuple(pair)]
        assert (ways.costs == ways.costs.T).all()
        assert (ways.costs <= truth + 1e-3).all()
        assert ways.costs[ways.is_measured] == pytest.approx(truth[ways.is_measured], abs=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_the_route_on_a_large_chart_is_the_shortest(large, seed):
    random = np.random.default_rng(seed)
    water = random_lake(random, islands=14)
    points = afloat(water, 11, random, margin=0.01)
    is_open = bool(seed % 2)
    best = shortest(way_lengths(water, points), end=None if is_open else 0)
    result = plan(mission(points, water=water), Settings(clearance=0, open=is_open))
    assert result.length_m == pytest.approx(best, rel=3e-4)
    assert result.lower_bound_m <= best + 1e-3


@pytest.mark.parametrize("more", [{}, {"current": (0.5, -0.3), "end": 3}, {"endurance": 650}])
def test_few_legs_give_the_route_that_all_give(monkeypatch, more):
    random = np.random.default_rng(0)
    water = cluttered(random)
    job = mission(afloat(water, 30, random, margin=1), water=water)
    settings, results = Settings(clearance=0.5, speed=1, **more), []
    for steps in (np.inf, 0):
        monkeypatch.setattr(table, "STEPS_A_POINT", steps)
        results.append(plan(job, settings))
    by_all, by_few = results
    assert by_few.duration_s == pytest.approx(by_all.duration_s, rel=1e-3)
    assert line(by_few.route).distance(water.boundary) >= 0.5
    assert max(each.duration_s for each in by_few.sorties) <= more.get("endurance", np.inf)
    assert plan(job, replace(settings, threads=1)).route == by_few.route


def test_sorties_among_specks_fit_by_their_measured_legs(large):
    random = np.random.default_rng(1)
    free = random.random((120, 120)) > 0.01
    water = outline_of(free, corners_of(free))
    job = mission(afloat(water, 30, random, margin=1), water=water)
    result = plan(job, Settings(clearance=0.5, speed=1, endurance=300, time_limit=0.2))
    assert sorted(result.order) == list(range(30))
    assert len(result.sorties) > 1
    assert all(line(each.route).length <= 300 for each in result.sorties)


def test_a_station_in_a_pool_is_found_out_without_searching_the_whole_chart(large):
    random = np.random.default_rng(2)
    free = random.random((200, 200)) > 0.01
    free[95:106, 95:106], free[96:105, 96:105], free[100, 95] = False, True, True
    water = outline_of(free, corners_of(free))
    points = np.vstack([afloat(water, 5, random, margin=2), (100.5, 100.5)])
    with pytest.raises(NoRouteError, match="#5 is cut off by a passage too narrow"):
        plan(mission(points, water=water), Settings(clearance=1))
    chart = Chart([Zone(water, keep_in=True)], None, 1)
    assert table.groups_of(chart.graph, points).tolist() == [0, 0, 0, 0, 0, 5]
    assert np.count_nonzero(chart.graph.lists.places) < len(chart.graph.marks.points) / 10


@pytest.mark.parametrize("steps", [np.inf, 0])
def test_a_gap_too_narrow_to_turn_in_is_passed_by_way_of_a_station(monkeypatch, steps):
    monkeypatch.setattr(table, "STEPS_A_POINT", steps)
    walls = shapely.box(-5, 1.001, 5, 50) | shapely.box(-5, -50, 5, -1.001)
    water = shapely.box(-50, -50, 50, 50) - walls
    points = [(20, 0), (-20, 0), *itertools.product((-30, 30), (-30, 30))]
    result = plan(mission(points, water=water), Settings(clearance=1))
    assert sorted(result.order) == list(range(6))
    assert line(result.route).distance(walls) >= 1
    ways = ways_in(water, np.array(points, float), clearance=1)
    ways.measure_for_tour()
    ways.measure((2, 5))
    way = shapely.LineString(ways.corners(2, 5))
    assert way.length == pytest.approx(ways.costs[2, 5])
    assert way.distance(walls) >= 1


@pytest.mark.parametrize("seed", range(4))
def test_a_way_is_the_same_from_either_end_even_right_beside_a_mark(seed):
    random = np.random.default_rng(seed)
    water = random_lake(random, islands=10)
    edge = max(shapely.get_parts(water.buffer(-4.01, 64)), key=shapely.area).boundary
    points = random.choice(shapely.get_coordinates(edge), 12, replace=False)
    ways = ways_in(water, points, clearance=4)
    for a, b in itertools.combinations(range(len(points)), 2):
        there, back = (shapely.LineString(ways.corners(*ends)) for ends in ((a, b), (b, a)))
        assert there.length == pytest.approx(back.length)


def test_lists_that_find_no_room_are_worked_out_again(monkeypatch):
    monkeypatch.setattr(graph, "MOST_KEPT", 40)
    random = np.random.default_rng(3)
    water = random_lake(random)
    points = afloat(water, 12, random, margin=0.01)
    ways = ways_in(water, points)
    ways.measure_all()
    assert ways.costs == pytest.approx(way_lengths(water, points), abs=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_an_outline_is_the_valid_union_of_its_cells(seed):
    random = np.random.default_rng(seed)
    for _ in range(40):
        cells = random.random(random.integers(8, 16, 2)) < random.uniform(0.2, 1)
        if random.random() < 0.3:  # a lake with an island with ponds
            cells[1:-1, 1:-1] = np.pad(cells[2:-2, 2:-2], 1)
        rows, columns = np.nonzero(cells)
        outline = outline_of(cells, corners_of(cells))
        assert outline.is_valid
        assert outline.equals(shapely.union_all(shapely.box(columns, rows, columns + 1, rows + 1)))
