"""TSPLIB problems with EUC_2D distances."""

import re

from ...errors import InputError, at, shown
from ..contents import LOCAL, Contents, Place
from ..text.raw_file import RawFile
from ..text.values import number

_KEYWORD = re.compile(r"([A-Za-z_]+)\s*:?\s*(.*)")


def read(source: RawFile) -> Contents:
    contents = Contents(crs=LOCAL, rounded=True)
    specification: dict[str, str] = {}
    section = ""
    for where, line in source.lines():
        if keyword := _KEYWORD.fullmatch(line):
            section = keyword[1].upper()
            if section == "EOF":
                break
            specification[section] = keyword[2].upper()
        elif section == "NODE_COORD_SECTION":
            _check_kind(specification)
            with at(where):
                contents.add(_node(where, line))
    _check_kind(specification)
    if "FIXED_EDGES_SECTION" in specification:
        contents.warn("its fixed edges are ignored")
    declared, count = specification.get("DIMENSION"), len(contents.places)
    if declared and number(declared, "DIMENSION") != count:
        raise InputError(f"its DIMENSION is {declared} but NODE_COORD_SECTION has {count} nodes")
    return contents


def _check_kind(specification: dict[str, str]) -> None:
    for key, wanted, default in (("TYPE", "TSP", "TSP"), ("EDGE_WEIGHT_TYPE", "EUC_2D", "")):
        value = specification.get(key, default)
        if value.split()[:1] != [wanted]:
            found = shown(value) if value else "missing"
            raise InputError(f"its {key} is {found}; of TSPLIB files only {wanted} is read")


def _node(where: str, line: str) -> Place:
    fields = line.split()
    if len(fields) != 3:
        raise InputError(f"{shown(line)} is not a node's number, x and y")
    return Place(where, number(fields[1], "x"), number(fields[2], "y"), fields[0])
