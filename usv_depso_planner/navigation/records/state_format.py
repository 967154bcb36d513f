"""Progress as JSON, and back from every version of that. docs/internals.md describes it."""

import math
import time
from typing import Any, NamedTuple

import shapely

from ...model import LatLon, Line, Mission, Run, SkippedRun, Station, Zone
from ...planner.request import Task
from ..estimation.charge import Charge
from ..lines.layout import Layout
from ..lines.stretches import Stretches
from ..progress import Progress
from ..states import Mode, Phase
from ..visit import Visit
from .fingerprints import Fingerprint, fingerprint

FORMAT_VERSION = 3
ADDED_IN_2 = {"cue_sent": True, "paused": False, "visits": [], "battery": None}
ADDED_IN_3: dict[str, Any] = {
    "lines": [],
    "survey": [],
    "layout": None,
    "sailed": [],
    "given_up": [],
    "begun": None,
}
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

    def continues(self, given: Fingerprint) -> bool:
        """Whether this is unfinished work on the set with that fingerprint."""
        progress = self.progress
        return progress.phase is not Phase.DONE and given in (
            progress.given,
            fingerprint(progress.mission),
        )

    def bears_on(self, given: Fingerprint) -> bool:
        """Or on its stations, its lines or its area."""
        is_part = given.shares_a_part_with(self.progress.given)
        return self.continues(self.progress.given if is_part else given)


def encode(progress: Progress, charge: Charge | None) -> dict[str, Any]:
    def place(station: Station | None) -> list[Any] | None:
        if station is None:
            return None
        return [station.name, station.x, station.y, station.lat, station.lon, station.dwell]

    mission = progress.mission
    return {
        "format_version": FORMAT_VERSION,
        "saved_at": time.time(),
        "given": str(progress.given),
        "stations": list(map(place, mission.stations)),
        "home": place(mission.home),
        "datum": mission.datum,
        "fences": [_zone_row(zone, _wkt(zone.shape)) for zone in mission.fences],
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
        "lines": [
            [line.name, _wkb(line.shape), line.geographic, line.laid_out] for line in mission.lines
        ],
        "survey": [_zone_row(zone, _wkb(zone.shape)) for zone in mission.survey],
        "layout": progress.layout,
        "sailed": progress.lines.sailed_runs(),
        "given_up": [[*run, reason] for run, reason in progress.lines.given_up],
        "begun": progress.lines.begun,
    }


def _zone_row(zone: Zone, shape: str) -> list[Any]:
    return [shape, zone.keep_in, zone.geographic, zone.radius, zone.source]


def _wkt(shape: shapely.Geometry) -> str:
    return str(shapely.to_wkt(shape, rounding_precision=-1))


def _wkb(shape: shapely.Geometry) -> str:
    """Exact, unlike WKT: a line or an area is known again by its very coordinates."""
    return str(shapely.to_wkb(shape, hex=True))


def decode(data: Any) -> Stored:
    if data["format_version"] == 1:
        data = data | ADDED_IN_2 | ADDED_IN_3
    elif data["format_version"] == 2:
        data = data | ADDED_IN_3
    elif data["format_version"] != FORMAT_VERSION:
        raise ValueError(f"its format is version {data['format_version']}, not {FORMAT_VERSION}")
    mission = Mission(
        tuple(map(_station, data["stations"])),
        home=None if data["home"] is None else _station(data["home"]),
        datum=None if data["datum"] is None else LatLon(*map(_number, data["datum"])),
        fences=tuple(_zone(shapely.from_wkt(str(wkt)), *row) for wkt, *row in data["fences"]),
        lines=tuple(_line(*row) for row in data["lines"]),
        survey=tuple(_zone(shapely.from_wkb(str(wkb)), *row) for wkb, *row in data["survey"]),
    )
    phase, holding = Phase(data["phase"]), data["holding"]
    if holding is not None and phase is Phase.SAILING:
        phase = Phase.HOLDING
    progress = Progress(
        mission=mission,
        given=Fingerprint(*str(data["given"]).split(":")),
        home=None if data["launch"] is None else _station(data["launch"]),
        visited=tuple(data["visited"]),
        skipped=tuple(data["skipped"]),
        sorties=tuple(tuple(_task(each, mission) for each in row) for row in data["sorties"]),
        phase=phase,
        holding=holding if phase is Phase.HOLDING else None,
        used_s=_number(data["used_s"]),
        mode=Mode.PAUSED if data["paused"] else Mode.NOT_STARTED,
        earlier_visits=tuple(_visit(row, len(mission.stations)) for row in data["visits"]),
        lines=_stretches(data, mission),
        layout=None if data["layout"] is None else _layout(*data["layout"]),
    )
    ahead = (task for task in progress.ahead if not isinstance(task, Run))
    listed = [*progress.visited, *progress.skipped, *ahead]
    if not all(type(index) is int and 0 <= index < len(mission.stations) for index in listed):
        raise ValueError("it lists a station that it does not have")
    if len(set(listed)) < len(listed) or holding not in (None, *progress.visited):
        raise ValueError("its lists of stations contradict each other")
    if data["phase"] == "holding" or mission.is_empty:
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


def _line(name: str, wkb: str, geographic: bool, laid_out: bool) -> Line:
    shape = shapely.from_wkb(str(wkb))
    if not isinstance(shape, shapely.LineString) or not math.isfinite(shape.length):
        raise ValueError(f"its line {name!r} is no line")
    return Line(str(name), shape, geographic=bool(geographic), laid_out=bool(laid_out))


def _task(entry: Any, mission: Mission) -> Task:
    return _run(entry, mission) if isinstance(entry, list) else entry


def _run(row: list[Any], mission: Mission) -> Run:
    line, start, end = row
    if not (type(line) is int and 0 <= line < len(mission.lines) and min(start, end) > -1):
        raise ValueError("it lists a line that it does not have")
    return Run(line, _number(start), _number(end))


def _stretches(data: Any, mission: Mission) -> Stretches:
    given_up = (SkippedRun(_run(row, mission), str(reason)) for *row, reason in data["given_up"])
    begun = None if data["begun"] is None else _run(data["begun"], mission)
    stretches = Stretches(given_up=tuple(given_up), begun=begun)
    for row in data["sailed"]:
        stretches = stretches.with_sailed(_run(row, mission))
    return stretches


def _layout(pattern: list[Any], coverage: float | None, warnings: list[str]) -> Layout:
    share = None if coverage is None else _number(coverage)
    return Layout(tuple(pattern), share, tuple(map(str, warnings)))


def _zone(
    shape: shapely.Geometry, keep_in: bool, geographic: bool, radius: float, source: str
) -> Zone:
    return Zone(
        shape, keep_in=keep_in, geographic=geographic, radius=_number(radius), source=source
    )


def _number(value: Any) -> float:
    if not math.isfinite(value):
        raise ValueError(f"{value} is not a number")
    return float(value)
