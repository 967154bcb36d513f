"""Lines in a mission, against brute force and Shapely."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from scenes import afloat, line, mission, random_lake, xy
from shapely import LineString, box

from usv_depso_planner import InputError, Line, NoRouteError, Settings, Station, plan
from usv_depso_planner.model import LatLon, Run
from usv_depso_planner.planner import plan_request
from usv_depso_planner.planner.request import Request, Stop

HOME = Station("home", 0, 0)


def with_lines(*ways, stations=(), **more):
    lines = tuple(Line(f"T{k}", LineString(way)) for k, way in enumerate(ways))
    return mission(stations, lines=lines, **more)


def sailed(result, index):
    return shapely.MultiLineString([xy(c) for run, c in result.runs.items() if run.line == index])


def seconds(way, speed, current):
    """By solving |step - t x current| = t x speed for each step."""
    steps = np.diff(way, axis=0)
    a = speed**2 - np.dot(current, current)
    return sum(max(np.roots([a, 2 * step @ current, -step @ step]).real) for step in steps)


@pytest.mark.parametrize("seed", range(6))
def test_order_and_directions_are_the_quickest_of_all(seed):
    random = np.random.default_rng(seed)
    ways = [random.uniform(0, 300, (2 + k % 2, 2)) for k in range(4)]
    station, current, is_open = (
        random.uniform(0, 300, (1, 2)),
        random.uniform(-0.6, 0.6, 2) * (seed > 1),
        seed % 2,
    )
    result = plan(
        with_lines(*ways, stations=station, home=HOME),
        Settings(current=tuple(current), open=bool(is_open)),
    )
    a = 1.5**2 - current @ current
    best = math.inf
    for order in itertools.permutations([*ways, station]):
        for turns in itertools.product((1, -1), repeat=5):
            parts = [each[::turn] for each, turn in zip(order, turns, strict=True)]
            steps = np.diff(np.vstack([(0, 0), *parts, *([] if is_open else [(0, 0)])]), axis=0)
            drift = steps @ current
            best = min(best, ((np.sqrt(drift**2 + a * (steps**2).sum(axis=1)) - drift) / a).sum())
    assert result.duration_s == pytest.approx(best) == seconds(xy(result.route), 1.5, current)
    assert result.lower_bound_m <= result.length_m
    assert result.order == [0]
    for run, corners in result.runs.items():
        assert xy(corners) == pytest.approx(ways[run.line][:: 1 if run.is_forward else -1])
    assert sorted(run.line for run in result.runs) == [0, 1, 2, 3]


@pytest.mark.parametrize("seed", range(8))
def test_lines_are_cut_at_land_and_all_that_is_clear_is_sailed(seed):
    random = np.random.default_rng(seed)
    lake = random_lake(random)
    ways = [random.uniform(-130, 130, (3, 2)) for _ in range(4)]
    home = Station("home", *afloat(lake, 1, random, 4)[0])
    result = plan(
        with_lines(*ways, water=lake, home=home), Settings(clearance=3, skip_unreachable=True)
    )
    assert lake.contains(line(result.route))
    assert lake.boundary.distance(line(result.route)) >= 3
    clear = max(shapely.get_parts(lake.buffer(-3.2)), key=shapely.area)
    for index, way in enumerate(ways):
        missed = (LineString(way) & clear) - sailed(result, index).buffer(1e-6)
        assert all(part.length < 0.5 for part in shapely.get_parts(missed))
        runs = [*result.runs, *(run for run, _ in result.skipped_runs)]
        assert sum(run.length_m for run in runs if run.line == index) == pytest.approx(
            LineString(way).length, abs=0.01
        )
    assert any("lines are cut where they cross land" in warning for warning in result.warnings)


def test_a_ring_is_sailed_all_round():
    ring = box(40, -10, 60, 10).exterior.coords
    result = plan(with_lines(ring, home=HOME, avoid=box(45, -5, 55, 5)))
    assert sailed(result, 0).equals(LineString(ring))
    assert result.warnings == ()


def test_without_a_home_the_route_starts_on_a_line():
    result = plan(with_lines([(0, 0), (100, 0)], [(0, 10), (100, 10)]))
    assert (result.length_m, result.closed) == (220, True)
    assert plan(with_lines([(0, 0), (100, 0)]), Settings(open=True)).length_m == 100


PONDS = box(-10, -10, 110, 30) | box(-10, 50, 110, 90)


@pytest.mark.parametrize("home", [HOME, None])
@pytest.mark.parametrize(("y", "cause"), [(70, "is cut off"), (40, "lies on land")])
def test_a_line_that_cannot_be_reached_is_an_error_unless_it_may_be_skipped(home, y, cause):
    given = with_lines(*([(0, y), (100, y)] for y in (y, 0, 10)), water=PONDS, home=home)
    with pytest.raises(NoRouteError, match=f"line 'T0' {cause}") as caught:
        plan(given)
    assert (caught.value.runs, str(caught.value).count("T0")) == ((Run(0, 0, 100),), 1)
    result = plan(given, Settings(skip_unreachable=True))
    assert (result.length_m, [run for run, _ in result.skipped_runs]) == (220, [Run(0, 0, 100)])
    assert "T0" in "".join(result.warnings)


def test_a_first_station_ashore_gives_way_to_a_line_as_the_start():
    given = with_lines([(0, 0), (100, 0)], stations=[(50, 40)], water=PONDS)
    result = plan(given, Settings(skip_unreachable=True))
    assert (result.length_m, len(result.runs), len(result.skipped)) == (200, 1, 1)


@pytest.mark.parametrize("seed", range(6))
def test_a_line_longer_than_a_battery_is_split_and_nothing_of_it_is_lost(seed):
    random = np.random.default_rng(seed)
    lake = random_lake(random)
    body = max(shapely.get_parts(lake.buffer(-3)), key=shapely.area)
    home = Station("home", *afloat(lake, 1, random, 4)[0])
    given = with_lines(
        body.exterior.coords, stations=afloat(lake, 3, random, 4), water=lake, home=home
    )
    result = plan(given, Settings(endurance=520, current=(0.2, 0), dwell=10, time_limit=0.1))
    assert len(result.runs) > 1
    assert max(sortie.duration_s for sortie in result.sorties) <= 520
    assert sailed(result, 0).length == pytest.approx(body.exterior.length)
    assert sailed(result, 0).buffer(1e-6).contains(body.exterior)
    assert sorted(result.order) == [0, 1, 2]


def test_the_part_of_a_line_that_is_out_of_range_is_named_or_skipped():
    given, settings = (
        with_lines([(0, 10), (2000, 10)], home=HOME),
        Settings(speed=1, endurance=2000),
    )
    with pytest.raises(NoRouteError, match="line 'T0' is out of range"):
        plan(given, settings)
    result = plan(given, replace(settings, skip_unreachable=True, time_limit=0.1))
    ((lost, _),) = result.skipped_runs
    assert (lost.start_m, lost.end_m) == (pytest.approx(950, abs=10), 2000)
    assert sailed(result, 0).length == pytest.approx(lost.start_m)


def test_a_lead_is_sailed_first_in_its_direction_if_the_battery_allows():
    given = with_lines([(10, 0), (100, 0)], [(10, 5), (100, 5)])
    request = Request(Stop(HOME), (Run(1, 0, 90),), Stop(HOME), lead=Run(0, 60, 0))
    first, _ = plan_request(given, None, request, Settings()).runs
    assert first == Run(0, 60, 0)
    settings = Settings(speed=1, endurance=300, time_limit=0.05)
    result = plan_request(given, None, replace(request, first_endurance=50), settings)
    assert sorted(run.length_m for run in result.runs) == [60, 90]
    assert max(sortie.duration_s for sortie in result.sorties) <= 300


def test_a_line_in_degrees_keeps_its_ends():
    given = replace(
        mission([]),
        datum=LatLon(45, 7),
        lines=(Line("T", LineString([(7, 45), (7.01, 45.01)]), geographic=True),),
    )
    ((first, *_, last),) = plan(given).runs.values()
    assert sorted([first.lon, last.lon, first.lat, last.lat]) == pytest.approx(
        [7, 7.01, 45, 45.01], abs=1e-9
    )
    with pytest.raises(InputError, match="line 'T' is in latitude and longitude"):
        plan(replace(given, datum=None))
