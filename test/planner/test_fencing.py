"""Fences round routes on random lakes, checked in degrees as an autopilot would."""

import re

import numpy as np
import pytest
import shapely
from ground_station import fenced_area, room_m
from scenes import SQUARE, afloat, mission, random_lake

from usv_depso_planner import NoRouteError, Settings, plan
from usv_depso_planner.chart.frame import about, to_degrees
from usv_depso_planner.model import LatLon
from usv_depso_planner.planner.fencing import fence_warnings, fences_for

DATUM = LatLon(61.3, 28.1)


def planned(points, datum=DATUM, water=None, avoid=None, **settings):
    return plan(about(mission(points, water=water, avoid=avoid), datum), Settings(**settings))


def area_of(fence):
    rings = [(zone.keep_in, np.fliplr(zone.shape.exterior.coords)[:-1]) for zone in fence.zones]
    assert sum(len(ring) for _, ring in rings) == fence.points
    return fenced_area(rings)


def in_degrees(shape, datum=DATUM):
    return shapely.transform(shape.segmentize(100), lambda points: to_degrees(datum, points))


def room_of(fence, sortie):
    return room_m(area_of(fence), [(corner.lon, corner.lat) for corner in sortie.route])


@pytest.mark.parametrize("seed", range(8))
def test_the_count_that_is_asked_for_gives_a_fence_in_the_water(seed):
    random = np.random.default_rng(seed)
    datum = LatLon(random.uniform(-75, 75), random.uniform(-179, 179))
    lake, clearance = random_lake(random), random.uniform(0.5, 4)
    points = afloat(lake, 9, random, 1.1 * clearance)
    result = planned(points, datum, lake, clearance=clearance, open=bool(seed % 2))
    with pytest.raises(NoRouteError) as refusal:
        fences_for(result, 3, clearance)
    needed = int(re.search(r"needs (\d+) points", str(refusal.value))[1])
    with pytest.raises(NoRouteError, match=f"needs {needed} points"):
        fences_for(result, needed - 1, clearance)
    for most in (needed, 2 * needed):
        (fence,) = fences_for(result, most, clearance)
        assert fence.points <= most
        assert in_degrees(lake, datum).contains(area_of(fence))
        assert room_of(fence, result.sorties[0]) >= max(clearance / 2, fence.room_m - 0.03)


def test_an_island_within_the_tour_is_excluded_and_open_water_is_not():
    lake, island = shapely.box(-200, -200, 300, 300), shapely.Point(50, 50).buffer(10)
    (round_island,) = fences_for(planned(SQUARE, water=lake - island), 20, 2)
    assert [zone.keep_in for zone in round_island.zones] == [True, False]
    assert round_island.zones[1].shape.contains(in_degrees(island))
    (plain,) = fences_for(planned(SQUARE, water=lake), 20, 2)
    assert len(plain.zones) == 1


def test_spare_points_give_more_room_in_open_water():
    result = planned(SQUARE, water=shapely.box(-200, -200, 300, 300))
    (fence,) = fences_for(result, 10, 2)
    assert room_of(fence, result.sorties[0]) >= 50
    assert fence_warnings(result, [fence]) == []


def test_a_spur_has_half_the_room_of_its_station():
    lake = shapely.box(-50, -1, 150, 150)
    result = planned([(0, 0), (100, 100), (0, 100)], water=lake, clearance=6)
    (fence,) = fences_for(result, 30, 6)
    assert 0.5 <= room_of(fence, result.sorties[0]) < 1
    assert in_degrees(lake).contains(area_of(fence))
    assert "the fence is only 0." in fence_warnings(result, [fence])[0]


def test_a_route_that_touches_the_shore_has_no_fence():
    result = planned([(0, 0), (100, 0)], avoid=shapely.box(40, -10, 60, 10), clearance=0)
    with pytest.raises(NoRouteError, match=r"at 61\.\d+,28\.\d+ the route is 0\.02 m from the sh"):
        fences_for(result, 99, 0)


@pytest.mark.parametrize("points", [SQUARE, SQUARE[:2], SQUARE[:1]])
def test_without_a_chart_there_is_a_fence_and_a_warning(points):
    result = planned(points, clearance=0)
    (fence,) = fences_for(result, 4, 0)
    assert room_of(fence, result.sorties[0]) >= 2
    assert "no shore is known" in fence_warnings(result, [fence])[0]


def test_a_long_leg_is_held_whichever_way_it_is_sailed():
    canal = shapely.box(-100, -60, 30_100, 60)
    result = planned([(0, 0), (30_000, 0)], water=canal)
    (fence,) = fences_for(result, 30, 2)
    assert room_of(fence, result.sorties[0]) >= 1
    assert area_of(fence).contains(in_degrees(shapely.LineString([(0, 0), (30_000, 0)])))
    assert in_degrees(canal).contains(area_of(fence))


def test_no_fence_crosses_the_180th_meridian():
    with pytest.raises(NoRouteError, match="180th meridian"):
        fences_for(planned(SQUARE, LatLon(-16.5, 179.9995)), 10, 2)
