"""Routes on the real lakes, and their legs beside extremitypathfinder's."""

from __future__ import annotations

import multiprocessing
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely
from common import LAKES, arguments, lake, lake_files, print_table, run_command, timed, way_lengths
from extremitypathfinder import PolygonEnvironment
from pyproj import Geod

from usv_depso_planner.chart.frame import positions, to_metres
from usv_depso_planner.chart.rings import oriented_rings
from usv_depso_planner.planner.warm_up import warm_up

REFERENCE_M = {
    "champlain": 351_260,
    "vassiviere": 25_725,
    "saimaa": 1_511_576,
    "smallwood": 1_675_115,
}


def lakes() -> Iterator[tuple[object, ...]]:
    warm_up()
    for name in LAKES:
        stations, water = lake_files(name)
        exact, seconds, _ = run_command(stations, "--water", water, "--clearance", 0)
        _, cleared_seconds, _ = run_command(stations, "--water", water, "--clearance", 10)
        length = exact["length_m"]
        lon, lat = np.transpose([(corner["lon"], corner["lat"]) for corner in exact["route"]])
        geodesic = Geod(ellps="WGS84").line_length(lon, lat)
        errors = (f"{100 * (length / other - 1):+.3f}" for other in (REFERENCE_M[name], geodesic))
        yield name, f"{length:,.0f}", *errors, f"{seconds:.1f}", f"{cleared_seconds:.1f}"


def peer_legs(name: str) -> float:
    """Its graph, and only the legs from each station to the next in the file."""
    mission = lake(name)
    shape = shapely.transform(
        mission.zones[0].shape, lambda points: to_metres(mission.datum, points)
    )
    body = max(shapely.get_parts(shapely.get_parts(shape.buffer(0))), key=shapely.area)
    shell, *holes = (shapely.get_coordinates(ring)[:-1] for ring in oriented_rings(body))
    environment, points = PolygonEnvironment(), positions(mission.stations).tolist()
    environment.store(shell, holes, validate=False)
    return sum(environment.find_shortest_path(a, b, verify=False)[1] for a, b in pairwise(points))


def legs(patience: float) -> Iterator[tuple[object, ...]]:
    warm_up()
    for name in LAKES:
        table, seconds = timed(way_lengths, lake(name))
        with multiprocessing.Pool(1) as pool:
            try:
                total, theirs = timed(pool.apply_async(peer_legs, [name]).get, patience)
                peer = f"{theirs:.1f}", f"{100 * (np.diagonal(table, 1).sum() / total - 1):+.3f}"
            except multiprocessing.TimeoutError:
                peer = f"stopped at {patience:g}", ""
        yield name, f"{seconds:.2f}", *peer


def main() -> None:
    options = arguments(__doc__, "lakes", "legs", patience=20.0)
    if "lakes" in options.only:
        header = "lake", "m", "% off reference", "% off geodesics", "seconds", "with 10 m clearance"
        print_table(header, lakes())
    if "legs" in options.only:
        header = "lake", "all legs, s", "peer, s", "% off the peer's length"
        print_table(header, legs(options.patience))


if __name__ == "__main__":
    main()
