"""Total travel time of sorties beside PyVRP's, at equal time on one thread."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyvrp
from common import LAKES, arguments, distances, lake, print_table, stations_afloat, way_lengths
from pyvrp.stop import MaxRuntime

from usv_depso_planner import Mission, Settings, Station, plan
from usv_depso_planner.chart.frame import positions

SECONDS, SPEED, UNITS = 2.0, 1.5, 1e5
"""PyVRP takes whole numbers: the endurance is so many."""


def missions(random: np.random.Generator) -> Iterator[tuple[str, Mission]]:
    for count in (30, 60, 100, 150, 200):
        points = random.uniform(0, 3000, (count + 1, 2)).tolist()
        yield "open water", Mission(tuple(Station("", x, y) for x, y in points))
    for name, count in zip([*LAKES, "vassiviere"], (30, 60, 100, 200, 150), strict=True):
        mission = lake(name)
        yield name, replace(mission, stations=stations_afloat(mission, count + 1, random))


def peer(times: np.ndarray, dwell: float, endurance: float, seed: int) -> float:
    scale, model = UNITS / endurance, pyvrp.Model()
    places = [model.add_location(0, 0) for _ in times]
    model.add_depot(places[0])
    for place in places[1:]:
        model.add_client(place, service_duration=round(dwell * scale))
    model.add_vehicle_type(min(len(times), 40), shift_duration=round(UNITS))
    matrix = (times * scale).round().astype(np.int64)
    data = model.data().replace(distance_matrices=[matrix], duration_matrices=[matrix])
    result = pyvrp.solve(data, MaxRuntime(SECONDS), seed, collect_stats=False)
    return result.cost() / scale


def rows(seed: int) -> Iterator[tuple[object, ...]]:
    random, gaps = np.random.default_rng(seed), []
    for name, whole in missions(random):
        lengths = way_lengths(whole) if whole.zones else distances(positions(whole.stations))
        times, (home, *stations) = lengths / SPEED, whole.stations
        mission, farthest = replace(whole, home=home, stations=tuple(stations)), 2 * times[0].max()
        for room, dwell in ((1.15, farthest / 200), (1.8, farthest / 30)):
            endurance = room * farthest + dwell
            settings = Settings(
                speed=SPEED,
                dwell=dwell,
                endurance=endurance,
                clearance=0,
                time_limit=SECONDS,
                threads=1,
            )
            result = plan(mission, settings)
            assert max(sortie.duration_s for sortie in result.sorties) <= endurance
            gaps.append(100 * (result.length_m / SPEED / peer(times, dwell, endurance, seed) - 1))
            yield name, len(stations), room, len(result.sorties), f"{gaps[-1]:+.2f}"
    yield "mean", "", "", "", f"{np.mean(gaps):+.2f}"


if __name__ == "__main__":
    header = "water", "stations", "endurance / farthest sortie", "sorties", "% above PyVRP"
    print_table(header, rows(arguments(__doc__, seed=0).seed))
