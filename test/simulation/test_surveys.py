"""Lines in closed loop, judged by the boat's true track."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from depth_files import bar_grid
from scenes import mission

from usv_depso_planner import Settings, Station, Zone, read_mission
from usv_depso_planner.model import Line
from usv_depso_planner.simulation.boat import BoatOptions
from usv_depso_planner.simulation.closed_loop import ClosedLoop, Scenario
from usv_depso_planner.simulation.launch_point import launch_point
from usv_depso_planner.simulation.sensors import Faults

HOME, CURRENT = Station("home", -10, -10), (0.2, -0.15)
AREA = (Zone(shapely.box(0, 0, 60, 36), keep_in=True),)
EAST = (Line("east", shapely.LineString([(0, 0), (120, 0)])),)


def loop_for(work, boat=None, settings=None, **more):
    options = BoatOptions(current=CURRENT, **boat or {})
    planning = Settings(current=CURRENT, threads=1, **settings or {})
    return ClosedLoop(Scenario(work, planning, options, **{"has_scanner": False} | more))


def progress_of(loop):
    return loop.navigator.status().progress


def gaps(loop, width):
    """The metres of each line that are further than that from what was logged for it."""
    missed = {line.name: line.shape for line in progress_of(loop).mission.lines}
    for name, track in loop.swaths:
        missed[name] -= shapely.LineString([(p.real, p.imag) for p in track * 2]).buffer(width)
    return {name: shape.length for name, shape in missed.items() if shape.length}


@pytest.mark.parametrize(
    "hull",
    [{}, {"turn_radius": 4}, {"autopilot": "ardupilot"}, {"autopilot": "px4"}],
    ids=["thrusters", "rudder", "ardupilot", "px4"],
)
def test_each_hull_sails_a_survey_and_its_perimeter_without_a_gap(hull):
    settings = {"spacing": 12, "angle": 90, "perimeter": True}
    loop = loop_for(mission([], home=HOME, survey=AREA), hull, settings)
    planned_m = loop.sail(1) and loop.navigator.status().active.plan.length_m
    assert loop.sail(1500) == "done"
    assert (gaps(loop, 3), progress_of(loop).lines.given_up) == ({}, ())
    assert loop.boat.sailed_m < (1.6 if "turn_radius" in hull else 1.15) * planned_m


def test_lines_that_lie_closer_than_the_arrival_radius_are_each_sailed_to_their_ends():
    area = (Zone(shapely.box(0, 0, 40, 10), keep_in=True),)
    loop = loop_for(mission([], home=HOME, survey=area), settings={"spacing": 2.5, "angle": 90})
    assert loop.sail(1500) == "done"
    assert (len(progress_of(loop).mission.lines), gaps(loop, 1.1)) == (4, {})


def test_lines_that_end_at_the_shore_are_sailed_to_there():
    water = shapely.Polygon([(0, 0), (70, 0), (90, 40), (10, 40)])
    work = mission([], water=water, survey=(Zone(water, keep_in=True),))
    loop = loop_for(work, settings={"spacing": 12, "angle": 90}, has_scanner=True)
    assert (loop.sail(1500), loop.boat.grounded) == ("done", False)
    assert (gaps(loop, 3), progress_of(loop).lines.given_up) == ({}, ())


@pytest.mark.parametrize("mishap", ["pilot", "kill", "pause", "dropouts"])
def test_a_line_is_taken_up_where_it_was_left(mishap, tmp_path):
    faults = Faults(dropout_interval=40) if mishap == "dropouts" else Faults()
    work = mission([], home=HOME, lines=EAST)
    loop = loop_for(work, faults=faults, state_file=tmp_path / "progress.json")
    while sum(len(track) for _, track in loop.swaths) < 250:
        assert loop.sail(1) == "sailing"
    if mishap == "pilot":
        loop.boat.take_over(20 + 20j)
    elif mishap == "kill":
        loop.kill_planner(20)
    elif mishap == "pause":
        loop.navigator.command("pause", lambda *_: None)
        loop.sail(20)
        loop.navigator.command("resume", lambda *_: None)
    assert (loop.sail(900), gaps(loop, 3)) == ("done", {})
    assert len(loop.swaths) > 1
    assert sum(abs(track[-1] - track[0]) for _, track in loop.swaths) < 150


@pytest.mark.parametrize("x", [0, 60, 120])
def test_the_stretch_under_a_buoy_is_tried_twice_and_then_given_up(x):
    work = mission([], home=Station("home", -30, -10), lines=EAST)
    loop = loop_for(work, buoys=np.array([(x, 0, 3.0)]), has_scanner=True)
    assert (loop.sail(1500), loop.boat.collided) == ("done", False)
    lost = [run for run, _ in progress_of(loop).lines.given_up]
    assert any(run.start_m <= x <= run.end_m for run in lost)
    assert gaps(loop, 3)["east"] <= sum(run.length_m for run in lost) <= 26


def test_a_line_that_is_longer_than_the_battery_is_finished_after_a_swap():
    zigzag = shapely.LineString([(0, 0), (80, 0), (80, 20), (0, 20), (0, 40), (80, 40), (80, 60)])
    loop = loop_for(mission([], home=HOME, lines=(Line("z", zigzag),)), {"battery_life": 300})
    assert (loop.sail(1000), loop.boat.charge > 0.2) == ("waiting", True)
    left_at = loop.swaths[-1].track[-1]
    loop.swap_battery_and_resume()
    count, state = len(loop.swaths), loop.sail(1000)
    assert abs(loop.swaths[count].track[0] - left_at) < 6
    if state == "waiting":
        loop.swap_battery_and_resume()
    assert (loop.sail(1000), gaps(loop, 3)) == ("done", {})


def test_without_a_home_the_boat_is_launched_in_the_water():
    water = shapely.box(50, -20, 200, 50)
    assert launch_point(mission([], water=water, lines=EAST)) == 85
    assert launch_point(mission([], water=water, survey=AREA)) == 55 + 18j


def test_the_boat_is_launched_where_the_planner_moves_its_home(tmp_path):
    dock = mission([(30, 0)], water=shapely.box(0, -20, 50, 20), home=Station("home", -4, 0))
    loop = loop_for(dock, settings={"snap": 5})
    assert loop.boat.position == pytest.approx(2, abs=0.1)
    assert (loop.sail(200), loop.boat.grounded) == ("done", False)

    (bed := tmp_path / "bed.asc").write_text(bar_grid())
    on_the_bar = replace(read_mission(survey=bed, depth=bed, crs="local"), home=Station("", 52, 30))
    assert launch_point(on_the_bar, Settings(draft=2, snap=5)) == pytest.approx(48 + 30j, abs=0.1)
