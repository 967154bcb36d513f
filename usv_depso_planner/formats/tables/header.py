"""Where a table's header is, or what it would be if the table had one."""

import re
from collections.abc import Sequence
from types import MappingProxyType
from typing import NamedTuple

from ...errors import InputError, listed, shown
from ..contents import HEIGHT
from ..selection import Selection
from ..text.values import SECONDS, is_blank, is_numeric, words
from . import headings
from .columns import WKT_LINE, Position, Row, positions
from .roles import Roles, find, is_number, parse_columns, position_headings

SAMPLE_ROWS = 300
"""The header is looked for among this many rows."""
_NUMBER = re.compile(r"[+\-−]?([\d.,]*\d\.?(e[+-]?\d+)?|nan|inf)", re.IGNORECASE)
_ANGLE = re.compile(r"[+\-−]?\d{1,3}( ?[°º˚][\d\W]*| \d\d?( \d\d?)?[.,]\d+| \d\d? \d\d?)")
_READING = re.compile(r"-?\d+[.,/-]\d[\d.:/ -]*")
_FLAG_OR_NOTE = re.compile(r"^[NY]$|\d[.,]\d")
_ANGLE_PAIRS = {
    "NE": ["latitude", "longitude"],
    "EN": ["longitude", "latitude"],
    "°°": ["latitude", "longitude"],
}


class Header(NamedTuple):
    cells: list[str]
    first_row: int
    """The index of the first row of data."""
    confirmed: bool
    """A row below it has a position."""
    guessed: bool = False
    """The table has no header, nor hemispheres that tell its latitudes from its longitudes."""
    roles: Roles = MappingProxyType({})
    """What `--columns` says of this table."""


def header_of(rows: Sequence[Row], selection: Selection) -> Header | None:
    """The header that `--columns` points to, else one that names coordinates, else a guess.

    One `--columns` serves both the stations and the soundings. Positions that suit only one of
    the two tables leave the other to its own header.
    """
    roles, own = parse_columns(selection.columns), find_header(rows)
    given = position_headings(roles)
    numbered, for_depths = all(map(is_number, given)), "depth" in roles
    if selection.use == "depths":
        roles = {role: heading for role, heading in roles.items() if role not in ("name", "hold")}
        applies = not numbered or (for_depths and not own)
    else:
        applies = not (numbered and for_depths and own and "name" not in roles)
    if given and applies:
        chosen = _above_numbers(rows, given) if numbered else _with_headings(rows, given)
        if chosen:
            return chosen._replace(roles=roles)
        if selection.use != "depths" and not for_depths:
            return None
    header = own or _above_lines(rows) or _assume_header(rows)
    others = {role: heading for role, heading in roles.items() if heading not in given}
    return header and header._replace(roles=others)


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
        elif header and _is_formats(row):
            header = header._replace(first_row=index + 1)
        elif found := headed_positions(row, sample[index + 1 :]):
            header, named = Header(row.cells, index + 1, confirmed=False), found
    return header


def _is_units(row: Row, named: Sequence[Position]) -> bool:
    """Whether this is a second line of the header, as in "degrees_north"."""
    cells = [row.cell(column) for column in named[0].columns]
    terms = {term for cell in cells for term in words(cell)}
    has_values = any(is_blank(cell) or is_numeric(cell) for cell in cells)
    return not has_values and terms <= headings.NOTATION.union(SECONDS)


def headed_positions(row: Row, below: Sequence[Row]) -> list[Position]:
    """Those that the row names, unless it is a sample with flags N and E, or "Lat 38.5" noted."""
    found = positions(row.cells, below)
    if not (found and any(map(_READING.fullmatch, row.cells))):
        return found
    return [each for each in found if not _FLAG_OR_NOTE.search(row.cell(each.y.columns[0]))]


def _is_formats(row: Row) -> bool:
    """Whether these are the column formats of a USGS RDB file."""
    return all(re.fullmatch(r"\d+[sdn]", cell) for cell in row.cells)


def _with_headings(rows: Sequence[Row], given: list[str]) -> Header | None:
    for index, row in enumerate(rows[:SAMPLE_ROWS], 1):
        if all(is_number(heading) or find(heading, row.cells) for heading in given):
            formats = sum(map(_is_formats, rows[index : index + 1]))
            return Header(row.cells, index + formats, confirmed=True)
    return None


def _above_numbers(rows: Sequence[Row], given: list[str]) -> Header | None:
    """The last row with words in the given columns before they hold numbers, else blanks."""
    header = None
    for index, row in enumerate(rows[:SAMPLE_ROWS]):
        cells = [row.cell(int(number) - 1) for number in given]
        if any(re.match(r"[NSEW]?\W*\d", cell) for cell in cells) and not is_comment(row):
            if _is_formats(row) and header:
                return header._replace(first_row=index + 1)
            if all(map(is_numeric, cells)):
                width = max(len(each.cells) for each in rows[index : index + SAMPLE_ROWS])
                return header or Header([""] * width, _first_data(rows, index), confirmed=True)
        elif not any(map(is_blank, cells)):
            header = Header(row.cells, index + 1, confirmed=True)
    return None


def _above_lines(rows: Sequence[Row]) -> Header | None:
    """The first row as wide as one with a whole line in WKT; blanks if that is the row itself."""
    for index, row in enumerate(rows[:SAMPLE_ROWS]):
        if any(WKT_LINE.match(cell) and cell.endswith(")") for cell in row.cells):
            top = next(k for k in range(index + 1) if len(rows[k].cells) >= len(row.cells))
            if top == index:
                return Header([""] * len(row.cells), 0, confirmed=True)
            return Header(rows[top].cells, top + 1, confirmed=True)
    return None


def _first_data(rows: Sequence[Row], complete: int) -> int:
    """Rows above the first complete one are data too, unless they are titles."""
    return next((index for index in range(complete) if len(rows[index].cells) > 1), complete)


def _assume_header(rows: Sequence[Row]) -> Header | None:
    """Headings for a table without any: a position, with a name before or after it."""
    data = [row for row in rows[:SAMPLE_ROWS] if not is_comment(row)]
    while data and re.fullmatch("a_*", "".join(map(_kind, data[0].cells))):  # a title
        data.pop(0)
    if not data or any("\t" in cell for cell in data[0].cells):
        return None
    kinds = "".join(map(_kind, data[0].cells)).rstrip("_")
    firsts = [row.cell(0) for row in data]
    counts = (list(map(str, range(start, start + len(data)))) for start in (0, 1))
    if kinds == "111" and len(data) > 1 and firsts in counts:
        kinds = "a11"
    cells = _angle_headings(kinds) or {
        "11": ["x", "y"],
        "111": ["x", "y", HEIGHT],
        "a11": ["name", "x", "y"],
        "11a": ["x", "y", "name"],
    }.get(kinds)
    if not cells:
        return None
    return Header(cells, rows.index(data[0]), confirmed=True, guessed="N" not in kinds)


def _angle_headings(kinds: str) -> list[str] | None:
    found = re.fullmatch(f"([a1]?)({'|'.join(_ANGLE_PAIRS)})([a1_]*)", kinds)
    if not found:
        return None
    before, pair, after = found.groups()
    rest = [""] * len(after)
    if not before and after.startswith("a"):
        rest[0] = "name"
    return ["name"] * len(before) + _ANGLE_PAIRS[pair] + rest


def _kind(cell: str) -> str:
    """One character for a cell: a latitude, a longitude, an angle, a number, a text or nothing."""
    for kind, letters in (("N", "[NS]"), ("E", "[EW]")):
        if re.fullmatch(rf"{letters}\W*\d+[ °º.][\d\W]+|\d[\dº\W]+{letters}", cell):
            return kind
    if _ANGLE.fullmatch(cell):
        return "°"
    return "1" if _NUMBER.fullmatch(cell) else "a" if cell else "_"


def is_comment(row: Row) -> bool:
    """Whether the row starts with # or //. "#3" is the name of a station."""
    first = row.cell(0)
    return first.startswith(("#", "//")) and not re.match(r"#(\d|N/A)", first)


def no_header(rows: Sequence[Row], selection: Selection) -> InputError:
    widest = max(rows[:10], key=lambda row: sum(map(bool, row.cells)), default=None)
    has = f"; {widest.where} has {listed([shown(c) for c in widest.cells], 20)}" if widest else ""
    if given := position_headings(parse_columns(selection.columns)):
        first, second = map(shown, given)
        return InputError(f"--columns: there are no coordinates in {first} and {second}{has}")
    return InputError(
        f"no columns are headed latitude and longitude, or x and y{has}. Name them as in "
        "--columns lat=HEADING,lon=HEADING or, without a header, as in --columns name,lat,lon"
    )
