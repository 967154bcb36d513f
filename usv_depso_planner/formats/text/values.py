"""Numbers, angles and durations as people write them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from ...errors import InputError, shown

Axis = Literal["latitude", "longitude"]
HEMISPHERES: dict[Axis, str] = {"latitude": "NS", "longitude": "EW"}
SECONDS = {
    word: seconds
    for seconds, words in {
        0.001: "ms msec millisecond milliseconds",
        1.0: "s sec secs second seconds sek sekunden secondes seg segundos",
        60.0: "min mins minute minutes minuten minutos minuti",
        3600.0: "h hr hrs hour hours std stunden heures horas",
    }.items()
    for word in words.split()
}

_BLANKS = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "null", "none", "nd", "-", "--", "–", "?", "."}
_TYPOGRAPHY = {
    **str.maketrans("−–\u2014\u2010\u2011\xa0\u202f\u2009’′", "-----   ''"),
    **{code + 0xFEE0: code for code in range(0x21, 0x7F)},  # full-width forms
}
_PLAIN = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_NOT_FINITE = re.compile(r"[+-]?(\.?nan|\.?inf|infinity)", re.IGNORECASE)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ ',.])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_DECIMALS = re.compile(r"([.,])\d+$")
_TWO_READINGS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
# ¡ and ø are the degree signs of the Mac and DOS code pages, decoded as Windows-1252.
_ANGLE_MARKS = re.compile(r"deg(?:rees?)?|min|sec|[°º˚¡øÂ\ufffd*:'‘´`\"″“”dm]|(?<=\d)-(?=\d)")
_ANGLE = re.compile(r"([NSEWO]?) ?([+-]?) ?((?:\d+ ){0,2}\d+(?:[.,]\d*)?) ?([NSEWO]?)")
_COMPASS_WORDS = re.compile(r"\b(?:north|south|east|west|nord|sud|süd|est)\b", re.IGNORECASE)


def is_blank(value: object) -> bool:
    """Whether this is one of the ways to write "no value"."""
    return value is None or (isinstance(value, str) and value.strip().lower() in _BLANKS)


def is_numeric(text: str) -> bool:
    """Whether the text is an attempt at a number, however bad."""
    return bool(re.search(r"\d", text) or _NOT_FINITE.fullmatch(text))


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark that a column's unmistakable numbers use, if they agree."""
    marks = {
        found[1]
        for text in texts
        if (found := _DECIMALS.search(text))
        and text.count(found[1]) == 1
        and not _TWO_READINGS.fullmatch(text)
    }
    return marks.pop() if len(marks) == 1 else None


def number(value: object, what: str, mark: str | None = None) -> float:
    """A finite number. `mark` is the decimal mark of its neighbours, which settles "1,234"."""
    text = str(value).translate(_TYPOGRAPHY).strip().removeprefix("'")
    if (unclear := _TWO_READINGS.fullmatch(text)) and unclear[1] != (mark or "."):
        if mark != ".":
            raise InputError(
                f"{what} {shown(value)} has either a decimal mark or a thousands separator; "
                "write all numbers with a decimal point and no separator"
            )
        text = text.replace(",", "")
    elif not unclear and (grouped := _GROUPED.fullmatch(text)):
        text = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
    return _finite(text, value, what)


def _finite(text: str, value: object, what: str) -> float:
    text = text.replace(",", ".")
    if _PLAIN.fullmatch(text) and math.isfinite(result := float(text)):
        return result
    raise InputError(f"{what} {shown(value)} is not a finite number")


def angle(value: object, axis: Axis, hemisphere: str = "") -> float:
    """Degrees, from a decimal or from degrees, minutes and seconds.

    `hemisphere` is the letter in the column's heading, for values that have none of their own.
    """
    text = str(value).translate(_TYPOGRAPHY).strip().removeprefix("'")
    if _PLAIN.fullmatch(text.replace(",", ".")) or _NOT_FINITE.fullmatch(text):
        degrees, letter = _finite(text, value, axis), ""
    else:
        with_parts = _sexagesimal(text, axis)
        if with_parts is None:
            raise InputError(f"{axis} {shown(value)} is not an angle such as 44.5 or 44°30'00\"N")
        degrees, letter = with_parts
    if letter == "O":
        raise InputError(f"O in {axis} {shown(value)} is east or west by language; write E or W")
    if letter not in HEMISPHERES[axis]:
        raise InputError(f"{axis} {shown(value)} has hemisphere {letter}; are columns exchanged?")
    if letter in ("N", "E") and degrees < 0:
        raise InputError(f"{axis} {shown(value)} is negative, yet its hemisphere is {letter}")
    return -abs(degrees) if (letter or hemisphere) in ("S", "W") else degrees


def _sexagesimal(text: str, axis: Axis) -> tuple[float, str] | None:
    """The degrees and the hemisphere letter of an angle that is more than a plain number."""
    text = _COMPASS_WORDS.sub(lambda word: word[0][0].upper(), text[:100])
    text = re.sub(r"(\dm ?[\d.,]+)s", r"\1 ", text)  # the s of 44d30m15s is not south
    found = _ANGLE.fullmatch(" ".join(_ANGLE_MARKS.sub(" ", text).upper().split()))
    if not found or (found[1] and found[4]):
        return None
    letter, digits = found[1] or found[4], found[3].replace(",", ".")
    width = 2 if axis == "latitude" else 3
    if letter and re.fullmatch(rf"\d{{{width + 2}}}\.\d+", digits):  # NMEA's ddmm.mmm
        digits = f"{digits[:width]} {digits[width:]}"
    parts = [float(part) for part in digits.split()]
    if any(part > 60 for part in parts[1:]):  # receivers round 59.6 up to 60
        return None
    degrees = sum(part / 60**power for power, part in enumerate(parts))
    return (-degrees if found[2] == "-" else degrees), letter


def duration(value: object, unit: float = 1.0, mark: str | None = None) -> float | None:
    """Seconds, from a number of `unit`s, a number with its own unit, or h:mm:ss."""
    if is_blank(value):
        return None
    text = str(value).strip().lower()
    if clock := re.fullmatch(r"(\d{1,6}):([0-5]?\d):([0-5]?\d(?:\.\d+)?)", text):
        return 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3])
    if ":" in text:
        raise InputError(f"hold time {shown(value)} is unclear; write seconds, or h:mm:ss")
    amount = text.rstrip("abcdefghijklmnopqrstuvwxyz")
    if (word := text[len(amount) :]) in SECONDS:
        text, unit = amount, SECONDS[word]
    seconds = number(text, "hold time", mark) * unit
    if not 0 <= seconds < math.inf:
        raise InputError(f"hold time {shown(value)} is negative or too large")
    return seconds


def tidy(name: str) -> str:
    """A name as it would be typed: accents composed, ordinary spaces, none at the ends."""
    return printable(unicodedata.normalize("NFC", name).replace("\xa0", " ").strip())


def printable(text: str) -> str:
    """Text without the characters that XML, UTF-8 or a terminal cannot take."""
    return re.sub("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)


@lru_cache(maxsize=4096)
def words(heading: str) -> tuple[str, ...]:
    """The words of a heading, in lower case and without accents, digits or punctuation."""
    letters = unicodedata.normalize("NFKD", heading[:200].replace("º", "°"))
    plain = unicodedata.normalize(
        "NFC", "".join(c for c in letters if not unicodedata.combining(c))
    )
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", plain)
    return tuple(re.findall(r"[^\W\d_]+", spaced.replace("Â", "").lower()))
