"""Which property names the stations of a whole file, and which gives their hold times."""

from collections.abc import Iterator
from typing import NamedTuple

from ...errors import at
from ..contents import HEIGHT, Contents, Place
from ..tables.headings import unit
from ..tables.names import further_name_headings, name_headings, name_text
from ..tables.roles import Roles, find, no_column
from ..text.values import SECONDS, decimal_mark, duration, is_blank, tidy, words

_ENOUGH = 0.9
"""Names stay if they tell this share of the positions apart."""
_ENOUGH_AGAINST_ROW_NUMBERS = 0.5


class Naming(NamedTuple):
    """A name for each place, and how well they serve."""

    names: list[str]
    told: int
    """The number of positions that get a name of their own."""
    stations: int
    """The number of stations, as rows with the same name and position are one."""

    @staticmethod
    def of(names: list[str], places: list[Place]) -> "Naming":
        stations = {(name, place.x, place.y) for name, place in zip(names, places, strict=True)}
        named = [station for station in stations if not is_blank(station[0])]
        told = min(len({station[0] for station in named}), len({station[1:] for station in named}))
        return Naming(names, told, len(stations))

    @property
    def is_numbers(self) -> bool:
        return not any(letter.isalpha() for name in self.names for letter in name)


def choose_names(contents: Contents, roles: Roles) -> None:
    """Name the places as `--columns` says, else by what tells them apart."""
    places = contents.places
    if "name" in roles:
        names = _texts(places, _heading("name", roles, places))
    else:
        names = _telling_names(places)
    contents.places = [
        place._replace(name=tidy(name)) for place, name in zip(places, names, strict=True)
    ]


def choose_holds(contents: Contents, roles: Roles) -> None:
    if "hold" not in roles:
        return
    heading = _heading("hold", roles, contents.places)
    texts = _texts(contents.places, heading)
    seconds, mark = unit(heading, SECONDS) or 1.0, decimal_mark(texts)
    for index, (place, text) in enumerate(zip(contents.places, texts, strict=True)):
        with at(place.where):
            contents.places[index] = place._replace(dwell=duration(text, seconds, mark))


def _telling_names(places: list[Place]) -> list[str]:
    """The reader's names, unless they leave places alike that another property tells apart.

    That one must not make more new stations than it tells positions apart: a sample's number
    would turn each visit into a station.
    """
    count = len({(place.x, place.y) for place in places})
    best = Naming.of([place.name for place in places], places)
    are_row_numbers = _are_row_numbers(places)
    if best.told == count and not are_row_numbers:
        return best.names
    for naming in _namings(places, count):
        if are_row_numbers and not naming.is_numbers and naming.told == count:
            return naming.names
        enough = _ENOUGH_AGAINST_ROW_NUMBERS if _count_rows(naming.names) else _ENOUGH
        gain, added = naming.told - best.told, naming.stations - best.stations
        if best.told <= enough * count and gain > 0 and 0 <= added <= gain:
            best = naming
    return best.names


def _namings(places: list[Place], count: int) -> Iterator[Naming]:
    """Best first. A doubtful heading counts only if it tells the `count` positions apart."""
    headings = _headings(places)
    for heading in name_headings(headings):
        yield Naming.of(_texts(places, heading), places)
    for heading in further_name_headings(headings):
        naming = Naming.of(_texts(places, heading), places)
        if naming.told >= _ENOUGH * count and naming.stations <= 2 * count:
            yield naming


def _are_row_numbers(places: list[Place]) -> bool:
    """Whether the names are an `id` that only counts the rows."""
    names = [place.name for place in places]
    ids = (heading for heading in places[0].properties if words(heading) == ("id",))
    return _count_rows(names) and any(_texts(places, heading) == names for heading in ids)


def _count_rows(names: list[str]) -> bool:
    return any(names == [str(start + row) for row in range(len(names))] for start in (0, 1))


def _headings(places: list[Place]) -> list[str]:
    found = dict.fromkeys(heading for place in places for heading in place.properties)
    return [heading for heading in found if heading != HEIGHT]


def _heading(role: str, roles: Roles, places: list[Place]) -> str:
    headings = _headings(places)
    if not (heading := find(roles[role], headings)):
        raise no_column(role, roles, headings)
    return heading


def _texts(places: list[Place], heading: str) -> list[str]:
    return [name_text(place.properties.get(heading)) for place in places]
