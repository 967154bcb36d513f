"""Ends, time, current and sorties, against brute force."""

import itertools
import math

import numpy as np
import pytest
import shapely
from oracles import distances, sailing_time, shortest
from scenes import SQUARE, afloat, line, mission, random_lake, xy

from usv_depso_planner import InputError, NoRouteError, Settings, Station, plan
from usv_depso_planner.search.sorties.split import Rules, split, total_travel
from usv_depso_planner.search.travel_times import TravelTimes

ENDS = [({}, 0), ({"open": True}, None), ({"end": 4}, 4)]


def times(points, speed, current):
    return np.array([[sailing_time(b - a, speed, current) for b in points] for a in points])


def duration(sortie, settings):
    steps = np.diff(xy(sortie.route), axis=0)
    sailing = sum(sailing_time(step, settings.speed, settings.current) for step in steps)
    return sailing + settings.dwell * len(sortie.order)


def test_a_square_is_sailed_round_with_its_arrival_times():
    result = plan(mission(SQUARE), Settings(speed=2, dwell=10))
    assert (result.order, result.closed, result.length_m) == ([0, 1, 2, 3], True, 400)
    assert [corner.arrival_s for corner in result.route] == [0, 60, 120, 180, 240]
    assert result.duration_s == 240


def test_a_stations_own_hold_time_wins():
    assert plan(mission(SQUARE, dwell=0), Settings(speed=2, dwell=10)).duration_s == 200


@pytest.mark.parametrize(
    ("points", "length"),
    [
        ([(3, 4)], 0),
        ([(0, 0), (3, 4)], 10),
        ([(1, 1)] * 20, 0),
        ([(k * 7 % 20, 0) for k in range(20)], 38),
    ],
)
def test_one_two_repeated_and_collinear_stations(points, length):
    result = plan(mission(points))
    assert sorted(result.order) == list(range(len(points)))
    assert result.length_m == pytest.approx(length)


def test_home_is_the_start_and_no_station():
    result = plan(mission(SQUARE, home=Station("home", 50, 0)))
    assert (result.route[0].x, result.route[0].station, len(result.order)) == (50, None, 4)
    assert result.length_m == 400


@pytest.mark.parametrize("start", [2, "2", "#2"])
def test_the_start_is_found_by_name_or_index(start):
    result = plan(mission(SQUARE), Settings(start=start, end=0))
    assert (result.order[0], result.order[-1], result.closed) == (2, 0, False)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"start": 4}, "indices run from 0 to 3"),
        ({"end": "pier"}, "no station is called 'pier'"),
        ({"end": 1, "open": True}, "not both"),
        ({"endurance": 99, "open": True}, "every sortie returns home"),
        ({"current": (1.5, 0)}, "as fast as the boat"),
        ({"clearance": -1}, "clearance must be a number from 0"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(InputError, match=message):
        plan(mission(SQUARE), Settings(**settings))


def test_a_station_that_is_nowhere_is_named():
    with pytest.raises(InputError, match="station #1 is at x=nan"):
        plan(mission([(0, 0), (math.nan, 0)]))


@pytest.mark.parametrize(("ends", "end"), ENDS)
@pytest.mark.parametrize("seed", range(6))
def test_in_a_current_the_route_is_the_quickest(seed, ends, end):
    random = np.random.default_rng(seed)
    points, current = random.uniform(0, 500, (6 + seed, 2)), tuple(random.uniform(-0.9, 0.9, 2))
    settings = Settings(current=current, **ends)
    result = plan(mission(points), settings)
    assert result.duration_s == pytest.approx(shortest(times(points, 1.5, current), 0, end))
    assert result.duration_s == pytest.approx(duration(result.sorties[0], settings))
    assert 0.9 * result.duration_s < result.lower_bound_s <= result.duration_s
    assert result.lower_bound_m <= shortest(distances(points), 0, end)


def test_the_current_decides_which_way_round_an_island_is_quicker():
    start, goal, tips = (0, 0), (100, 0), [(5, 30), (50, -42)]
    scene = mission([start, goal], avoid=shapely.Polygon([*tips, (60, 0)]))
    chosen = set()
    for current in [(0, 0), (1.3, 0), (0.9, 0.9), (0.9, -0.9)]:
        result = plan(scene, Settings(clearance=0, open=True, current=current))
        ways = [np.diff([start, tip, goal], axis=0) for tip in tips]
        best = min(sum(sailing_time(step, 1.5, current) for step in way) for way in ways)
        assert result.duration_s == pytest.approx(best, rel=1e-5)
        chosen.add(result.route[1].y > 0)
    assert chosen == {True, False}


def least_travel(costs, dwell, endurance):
    """Over every way to share stations 1... among trips from 0."""
    others = range(1, len(costs))
    groups = [group for size in others for group in itertools.combinations(others, size)]
    best = {frozenset(): 0.0}
    trips = {frozenset(g): shortest(costs[np.ix_([0, *g], [0, *g])]) for g in groups}
    trips = {group: time for group, time in trips.items() if time + dwell * len(group) <= endurance}
    for group in map(frozenset, groups):
        best[group] = min(
            best[group - trip] + time for trip, time in trips.items() if trip <= group
        )
    return best[frozenset(others)]


@pytest.mark.parametrize("seed", range(8))
def test_small_sets_of_sorties_are_optimal(seed):
    random = np.random.default_rng(seed)
    points = random.uniform(0, 500, (8, 2))
    costs = times(points, 1.5, (0.3, 0))
    endurance = (costs[0] + costs[:, 0]).max() + 150
    scene = mission(points[1:], home=Station("home", *points[0]))
    result = plan(scene, Settings(current=(0.3, 0), dwell=60, endurance=endurance))
    assert result.duration_s - 7 * 60 == pytest.approx(least_travel(costs, 60, endurance))


@pytest.mark.parametrize("seed", range(20))
def test_no_sortie_is_over_the_limit(seed):
    random = np.random.default_rng(seed)
    water = random_lake(random)
    points = afloat(water, random.integers(2, 60), random, margin=2.2)
    settings = Settings(
        current=tuple(random.uniform(-0.5, 0.5, 2)),
        dwell=random.choice([0, 20]),
        endurance=random.uniform(150, 500),
        skip_unreachable=True,
        time_limit=0.1,
    )
    result = plan(mission(points, water=water if seed % 2 else None), settings)
    assert sorted([*result.order, *(k for k, _ in result.skipped)]) == list(range(len(points)))
    assert result.order[0] == 0
    for sortie in result.sorties:
        assert sortie.duration_s == pytest.approx(duration(sortie, settings))
        assert sortie.duration_s <= settings.endurance
        assert (xy(sortie.route)[[0, -1]] == points[0]).all()
        assert seed % 2 == 0 or not sortie.length_m or water.covers(line(sortie.route))


def test_a_sortie_may_fit_exactly():
    assert len(plan(mission(SQUARE), Settings(speed=1, endurance=400)).sorties) == 1
    assert len(plan(mission(SQUARE), Settings(speed=1, endurance=399.99)).sorties) == 2


def test_a_station_out_of_range_is_named_with_what_it_needs():
    settings = {"speed": 1, "dwell": 10, "endurance": 250}
    with pytest.raises(NoRouteError, match=r"station #2 is out of range.* 293 s"):
        plan(mission(SQUARE), Settings(**settings))
    assert sorted(plan(mission(SQUARE), Settings(**settings, skip_unreachable=True)).order) == [
        0,
        1,
        3,
    ]


@pytest.mark.parametrize("seed", range(10))
def test_the_split_of_a_tour_is_the_best_of_all_cuts(seed):
    random = np.random.default_rng(seed)
    points, service = random.random((10, 2)), random.random(10) / 10
    costs, tour = distances(points), list(range(1, 9))
    rules = Rules(
        TravelTimes.between(points), service, 9, costs[0, 9] + 0.7, 2 * costs[9].max() + 0.2
    )

    def total(trips):
        paths = [[9 if k else 0, *trip, 9] for k, trip in enumerate(trips)]
        lengths = [costs[path[:-1], path[1:]].sum() for path in paths]
        loads = [length + service[trip].sum() for length, trip in zip(lengths, trips, strict=True)]
        fits = loads[0] <= rules.first_limit and max(loads[1:], default=0) <= rules.limit
        return sum(lengths) if fits else math.inf

    cuts = (cut for size in range(9) for cut in itertools.combinations(range(8), size))
    best = min(total(np.split(np.array(tour), cut)) for cut in cuts)
    trips = split(rules, tour)
    assert total(trips) == pytest.approx(best) == total_travel(rules, trips)
