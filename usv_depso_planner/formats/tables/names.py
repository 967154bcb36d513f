"""Which headings may hold the names of stations."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache

from ..text.values import words

# Best first.
_SUBJECTS = (
    "station|stations|stat|stn|sta|estacion|estacao|stazione|stacja|asema|messstelle|stasjons?"
    "|станция|站点|站位",
    "waypoint|wpt|wp",
    "site|sitio|standort|monitoring(?:location|site)|sampl(?:e|ing)site",
    "point|punkt|punto|ponto|location|locatie|loc|place|sample|samplingpoint|meetpunt"
    "|probe(?:nahme)?stelle|provplats|(?:havainto)?paikka|lokalitet",
)
_NAMES = (
    "name|nam|nm|nom|nombre|nome|naam|navn|namn|nimi|nazwa|bezeichnung|libelle|название|имя|名称"
    "|label|title"
)
_IDS = "id|identifier|ident|code|cd|codigo|kod|no|nr|num|number|nummer"
_KIND = f"(?:({_NAMES})|({_IDS}))"
_NAME = re.compile(
    f"{_KIND}?(?:de|dela|du|of)?(?:{'|'.join(f'({s})' for s in _SUBJECTS)})?{_KIND}?"
)
_OF_PLACES = re.compile(
    "station|site|point|punkt|stelle|locat|lake|pond|waterbody|reservoir|gnis|buoy|transect"
)
_OF_OTHER_THINGS = re.compile(
    "type|method|unit|date|time|depth|organi|agency|observer|operator|user|file|status|datum"
    "|param|characteristic|species|taxon|count[yr]|state|huc|comment|project|provider"
)


@lru_cache(maxsize=4096)
def _name_rank(heading: str) -> tuple[int, int] | None:
    found = _NAME.fullmatch("".join(words(heading)))
    if not found or not any(found.groups()):
        return None
    if found[0] == "stat":  # a status or a statistic
        return None
    name, code, *subjects, name_after, code_after = found.groups()
    kind = 0 if name or name_after else 2 if code or code_after else 1
    unspecified = 0 if kind == 0 else len(subjects)
    return next((rank for rank, s in enumerate(subjects) if s), unspecified), kind


_LINE = re.compile(
    r"(survey)?(line|transect|transekt|track|route|profile?|linie|ligne|linea)(name|id|no|nr|number)?"
)


def name_headings(headings: Iterable[str]) -> list[str]:
    """Those headings that may hold the names of stations, best first."""
    ranks = {heading: rank for heading in headings if (rank := _name_rank(heading))}
    return sorted(ranks, key=ranks.__getitem__)


def further_name_headings(headings: Iterable[str]) -> list[str]:
    """Those that may name places or something else, like "Lake name" and "WB_ID". Best first."""
    ranks = {}
    for heading in headings:
        joined = "".join(words(heading))
        if _name_rank(heading) or _OF_OTHER_THINGS.search(joined):
            continue
        is_name = bool(re.search(f"(?:{_NAMES})$", joined) or "name" in joined)
        is_code = bool(set(words(heading)[1:]) & {*_IDS.split("|"), "notation"})
        of_places = bool(_OF_PLACES.search(joined))
        is_cut = of_places and len(heading) == 10  # by a shapefile, as in STATION_NA
        if is_name or is_code or is_cut or _OF_PLACES.fullmatch(joined) or joined == "ref":
            ranks[heading] = not of_places, not is_name
    return sorted(ranks, key=ranks.__getitem__)


def name_text(value: object) -> str:
    """A property as a name. Attribute tables store station 71 as 71.000000000000000."""
    if isinstance(value, float):
        return "" if math.isnan(value) else str(value).removesuffix(".0")
    text = str(value).strip() if isinstance(value, str | int) else ""
    return text.partition(".")[0] if re.fullmatch(r"\d+\.0{4,}", text) else text


def line_headings(headings: Iterable[str]) -> list[str]:
    """Those that say which line something is, or belongs to."""
    return [heading for heading in headings if _LINE.fullmatch("".join(words(heading)))]


def line_name_headings(headings: Iterable[str]) -> list[str]:
    """Those that may name a line, best first."""
    headings = list(headings)
    return [*line_headings(headings), *name_headings(headings), *({"ref"} & {*headings})]
