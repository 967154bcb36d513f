"""Places from rows of cells, whether they came from a text file or a workbook."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import islice

from ...errors import InputError, shown
from ..contents import HEIGHT, LOCAL, MAX_ROWS, WGS84, Contents, Place
from ..crs import looks_like_degrees
from ..selection import Selection
from ..text.values import decimal_mark, duration, words
from . import headings, lines, utm
from .columns import Position, Row, given_position, positions
from .header import SAMPLE_ROWS, Header, headed_positions, is_comment, no_header
from .names import name_headings, name_text
from .roles import column_of, is_number, position_headings

FORMULA = re.compile(r"'*[=+\-@\t\r]")
"""Spreadsheets run a cell that starts like this, unless an apostrophe comes first."""
_SAME_DEGREES = 0.001
_SUMMARY = re.compile(r"((grand )?totals?|sum|summe|gesamt|mean|average|mittelwert):?", re.I)


def filled(rows: Iterable[Row]) -> list[Row]:
    """The rows that are not empty."""
    most = MAX_ROWS + SAMPLE_ROWS
    found = list(islice((row for row in rows if any(row.cells)), most + 1))
    if len(found) > most:
        raise InputError(f"it has more than {MAX_ROWS:,} rows, which is over the limit")
    return found


def read_table(
    header: Header, rows: Sequence[Row], selection: Selection, mark: str | None = None
) -> Contents:
    """Read the rows below the header. `mark` is the decimal mark, if the numbers do not show it."""
    contents = Contents(crs=None, default_crs=LOCAL)
    below = rows[header.first_row :]
    data = [row for row in below if not is_comment(row)]
    while len(data) > 2 and _SUMMARY.fullmatch(data[-1].cell(0)):
        contents.warn("summary rows are left out", data.pop().where)
    data = _without_wkt_lines(header, data, selection, contents)
    if contents.lines and not data:
        return contents
    ends = lines.end_positions(header, data) if selection.has_lines else None
    position = (
        ends[0]
        if ends
        else given_position(header.cells, data, header.roles)
        or _choose_position(header, data, contents)
    )
    contents.crs = WGS84 if position.geographic else position.srid and f"EPSG:{position.srid}"
    contents.unit_m = position.unit_m
    for each in ends or [position]:
        reader = _RowReader(header, data, each, contents)
        if selection.use in ("stations", "lines"):
            reader.find_station_columns()
        reader.read(mark)
    if hidden := [row.where for row in below if is_comment(row) and position.peek(row)]:
        contents.warn("rows that are commented out are left out", *hidden)
    if not contents.crs and (heading := _zone_heading(header, contents)):
        utm.apply_zones(heading, contents)
    _note_assumptions(header, position, selection, contents)
    if ends:
        lines.join_ends(contents)
    elif selection.has_lines and not contents.lines:
        lines.join_vertices(contents, by_name="name" in header.roles)
    return contents


def _without_wkt_lines(
    header: Header, rows: list[Row], selection: Selection, contents: Contents
) -> list[Row]:
    """Read the rows that are lines. Returns those that are still to be read as places."""
    column = lines.wkt_column(rows if selection.has_lines else rows[:SAMPLE_ROWS])
    if column is None:
        return rows
    has_places = any(column not in each.columns for each in positions(header.cells, rows))
    if (has_places or position_headings(header.roles)) and not selection.has_lines:
        return rows
    rest = lines.read_wkt(header, rows, column, contents)
    if selection.use != "lines" and positions(header.cells, rest):
        return rest
    if rest and "stations" not in selection.also_for:
        contents.warn("rows without a LINESTRING are left out", *(row.where for row in rest))
    return []


class _RowReader:
    """Adds a place for each row, with the cells beside its position as properties."""

    def __init__(
        self, header: Header, rows: list[Row], position: Position, contents: Contents
    ) -> None:
        self.header, self.rows, self.position, self.contents = header, rows, position, contents
        self.free = [c for c in range(len(header.cells)) if c not in position.columns]
        self.name: int | None = None
        self.role: int | None = None
        self.hold: int | None = None
        self.hold_unit = 1.0

    def find_station_columns(self) -> None:
        cells = self.header.cells
        self.name = self._name_column()
        self.role = next((c for c in self.free if cells[c].lower() == "role"), None)
        holds = [(c, unit) for c in self.free if (unit := headings.hold_unit(cells[c]))]
        if "hold" in self.header.roles or not holds:
            return
        self.hold, self.hold_unit = holds[0]
        if len(holds) > 1:
            used = shown(cells[self.hold])
            self.contents.warn(f"of several columns of hold times, {used} is used")

    def read(self, mark: str | None) -> None:
        numbers = [*self.position.columns, *([] if self.hold is None else [self.hold])]
        mark = decimal_mark(row.cell(column) for row in self.rows for column in numbers) or mark
        columns = self._property_columns()
        for row in self.rows:
            try:
                self._read_row(row, columns, mark)
            except InputError as error:
                raise InputError(f"{row.where}: {error}") from None

    def _read_row(self, row: Row, columns: dict[str, int], mark: str | None) -> None:
        name = "" if self.name is None else name_text(row.cell(self.name))
        if point := self.position.read(row, mark):
            hold = row.cell(self.hold)
            dwell = duration(hold, self.hold_unit, mark) if hold else None
            properties = {heading: row.cell(column) for heading, column in columns.items()}
            place = Place(row.where, *point, _unescaped(name), dwell, properties=properties)
            self.contents.add(place, row.cell(self.role))
        elif _starts_table(row, self.header.cells, self.position):
            raise InputError("a second table with other columns starts here; keep one")
        else:
            label = f" ({shown(name)})" if name else ""
            self.contents.warn("rows without coordinates are left out", row.where + label)
            self.contents.others["incomplete row"] += 1

    def _property_columns(self) -> dict[str, int]:
        """By heading. One that `--columns` gives by its number is also under that number."""
        cells, roles = self.header.cells, self.header.roles
        columns: dict[str, int] = {}
        for column in self.free:
            columns.setdefault(cells[column] or f"column {column + 1}", column)
        numbers = (heading for heading in roles.values() if is_number(heading))
        return columns | {
            number: int(number) - 1 for number in numbers if int(number) - 1 in self.free
        }

    def _name_column(self) -> int | None:
        """The best heading for names, else the first column if it has a word for each place."""
        cells = self.header.cells
        if "name" in self.header.roles:
            return column_of("name", self.header.roles, cells)
        for heading in name_headings(cells[column] for column in self.free):
            if any(row.cell(cells.index(heading)) for row in self.rows):
                return cells.index(heading)
        if self.free[:1] != [0] or headings.hold_unit(cells[0]) or cells[0].lower() == "role":
            return None
        named = {(row.cell(0), point) for row in self.rows if (point := self.position.peek(row))}
        names = {name for name, _ in named if re.match(r"[^\W\d]", name)}
        return 0 if len(names) == len(named) else None


def _starts_table(row: Row, header: list[str], position: Position) -> bool:
    """Whether the row is a header whose coordinates are not where the first one has them."""
    same = all(words(row.cell(c)) == words(header[c]) for c in position.columns)
    return not same and bool(headed_positions(row, []))


def _unescaped(name: str) -> str:
    return name[1:] if name.startswith("'") and FORMULA.match(name) else name


def _choose_position(top: Header, rows: list[Row], contents: Contents) -> Position:
    """The one position to use. Others may repeat it, or give way to plain headings."""
    header = top.cells
    named = positions(header, rows)
    if not named:
        raise no_header([Row("the header", header)], Selection())
    readable = [position for position in named if any(map(position.peek, rows))] or named[:1]
    usable = [position for position in readable if any(map(position.fits, rows))] or readable
    rivals = [position for position in usable if position.geographic == usable[0].geographic]
    plain = [position for position in rivals if not position.qualified]
    best = (plain or rivals)[0]
    different = [other for other in rivals if other != best and not _agree(best, other, rows)]
    if not different:
        return best
    titles = "; ".join(_title(header, position) for position in [best, *different[:4]])
    if not plain or any(position in plain for position in different):
        sail = ", or give the file with --lines" if lines.end_positions(top, rows) else ""
        raise InputError(
            f"it has several sets of coordinates ({titles}): choose one, as in "
            f"--columns {_choice(header, best)}{sail}"
        )
    contents.warn(f"of several sets of coordinates ({titles}) the first is used")
    return best


def _choice(header: list[str], position: Position) -> str:
    x, y = (header[field.columns[0]] for field in (position.x, position.y))
    return repr(f"lat={y},lon={x}" if position.geographic else f"x={x},y={y}")


def _agree(best: Position, other: Position, rows: list[Row]) -> bool:
    for row in rows:
        if theirs := other.peek(row):
            ours = best.peek(row)
            if not ours or math.dist(ours, theirs) > _SAME_DEGREES:
                return False
    return True


def _title(header: list[str], position: Position) -> str:
    return ", ".join(shown(header[column]) for column in position.columns)


def _zone_heading(header: Header, contents: Contents) -> str | None:
    if "zone" not in header.roles:
        return utm.zone_heading(header.cells, contents.places)
    heading = header.cells[column_of("zone", header.roles, header.cells)]
    return heading or header.roles["zone"]


def _note_assumptions(
    header: Header, position: Position, selection: Selection, contents: Contents
) -> None:
    for field in (position.x, position.y):
        if field.hemisphere:
            heading = shown(header.cells[field.columns[0]])
            contents.warn(f"values under {heading} are read as {field.hemisphere}, so negative")
    if position.order.endswith("?"):
        contents.warn(f"{_title(header.cells, position)} is read as latitude, then longitude")
    if not header.guessed:
        return
    points = [(place.x, place.y) for place in contents.places if place.x or place.y]
    if not position.geographic and looks_like_degrees(points):
        contents.doubt = (
            "it has no header and its numbers look like degrees: name the columns in a first line "
            "or with --columns, such as lat,lon or lon,lat, or give --crs local if they are metres"
        )
    is_plain = header.cells == ["x", "y"] or (selection.use == "depths" and not position.geographic)
    if contents.doubt or not is_plain:
        read_as = ", ".join("unused" if cell in ("", HEIGHT) else cell for cell in header.cells)
        contents.warn(f"it has no header; its columns are read as {read_as}")
