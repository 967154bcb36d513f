"""Shapefiles, GeoPackages and S-57 charts through GDAL. Nothing else imports pyogrio.

GDAL never sees a user's path, which could name a virtual file or have other files beside it.
It gets a checked copy of each part, under a fixed name in a private folder.
"""

import logging
import re
import tempfile
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from ...errors import InputError, at, listed, shown
from ..text.libraries import require
from ..text.raw_file import RawFile, damaged
from .datasets import GEOPACKAGE, S57, SHAPEFILE, Dataset, datasets, kinds_in, starts_as
from .integrity import check_geopackage, count_records, lacks_encoding, whole_shapefile

_FORMATS = {SHAPEFILE: "shapefile", GEOPACKAGE: "GeoPackage", S57: "S-57 chart"}
_LOST_DATA = re.compile(r"(?i)update|corrupt|incomplete|missing geometry|(failed|unable) to")
"""In those of GDAL's warnings after which shapes are missing or wrong."""
_RECORD_COUNTS = ("NOMR", "NOCR", "NOGR", "NOLR", "NOIN", "NOCN", "NOED", "NOFA")

# Older versions log each field with a list that they skip. No such field is used.
logging.getLogger("pyogrio").addHandler(logging.NullHandler())


class Layer(NamedTuple):
    name: str
    crs: str | None
    shapes: NDArray[np.object_]
    """A Shapely geometry or None for each feature."""
    fields: dict[str, NDArray[Any]]


def is_s57(source: RawFile) -> bool:
    return S57 in kinds_in(source)


def read_layers(source: RawFile, names: Collection[str] | None = None) -> list[Layer]:
    """The layers of a file or of all the files in a zip: those in `names`, or all."""
    found = datasets(source)
    if len(charts := [dataset.name for dataset in found if dataset.kind == S57]) > 1:
        raise InputError(f"it holds several charts ({listed(charts)}); unpack it and give one")
    layers: dict[str, Layer] = {}
    for dataset in found:
        source.guessed_encoding |= dataset.kind == SHAPEFILE and lacks_encoding(dataset.parts)
        with at(dataset.name + dataset.kind) if source.is_zip else nullcontext():
            for layer in _read_dataset(dataset, names):
                name = f"{dataset.name}/{layer.name}" if layer.name in layers else layer.name
                layers[name] = layer._replace(name=name)
    return list(layers.values())


def _read_dataset(dataset: Dataset, names: Collection[str] | None) -> list[Layer]:
    if dataset.kind == SHAPEFILE and names is not None and dataset.name not in names:
        return []
    kind = _FORMATS[dataset.kind]
    pyogrio = require("pyogrio", "pyogrio", f"reading this {kind}")
    with damaged(kind), _gdal_warnings(), tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data").with_suffix(dataset.kind)
        if dataset.kind == SHAPEFILE:
            _copy(whole_shapefile(dataset.parts), path)
            return [_read_layer(pyogrio, path, path.stem)._replace(name=dataset.name)]
        if dataset.kind == S57:
            _copy_chart(pyogrio, dataset, path)
        elif starts_as(GEOPACKAGE, dataset.parts[GEOPACKAGE]):
            _copy(dataset.parts, path)
            check_geopackage(path, names)
        else:
            raise InputError("it does not start as a GeoPackage does")
        present = [str(name) for name, _ in pyogrio.list_layers(str(path))]
        return [_read_layer(pyogrio, path, n) for n in present if names is None or n in names]


def _copy(parts: dict[str, bytes], path: Path) -> None:
    for suffix, data in parts.items():
        path.with_suffix(suffix).write_bytes(data)


@contextmanager
def _gdal_warnings() -> Iterator[None]:
    """Make an error of a warning that matters. The others are about repairs, such as winding."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield
    for warning in caught:
        message = " ".join(str(warning.message).split())
        if warning.category is RuntimeWarning and _LOST_DATA.search(message):
            raise InputError(f"it is damaged; copy or download it again (GDAL says: {message})")


def _read_layer(pyogrio: Any, path: Path, name: str) -> Layer:
    about, _, written, columns = pyogrio.raw.read(str(path), layer=name, datetime_as_string=True)
    if written is None:
        written = np.full(len(columns[0]) if len(columns) else 0, None)
    # From 2.1 on, Shapely can close a ring that its file left open.
    repair: Any = "ignore" if shapely.__version__.startswith("2.0.") else "fix"
    shapes = shapely.from_wkb(written, on_invalid=repair)
    if len(lost := np.flatnonzero(shapely.is_missing(shapes) & written.astype(bool))):
        place = f"layer {shown(name)} " if path.suffix != SHAPEFILE else ""
        raise InputError(f"{place}feature {lost[0] + 1} has a broken shape; repair it in a GIS")
    crs = about["crs"]
    if crs and re.match(r'(?i)\w+\["Undefined', crs):
        crs = None
    return Layer(name, crs, shapes, dict(zip(map(str, about["fields"]), columns, strict=True)))


def _copy_chart(pyogrio: Any, chart: Dataset, path: Path) -> None:
    """Copy a cell and its updates. GDAL stops silently at an update that is missing or unfit."""

    def header() -> dict[str, Any]:
        return {key: column[0] for key, column in _read_layer(pyogrio, path, "DSID").fields.items()}

    records = {part: count_records(data, chart.name + part) for part, data in chart.parts.items()}
    _copy({S57: chart.parts[S57]}, path)
    base = header()
    if records[S57] < 3 + np.nansum([base[f"DSSI_{count}"] for count in _RECORD_COUNTS]):
        raise InputError("it has fewer records than it says; copy or download it again")
    included = int(base["DSID_UPDN"] or 0)
    last = max(int(part[1:]) for part in chart.parts)
    for count, number in enumerate(range(included + 1, last + 1), 1):
        update = f".{number:03}"
        if update not in chart.parts:
            raise InputError(
                f"the update {chart.name}{update} is missing, though there are later ones; "
                "download the chart again with all its updates"
            )
        # GDAL looks for .001 first, even if the cell was issued again with some updates in it.
        _copy({f".{count:03}": chart.parts[update]}, path)
    unfit = InputError(
        f"its updates cannot all be applied to edition {base['DSID_EDTN']} of the chart; "
        "download the chart again with all its updates"
    )
    try:
        updated = header()
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError):
        raise unfit from None
    if updated["DSID_EDTN"] == "0":
        raise InputError("its last update cancels this chart; get the one that replaces it")
    if int(updated["DSID_UPDN"] or 0) < last:
        raise unfit
