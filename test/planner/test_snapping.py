"""Places that lie just ashore, in plans and under way."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from harness import Harness
from pyproj import Geod
from scenes import afloat, mission, random_lake, xy
from shapely import Point, box

from usv_depso_planner import NoRouteError, Settings, Station, Zone, plan
from usv_depso_planner.chart.frame import about
from usv_depso_planner.model import LatLon

LAKE = box(0, 0, 200, 100)
DOCKS = [(50, -6), (150, 104)]


def places(result):
    return xy(result.mission.stations)


def test_a_station_and_home_are_moved_with_a_warning():
    given = mission([(100, 50), (50, -6)], water=LAKE, home=Station("home", -3, 50))
    result = plan(given, Settings(snap=6))
    assert places(result) == pytest.approx(np.array([(100, 50), (50, 2)]), abs=0.1)
    assert xy([result.mission.home, result.route[0]]) == pytest.approx(
        np.array([(2, 50)] * 2), abs=0.1
    )
    assert result.warnings == (
        "station #1 is 6.0 m from the water, and is moved 8.1 m into it",
        "home is 3.0 m from the water, and is moved 5.1 m into it",
    )


@pytest.mark.parametrize("snap", [0, 5])
def test_the_error_names_the_snap_that_would_do(snap):
    with pytest.raises(NoRouteError, match=r"5\.5 m from the water \(a snap setting of 6 would"):
        plan(mission([(100, 50), (50, -5.5)], water=LAKE), Settings(snap=snap))


def test_latitude_and_longitude_follow():
    given = about(mission([(100, 50), (50, -6)], water=LAKE), LatLon(45, 7))
    result = plan(given, Settings(snap=10))
    old, new = given.stations[1], result.mission.stations[1]
    bearing, _, distance = Geod(ellps="WGS84").inv(old.lon, old.lat, new.lon, new.lat)
    assert (bearing, distance) == pytest.approx((0, new.y + 6), abs=0.01)
    assert (result.route[1].lat, result.route[1].lon) == (new.lat, new.lon)


@pytest.mark.parametrize("ditch", [Point(0, 0), box(59, -20, 60, 1)])
@pytest.mark.parametrize("other", [(100, 50), (55, -7)])
def test_the_main_water_is_preferred_to_a_nearer_pond(other, ditch):
    water = LAKE | box(40, -30, 62, -10) | ditch
    result = plan(mission([(50, -8), other], water=water), Settings(snap=10))
    assert (places(result)[:, 1] > 1.9).all()


def test_water_that_is_too_narrow_takes_no_station():
    with pytest.raises(NoRouteError, match="too narrow there for the clearance"):
        plan(mission([(100, 50), (52, -80)], water=LAKE | box(50, -90, 51, 0)), Settings(snap=5))


@pytest.mark.parametrize("seed", range(10))
def test_places_end_in_clear_water_about_as_near_as_there_is_any(seed):
    random = np.random.default_rng(seed)
    water = random_lake(random, islands=3)
    main = max(shapely.get_parts(water.buffer(-2.2)), key=shapely.area)
    ashore = afloat(main.buffer(7) - water.buffer(0.01), 5, random)
    given = mission([*afloat(water, 2, random, 5), *ashore], water=water)
    moved = shapely.points(places(plan(given, Settings(snap=8)))[2:])
    assert (shapely.distance(water.boundary, moved) >= 2).all()
    before = shapely.points(ashore)
    assert (shapely.distance(before, moved) <= shapely.distance(before, main) + 0.05).all()


def launched(state_file=None, at=(100, 50), water=LAKE):
    boat = Harness(state_file, snap=10, arrival_radius=1)
    boat.navigator.take_chart(lambda local: ((Zone(water, keep_in=True),), ()))
    boat.at(*at)
    boat.give(replace(mission(DOCKS), home=Station("home", -5, 50)))
    return boat


def test_the_boat_visits_the_moved_stations_and_comes_to_the_moved_home(tmp_path):
    first = launched(tmp_path / "state.json")
    first.sail(1)
    resumed = launched(tmp_path / "state.json", at=first.visits[0])
    assert len(resumed.report["visited"]) == 1
    resumed.sail()
    visits = np.array(sorted(first.visits + resumed.visits))
    assert visits == pytest.approx(np.array([(50, 2), (150, 98)]), abs=0.1)
    assert resumed.report["state"] == "done"
    assert [leg for leg in resumed.legs if leg][-1][-1] == pytest.approx((2, 50), abs=0.1)


def test_home_moves_again_when_the_chart_puts_it_ashore():
    boat = launched()
    boat.navigator.take_chart(lambda local: ((Zone(box(6, 0, 200, 100), keep_in=True),), ()))
    boat.settle()
    assert xy(boat.paths[-1].route)[-1] == pytest.approx((8, 50), abs=0.1)
    boat.sail()
    assert boat.report["state"] == "done"


def test_the_boat_itself_is_never_moved():
    boat = launched(at=(100, -3))
    assert not any(boat.paths)
    assert "the boat is on land" in str(boat.report)
    assert "snap" not in str(boat.report)
