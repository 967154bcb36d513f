"""How far a mission has come: all that has to outlive the node."""

from __future__ import annotations

import hashlib
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Literal

from ..model import Mission, Plan, Station

Phase = Literal["sailing", "recalled", "low battery", "waiting", "done"]
RETURNING = ("recalled", "low battery")


def identity(station: Station) -> tuple[float, float]:
    """A station is known by its position, to about a millimetre."""
    if station.lat is None or station.lon is None:
        return round(station.x, 3) + 0.0, round(station.y, 3) + 0.0
    return round(station.lat, 8) + 0.0, round(station.lon, 8) + 0.0


def fingerprint(mission: Mission) -> str:
    """The same for the same stations in any order."""
    return hashlib.sha256(repr(sorted(map(identity, mission.stations))).encode()).hexdigest()


@dataclass
class Logbook:
    mission: Mission = field(default_factory=lambda: Mission(()))
    """As it was given: in degrees or in metres, and without the chart."""
    given: str = ""
    """The fingerprint of the set as it came, before any station was clicked into it."""
    launch: Station | None = None
    """Home, from when the boat was first given a route."""
    visited: list[int] = field(default_factory=list)
    passed: list[int] = field(default_factory=list)
    """Skipped by the operator."""
    sorties: list[list[int]] = field(default_factory=list)
    """The stations ahead, in order. After the first list the boat comes home."""
    phase: Phase = "sailing"
    holding: int | None = None
    """The station at which the boat holds position."""
    hold_until: float | None = None
    """Not stored: after a restart the hold begins again."""
    used_s: float = 0.0
    """The planned time of what this sortie has done."""

    @property
    def left(self) -> list[int]:
        """The stations neither visited nor passed, in input order."""
        behind = {*self.visited, *self.passed}
        return [index for index in range(len(self.mission.stations)) if index not in behind]

    @property
    def ahead(self) -> list[int]:
        return [index for sortie in self.sorties for index in sortie]

    def copy(self) -> Logbook:
        sorties = list(map(list, self.sorties))
        return replace(self, visited=[*self.visited], passed=[*self.passed], sorties=sorties)

    def enter(self, plan: Plan, *, only_home: bool) -> None:
        """Take a new plan's order. Stations may have been visited while it was being made."""
        left = set(self.left)
        if only_home:  # The rest is planned when the boat sets out again.
            self.sorties = [[], self.ahead + sorted(left - set(self.ahead))]
        else:
            self.sorties = [[k for k in sortie.order if k in left] for sortie in plan.sorties]
        if self.phase == "done" and self.ahead:  # Somebody may be lifting the boat out.
            self.phase = "waiting"

    def cast_off(self) -> None:
        self.phase, self.sorties = "sailing", list(filter(None, self.sorties))

    def strike(self, station: int) -> None:
        """Take a station off the sorties."""
        self.sorties = [[index for index in each if index != station] for each in self.sorties]

    def carried_over(self, mission: Mission, given: str) -> Logbook:
        """This progress, for a changed set. Stations at one position are matched in turn."""
        places = defaultdict(list)
        for index, station in reversed(list(enumerate(mission.stations))):
            places[identity(station)].append(index)
        new = {}
        for index in dict.fromkeys([*self.visited, *range(len(self.mission.stations))]):
            if matches := places[identity(self.mission.stations[index])]:
                new[index] = matches.pop()

        def mapped(indices: list[int]) -> list[int]:
            return [new[index] for index in indices if index in new]

        book = Logbook(mission, given, self.launch, mapped(self.visited), mapped(self.passed))
        book.sorties, book.used_s = list(map(mapped, self.sorties)), self.used_s
        book.holding = None if self.holding is None else new.get(self.holding)
        book.hold_until = self.hold_until
        book.phase = "sailing" if self.phase == "done" else self.phase
        if (self.phase == "done" and not new) or mission.home not in (None, self.mission.home):
            book.launch = None
        return book
