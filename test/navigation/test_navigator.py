import pytest
import shapely
from harness import Bridge
from scenes import line, mission, xy
from shapely import box

from usv_depso_planner import InputError, PlannerError, Settings, Station, Zone
from usv_depso_planner.chart.frame import about, to_degrees
from usv_depso_planner.model import LatLon, Mission
from usv_depso_planner.navigation import commands
from usv_depso_planner.navigation import planning_job as lookout
from usv_depso_planner.navigation.replanning import replan

HOME = (0, 0)
ROW = [(50, 0), (100, 0), (150, 0)]
RING = [(100, 0), (100, 100), (0, 100)]


def under_way(points=RING, dwell=None, **settings):
    bridge = Bridge(**settings)
    bridge.at(*HOME)
    bridge.give(mission(points, dwell=dwell))
    return bridge


def test_every_station_is_reached_once_and_the_boat_comes_home():
    bridge = under_way()
    assert bridge.legs[-1] == [HOME, RING[0]]
    assert (bridge.report["next"], bridge.report["distance_left_m"]) == (0, 400)
    bridge.sail(1)
    assert (bridge.report["visited"], bridge.report["distance_left_m"]) == ([0], 300)
    bridge.sail()
    assert (bridge.visits, bridge.report["state"], bridge.legs[-1]) == (RING, "done", [])
    assert len(bridge.paths) == 1


def test_the_route_starts_at_the_first_station_until_the_boat_is_heard_of():
    bridge = Bridge()
    bridge.give(mission(RING))
    assert (tuple(xy(bridge.paths[-1].route)[0]), bridge.report["state"]) == (RING[0], "ready")
    assert not any(bridge.legs)
    bridge.at(*HOME)
    assert xy(bridge.paths[-1].route)[[0, -1]].tolist() == [[0, 0], [0, 0]]


def test_only_the_station_headed_for_counts():
    bridge = under_way()
    bridge.at(*RING[1])
    assert not bridge.visits
    assert bridge.legs[-1] == [RING[1], RING[0]]
    assert len(bridge.paths) == 1  # A detour changes the leg, not the order.


@pytest.mark.parametrize(("gap", "visits"), [(1, 1), (10, 0)])
def test_two_samples_that_straddle_a_station_reach_it_unless_they_are_far_apart_in_time(
    gap, visits
):
    bridge = under_way()
    bridge.at(95, 1)
    bridge.at(105, 1, after=gap)
    assert len(bridge.visits) == visits


def test_a_stale_position_warns_and_advances_nothing():
    bridge = under_way()
    bridge.at(*RING[0], after=60, age=30)
    assert not bridge.visits
    assert "stale" in bridge.report["warnings"][0]


def test_the_boat_holds_for_the_dwell():
    bridge = under_way(dwell=30)
    bridge.at(99, 0)
    bridge.at(99, 0, after=29)
    assert (bridge.legs[-1], bridge.report["state"]) == ([RING[0]], "holding")
    bridge.at(99, 0, after=2)
    assert (bridge.legs[-1][-1], bridge.visits) == (RING[1], RING[:1])


def test_the_leg_is_safe_from_wherever_the_boat_is():
    bridge, island = under_way(), box(30, 20, 70, 60)
    bridge.avoid(island)
    bridge.at(25, 65)
    assert shapely.LineString(bridge.legs[-1]).distance(island) >= 2
    bridge.at(29, 40)
    assert "spur" in bridge.report["warnings"][0]
    bridge.at(50, 40)
    assert bridge.legs[-1] == []
    assert "the boat is inside the chart" in bridge.report["error"]
    bridge.at(80, 10)
    assert (bridge.legs[-1][-1], bridge.report["error"]) == (RING[0], None)


def test_a_changed_set_is_planned_from_the_boat_to_the_original_home():
    bridge = under_way()
    bridge.sail(1)
    bridge.at(100, 20)
    bridge.give(mission([(50, 120), RING[2], RING[0]]))
    assert xy(bridge.paths[-1].route).tolist() == [[100, 20], [50, 120], [0, 100], [0, 0]]
    assert bridge.report["visited"] == [2]


def test_a_visit_during_planning_is_kept():
    bridge = under_way()
    bridge.navigator.give(mission([(50, 120), *RING]))
    bridge.calls.popleft()()  # The plan is made, but not yet heard of.
    bridge.at(*RING[0])
    bridge.sail()
    assert sorted(bridge.visits) == sorted([(50, 120), *RING])


def test_an_older_result_never_overwrites_a_newer_set():
    bridge = Bridge()
    bridge.navigator.give(mission(RING))
    bridge.calls.popleft()()
    bridge.give(mission(ROW))
    assert [plan.mission.stations for plan in bridge.paths] == [mission(ROW).stations]


def test_a_chart_changes_the_route_only_if_it_blocks_it():
    bridge = under_way()
    bridge.avoid(box(40, 40, 60, 60))
    assert len(bridge.paths) == 1
    bridge.avoid(box(40, -10, 60, 10))
    assert bridge.paths[1] is None  # The boat is stopped first.
    assert bridge.paths[2].order == bridge.paths[0].order
    assert line(bridge.paths[2].route).distance(box(40, -10, 60, 10)) >= 2


def test_without_any_route_the_path_is_empty_until_the_chart_clears():
    bridge = under_way()
    bridge.avoid(box(90, 90, 110, 110))
    assert (bridge.paths[-1], bridge.legs[-1], bridge.report["state"]) == (None, [], "blocked")
    assert "station #1 is inside" in bridge.report["error"]
    bridge.avoid(box(40, 40, 60, 60))
    assert (bridge.report["state"], bridge.report["error"]) == ("sailing", None)


def test_the_last_good_set_goes_on_when_a_new_one_fails():
    bridge = under_way()
    bridge.avoid(box(40, 40, 60, 60))
    bridge.give(mission([(50, 50)]))
    assert (len(bridge.paths), bridge.legs[-1][-1]) == (1, RING[0])
    assert "station #0 is inside" in bridge.report["error"]
    bridge.avoid(box(200, 40, 260, 60))
    assert (bridge.legs[-1][-1], bridge.report["error"]) == ((50, 50), None)


def test_a_click_on_land_does_not_spoil_the_next():
    bridge = under_way()
    bridge.avoid(box(40, 40, 60, 60))
    bridge.do(lambda navigator: navigator.add(50, 50))
    bridge.do(lambda navigator: navigator.add(50, 120))
    assert (len(bridge.report["order"]), bridge.report["error"]) == (4, None)


def test_an_open_route_ends_at_its_last_station():
    bridge = under_way(ROW, open=True)
    bridge.sail(3)
    assert (bridge.visits, bridge.report["state"]) == (ROW, "done")


def test_skip_return_home_resume_and_restart():
    bridge = under_way()
    bridge.do(commands.skip)
    assert (bridge.legs[-1][-1], bridge.report["skipped"][0]["index"]) == (RING[1], 0)
    bridge.sail(1)
    bridge.do(commands.return_home)
    assert xy(bridge.paths[-1].route).tolist() == [[100, 100], [0, 0]]
    bridge.sail()
    assert (bridge.report["state"], bridge.legs[-1]) == ("waiting", [])
    bridge.do(commands.resume)
    bridge.sail()
    assert (bridge.visits, bridge.report["state"]) == (RING[1:], "done")
    bridge.do(commands.restart)
    bridge.sail()
    assert sorted(bridge.visits[2:]) == sorted(RING)


def reach(state):
    bridge = Bridge() if state in ("idle", "planning", "ready") else under_way(dwell=1000)
    if state in ("planning", "ready"):
        bridge.navigator.give(mission(RING))
    if state == "ready":
        bridge.settle()
    if state == "blocked":
        bridge.avoid(box(90, 90, 110, 110))
    if state in ("holding", "returning", "waiting"):
        bridge.at(*RING[0])
    if state in ("returning", "waiting"):
        bridge.do(commands.return_home)
    if state in ("waiting", "done"):
        bridge.sail()
    if state in ("sailing", "holding", "returning", "blocked"):
        bridge.at(80, 0)
    assert bridge.report["state"] == state
    return bridge


@pytest.mark.parametrize("command", commands.COMMANDS)
@pytest.mark.parametrize(
    "state",
    ["idle", "planning", "ready", "sailing", "holding", "returning", "waiting", "done", "blocked"],
)
def test_every_command_works_in_every_state_or_says_why_not(state, command):
    bridge = reach(state)
    refused = {"idle": "skip return_home resume restart", "planning": "skip", "done": "skip resume"}
    if command.__name__ in refused.get(state, ""):
        with pytest.raises(PlannerError, match=r"no mission|no next station|finished"):
            bridge.do(command)
        return
    bridge.do(command)
    bridge.at(20, 5)
    if command is commands.clear:
        assert (bridge.report["state"], bridge.legs[-1], bridge.paths[-1]) == ("idle", [], None)
    elif command is commands.return_home and state not in ("planning", "ready", "waiting", "done"):
        assert bridge.legs[-1][-1] == HOME
    elif command is commands.return_home:
        assert bridge.report["state"] in ("waiting", "done")
    elif command is commands.restart:
        assert (bridge.report["visited"], bridge.report["state"]) == (
            [],
            "blocked" if state == "blocked" else "sailing",
        )
    else:
        assert bridge.report["state"] != "planning"


def test_one_sortie_is_sailed_and_then_the_boat_waits():
    bridge = under_way([(100, 0), (-100, 0), (0, 100)], speed=1, endurance=210)
    for sortie in (1, 2):
        bridge.sail()
        assert (len(bridge.visits), bridge.report["state"]) == (sortie, "waiting")
        bridge.do(commands.resume)
    bridge.sail()
    assert (len(set(bridge.visits)), bridge.report["state"]) == (3, "done")


def test_a_station_added_under_way_waits_if_the_sortie_has_no_time_for_it():
    bridge = under_way([(100, 0)], speed=1, endurance=230)
    bridge.at(90, 0)
    bridge.give(mission([(100, 0), (100, 40)]))
    assert [sortie["order"] for sortie in bridge.report["sorties"]] == [[0], [1]]


@pytest.mark.parametrize(("current", "turns_at"), [(0, 3), (0.4, 2)])
def test_the_boat_turns_home_while_it_still_can(current, turns_at):
    bridge = under_way(
        [(100 * k, 0) for k in range(1, 7)], speed=1, current=(current, 0), open=True
    )
    x = 0
    while bridge.report["state"] == "sailing":
        x += 10
        bridge.navigator.gauge.read(1 - x / (1 + current) / 850)
        bridge.at(x, 0)
    assert (len(bridge.visits), bridge.legs[-1][-1]) == (turns_at, HOME)
    assert 1 - (x / (1 + current) + x / (1 - current)) / 850 >= 0.2
    assert sorted(bridge.report["order"]) == list(range(turns_at, 6))
    assert bridge.report["sorties"][0]["order"] == []


def test_a_flat_battery_keeps_the_boat_at_home():
    bridge = under_way()
    bridge.navigator.gauge.read(0.15)
    bridge.at(*HOME)
    with pytest.raises(PlannerError, match="battery"):
        bridge.do(commands.resume)
    bridge.navigator.gauge.read(1.0)
    bridge.do(commands.resume)
    assert bridge.report["state"] == "sailing"


def test_odometry_is_not_mixed_with_a_guessed_datum_until_a_fix_pairs_with_it():
    bridge, true_datum = Bridge(), LatLon(60, 10)
    stations = about(mission([(5100, 0), (5100, 100)]), true_datum).stations
    bridge.give(Mission(stations, datum=LatLon(stations[0].lat, stations[0].lon)))
    bridge.at(5000, 0)
    assert (bridge.report["datum_source"], bridge.report["state"]) == ("mission", "ready")
    assert "odometry is not used" in bridge.report["warnings"][0]

    lon, lat = to_degrees(true_datum, (5000, 0))[0]
    bridge.navigator.positioning.take_fix(LatLon(lat, lon), bridge.time, 3)
    bridge.at(5000, 0, after=0)
    assert bridge.report["datum_source"] == "fix and odometry"
    assert bridge.report["datum"] == pytest.approx(true_datum._asdict(), abs=1e-9)
    assert bridge.report["length_m"] == pytest.approx(341.42, abs=0.01)


def test_a_chart_that_cannot_be_read_stops_the_boat_until_a_good_one_comes():
    def unreadable(local):
        raise InputError("too many corners")

    bridge = under_way()
    bridge.navigator.zones = unreadable
    bridge.do(lambda navigator: navigator.chart_changed())
    assert (bridge.legs[-1], bridge.report["error"]) == ([], "too many corners")
    bridge.avoid(box(40, 40, 60, 60))
    assert (bridge.legs[-1][-1], bridge.report["error"]) == (RING[0], None)


def test_maps_that_come_during_planning_neither_restart_it_nor_are_crossed(monkeypatch):
    bridge, plans, wall = under_way(), [], box(40, -30, 60, 30)

    def planning(*arguments, **keywords):
        plans.append(replan(*arguments, **keywords))
        shape = wall | box(500, 0, 501, len(plans))  # Each time another, with the same wall.
        bridge.navigator.zones = lambda local: ((Zone(shape, keep_in=False),), ())
        bridge.navigator.chart_changed()
        return plans[-1]

    monkeypatch.setattr(lookout, "replan", planning)
    bridge.give(mission(ROW[1:]))
    assert (len(plans), bridge.paths[1]) == (2, None)
    assert line(bridge.paths[2].route).distance(wall) >= 2


def test_a_stray_waypoint_does_not_move_the_frame_under_the_boat():
    def at_degrees(*places):
        stations = [Station("", 0, 0, lat=lat, lon=lon) for lat, lon in places]
        return Mission(tuple(stations), datum=LatLon(*places[0]))

    bridge = Bridge()
    bridge.navigator.positioning.take_fix(LatLon(45, 1), 0, 3)
    bridge.give(at_degrees((45.001, 1)))
    bridge.give(at_degrees((0, 0), (45.001, 1)))
    assert (len(bridge.paths), bridge.report["state"]) == (1, "sailing")
    assert "the limit is 1,000 km" in bridge.report["error"]


@pytest.mark.parametrize("flat_first", [True, False])
def test_a_blocked_station_does_not_keep_a_flat_boat_from_home(flat_first):
    bridge = under_way()
    bridge.sail(1)
    if not flat_first:
        bridge.avoid(box(90, 90, 110, 110))
    bridge.navigator.gauge.read(0.19)
    bridge.at(100, 1)
    bridge.avoid(box(90, 90, 110, 110))
    assert bridge.legs[-1][-1] == HOME
    bridge.sail()
    assert bridge.report["state"] == "waiting"


def test_neither_a_map_nor_a_new_set_launches_a_boat_that_is_at_home():
    bridge = under_way(skip_unreachable=True)
    bridge.avoid(box(90, 90, 110, 110))
    bridge.sail()
    bridge.avoid(box(40, 40, 60, 60))
    bridge.give(mission(ROW))
    assert (bridge.report["state"], bridge.legs[-1]) == ("waiting", [])


def test_a_stale_position_does_not_become_home():
    bridge = Bridge()
    bridge.at(500, 500, after=99, age=99)
    bridge.give(mission(RING))
    bridge.at(*HOME)
    assert xy(bridge.paths[-1].route)[[0, -1]].tolist() == [[0, 0], [0, 0]]


def test_a_setting_that_no_route_meets_stops_the_boat():
    bridge = under_way(endurance=1000)
    bridge.navigator.settings = Settings(endurance=100)
    bridge.do(lambda navigator: navigator.replan())
    assert (bridge.legs[-1], bridge.report["state"]) == ([], "blocked")


def test_skip_leaves_out_the_station_that_blocks_the_route():
    bridge = reach("blocked")
    assert bridge.do(commands.skip) == "skipped #1"
    assert sorted(bridge.report["order"]) == [0, 2]


def test_commands_name_the_cause_when_the_first_set_was_refused():
    bridge = Bridge()
    bridge.avoid(box(90, 90, 110, 110))
    bridge.give(mission(RING))
    with pytest.raises(PlannerError, match="no mission: station #1 is inside"):
        bridge.do(commands.return_home)


def test_of_two_quick_clicks_the_good_one_is_kept():
    bridge = under_way()
    bridge.avoid(box(40, 40, 60, 60))
    bridge.do(lambda navigator: (navigator.add(20, 120), navigator.add(50, 50)))
    assert len(bridge.report["order"]) == 4
    assert "station #4 is inside" in bridge.report["error"]


def test_a_bad_set_is_refused_during_a_recall_too():
    bridge = reach("returning")
    bridge.avoid(box(40, 40, 60, 60))
    bridge.give(mission([*RING, (50, 50)]))
    assert (len(bridge.report["stations"]), bridge.legs[-1][-1]) == (3, HOME)
    assert "station #3 is inside" in bridge.report["error"]


def test_home_stays_when_the_start_station_is_removed():
    bridge = under_way(start=0)
    bridge.give(mission(RING[1:]))
    assert tuple(xy(bridge.paths[-1].route)[-1]) == RING[0]


def test_the_way_made_is_counted_while_the_map_keeps_changing():
    bridge = under_way(speed=1)
    for x in range(1, 51):
        bridge.at(x, 0)
        bridge.avoid(box(500, 0, 501, x))
    assert bridge.navigator.book.used_s == pytest.approx(50)


def test_a_hold_outlasts_a_replan():
    bridge = under_way(dwell=100)
    bridge.at(*RING[0])
    bridge.at(*RING[0], after=90)
    bridge.avoid(box(40, 90, 60, 110))
    bridge.at(*RING[0], after=11)
    assert bridge.report["state"] == "sailing"


def test_the_files_home_is_where_the_boat_returns():
    bridge = Bridge()
    bridge.at(20, 20)
    bridge.give(mission(RING, home=Station("home", *HOME)))
    assert xy(bridge.paths[-1].route)[[0, -1]].tolist() == [[20, 20], [0, 0]]
