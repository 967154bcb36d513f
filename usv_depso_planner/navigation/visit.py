"""What happened at a station, where and when."""

from collections.abc import Callable
from datetime import datetime, timezone
from typing import Any, NamedTuple

from ..model import LatLon
from .states import Event

Locate = Callable[[complex], LatLon | None]
"""Where on the Earth the boat is, when it is at that point."""
REACHED, HOLDING = "reached", "holding"
SKIPPED = "skipped by the operator"
HOLD_OUTCOMES = {
    Event.DWELL_ENDS: "held",
    Event.SAMPLED: "sampled",
    Event.SAMPLER_TIMES_OUT: "sampler timed out",
    Event.SKIP: "cut short by the operator",
    Event.RETURN_HOME: "cut short by the operator",
    Event.RESTART: "cut short by the operator",
    Event.STATION_IS_REMOVED: "cut short: the station was removed",
    Event.BATTERY_RUNS_LOW: "cut short: the battery was low",
    Event.HOLD_IS_GIVEN_UP: "cut short: the boat could not stay on station",
}


class Visit(NamedTuple):
    """The position is the boat's at the cue, or where it was when the station was skipped."""

    station: str
    station_index: int | None
    """None once the station has left the mission."""
    time: float
    """Unix time."""
    outcome: str
    x: float | None = None
    y: float | None = None
    lat: float | None = None
    lon: float | None = None
    distance_m: float | None = None
    seconds_on_station: float = 0.0

    def data(self) -> dict[str, Any]:
        """As the report and the visit log give it."""
        moment = datetime.fromtimestamp(self.time, timezone.utc).isoformat(timespec="milliseconds")
        return {
            "station": self.station,
            "index": self.station_index,
            "time_utc": moment.replace("+00:00", "Z"),
            "lat": _rounded(self.lat, 8),
            "lon": _rounded(self.lon, 8),
            "x": _rounded(self.x, 3),
            "y": _rounded(self.y, 3),
            "distance_m": _rounded(self.distance_m, 2),
            "seconds_on_station": round(self.seconds_on_station, 1),
            "outcome": self.outcome,
        }


def _rounded(value: float | None, digits: int) -> float | None:
    return None if value is None else round(value, digits) + 0.0
