"""Workbooks: which sheet to read, and what the others hold."""

from collections.abc import Sequence

from ...errors import InputError, counted, listed, shown
from ..contents import Contents
from ..selection import Selection
from ..text.raw_file import RawFile
from ..text.values import is_numeric
from . import delimited, table
from .columns import Row
from .header import SAMPLE_ROWS, Header, header_of, no_header
from .roles import find
from .sheets import is_workbook, read_sheets

SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def read(source: RawFile, selection: Selection) -> Contents:
    """Read the chosen sheet, else the first that has coordinates, a visible one if possible."""
    if not is_workbook(source):
        return _read_text(source, selection)
    sheets = read_sheets(source)
    headers = {title: h for title, rows in sheets.items() if (h := header_of(rows, selection))}
    title = _chosen(selection.layer, list(sheets)) if selection.layer else _best(headers, sheets)
    if title not in headers:
        problem = no_header(sheets.get(title, []), selection)
        others = f". Its sheets are {listed([*map(shown, sheets)], 30)}" if len(sheets) > 1 else ""
        raise InputError(f"{problem}{others}")
    contents = table.read_table(headers[title], sheets[title], selection)
    contents.layers = {
        each: _tally(contents, selection)
        if each == title
        else _describe(headers.get(each), rows, selection)
        for each, rows in sheets.items()
    }
    if not selection.layer:
        _warn_of_others(title, sheets, headers, source.path.name, contents)
    return contents


def _read_text(source: RawFile, selection: Selection) -> Contents:
    """Data portals and loggers give the extension of a workbook to text."""
    if source.text.lstrip().startswith("<"):
        raise InputError("it is HTML or XML, not a workbook: open it and save it as .xlsx or .csv")
    return delimited.read(source, selection)


def _chosen(wanted: str, titles: list[str]) -> str:
    if title := find(wanted, titles):
        return title
    raise InputError(f"it has no sheet {shown(wanted)}, only {listed([*map(shown, titles)], 30)}")


def _best(headers: dict[str, Header], sheets: dict[str, list[Row]]) -> str:
    if not headers:
        return max(sheets, key=lambda title: _has_numbers(sheets[title]), default="")
    return min(headers, key=lambda title: (headers[title].guessed, not headers[title].confirmed))


def _has_numbers(rows: Sequence[Row]) -> bool:
    """Whether a row has two numbers with decimals or five digits, as coordinates have."""

    def is_long(cell: str) -> bool:
        return is_numeric(cell) and 4 < len(cell) < 20 and sum(map(str.isalpha, cell)) < 2

    return any(sum(map(is_long, row.cells)) > 1 for row in rows[:SAMPLE_ROWS])


def _describe(header: Header | None, rows: list[Row], selection: Selection) -> str:
    if not header:
        return f"{counted(len(rows), 'row')}, no known coordinates" if rows else "nothing"
    try:
        return _tally(table.read_table(header, rows, selection), selection)
    except InputError:
        return f"{counted(len(rows), 'row')}, not readable as they are"


def _tally(contents: Contents, selection: Selection) -> str:
    if selection.use != "stations":
        return counted(len(contents.places), "point")
    stations = {(place.name or place.where, place.x, place.y) for place in contents.places}
    return counted(len(stations), "station")


def _warn_of_others(
    title: str,
    sheets: dict[str, list[Row]],
    headers: dict[str, Header],
    file_name: str,
    contents: Contents,
) -> None:
    """Of sheets with coordinates, and of earlier ones that may have them under other headings."""
    earlier = list(sheets)[: list(sheets).index(title)]
    located = [each for each, header in headers.items() if header.confirmed and each != title]
    unknown = [each for each in earlier if each not in located and _has_numbers(sheets[each])]
    if located:
        contents.warn(
            f"only sheet {shown(title)} is read, though others have coordinates "
            f"(pick one as in {shown(f'{file_name}:{located[0]}')})",
            *map(shown, located),
        )
    if unknown:
        contents.warn(
            f"sheet {shown(title)} is read, as no coordinates are recognised in those before it "
            f"(pick one as in {shown(f'{file_name}:{unknown[0]}')}, with --columns)",
            *map(shown, unknown),
        )
