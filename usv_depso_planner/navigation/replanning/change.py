"""A set of stations and lines that is to replace the one being sailed."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from ...chart.frame import placed
from ...errors import InputError, NoRouteError, PlannerError
from ...limits import MAX_STATIONS
from ...model import LatLon, Mission, Station
from ..progress import Progress
from ..records.fingerprints import Fingerprint, fingerprint, identity


class Change(NamedTuple):
    mission: Mission
    given: Fingerprint
    """As in Progress."""
    clicks: int = 0
    """So many of the last stations are new clicks."""

    @staticmethod
    def to(mission: Mission, progress: Progress) -> Change:
        """A whole set. If its stations came as the same before, what was clicked in stays."""
        given, count = fingerprint(mission), len(mission.stations)
        is_same = given.stations == progress.given.stations and any(progress.given)
        clicked = progress.mission.stations[count:] if is_same else ()
        return Change(replace(mission, stations=mission.stations + clicked), given)

    @staticmethod
    def none(progress: Progress) -> Change:
        lines = tuple(line for line in progress.mission.lines if not line.laid_out)
        return Change(replace(progress.mission, lines=lines), progress.given)

    def with_click(self, x: float, y: float, datum: LatLon | None) -> Change | None:
        """None if there is a station at that very point already."""
        stations = self.mission.stations
        if len(stations) >= MAX_STATIONS:
            raise InputError(f"the mission has {MAX_STATIONS:,} stations, which is the limit")
        (station,) = placed(
            [Station(f"#{len(stations)}", x, y)], datum if self.mission.datum else None
        )
        if identity(station) in map(identity, stations):
            return None
        return Change(
            replace(self.mission, stations=(*stations, station)), self.given, self.clicks + 1
        )

    def without(self, error: PlannerError) -> Change | None:
        """This change less the clicks that the error blames, if that leaves something to try."""
        stations = self.mission.stations
        blamed = error.stations if isinstance(error, NoRouteError) else ()
        if not blamed or min(blamed) < len(stations) - self.clicks:
            return None
        kept = tuple(station for index, station in enumerate(stations) if index not in blamed)
        return Change(replace(self.mission, stations=kept), self.given, self.clicks - len(blamed))

    def applied(self, progress: Progress) -> Progress:
        return progress.carried_over(self.mission, self.given)
