"""The part of voyages.py that sails on real lakes, with a random mix of faults."""

import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from common import failure_rows, print_table, way_lengths
from sites import Random, site, vector
from tqdm import tqdm

from usv_depso_planner import Settings, plan
from usv_depso_planner.chart.water import Water
from usv_depso_planner.navigation.options import NavigationOptions
from usv_depso_planner.simulation.boat import BoatOptions
from usv_depso_planner.simulation.closed_loop import ClosedLoop, Scenario
from usv_depso_planner.simulation.sensors import Faults

SPEED, CURRENT, CLEARANCE, STATIONS, SITE_M = 1.5, 0.3, 5.0, 5, 500.0
CHANCE = 0.35
"""Of each fault."""
KINDS = (
    "outliers dropouts slow sphere offset reboot clock sag battery_noise battery_outliers "
    "second_battery pilot fence kill obstacle"
)


class Outcome(NamedTuple):
    seed: int
    kinds: list[str]
    grounded: bool
    collided: bool
    lowest_charge: float
    farthest_cue_m: float
    repeated_cues: int
    finished: bool
    sorties: int


def faults_of(kinds: list[str], seconds: float, random: Random) -> Faults:
    choices: dict[str, dict[str, Any]] = {
        "outliers": {"outlier_rate": 0.02, "outlier_size": random.uniform(10, 100)},
        "dropouts": {"dropout_interval": 120, "dropout_length": random.uniform(2, 8)},
        "slow": {"position_period": random.choice([0.5, 1.0])},
        "sphere": {"spherical_frame": True},
        "offset": {"origin_offset": vector(random, 20, random.choice([100, 3000]))},
        "reboot": {
            "reboot_time": random.uniform(0.1, 0.8) * seconds,
            "origin_jump": vector(random, 10, 200),
        },
        "clock": {
            "clock_step_time": random.uniform(0.1, 0.9) * seconds,
            "clock_step": random.choice([-3600, -30, 30, 3600]),
        },
        "sag": {"battery_sag": 0.08},
        "battery_noise": {"battery_noise": 0.02},
        "battery_outliers": {"battery_outlier_rate": 0.02},
        "second_battery": {"second_battery": 0.12},
    }
    return Faults(**{key: value for kind in kinds for key, value in choices.get(kind, {}).items()})


def scenario_of(seed: int) -> tuple[Scenario, list[str], float, Random]:
    """Also the kinds of fault, the planned seconds, and the generator."""
    random = np.random.default_rng(seed)
    kinds = [kind for kind in KINDS.split() if random.random() < CHANCE]
    mission = site(random, SITE_M, STATIONS, CLEARANCE + 2, fenced="fence" in kinds)
    current = vector(random, 0, CURRENT)
    settings = Settings(speed=SPEED, current=current, dwell=20, clearance=CLEARANCE, threads=1)
    seconds = plan(mission, settings).duration_s
    # Every station is in range: there and back takes at most 60% of the battery.
    places = replace(mission, stations=(mission.home, *mission.stations), zones=mission.all_zones)
    farthest_s = 2 * way_lengths(places, CLEARANCE)[0].max() / (SPEED - CURRENT**2 / SPEED) + 20
    life = max(farthest_s / 0.6, random.uniform(0.7, 1.6) * seconds)
    settings = replace(settings, endurance=random.choice([None, life]))  # A quarter too hopeful.
    blocked = mission.stations[:1] if "obstacle" in kinds else ()
    scenario = Scenario(
        mission,
        settings,
        BoatOptions(speed=SPEED, current=current, seed=seed, battery_life=life),
        buoys=np.array([(each.x, each.y, 3.0) for each in blocked]).reshape(-1, 3),
        faults=faults_of(kinds, seconds, random),
        options=NavigationOptions(give_up_after=20, station_keeping=seed % 2 == 0),
        has_scanner=bool(blocked),
        knows_datum=bool(random.integers(2)),
    )
    return scenario, kinds, seconds, random


def push(loop: ClosedLoop, random: Random, *, over_fence: bool) -> None:
    """A pilot takes the boat away through open water: 40 m, or to just beyond the fence."""
    mission, here = loop.scenario.mission, loop.boat.position
    open_water = Water(mission.zones, mission.datum).shape.buffer(-CLEARANCE - 2)
    for x, y, radius in loop.scenario.buoys:
        open_water -= shapely.Point(x, y).buffer(radius + 4)
    goals = [here + complex(*vector(random, 40, 40)) for _ in range(20)]
    if over_fence:
        beyond = Water(mission.fences, mission.datum).shape.buffer(random.uniform(1, 4)).boundary
        line = shapely.shortest_line(beyond, shapely.Point(here.real, here.imag))
        goals = [complex(*line.coords[0])] if line.length < 60 else []
    for goal in goals:
        if open_water.covers(shapely.LineString([(here.real, here.imag), (goal.real, goal.imag)])):
            loop.boat.take_over(goal - here)
            return


def sail(scenario: Scenario, kinds: list[str], seconds: float, random: Random) -> tuple[Any, ...]:
    """The loop at its end, its last state, and the charge at the end of each sortie."""
    loop, charges = ClosedLoop(scenario), []
    events = [kind for kind in kinds if kind in ("pilot", "fence", "kill")]
    schedule = sorted((random.uniform(0.05, 0.9) * seconds, kind) for kind in events)
    for time, kind in [*schedule, (8 * seconds + 2000, "end")]:
        while (state := loop.sail(time - loop.boat.time)) == "waiting" and len(charges) < 10:
            charges.append(loop.boat.charge)
            loop.swap_battery_and_resume()
        if state == "done":
            break
        if kind == "kill":
            loop.kill_planner(random.uniform(3, 10))
        elif kind != "end":
            push(loop, random, over_fence=kind == "fence")
    return loop, state, [*charges, loop.boat.charge]


def voyage(seed: int) -> Outcome:
    scenario, kinds, seconds, random = scenario_of(seed)
    with tempfile.TemporaryDirectory() as folder:
        scenario = replace(scenario, state_file=Path(folder) / "progress.json")
        loop, state, charges = sail(scenario, kinds, seconds, random)
    places = {each.name: complex(each.x, each.y) for each in scenario.mission.stations}
    cued = Counter(cue.station.name for cue in loop.cues)
    reachable = list(places)[1:] if "obstacle" in kinds else list(places)
    return Outcome(
        seed,
        kinds,
        loop.boat.grounded,
        loop.boat.collided,
        min(charges),
        max((abs(cue.boat - places[cue.station.name]) for cue in loop.cues), default=0.0),
        cued.total() - len(cued),
        state == "done" and set(reachable) <= set(cued),
        len(charges),
    )


def report(seeds: range) -> None:
    with ProcessPoolExecutor() as pool:
        outcomes = list(tqdm(pool.map(voyage, seeds), total=len(seeds), disable=None))
    failures = {
        "groundings": lambda each: each.grounded,
        "collisions": lambda each: each.collided,
        "flat batteries": lambda each: each.lowest_charge <= 0,
        "home with less than the reserve": lambda each: each.lowest_charge < 0.2,
        "a cue outside the arrival radius": lambda each: each.farthest_cue_m > 3,
        "a repeated cue": lambda each: each.repeated_cues,
        "a station in range left out, or not home": lambda each: not each.finished,
    }
    rows = [
        *failure_rows(outcomes, failures),
        ("lowest charge", f"{min(each.lowest_charge for each in outcomes):.3f}", ""),
        ("farthest cue, m", f"{max(each.farthest_cue_m for each in outcomes):.2f}", ""),
        ("mean sorties", f"{np.mean([each.sorties for each in outcomes]):.2f}", ""),
        ("mean faults", f"{np.mean([len(each.kinds) for each in outcomes]):.2f}", ""),
    ]
    print_table((f"{len(seeds)} voyages with faults", "result", "seeds"), rows)
