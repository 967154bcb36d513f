"""DePSO beside its peers on TSPLIB and on lake distances, with a plot of quality against time."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import peers
from common import (
    LAKES,
    Instance,
    arguments,
    lake,
    print_table,
    timed,
    tour_length,
    tsplib,
    way_lengths,
)
from matplotlib.figure import Figure
from tqdm import tqdm

from usv_depso_planner import solve_tour

DEFAULT = "default"
TIMED = {
    "depso, 1 thread": peers.depso,
    "depso, 2 threads": partial(peers.depso, threads=2),
    "fast-tsp": peers.fast,
}
HURRIED = TIMED | {"fast-tsp, 2 threads": partial(peers.fast, threads=2)}
Key = tuple[str, float | str]


class Results:
    """Lengths and seconds, by solver and budget, and by instance."""

    def __init__(self) -> None:
        self.runs: dict[Key, dict[str, list[tuple[float, float]]]] = defaultdict(
            lambda: defaultdict(list)
        )

    def add(self, key: Key, instance: Instance, solver: Callable[[], list[int] | None]) -> None:
        order, seconds = timed(solver)
        length = tour_length(instance.costs, order) if order else np.nan
        self.runs[key][instance.name].append((length, seconds))

    def gaps(self, key: Key, instances: list[Instance]) -> np.ndarray:
        """Percent above the optimum, or above the best of any run; by instance and seed."""
        return np.array(
            [100 * (self._column(key, each, 0) / self._best(each) - 1) for each in instances]
        )

    def seconds(self, key: Key, instances: list[Instance]) -> np.ndarray:
        return np.array([self._column(key, each, 1) for each in instances])

    def keys_for(self, instances: list[Instance]) -> list[Key]:
        return [
            key for key, runs in self.runs.items() if all(each.name in runs for each in instances)
        ]

    def _column(self, key: Key, instance: Instance, column: int) -> np.ndarray:
        return np.array(self.runs[key][instance.name])[:, column]

    def _best(self, instance: Instance) -> float:
        keys = self.keys_for([instance])
        return instance.optimum or np.nanmin(
            np.hstack([self._column(k, instance, 0) for k in keys])
        )


def lake_instance(name: str) -> Instance:
    """In the 16 bits that fast-tsp takes."""
    lengths = way_lengths(lake(name))
    return Instance(name, (lengths * 65_000 / lengths.max()).round().astype(np.int64), None)


def measure(results: Results, instance: Instance, seeds: int, budgets: tuple[float, ...]) -> None:
    """Solvers take turns, so that a slow spell of the machine hits them alike."""
    costs = instance.costs
    for seed in range(seeds):
        for budget in budgets:
            for name, solver in TIMED.items():
                results.add((name, budget), instance, partial(solver, costs, budget, seed))
        if len(costs) <= 1200:
            results.add(
                ("depso", DEFAULT), instance, lambda s=seed: solve_tour(costs, seed=s).order
            )
    results.add(("nearest neighbour", DEFAULT), instance, partial(peers.nearest_neighbour, costs))
    if len(costs) <= 2400:
        results.add(("OR-Tools", 1.0), instance, partial(peers.or_tools, costs, 1.0))
    if len(costs) <= 1200:
        results.add(("LKH", DEFAULT), instance, partial(peers.lkh, costs))


def show(results: Results, title: str, instances: list[Instance]) -> None:
    rows = []
    for key in sorted(results.keys_for(instances), key=lambda key: (str(key[1]), key[0])):
        gaps, seconds = results.gaps(key, instances), results.seconds(key, instances)
        each = (f"{gap:.3f}" for gap in gaps.mean(axis=1))
        totals = (
            f"{gaps.mean():.4f}",
            f"{(gaps < 1e-9).mean():.0%}",
            f"{seconds.mean(axis=1).sum():.2f}",
        )
        rows.append((*key, *each, *totals, f"{seconds.max():.2f}"))
    names = (each.name for each in instances)
    print_table((title, "limit s", *names, "mean gap %", "best hit", "total s", "longest s"), rows)


def hurried(seeds: int) -> Iterator[tuple[object, ...]]:
    """Mean gaps at short limits, and the planner's as ratios of the peer's on one thread."""
    instances, results = tsplib(225, 1291), Results()
    for budget in (0.03, 0.05, 0.1):
        for instance, seed, name in itertools.product(instances, range(seeds), HURRIED):
            solver = partial(HURRIED[name], instance.costs, budget, seed)
            results.add((name, budget), instance, solver)
        one, two, peer, _ = gaps = [results.gaps((n, budget), instances).mean() for n in HURRIED]
        yield budget, *(f"{gap:.3f}" for gap in gaps), f"{one / peer:.2f}", f"{two / peer:.2f}"


def draw(results: Results, groups: dict[str, list[Instance]], path: Path) -> None:
    figure = Figure(figsize=(3.6 * len(groups) + 1, 4.2), layout="constrained")
    solvers = sorted({name for name, _ in results.runs})
    for axes, (title, instances) in zip(
        figure.subplots(1, len(groups), squeeze=False)[0], groups.items(), strict=True
    ):
        for number, solver in enumerate(solvers):
            keys = sorted(key for key in results.keys_for(instances) if key[0] == solver)
            seconds = [results.seconds(key, instances).mean() for key in keys]
            gaps = [np.nanmean(results.gaps(key, instances)) for key in keys]
            if keys:
                axes.plot(seconds, gaps, "o-", color=f"C{number}", label=solver, clip_on=False)
        axes.set_yscale("symlog", linthresh=0.01)
        axes.set(
            xscale="log", ylim=(0, 50), title=title, xlabel="seconds a run", ylabel="mean gap, %"
        )
        axes.yaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.grid(alpha=0.3)
    lines = {line.get_label(): line for axes in figure.axes for line in axes.lines}
    figure.legend(lines.values(), lines, loc="outside lower center", ncols=7, frameon=False)
    figure.savefig(path, dpi=110)


def main() -> None:
    options = arguments(
        __doc__, "hurried", "small", "medium", "large", "lakes", seeds=5, plot="docs/tours.png"
    )
    solve_tour([[0]])
    groups = {
        "small": lambda: (tsplib(0, 199), (0.1,)),
        "medium": lambda: (tsplib(200, 2400), (0.03, 0.1, 0.3, 1.0)),
        "large": lambda: (tsplib(2401), (1.0, 10.0)),
        "lakes": lambda: (list(map(lake_instance, LAKES)), (0.01, 0.1)),
    }
    results, plotted = Results(), {}
    if "hurried" in options.only:
        header = "225 to 1,291 points, limit s", *HURRIED, "ratio, 1 thread", "ratio, 2 threads"
        print_table(header, hurried(3 * options.seeds))
    for part in (part for part in options.only if part in groups):
        instances, budgets = groups[part]()
        for instance in tqdm(instances, part, disable=None):
            measure(results, instance, options.seeds, budgets)
        show(results, part, instances)
        if part != "small":
            sizes = sorted(len(each.costs) for each in instances)
            plotted[
                f"{'lakes' if part == 'lakes' else 'TSPLIB'}, {sizes[0]:,} to {sizes[-1]:,} points"
            ] = instances
    if {"small", "medium"} <= set(options.only):
        show(results, "up to 200", tsplib(0, 200))
        show(results, "201 to 1,200", tsplib(201, 1200))
        plotted = {"TSPLIB, 201 to 1,200 points": tsplib(201, 1200), **plotted}
    if plotted:
        draw(results, plotted, Path(options.plot))


if __name__ == "__main__":
    main()
