"""What the benchmarks share. Each is run from the repository root: see docs/benchmarks.md."""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
import shapely

from usv_depso_planner import Mission, Station, read_mission
from usv_depso_planner.chart.chart import Chart
from usv_depso_planner.chart.frame import Floats, placed, positions
from usv_depso_planner.chart.legs import legs_between
from usv_depso_planner.chart.pace import Pace
from usv_depso_planner.chart.water import Water

Result = TypeVar("Result")
ROOT = Path(__file__).parent.parent
DATA = Path(os.environ.get("USV_DEPSO_DATA", ROOT.parent / "shared" / "data"))
LAKES = {
    "champlain": "champlain_nhd",
    "vassiviere": "vassiviere_ign",
    "saimaa": "saimaa_ne10m",
    "smallwood": "smallwood_reservoir_ne10m",
}


class Instance(NamedTuple):
    name: str
    costs: np.ndarray
    optimum: float | None


def arguments(description: str | None, *parts: str, **defaults: float) -> argparse.Namespace:
    """The parts to run, all by default, and a numeric option for each keyword."""
    parser = argparse.ArgumentParser(description=description)
    if parts:
        parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    for name, default in defaults.items():
        parser.add_argument(f"--{name}", type=type(default), default=default)
    return parser.parse_args()


def timed(work: Callable[..., Result], *args: Any, **keywords: Any) -> tuple[Result, float]:
    began = time.perf_counter()
    return work(*args, **keywords), time.perf_counter() - began


def run_command(
    *words: object, checkout: Path | str = ROOT, patience: float | None = None
) -> tuple[dict[str, Any], float, float]:
    """Run `usv-depso plan --json`. Its result, seconds from start to exit, and peak megabytes."""
    command = [sys.executable, "-m", "usv_depso_planner", "plan", *map(str, words), "--json"]
    # A small process in between, as a child's peak memory starts from that of its parent.
    measure = (
        "import resource, subprocess, sys, time; began = time.perf_counter();"
        f"subprocess.run(sys.argv[1:], check=True, stderr=subprocess.DEVNULL, timeout={patience});"
        "print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    output = subprocess.check_output(
        [sys.executable, "-c", measure, *command],
        text=True,
        cwd=checkout,
        stderr=subprocess.DEVNULL,
    )
    result, figures = output.splitlines()
    seconds, kilobytes = map(float, figures.split())
    return json.loads(result), seconds, kilobytes / 1024


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, a row at a time."""
    print("\n| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|")
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def failure_rows(
    outcomes: Sequence[Any], failures: dict[str, Callable[[Any], object]]
) -> list[tuple[str, object, str]]:
    """For each kind of failure, how many outcomes have it, and their first seeds."""
    rows: list[tuple[str, object, str]] = []
    for name, has_failed in failures.items():
        failed = [each.seed for each in outcomes if has_failed(each)]
        rows.append((name, len(failed), " ".join(map(str, failed[:30]))))
    return rows


def tsplib(smallest: int = 0, largest: int = 10**9) -> list[Instance]:
    instances = []
    for name, optimum in json.loads((DATA / "tsplib" / "optima.json").read_text()).items():
        points = positions(read_mission(DATA / "tsplib" / f"{name}.tsp").stations)
        if smallest <= len(points) <= largest:
            instances.append(Instance(name, (distances(points) + 0.5).astype(np.int64), optimum))
    return instances


def distances(points: Floats) -> Floats:
    x, y = points.T
    return np.hypot(x[:, np.newaxis] - x, y[:, np.newaxis] - y)


def tour_length(costs: np.ndarray, order: Sequence[int]) -> float:
    assert sorted(order) == list(range(len(costs)))
    return float(costs[order, np.roll(order, 1)].sum())


def lake_files(name: str) -> tuple[Path, Path]:
    return DATA / "water" / f"{name}_stations.csv", DATA / "water" / f"{LAKES[name]}.geojson"


def lake(name: str) -> Mission:
    stations, water = lake_files(name)
    return read_mission(stations, water=water)


def way_lengths(mission: Mission, clearance: float = 0.0) -> Floats:
    """The shortest ways through the water between all stations."""
    points = positions(mission.stations)
    legs = legs_between(points, Pace(1), Chart(mission.zones, mission.datum, clearance), 2)
    legs.measure_all()
    return legs.travel(range(len(points))).table


def stations_afloat(
    mission: Mission, count: int, random: np.random.Generator, margin: float = 10.0
) -> tuple[Station, ...]:
    """Random stations in the largest body of a mission's water."""
    shape = Water(mission.zones, mission.datum).shape.buffer(-margin)
    body = max(shapely.get_parts(shape), key=shapely.area)
    points = random.uniform(body.bounds[:2], body.bounds[2:], (100 * count, 2))
    afloat = points[shapely.contains_xy(body, *points.T)][:count].tolist()
    return placed([Station(f"#{k}", x, y) for k, (x, y) in enumerate(afloat)], mission.datum)
