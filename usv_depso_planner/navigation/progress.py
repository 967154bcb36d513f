"""How far a mission has come: all that has to outlive the node."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from ..model import Line, Mission, Plan, Run, Sortie, Station
from ..planner.request import Task
from .lines.layout import Layout
from .lines.stretches import Stretches, outside, span_of
from .records.fingerprints import Fingerprint, identity, line_identity
from .states import Event, Mode, Phase, transition
from .visit import HOLD_OUTCOMES, HOLDING, Visit


@dataclass(frozen=True)
class Progress:
    mission: Mission = field(default_factory=lambda: Mission(()))
    """As it was given: in degrees or in metres, and without the chart. With a survey's lines."""
    given: Fingerprint = field(default_factory=Fingerprint)
    """The fingerprint of the set as it came, before any station was clicked into it."""
    home: Station | None = None
    """Fixed when the boat is first given a route."""
    visited: tuple[int, ...] = ()
    skipped: tuple[int, ...] = ()
    sorties: tuple[tuple[Task, ...], ...] = ()
    """The stations and runs ahead, in order. After the first sortie the boat comes home."""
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
    lines: Stretches = field(default_factory=Stretches)
    layout: Layout | None = None
    """None until the survey's lines are laid out."""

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
    def ahead(self) -> list[Task]:
        return [task for sortie in self.sorties for task in sortie]

    @property
    def runs_ahead(self) -> list[Run]:
        return [task for task in self.ahead if isinstance(task, Run)]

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

    def with_sailed(self, part: Run) -> Progress:
        """The beginning of the next run."""
        (run, *first), *later = self.sorties
        assert isinstance(run, Run)
        rest = outside(run, [span_of(part)])
        lines = replace(self.lines.with_sailed(part), begun=rest[0] if rest else None)
        return replace(self, lines=lines, sorties=((*rest, *first), *later))

    def with_given_up(self, run: Run, reason: str) -> Progress:
        progress = replace(self, lines=self.lines.with_given_up(run, reason))
        return replace(progress, sorties=tuple(map(progress._open, self.sorties)))

    def with_lines(self, lines: tuple[Line, ...], layout: Layout | None) -> Progress:
        """Lines that stay as they are keep their progress."""
        old = self.mission.lines
        new = _matched([*map(line_identity, old)], map(line_identity, lines))

        def mapped(tasks: Sequence[Task]) -> tuple[Task, ...]:
            kept = (task for task in tasks if not isinstance(task, Run) or task.line in new)
            return tuple(t._replace(line=new[t.line]) if isinstance(t, Run) else t for t in kept)

        return replace(
            self,
            mission=replace(self.mission, lines=lines),
            sorties=tuple(map(mapped, self.sorties)),
            lines=self.lines.renumbered(new),
            layout=layout,
        )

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
        """Take a new plan's order. Some of it may have been done while it was being made."""
        if only_home:  # The rest is planned when the boat sets out again.
            unplanned = sorted(set(self.left).difference(self.ahead))
            planned = {run.line for run in self.runs_ahead}
            runs = [run for run in self.lines.left(plan.mission) if run.line not in planned]
            sorties = [(), (*self.ahead, *unplanned, *runs)]
        else:
            sorties = [self._open(_tasks_of(sortie)) for sortie in plan.sorties]
        progress = replace(self, sorties=tuple(sorties))
        return progress.after(Event.SKIPPED_STATIONS_OPEN_UP) if progress.ahead else progress

    def carried_over(self, mission: Mission, given: Fingerprint) -> Progress:
        """This progress, for a changed set. Stations at one position are matched in turn."""
        old = [*map(identity, self.mission.stations)]
        new = _matched(old, map(identity, mission.stations), first=self.visited)
        layout = self.layout if given.survey == self.given.survey else None
        laid_out = (line for line in self.mission.lines if line.laid_out and layout)
        relined = self.with_lines((*mission.lines, *laid_out), layout)

        def mapped(indices: Sequence[int]) -> tuple[int, ...]:
            return tuple(new[index] for index in indices if index in new)

        def ahead(tasks: Sequence[Task]) -> tuple[Task, ...]:
            kept = (task for task in tasks if isinstance(task, Run) or task in new)
            return tuple(task if isinstance(task, Run) else new[task] for task in kept)

        def renumbered(visit: Visit) -> Visit:
            index = visit.station_index
            return visit._replace(station_index=None if index is None else new.get(index))

        is_wholly_new = self.phase is Phase.DONE and not (new or relined.lines)
        has_new_home = mission.home not in (None, self.mission.home)
        progress = replace(
            relined,
            mission=replace(mission, lines=relined.mission.lines),
            given=given,
            home=None if is_wholly_new or has_new_home else self.home,
            visited=mapped(self.visited),
            skipped=mapped(self.skipped),
            sorties=tuple(map(ahead, relined.sorties)),
            holding=None if self.holding is None else new.get(self.holding),
            earlier_visits=() if is_wholly_new else tuple(map(renumbered, self.earlier_visits)),
        )
        if self.phase is Phase.DONE:
            return progress.after(Event.NEW_STATIONS)
        return progress.after(Event.STATION_IS_REMOVED) if progress.holding is None else progress

    def _open(self, tasks: Iterable[Task]) -> tuple[Task, ...]:
        behind = {*self.visited, *self.skipped}

        def parts(task: Task) -> Sequence[Task]:
            return self.lines.open_parts(task) if isinstance(task, Run) else [task]

        return tuple(part for task in tasks if task not in behind for part in parts(task))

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


def _tasks_of(sortie: Sortie) -> list[Task]:
    tasks = (task for corner in sortie.route for task in (corner.run, corner.station))
    return [task for task in dict.fromkeys(tasks) if task is not None]


def _matched(
    old: Sequence[Hashable], new: Iterable[Hashable], first: Sequence[int] = ()
) -> dict[int, int]:
    """The new index of each old one that has any. Equal ones are matched in turn."""
    places = defaultdict(list)
    for index, key in reversed(list(enumerate(new))):
        places[key].append(index)
    indices = dict.fromkeys([*first, *range(len(old))])
    return {index: places[old[index]].pop() for index in indices if places[old[index]]}
