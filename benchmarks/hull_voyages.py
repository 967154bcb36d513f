"""The part of voyages.py that sails each kind of hull behind its autopilot."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from common import print_table
from sites import buoys_on, site, vector

from usv_depso_planner import Settings, plan
from usv_depso_planner.simulation.boat import BoatOptions
from usv_depso_planner.simulation.closed_loop import ClosedLoop, Scenario
from usv_depso_planner.simulation.sensors import Faults

HULLS: dict[str, dict[str, Any]] = {
    "skid steering, ArduPilot": {"autopilot": "ardupilot"},
    "rudder, ArduPilot": {"autopilot": "ardupilot", "turn_radius": 2.5},
    "skid steering, PX4": {"autopilot": "px4"},
}
SITE_M, STATIONS, BUOYS, CURRENT, CLEARANCE = 200.0, 4, 3, 0.3, 7.0


class Outcome(NamedTuple):
    hit: bool
    finished: bool
    time_ratio: float


def scenario_of(hull: str, period: float, seed: int) -> tuple[Scenario, float]:
    """With its planned seconds."""
    random = np.random.default_rng(seed)
    mission, current = site(random, SITE_M, STATIONS, CLEARANCE + 1), vector(random, 0, CURRENT)
    settings = Settings(current=current, dwell=10, clearance=CLEARANCE, threads=1)
    route, boat = plan(mission, settings), BoatOptions(current=current, seed=seed, **HULLS[hull])
    buoys, faults = buoys_on(route, BUOYS, random), Faults(position_period=period)
    return Scenario(mission, settings, boat, buoys, faults), route.duration_s


def voyage(hull: str, period: float, seed: int) -> Outcome:
    scenario, seconds = scenario_of(hull, period, seed)
    loop = ClosedLoop(scenario)
    state, boat = loop.sail(3 * seconds), loop.boat
    cued = sorted(cue.station.name for cue in loop.cues)
    finished = state == "done" and cued == sorted(s.name for s in scenario.mission.stations)
    return Outcome(boat.collided or boat.grounded, finished, boat.time / seconds)


def row(hull: str, period: float, seeds: range) -> tuple[object, ...]:
    with ProcessPoolExecutor() as pool:
        outcomes = dict(zip(seeds, pool.map(partial(voyage, hull, period), seeds), strict=True))
    hit = [seed for seed, each in outcomes.items() if each.hit]
    unfinished = [seed for seed, each in outcomes.items() if not each.finished]
    median, most = np.quantile([each.time_ratio for each in outcomes.values()], [0.5, 1])
    complete = f"{len(seeds) - len({*hit, *unfinished})} of {len(seeds)}"
    return hull, f"{1 / period:g}", complete, f"{median:.2f}, {most:.2f}", hit, unfinished


def report(seeds: range) -> None:
    header = (
        "hull",
        "Hz",
        "complete",
        "time / planned: median, most",
        "seeds that hit",
        "unfinished",
    )
    print_table(header, (row(hull, period, seeds) for hull in HULLS for period in (0.1, 1.0)))
