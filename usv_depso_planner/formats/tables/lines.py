"""Lines in a table: as WKT, as a start and an end in each row, or as rows of vertices."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from ...errors import InputError, at, shown
from ..contents import WGS84, Contents, Outline, Place, line_through
from ..text.values import is_blank, number, words
from . import headings
from .columns import WKT_LINE, Position, Row, positions
from .header import Header
from .names import line_headings, name_text

_START = re.compile(r"start|begin|anfang|debut|inicio|\b(beg|from|von|sol|a|0?1)\b")
_END = re.compile(r"finish|\b(end|ende|stop|to|bis|fin|eol|b|0?2)\b")
_ORDER = re.compile(r"(vertex|point|pt)?(order|seq|sequence|index)|vertex(no|nr|number|id)?")


def wkt_column(rows: Sequence[Row]) -> int | None:
    cells = (each for row in rows for each in enumerate(row.cells))
    return next((column for column, cell in cells if WKT_LINE.match(cell)), None)


def read_wkt(header: Header, rows: list[Row], column: int, contents: Contents) -> list[Row]:
    """Add the lines in a column. Returns the other rows."""
    rest, systems = [], set()
    for row in rows:
        if not (found := WKT_LINE.match(row.cell(column))):
            rest.append(row)
            continue
        systems.add(found[1])
        try:
            shape = shapely.from_wkt(found.string.rpartition(";")[2])
        except shapely.errors.ShapelyError:
            raise InputError(
                f"{row.where}: {shown(found.string)} is not a line such as LINESTRING (1 2, 3 4)"
            ) from None
        properties = dict(zip(header.cells, row.cells, strict=False))
        contents.lines += [
            Outline(row.where, [shapely.get_coordinates(part)], properties=properties)
            for part in shapely.get_parts(shape).tolist() or [shape]
        ]
    if len(systems) > 1:
        raise InputError("its lines differ in their SRID; put them all in one system")
    if srid := systems.pop():
        contents.crs = f"EPSG:{srid}"
    elif _are_degrees(contents.lines):
        contents.crs = WGS84
    return rest


def _are_degrees(lines: list[Outline]) -> bool:
    """As for a WKT point: small numbers with three decimals or more."""
    points = np.concatenate([line.rings[0] for line in lines])
    return bool((abs(points) <= 180).all() and (points != points.round(2)).any(axis=0).all())


def end_positions(header: Header, rows: list[Row]) -> tuple[Position, Position] | None:
    """The columns of each line's start and end, if the table has both."""
    cells, found = headings.unglued(header.cells), positions(header.cells, rows)

    def headed(pattern: re.Pattern[str]) -> list[Position]:
        def text(heading: str) -> str:
            return " ".join([*words(heading), *re.findall(r"\d+", heading)])

        return [each for each in found if pattern.search(text(cells[each.y.columns[0]]))]

    pairs = ((start, end) for start in headed(_START) for end in headed(_END) if start != end)
    return next((pair for pair in pairs if pair[0].geographic == pair[1].geographic), None)


def join_ends(contents: Contents) -> None:
    """Make a line of the two places of each row."""
    rows: defaultdict[str, list[Place]] = defaultdict(list)
    for place in contents.places:
        rows[place.where].append(place)
    contents.places = []
    for where, ends in rows.items():
        if len(ends) == 2:
            contents.lines.append(line_through(ends))
        else:
            contents.warn("rows with only one end of a line are left out", where)


def join_vertices(contents: Contents, *, by_name: bool) -> None:
    """Make a line of the places that name the same one.

    Without a column of lines, or `by_name`, those are the places that share their own name.
    """
    columns = [*contents.places[0].properties] if contents.places else []
    heading = None if by_name else next(iter(line_headings(columns)), None)
    order = next((each for each in columns if _ORDER.fullmatch("".join(words(each)))), None)
    groups: defaultdict[str, list[Place]] = defaultdict(list)
    for place in contents.places:
        groups[name_text(place.properties[heading]) if heading else place.name].append(place)
    taken = set()
    for name, group in groups.items():
        if not is_blank(name) and (heading or len({(each.x, each.y) for each in group}) > 1):
            vertices = sorted(group, key=lambda each: _rank(each, order))
            contents.lines.append(line_through(vertices, name))
            taken |= {each.where for each in group}
    contents.places = [place for place in contents.places if place.where not in taken]


def _rank(vertex: Place, order: str | None) -> float:
    with at(vertex.where):
        return number(vertex.properties[order], order) if order else 0
