"""Stations from rows of cells, whether they came from a text file or a workbook."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from ...errors import InputError, at, listed, shown
from ...limits import MAX_STATIONS
from ..contents import LOCAL, MAX_ROWS, WGS84, Contents, Place
from ..crs import looks_like_degrees
from ..text.values import SECONDS, decimal_mark, duration, is_blank, is_numeric
from . import headings
from .columns import Position, Row, positions

SAMPLE_ROWS = 300
"""The header is looked for among this many rows."""
FORMULA = re.compile(r"'*[=+\-@\t\r]")
"""Spreadsheets run a cell that starts like this, unless an apostrophe comes first."""
_SAME_DEGREES = 0.001
_SUMMARY = re.compile(r"((grand )?totals?|sum|summe|gesamt|mean|average|mittelwert):?", re.I)
_NUMBER = re.compile(r"[+\-−]?([\d.,]*\d\.?(e[+-]?\d+)?|nan|inf)", re.IGNORECASE)


class Header(NamedTuple):
    cells: list[str]
    first_row: int
    """The index of the first row of data."""
    confirmed: bool
    """A row below it has a position."""
    assumed: bool = False
    """The table has no header: this one is made up from the look of its cells."""


def filled(rows: Iterable[Row]) -> list[Row]:
    """The rows that are not empty."""
    found = list(islice((row for row in rows if any(row.cells)), MAX_ROWS + 1))
    if len(found) > MAX_ROWS:
        raise InputError(f"it has over {MAX_ROWS:,} rows; the limit is {MAX_STATIONS:,} stations")
    return found


def find_header(rows: Sequence[Row]) -> Header | None:
    """The last row to name coordinates before the first row that has them."""
    sample = rows[:SAMPLE_ROWS]
    header, named = None, list[Position]()
    for index, row in enumerate(sample):
        if header and any(position.peek(row) for position in named):
            return header._replace(confirmed=True)
        if header and header.first_row == index and _is_units(row, named):
            merged = [f"{heading} {row.cell(c)}".strip() for c, heading in enumerate(header.cells)]
            header = Header(merged, index + 1, confirmed=False)
        elif header and all(re.fullmatch(r"\d+[sdn]", cell) for cell in row.cells):
            header = header._replace(first_row=index + 1)  # the column formats of a USGS RDB file
        elif found := positions(row.cells, sample[index + 1 :]):
            header, named = Header(row.cells, index + 1, confirmed=False), found
    return header


def _is_units(row: Row, named: Sequence[Position]) -> bool:
    """Whether this is a second line of the header, as in "degrees_north"."""
    cells = [row.cell(column) for column in named[0].columns]
    terms = {term for cell in cells for term in headings.words(cell)}
    has_values = any(is_blank(cell) or is_numeric(cell) for cell in cells)
    return not has_values and terms <= headings.NOTATION.union(SECONDS)


def assume_header(rows: Sequence[Row]) -> Header | None:
    """Headings for a table without any: x and y, with a name before or after them."""
    data = [row for row in rows if not is_comment(row)]
    while data and re.fullmatch("a_*", "".join(map(_kind, data[0].cells))):  # a title
        data.pop(0)
    if not data:
        return None
    kinds = "".join(map(_kind, data[0].cells)).rstrip("_")
    firsts = [row.cell(0) for row in data]
    counts = (list(map(str, range(start, start + len(data)))) for start in (0, 1))
    if kinds == "111" and len(data) > 1 and firsts in counts:
        kinds = "a11"
    cells = {
        "11": ["x", "y"],
        "111": ["x", "y", "unused"],
        "a11": ["name", "x", "y"],
        "11a": ["x", "y", "name"],
        "NE": ["latitude", "longitude"],
        "aNE": ["name", "latitude", "longitude"],
        "NEa": ["latitude", "longitude", "name"],
    }.get(kinds)
    return Header(cells, rows.index(data[0]), confirmed=True, assumed=True) if cells else None


def _kind(cell: str) -> str:
    """One character for a cell: a number, a latitude, a longitude, a text or nothing."""
    for kind, letters in (("N", "[NS]"), ("E", "[EW]")):
        if re.fullmatch(rf"{letters}\W*\d+[ °.][\d\W]+|\d[\d\W]+{letters}", cell):
            return kind
    return "1" if _NUMBER.fullmatch(cell) else "a" if cell else "_"


def is_comment(row: Row) -> bool:
    """Whether the row starts with # or //. "#3" is the name of a station."""
    return bool(re.match(r"#(?!\d|N/A)|//", row.cell(0)))


def no_header(rows: Sequence[Row]) -> InputError:
    widest = max(rows[:10], key=lambda row: sum(map(bool, row.cells)), default=None)
    has = f"; {widest.where} has {listed([shown(c) for c in widest.cells], 8)}" if widest else ""
    return InputError(f"no columns are headed latitude and longitude, or x and y{has}")


def read_table(header: Header, rows: Sequence[Row], mark: str | None = None) -> Contents:
    """Read the rows below the header. `mark` is the decimal mark, if the numbers do not show it."""
    contents = Contents(crs=None, default_crs=LOCAL)
    below = rows[header.first_row :]
    data = [row for row in below if not is_comment(row)]
    while len(data) > 2 and _SUMMARY.fullmatch(data[-1].cell(0)):
        contents.warn("summary rows are left out", data.pop().where)
    position = _choose_position(header.cells, data, contents)
    contents.crs = WGS84 if position.geographic else position.srid and f"EPSG:{position.srid}"
    contents.unit_m = position.unit_m
    _read_rows(header.cells, data, position, mark, contents)
    if hidden := [row.where for row in below if is_comment(row) and position.peek(row)]:
        contents.warn("rows that are commented out are left out", *hidden)
    for field in (position.x, position.y):
        if field.hemisphere:
            heading = shown(header.cells[field.columns[0]])
            contents.warn(f"values under {heading} are read as {field.hemisphere}, so negative")
    if position.order.endswith("?"):
        contents.warn(f"{_title(header.cells, position)} is read as latitude, then longitude")
    if header.assumed and not position.geographic:
        _note_assumption(header.cells, contents)
    return contents


def _read_rows(
    header: list[str], rows: list[Row], position: Position, mark: str | None, contents: Contents
) -> None:
    name = _name_column(header, rows, position)
    role = next((c for c, heading in enumerate(header) if heading.lower() == "role"), None)
    holds = [(c, unit) for c, heading in enumerate(header) if (unit := headings.hold_unit(heading))]
    hold, unit = holds[0] if holds else (None, 1.0)
    if len(holds) > 1:
        contents.warn(f"of several columns of hold times, {shown(header[holds[0][0]])} is used")
    numbers = [*position.columns, *(column for column, _ in holds)]
    mark = decimal_mark(row.cell(column) for row in rows for column in numbers) or mark
    for row in rows:
        with at(row.where):
            if point := position.read(row, mark):
                dwell = duration(row.cell(hold), unit, mark)
                place = Place(row.where, *point, _unescaped(row.cell(name)), dwell)
                contents.add(place, row.cell(role))
            elif _starts_table(row, header, position):
                raise InputError("a second table with other columns starts here; keep one")
            else:
                label = f" ({shown(row.cell(name))})" if row.cell(name) else ""
                contents.warn("rows without coordinates are left out", row.where + label)
                contents.others["incomplete row"] += 1


def _starts_table(row: Row, header: list[str], position: Position) -> bool:
    """Whether the row is a header whose coordinates are not where the first one has them."""
    same = all(headings.words(row.cell(c)) == headings.words(header[c]) for c in position.columns)
    return not same and bool(positions(row.cells, []))


def _unescaped(name: str) -> str:
    return name.removeprefix("'") if FORMULA.match(name) else name


def _choose_position(header: list[str], rows: list[Row], contents: Contents) -> Position:
    """The one position to use. Others may repeat it, or give way to plain headings."""
    named = positions(header, rows)
    if not named:
        raise no_header([Row("the header", header)])
    usable = [position for position in named if any(map(position.peek, rows))] or named[:1]
    rivals = [position for position in usable if position.geographic == usable[0].geographic]
    plain = [position for position in rivals if not position.qualified]
    best = (plain or rivals)[0]
    different = [other for other in rivals if other != best and not _agree(best, other, rows)]
    if not different:
        return best
    titles = "; ".join(_title(header, position) for position in [best, *different[:4]])
    if not plain or any(position in plain for position in different):
        raise InputError(
            f"it has several sets of coordinates ({titles}): keep one, or head only the "
            "wanted columns plainly, as latitude and longitude or x and y"
        )
    contents.warn(f"of several sets of coordinates ({titles}) the first is used")
    return best


def _agree(best: Position, other: Position, rows: list[Row]) -> bool:
    for row in rows:
        if theirs := other.peek(row):
            ours = best.peek(row)
            if not ours or math.dist(ours, theirs) > _SAME_DEGREES:
                return False
    return True


def _title(header: list[str], position: Position) -> str:
    return ", ".join(shown(header[column]) for column in position.columns)


def _name_column(header: list[str], rows: list[Row], position: Position) -> int | None:
    """The best heading for names, else the first column if it has a new word in every row."""
    free = [column for column in range(len(header)) if column not in position.columns]
    for heading in headings.name_headings(header[column] for column in free):
        if any(row.cell(header.index(heading)) for row in rows):
            return header.index(heading)
    if free[:1] == [0] and not headings.hold_unit(header[0]) and header[0].lower() != "role":
        cells = [row.cell(0) for row in rows if position.peek(row)]
        if len(set(cells)) == len(cells) and all(re.match(r"[^\W\d]", cell) for cell in cells):
            return 0
    return None


def _note_assumption(header: list[str], contents: Contents) -> None:
    if looks_like_degrees([(place.x, place.y) for place in contents.places]):
        contents.doubt = (
            "it has no header and its numbers look like degrees: add a first line that names "
            "the columns, such as lat,lon or lon,lat, or give --crs local if they are metres"
        )
    if len(header) > 2 or contents.doubt:
        contents.warn(f"it has no header; its columns are read as {', '.join(header)}")
