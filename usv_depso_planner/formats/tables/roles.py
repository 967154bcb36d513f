"""`--columns`: which column holds what, where the headings do not tell."""

import re
from collections.abc import Iterable, Mapping

from ...errors import InputError, listed, shown

Roles = Mapping[str, str]
"""For each role a heading, or a column's number from 1."""
ROLES = ("name", "lat", "lon", "x", "y", "hold", "zone", "depth")
_SYNONYMS = {"latitude": "lat", "longitude": "lon", "long": "lon", "easting": "x", "northing": "y"}
_UNUSED = ("", "-")


def parse_columns(text: str | None) -> dict[str, str]:
    """Role -> heading or number, from `name=Site,lat=N,lon=3` or the plain list `name,lat,lon`."""
    roles: dict[str, str] = {}
    for word, heading in _entries(text or ""):
        role = _SYNONYMS.get(word.lower(), word.lower())
        if role not in ROLES:
            raise InputError(
                f"--columns: {shown(word)} is not one of {', '.join(ROLES)}; write "
                "name=Site,lat=N,lon=E, or list the columns as in name,-,lat,lon"
            )
        if role in roles:
            raise InputError(f"--columns: {role} is given twice")
        if not heading.strip("0"):
            raise InputError(f"--columns: {role} needs a heading, or a column's number from 1")
        roles[role] = heading
    if roles.keys() & {"lat", "lon", "x", "y"} not in (set(), {"lat", "lon"}, {"x", "y"}):
        raise InputError("--columns: a position is either both lat and lon, or both x and y")
    return roles


def _entries(text: str) -> list[tuple[str, str]]:
    if "=" not in text:
        words = enumerate(map(str.strip, text.split(",")), 1)
        return [(word, str(number)) for number, word in words if word not in _UNUSED]
    # A heading may have a comma of its own.
    entries = (entry.partition("=") for entry in re.split(r",(?=\s*\w+\s*=)", text.strip(", ")))
    return [(word.strip(), heading.strip().strip("\"'")) for word, _, heading in entries]


def position_headings(roles: Roles) -> list[str]:
    """Those of the two coordinates, if they are given."""
    return [heading for role, heading in roles.items() if role in ("lat", "lon", "x", "y")]


def is_number(heading: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{1,5}", heading))


def find(wanted: str, headings: Iterable[str]) -> str | None:
    """The heading that is meant: the very same, else the same but for case and punctuation."""

    def bare(heading: str) -> str:
        return re.sub(r"[\W_]", "", heading).casefold() or heading

    alike = [heading for heading in headings if bare(heading) == bare(wanted)]
    return wanted if wanted in alike else next(iter(alike), None)


def column_of(role: str, roles: Roles, header: list[str]) -> int:
    """The index of the column that has this role."""
    wanted = roles[role]
    if is_number(wanted) and int(wanted) <= len(header):
        return int(wanted) - 1
    if heading := find(wanted, header):
        return header.index(heading)
    raise no_column(role, roles, header)


def no_column(role: str, roles: Roles, headings: Iterable[str]) -> InputError:
    known = listed([shown(heading) for heading in headings if heading], 30) or "none"
    return InputError(f"--columns {role}={roles[role]}: there is no such column; it has {known}")
