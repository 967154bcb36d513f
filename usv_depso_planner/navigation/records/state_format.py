"""Progress as JSON, and back from every version of that. docs/voyage.md describes it."""

import math
import time
from typing import Any, NamedTuple

import shapely

from ...model import LatLon, Mission, Station, Zone
from ..estimation.charge import Charge
from ..progress import Progress, fingerprint
from ..states import Mode, Phase
from ..visit import Visit

FORMAT_VERSION = 2
ADDED_IN_2 = {"cue_sent": True, "paused": False, "visits": [], "battery": None}
FRESH_S = 12 * 3600
LATEST_TIME = 253_402_300_000
"""The end of the year 9999."""


class Stored(NamedTuple):
    progress: Progress
    saved_at: float
    charge: Charge | None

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


def encode(progress: Progress, charge: Charge | None) -> dict[str, Any]:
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
        "paused": progress.mode is Mode.PAUSED,
        "visits": progress.visits,
        "battery": charge,
    }


def decode(data: Any) -> Stored:
    if data["format_version"] == 1:
        data = data | ADDED_IN_2
    elif data["format_version"] != FORMAT_VERSION:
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
        mode=Mode.PAUSED if data["paused"] else Mode.NOT_STARTED,
        earlier_visits=tuple(_visit(row, len(mission.stations)) for row in data["visits"]),
    )
    listed = [*progress.visited, *progress.skipped, *progress.ahead]
    if not all(type(index) is int and 0 <= index < len(mission.stations) for index in listed):
        raise ValueError("it lists a station that it does not have")
    if len(set(listed)) < len(listed) or holding not in (None, *progress.visited):
        raise ValueError("its lists of stations contradict each other")
    if data["phase"] == "holding" or not mission.stations:
        raise ValueError("it holds no voyage")
    if not data["cue_sent"] and progress.visited:
        progress = progress.without_last_visit()
    charge = None if data["battery"] is None else Charge(*map(_number, data["battery"]))
    return Stored(progress, _number(data["saved_at"]), charge)


def _visit(row: list[Any], stations: int) -> Visit:
    name, index, moment, outcome, *place, seconds = row
    is_station = index is None or (type(index) is int and 0 <= index < stations)
    if not (is_station and 0 <= _number(moment) < LATEST_TIME):
        raise ValueError("it lists a visit that cannot have been made")
    x, y, lat, lon, distance = (None if value is None else _number(value) for value in place)
    return Visit(str(name), index, moment, str(outcome), x, y, lat, lon, distance, _number(seconds))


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
