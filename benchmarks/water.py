"""Routes on the real lakes and on large grids, and their legs beside extremitypathfinder's."""

from __future__ import annotations

import multiprocessing
import tempfile
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
import shapely
from common import LAKES, arguments, lake, lake_files, print_table, run_command, timed, way_lengths
from extremitypathfinder import PolygonEnvironment
from PIL import Image
from pyproj import Geod
from scipy import ndimage

from usv_depso_planner.chart.frame import positions, to_metres
from usv_depso_planner.chart.rings import oriented_rings
from usv_depso_planner.planner.warm_up import warm_up

REFERENCE_M = {
    "champlain": 351_260,
    "vassiviere": 25_725,
    "saimaa": 1_511_576,
    "smallwood": 1_675_115,
}
GRID = 2000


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


def grids(folder: Path) -> Iterator[tuple[object, ...]]:
    random = np.random.default_rng(0)
    noise = random.random((GRID, GRID))

    def islands(size: float, share: float) -> np.ndarray:
        smooth = ndimage.gaussian_filter(noise, size)
        return smooth > np.quantile(smooth, 1 - share)

    maps = {
        "large islands, 20% land": islands(25, 0.2),
        "small islands, 10% land": islands(6, 0.1),
        "rocks, 2% land": islands(6, 0.02),
        "4,000 single cells": noise < 0.001,
        "40,000 single cells": noise < 0.01,
    }
    keys = "resolution: 1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.2\n"
    (folder / "map.yaml").write_text(f"image: map.png\n{keys}")
    for name, blocked in maps.items():
        Image.fromarray(np.uint8(255) * ~blocked[::-1]).save(folder / "map.png")
        bodies, _ = ndimage.label(
            ndimage.distance_transform_edt(np.pad(~blocked, 1))[1:-1, 1:-1] > 4
        )
        cells = np.argwhere(bodies == np.bincount(bodies[bodies > 0]).argmax())
        points = random.choice(cells, 100)[:, ::-1] + 0.5
        np.savetxt(folder / "stations.csv", points, "%g", ",", header="x,y", comments="")
        runs = (
            run_command(folder / "stations.csv", "--water", folder / "map.yaml", "--clearance", c)
            for c in (2, 0)
        )
        yield name, *(f"{seconds:.1f} s, {megabytes:.0f} MB" for _, seconds, megabytes in runs)


def main() -> None:
    options = arguments(__doc__, "lakes", "legs", "grids", patience=20.0)
    with tempfile.TemporaryDirectory() as name:
        tables = {
            "lakes": (
                (
                    "lake",
                    "m",
                    "% off reference",
                    "% off geodesics",
                    "seconds",
                    "with 10 m clearance",
                ),
                lakes(),
            ),
            "legs": (
                ("lake", "all legs, s", "peer, s", "% off the peer's length"),
                legs(options.patience),
            ),
            "grids": (
                ("2,000 x 2,000 cells, 100 stations", "clearance 2", "clearance 0"),
                grids(Path(name)),
            ),
        }
        for part in options.only:
            print_table(*tables[part])


if __name__ == "__main__":
    main()
