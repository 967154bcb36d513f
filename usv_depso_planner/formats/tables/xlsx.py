"""Excel workbooks. Formulas give the values that were saved with them."""

import io
import warnings
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from ...errors import InputError, shown
from ..contents import Contents
from ..selection import Selection
from ..text.raw_file import RawFile, damaged
from . import table
from .columns import Row

SUFFIXES = (".xlsx", ".xlsm")
_MAX_CELLS = 20_000_000
"""Empty ones included: a tiny file can put one value in a very far cell."""


def read(source: RawFile, selection: Selection) -> Contents:
    """Read the first sheet that has coordinates, a visible one if possible."""
    sheets = _sheets(source)
    headers = {title: h for title, rows in sheets.items() if (h := table.find_header(rows))}
    headers = {title: h for title, h in headers.items() if h.confirmed} or headers
    if not headers:
        headers = {title: h for title, rows in sheets.items() if (h := table.assume_header(rows))}
    if not headers:
        raise table.no_header(next((rows for rows in sheets.values() if rows), []))
    title, *others = headers
    contents = table.read_table(headers[title], sheets[title])
    if others:
        message = f"only sheet {shown(title)} is read, though others have coordinates"
        contents.warn(message, *map(shown, others))
    return contents


def _sheets(source: RawFile) -> dict[str, list[Row]]:
    import openpyxl

    source.archive()
    with damaged("xlsx workbook"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        data = io.BytesIO(source.data)
        book = openpyxl.load_workbook(data, read_only=True, data_only=True, keep_links=False)
        with closing(book):
            sheets = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
            return {sheet.title: table.filled(_rows(sheet)) for sheet in sheets}


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs save a wrong size, which would cut rows off.
    cells = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells += max(len(values), 10)
        if cells > _MAX_CELLS:
            raise InputError(f"sheet {shown(sheet.title)} spans over {_MAX_CELLS:,} cells")
        texts = ["" if value is None else str(value).strip() for value in values]
        yield Row(f"sheet {shown(sheet.title)} row {number}", texts)
