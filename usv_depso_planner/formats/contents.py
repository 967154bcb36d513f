"""What a reader found in a file, still in the file's own coordinates."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..chart.frame import Floats
from ..errors import InputError, counted, listed
from ..model import Command

WGS84 = "EPSG:4326"
LOCAL = "local"
MAX_ROWS = 200_000
"""Of a table, or points of any file. Far above MAX_STATIONS, as not every row is a station."""
Properties = Mapping[str, Any]
"""A feature's attributes by their headings. A third coordinate is under HEIGHT."""
HEIGHT = "z coordinate"
LINE_START, LINE_TURN, LINE_END = LINE_ROLES = "line_start", "line_turn", "line_end"
"""Of the points of a line in our exports."""
_NONE: Properties = MappingProxyType({})


class Place(NamedTuple):
    """A point. x is the longitude or easting; `where` locates it in the file, as in "line 3"."""

    where: str
    x: float
    y: float
    name: str = ""
    dwell: float | None = None
    commands: tuple[Command, ...] = ()
    properties: Properties = _NONE


class Outline(NamedTuple):
    """Rows of x, y: a polygon's shell and holes, one line, or the centre of a circle."""

    where: str
    rings: list[Floats]
    radius: float = 0.0
    properties: Properties = _NONE


class Fence(NamedTuple):
    """An outline that says for itself which side of it is allowed."""

    outline: Outline
    keep_in: bool


@dataclass
class Contents:
    """Readers fill this in. They do not know whether it is wanted as a mission or as zones."""

    crs: str | None = WGS84
    """What the file says its coordinates are, if it does."""
    claimed: bool = False
    """`crs` is only a label, which `--crs local` overrides."""
    default_crs: str = WGS84
    doubt: str = ""
    """Why the coordinates cannot be used without `--crs`."""
    unit_m: float | None = None
    """The length of one unit of x and y, where a heading gives it."""
    rounded: bool = False
    places: list[Place] = field(default_factory=list)
    home: Place | None = None
    start_commands: tuple[Command, ...] = ()
    polygons: list[Outline] = field(default_factory=list)
    lines: list[Outline] = field(default_factory=list)
    begun: list[Place] = field(default_factory=list)
    """The points of a line whose end is still to come."""
    rings_are_areas: bool = True
    """Without polygons, lines that close are taken as such. Not so where tags say otherwise."""
    land: "Contents | None" = None
    """The islands, piers and the like that a file of water tells apart from the water."""
    fences: list[Fence] = field(default_factory=list)
    layers: dict[str, str] = field(default_factory=dict)
    """What each layer or sheet of the file holds, whether it was read or not."""
    others: Counter[str] = field(default_factory=Counter)
    """Things that are neither stations nor zones, by their singular name."""
    notes: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    @property
    def all_places(self) -> list[Place]:
        return [*self.places, self.home] if self.home else self.places

    def add(self, place: Place, role: str = "") -> None:
        """Take a point as what its role in one of our exports says, else as a station."""
        role = unicodedata.normalize("NFKC", role).strip().rstrip(".").lower()
        if role == "home" and self.home is None:
            self.home = place
        elif role in LINE_ROLES:
            self._add_to_line(place, role)
        elif role not in ("detour", "return"):
            self.places.append(place)
        if len(self.places) > MAX_ROWS:
            raise InputError(f"it has more than {MAX_ROWS:,} points, which is over the limit")

    def _add_to_line(self, place: Place, role: str) -> None:
        if role == LINE_START:
            self.check_ended()
        elif not self.begun:
            raise InputError(f"this {role} has no {LINE_START} before it; keep the route's order")
        self.begun.append(place)
        if role == LINE_END:
            line = line_through(self.begun, self.begun[0].name)
            self.lines.append(line._replace(properties={**line.properties, "role": "line"}))
            self.begun = []

    def check_ended(self) -> None:
        if self.begun:
            where = self.begun[0].where
            raise InputError(
                f"the {LINE_START} of {where} has no {LINE_END}; add it, or take it out"
            )

    def warn(self, message: str, *wheres: str) -> None:
        """Note a warning. Those with the same message become one."""
        self.notes[message].extend(wheres)

    def warnings(self, file_name: str) -> tuple[str, ...]:
        return tuple(
            f"{file_name}: {message}" + (f": {listed(wheres)}" if wheres else "")
            for message, wheres in self.notes.items()
        )

    def inventory(self) -> str:
        """What the file holds, as in "2 points, 1 polygon", for a message on what it lacks."""
        fences = [_describe(fence.outline, "fence") for fence in self.fences]
        polygons = [_describe(polygon, "polygon") for polygon in self.polygons]
        if len(polygons) > 5:
            polygons = [counted(len(polygons), "polygon")]
        counts = Counter(point=len(self.places), line=len(self.lines)) + self.others
        home = ["a home position"] if self.home else []
        return listed([*fences, *polygons, *home, *(counted(n, k) for k, n in counts.items() if n)])


def with_height(properties: Properties, heights: ArrayLike) -> Properties:
    """The properties and the third coordinate of a shape, if all its vertices have the same."""
    values = np.ravel(heights)
    if len(values) and np.isfinite(values[0]) and (values == values[0]).all():
        return {**properties, HEIGHT: float(values[0])}
    return properties


def outline(where: str, rings: Sequence[Floats], properties: Properties) -> Outline:
    """An outline of rings that may have a third column. Its height is that of the first ring."""
    flat = [ring[:, :2] for ring in rings]
    return Outline(where, flat, properties=with_height(properties, rings[0][:, 2:3]))


def line_through(places: Sequence[Place], name: str | None = None) -> Outline:
    """Without a name, it has the properties of its first place."""
    first, vertices = places[0], np.array([(place.x, place.y) for place in places])
    properties = {"name": first.name, **first.properties} if name is None else {"name": name}
    return Outline(first.where, [vertices], properties=properties)


def _describe(outline: Outline, kind: str) -> str:
    if outline.radius:
        return f"a circular {kind}"
    shell = outline.rings[0]
    closed = len(shell) > 1 and bool((shell[0] == shell[-1]).all())
    return f"a {kind} of {len(shell) - closed:,} vertices"
