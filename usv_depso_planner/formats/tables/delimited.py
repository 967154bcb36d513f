"""CSV and its kin: text with commas, semicolons, tabs, bars or spaces between the cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice

from ...errors import InputError
from ...model import Mission, Plan
from ..contents import Contents
from ..route import decimal, sortie_points, station_points
from ..selection import Selection
from ..text.raw_file import RawFile
from . import table
from .columns import Row
from .header import SAMPLE_ROWS, Header, header_of, is_comment, no_header

_ALIGNED = "  "
_DELIMITERS = ("\t", ";", "|", ",", _ALIGNED, " ")
_END = "\uffff"


def read(source: RawFile, selection: Selection) -> Contents:
    text, delimiters = source.text, list(_DELIMITERS)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text, re.IGNORECASE):
        text, delimiters = text[declared.end() :], [declared[1]]
    delimiter = _choose_delimiter(text, delimiters, selection)
    rows = table.filled(_rows(text, delimiter))
    header = header_of(rows, selection)
    if not header:
        raise no_header(rows, selection)
    if _has_row_names(header, rows):
        header = header._replace(cells=["", *header.cells])
    _check_widths(header, rows)
    mark = "," if delimiter == ";" and "." not in text else None
    return table.read_table(header, rows, selection, mark)


def _choose_delimiter(text: str, delimiters: list[str], selection: Selection) -> str:
    """The delimiter under which the first rows make the most sense."""

    def merit(delimiter: str) -> tuple[int, int]:
        rows: list[Row] = []
        try:
            filled = (row for row in _rows(text, delimiter) if any(row.cells))
            rows.extend(islice(filled, SAMPLE_ROWS))
        except InputError:
            pass  # The rows up to the fault still count; it is reported on the real reading.
        width = max((len(row.cells) for row in rows[:10]), default=0)
        if not (header := header_of(rows, selection)):
            return 0, width * (" " not in delimiter)
        if header.guessed:
            return 1, 0
        return 2 + 2 * header.confirmed + (len(header.cells) > 1), 0

    return max([d for d in delimiters if d in text] or [","], key=merit)


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    lines: Iterator[str] = io.StringIO(text)
    aligned = delimiter == _ALIGNED
    if aligned or delimiter == " ":
        lines = (_tabbed(line, aligned) for line in lines)
        delimiter = "\t"
    reader = csv.reader(chain(lines, [_END]), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            if cells == [_END]:
                return
            if reader.line_num > start and _swallows_rows(cells, delimiter):
                raise InputError(f'line {start}: a quotation mark (") is not closed')
            if any(cells):
                yield Row(f"line {start}", [cell.strip() for cell in cells])
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {start}: {error}; is a quotation mark not closed?") from None


def _tabbed(line: str, aligned: bool) -> str:
    """The line with a tab for each gap. NumPy's "# x y" is two headings."""
    line = line.strip()
    if line.startswith("#"):
        line = "#" + line[1:].lstrip()
    if not aligned and '"' not in line:
        return "\t".join(line.split())
    gap = r"\s{2,}|\t" if aligned else r"\s+"
    return re.sub(rf'("[^"]*")|{gap}', lambda found: found[1] or "\t", line)


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Whether a cell of several lines runs on to the end, or has taken in other rows' numbers."""
    numbers = re.compile(rf"\n.*\d{re.escape(delimiter)} ?-?\d+[.,]\d")
    return cells[-1].endswith(_END) or any(numbers.search(cell) for cell in cells)


def _has_row_names(header: Header, rows: list[Row]) -> bool:
    """Whether rows start with their number under no heading, as R's write.table saves them."""
    data = rows[header.first_row :]
    return len(data) > 1 and all(
        len(row.cells) == len(header.cells) + 1 and row.cells[0] == str(number) and row.cells[-1]
        for number, row in enumerate(data, 1)
    )


def _check_widths(header: Header, rows: list[Row]) -> None:
    """Refuse a row with too many cells: its values may have slipped into the wrong columns."""
    width = len(header.cells)
    for row in rows[header.first_row :]:
        if any(row.cells[width:]) and not is_comment(row):
            raise InputError(
                f"{row.where}: it has {len(row.cells)} cells but the table has {width} columns; "
                "a name or a decimal comma that contains the delimiter needs quotation marks"
            )


def as_text(cell: str) -> str:
    """So that a spreadsheet does not run it."""
    return "'" + cell if table.FORMULA.match(cell) else cell


def write(plan: Plan) -> str:
    """One row for each corner of the route."""
    output = io.StringIO()
    writer = csv.writer(output)
    coordinates = ["lat", "lon", "x", "y"] if plan.mission.datum else ["x", "y"]
    writer.writerow(["role", "name", *coordinates, "hold_s", "sortie", "arrival_s"])
    for sortie, points in enumerate(sortie_points(plan), 1):
        for point in points:
            name = as_text(point.name)
            position = [decimal(getattr(point, coordinate)) for coordinate in coordinates]
            hold = "" if point.dwell is None else decimal(point.dwell)
            writer.writerow([point.role, name, *position, hold, sortie, f"{point.arrival_s:.1f}"])
    return output.getvalue()


def write_stations(mission: Mission) -> str:
    output = io.StringIO()
    writer = csv.writer(output)
    coordinates = ["lat", "lon"] if mission.datum else ["x", "y"]
    writer.writerow(["name", *coordinates])
    for point in station_points(mission):
        position = [decimal(getattr(point, coordinate)) for coordinate in coordinates]
        writer.writerow([as_text(point.name), *position])
    return output.getvalue()
