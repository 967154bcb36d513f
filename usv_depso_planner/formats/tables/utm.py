"""A column of UTM zones, which ties a table's eastings and northings to the Earth."""

import re
from typing import NamedTuple

import numpy as np

from ...errors import InputError, at, shown
from ..contents import WGS84, Contents, Place
from ..crs import convert
from ..text.values import is_blank, words

_HEADING = re.compile(r"(?:utm|grid|gps)?(?:zone|zona|zon|sone|huso|fuso|fuseau|zn)(?:utm|no)?|utm")
_HEMISPHERE = re.compile(r"(?:utm)?(?:hem|hemi|hemis|hemisphere|ns)")
_BAND = re.compile(r"(?:utm|zone|utmzone|lat|latitude)?(?:band|letter)")
_ZONE = re.compile(r"(?:UTM)? ?(?:ZONE)? ?0?([1-9]\d?)(?:\.0*)? ?(NORTH|SOUTH|[C-HJ-NP-X])?")
_BANDS = "CDEFGHJKLMNPQRSTUVWX"
"""Of 8 degrees each, from 80 south."""
_BAND_S_NORTHINGS = 3.5e6, 4.47e6
_BAND_TOLERANCE = 0.5


class Zone(NamedTuple):
    number: int
    letter: str
    """A latitude band, NORTH or SOUTH, or nothing. N and S may be a band or a hemisphere."""

    def systems(self, northing: float) -> list[str]:
        """The one that is meant, or the northern and the southern if both may be."""
        north, south = f"EPSG:{32600 + self.number}", f"EPSG:{32700 + self.number}"
        low, high = _BAND_S_NORTHINGS
        if not self.letter or (self.letter == "S" and low < northing < high):
            return [north, south]
        return [south if self.letter in ("S", "SOUTH") or self.letter < "N" else north]


def zone_heading(header: list[str], places: list[Place]) -> str | None:
    """The heading of UTM zones. One of habitats or survey areas has other values, or positions."""
    if not all(1e5 < place.x < 9e5 and 0 <= place.y <= 1e7 for place in _located(places)):
        return None
    for heading in header:
        if _HEADING.fullmatch("".join(words(heading))):
            zones = [_parse(cell) for cell in _cells(heading, places)]
            if 2 * sum(map(bool, zones)) > len(zones):
                return heading
    return None


def apply_zones(heading: str, contents: Contents) -> None:
    """One zone becomes the default system, which `--crs` overrides. Several become degrees."""
    places = _located([*contents.places, *filter(None, [contents.home])])
    distinct = {_parse(cell) for cell in _cells(heading, places)}
    common = distinct.pop() if len(distinct) == 1 else None
    zones = [_with_letter(common or _zone_of(place, heading), place) for place in places]
    systems = [zone.systems(place.y) for zone, place in zip(zones, places, strict=True)]
    if unclear := [row for row, each in enumerate(systems) if len(each) > 1]:
        _doubt(heading, places[unclear[0]], zones[unclear[0]], set(zones), contents)
    elif places:
        crs = [each[0] for each in systems]
        degrees = _in_degrees(places, zones, crs, contents.unit_m)
        if len(set(crs)) == 1:
            contents.default_crs = crs[0]
        else:
            contents.crs = WGS84
            contents.places = [degrees.get(place.where, place) for place in contents.places]
            contents.home = contents.home and degrees.get(contents.home.where, contents.home)


def _located(places: list[Place]) -> list[Place]:
    """Without those whose 0 or -9999 stands for no position."""
    return [place for place in places if place.x > 0 and place.y >= 0] or places


def _cells(heading: str, places: list[Place]) -> list[str]:
    cells = {place.properties.get(heading, "") for place in _located(places)}
    return [cell for cell in cells if not is_blank(cell)]


def _parse(cell: str) -> Zone | None:
    found = _ZONE.fullmatch(cell.upper())
    return Zone(int(found[1]), found[2] or "") if found and int(found[1]) <= 60 else None


def _zone_of(place: Place, heading: str) -> Zone:
    cell = place.properties.get(heading, "")
    with at(place.where):
        if not (zone := _parse(cell)):
            raise InputError(f"{shown(cell)} is not a UTM zone such as 15T or 33 north")
    return zone


def _with_letter(zone: Zone, place: Place) -> Zone:
    """The zone with the hemisphere or the band from a column of its own, if it lacks one."""
    for heading, cell in place.properties.items() if not zone.letter else ():
        joined, letter = "".join(words(heading)), cell.upper()
        if _HEMISPHERE.fullmatch(joined) and letter in ("N", "S", "NORTH", "SOUTH"):
            return zone._replace(letter="NORTH" if letter[0] == "N" else "SOUTH")
        if _BAND.fullmatch(joined) and letter in tuple(_BANDS):
            return zone._replace(letter=letter)
    return zone


def _doubt(heading: str, place: Place, zone: Zone, zones: set[Zone], contents: Contents) -> None:
    north, south = zone.systems(place.y)
    cause = "is either band S, in the north, or the south" if zone.letter else "has no hemisphere"
    problem = f"{place.where}: UTM zone {zone.number}{zone.letter} {cause}"
    advice = f"write {zone.number} north or {zone.number} south under {shown(heading)}"
    numbers = sorted({each.number for each in zones})
    if len(numbers) == 1:
        contents.doubt = (
            f"{problem}: give --crs {north} for north or --crs {south} for south, or {advice}"
        )
    elif zone.letter or "utm" in heading.lower() or _spans_zones(contents.places):
        raise InputError(f"{problem}, and no one --crs fits rows in different zones: {advice}")
    else:
        contents.doubt = f"{problem}: {advice}; if these are no UTM zones, give --crs"


def _spans_zones(places: list[Place]) -> bool:
    """Whether the eastings jump as they do at the edge of a zone."""
    return bool(np.ptp([place.x for place in _located(places)]) > 2e5)


def _in_degrees(
    places: list[Place], zones: list[Zone], systems: list[str], unit_m: float | None
) -> dict[str, Place]:
    """The places by their `where`. Each must lie in the band that its zone names."""
    converted = {}
    for crs in dict.fromkeys(systems):
        rows = [row for row, system in enumerate(systems) if system == crs]
        points = _convert([places[row] for row in rows], crs, unit_m)
        for row, (lon, lat) in zip(rows, points, strict=True):
            _check_band(places[row], zones[row], lat)
            converted[places[row].where] = places[row]._replace(x=lon, y=lat)
    return converted


def _convert(places: list[Place], crs: str, unit_m: float | None) -> list[list[float]]:
    written = np.array([(place.x, place.y) for place in places])
    return list(convert(written, crs, lambda row: places[row].where, unit_m).tolist())


def _check_band(place: Place, zone: Zone, lat: float) -> None:
    if zone.letter in ("N", "S", "NORTH", "SOUTH"):
        return
    low = 8 * _BANDS.index(zone.letter) - 80
    high = 84 if zone.letter == "X" else low + 8
    if not low - _BAND_TOLERANCE <= lat <= high + _BAND_TOLERANCE:
        raise InputError(
            f"{place.where}: northing {place.y:.0f} is not in UTM zone {zone.number}{zone.letter}, "
            f"which spans latitudes {low} to {high}; correct the zone or the northing"
        )
