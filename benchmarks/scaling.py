"""Time and memory from 200 to 20,000 open-water stations; a peer; the limit; the start."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from unittest.mock import patch

import numpy as np
import peers
from common import arguments, distances, print_table, run_command, timed

from usv_depso_planner import Mission, Settings, Station, plan, solve_tour
from usv_depso_planner.settings import ALGORITHMS

KINDS = "uniform", "clustered", "grid"
SIDE_M = 40_000
"""Whole metres are then fine enough for the peer, and fit its 16 bits."""


def scatter(kind: str, count: int, seed: int = 0) -> np.ndarray:
    random = np.random.default_rng(seed)
    if kind == "uniform":
        return random.uniform(0, SIDE_M, (count, 2))
    if kind == "clustered":
        centres = random.uniform(0.1, 0.9, (max(count // 100, 5), 2)) * SIDE_M
        return random.choice(centres, count) + random.normal(0, SIDE_M / count**0.5 / 2, (count, 2))
    side = int(np.ceil(count**0.5))
    return np.column_stack(np.divmod(random.permutation(side**2)[:count], side)) * SIDE_M / side


def saved(points: np.ndarray, folder: Path) -> Path:
    np.savetxt(path := folder / "points.csv", points, "%.3f", ",", header="x,y", comments="")
    return path


def growth(folder: Path) -> Iterator[tuple[object, ...]]:
    for kind in KINDS:
        for count in (200, 2000, 20_000):
            file = saved(scatter(kind, count), folder)
            result, seconds, megabytes = run_command(file, "--time-limit", 6)
            length, bound = result["length_m"], result["lower_bound_m"]
            proved = f"{100 * (length / bound - 1):.2f}" if bound else ""
            yield kind, f"{count:,}", f"{seconds:.1f}", f"{megabytes:.0f}", proved


def beside_peer(folder: Path, kinds: list[str], seconds: float) -> Iterator[tuple[object, ...]]:
    """Both on two threads. The planner also runs with a tenth of the time."""
    for kind in kinds:
        points = scatter(kind, 20_000)
        costs = np.array([np.hypot(*(points - at).T).round().astype(np.uint16) for at in points])
        order = peers.fast(costs, seconds, 0, threads=2)
        theirs = np.hypot(*(points[order] - points[np.roll(order, 1)]).T).sum()
        for limit in (seconds / 10, seconds):
            words = saved(points, folder), "--time-limit", limit, "--threads", 2
            result, spent, megabytes = run_command(*words)
            against = f"{100 * (result['length_m'] / theirs - 1):+.3f}"
            yield kind, limit, f"{spent:.1f}", f"{megabytes:.0f}", against


def overruns() -> Iterator[tuple[object, ...]]:
    matrix = distances(scatter("uniform", 3000))
    many = Mission(tuple(Station("", x, y) for x, y in scatter("uniform", 20_000).tolist()))
    plan(many, Settings(time_limit=0.1))
    for limit in (0.05, 0.2, 1.0):
        by_matrix = max(timed(solve_tour, matrix, name, limit)[1] for name in ALGORITHMS)
        yield limit, f"{by_matrix:.3f}", f"{searching_seconds(many, limit):.3f}"


def searching_seconds(mission: Mission, limit: float) -> float:
    from usv_depso_planner import planner

    spent = []

    def timed_ordering(*given: object, find: object = planner.find_ordering) -> object:
        ordering, seconds = timed(find, *given)
        spent.append(seconds)
        return ordering

    with patch.object(planner, "find_ordering", timed_ordering):
        plan(mission, Settings(time_limit=limit))
    return spent[0]


def start_up(folder: Path) -> Iterator[tuple[object, ...]]:
    file = saved(scatter("uniform", 50), folder)
    with patch.dict(os.environ, NUMBA_CACHE_DIR=str(folder / "cache")):
        yield "first run, which compiles", f"{run_command(file)[1]:.1f}"
        yield "later runs, slowest of 5", f"{max(run_command(file)[1] for _ in range(5)):.2f}"


def main() -> None:
    options = arguments(
        __doc__, "growth", "peer", "limit", "start", peer=60.0, kinds=",".join(KINDS)
    )
    solve_tour([[0]])
    with tempfile.TemporaryDirectory() as name:
        tables = {
            "growth": (
                ("points", "count", "seconds", "MB", "% above bound"),
                growth(Path(name)),
            ),
            "peer": (
                ("20,000 points", "limit s", "seconds", "MB", "% above fast-tsp"),
                beside_peer(Path(name), options.kinds.split(","), options.peer),
            ),
            "limit": (
                ("limit s", "3,000 by matrix, slowest algorithm", "20,000 points"),
                overruns(),
            ),
            "start": (("50 points, start to exit", "seconds"), start_up(Path(name))),
        }
        for part in options.only:
            print_table(*tables[part])


if __name__ == "__main__":
    main()
