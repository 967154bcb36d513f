"""Tables 5, 6 and 7."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
import shapely

from ..chart.frame import Floats
from ..kernels.loading import load
from ..kernels.thread_pool import thread_count
from ..search import paper, samples
from ..search.clock import Clock
from ..search.costs import from_points, length_of
from ..search.solve import solve
from ..settings import Settings
from .optimum import optimal_length

SQUARE_M = 500
ALGORITHMS = ("pso", "de", "depso-paper", "depso")
PRINTED_MEANS = {
    20: (2126.4, 2531.8, 1911.6),
    30: (2879.4, 3949.0, 2096.8),
    40: (3877.8, 5736.8, 2401.2),
    50: (4102.6, 6783.8, 2655.2),
    60: (4659.6, 5607.0, 3086.2),
}
"""The paper's table 5: PSO, DE and DePSO for each number of points."""
PRINTED_BY_POPULATION = {100: 2866.6, 200: 2734.6, 300: 2713.0, 400: 2642.9, 500: 2629.4}
PRINTED_BY_F_MIN = {0.0: 2074.8, 0.05: 2235.1, 0.1: 2695.2, 0.15: 3178.8, 0.2: 3772.4}


class Case(NamedTuple):
    points: int
    algorithm: str = "depso-paper"
    population: int = 200
    f_min: float = 0.0


class Run(NamedTuple):
    order: list[int]
    history: list[float]
    """The best length after each iteration."""
    crossings: int
    seconds: float


def sea(count: int) -> Floats:
    return np.random.default_rng(count).uniform(0, SQUARE_M, (count, 2))


def crossings(points: Floats, order: Sequence[int]) -> int:
    legs = shapely.linestrings(np.stack([points[order], points[np.roll(order, 1)]], axis=1))
    return shapely.STRtree(legs).query(legs, "crosses").shape[1] // 2


class Experiments:
    """The paper's numbers of runs and iterations; or, `quick`, two runs of a tenth the length."""

    def __init__(self, *, quick: bool) -> None:
        self._quick = quick
        self.runs: dict[Case, list[Run]] = {}
        self.optima: dict[int, float] = {}

    def run(self, progress: Callable[[float], None]) -> None:
        load(samples.EVERY)
        repeats = {Case(points, name): 5 for points in PRINTED_MEANS for name in ALGORITHMS}
        repeats |= {Case(50, population=size): 10 for size in PRINTED_BY_POPULATION}
        repeats |= {Case(30, f_min=f_min): 10 for f_min in PRINTED_BY_F_MIN}
        jobs = [
            (case, seed) for case, n in repeats.items() for seed in range(2 if self._quick else n)
        ]
        pool = ThreadPoolExecutor(thread_count(None))
        try:
            for done, run in enumerate(pool.map(self._run_one, jobs)):
                self.runs.setdefault(jobs[done][0], []).append(run)
                progress((done + 1) / len(jobs))
        finally:
            pool.shutdown(cancel_futures=True)
        self.optima = {points: optimal_length(sea(points)) for points in PRINTED_MEANS}

    def _run_one(self, job: tuple[Case, int]) -> Run:
        case, seed = job
        points, began = sea(case.points), time.thread_time()
        costs, clock = from_points(points), Clock(3600)
        if case.algorithm == "depso":
            tour = solve(costs, Settings(seed=seed, threads=1), clock)
            order, history = tour.order, [tour.length]
        else:
            parameters = paper.DEFAULTS[case.algorithm]._replace(
                population=case.population,
                iterations=paper.printed_iterations(case.points) // (10 if self._quick else 1),
                f_min=case.f_min,
                f_max=1 - case.f_min,
            )
            history = []
            for best in paper.iterate(costs, case.algorithm, clock, seed, parameters):
                history.append(length_of(costs, best))
            order = best.tolist()
        return Run(order, history, crossings(points, order), time.thread_time() - began)

    def tables(self) -> list[str]:
        """In Markdown. The paper's points are unknown, so only ratios compare with its figures."""
        by_algorithm = [
            (points, name, *self._figures(Case(points, name), Case(points)), *ratio)
            for points, printed in PRINTED_MEANS.items()
            for name, ratio in zip(
                ALGORITHMS, [*([f"{m / printed[2]:.2f}"] for m in printed), [""]], strict=True
            )
        ]
        by_population = [
            (
                size,
                *self._figures(Case(50, population=size), Case(50)),
                f"{mean / PRINTED_BY_POPULATION[200]:.2f}",
            )
            for size, mean in PRINTED_BY_POPULATION.items()
        ]
        by_f = [
            (
                f"{f:g} to {1 - f:g}",
                *self._figures(Case(30, f_min=f), Case(30)),
                f"{mean / PRINTED_BY_F_MIN[0]:.2f}",
            )
            for f, mean in PRINTED_BY_F_MIN.items()
        ]
        return [
            _table(
                "Table 5: algorithms; ratios to depso-paper", ("points", "algorithm"), by_algorithm
            ),
            _table("Table 6: population, 50 points; ratios to 200", ("population",), by_population),
            _table("Table 7: range of F, 30 points; ratios to 0 to 1", ("F",), by_f),
        ]

    def _figures(self, case: Case, reference: Case) -> list[str]:
        runs, optimum = self.runs[case], self.optima[case.points]
        lengths = np.array([run.history[-1] for run in runs])
        return [
            *(f"{value:,.0f}" for value in (lengths.min(), lengths.mean(), lengths.max(), optimum)),
            f"{np.mean([run.crossings for run in runs]):.1f}",
            f"{np.mean([run.seconds for run in runs]):.2f}",
            f"{lengths.mean() / np.mean([run.history[-1] for run in self.runs[reference]]):.2f}",
        ]


def _table(title: str, keys: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    header = (
        *keys,
        "best m",
        "mean m",
        "worst m",
        "optimum m",
        "crossings",
        "seconds",
        "ratio",
        "paper's ratio",
    )
    widths = [max(len(str(cell)) for cell in column) for column in zip(header, *rows, strict=True)]
    lines = [
        "| "
        + " | ".join(str(cell).rjust(width) for cell, width in zip(row, widths, strict=True))
        + " |"
        for row in (header, ["-" * (width - 1) + ":" for width in widths], *rows)
    ]
    return "\n".join([f"### {title}", "", *lines])
