"""A route that was drawn as a line, in a file without points."""

import re

from ...errors import NoStations
from ..contents import Contents, Outline, Place

MAX_VERTICES = 100
"""A longer line is a recorded track or a shore."""
_MAP_KEYS = {"natural", "waterway", "man_made", "highway", "barrier", "boundary", "ftype", "fcode"}
_MAP_WORDS = re.compile(
    r"(?<![a-z])(shore ?line|coast ?line|contour|isobath|breakwater|boundary)"
    r"|^(shore|coast|pier|jetty|dam|ufer|depth)$"
)


def take_drawn_route(contents: Contents) -> None:
    """Make stations of the vertices of a line, if that is all that the file holds."""
    if contents.places or contents.polygons or contents.fences or len(contents.lines) != 1:
        return
    (line,) = contents.lines
    if line.properties.get("role") == "line":  # of one of our exports
        return
    if objection := _objection(line):
        raise NoStations(
            f"it has no stations, only 1 line, which is not taken as a route as {objection}: "
            "mark the stations as points, or give the file with --water or --avoid, or with "
            "--lines to sail it"
        )
    contents.places = [
        Place(f"{line.where}, vertex {number}", x, y)
        for number, (x, y) in enumerate(line.rings[0].tolist(), 1)
    ]
    contents.lines = []
    contents.warn(
        "it has no points, so the vertices of its line are the stations, in any order "
        "(--lines sails it as it is drawn)",
        line.where,
    )


def _objection(line: Outline) -> str:
    vertices = line.rings[0]
    texts = [str(text).lower() for entry in line.properties.items() for text in entry]
    if not 2 <= len(vertices) <= MAX_VERTICES:
        return f"it has {len(vertices):,} vertices, not 2 to {MAX_VERTICES}"
    if (vertices[0] == vertices[-1]).all():
        return "it is closed like a shore"
    if _MAP_KEYS.intersection(texts[::2]) or any(map(_MAP_WORDS.search, texts)):
        return "its properties are those of a map's feature"
    return ""
