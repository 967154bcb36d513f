"""Lines, with a boat that goes just where the test says."""

import json
from dataclasses import replace

import pytest
import shapely
from harness import Harness
from scenes import ROOT, mission
from shapely import LineString, box

from usv_depso_planner import PlannerError, Station, Zone
from usv_depso_planner.control.goal_tracker import GoalTracker, Send
from usv_depso_planner.model import Line, Run
from usv_depso_planner.navigation.records.fingerprints import fingerprint
from usv_depso_planner.navigation.records.state_file import StateFile
from usv_depso_planner.navigation.replanning.remainder import plan_between

EAST = Line("east", LineString([(10, 0), (110, 0)]))
BACK = Line("back", LineString([(110, 2), (10, 2)]))
AREA = (Zone(box(10, -5, 110, 25), keep_in=True),)
VERSION_3 = (ROOT / "test/fixtures/progress-v3.json").read_text()


def begun(work=None, file=None, to=50, **settings):
    """An open route, so that the boat begins at the near end."""
    harness = Harness(file, **{"open": True} | settings)
    harness.at(0, 0)
    harness.give(work or mission([], lines=(EAST,)))
    harness.go((to, 0))
    return harness


def sailed(harness, line=0):
    spans = harness.report["line_progress"][line]["sailed"]
    return [(span["start_m"], span["end_m"]) for span in spans]


def given_up(harness, line=0):
    return [tuple(span.values()) for span in harness.report["line_progress"][line]["given_up"]]


def test_a_line_begins_and_ends_at_its_ends_and_not_an_arrival_radius_from_them():
    harness = begun(to=7.5, arrival_radius=10)
    assert (harness.on_lines, harness.report["state"]) == ([], "sailing")
    harness.go((109.5, 0))
    assert (harness.on_lines, harness.report["on_line"]) == (["east"], "east")
    harness.go((110, 0))
    assert (harness.on_lines, sailed(harness)) == (["east", ""], [(0, 100)])
    assert harness.report["state"] == "done"


def test_the_leg_brings_a_boat_back_onto_the_line_and_along_it():
    harness = begun()
    harness.go((52, 2.5))
    first, *on_line = harness.legs[-1]
    assert first[1] > 1
    assert ({y for _, y in on_line}, on_line[-1][0]) == ({0}, 112)
    assert on_line[0][0] <= 54
    assert harness.report["distance_left_m"] == pytest.approx(61, abs=2)


def test_a_missed_stretch_is_sailed_again_after_a_lead_in():
    harness = begun()
    harness.go((50, 8), (80, 8), (80, 0), (85, 0))
    assert (sailed(harness), harness.on_lines) == ([(0, 40)], ["east", ""])
    assert harness.legs[-1][-1] == (26, 0)
    harness.go((26, 0), (110, 0))
    assert (sailed(harness), given_up(harness)) == ([(0, 100)], [])


def test_a_stretch_that_is_missed_twice_is_given_up_with_a_warning():
    harness = begun()
    for onward in ((26, 0), (110, 0)):
        harness.go((50, 0), (50, 8), (62, 8), (62, 0), onward)
    assert sailed(harness) == [(0, 40), (52, 100)]
    assert given_up(harness) == [(40, 52, "given up: the boat missed it twice")]
    assert "12.0 m of 'east'" in harness.report["warnings"][-1]


@pytest.mark.parametrize("after", [1, 10], ids=["jump", "silence"])
def test_what_lies_between_two_far_positions_is_not_sailed(after):
    harness = begun()
    harness.at(70, 0, after=after)
    harness.go((75, 0))
    assert sailed(harness) == [(0, 40)]


@pytest.mark.parametrize("y", [2, 1])
def test_a_neighbouring_line_is_not_mistaken_for_this_one(y):
    harness = begun(mission([], lines=(EAST, BACK)))
    harness.go((50, y), (110, y))
    assert (sailed(harness), sailed(harness, 1)) == ([(0, 40)], [])


@pytest.mark.parametrize("command", ["pause", "return_home"])
def test_the_line_ends_at_a_command_and_is_taken_up_after_it(command):
    harness = begun()
    harness.do(command)
    harness.go((55, 0))
    assert (harness.on_lines, sailed(harness)) == (["east", ""], [(0, 40)])
    harness.do("resume")
    harness.go((48, 0), (110, 0))
    assert (harness.on_lines[2:], sailed(harness)) == (["east", ""], [(0, 100)])


def test_skip_leaves_out_the_rest_of_the_line_and_restart_opens_it_again():
    harness = begun()
    assert harness.do("skip") == "skipped line 'east'"
    assert given_up(harness) == [(40, 100, "skipped by the operator")]
    assert harness.on_lines == ["east", ""]
    harness.do("restart")
    assert (sailed(harness), given_up(harness)) == ([], [])
    harness.do("clear")
    assert (harness.report["state"], harness.report["line_progress"]) == ("idle", [])


def test_skip_leaves_out_a_line_that_blocks_the_route():
    harness = begun(mission([], lines=(EAST, Line("pond", LineString([(50, 50), (60, 50)])))))
    harness.avoid(box(30, 30, 80, 70) - box(40, 40, 70, 60))
    assert harness.report["state"] == "blocked"
    assert (harness.do("skip"), harness.report["state"]) == ("skipped line 'pond'", "sailing")


@pytest.mark.parametrize("give_up_after", [None, 5])
def test_a_boat_that_cannot_get_to_its_line_is_overdue(give_up_after):
    harness = begun(to=-10, give_up_after=give_up_after)
    harness.stay(-10, 0, 100)
    assert len(given_up(harness)) == bool(give_up_after)
    assert ("given up" if give_up_after else "overdue at line") in harness.report["warnings"][-1]


def test_a_boat_that_sails_a_long_line_is_never_overdue():
    line = Line("long", LineString([(10, 0), (9000, 0)]))
    assert begun(mission([], lines=(line,)), to=150, give_up_after=1).report["warnings"] == []


def test_new_stations_and_lines_keep_the_progress_and_the_boat_on_its_line():
    harness = begun(mission([(5, 0)], lines=(EAST,)))
    harness.click((50, 30))
    harness.give(mission([(5, 0)], lines=(Line("far", LineString([(0, 50), (9, 50)])), EAST)))
    assert (harness.report["visited"], len(harness.report["stations"])) == ([0], 2)
    harness.go((60, 0))
    assert (sailed(harness, 1), harness.on_lines) == ([(0, 50)], ["east"])


def test_a_survey_is_laid_out_again_only_for_a_new_area_or_pattern():
    pattern = {"open": True, "spacing": 10, "angle": 90}
    harness = begun(mission([], survey=AREA), **pattern)
    before = harness.report["line_progress"]
    assert (len(before), harness.report["coverage"]) == (3, pytest.approx(1))
    assert [(0, 40)] in [sailed(harness, k) for k in range(3)]
    harness.configure(**pattern, speed=2)
    harness.give(mission([(0, 30)], survey=AREA))
    assert harness.report["line_progress"] == before
    harness.configure(**pattern | {"angle": 0})
    assert [sailed(harness, k) for k in range(10)] == [[]] * 10
    harness.give(mission([(0, 30)]))
    assert harness.report["line_progress"] == []


def test_what_a_map_cuts_out_of_a_survey_is_sailed_when_it_clears():
    def show(obstacle):
        harness.navigator.take_map(lambda: Zone(obstacle, keep_in=False))
        harness.settle()
        return sum(run.length_m for run in harness.paths[-1].runs)

    harness = Harness(spacing=10, angle=90)
    harness.navigator.take_map(lambda: Zone(box(50, -2, 60, 2), keep_in=False))
    harness.at(0, 0)
    harness.give(mission([], survey=AREA))
    assert show(box(50, -2, 60, 2)) == pytest.approx(286, abs=0.2)
    assert show(box(500, 0, 501, 1)) == pytest.approx(300)


def test_get_plan_has_every_line_whatever_is_done():
    situation = begun().navigator.situation()
    plan = plan_between(situation, Station("a", 0, 0), Station("b", 120, 0))
    assert list(plan.runs) == [Run(0, 0, 100)]


def test_a_controller_that_stops_a_metre_from_a_legs_end_sails_rings_and_hairpins():
    """As Nav2 does, which looks at the last pose only."""
    ring = Line("ring", LineString(box(10, 10, 40, 40).exterior))
    hairpin = Line("hairpin", LineString([(60, 10), (60, 40), (61, 10)]))
    to_shore = Line("to shore", LineString([(80, -50), (80, 90)]))
    harness, goals, boat = Harness(), GoalTracker(), (0, 0)
    harness.avoid(box(-99, -99, 199, 199) - box(-10, -10, 100, 50))
    harness.at(*boat)
    harness.give(mission([], lines=(ring, hairpin, to_shore)))
    goal = None
    while harness.report["state"] != "done" and harness.time < 600:
        goals.take_leg(harness.legs[-1])
        if isinstance(order := goals.due(harness.time, has_server=True), Send):
            goal, number = LineString(goals.leg), order.number
            goals.accepted(number)
        if goal and shapely.Point(boat).distance(shapely.Point(goal.coords[-1])) <= 1:
            goals.ended(number, harness.time)
            goal = None
        elif goal:
            boat = goal.interpolate(goal.project(shapely.Point(boat)) + 0.5).coords[0]
        harness.stay(*boat, 0.5)
    assert harness.report["state"] == "done"
    assert [sailed(harness, k) for k in (0, 1)] == [[(0, 120)], [(0, 60.02)]]
    assert sailed(harness, 2) == [pytest.approx((42, 98), abs=0.1)]
    assert len(harness.on_lines) == 6


def test_stored_progress_lags_a_little_and_the_line_is_taken_up_in_its_direction(tmp_path):
    begun(file=(file := tmp_path / "progress.json"), to=90)
    harness = Harness(file)
    harness.at(115, 5)
    harness.give(mission([], lines=(EAST,)))
    ((_, end),) = sailed(harness)
    assert 60 <= end <= 80
    assert harness.legs[-1][-1] == pytest.approx((10 + end - 2, 0), abs=0.01)


@pytest.mark.parametrize("first", [{"survey": ()}, {"stations": ()}])
def test_stations_and_area_are_resumed_whichever_comes_first(tmp_path, first):
    file, work = tmp_path / "progress.json", mission([(5, 0), (110, 40)], survey=AREA)
    begun(work, file, spacing=10, angle=90).do("pause")
    stored = StateFile(file, pytest.fail).load().progress
    harness = Harness(file, spacing=10, angle=90)
    harness.at(50, 0)
    harness.give(replace(work, **first))
    harness.give(work)
    progress = harness.navigator.status().progress
    assert (progress.visited, progress.lines) == ((0,), stored.lines)
    assert progress.lines


def test_a_mission_of_stations_has_the_fingerprint_of_format_2():
    assert (
        str(fingerprint(mission([(100, 0), (0, 100)])))
        == "aee2c400cce6f0092f9284774435b168a043363ed40e402398d20b3f437421da"
    )


def test_version_3_opens_whole_and_is_written_back_the_same(tmp_path):
    (file := tmp_path / "progress.json").write_text(VERSION_3)
    store = StateFile(file, pytest.fail)
    store.save(store.load().progress, None)
    assert json.loads(file.read_text()) | {"saved_at": 0} == json.loads(VERSION_3) | {"saved_at": 0}

    harness = Harness(file, spacing=10, angle=90)
    assert harness.do("resume") == "resuming the stored mission with 1 station and 4 lines left"
    assert next(iter(harness.paths[-1].runs)) == Run(3, 60, 100)
    assert (sailed(harness, 3), given_up(harness, 3)[0][:2]) == ([(0, 40), (52, 60)], (40, 52))


@pytest.mark.parametrize(
    "damage",
    [
        {"sailed": [[9, 0, 1]]},
        {"begun": [0, "a", 1]},
        {"sorties": [[[0, 1]]]},
        {"lines": [["a", "zz", False, False]]},
        {"layout": [1]},
    ],
    ids=lambda damage: next(iter(damage)),
)
def test_a_file_with_damaged_lines_is_put_aside(tmp_path, damage):
    (file := tmp_path / "progress.json").write_text(json.dumps(json.loads(VERSION_3) | damage))
    harness = Harness(file)
    assert "is damaged" in harness.troubles[0]
    with pytest.raises(PlannerError, match="no mission"):
        harness.do("resume")
