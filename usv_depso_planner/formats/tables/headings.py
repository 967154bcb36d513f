"""What a column's heading, or a property's key, means."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from ..text.values import SECONDS, duration, is_blank, words
from .names import name_headings, name_text


def _set(text: str) -> frozenset[str]:
    return frozenset(unicodedata.normalize("NFKC", text).split())


_GLUED = r"(?:dec|decimal|dd|gps|geo|wgs|site|station|stn)?(?:{})(?:dd|dec|deg|dms|ddm|dm|wgs)?"
_AFFIX = "utm|pos|[ck]oord(?:inate?)?|coor|point|gps|rd|wgs|val"
_AXES = {
    "latitude": _GLUED.format(
        r"lat|\w*latt?itud\w*|breite|breitengrad|breedte(?:graad)?|bredde?grad|leveys(?:aste)?"
        r"|szerokosc|sirka|enlem|широта|纬度|緯度|위도"
    ),
    "longitude": _GLUED.format(
        r"lon|long|lng|\w*longt?itud\w*|l(?:a|ae)nge(?:ngrad)?|lengte(?:graad)?|l[eaæ]ngde?grad"
        r"|pituus(?:aste)?|długosc|dlugosc|delka|boylam|долгота|经度|経度|經度|경도"
    ),
    "x": rf"(?:{_AFFIX})?(?:x|east|easting)(?:{_AFFIX})?"
    r"|(?:utm|pos|coord|point)?e(?:coord|pos|utm)?|rechtswert|ostwert|ost|este?",
    "y": rf"(?:{_AFFIX})?(?:y|north|northing)(?:{_AFFIX})?"
    r"|(?:utm|pos|coord|point)?n(?:coord|pos|utm)?|hochwert|nordwert|nord|norte",
}
_COMPASS = {word: word[0].upper() for word in _set("n s e w north south east west")}
METRES = {"km": 1000.0, "cm": 0.01, "mm": 0.001} | {
    **dict.fromkeys(_set("m meter meters metre metres"), 1.0),
    **dict.fromkeys(_set("ft feet foot"), 0.3048),
}
NOTATION = _set(
    "d dd ddd dm ddm dms dec decimal deg degs degree degrees grad dezimal degres grados gps wgs "
    "nad etrs epsg utm geo geographische geografische geograficzna coord coords coordinate "
    "coordinates koordinate in of x y measure va decdeg"
).union(_COMPASS, METRES)
"""Words that tell how a coordinate is written, not whose coordinate it is."""
_UNCERTAINTY = _set("err error sd std stdev sigma acc accuracy precision uncertainty")
_POSITION = _set(
    "wkt geom geometry the point position pos location coord coords coordinate coordinates gps "
    "koordinaten coordonnees coordenadas"
)
_LAT_LON = re.compile(r"lat(?:itude)?(?:lon|long|lng|longitude)")
_HEMISPHERE = _set("ns ew hem hemi hemis hemisphere dir direction ref").union(_COMPASS)

_HOLD = re.compile(
    r"(?:station)?(?:dwell|hold|wait|waiting|loiter|delay|stay|pause|duration)(?:time|duration)?"
    r"|sampl(?:e|ing)duration|timeonstation|(?:halte|warte|verweil)(?:zeit|dauer)|dauer|wachttijd"
    r"|(?:temps|duree)?d?(?:attente|arret)|duree|(?:tiempo|tempo)?(?:de|di)?(?:espera|attesa|sosta)"
)
_HOLD_IF_UNIT = re.compile(r"(?:sampl(?:e|ing)|stop|station|service)time")


class Coordinate(NamedTuple):
    """A heading of one coordinate. `owner` is what is left of it, like "start" in "Start lat"."""

    axis: str
    owner: tuple[str, ...]
    unit_m: float | None
    spelling: str
    """Keeps x with y, E with N, and easting with northing: in "n,x,y" the n is a count."""


@lru_cache(maxsize=4096)
def coordinate(heading: str) -> Coordinate | None:
    """The axis that a heading names: latitude, longitude, x or y."""
    terms = words(heading)
    is_value = set(terms) <= _COMPASS.keys() and re.search(r"\d", heading)  # such as 44 30 N
    if is_value or _UNCERTAINTY.intersection(terms) or pair_order(heading):
        return None
    for axis, pattern in _AXES.items():
        others = [term for term in terms if not re.fullmatch(pattern, term)]
        if len(others) < len(terms):
            return Coordinate(
                axis,
                owner=tuple(term for term in others if term not in NOTATION),
                unit_m=unit(heading, METRES),
                spelling=_spelling(terms) if axis in ("x", "y") else "",
            )
    return None


def hemisphere(heading: str) -> str:
    """The one point of the compass in a heading, unless it explains signs, as in "W negative"."""
    letters = {_COMPASS[term] for term in words(heading) if term in _COMPASS}
    signed = re.search(r"(?i)neg|minus|[(= ][-−]|[-−][) ]|['’]s", heading)
    return letters.pop() if len(letters) == 1 and not signed else ""


def unit(heading: str, units: Mapping[str, float]) -> float | None:
    """The size of the first of these units that the heading names."""
    return next((units[term] for term in words(heading) if term in units), None)


def unglued(header: Sequence[str]) -> list[str]:
    """The header with "lat" and "lon" set apart, where two headings differ in nothing else.

    It takes the pair to tell: "avglat" is a latitude beside "avglong", but "plate" is none.
    """
    spaced = list(header)
    for column, heading in enumerate(header):
        for lat in re.finditer("(?i)lat(?!t?itud)", heading[:60]):
            before, after = heading[: lat.start()], heading[lat.end() :]
            minutes = f"{before}latm".lower()
            is_plural = after.lower() == "s" and not header[column - 1].lower().startswith(minutes)
            for other, candidate in enumerate(header):
                lon = re.match(rf"(?i){re.escape(before)}(?:long|lon|lng)", candidate)
                if lon and _ends_alike(after, rest := candidate[lon.end() :], len(candidate)):
                    spaced[column] = f"{before} lat {'' if is_plural else after}"
                    spaced[other] = f"{before} lon {'' if is_plural else rest}"
    return spaced


def _ends_alike(after_lat: str, after_lon: str, length: int) -> bool:
    """But for the hemisphere, or the last letter that a shapefile's ten have no room for."""
    first, second = after_lat.lower(), after_lon.lower()
    if first.endswith("n") and second in (first[:-1] + "e", first[:-1] + "w"):
        return True
    return first == second or (length == 10 and first[:-1] == second)


def _spelling(terms: tuple[str, ...]) -> str:
    cores = {re.sub(_AFFIX, "", term) for term in terms}
    return "x y" if cores & {"x", "y"} else "e n" if cores & {"e", "n"} else "words"


@lru_cache(maxsize=4096)
def pair_order(heading: str) -> str | None:
    """For a heading of both coordinates at once: "lat lon", "lon lat", "x y" or "unstated"."""
    terms = words(heading)
    joined = "".join(term for term in terms if term not in NOTATION | _POSITION | {"and"})
    if _LAT_LON.fullmatch(joined):
        return "lat lon"
    if re.fullmatch(r"(?:lon|long|lng|longitude)lat(?:itude)?", joined):
        return "lon lat"
    if joined == "xy" or (not joined and {"x", "y"} <= set(terms)):
        return "x y"
    if not joined and _POSITION.intersection(terms) and not {"x", "y", *_COMPASS} & set(terms):
        return "unstated"
    return None


def may_hold_hemispheres(heading: str) -> bool:
    """Whether a column of N and S, or E and W, under this heading belongs to a coordinate."""
    return _HEMISPHERE.issuperset(words(heading)) or bool(
        _HEMISPHERE.intersection(words(heading)) and coordinate(heading)
    )


@lru_cache(maxsize=4096)
def hold_unit(heading: str) -> float | None:
    """Seconds per unit, if this is the heading of hold times."""
    terms = [term for term in words(heading) if term != "in"]
    units = [SECONDS[term] for term in terms if term in SECONDS]
    joined = "".join(term for term in terms if term not in SECONDS)
    if _HOLD.fullmatch(joined) or (units and _HOLD_IF_UNIT.fullmatch(joined)):
        return units[0] if units else 1.0
    return None


class Attributes(NamedTuple):
    """What a feature's properties say about a station."""

    name: str
    dwell: float | None
    role: str


def attributes(properties: Mapping[str, Any]) -> Attributes:
    """Pick the name, the hold time and the role out of key-value properties."""
    given = {
        key: value
        for key, value in properties.items()
        if isinstance(value, str | int | float) and str(value).strip()
    }
    names = (name_text(given[key]) for key in name_headings(given))
    holds = (
        duration(value, seconds)
        for key, value in given.items()
        if (seconds := hold_unit(key)) and not is_blank(value)
    )
    return Attributes(next(names, ""), next(holds, None), str(given.get("role", "")))
