"""GeoTIFF and ASCII grids, through rasterio.

GDAL gets the bytes alone and one driver, so a file cannot lead it to any other.
"""

import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ...chart.depth import LAND
from ...chart.depth.cells import DepthGrid
from ...chart.frame import Floats
from ...errors import InputError, at, listed, shown
from ...limits import MAX_DEPTH_CELLS
from ..contents import LOCAL, WGS84
from ..crs import convert, from_degrees, normalised
from ..gis.datasets import TIFF_STARTS
from ..text.libraries import require
from ..text.raw_file import RawFile, damaged
from ..text.values import number
from .fields import field_of, named_field, unit_named
from .request import DepthRequest, map_unit
from .scale import Stated, find_scale, without_placeholders


def read(source: RawFile, request: DepthRequest) -> DepthGrid:
    rasterio = require("rasterio", "rasterio", "reading a grid of depths")
    is_tiff = source.data.startswith(TIFF_STARTS)
    data, driver = (source.data, "GTiff") if is_tiff else (_whole_ascii(source), "AAIGrid")
    with damaged("grid"), warnings.catch_warnings(), rasterio.MemoryFile(data) as memory:
        warnings.simplefilter("ignore")  # about a missing place, which is checked here
        with memory.open(driver=driver, **({} if is_tiff else {"DATATYPE": "Float64"})) as grid:
            band = _choose_band(grid, request)
            values, matrix = _values(grid, band), _matrix(grid, source.path)
            declared = grid.crs.to_wkt() if grid.crs else _text_beside(source.path, ".prj")
            stated = _stated(grid, band, declared)

    def from_cells(cells: Floats) -> Floats:
        return cells @ matrix[:, :2].T + matrix[:, 2]

    def to_cells(points: Floats) -> Floats:
        inverse: Floats = np.linalg.inv(matrix[:, :2]).astype(np.float64)
        return (from_degrees(points, crs) - matrix[:, 2]) @ inverse.T

    rows, columns = values.shape
    corners = from_cells(np.array([(0, 0), (columns, rows)]))
    crs = request.crs_of(normalised(declared) if declared else None, corners)
    convert(corners, crs, lambda _: "its corner")
    stated = stated._replace(map_unit=map_unit(crs))
    scale = find_scale(values, stated, request.options, request.warn)
    depths = scale.depths(values)
    depths[values == 0] = LAND  # Many grids fill their land with 0, which no water level may flood.
    return DepthGrid(
        depths,
        to_cells,
        _followed_by(from_cells, crs),
        geographic=crs != LOCAL,
        description=f"a grid of {columns:,} x {rows:,} cells, {scale}",
    )


def _followed_by(from_cells: Callable[[Floats], Floats], crs: str) -> Callable[[Floats], Floats]:
    if crs in (LOCAL, WGS84):
        return from_cells
    return lambda cells: convert(from_cells(cells), crs, lambda _: "a cell")


def _whole_ascii(source: RawFile) -> bytes:
    """GDAL fills a short grid up, and reads a word as 0."""
    text = source.text.strip().replace(",", ".")
    header = dict(re.findall(r"(?m)^[ \t]*([a-z_]{2,})[ \t]+(\S+)[ \t]*$", text[:1000].lower()))
    header.pop("nan", None)
    cells = text.split()[2 * len(header) :]
    columns, rows = (number(header.get(key), key) for key in ("ncols", "nrows"))
    if len(cells) != columns * rows:
        raise InputError(f"it has {len(cells):,} values, not {columns:g} columns x {rows:g} rows")
    try:
        np.array(cells, float)
    except ValueError as error:
        raise InputError(f"one of its values is not a number ({error})") from None
    return text.encode()


def _choose_band(grid: Any, request: DepthRequest) -> int:
    if {each.name for each in grid.colorinterp} & {"red", "palette"}:
        raise InputError("it is a picture, not a grid of depths")
    names = {band: grid.descriptions[band - 1] or str(band) for band in grid.indexes}
    choices = listed(list(map(shown, names.values())))
    if request.layer:
        for band, name in names.items():
            if request.layer.casefold() in (name.casefold(), str(band)):
                return band
        raise InputError(f"it has no band {shown(request.layer)}, only {choices}")
    band = next((band for band, name in names.items() if field_of(name)), 1)
    if len(names) > 1:
        request.warn(f"of the bands {choices}, {shown(names[band])} is read; FILE:BAND picks one")
    return band


def _values(grid: Any, band: int) -> Floats:
    """In single precision, as there may be many."""
    if grid.width * grid.height > MAX_DEPTH_CELLS:
        raise InputError(
            f"it has {grid.width:,} x {grid.height:,} cells; the limit is {MAX_DEPTH_CELLS:,}, so "
            "crop it or make it coarser"
        )
    values = grid.read(band, out_dtype="float32")
    values[grid.read_masks(band) == 0] = np.nan
    if (kind := np.dtype(grid.dtypes[band - 1])).kind == "u":
        values[values == np.iinfo(kind).max] = np.nan
    return without_placeholders(values) * grid.scales[band - 1] + grid.offsets[band - 1]


def _matrix(grid: Any, path: Path) -> Floats:
    """From a column and a row, and 1, to x and y."""
    if not grid.transform.is_identity and grid.transform.determinant:
        return np.array(tuple(grid.transform)[:6]).reshape(2, 3)
    world = (_text_beside(path, ".tfw") or "").split()
    if len(world) != 6:
        raise InputError("it does not say where it lies; save it as a GeoTIFF, or add its .tfw")
    matrix = np.array([number(word, "in its .tfw, the value") for word in world]).reshape(3, 2).T
    matrix[:, 2] -= matrix[:, :2].sum(axis=1) / 2  # A world file gives the middle of the cell.
    return matrix


def _text_beside(path: Path, suffix: str) -> str | None:
    for file in (path.with_suffix(suffix), path.with_suffix(suffix.upper())):
        if file.exists():
            with at(file.name):
                return RawFile.load(file).text
    return None


def _stated(grid: Any, band: int, crs: str | None) -> Stated:
    """By the band's name and tags, else by the third axis of its coordinate system."""
    tags = {key.lower(): value for key, value in (grid.tags() | grid.tags(band)).items()}
    stated = named_field(grid.descriptions[band - 1] or tags.get("long_name", "")).stated("m")
    unit = unit_named(grid.units[band - 1] or tags.get("units") or tags.get("unit") or "")
    positive = tags.get("positive", "").lower() if "positive" in tags else None
    if crs and normalised(crs) != LOCAL:
        from pyproj import CRS

        for axis in CRS.from_user_input(crs).axis_info[2:]:
            unit, positive = unit or unit_named(axis.unit_name), positive or axis.direction
    return stated._replace(
        unit=unit or stated.unit,
        positive=positive if positive in ("up", "down") else stated.positive,
    )
