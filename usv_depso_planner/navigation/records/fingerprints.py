"""How stations, lines and whole missions are known again."""

import hashlib
from collections.abc import Iterable
from typing import NamedTuple

from ...model import Line, Mission, Station


class Fingerprint(NamedTuple):
    """Of each part of a mission. That of a part which the mission lacks is empty."""

    stations: str = ""
    lines: str = ""
    survey: str = ""

    def __str__(self) -> str:
        return ":".join(self).rstrip(":")

    def shares_a_part_with(self, other: "Fingerprint") -> bool:
        return any(mine and mine == theirs for mine, theirs in zip(self, other, strict=True))

    def lacks_a_part_of(self, other: "Fingerprint") -> bool:
        return any(theirs and not mine for mine, theirs in zip(self, other, strict=True))


def identity(station: Station) -> tuple[float, float]:
    """A station is known by its position, to about a millimetre."""
    if station.lat is None or station.lon is None:
        return round(station.x, 3) + 0.0, round(station.y, 3) + 0.0
    return round(station.lat, 8) + 0.0, round(station.lon, 8) + 0.0


def line_identity(line: Line) -> tuple[bytes, bool]:
    return line.shape.wkb, line.geographic


def fingerprint(mission: Mission) -> Fingerprint:
    """The same for the same stations and lines in any order. Laid-out lines do not count."""
    return Fingerprint(
        _digest(map(identity, mission.stations)),
        _digest(line_identity(line) for line in mission.lines if not line.laid_out),
        _digest((z.shape.wkb, z.keep_in, z.geographic, float(z.radius)) for z in mission.survey),
    )


def _digest(items: Iterable[tuple[object, ...]]) -> str:
    ordered = sorted(items)
    return hashlib.sha256(repr(ordered).encode()).hexdigest() if ordered else ""
