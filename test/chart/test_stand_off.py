"""Routes with a stand-off, measured by Shapely on the water as it was given."""

import itertools

import numpy as np
import pytest
import shapely
from harness import Harness
from oracles import sailing_time
from scenes import afloat, line, mission, random_lake, xy
from shapely import LineString, Point, box

from usv_depso_planner import Settings, Zone, plan
from usv_depso_planner.chart.grid import grid_zone
from usv_depso_planner.chart.pace import Pace
from usv_depso_planner.chart.stand_off import StandOffChart, StandOffLegs
from usv_depso_planner.simulation.boat import BoatOptions
from usv_depso_planner.simulation.closed_loop import ClosedLoop, Scenario

LAKE = box(0, 0, 1000, 600)
HEADLAND = box(480, 0, 520, 300)


def planned(points, water=None, avoid=None, **settings):
    settings = {"time_limit": 0.2, "stand_off": 50, **settings}
    return plan(mission(points, water=water, avoid=avoid), Settings(**settings))


def along(route, step=1.0):
    return shapely.points(shapely.get_coordinates(line(route).segmentize(step)))


@pytest.mark.parametrize("seed", range(25))
def test_the_clearance_is_kept_and_no_station_is_lost(seed):
    random = np.random.default_rng(seed)
    water = random_lake(random, islands=12)
    points, clearance = afloat(water, 10, random), random.choice([0, 0.5, 2, 4])
    plain, wide = (
        planned(points, water, clearance=clearance, stand_off=each, skip_unreachable=True)
        for each in (0, random.choice([6, 15, 40, 300]))
    )
    assert (wide.skipped, wide.warnings) == (plain.skipped, plain.warnings)
    assert water.covers(line(wide.route))
    for start, end in itertools.pairwise(wide.route):
        assert end.by_spur or line([start, end]).distance(water.boundary) >= clearance


@pytest.mark.parametrize("seed", range(6))
def test_a_route_keeps_the_stand_off_or_is_near_the_middle(seed):
    random = np.random.default_rng(seed)
    water = random_lake(random, islands=9)
    route = planned(afloat(water, 5, random, margin=13), water, stand_off=12).route
    points = along(route, step=4)
    rooms = shapely.distance(water.boundary, points)
    for point, room in zip(points[rooms < 12], rooms[rooms < 12], strict=True):
        # In the middle, a step to any side gains little room: it leads towards another shore.
        nearest = np.array(shapely.shortest_line(water.boundary, point).coords)
        further = Point(nearest[0] + 1.6 * (nearest[1] - nearest[0]))
        assert further.distance(water.boundary) < 1.59 * room


@pytest.mark.parametrize("is_lake", [True, False])
def test_a_headland_is_rounded_at_the_stand_off(is_lake):
    zone = {"water": LAKE - HEADLAND} if is_lake else {"avoid": HEADLAND}
    result = planned([(200, 200), (800, 200)], **zone)
    assert 50 <= line(result.route).distance(HEADLAND) <= 52
    assert result.lower_bound_m is None


@pytest.mark.parametrize("width", [4.5, 10, 40, 90])
def test_a_channel_is_sailed_in_its_middle_with_few_corners(width):
    channel = box(300, 150 - width / 2, 700, 150 + width / 2)
    water = box(0, 0, 300, 300) | channel | box(700, 0, 1000, 300)
    result = planned([(100, 60), (900, 60)], water, open=True)
    inside = line(result.route) & channel
    assert inside.distance(water.boundary) >= 0.88 * width / 2
    assert len(result.route) < 25
    assert not result.warnings


def test_a_river_that_is_narrow_all_along():
    x = np.linspace(0, 1500, 200)
    middle = LineString(np.column_stack([x, 80 * np.sin(x / 90)]))
    water = middle.buffer(15)
    stations = middle.offset_curve(11).interpolate(np.array([0.05, 0.4, 0.95]), normalized=True)
    result = planned(shapely.get_coordinates(stations), water, stand_off=200, open=True)
    points = along(result.route)
    between = points[shapely.distance(shapely.multipoints(stations), points) > 12]
    assert shapely.distance(middle, between).max() < 2
    assert result.length_m < 0.9 * middle.length + 50


def test_the_gap_behind_a_rock_is_no_short_cut():
    land = HEADLAND | Point(500, 315).buffer(3)
    assert line(planned([(200, 200), (800, 200)], LAKE - land).route).distance(land) >= 50


@pytest.mark.parametrize("stand_off", [30, 100, 250])
@pytest.mark.parametrize("x", range(300, 330, 6))
def test_a_station_beside_piles_keeps_its_stand_off(x, stand_off):
    piles = shapely.union_all([box(left, 4.5, left + 1, 5.5) for left in (290, 298)])
    result = planned([(x, 2.1), (700, 300)], LAKE - piles, stand_off=stand_off)
    assert not result.warnings


def test_the_boat_goes_out_between_stations_at_the_shore_unless_they_are_near():
    result = planned([(200, 5), (230, 5), (800, 5)], LAKE, open=True)
    assert xy(result.route) == pytest.approx(
        np.array([(200, 5), (230, 5), (230, 51), (800, 51), (800, 5)]), abs=1
    )


@pytest.mark.parametrize("stand_off", [1, 2])
def test_a_stand_off_within_the_clearance_changes_nothing(stand_off):
    points, water = [(200, 200), (800, 200), (700, 1)], LAKE - HEADLAND
    assert planned(points, water, stand_off=stand_off) == planned(points, water, stand_off=0)


def test_a_passage_that_is_barely_wide_enough_is_still_used_with_a_warning():
    water = box(0, 0, 300, 300) | box(300, 147.999, 700, 152.001) | box(700, 0, 1000, 300)
    (warning,) = planned([(100, 150), (900, 150)], water, open=True).warnings
    assert "from station #0 to station #1, the route keeps only the clearance" in warning


@pytest.mark.parametrize("seed", range(4))
def test_the_travel_times_are_those_of_the_legs_in_a_current(seed):
    random = np.random.default_rng(seed)
    water, current = random_lake(random), (0.6, -0.4)
    points, pace = afloat(water, 6, random, margin=1), Pace(1.5, current)
    chart = StandOffChart([Zone(water, keep_in=True)], None, 2, 15)
    legs = StandOffLegs(points, pace, chart, 1, lambda _: None)
    for a, b in itertools.permutations(np.flatnonzero(legs.reachable_from(legs.main_place())), 2):
        steps = np.diff(np.vstack([points[a], xy(legs.corners(a, b))]), axis=0)
        seconds = legs.travel(range(6)).of(a, b) + pace.drift(points[b] - points[a])
        assert seconds == pytest.approx(sum(sailing_time(step, 1.5, current) for step in steps))


def test_sorties_allow_for_the_longer_way():
    points = [(500, 5), (200, 5), (800, 5)]
    assert len(planned(points, LAKE, speed=1, endurance=1250, stand_off=0).sorties) == 1
    durations = [each.duration_s for each in planned(points, LAKE, speed=1, endurance=1250).sorties]
    assert durations == pytest.approx([786, 786], abs=5)


def test_a_speckled_map():
    random = np.random.default_rng(0)
    zone = grid_zone(random.random((40, 40)) < 0.04, 1, (0, 0, 0), keep_in=True, source="the map")
    result = planned(afloat(zone.shape, 8, random, 0.6), zone.shape, clearance=0.3, stand_off=4)
    assert line(result.route).distance(zone.shape.boundary) >= 0.3
    assert not result.warnings


def test_a_chart_without_a_shore_is_open_water():
    assert planned([(0, 0), (100, 0)], avoid=shapely.MultiPolygon()).length_m == 200


@pytest.mark.parametrize("aside", [0, 1.5, -1.5])
@pytest.mark.parametrize("station", [(800, 1), (800, 6), (522, 301)])
def test_a_boat_under_way_is_not_sent_out_again(station, aside):
    boat, water = Harness(stand_off=50, arrival_radius=2), LAKE - HEADLAND
    boat.navigator.take_chart(lambda local: ((Zone(water, keep_in=True),), ()))
    boat.at(200, 200)
    boat.give(mission([station]))
    whole, track = LineString(boat.legs[-1]), [Point(200, 200)]
    while not boat.visits and len(track) < 1.2 * whole.length / 4:
        leg, swerve = LineString(boat.legs[-1]), aside * (len(track) % 2)
        ahead = leg.interpolate(leg.project(track[-1]) + 4)
        east, north = (np.array(ahead.coords) - track[-1].coords)[0] / 4
        track.append(Point(ahead.x - swerve * north, ahead.y + swerve * east))
        boat.at(track[-1].x, track[-1].y)
    assert boat.visits
    assert shapely.distance(whole, track).max() < 30


def test_the_simulated_boat_takes_about_the_planned_time():
    water = box(0, 0, 100, 80) | box(100, 30, 150, 46) | box(150, 0, 250, 80)
    scene = mission([(30, 40), (200, 5), (120, 42)], water=water)
    settings = Settings(stand_off=20, current=(0.2, 0.2))
    loop = ClosedLoop(Scenario(scene, settings, BoatOptions(current=settings.current)))
    assert loop.sail(1000) == "done"
    assert not loop.boat.grounded
    assert loop.boat.time == pytest.approx(plan(scene, settings).duration_s, rel=0.1)
