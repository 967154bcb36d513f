"""Which files GDAL reads, and the parts that make them up, in a folder or in a zip."""

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple, TypeVar

from ...errors import InputError, at
from ...limits import MAX_FILE_BYTES
from ..text.raw_file import LIMIT, RawFile

SHAPEFILE, GEOPACKAGE, S57 = ".shp", ".gpkg", ".000"
_PARTS = {SHAPEFILE: r"\.(shp|shx|dbf|prj|cpg)", GEOPACKAGE: r"\.gpkg(-wal)?", S57: r"\.\d{3}"}
_STARTS = {SHAPEFILE: rb"\0\0\x27\x0a", GEOPACKAGE: rb"SQLite format 3\0", S57: rb"\d{5}3LE1 09"}
TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_ASCII_GRID_START = re.compile(r"(?i)\s*(ncols|nrows|[xy]llc(orner|enter)|cellsize)\s+[-\d]")
_Path = TypeVar("_Path", Path, PurePosixPath)


class Dataset(NamedTuple):
    name: str
    kind: str
    """The extension of its main part."""
    parts: dict[str, bytes]
    """By their extensions, in lower case."""


def is_grid(source: RawFile) -> bool:
    """A TIFF, or an ASCII grid in any encoding."""
    head = source.data[:80].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
    return source.data.startswith(TIFF_STARTS) or bool(_ASCII_GRID_START.match(head))


def kind_of(source: RawFile) -> str | None:
    """What a file is a part of, by its extension or else by how it starts."""
    if source.is_zip:
        return None
    if (kind := _kind_by_name(source.path)) and (kind != S57 or starts_as(S57, source.data)):
        return kind
    return next((kind for kind in _STARTS if starts_as(kind, source.data)), None)


def starts_as(kind: str, data: bytes) -> bool:
    return bool(re.match(_STARTS[kind], data))


def kinds_in(source: RawFile) -> set[str]:
    """The kinds of the datasets that a file is a part of, or that a zip holds."""
    if source.is_zip:
        return {member.suffix.lower() for member in source.members()} & set(_PARTS)
    return {kind} if (kind := kind_of(source)) else set()


def datasets(source: RawFile) -> list[Dataset]:
    if source.is_zip:
        return _zipped(source)
    if not (kind := kind_of(source)):
        raise InputError("it is not a shapefile, a GeoPackage or an S-57 chart")
    if kind != _kind_by_name(source.path):
        return [Dataset(source.path.stem, kind, {kind: source.data})]
    parts = {source.path.suffix.lower(): source.data}
    for path in files_beside(source.path):
        with at(path.name):
            parts.setdefault(path.suffix.lower(), RawFile.load(path).data)
        if sum(map(len, parts.values())) > MAX_FILE_BYTES:
            raise InputError(f"with the files that belong to it, it is larger than {LIMIT}")
    if kind not in parts:
        raise InputError(f"it is only a part of {source.path.stem}{kind}, which is not beside it")
    return [Dataset(source.path.stem, kind, parts)]


def files_beside(path: Path) -> list[Path]:
    """The other parts of the dataset that a file is a part of."""
    if kind := _kind_by_name(path):
        with suppress(OSError, ValueError):
            others = [other for other in _folder_of(path, kind) if other != path]
            return _parts_of(path, kind, others)
    return []


def _folder_of(path: Path, kind: str) -> list[Path]:
    """An exchange set may keep each update of a chart in a folder of its number."""
    folder = path.absolute().parent
    if kind == S57 and folder.name.isdigit():
        return sorted(folder.parent.glob("[0-9]*/*"))
    return sorted(path.parent.iterdir())


def _kind_by_name(path: Path) -> str | None:
    return next((k for k, parts in _PARTS.items() if re.fullmatch(parts, path.suffix, re.I)), None)


def _parts_of(main: _Path, kind: str, files: Iterable[_Path]) -> list[_Path]:
    """Names may differ in case, but a part that is named exactly alike comes first."""
    pattern = re.compile(re.escape(main.stem) + _PARTS[kind], re.I)
    parts = [file for file in files if pattern.fullmatch(file.name)]
    return sorted(parts, key=lambda part: part.stem != main.stem)


def _zipped(source: RawFile) -> list[Dataset]:
    members = source.members()
    mains = [member for member in members if member.suffix.lower() in _PARTS]
    stems = Counter(main.stem for main in mains)
    found = []
    for main in mains:
        kind = main.suffix.lower()
        near = [member for member in members if kind == S57 or member.parent == main.parent]
        parts = {p.suffix.lower(): members[p]() for p in reversed(_parts_of(main, kind, near))}
        name = main.stem if stems[main.stem] == 1 else str(main.with_suffix(""))
        found.append(Dataset(name, kind, parts))
    return found
