"""Checks before GDAL gets a file. It reads what it can of a damaged one, often without a word."""

import re
import struct
from collections.abc import Collection
from contextlib import closing
from pathlib import Path

import numpy as np

from ...errors import InputError, shown
from .datasets import S57, SHAPEFILE, starts_as

_SHP_HEADER = 100


def _cut_short(part: str) -> InputError:
    return InputError(f"{part} is cut short or damaged; copy or download it again")


def whole_shapefile(parts: dict[str, bytes]) -> dict[str, bytes]:
    """The parts, with an index if that was missing, and with the encoding of the attributes."""
    shapes = parts[SHAPEFILE]
    if not starts_as(SHAPEFILE, shapes):
        raise InputError("its .shp part does not start as a shapefile does")
    if len(shapes) < _SHP_HEADER:
        raise _cut_short("its .shp part")
    index = parts.get(".shx") or _index_of(shapes)
    if len(index) < _SHP_HEADER or not starts_as(SHAPEFILE, index) or len(index) < _length(index):
        raise _cut_short("its .shx part")
    count = max(_length(index) - _SHP_HEADER, 0) // 8
    records = np.frombuffer(index, ">u4", 2 * count, _SHP_HEADER).reshape(-1, 2).astype(np.int64)
    # Some programs count a record's own 8 bytes in its length, so those are not asked for.
    if len(shapes) < min(_length(shapes), 2 * records.sum(axis=1).max(initial=0) + 8):
        raise _cut_short("its .shp part")
    whole = parts | {".shx": index}
    return whole | _attributes(parts, count) if ".dbf" in parts else whole


def _length(part: bytes) -> int:
    return 2 * int.from_bytes(part[24:28], "big")


def _index_of(shapes: bytes) -> bytes:
    records = bytearray()
    start = _SHP_HEADER
    while start < _length(shapes):
        words = int.from_bytes(shapes[start + 4 : start + 8], "big")
        if not words or start + 8 + 2 * words > len(shapes):
            raise _cut_short("its .shp part")
        records += struct.pack(">II", start // 2, words)
        start += 8 + 2 * words
    length = struct.pack(">I", (_SHP_HEADER + len(records)) // 2)
    return shapes[:24] + length + shapes[28:_SHP_HEADER] + records


def _attributes(parts: dict[str, bytes], shapes: int) -> dict[str, bytes]:
    table = parts[".dbf"]
    rows, start, width = struct.unpack_from("<IHH", table.ljust(12, b"\xff"), 4)
    if len(table) < start + rows * width:
        raise _cut_short("its .dbf part")
    if rows != shapes:
        raise InputError(
            f"it has {shapes:,} shapes but {rows:,} rows in its .dbf part, "
            "so its parts do not belong together; export it again"
        )
    declared = parts.get(".cpg", b"").strip()
    if re.search(rb"(?i)utf-?8|65001", declared) or (not declared and _is_utf8(table)):
        # A full field may end in the middle of a character.
        repaired = table[start:].decode(errors="surrogateescape").encode(errors="replace")
        return {".dbf": table[:start] + repaired, ".cpg": b"UTF-8"}
    return {".cpg": b"1252"} if lacks_encoding(parts) else {}


def lacks_encoding(parts: dict[str, bytes]) -> bool:
    """Whether a shapefile's text is not UTF-8, and neither a .cpg nor the .dbf says what it is."""
    table = parts.get(".dbf", b"")
    return not parts.get(".cpg", b"").strip() and table[29:30] == b"\0" and not _is_utf8(table)


def _is_utf8(table: bytes) -> bool:
    rows = table[int.from_bytes(table[8:10], "little") :]
    return rows.decode(errors="ignore").encode() == rows


def count_records(cell: bytes, name: str) -> int:
    """Walk through the ISO 8211 records of an S-57 file, each of which starts with its length."""
    # GDAL picks a driver by the start of a file, and takes markup there for another format.
    if not starts_as(S57, cell) or re.search(rb"[<{]", cell[:1024].partition(b"\0")[0]):
        raise InputError(f"{name} is not an S-57 file; encrypted (S-63) charts cannot be read")
    start = count = 0
    while start < len(cell):
        try:
            length = int(cell[start : start + 5]) or _long_record(cell[start:])
        except ValueError:
            if cell[start:].strip(b"\0\x1a\r\n "):
                raise _cut_short(name) from None
            break
        if length < 24 or start + length > len(cell):
            raise _cut_short(name)
        start, count = start + length, count + 1
    return count


def _long_record(record: bytes) -> int:
    """The length of a record that five digits cannot hold: up to the end of its last field."""
    fields, length_digits, place_digits = int(record[12:17]), int(record[20:21]), int(record[21:22])
    last = record[fields - 1 - length_digits - place_digits : fields - 1]
    return fields + int(last[:length_digits]) + int(last[length_digits:])


def check_geopackage(path: Path, names: Collection[str] | None) -> None:
    """The database must be sound, and what is read of it must be stored in it."""
    import sqlite3

    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA trusted_schema = OFF")
        try:
            schema = database.execute("SELECT name, type, sql FROM sqlite_master").fetchall()
            for name, kind, sql in schema:
                is_view = kind == "view" and re.match(r"(?i)gpkg|rtree_", name)
                if is_view or (kind == "table" and _is_link(sql or "")):
                    raise InputError(f"its table {shown(name)} is a link, which is never followed")
            if not any(name == "gpkg_contents" for name, _, _ in schema):
                raise InputError("it is a database but no GeoPackage; export it as one")
            listed = database.execute("SELECT lower(table_name) FROM gpkg_contents").fetchall()
            sound = database.execute("PRAGMA quick_check(1)").fetchone() == ("ok",)
        except sqlite3.Error:
            sound = False
    if not sound:
        raise _cut_short("the GeoPackage")
    for name, kind, _ in schema:
        if kind == "view" and (name.lower(),) in listed and (names is None or name in names):
            raise InputError(
                f"its layer {shown(name)} is a database view, which is never run; "
                "export that layer, or name another as FILE:LAYER"
            )


def _is_link(sql: str) -> bool:
    """Whether a table is a virtual one, other than a spatial index."""
    is_index = r"""(?is)CREATE VIRTUAL TABLE ("[^"]*"|'[^']*'|\[[^]]*]|\w+)\s+USING\s+rtree\s*\("""
    return not re.match(r"(?i)CREATE TABLE\b", sql) and not re.match(is_index, sql)
