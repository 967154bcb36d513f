"""The logbook on disk. docs/voyage.md describes the format."""

from __future__ import annotations

import json
import math
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, get_args

import shapely

from ..errors import InputError
from ..formats.text.atomic import write_atomically
from ..limits import MAX_FILE_BYTES
from ..model import LatLon, Mission, Station, Zone
from .progress import Logbook, Phase, fingerprint

FORMAT_VERSION = 1
FRESH_S = 12 * 3600


class Stored(NamedTuple):
    book: Logbook
    saved_at: float

    @property
    def is_fresh(self) -> bool:
        """Either way: a computer without a clock battery may wake in the past."""
        return abs(time.time() - self.saved_at) <= FRESH_S

    def continues(self, given: str) -> bool:
        """Whether this is unfinished work on the set with that fingerprint."""
        book = self.book
        return book.phase != "done" and given in (book.given, fingerprint(book.mission))


class Store:
    """Never raises: a boat must go on when its disk fails. `trouble` says what is wrong."""

    def __init__(self, path: Path | None, warn: Callable[[str], None]) -> None:
        self.path, self._warn = path, warn
        self.trouble = ""

    def load(self) -> Stored | None:
        if self.path is None:
            return None
        try:
            if not self.path.is_file():
                return None
            with self.path.open("rb") as file:
                content = file.read(MAX_FILE_BYTES)
        except OSError as error:
            self._report(f"cannot read {self.path}: {error.strerror}")
            return None
        try:
            return _decode(json.loads(content))
        except (
            ValueError,
            TypeError,
            KeyError,
            RecursionError,
            OverflowError,
            shapely.GEOSException,
        ) as error:
            self._put_aside(
                self.path, f"it lacks {error}" if isinstance(error, KeyError) else str(error)
            )
            return None

    def save(self, book: Logbook) -> None:
        """On the disk when this returns, unless there is trouble."""
        if self.path is None:
            return
        try:
            with suppress(OSError):  # Writing will name the cause.
                self.path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(self.path, json.dumps(_encode(book)).encode())
            self.trouble = ""
        except InputError as error:
            self._report(f"progress is not being saved: {error}")

    def erase(self) -> None:
        with suppress(OSError):
            if self.path and self.path.is_file():
                self.path.unlink()

    def _put_aside(self, path: Path, cause: str) -> None:
        aside = path.with_name(f"{path.name}.damaged-{time.time_ns()}")
        try:
            path.rename(aside)
            self._report(f"{path} is damaged ({cause}); it is put aside as {aside.name}")
        except OSError as error:
            self._report(f"{path} is damaged ({cause}) and cannot be put aside: {error.strerror}")

    def _report(self, trouble: str) -> None:
        if trouble != self.trouble:
            self._warn(trouble)
        self.trouble = trouble


def _encode(book: Logbook) -> dict[str, Any]:
    def place(station: Station | None) -> list[Any] | None:
        if station is None:
            return None
        return [station.name, station.x, station.y, station.lat, station.lon, station.dwell]

    mission = book.mission
    return {
        "format_version": FORMAT_VERSION,
        "saved_at": time.time(),
        "given": book.given,
        "stations": list(map(place, mission.stations)),
        "home": place(mission.home),
        "datum": mission.datum,
        "fences": [
            [
                shapely.to_wkt(z.shape, rounding_precision=-1),
                z.keep_in,
                z.geographic,
                z.radius,
                z.source,
            ]
            for z in mission.fences
        ],
        "launch": place(book.launch),
        "visited": book.visited,
        "skipped": book.passed,
        "sorties": book.sorties,
        "phase": book.phase,
        "holding": book.holding,
        "used_s": book.used_s,
    }


def _decode(data: Any) -> Stored:
    if data["format_version"] != FORMAT_VERSION:
        raise ValueError(f"its format is version {data['format_version']}, not {FORMAT_VERSION}")
    mission = Mission(
        tuple(map(_station, data["stations"])),
        home=None if data["home"] is None else _station(data["home"]),
        datum=None if data["datum"] is None else LatLon(*map(_number, data["datum"])),
        fences=tuple(_fence(*fence) for fence in data["fences"]),
    )
    book = Logbook(
        mission,
        str(data["given"]),
        None if data["launch"] is None else _station(data["launch"]),
        list(data["visited"]),
        list(data["skipped"]),
        list(map(list, data["sorties"])),
        data["phase"],
        data["holding"],
        used_s=_number(data["used_s"]),
    )
    listed = [*book.visited, *book.passed, *book.ahead]
    if not all(type(index) is int and 0 <= index < len(mission.stations) for index in listed):
        raise ValueError("it lists a station that it does not have")
    if len(set(listed)) < len(listed) or book.holding not in (None, *book.visited):
        raise ValueError("its lists of stations contradict each other")
    if book.phase not in get_args(Phase) or not mission.stations:
        raise ValueError("it holds no voyage")
    return Stored(book, _number(data["saved_at"]))


def _station(row: list[Any]) -> Station:
    name, x, y, *optional = row
    lat, lon, dwell = (None if value is None else _number(value) for value in optional)
    return Station(str(name), _number(x), _number(y), lat=lat, lon=lon, dwell=dwell)


def _fence(wkt: str, keep_in: bool, geographic: bool, radius: float, source: str) -> Zone:
    shape = shapely.from_wkt(str(wkt))
    return Zone(
        shape, keep_in=keep_in, geographic=geographic, radius=_number(radius), source=source
    )


def _number(value: Any) -> float:
    if not math.isfinite(value):
        raise ValueError(f"{value} is not a number")
    return float(value)
