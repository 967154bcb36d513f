"""Routes on real depths, sampled each metre against the raw data by code of its own."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import rasterio
import shapely
from common import DATA, arguments, lake_files, print_table, run_command
from pyogrio import raw
from pyproj import Geod, Transformer
from scipy.interpolate import LinearNDInterpolator, NearestNDInterpolator

from usv_depso_planner.planner.warm_up import warm_up

DEPTH = DATA / "depth"
SOLID = ("LNDARE", "SLCONS", "PONTON", "PILPNT", "MORFAC", "HULKES", "WRECKS", "UWTROC", "OBSTRN")


class Survey(NamedTuple):
    file: Path
    crs: str
    bounds: np.ndarray
    depth_at: Callable[[np.ndarray], np.ndarray]
    """At points in the file's own coordinates; NaN where there is none."""
    solid: shapely.STRtree | None = None


def layer(file: Path, name: str | None = None) -> tuple[str, np.ndarray, dict[str, np.ndarray]]:
    about, _, shapes, fields = raw.read(file, layer=name)
    return about["crs"], shapely.from_wkb(shapes), dict(zip(about["fields"], fields, strict=True))


def grid(file: Path, sign: int) -> Survey:
    with rasterio.open(file) as source:
        values = np.pad(source.read(1, masked=True).filled(np.nan), 1, constant_values=np.nan)

    def depth_at(points: np.ndarray) -> np.ndarray:
        rows, columns = np.add(rasterio.transform.rowcol(source.transform, *points.T), 1)
        return sign * values[rows.clip(0, len(values) - 1), columns.clip(0, values.shape[1] - 1)]

    return Survey(file, source.crs.to_wkt(), np.array(source.bounds), depth_at)


def soundings(file: Path) -> Survey:
    """The less of the nearest sounding and the plane through three."""
    crs, shapes, fields = layer(file)
    known = shapely.get_coordinates(shapes), fields["DEPTH_M"]
    linear, nearest = LinearNDInterpolator(*known), NearestNDInterpolator(*known)
    return Survey(
        file, crs, shapely.total_bounds(shapes), lambda p: np.minimum(linear(p), nearest(p))
    )


def nested(file: Path, lake: str) -> Survey:
    """A polygon is a basin if it is deeper than the water round it, and else a shoal."""
    crs, shapes, fields = layer(file)
    shapes, contours = shapes[fields["LakeID"] == lake], fields["Depth_m"][fields["LakeID"] == lake]
    order = np.argsort(-shapely.area(shapes))

    def depth_at(points: np.ndarray) -> np.ndarray:
        probes = np.vstack([points, shapely.get_coordinates(shapely.point_on_surface(shapes))])
        depths = np.full(len(probes), -1.0)
        for k in order:
            is_basin = contours[k] > depths[len(points) + k]
            within = contours[k] if is_basin else max(contours[contours < contours[k]], default=-1)
            depths[shapely.contains_xy(shapes[k], *probes.T)] = within
        return depths[: len(points)]

    return Survey(file, crs, shapely.total_bounds(shapes), depth_at)


def chart(file: Path, draft: float) -> Survey:
    areas = [layer(file, name) for name in ("DEPARE", "DRGARE")]
    solid = []
    for _, shapes, fields in (layer(file, name) for name in SOLID):
        solid += list(shapes[~(fields.get("VALSOU", np.zeros(len(shapes))) >= draft)])

    def depth_at(points: np.ndarray) -> np.ndarray:
        depths = np.full(len(points), np.nan)
        for _, shapes, fields in areas:
            for shape, least in zip(shapes, fields["DRVAL1"], strict=True):
                inside = shapely.intersects_xy(shape, *points.T)
                depths[inside] = np.fmin(depths[inside], least)
        return depths

    bounds = shapely.total_bounds(areas[0][1])
    return Survey(file, "EPSG:4326", bounds, depth_at, shapely.STRtree(solid))


def each_metre(route: list[dict[str, float]]) -> np.ndarray:
    earth, points = Geod(ellps="WGS84"), [(route[0]["lon"], route[0]["lat"])]
    for corner in route[1:]:
        end = corner["lon"], corner["lat"]
        metres = earth.inv(*points[-1], *end)[2]
        points += [*earth.npts(*points[-1], *end, int(metres) + 1), end]
    return np.array(points)


def check(
    name: str, survey: Survey, draft: float, folder: Path, *more: object
) -> tuple[object, ...]:
    """50 random stations where the raw data are deep enough."""
    to_degrees = Transformer.from_crs(survey.crs, "EPSG:4326", always_xy=True)
    points = np.random.default_rng(0).uniform(survey.bounds[:2], survey.bounds[2:], (20_000, 2))
    deep = points[survey.depth_at(points) >= draft][:50]
    stations = folder / f"{name}.csv"
    degrees = np.column_stack(to_degrees.transform(*deep.T))
    np.savetxt(stations, degrees, "%.8f", ",", header="lon,lat", comments="")
    options = "--depth", survey.file, "--draft", draft, "--skip-unreachable", *more
    result, seconds, _ = run_command(stations, *options)
    _, lake_seconds, _ = run_command(
        lake_files("vassiviere")[0], "--water", lake_files("vassiviere")[1]
    )
    track = np.column_stack(
        to_degrees.transform(*each_metre(result["route"]).T, direction="INVERSE")
    )
    depths = survey.depth_at(track)
    faults = np.count_nonzero(~(depths >= draft - 1e-6))
    if survey.solid:
        faults += len(survey.solid.query(shapely.LineString(track), "intersects"))
    least = f"{result['least_depth_m']:.2f}, {depths.min():.2f}"
    times = f"{seconds:.1f} s, {seconds / lake_seconds:.1f} times"
    return name, draft, len(result["order"]), f"{len(track):,}", faults, least, times


def rows(folder: Path) -> Iterator[tuple[object, ...]]:
    shore = "--water", DEPTH / "longlake" / "LongLakeMarshWaterPoly.shp"
    yield check("Long Lake grid", grid(DEPTH / "longlake/longlake_depth.tif", 1), 0.8, folder)
    survey = soundings(DEPTH / "longlake/LongLakeDepthSurvey.shp")
    yield check("Long Lake soundings", survey, 0.8, folder, *shore)
    yield check("NOAA grid", grid(DEPTH / "noaa/F00788_SR_8m.tif", -1), 50, folder)
    for lake in ("AL", "BM", "CB", "CR", "SP", "TB", "TR"):
        survey = nested(DEPTH / "wisconsin/nhld_bathymetry.shp", lake)
        for draft in (1.0, 5.0) if lake in ("BM", "TR") else (1.0,):
            yield check(f"Wisconsin {lake}", survey, draft, folder)
    for draft in (1.0, 8.0):
        yield check("Tacoma", chart(DEPTH / "US5WA22M/US5WA22M.000", draft), draft, folder)


def main() -> None:
    arguments(__doc__)
    warm_up()
    header = "depths", "draft", "stations of 50", "samples", "too shallow", "least: said, found"
    with tempfile.TemporaryDirectory() as folder:
        print_table((*header, "time, and beside Vassivière"), rows(Path(folder)))


if __name__ == "__main__":
    main()
