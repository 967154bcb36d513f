"""The rows of a workbook's sheets. Formulas give the values that were saved with them."""

import io
import json
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path

from ...errors import InputError, shown
from ...limits import MAX_FILE_BYTES
from ..text.raw_file import RawFile, damaged
from . import table
from .columns import Row

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_CELLS = 20_000_000
"""Empty ones included: a tiny file can put one value in a very far cell."""
_MAX_MEMORY = 2**30


def is_workbook(source: RawFile) -> bool:
    return source.data.startswith((_ZIP, _OLE))


def read_sheets(source: RawFile) -> dict[str, list[Row]]:
    """The rows that are not empty, by sheet. Hidden sheets come last."""
    members = source.archive().namelist() if source.data.startswith(_ZIP) else []
    if any(name.startswith("xl/") for name in members) and "xl/workbook.bin" not in members:
        return _with_openpyxl(source.data)
    return _with_calamine(source.data)


def _with_openpyxl(data: bytes) -> dict[str, list[Row]]:
    import openpyxl

    with damaged("xlsx workbook"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        file = io.BytesIO(data)
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        with closing(book):
            sheets = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
            for sheet in sheets:
                sheet.reset_dimensions()  # Some programs save a wrong size, which cuts rows off.
            return {
                sheet.title: table.filled(_rows(sheet.title, sheet.iter_rows(values_only=True)))
                for sheet in sheets
            }


def _with_calamine(data: bytes) -> dict[str, list[Row]]:
    import subprocess
    from importlib.util import find_spec

    if not find_spec("python_calamine"):
        raise InputError(
            "reading .xls, .xlsb and .ods needs python-calamine: run "
            "`pip install python-calamine`, or save the sheet as .xlsx or .csv"
        )
    script = Path(__file__).with_name("unpack.py")
    limits = map(str, (_MAX_MEMORY, _MAX_CELLS, MAX_FILE_BYTES))
    with damaged("workbook"):
        command = [sys.executable, str(script), *limits]
        done = subprocess.run(command, input=data, capture_output=True, check=False)
        if done.returncode < 0 or b"MemoryError" in done.stderr:
            raise InputError(
                f"unpacked, it is over the limit of {_MAX_CELLS:,} cells or "
                f"{MAX_FILE_BYTES // 2**20} MB; delete far or repeated cells, or save it as .csv"
            )
        if done.returncode:
            raise ValueError(done.stderr.decode(errors="replace").strip().rpartition("\n")[2])
        sheets = json.loads(done.stdout)
    return {title: table.filled(_rows(title, rows)) for title, rows in sheets.items()}


def _rows(title: str, rows: Iterable[Sequence[object]]) -> Iterator[Row]:
    cells = 0
    for number, values in enumerate(rows, 1):
        cells += max(len(values), 10)
        if cells > _MAX_CELLS:
            raise InputError(f"sheet {shown(title)} spans over {_MAX_CELLS:,} cells")
        texts = ["" if value is None else str(value).strip() for value in values]
        yield Row(f"sheet {shown(title)} row {number}", texts)
