"""Simulated surveys on real lakes, each killed once, and judged by the boat's true track."""

import logging
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from common import arguments, failure_rows, print_table
from sites import Random, site, vector
from tqdm import tqdm

from usv_depso_planner import Settings, plan
from usv_depso_planner.chart.frame import to_metres
from usv_depso_planner.chart.polyline import as_rows
from usv_depso_planner.model import Line
from usv_depso_planner.navigation.options import NavigationOptions
from usv_depso_planner.simulation.boat import BoatOptions
from usv_depso_planner.simulation.closed_loop import ClosedLoop, Scenario
from usv_depso_planner.simulation.sensors import Faults

SPEED, CURRENT, CLEARANCE, SITE_M = 1.5, 0.3, 5.0, 130.0
CHANCE = 0.3
"""Of a perimeter, of stations, and of a battery that does not last, each."""
TOLERANCE_M = NavigationOptions().arrival_radius
BEND_M = 2 * TOLERANCE_M
END_M = 2.0
"""A line that ends at the clearance is sailed to within 1 m, and positions are up to 1 m apart."""


class Outcome(NamedTuple):
    seed: int
    grounded: bool
    finished: bool
    gap_m: float
    """Of lines, but for END_M at their ends."""
    end_m: float
    """The most by which an end of a line is missed."""
    given_up_m: float
    farthest_m: float
    """From a point of a line to the track that was logged for it."""
    lines_m: float
    killed_on_line: bool
    swaps: int
    distance_ratio: float


def scenario_of(seed: int) -> tuple[Scenario, Random]:
    random = np.random.default_rng(seed)
    has_perimeter, has_stations, needs_swap = random.random(3) < CHANCE
    mission = site(random, SITE_M, 3 if has_stations else 0, CLEARANCE + 2)
    mission, current = replace(mission, survey=mission.zones), vector(random, 0, CURRENT)
    settings = Settings(
        speed=SPEED,
        current=current,
        clearance=CLEARANCE,
        spacing=random.uniform(15, 30),
        perimeter=bool(has_perimeter),
        skip_unreachable=True,
        threads=1,
    )
    life = max(plan(mission, settings).duration_s, 350) if needs_swap else None
    boat = BoatOptions(speed=SPEED, current=current, seed=seed, battery_life=life)
    faults = Faults(position_period=0.5)
    return Scenario(mission, settings, boat, faults=faults, has_scanner=False), random


def survey(seed: int) -> Outcome:
    logging.disable(logging.WARNING)
    scenario, random = scenario_of(seed)
    planned, swaps = plan(scenario.mission, scenario.settings), 0
    with tempfile.TemporaryDirectory() as folder:
        loop = ClosedLoop(replace(scenario, state_file=Path(folder) / "progress.json"))

        def sail_until(time: float) -> str:
            nonlocal swaps
            while (state := loop.sail(time - loop.boat.time)) == "waiting" and swaps < 10:
                swaps += 1
                loop.swap_battery_and_resume()
            return state

        sail_until(random.uniform(0.05, 0.9) * planned.duration_s)
        before = loop.navigator.status()
        loop.kill_planner(random.uniform(3, 10))
        state = sail_until(5 * planned.duration_s + 2000)
    progress = loop.navigator.status().progress
    lines = lines_and_tracks(before.progress.mission.lines, loop)
    gap_m = end_m = farthest_m = 0.0
    for line, track in lines:
        for start, end in missed(line, track):
            if (from_end := min(end, line.length - start)) <= min(END_M, line.length / 2):
                end_m = max(end_m, from_end)
            else:
                gap_m += end - start
        points = shapely.points(line.segmentize(0.25).coords)
        farthest_m = max(farthest_m, shapely.distance(points, track).max() if track else np.inf)
    return Outcome(
        seed,
        loop.boat.grounded,
        state == "done" and not progress.left,
        gap_m,
        end_m,
        sum(run.length_m for run, _ in progress.lines.given_up),
        farthest_m,
        sum(line.length for line, _ in lines),
        bool(before.on_line),
        swaps,
        loop.boat.sailed_m / planned.length_m,
    )


def missed(line: shapely.Geometry, tracks: shapely.Geometry) -> list[tuple[float, float]]:
    """The stretches, in metres along a line, that the boat never had abeam within the tolerance."""
    steps = [(line.length, line.length)]
    for track in shapely.get_parts(tracks):
        points = shapely.points(track.coords)
        marks = shapely.line_locate_point(line, points)
        marks[shapely.distance(line, points) > TOLERANCE_M] = np.nan
        # Inside a bend the mark leaps a little. Where a ring closes it leaps all the way.
        steps += [(min(a, b), max(a, b)) for a, b in pairwise(marks) if abs(a - b) < BEND_M]
    stretches, reached = [], 0.0
    for start, end in sorted(steps):
        if start > reached:
            stretches.append((reached, start))
        reached = max(reached, end)
    return stretches


def lines_and_tracks(
    lines: tuple[Line, ...], loop: ClosedLoop
) -> list[tuple[shapely.Geometry, shapely.Geometry]]:
    """Each line in metres, and where the boat really was while that line was announced."""
    datum, pairs = loop.scenario.mission.datum, []
    for line in lines:
        tracks = [track for name, track in loop.swaths if name == line.name and len(track) > 1]
        logged = shapely.MultiLineString([as_rows(np.array(track)) for track in tracks])
        pairs.append((shapely.LineString(to_metres(datum, line.shape.coords)), logged))
    return pairs


def report(outcomes: list[Outcome]) -> None:
    failures = {
        "groundings": lambda each: each.grounded,
        "a gap in a line": lambda each: each.gap_m > 0,
        "a stretch given up": lambda each: each.given_up_m > 0,
        "a station left out, or not home": lambda each: not each.finished,
    }
    rows = [
        *failure_rows(outcomes, failures),
        ("lines, km", f"{sum(each.lines_m for each in outcomes) / 1000:.1f}", ""),
        ("most missed at a line's end, m", f"{max(each.end_m for each in outcomes):.2f}", ""),
        ("farthest from the track, m", f"{max(each.farthest_m for each in outcomes):.2f}", ""),
        ("killed on a line", sum(each.killed_on_line for each in outcomes), ""),
        ("with a battery swap", sum(each.swaps > 0 for each in outcomes), ""),
    ]
    for name, has_swap in (("without", False), ("with", True)):
        if ratios := [each.distance_ratio for each in outcomes if bool(each.swaps) == has_swap]:
            spread = f"{np.median(ratios):.3f}, {max(ratios):.3f}"
            rows.append((f"distance / planned {name} a swap: median, greatest", spread, ""))
    print_table((f"{len(outcomes)} surveys, each killed once", "result", "seeds"), rows)


def main() -> None:
    seeds = range(arguments(__doc__, surveys=100).surveys)
    with ProcessPoolExecutor() as pool:
        report(list(tqdm(pool.map(survey, seeds), total=len(seeds), disable=None)))


if __name__ == "__main__":
    main()
