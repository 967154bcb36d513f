"""A script: an .xls, .xlsb or .ods workbook on stdin, its sheets as JSON on stdout.

calamine makes room for every cell up to the farthest and writes out every repeat, and it aborts
when memory runs out. So it gets a process of its own, whose memory is limited.
"""

import io
import json
import sys
from contextlib import suppress


def unpack(data: bytes, max_cells: int, max_characters: int) -> dict[str, list[list[str]]]:
    """Hidden sheets come last. Raises MemoryError beyond the limits."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    tables = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    sheets, cells, characters = {}, 0, 0
    for each in sorted(tables, key=lambda each: each.visible != SheetVisibleEnum.Visible):
        sheet = book.get_sheet_by_name(each.name)
        last_row, last_column = sheet.end or (0, 0)
        if (cells := cells + (last_row + 1) * max(last_column + 1, 10)) > max_cells:
            raise MemoryError
        rows = [[*map(_text, row)] for row in sheet.to_python(skip_empty_area=False)]
        if (characters := characters + sum(len("".join(row)) for row in rows)) > max_characters:
            raise MemoryError
        sheets[each.name] = rows
    return sheets


def _text(value: object) -> str:
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _limit_memory(size: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # Not every system has these limits.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (size, size))


if __name__ == "__main__":
    memory, *limits = map(int, sys.argv[1:])
    _limit_memory(memory)
    sys.stdout.write(json.dumps(unpack(sys.stdin.buffer.read(), *limits)))
