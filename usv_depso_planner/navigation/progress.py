"""How far a mission has come: all that has to outlive the node."""

from __future__ import annotations

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ..model import Mission, Plan, Station
from .states import Event, Mode, Phase, transition
from .visit import HOLD_OUTCOMES, HOLDING, Visit


def identity(station: Station) -> tuple[float, float]:
    """A station is known by its position, to about a millimetre."""
    if station.lat is None or station.lon is None:
        return round(station.x, 3) + 0.0, round(station.y, 3) + 0.0
    return round(station.lat, 8) + 0.0, round(station.lon, 8) + 0.0


def fingerprint(mission: Mission) -> str:
    """The same for the same stations in any order."""
    return hashlib.sha256(repr(sorted(map(identity, mission.stations))).encode()).hexdigest()


@dataclass(frozen=True)
class Progress:
    mission: Mission = field(default_factory=lambda: Mission(()))
    """As it was given: in degrees or in metres, and without the chart."""
    given: str = ""
    """The fingerprint of the set as it came, before any station was clicked into it."""
    home: Station | None = None
    """Fixed when the boat is first given a route."""
    visited: tuple[int, ...] = ()
    skipped: tuple[int, ...] = ()
    sorties: tuple[tuple[int, ...], ...] = ()
    """The stations ahead, in order. After the first sortie the boat comes home."""
    phase: Phase = Phase.SAILING
    holding: int | None = None
    """The station, while the phase is HOLDING."""
    used_s: float = 0.0
    """The planned time of what this sortie has done."""
    mode: Mode = Mode.NOT_STARTED
    held_s: float = 0.0
    """On station, in this hold. After a restart of the node the hold begins again."""
    earlier_visits: tuple[Visit, ...] = ()
    """Without `held_s`."""

    @property
    def visits(self) -> tuple[Visit, ...]:
        """Of visited and skipped stations alike."""
        return self._with_open_visit(HOLDING) if self.held_s else self.earlier_visits

    @property
    def left(self) -> list[int]:
        """The stations neither visited nor skipped, in input order."""
        behind = {*self.visited, *self.skipped}
        return [index for index in range(len(self.mission.stations)) if index not in behind]

    @property
    def ahead(self) -> list[int]:
        return [index for sortie in self.sorties for index in sortie]

    def after(self, event: Event) -> Progress:
        phase, mode = transition(self.phase, self.mode, event)
        progress = replace(self, phase=phase, mode=mode)
        if self.phase is Phase.HOLDING and phase is not Phase.HOLDING:
            visits = self._with_open_visit(HOLD_OUTCOMES[event])
            progress = replace(progress, holding=None, held_s=0.0, earlier_visits=visits)
        if event in (Event.RESUME, Event.RESTART, Event.SORTIE_ENDS, Event.MISSION_ENDS):
            # The next sortie becomes the first.
            progress = replace(progress, sorties=tuple(filter(None, self.sorties)))
        return progress

    def with_visit(self, station: int, visit: Visit) -> Progress:
        progress = replace(self._without(station, visit), visited=(*self.visited, station))
        if visit.outcome != HOLDING:
            return progress
        return replace(progress, holding=station).after(Event.HOLD_BEGINS)

    def with_skipped(self, station: int, visit: Visit) -> Progress:
        return replace(self._without(station, visit), skipped=(*self.skipped, station))

    def without_last_visit(self) -> Progress:
        """That station is the next again."""
        first, *later = self.sorties or [()]
        return replace(
            self.after(Event.SKIP),
            visited=self.visited[:-1],
            sorties=((self.visited[-1], *first), *later),
            earlier_visits=self.earlier_visits[:-1],
        )

    def at_end_of_sortie(self) -> Progress:
        event = Event.SORTIE_ENDS if self.ahead else Event.MISSION_ENDS
        return replace(self, used_s=0.0).after(event)

    def with_order(self, plan: Plan, *, only_home: bool) -> Progress:
        """Take a new plan's order. Stations may have been visited while it was being made."""
        left = set(self.left)
        if only_home:  # The rest is planned when the boat sets out again.
            sorties = [[], self.ahead + sorted(left - set(self.ahead))]
        else:
            sorties = [[k for k in sortie.order if k in left] for sortie in plan.sorties]
        progress = replace(self, sorties=tuple(map(tuple, sorties)))
        return progress.after(Event.SKIPPED_STATIONS_OPEN_UP) if progress.ahead else progress

    def carried_over(self, mission: Mission, given: str) -> Progress:
        """This progress, for a changed set. Stations at one position are matched in turn."""
        places = defaultdict(list)
        for index, station in reversed(list(enumerate(mission.stations))):
            places[identity(station)].append(index)
        new = {}
        for index in dict.fromkeys([*self.visited, *range(len(self.mission.stations))]):
            if matches := places[identity(self.mission.stations[index])]:
                new[index] = matches.pop()

        def mapped(indices: Sequence[int]) -> tuple[int, ...]:
            return tuple(new[index] for index in indices if index in new)

        def renumbered(visit: Visit) -> Visit:
            index = visit.station_index
            return visit._replace(station_index=None if index is None else new.get(index))

        is_wholly_new = self.phase is Phase.DONE and not new
        has_new_home = mission.home not in (None, self.mission.home)
        progress = replace(
            self,
            mission=mission,
            given=given,
            home=None if is_wholly_new or has_new_home else self.home,
            visited=mapped(self.visited),
            skipped=mapped(self.skipped),
            sorties=tuple(map(mapped, self.sorties)),
            holding=None if self.holding is None else new.get(self.holding),
            earlier_visits=() if is_wholly_new else tuple(map(renumbered, self.earlier_visits)),
        )
        if self.phase is Phase.DONE:
            return progress.after(Event.NEW_STATIONS)
        return progress.after(Event.STATION_IS_REMOVED) if progress.holding is None else progress

    def _without(self, station: int, visit: Visit) -> Progress:
        sorties = tuple(tuple(k for k in sortie if k != station) for sortie in self.sorties)
        return replace(self, sorties=sorties, earlier_visits=(*self.earlier_visits, visit))

    def _with_open_visit(self, outcome: str) -> tuple[Visit, ...]:
        return tuple(
            each._replace(outcome=outcome, seconds_on_station=each.seconds_on_station + self.held_s)
            if each.outcome == HOLDING
            else each
            for each in self.earlier_visits
        )
