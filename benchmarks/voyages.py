"""Seeded voyages in a current: past buoys, on a weak battery, with faults, and on each hull."""

from __future__ import annotations

import cmath
import logging
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import faulty_voyages
import hull_voyages
import numpy as np
from common import ROOT, arguments, print_table, stations_afloat
from sites import buoys_on

from usv_depso_planner import Mission, Settings, plan, read_mission
from usv_depso_planner.chart.frame import Floats
from usv_depso_planner.simulation.boat import BoatOptions
from usv_depso_planner.simulation.closed_loop import ClosedLoop, Scenario

SPEED, STATIONS, BUOYS = 1.5, 6, 12
FASTER_DRAIN = 1.3
VOYAGES = {"buoys": 100, "battery": 100, "faults": 500, "hulls": 100}


class Outcome(NamedTuple):
    collided: bool
    grounded: bool
    finished: bool
    distance_ratio: float
    time_ratio: float
    sorties: int
    lowest_charge: float


def scenario(seed: int) -> tuple[Mission, Settings, np.random.Generator]:
    random = np.random.default_rng(seed)
    mission = read_mission(ROOT / "examples/stations.csv", water=ROOT / "examples/lake.geojson")
    current = cmath.rect(random.uniform(0, 0.3 * SPEED), random.uniform(0, 2 * np.pi))
    settings = Settings(
        speed=SPEED, current=(current.real, current.imag), dwell=10, clearance=3, threads=1
    )
    return replace(mission, stations=stations_afloat(mission, STATIONS, random)), settings, random


def voyage(seed: int, on_battery: bool) -> Outcome:
    mission, settings, random = scenario(seed)
    simulation = BoatOptions(speed=SPEED, current=settings.current, seed=seed)
    if on_battery:
        # The plan is one sortie that only just fits a full battery, which then drains too fast.
        near = [s for s in stations_afloat(mission, 100, random) if abs(complex(s.x, s.y)) < 250]
        mission = replace(mission, stations=tuple(near[: 2 * STATIONS]))
        settings = replace(settings, dwell=40)
        endurance = 1.02 * plan(mission, settings).duration_s
        settings = replace(settings, endurance=endurance)
        simulation = replace(simulation, battery_life=endurance / FASTER_DRAIN)
    route = plan(mission, settings)
    loop = ClosedLoop(Scenario(mission, settings, simulation, buoys_on(route, BUOYS, random)))
    boat, charges = loop.boat, []
    while (state := loop.sail(3 * route.duration_s)) == "waiting" and len(charges) < 10:
        charges.append(boat.charge)
        loop.swap_battery_and_resume()
    visited = sorted(cue.station.name for cue in loop.cues)
    return Outcome(
        boat.collided,
        boat.grounded,
        state == "done" and visited == sorted(station.name for station in mission.stations),
        boat.sailed_m / route.length_m,
        boat.time / route.duration_s,
        len(charges) + 1,
        min([*charges, boat.charge]),
    )


def main() -> None:
    options = arguments(__doc__, *VOYAGES, voyages=0, first=0)
    logging.disable(logging.ERROR)
    for part in options.only:
        seeds = range(options.first, options.first + (options.voyages or VOYAGES[part]))
        if part in ("faults", "hulls"):
            (faulty_voyages if part == "faults" else hull_voyages).report(seeds)
            continue
        with ProcessPoolExecutor() as pool:
            outcomes = list(pool.map(voyage, seeds, [part == "battery"] * len(seeds)))
        each = Outcome(*np.transpose(outcomes))
        rows = [
            ("collisions", int(each.collided.sum())),
            ("groundings", int(each.grounded.sum())),
            ("every station once, and home", f"{int(each.finished.sum())} of {len(seeds)}"),
        ]
        if part == "buoys":
            rows += [("distance / planned", spread(each.distance_ratio))]
            rows += [("time / planned", spread(each.time_ratio))]
        else:
            rows += [
                ("sorties", spread(each.sorties)),
                ("lowest charge", spread(each.lowest_charge)),
            ]
        print_table((part, "result; or least, median, greatest"), rows)
        faulty = (each.collided + each.grounded + 1 - each.finished) > 0
        print("Seeds with a fault:", np.array(seeds)[faulty].tolist())


def spread(values: Floats) -> str:
    return ", ".join(f"{value:.4f}" for value in np.quantile(values, [0, 0.5, 1]))


if __name__ == "__main__":
    main()
