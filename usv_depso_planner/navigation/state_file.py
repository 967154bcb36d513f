"""Progress on disk. docs/voyage.md describes the format."""

import json
import math
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import shapely

from ..errors import InputError
from ..formats.text.atomic import write_atomically
from ..limits import MAX_FILE_BYTES
from ..model import LatLon, Mission, Station, Zone
from .progress import Progress, fingerprint
from .states import Phase

FORMAT_VERSION = 1
FRESH_S = 12 * 3600


class Stored(NamedTuple):
    progress: Progress
    saved_at: float

    @property
    def is_fresh(self) -> bool:
        """Either way: a computer without a clock battery may wake in the past."""
        return abs(time.time() - self.saved_at) <= FRESH_S

    def continues(self, given: str) -> bool:
        """Whether this is unfinished work on the set with that fingerprint."""
        progress = self.progress
        return progress.phase is not Phase.DONE and given in (
            progress.given,
            fingerprint(progress.mission),
        )


class StateFile:
    """Never raises: a boat must go on when its disk fails. `trouble` says what is wrong."""

    def __init__(self, path: Path | None, warn: Callable[[str], None]) -> None:
        self.path, self._warn = path, warn
        self.trouble = ""

    def move_to(self, path: Path | None) -> None:
        self.path = path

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

    def save(self, progress: Progress) -> None:
        """On the disk when this returns, unless there is trouble."""
        if self.path is None:
            return
        try:
            with suppress(OSError):  # Writing will name the cause.
                self.path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(self.path, json.dumps(_encode(progress)).encode())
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


def _encode(progress: Progress) -> dict[str, Any]:
    def place(station: Station | None) -> list[Any] | None:
        if station is None:
            return None
        return [station.name, station.x, station.y, station.lat, station.lon, station.dwell]

    def fence(zone: Zone) -> list[Any]:
        wkt = shapely.to_wkt(zone.shape, rounding_precision=-1)
        return [wkt, zone.keep_in, zone.geographic, zone.radius, zone.source]

    mission = progress.mission
    return {
        "format_version": FORMAT_VERSION,
        "saved_at": time.time(),
        "given": progress.given,
        "stations": list(map(place, mission.stations)),
        "home": place(mission.home),
        "datum": mission.datum,
        "fences": list(map(fence, mission.fences)),
        "launch": place(progress.home),
        "visited": progress.visited,
        "skipped": progress.skipped,
        "sorties": progress.sorties,
        "phase": (Phase.SAILING if progress.phase is Phase.HOLDING else progress.phase).value,
        "holding": progress.holding,
        "used_s": progress.used_s,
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
    phase, holding = Phase(data["phase"]), data["holding"]
    if holding is not None and phase is Phase.SAILING:
        phase = Phase.HOLDING
    progress = Progress(
        mission=mission,
        given=str(data["given"]),
        home=None if data["launch"] is None else _station(data["launch"]),
        visited=tuple(data["visited"]),
        skipped=tuple(data["skipped"]),
        sorties=tuple(map(tuple, data["sorties"])),
        phase=phase,
        holding=holding if phase is Phase.HOLDING else None,
        used_s=_number(data["used_s"]),
    )
    listed = [*progress.visited, *progress.skipped, *progress.ahead]
    if not all(type(index) is int and 0 <= index < len(mission.stations) for index in listed):
        raise ValueError("it lists a station that it does not have")
    if len(set(listed)) < len(listed) or holding not in (None, *progress.visited):
        raise ValueError("its lists of stations contradict each other")
    if data["phase"] == "holding" or not mission.stations:
        raise ValueError("it holds no voyage")
    return Stored(progress, _number(data["saved_at"]))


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
