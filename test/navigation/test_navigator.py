import pytest
import shapely
from harness import Harness
from scenes import line, mission, xy
from shapely import box

from usv_depso_planner import InputError, PlannerError, Settings, Station, Zone
from usv_depso_planner.chart.frame import about, to_degrees
from usv_depso_planner.model import LatLon, Mission
from usv_depso_planner.navigation.commands import COMMANDS
from usv_depso_planner.navigation.options import NavigationOptions
from usv_depso_planner.navigation.replanning import planning_job
from usv_depso_planner.navigation.replanning.remainder import plan_remainder

HOME = (0, 0)
ROW = [(50, 0), (100, 0), (150, 0)]
RING = [(100, 0), (100, 100), (0, 100)]


def under_way(points=RING, dwell=None, **settings):
    harness = Harness(**settings)
    harness.at(*HOME)
    harness.give(mission(points, dwell=dwell))
    return harness


def test_every_station_is_reached_once_and_the_boat_comes_home():
    harness = under_way()
    assert harness.legs[-1] == [HOME, RING[0]]
    assert (harness.report["next"], harness.report["distance_left_m"]) == (0, 400)
    harness.sail(1)
    assert (harness.report["visited"], harness.report["distance_left_m"]) == ([0], 300)
    harness.sail()
    assert (harness.visits, harness.report["state"], harness.legs[-1]) == (RING, "done", [])
    assert len(harness.paths) == 1


def test_the_route_starts_at_the_first_station_until_the_boat_is_heard_of():
    harness = Harness()
    harness.give(mission(RING))
    assert (tuple(xy(harness.paths[-1].route)[0]), harness.report["state"]) == (RING[0], "ready")
    assert not any(harness.legs)
    harness.at(*HOME)
    assert xy(harness.paths[-1].route)[[0, -1]].tolist() == [[0, 0], [0, 0]]


def test_only_the_station_headed_for_counts():
    harness = under_way()
    harness.at(*RING[1])
    assert not harness.visits
    assert harness.legs[-1] == [RING[1], RING[0]]
    assert len(harness.paths) == 1  # A detour changes the leg, not the order.


@pytest.mark.parametrize(("gap", "visits"), [(1, 1), (10, 0)])
def test_two_samples_that_straddle_a_station_reach_it_unless_they_are_far_apart_in_time(
    gap, visits
):
    harness = under_way()
    harness.at(95, 1)
    harness.at(105, 1, after=gap)
    assert len(harness.visits) == visits


def test_a_stale_position_warns_and_advances_nothing():
    harness = under_way()
    harness.at(*RING[0], after=60, age=30)
    assert not harness.visits
    assert "stale" in harness.report["warnings"][0]


def test_the_boat_holds_for_the_dwell():
    harness = under_way(dwell=30)
    harness.at(99, 0)
    harness.stay(99, 0, seconds=29)
    assert (harness.legs[-1], harness.report["state"]) == ([RING[0]], "holding")
    harness.stay(99, 0, seconds=1.5)
    assert (harness.legs[-1][-1], harness.visits) == (RING[1], RING[:1])


def test_the_leg_is_safe_from_wherever_the_boat_is():
    harness, island = under_way(), box(30, 20, 70, 60)
    harness.avoid(island)
    harness.at(25, 65)
    assert shapely.LineString(harness.legs[-1]).distance(island) >= 2
    harness.at(29, 40)
    assert "spur" in harness.report["warnings"][0]
    harness.at(50, 40)
    assert harness.legs[-1] == []
    assert "the boat is inside the chart" in harness.report["error"]
    harness.at(80, 10)
    assert (harness.legs[-1][-1], harness.report["error"]) == (RING[0], None)


def test_a_changed_set_is_planned_from_the_boat_to_the_original_home():
    harness = under_way()
    harness.sail(1)
    harness.at(100, 20)
    harness.give(mission([(50, 120), RING[2], RING[0]]))
    assert xy(harness.paths[-1].route).tolist() == [[100, 20], [50, 120], [0, 100], [0, 0]]
    assert harness.report["visited"] == [2]


def test_a_visit_during_planning_is_kept():
    harness = under_way()
    harness.navigator.take_mission(mission([(50, 120), *RING]))
    harness.calls.popleft()()  # The plan is made, but not yet heard of.
    harness.at(*RING[0], settling=False)
    harness.settle()
    harness.sail()
    assert sorted(harness.visits) == sorted([(50, 120), *RING])


def test_an_older_result_never_overwrites_a_newer_set():
    harness = Harness()
    harness.navigator.take_mission(mission(RING))
    harness.calls.popleft()()
    harness.give(mission(ROW))
    assert [plan.mission.stations for plan in harness.paths] == [mission(ROW).stations]


def test_a_chart_changes_the_route_only_if_it_blocks_it():
    harness = under_way()
    harness.avoid(box(40, 40, 60, 60))
    assert len(harness.paths) == 1
    harness.avoid(box(40, -10, 60, 10))
    assert harness.paths[1] is None  # The boat is stopped first.
    assert harness.paths[2].order == harness.paths[0].order
    assert line(harness.paths[2].route).distance(box(40, -10, 60, 10)) >= 2


def test_without_any_route_the_path_is_empty_until_the_chart_clears():
    harness = under_way()
    harness.avoid(box(90, 90, 110, 110))
    assert (harness.paths[-1], harness.legs[-1], harness.report["state"]) == (None, [], "blocked")
    assert "station #1 is inside" in harness.report["error"]
    harness.avoid(box(40, 40, 60, 60))
    assert (harness.report["state"], harness.report["error"]) == ("sailing", None)


def test_the_last_good_set_goes_on_when_a_new_one_fails():
    harness = under_way()
    harness.avoid(box(40, 40, 60, 60))
    harness.give(mission([(50, 50)]))
    assert (len(harness.paths), harness.legs[-1][-1]) == (1, RING[0])
    assert "station #0 is inside" in harness.report["error"]
    harness.avoid(box(200, 40, 260, 60))
    assert (harness.legs[-1][-1], harness.report["error"]) == ((50, 50), None)


def test_a_click_on_land_does_not_spoil_the_next():
    harness = under_way()
    harness.avoid(box(40, 40, 60, 60))
    harness.click((50, 50))
    harness.click((50, 120))
    assert (len(harness.report["order"]), harness.report["error"]) == (4, None)


def test_an_open_route_ends_at_its_last_station():
    harness = under_way(ROW, open=True)
    harness.sail(3)
    assert (harness.visits, harness.report["state"]) == (ROW, "done")


def test_skip_return_home_resume_and_restart():
    harness = under_way()
    harness.do("skip")
    assert (harness.legs[-1][-1], harness.report["skipped"][0]["index"]) == (RING[1], 0)
    harness.sail(1)
    harness.do("return_home")
    assert xy(harness.paths[-1].route).tolist() == [[100, 100], [0, 0]]
    harness.sail()
    assert (harness.report["state"], harness.legs[-1]) == ("waiting", [])
    harness.do("resume")
    harness.sail()
    assert (harness.visits, harness.report["state"]) == (RING[1:], "done")
    harness.do("restart")
    harness.sail()
    assert sorted(harness.visits[2:]) == sorted(RING)


def reach(state):
    harness = Harness() if state in ("idle", "planning", "ready") else under_way(dwell=1000)
    if state in ("planning", "ready"):
        harness.navigator.take_mission(mission(RING))
    if state == "ready":
        harness.settle()
    if state == "blocked":
        harness.avoid(box(90, 90, 110, 110))
    if state in ("holding", "returning", "waiting"):
        harness.at(*RING[0])
    if state in ("returning", "waiting"):
        harness.do("return_home")
    if state in ("waiting", "done"):
        harness.sail()
    if state in ("sailing", "holding", "returning", "blocked"):
        harness.at(80, 0)
    assert harness.report["state"] == state
    return harness


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(
    "state",
    ["idle", "planning", "ready", "sailing", "holding", "returning", "waiting", "done", "blocked"],
)
def test_every_command_works_in_every_state_or_says_why_not(state, command):
    harness = reach(state)
    refused = {"idle": "skip return_home resume restart", "planning": "skip", "done": "skip resume"}
    if (
        command in refused.get(state, "")
        or command == "sampled"
        or (state, command) == ("idle", "pause")
    ):
        with pytest.raises(PlannerError, match=r"no mission|no next station|finished|not set"):
            harness.do(command)
        return
    if state == "blocked" and command in ("resume", "restart"):
        with pytest.raises(PlannerError, match=", but station #1 is inside"):
            harness.do(command)
    else:
        harness.do(command)
    harness.at(20, 5)
    if command == "clear":
        assert (harness.report["state"], harness.legs[-1], harness.paths[-1]) == ("idle", [], None)
    elif command == "return_home" and state not in ("planning", "ready", "waiting", "done"):
        assert harness.legs[-1][-1] == HOME
    elif command == "return_home":
        assert harness.report["state"] in ("waiting", "done")
    elif command == "restart":
        assert (harness.report["visited"], harness.report["state"]) == (
            [],
            "blocked" if state == "blocked" else "sailing",
        )
    else:
        assert harness.report["state"] != "planning"


def test_one_sortie_is_sailed_and_then_the_boat_waits():
    harness = under_way([(100, 0), (-100, 0), (0, 100)], speed=1, endurance=210)
    for sortie in (1, 2):
        harness.sail()
        assert (len(harness.visits), harness.report["state"]) == (sortie, "waiting")
        harness.do("resume")
    harness.sail()
    assert (len(set(harness.visits)), harness.report["state"]) == (3, "done")


def test_a_station_added_under_way_waits_if_the_sortie_has_no_time_for_it():
    harness = under_way([(100, 0)], speed=1, endurance=230)
    harness.at(90, 0)
    harness.give(mission([(100, 0), (100, 40)]))
    assert [sortie["order"] for sortie in harness.report["sorties"]] == [[0], [1]]


@pytest.mark.parametrize(("current", "turns_at"), [(0, 3), (0.4, 2)])
def test_the_boat_turns_home_while_it_still_can(current, turns_at):
    harness = under_way(
        [(100 * k, 0) for k in range(1, 7)], speed=1, current=(current, 0), open=True
    )
    x = 0
    while harness.report["state"] == "sailing":
        x += 10
        harness.charge(1 - x / (1 + current) / 850)
        harness.at(x, 0)
    assert (len(harness.visits), harness.legs[-1][-1]) == (turns_at, HOME)
    assert 1 - (x / (1 + current) + x / (1 - current)) / 850 >= 0.2
    assert sorted(harness.report["order"]) == list(range(turns_at, 6))
    assert harness.report["sorties"][0]["order"] == []


def test_a_flat_battery_keeps_the_boat_at_home():
    harness = under_way()
    harness.charge(0.15)
    harness.at(*HOME)
    with pytest.raises(PlannerError, match="battery"):
        harness.do("resume")
    harness.charge(1.0)
    harness.do("resume")
    assert harness.report["state"] == "sailing"


def test_odometry_is_not_mixed_with_a_guessed_datum_until_a_fix_pairs_with_it():
    harness, true_datum = Harness(), LatLon(60, 10)
    stations = about(mission([(5100, 0), (5100, 100)]), true_datum).stations
    harness.give(Mission(stations, datum=LatLon(stations[0].lat, stations[0].lon)))
    harness.at(5000, 0)
    assert (harness.report["datum_source"], harness.report["state"]) == ("mission", "ready")
    assert "odometry is not used" in harness.report["warnings"][0]

    lon, lat = to_degrees(true_datum, (5000, 0))[0]
    harness.navigator.take_fix(LatLon(lat, lon), harness.time)
    harness.at(5000, 0, after=0)
    assert harness.report["datum_source"] == "fix and odometry"
    assert harness.report["datum"] == pytest.approx(true_datum._asdict(), abs=1e-9)
    assert harness.report["length_m"] == pytest.approx(341.42, abs=0.01)


def test_a_chart_that_cannot_be_read_stops_the_boat_until_a_good_one_comes():
    def unreadable(local):
        raise InputError("too many corners")

    harness = under_way()
    harness.navigator.take_chart(unreadable)
    harness.settle()
    assert (harness.legs[-1], harness.report["error"]) == ([], "too many corners")
    harness.avoid(box(40, 40, 60, 60))
    assert (harness.legs[-1][-1], harness.report["error"]) == (RING[0], None)


def test_maps_that_come_during_planning_neither_restart_it_nor_are_crossed(monkeypatch):
    harness, plans, wall = under_way(), [], box(40, -30, 60, 30)

    def planning(*arguments, **keywords):
        plans.append(plan_remainder(*arguments, **keywords))
        shape = wall | box(500, 0, 501, len(plans))  # Each time another, with the same wall.
        harness.navigator.take_chart(lambda local: ((Zone(shape, keep_in=False),), ()))
        return plans[-1]

    monkeypatch.setattr(planning_job, "plan_remainder", planning)
    harness.give(mission(ROW[1:]))
    assert (len(plans), harness.paths[1]) == (2, None)
    assert line(harness.paths[2].route).distance(wall) >= 2


def test_a_stray_waypoint_does_not_move_the_frame_under_the_boat():
    def at_degrees(*places):
        stations = [Station("", 0, 0, lat=lat, lon=lon) for lat, lon in places]
        return Mission(tuple(stations), datum=LatLon(*places[0]))

    harness = Harness()
    harness.navigator.take_fix(LatLon(45, 1), 0)
    harness.give(at_degrees((45.001, 1)))
    harness.give(at_degrees((0, 0), (45.001, 1)))
    assert (len(harness.paths), harness.report["state"]) == (1, "sailing")
    assert "the limit is 1,000 km" in harness.report["error"]


@pytest.mark.parametrize("flat_first", [True, False])
def test_a_blocked_station_does_not_keep_a_flat_boat_from_home(flat_first):
    harness = under_way()
    harness.sail(1)
    if not flat_first:
        harness.avoid(box(90, 90, 110, 110))
    harness.charge(0.19)
    harness.at(100, 1)
    harness.avoid(box(90, 90, 110, 110))
    assert harness.legs[-1][-1] == HOME
    harness.sail()
    assert harness.report["state"] == "waiting"


def test_neither_a_map_nor_a_new_set_launches_a_boat_that_is_at_home():
    harness = under_way(skip_unreachable=True)
    harness.avoid(box(90, 90, 110, 110))
    harness.sail()
    harness.avoid(box(40, 40, 60, 60))
    harness.give(mission(ROW))
    assert (harness.report["state"], harness.legs[-1]) == ("waiting", [])


def test_a_stale_position_does_not_become_home():
    harness = Harness()
    harness.at(500, 500, after=99, age=99)
    harness.give(mission(RING))
    harness.at(*HOME)
    assert xy(harness.paths[-1].route)[[0, -1]].tolist() == [[0, 0], [0, 0]]


def test_a_setting_that_no_route_meets_stops_the_boat():
    harness = under_way(endurance=1000)
    harness.configure(endurance=100)
    assert (harness.legs[-1], harness.report["state"]) == ([], "blocked")


def test_legs_obey_a_chart_that_came_while_planning_failed():
    harness, island = under_way(), box(30, 20, 70, 60)
    harness.navigator.configure(Settings(end="nowhere"), NavigationOptions())
    harness.avoid(island)
    harness.at(25, 65)
    assert "nowhere" in harness.report["error"]
    assert shapely.LineString(harness.legs[-1]).distance(island) >= 2


def test_a_map_that_blocks_only_the_leg_stops_the_boat_before_a_search_begins(monkeypatch):
    harness, legs_before_the_search = under_way(), []
    harness.at(20, 60)

    def planning(*arguments, **keywords):
        harness.settle()
        legs_before_the_search.append(harness.legs[-1])
        return plan_remainder(*arguments, **keywords)

    monkeypatch.setattr(planning_job, "plan_remainder", planning)
    harness.navigator.take_mission(mission([*RING, (50, 120)]))
    harness.avoid(box(55, 20, 65, 40))
    assert (legs_before_the_search, harness.report["state"]) == ([[]], "sailing")


def test_skip_leaves_out_the_station_that_blocks_the_route():
    harness = reach("blocked")
    assert harness.do("skip") == "skipped #1"
    assert sorted(harness.report["order"]) == [0, 2]


def test_commands_name_the_cause_when_the_first_set_was_refused():
    harness = Harness()
    harness.avoid(box(90, 90, 110, 110))
    harness.give(mission(RING))
    with pytest.raises(PlannerError, match="no mission: station #1 is inside"):
        harness.do("return_home")


def test_of_two_quick_clicks_the_good_one_is_kept():
    harness = under_way()
    harness.avoid(box(40, 40, 60, 60))
    harness.click((20, 120), (50, 50))
    assert len(harness.report["order"]) == 4
    assert "station #4 is inside" in harness.report["error"]


def test_a_bad_set_is_refused_during_a_recall_too():
    harness = reach("returning")
    harness.avoid(box(40, 40, 60, 60))
    harness.give(mission([*RING, (50, 50)]))
    assert (len(harness.report["stations"]), harness.legs[-1][-1]) == (3, HOME)
    assert "station #3 is inside" in harness.report["error"]


def test_home_stays_when_the_start_station_is_removed():
    harness = under_way(start=0)
    harness.give(mission(RING[1:]))
    assert tuple(xy(harness.paths[-1].route)[-1]) == RING[0]


def test_the_way_made_is_counted_while_the_map_keeps_changing():
    harness = under_way(speed=1)
    for x in range(1, 51):
        harness.at(x, 0)
        harness.avoid(box(500, 0, 501, x))
    assert harness.navigator.status().progress.used_s == pytest.approx(50)


def test_a_hold_outlasts_a_replan():
    harness = under_way(dwell=100)
    harness.at(*RING[0])
    harness.stay(*RING[0], seconds=90)
    harness.avoid(box(40, 90, 60, 110))
    harness.stay(*RING[0], seconds=11)
    assert harness.report["state"] == "sailing"


def test_the_files_home_is_where_the_boat_returns():
    harness = Harness()
    harness.at(20, 20)
    harness.give(mission(RING, home=Station("home", *HOME)))
    assert xy(harness.paths[-1].route)[[0, -1]].tolist() == [[20, 20], [0, 0]]


@pytest.mark.parametrize("aside", [0, 30])
def test_an_added_obstacle_stops_the_boat_before_its_map_is_charted(aside):
    boat = under_way(ROW)
    rock = Zone(box(30, aside - 1, 32, aside + 1), keep_in=False)
    boat.navigator.take_map(lambda: rock, added=rock)
    assert (boat.legs[-1] == []) == (aside == 0)
    boat.settle()
    assert boat.legs[-1][-1] == ROW[0]
    assert shapely.LineString(boat.legs[-1]).distance(rock.shape) >= 2
