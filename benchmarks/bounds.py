"""How far the lower bound lies below the route, with default settings."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from common import LAKES, arguments, distances, lake, print_table, timed, way_lengths
from surveys import CLEARANCE_M, SPACINGS_M

from usv_depso_planner import Mission, Settings, Station, plan, solve_tour
from usv_depso_planner.chart.frame import Floats, positions

STEP_M = 10.0
Random = np.random.Generator


def parallel(random: Random, *, even: bool = True) -> Floats:
    """3 to 9 transects of 20 to 89 stations, which lie 4 to 30 steps apart."""
    lines, count, apart = random.integers(3, 10), random.integers(20, 90), random.uniform(4, 30)
    along = np.tile(np.arange(count), lines) if even else random.uniform(0, count, lines * count)
    points = np.column_stack([along, np.arange(lines).repeat(count) * apart]) * STEP_M
    return points + random.normal(0, random.choice([0, 1]), points.shape)


def crosshatch(random: Random) -> Floats:
    lines, count = random.integers(2, 6), random.integers(20, 90)
    across = (np.arange(lines) + 0.5).repeat(count) * count / lines
    points = np.column_stack([np.tile(np.arange(count), lines), across]) * STEP_M
    return np.vstack([points, points[:, ::-1]])


def askew(random: Random) -> Floats:
    ends = random.uniform(0, 1000, (random.integers(3, 10), 2, 2))
    return np.vstack([np.linspace(a, b, random.integers(20, 90)) for a, b in ends])


def clusters(random: Random) -> Floats:
    points = random.uniform(0, 1000, (random.integers(5, 30), 2)).repeat(20, axis=0)
    return points + random.normal(0, random.uniform(2, 20), points.shape)


LAYOUTS: dict[str, Callable[[Random], Floats]] = {
    "parallel transects": parallel,
    "the same, stations at random steps": lambda random: parallel(random, even=False),
    "crosshatch": crosshatch,
    "transects in any direction": askew,
    "clusters": clusters,
    **{f"{n:,} uniform": lambda random, n=n: random.random((n, 2)) for n in (20, 50, 200, 1000)},
}


def tour_gap(costs: Floats) -> float:
    tour = solve_tour(costs)
    return 1 - tour.lower_bound / tour.length


def survey(name: str) -> tuple[float, Mission]:
    """The gap of a lake's survey, and a mission of stations along ten of its longer lines."""
    whole = lake(name)
    settings = Settings(spacing=SPACINGS_M[name], clearance=CLEARANCE_M)
    result = plan(replace(whole, stations=(), survey=whole.zones), settings)
    lines = [positions([corners[0], corners[-1]]) for corners in result.runs.values()]
    lines.sort(key=lambda ends: -np.hypot(*(ends[0] - ends[1])))
    points = np.vstack([np.linspace(a, b, 35) for a, b in lines[:60:6]])
    stations = tuple(Station("", x, y) for x, y in points.tolist())
    return 1 - result.lower_bound_m / result.length_m, replace(whole, stations=stations)


def summary(name: str, gaps: list[float]) -> tuple[object, ...]:
    percent = 100 * np.array(gaps)
    shares = (f"{(percent < limit).sum()} of {len(gaps)}" for limit in (2, 1e-3))
    return name, f"{np.median(percent):.2f}", f"{percent.max():.2f}", *shares


def rows(sets: int) -> Iterator[tuple[object, ...]]:
    for name, layout in LAYOUTS.items():
        randoms = map(np.random.default_rng, range(sets))
        matrices = [distances(random.permutation(layout(random))) for random in randoms]
        gaps, seconds = timed(list, map(tour_gap, matrices))
        yield *summary(name, gaps), f"{seconds / sets:.3f}"
    gaps, missions = zip(*map(survey, LAKES), strict=True)
    yield summary("lakes, their stations", [tour_gap(way_lengths(lake(name))) for name in LAKES])
    yield summary("lakes, transects", [tour_gap(way_lengths(each)) for each in missions])
    yield summary("lakes, survey lines", list(gaps))


def main() -> None:
    options = arguments(__doc__, sets=20)
    solve_tour([[0]])
    header = "stations", "median % below", "greatest", "within 2%", "proved", "seconds each"
    print_table(header, rows(options.sets))


if __name__ == "__main__":
    main()
