"""The visits as a CSV file, which grows from mission to mission."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from ...errors import InputError, at
from ...formats.route import decimal
from ...formats.tables.delimited import as_text
from ...formats.text.atomic import check_destination, write_atomically
from ...formats.text.raw_file import RawFile
from ...formats.text.values import printable
from ..visit import Visit

COLUMNS = tuple(Visit("", None, 0, "").data())


class VisitLog:
    """Never raises, like the state file. A row is written at the cue, and again after the hold."""

    def __init__(self, path: Path | None, warn: Callable[[str], None]) -> None:
        self._warn = warn
        self.move_to(path)

    def move_to(self, path: Path | None) -> None:
        self._path, self.trouble = path, ""
        self._written: dict[tuple[float, str], Visit] = {}
        self._update([])

    def write(self, visits: Sequence[Visit]) -> None:
        if news := [each for each in visits if self._written.get(_key(each)) != each]:
            self._update(news)

    def _update(self, visits: list[Visit]) -> None:
        if self._path is None:
            return
        try:
            with suppress(OSError):  # Writing will name the cause.
                self._path.parent.mkdir(parents=True, exist_ok=True)
            rows, delimiter = read_log(self._path)
            if visits:
                write_atomically(self._path, _updated(rows, delimiter, visits))
        except InputError as error:
            if (trouble := f"visits are not being logged: {error}") != self.trouble:
                self._warn(trouble)
            self.trouble = trouble
            return
        self._written |= {_key(each): each for each in visits}
        self.trouble = ""


def read_log(path: Path) -> tuple[list[list[str]], str]:
    """The rows and the delimiter, also after a spreadsheet has saved it. Raises InputError."""
    target = check_destination(path)
    with at(str(path)):
        if not (target.exists() and (file := RawFile.load(target)).data.strip()):
            return [list(COLUMNS)], ","
        if found := re.match(r'"?station"?([,;\t])', file.text):
            with suppress(csv.Error):
                rows = list(csv.reader(io.StringIO(file.text), delimiter=found[1]))
                if tuple(rows[0][: len(COLUMNS)]) == COLUMNS:
                    return rows, found[1]
        raise InputError(f"it is no visit log, which begins {','.join(COLUMNS[:3])}; name another")


def _key(visit: Visit) -> tuple[float, str]:
    return visit.time, visit.station


def _updated(rows: list[list[str]], delimiter: str, visits: list[Visit]) -> bytes:
    """A row is known by its station and time. What users have added to its right stays."""
    known = {(row[0], row[2]): row for row in rows if len(row) >= len(COLUMNS)}
    for visit in visits:
        cells = [_cell(value) for value in visit.data().values()]
        if row := known.get((cells[0], cells[2])):
            row[: len(cells)] = cells
        else:
            rows.append(cells)
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    is_ascii = text.getvalue().isascii()  # Excel takes anything else for UTF-8 only with the mark.
    return (b"" if is_ascii else codecs.BOM_UTF8) + text.getvalue().encode()


def _cell(value: str | float | None) -> str:
    if isinstance(value, str):
        return as_text(printable(value))
    return "" if value is None else decimal(value)
