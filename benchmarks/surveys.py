"""Surveys of the real lakes, checked with Shapely, beside LKH and beside sailing in sweep order."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import elkai
import numpy as np
import shapely
from common import LAKES, arguments, lake, lake_files, print_table, run_command, way_lengths
from pyproj import Transformer

from usv_depso_planner import Plan, Settings, Station, plan
from usv_depso_planner.chart.frame import Floats, positions

SPACINGS_M = {"champlain": 800, "vassiviere": 50, "saimaa": 2500, "smallwood": 2500}
CLEARANCE_M = 5.0


def checked(result: Plan, spacing: float) -> tuple[float, float]:
    """The least distance from the shore, and the share that is covered, in pyproj's projection."""
    lat, lon = result.mission.datum
    frame = f"+proj=aeqd +lat_0={lat} +lon_0={lon} +ellps=WGS84"
    project = Transformer.from_crs("EPSG:4326", frame, always_xy=True).transform

    def in_metres(shape: shapely.Geometry) -> shapely.Geometry:
        return shapely.transform(shape, lambda points: np.column_stack(project(*points.T)))

    water = shapely.make_valid(in_metres(result.mission.zones[0].shape))
    route = in_metres(shapely.LineString([(each.lon, each.lat) for each in result.route]))
    assert water.covers(route)
    navigable = water.buffer(-CLEARANCE_M)
    covered = route.buffer(spacing / 2) & navigable
    return water.boundary.distance(route), covered.area / navigable.area


def lkh_transits(legs: Floats) -> float:
    """Nodes 2k and 2k + 1 end a line. It is free, and every other edge costs more than any leg."""
    costs = np.rint(1e6 * (2 + legs / legs.max())).astype(int)
    starts = np.arange(0, len(legs), 2)
    costs[starts, starts + 1] = costs[starts + 1, starts] = 0
    order = np.array(elkai.DistanceMatrix(np.minimum(costs, costs.T).tolist()).solve_tsp(runs=1))
    is_transit = order[:-1] // 2 != order[1:] // 2
    assert is_transit.sum() == len(starts)
    return legs[order[:-1], order[1:]][is_transit].sum()


def sweep_transits(legs: Floats, ends: Floats) -> float:
    """Row after row, to and fro."""
    steps = ends[1::2] - ends[::2]
    along = steps[np.hypot(*steps.T).argmax()] / np.hypot(*steps.T).max()
    across = (ends[::2] @ (along[1], -along[0])).round(1)
    row = np.unique(across, return_inverse=True)[1].repeat(2)
    order = np.lexsort((ends @ along * (-1) ** row, row))
    return legs[order[1::2], np.roll(order[::2], -1)].sum()


def lakes() -> Iterator[tuple[object, ...]]:
    for name in LAKES:
        whole, spacing = lake(name), SPACINGS_M[name]
        mission = replace(whole, stations=(), survey=whole.zones)
        result = plan(mission, Settings(spacing=spacing, clearance=CLEARANCE_M))
        ends = positions(corners[k] for corners in result.runs.values() for k in (0, -1))
        stops = tuple(Station("", x, y) for x, y in ends.tolist())
        legs = way_lengths(replace(whole, stations=stops), CLEARANCE_M)
        lines = sum(run.length_m for run in result.runs)
        nearest, share = checked(result, spacing)
        yield (
            *(name, spacing, len(result.runs), f"{result.length_m / 1000:,.1f}"),
            *(f"{nearest:.2f}", f"{100 * share:.1f}"),
            f"{100 * (result.length_m / (lines + lkh_transits(legs)) - 1):+.3f}",
            f"{(lines + sweep_transits(legs, ends)) / 1000:,.1f}",
        )


def times(turns: int) -> Iterator[tuple[object, ...]]:
    stations, water = lake_files("vassiviere")
    commands = [stations, "--water", water], ["--water", water, "--survey", water, "--spacing", 50]
    seconds = [[run_command(*words)[1] for words in commands] for _ in range(turns)]
    alone, survey = np.median(seconds, axis=0)
    yield f"{alone:.2f}", f"{survey:.2f}", f"{survey / alone:.1f}"


def main() -> None:
    options = arguments(__doc__, "lakes", "times", turns=5)
    if "lakes" in options.only:
        checks = "m from the shore", "% covered", "% off LKH", "km in sweep order"
        print_table(("lake", "spacing", "lines", "km", *checks), lakes())
    if "times" in options.only:
        print_table(("Vassivière: 60 stations, s", "at 50 m, s", "ratio"), times(options.turns))


if __name__ == "__main__":
    main()
