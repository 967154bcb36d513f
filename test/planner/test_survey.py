"""Lines from an area, against Shapely."""

import itertools
import re
from dataclasses import replace

import numpy as np
import pytest
import shapely
from scenes import LAKE, STATIONS, line, mission, random_lake, xy
from shapely import affinity, box

from usv_depso_planner import InputError, NoRouteError, Settings, Station, Zone, plan, read_mission
from usv_depso_planner.planner import stops

FIELD = box(0, 0, 400, 100)


def survey(area, water=None, stations=(), **more):
    return mission(
        stations, water=water, survey=(Zone(area, keep_in=True, source="the area"),), **more
    )


def lines_of(result, kind=""):
    names = [line.name for line in result.mission.lines]
    return [xy(corners) for run, corners in result.runs.items() if names[run.line].startswith(kind)]


def bearings(ways):
    return {round(np.degrees(np.arctan2(*(way[-1] - way[0]))), 2) % 180 for way in ways}


def test_a_rectangle_gets_even_rows_along_its_length():
    result = plan(survey(FIELD), Settings(spacing=10))
    rows = sorted((way[0, 1], *sorted(way[:, 0])) for way in lines_of(result))
    assert np.array(rows) == pytest.approx(np.array([(y, 0, 400) for y in range(5, 100, 10)]))
    assert (result.length_m, result.coverage) == pytest.approx((4180, 1))
    assert result.warnings == (
        "no shore is known, so the route may leave the area; give --water too",
    )


@pytest.mark.parametrize("turn", [17, 101.5])
def test_the_direction_follows_the_area_unless_it_is_given(turn):
    area = survey(affinity.rotate(FIELD, -turn))
    assert [*bearings(lines_of(plan(area, Settings(spacing=10))))] == [
        pytest.approx((90 + turn) % 180)
    ]
    assert bearings(lines_of(plan(area, Settings(spacing=10, angle=-30)))) == {150}


@pytest.mark.parametrize("seed", range(5))
def test_a_lake_is_covered_within_the_clearance_and_no_other_direction_is_much_quicker(seed):
    lake = random_lake(np.random.default_rng(seed))
    settings = Settings(spacing=(8, 15, 30)[seed % 3], clearance=3, current=(0.1 * seed, 0))
    result = plan(survey(lake, lake), settings)
    route, navigable = line(result.route), max(shapely.get_parts(lake.buffer(-3)), key=shapely.area)
    assert lake.contains(route)
    assert lake.boundary.distance(route) >= 3
    # GEOS may buffer a whole route that doubles back on itself into an invalid shape.
    legs = shapely.linestrings(list(itertools.pairwise(route.coords)))
    covered = shapely.union_all(shapely.buffer(legs, settings.spacing / 2))
    assert (covered & navigable).area >= 0.98 * navigable.area
    assert result.coverage == pytest.approx(
        (covered & lake.buffer(-3)).area / lake.buffer(-3).area, abs=0.003
    )
    assert result.skipped_runs == ()
    others = [
        plan(survey(lake, lake), replace(settings, angle=angle)).duration_s
        for angle in (0, 45, 90, 135)
    ]
    assert result.duration_s <= 1.02 * min(others)


def test_a_crosshatch_adds_rows_at_right_angles():
    result = plan(survey(FIELD), Settings(spacing=20, angle=90, crosshatch=True))
    assert (bearings(lines_of(result, "survey")), bearings(lines_of(result, "cross"))) == (
        {90},
        {0},
    )
    assert len(result.runs) == 5 + 20


def test_the_perimeter_runs_along_every_shore():
    lake = FIELD - shapely.Point(200, 50).buffer(20)
    result = plan(survey(lake, lake), Settings(spacing=25, perimeter=True))
    rings = shapely.MultiLineString(lines_of(result, "perimeter"))
    assert [ring.is_closed for ring in rings.geoms] == [True, True]
    assert 2 <= rings.distance(lake.boundary) < shapely.hausdorff_distance(rings, lake.boundary) < 5


def test_a_run_in_goes_as_far_as_the_water_does():
    water = box(-12, -50, 500, 150)
    result = plan(survey(FIELD, water), Settings(spacing=50, angle=90, run_in=30))
    assert [sorted(way[:, 0]) for way in lines_of(result)] == [
        pytest.approx([-10, 430], abs=0.1)
    ] * 2


def test_a_scrap_is_dropped_and_counted():
    area = box(0, 0, 1000, 100) | box(500, 100, 502, 110)
    result = plan(survey(area, box(-99, -99, 1099, 199)), Settings(spacing=10, angle=90))
    assert len(result.runs) == 10
    assert result.warnings == ("the survey drops 1 scrap of line, not worth the way there",)


def test_cross_sections_of_a_narrow_river_are_no_scraps():
    river = box(0, 0, 5000, 24)
    assert len(plan(survey(river, river), Settings(spacing=50, angle=0)).runs) == 100


def test_only_the_water_of_the_start_gets_lines_and_stations_mix_with_them():
    ponds = box(0, 0, 100, 100) | box(200, 0, 500, 100)
    given = survey(ponds, ponds, stations=[(50, 50)], home=Station("home", 5, 5))
    result = plan(given, Settings(spacing=10, clearance=0))
    assert (xy(result.route).max(), result.order) == (pytest.approx(100, abs=0.01), [0])
    assert result.coverage == pytest.approx(0.25, abs=0.001)
    assert "75.0% of the water in the area is cut off" in result.warnings[0]
    assert xy(plan(survey(ponds, ponds), Settings(spacing=10)).route)[:, 0].min() > 200
    with pytest.raises(NoRouteError, match="no water of the area can be reached"):
        plan(replace(given, survey=survey(box(300, 0, 400, 50)).survey), Settings(spacing=10))


def test_lines_keep_a_stand_off():
    result = plan(survey(FIELD, FIELD), Settings(spacing=10, stand_off=20))
    assert shapely.MultiLineString(lines_of(result)).distance(FIELD.boundary) >= 20


def test_a_survey_in_degrees_is_split_into_sorties_and_can_be_planned_again():
    given = read_mission(STATIONS, water=LAKE)
    settings = Settings(spacing=60, clearance=5, endurance=2400, time_limit=0.2)
    result = plan(replace(given, survey=given.zones), settings)
    assert max(sortie.duration_s for sortie in result.sorties) <= 2400 < result.duration_s
    assert (result.coverage > 0.98, result.skipped_runs, len(result.order)) == (True, (), 14)
    assert plan(result.mission, settings).mission.lines == result.mission.lines


@pytest.mark.parametrize("more", [{}, {"angle": 0}, {"crosshatch": True, "perimeter": True}])
def test_too_fine_a_spacing_is_refused_with_the_least_that_fits(monkeypatch, more):
    monkeypatch.setattr(stops, "MAX_STATIONS_WITH_CHART", 200)
    lake = random_lake(np.random.default_rng(0))
    with pytest.raises(InputError, match="the least spacing that fits is") as caught:
        plan(survey(lake, lake), Settings(spacing=0.001, **more))
    least = float(re.search(r"fits is ([\d.]+) m", str(caught.value))[1])
    assert 80 < len(plan(survey(lake, lake), Settings(spacing=least, **more)).runs) <= 100
    with pytest.raises(InputError, match=f"fits is {least:g} m"):
        plan(survey(lake, lake), Settings(spacing=least - 0.1, **more))


def test_a_survey_needs_a_spacing_and_water():
    with pytest.raises(InputError, match="needs a spacing"):
        plan(survey(FIELD))
    with pytest.raises(NoRouteError, match="holds no water"):
        plan(survey(FIELD, box(0, 200, 100, 300)), Settings(spacing=10))
