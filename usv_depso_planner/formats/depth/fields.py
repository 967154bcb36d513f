"""Which attribute of some features holds their depth, and its values as people write them."""

import math
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...chart.frame import Floats
from ...errors import InputError, at, listed, shown
from ..contents import HEIGHT, Outline, Place
from ..tables.headings import words
from ..tables.roles import find, is_number, no_column
from ..text.values import decimal_mark, is_blank, number
from .options import DepthOptions
from .scale import Scale, Stated, find_scale, without_placeholders

Feature = Place | Outline
_UNITS = {
    "m": r"m|met(?:er|re)[sn]?|metr[oi]s?",
    "cm": r"cm|centimet(?:er|re)s?",
    "dm": r"dm|decimet(?:er|re)s?",
    "ft": r"ft|f|feet|foot|ussurveyf(?:oo|ee)t|ftus|footus",
    "fathom": r"fathoms?|fms?|fath",
}
"""Metric first."""
_SUBJECTS = {
    "depth": r"depths?|dep|dpth|soundings?|bathy(?:metry)?|isobath|valdco|valsou|drval|tiefen?"
    r"|prof(?:ondeur|ondita|undidade?)?|diepte|djup|dybde|syvyys|glebokosc|hloubka|глубина|水深",
    "height": r"elev(?:ation)?|height|hoe?he|hoogte",
    "value": r"contour|cont|level|z|a(?=min|max)",
}
"""Best first."""
_LIMITS = {"low": "min|minimum|from|least", "high": "max|maximum|to"}
_FILLER = r"(?:water|wasser|lake|bottom|bed|total|corrected|corr|contour|range|value|val|in|of)*"
_HEADING = re.compile(
    rf"{_FILLER}(?P<before>{'|'.join(_LIMITS.values())})?{_FILLER}"
    rf"(?P<subject>{'|'.join(_SUBJECTS.values())}){_FILLER}"
    rf"(?P<after>{'|'.join(_LIMITS.values())})?(?P<unit>{'|'.join(_UNITS.values())})?"
    r"(?:mllw|lat|lwd|cd|msl|nap|navd|asl)?"
)
_NUMBER = r"[-−+]?\d*[.,]?\d+"
_CELL = re.compile(rf"([<>]?)=? ?({_NUMBER})(?: ?(?:-|–|to|\.\.) ?({_NUMBER}))? ?\+? ?([a-z']*)\.?")


class Field(NamedTuple):
    heading: str
    subject: str
    unit: str | None = None
    limit: str | None = None
    """Which end of a band's range of values it holds."""

    @property
    def rank(self) -> tuple[int, int]:
        subjects, units = [*_SUBJECTS, HEIGHT], [*_UNITS, None]
        return subjects.index(self.subject), units.index(self.unit)

    def stated(self, map_unit: str) -> Stated:
        positive = "up" if self.subject == "height" else None
        return Stated(self.unit, positive, self.subject == "depth", map_unit)


def unit_named(text: str) -> str | None:
    return "ft" if text == "'" else _matching(_UNITS, "".join(words(text)))


def _matching(patterns: dict[str, str], text: str | None) -> str | None:
    return next((key for key, each in patterns.items() if re.fullmatch(each, text or "")), None)


def field_of(heading: str) -> Field | None:
    """What a heading says, if it is one of depths. That of a Secchi disc's depth is not."""
    if heading == HEIGHT:
        return Field(heading, HEIGHT)
    if not (found := _HEADING.fullmatch("".join(words(heading)))):
        return None
    limit = _matching(_LIMITS, found["before"] or found["after"])
    limit = {"drval1": "low", "drval2": "high"}.get(heading.lower(), limit)
    subject = _matching(_SUBJECTS, found["subject"]) or "value"
    return Field(heading, subject, _matching(_UNITS, found["unit"]), limit)


def named_field(heading: str) -> Field:
    """What a heading says that is known to be one of depths."""
    units = (unit_named(word) for word in words(heading)[-1:])
    return field_of(heading) or Field(heading, "value", next(units, None))


class Reading(NamedTuple):
    depths: Floats
    """For each feature; NaN if it has none."""
    fields: list[Field]
    scale: Scale

    @property
    def is_deep_limit(self) -> bool:
        """Each is the greatest depth in its band, and not the least."""
        deep_end = "high" if self.scale.positive == "down" else "low"
        return all(field.limit == deep_end for field in self.fields)

    def __str__(self) -> str:
        return f"from {' and '.join(shown(field.heading) for field in self.fields)}, {self.scale}"


def read_fields(
    features: Sequence[Feature],
    wanted: str | None,
    map_unit: str,
    options: DepthOptions,
    warn: Callable[[str], None],
) -> Reading:
    """The least depth of each feature. `wanted` is the heading that the user gave."""
    fields = _choose(features, wanted)
    columns, units = zip(*(_column(features, field.heading) for field in fields), strict=True)
    named = set().union(*units) or _units_beside(features)
    if len(named) > 1:
        raise InputError(f"it mixes units ({', '.join(sorted(named))}); give all depths in one")
    stated = fields[0].stated(map_unit)
    stated = stated._replace(unit=stated.unit or min(named, default=None))
    values = without_placeholders(np.hstack(columns))
    scale = find_scale(values, stated, options, warn)
    return Reading(np.fmin.reduce(scale.depths(values), axis=1), fields, scale)


def depth_fields(features: Sequence[Feature]) -> list[Field]:
    """Those that hold anything, best first."""
    fields = filter(None, map(field_of, _headings(features)))
    used = [field for field in fields if any(_cells(features, field.heading, blank=("0", "0.0")))]
    return sorted(used, key=lambda field: field.rank)


def _headings(features: Sequence[Feature]) -> list[str]:
    return list(dict.fromkeys(heading for feature in features for heading in feature.properties))


def _cells(features: Sequence[Feature], heading: str, blank: Sequence[str] = ()) -> list[str]:
    cells = (feature.properties.get(heading) for feature in features)
    texts = ("" if is_blank(cell) else str(cell).strip().lower() for cell in cells)
    return ["" if text == "nan" or text in blank else text for text in texts]


def _choose(features: Sequence[Feature], wanted: str | None) -> list[Field]:
    """One field, or the two ends of a range."""
    headings = _headings(features)
    if wanted:
        if not (heading := find(wanted, headings)):
            raise no_column("depth", {"depth": wanted}, headings)
        if is_number(heading):  # The same column is there under its own heading, with its unit.
            cells = _cells(features, heading)
            heading = next(each for each in headings if _cells(features, each) == cells)
        return [named_field(heading)]
    fields = depth_fields(features)
    if not fields and any(
        re.search(r"\d ?(m|ft|feet)$", name) for name in _cells(features, "name")
    ):
        return [Field("name", "value")]
    if not fields:
        has = listed(list(map(shown, headings)), 12) or "none at all"
        raise InputError(
            f"no column or field is known to hold depths (it has {has}); name it with "
            "--columns depth=HEADING"
        )
    best = [field for field in fields if field.rank == fields[0].rank]
    for limits in ([None], ["low", "high"]):
        chosen = [field for field in best if field.limit in limits]
        if len({field.limit for field in chosen}) < len(chosen):
            rivals = listed([shown(field.heading) for field in chosen])
            raise InputError(f"{rivals} may all hold depths; pick one with --columns depth=HEADING")
    ends = [field for field in best if field.limit]
    return ends if len(ends) == 2 else [field for field in best if not field.limit] or ends


def _column(features: Sequence[Feature], heading: str) -> tuple[Floats, set[str]]:
    """For each feature the two ends of its range, and the units that stand in the cells."""
    cells = _cells(features, heading)
    mark, units = decimal_mark(cells), set()
    values = np.full((len(cells), 2), math.nan)
    for row, (feature, cell) in enumerate(zip(features, cells, strict=True)):
        if not cell:
            continue
        with at(feature.where):
            found = _CELL.fullmatch(cell)
            if not found or (found[4] and not unit_named(found[4])):
                values[row] = number(cell, "the depth", mark)
                continue
            sign, first, second, unit = found.groups()
            ends = first, "0" if sign == "<" else second or first
            values[row] = [number(end, "the depth", mark) for end in ends]
            units.add(unit_named(unit))
    return values, {unit for unit in units if unit}


def _units_beside(features: Sequence[Feature]) -> set[str]:
    """Those in a column of their own."""
    pattern = r"(?:depth|z|elev(?:ation)?|contour)?(?:units?|uom)(?:code)?"
    headings = [each for each in _headings(features) if re.fullmatch(pattern, "".join(words(each)))]
    cells = {cell for heading in headings for cell in _cells(features, heading)}
    return {unit for cell in cells if (unit := unit_named(cell))}
