"""Cluttered maps and long shores, in turns with a plain case and perhaps an older checkout."""

from __future__ import annotations

import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely
from common import ROOT, arguments, lake, lake_files, print_table, run_command, stations_afloat
from PIL import Image
from scipy import ndimage

from usv_depso_planner import Mission, Zone
from usv_depso_planner.chart.water import Water
from usv_depso_planner.formats.chart_options import ChartOptions
from usv_depso_planner.formats.depth.options import DepthOptions
from usv_depso_planner.model import LatLon

GRID, VERTICES = 2000, 499_000
PATIENCE_S = 200
Words = list[object]
Cases = Iterator[tuple[str, Words]]


def maps(folder: Path, random: np.random.Generator) -> Cases:
    noise, piers = random.random((GRID, GRID)), np.zeros((GRID, GRID), bool)
    smooth = ndimage.gaussian_filter(noise, 6)
    piers[: 3 * GRID // 4, GRID // 3] = piers[GRID // 4 :, 2 * GRID // 3] = True
    for name, blocked in {
        "clean map": noise < 0,
        "4,000 single cells": noise < 0.001,
        "40,000 single cells": noise < 0.01,
        "small islands, 10% land": smooth > np.quantile(smooth, 0.9),
        "4,000 cells and two long piers": (noise < 0.001) | piers,
    }.items():
        path = Path(tempfile.mkdtemp(dir=folder))
        (path / "map.yaml").write_text(
            "image: map.png\nresolution: 1\norigin: [0, 0, 0]\noccupied_thresh: 0.65\n"
            "free_thresh: 0.2\n"
        )
        Image.fromarray(np.uint8(255) * ~blocked[::-1]).save(path / "map.png")
        bodies, _ = ndimage.label(ndimage.distance_transform_edt(np.pad(~blocked, 1)) > 4)
        cells = np.argwhere(bodies == np.bincount(bodies[bodies > 0]).argmax())
        stations = _stations(path, "x,y", random.choice(cells, 100)[:, ::-1] - 0.5)
        yield name, [stations, "--water", path / "map.yaml", "--clearance", 1]


def shores(folder: Path, random: np.random.Generator, delta: str) -> Cases:
    stations, water = lake_files("vassiviere")
    yield "Vassivière", [stations, "--water", water]
    if delta:
        zones, _ = ChartOptions(water=delta).read_zones(DepthOptions(), local=False)
        lon, lat = zones[0].shape.centroid.coords[0]
        places = stations_afloat(Mission((), zones=zones, datum=LatLon(lat, lon)), 64, random)
        stations = _stations(folder, "lon,lat", [(each.lon, each.lat) for each in places])
        yield "the delta", [stations, "--water", Path(delta).absolute()]


def long_shores(folder: Path, random: np.random.Generator) -> Cases:
    """Each has a vertex every metre or two, and 100 stations."""
    champlain = lake("champlain")
    body = max(Water(champlain.zones, champlain.datum).shape.geoms, key=shapely.area)
    rings = shapely.get_rings(body.segmentize(body.length / (VERTICES - 15_000)))
    shell, *holes = (each[:-1] for each in map(shapely.get_coordinates, rings))
    rough = [ring + random.normal(0, 0.15, ring.shape) for ring in (shell, *holes)]
    angles = np.linspace(0, 2 * np.pi, VERTICES, endpoint=False)
    radii = 70_000 * (1 + 0.1 * np.sin(7 * angles)) + random.normal(0, 0.3, VERTICES)
    for name, shape in {
        "Champlain, surveyed finely": _largest(shapely.Polygon(rough[0], rough[1:])),
        "a wide lake with seven bays": shapely.Polygon(
            radii[:, np.newaxis] * np.column_stack([np.cos(angles), np.sin(angles)])
        ),
    }.items():
        path = Path(tempfile.mkdtemp(dir=folder))
        (path / "shore.geojson").write_text(shapely.to_geojson(shape))
        coarse = Mission(
            (), zones=(Zone(shape.simplify(5, preserve_topology=False), keep_in=True),)
        )
        places = stations_afloat(coarse, 100, random, margin=20)
        stations = _stations(path, "x,y", [(each.x, each.y) for each in places])
        name = f"{name}: {shapely.get_num_coordinates(shape):,} vertices"
        yield name, [stations, "--water", path / "shore.geojson", "--crs", "local"]


def _largest(crossing: shapely.Polygon) -> shapely.Polygon:
    return max(shapely.get_parts(shapely.get_parts(shapely.make_valid(crossing))), key=shapely.area)


def _stations(folder: Path, header: str, points: object) -> Path:
    np.savetxt(folder / "stations.csv", points, "%.10g", ",", header=header, comments="")
    return folder / "stations.csv"


def rows(cases: Cases, turns: int, older: str) -> Iterator[tuple[object, ...]]:
    """The older checkout runs each case once, as it takes long."""
    named = dict(cases)
    runs = [[run_command(*words) for words in named.values()] for _ in range(turns)]
    seconds = np.median([[each[1] for each in turn] for turn in runs], axis=0)
    for (name, words), time, (result, _, megabytes) in zip(
        named.items(), seconds, runs[0], strict=True
    ):
        row = [name, f"{time:.2f}", f"{time / seconds[0]:.1f}", f"{megabytes:.0f}"]
        yield *row, *(_beside_older(older, words, result["length_m"]) if older else ())


def _beside_older(older: str, words: Words, length: float) -> tuple[str, str]:
    try:
        before, seconds, _ = run_command(*words, checkout=older, patience=PATIENCE_S)
    except subprocess.CalledProcessError:
        return f"no plan within {PATIENCE_S}", ""
    return f"{seconds:.1f}", f"{100 * (length / before['length_m'] - 1):+.3f}"


def main() -> None:
    options = arguments(__doc__, "maps", "shores", "long", turns=3, older="", delta="")
    header = ["chart", "s", "times the first", "MB"]
    header += ["older, s", "% longer than that"] if options.older else []
    stations, water = lake_files("vassiviere")
    for checkout in filter(None, (ROOT, options.older)):  # The first plan compiles.
        run_command(stations, "--water", water, checkout=checkout)
    with tempfile.TemporaryDirectory() as name:
        folder, random = Path(name), np.random.default_rng(0)
        parts = {
            "maps": maps(folder, random),
            "shores": shores(folder, random, options.delta),
            "long": long_shores(folder, random),
        }
        for part in options.only:
            print_table(header, rows(parts[part], options.turns, options.older))


if __name__ == "__main__":
    main()
