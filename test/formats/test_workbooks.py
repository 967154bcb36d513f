"""Sheets, and the workbooks that openpyxl does not read."""

import io
import struct
import sys
import zipfile

import openpyxl
import pytest

from usv_depso_planner.errors import InputError
from usv_depso_planner.formats import read_mission
from usv_depso_planner.formats.selection import Selection
from usv_depso_planner.formats.tables import workbook
from usv_depso_planner.formats.text.raw_file import RawFile

SHEETS = {
    "Notes": [["Read me"]],
    "Spring": [["Station", "Lat", "Lon"], [7, 44.5, -73.25], [8, 44.75, -73.5]],
    "Autumn": [["Station", "Lat", "Lon"], ["C", 44.25, -73.125]],
}


def as_xlsx(sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def as_ods(sheets, row_attributes="", cell_attributes=""):
    def cell(value):
        kind = "string" if isinstance(value, str) else "float"
        key = "string-value" if kind == "string" else "value"
        typed = f'office:value-type="{kind}" office:{key}="{value}"'
        return f"<table:table-cell {cell_attributes} {typed}/>"

    def row(values):
        return f"<table:table-row {row_attributes}>{''.join(map(cell, values))}</table:table-row>"

    tables = "".join(
        f'<table:table table:name="{title}">{"".join(map(row, rows))}</table:table>'
        for title, rows in sheets.items()
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:spreadsheet>{tables}</office:spreadsheet>")
    return buffer.getvalue()


def as_xls(sheets):
    """BIFF 8 records, as the one stream of a compound file."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def substream(kind, records):
        return record(0x809, struct.pack("<HH12x", 0x600, kind)) + b"".join(records) + record(0xA)

    def cell(row, column, value):
        at = struct.pack("<HHH", row, column, 0)
        if isinstance(value, str):
            return record(0x204, at + struct.pack("<HB", len(value), 0) + value.encode())
        return record(0x203, at + struct.pack("<d", value))

    def contents(offsets):
        entries = (
            struct.pack("<IHBB", offset, 0, len(title), 0) + title.encode()
            for title, offset in zip(sheets, offsets, strict=True)
        )
        return substream(5, [record(0x85, entry) for entry in entries])

    bodies = [
        substream(16, [cell(r, c, v) for r, row in enumerate(rows) for c, v in enumerate(row)])
        for rows in sheets.values()
    ]
    start = len(contents([0] * len(sheets)))
    offsets = [start + sum(map(len, bodies[:index])) for index in range(len(bodies))]
    return compound_file((contents(offsets) + b"".join(bodies)).ljust(4096, b"\0"))


def compound_file(stream):
    """Sectors of 512 bytes: the header, their table, the directory and eight of the stream."""

    def entry(name, kind, child, start, size):
        text = (name + "\0").encode("utf-16-le")
        return struct.pack("<64sHBB3i36xiQ", text, len(text), kind, 1, -1, -1, child, start, size)

    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H10x9i", 0x3E, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, -2, 0, -2, 0, 0
    )
    chains = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, len(stream))
    tables = header.ljust(512, b"\xff") + chains.ljust(512, b"\xff")
    return tables + directory.ljust(512, b"\0") + stream


@pytest.mark.parametrize(
    ("name", "write"),
    [("a.xlsx", as_xlsx), ("a.ods", as_ods), ("a.xls", as_xls), ("misnamed.xls", as_xlsx)],
)
def test_sheets_are_listed_and_picked(save, name, write):
    path = save(name, write(SHEETS))
    mission = read_mission(path)
    assert [(s.name, s.lat) for s in mission.stations] == [("7", 44.5), ("8", 44.75)]
    assert f"pick one as in '{name}:Autumn'" in mission.warnings[0]
    picked = read_mission(f"{path}:autumn")
    assert ([station.name for station in picked.stations], picked.warnings) == (["C"], ())
    assert workbook.read(RawFile.load(path), Selection()).layers == {
        "Notes": "1 row, no known coordinates",
        "Spring": "2 stations",
        "Autumn": "1 station",
    }
    with pytest.raises(InputError, match="no sheet 'Winter', only 'Notes', 'Spring', 'Autumn'"):
        read_mission(f"{path}:Winter")


def test_an_earlier_sheet_with_unknown_headings_is_not_passed_over_silently(read):
    book = as_xlsx({"Sites": [["Up", "Across"], [44.125, -73.375]], "Cores": SHEETS["Autumn"]})
    (warning,) = read("a.xlsx", book).warnings
    assert "'a.xlsx:Sites', with --columns" in warning
    assert read("a.xlsx", book, columns="lat=Up,lon=Across").datum == (44.125, -73.375)


def test_text_under_the_extension_of_a_workbook(read, refusal):
    assert read("a.xls", "lat\tlon\n44.5\t-73.25\n").datum == (44.5, -73.25)
    assert "HTML" in refusal("a.xls", "<html><table></table></html>")


def test_repeats_count_towards_the_limit(refusal):
    rows, cells = 'table:number-rows-repeated="30000"', 'table:number-columns-repeated="1000"'
    assert "over the limit" in refusal("a.ods", as_ods({"Sheet": [[1.5]]}, rows, cells))


def test_a_damaged_workbook(refusal):
    assert "not a readable workbook" in refusal("a.xls", as_xls(SHEETS)[:700])


def test_only_xlsx_is_read_without_calamine(read, refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    assert "pip install python-calamine" in refusal("a.ods", as_ods(SHEETS))
    assert len(read("a.xlsx", as_xlsx(SHEETS)).stations) == 2
