"""One "latitude longitude" a line: Mission Planner's `.poly`, and ArduPilot's legacy fence."""

from itertools import islice

import numpy as np

from ...errors import InputError, at, shown
from ...limits import MAX_SHORE_VERTICES
from ..contents import MAX_ROWS, Contents, Outline
from ..text.raw_file import RawFile
from ..text.values import angle


def read(source: RawFile) -> Contents:
    contents = Contents()
    vertices = _vertices(source)
    if source.path.suffix.lower() == ".fen" or _starts_with_return_point(vertices):
        vertices = vertices[1:]
    if vertices:
        contents.polygons.append(Outline("the polygon", [np.array(vertices)]))
    return contents


def is_boundary(source: RawFile) -> bool:
    """Whether a text file shows itself to be a boundary, and not a table without a header."""
    if source.text.lstrip().lower().startswith("#saved by"):
        return True
    if source.text.count("\n") > MAX_ROWS:  # too long for a table, whose reader says so sooner
        return False
    try:
        vertices = _vertices(source)
    except InputError:
        return False
    in_degrees = all(abs(lon) <= 180 and abs(lat) <= 90 for lon, lat in vertices)
    whole = all(lon.is_integer() and lat.is_integer() for lon, lat in vertices)
    return in_degrees and not whole and _starts_with_return_point(vertices)


def _starts_with_return_point(vertices: list[tuple[float, float]]) -> bool:
    """A legacy fence's ring starts on its second line, and ends with that line again."""
    return len(vertices) >= 5 and vertices[0] != vertices[1] == vertices[-1]


def _vertices(source: RawFile) -> list[tuple[float, float]]:
    vertices = []
    for where, line in islice(source.lines(), MAX_SHORE_VERTICES + 2):
        fields = [field.strip(",") for field in line.replace(";", " ").split() if field != ","]
        if len(fields) == 1:
            fields = fields[0].split(",")
        with at(where):
            if len(fields) != 2:
                raise InputError(f"{shown(line)} is not a latitude and a longitude")
            vertices.append((angle(fields[1], "longitude"), angle(fields[0], "latitude")))
    if len(vertices) > MAX_SHORE_VERTICES:
        raise InputError(f"it has more vertices than the limit of {MAX_SHORE_VERTICES:,}")
    return vertices
