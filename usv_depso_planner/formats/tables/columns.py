"""Which columns of a table hold its positions, and how to read a position from a row."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...errors import InputError, shown
from ..text.values import HEMISPHERES, Axis, angle, is_blank, is_numeric, number, words
from . import headings
from .roles import Roles, column_of

_WKT_POINT = re.compile(r"(?:SRID=(\d+);)?\s*POINT\s*Z?M?\s*\(\s*(\S+)\s+([^\s)]+)[^)]*\)", re.I)
WKT_LINE = re.compile(r"(?:SRID=(\d+);)?\s*(?:MULTI)?LINESTRING[ ZM]*(?:\(|EMPTY)", re.I)
_DECIMAL = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]+)?")
_SUBDIVISIONS = ({"m", "min", "mins", "minute", "minutes"}, {"s", "sec", "secs", "seconds"})
_LETTERS = {"latitude": r"[NS]|north|south", "longitude": r"[EWO]|east|west"}


class Row(NamedTuple):
    where: str
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


class Field(NamedTuple):
    """One coordinate's columns: a single one, or degrees, minutes, seconds and hemisphere."""

    columns: tuple[int, ...]
    hemisphere: str = ""
    """S or W, where the heading gives values their sign."""

    def text(self, row: Row) -> str:
        if len(self.columns) == 1:
            return row.cell(self.columns[0])
        cells = [row.cell(column) for column in self.columns]
        while cells and is_blank(cells[-1]):
            cells.pop()
        if not cells or is_blank(cells[0]):
            return ""
        return " ".join("0" if is_blank(cell) else cell for cell in cells)


@dataclass(frozen=True)
class Position:
    """The columns of a position. `x` is the longitude's, if it is geographic."""

    x: Field
    y: Field
    geographic: bool
    qualified: bool = False
    """Its headings say whose position it is, as "Start lat" does."""
    unit_m: float | None = None
    order: str = ""
    """Of the two coordinates, when one column holds both."""
    srid: str | None = None

    @property
    def columns(self) -> list[int]:
        return sorted({*self.x.columns, *self.y.columns})

    def texts(self, row: Row) -> tuple[str, str]:
        x, y = self.x.text(row), self.y.text(row)
        return _split(x, self.order) if self.order and is_numeric(x) else (x, y)

    def read(self, row: Row, mark: str | None = ".") -> tuple[float, float] | None:
        """The row's x and y, or None if it has none."""
        x, y = self.texts(row)
        as_written = mark != "," and not (self.x.hemisphere or self.y.hemisphere)
        if as_written and _DECIMAL.fullmatch(x) and _DECIMAL.fullmatch(y):  # the quick way
            return float(x), float(y)
        if is_blank(x) or is_blank(y) or not (is_numeric(x) or is_numeric(y)):
            return None
        if self.geographic:
            lat = angle(y, "latitude", self.y.hemisphere)
            return angle(x, "longitude", self.x.hemisphere), lat
        return number(x, "x", mark), number(y, "y", mark)

    def peek(self, row: Row) -> tuple[float, float] | None:
        """Like `read`, with None for a bad position too."""
        try:
            return self.read(row)
        except InputError:
            return None

    def fits(self, row: Row) -> bool:
        """Whether the row has a position, and one in range if it is in degrees."""
        point = self.peek(row)
        return point is not None and (not self.geographic or max(map(abs, point)) <= 360)


def _split(text: str, order: str) -> tuple[str, str]:
    """The x and the y in a cell that holds both."""
    if point := _WKT_POINT.fullmatch(text):
        return point[2], point[3]
    inner = text.strip("()[] ")
    between_letters = r"(?<=[NSEW])[ ,]+(?=\d)| (?=[NSEW] ?\d)"
    for separator in ("[;/]", ", ", ",", between_letters, r"\s+"):
        if len(parts := [part.strip() for part in re.split(separator, inner)]) == 2:
            first, second = parts
            lettered = re.search("[NS]", first) or re.search("[NS]", second)
            lat_first = "N" in first or "S" in first if lettered else order.startswith("lat")
            return (second, first) if lat_first else (first, second)
    raise InputError(f"{shown(text)} is not a pair of coordinates")


def given_position(header: list[str], rows: Sequence[Row], roles: Roles) -> Position | None:
    """The position that `--columns` names, if it does."""
    if "x" in roles:
        x, y = (column_of(role, roles, header) for role in ("x", "y"))
        unit_m = headings.unit(header[x], headings.METRES)
        return Position(Field((x,)), Field((y,)), False, unit_m=unit_m, order="x y" * (x == y))
    if "lat" not in roles:
        return None
    x, y = (column_of(role, roles, header) for role in ("lon", "lat"))
    if x == y:
        order = " ".join(role for role in roles if role in ("lat", "lon"))
        return Position(Field((x,)), Field((y,)), True, order=order)
    header = headings.unglued(header)
    lon, lat = _angle_field(header, rows, x, "longitude"), _angle_field(header, rows, y, "latitude")
    return Position(lon, lat, True)


def positions(header: Sequence[str], rows: Sequence[Row]) -> list[Position]:
    """Every position that the header names: latitudes and longitudes first."""
    header = headings.unglued(header)
    separate = _paired(header, rows, "longitude", "latitude") + _paired(header, rows, "x", "y")
    combined = [_combined(column, heading, rows) for column, heading in enumerate(header)]
    found = separate + [position for position in combined if position]
    return sorted(found, key=lambda position: not position.geographic)


def _paired(header: Sequence[str], rows: Sequence[Row], x_axis: str, y_axis: str) -> list[Position]:
    """Pair the columns of two axes by the rest of their headings."""
    xs, ys = _fields(header, rows, x_axis), _fields(header, rows, y_axis)
    geographic = y_axis == "latitude"
    pairs = [
        (x, y, len(owner) > 1) for owner in xs for x, y in zip(xs[owner], ys[owner], strict=False)
    ]
    every_x, every_y = ([f for fields in axis.values() for f in fields] for axis in (xs, ys))
    if geographic and not pairs and len(every_x) == len(every_y) == 1:
        pairs = [(every_x[0], every_y[0], True)]
    found = []
    for x, y, qualified in pairs:
        meanings = [headings.coordinate(header[field.columns[0]]) for field in (x, y)]
        units = {meaning.unit_m for meaning in meanings if meaning and meaning.unit_m}
        if geographic or len(units) < 2:
            found.append(Position(x, y, geographic, qualified, min(units, default=None)))
    return found


def _fields(
    header: Sequence[str], rows: Sequence[Row], axis: str
) -> defaultdict[tuple[str, ...], list[Field]]:
    """The fields of one axis, by their spelling and owner."""
    fields = defaultdict(list)
    taken: set[int] = set()
    for column, heading in enumerate(header):
        meaning = headings.coordinate(heading)
        if not meaning or meaning.axis != axis or column in taken:
            continue
        field = Field((column,))
        if axis in HEMISPHERES:
            if _holds_letters(header, rows, column, axis):
                continue
            field = _angle_field(header, rows, column, axis)
        taken.update(field.columns)
        fields[(meaning.spelling, *meaning.owner)].append(field)
    return fields


def _angle_field(header: Sequence[str], rows: Sequence[Row], column: int, axis: Axis) -> Field:
    letter = headings.hemisphere(header[column])
    negative = letter == HEMISPHERES[axis][1] and not any(
        row.cell(column).startswith(("-", "−")) for row in rows
    )
    return Field(_angle_columns(header, rows, column, axis), letter if negative else "")


def _angle_columns(
    header: Sequence[str], rows: Sequence[Row], first: int, axis: Axis
) -> tuple[int, ...]:
    """The column of degrees, with those of its minutes, seconds and hemisphere."""
    columns = [first]
    for heading, subdivision in zip(header[first + 1 :], _SUBDIVISIONS, strict=False):
        terms, meaning = set(words(heading)), headings.coordinate(heading)
        alone = terms <= subdivision | headings.NOTATION
        whole = all(re.fullmatch(r"[^.,]*([.,]0*)?", row.cell(columns[-1])) for row in rows)
        if not (terms & subdivision and whole and (alone or (meaning and meaning.axis == axis))):
            break
        columns.append(columns[-1] + 1)
    letters = [c for c in range(len(header)) if _holds_letters(header, rows, c, axis)]
    if letters:
        columns.append(min(letters, key=lambda column: abs(column - columns[-1] - 0.5)))
    return tuple(columns)


def _holds_letters(header: Sequence[str], rows: Sequence[Row], column: int, axis: str) -> bool:
    if not headings.may_hold_hemispheres(header[column]):
        return False
    cells = [row.cell(column) for row in rows if not is_blank(row.cell(column))]
    letters = sum(bool(re.fullmatch(_LETTERS[axis], cell, re.IGNORECASE)) for cell in cells)
    return letters > len(cells) / 2


def _combined(column: int, heading: str, rows: Sequence[Row]) -> Position | None:
    """A column that holds both coordinates, as "44.5, -73.2" or as a WKT point."""
    order = headings.pair_order(heading)
    if not order:
        return None
    field = Field((column,))
    first = next((row.cell(column) for row in rows if is_numeric(row.cell(column))), "")
    if point := _WKT_POINT.fullmatch(first):
        x, y = (re.fullmatch(r"[+-]?\d{1,3}\.\d{3,}", value) for value in point.group(2, 3))
        geographic = not point[1] and order != "x y" and bool(x and y)
        return Position(field, field, geographic, order="x y", srid=point[1])
    position = Position(field, field, order != "x y", order=order.replace("unstated", "lat lon?"))
    if order == "unstated" and not (
        re.search(r"[.,°]\d.*[.,°]\d", first) and position.peek(Row("", [first] * (column + 1)))
    ):
        return None
    return position
