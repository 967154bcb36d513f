"""What is to be planned: from where, through which stations, to where."""

import difflib
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..chart.frame import placed
from ..chart.lines import points_of_run, whole_runs
from ..errors import InputError
from ..model import Mission, Run, Station
from ..settings import Settings

Task = int | Run
"""A station to visit, by its index, or a run to sail."""


class Stop(NamedTuple):
    place: Station
    station: int | None = None
    """The index of the station that is visited here, if any."""
    run: Run | None = None
    """What begins here, at an end of a line."""

    @property
    def label(self) -> str:
        """What a message calls it."""
        name = self.place.name
        if self.station is None:
            return name
        return (
            f"station {name}"
            if name == f"#{self.station}"
            else f"station {name!r} (#{self.station})"
        )


@dataclass(frozen=True)
class Request:
    start: Stop
    tasks: tuple[Task, ...]
    """To do on the way. A run may be turned round."""
    end: Stop | None
    """None to end wherever is best."""
    start_may_move: bool = False
    """Nobody chose the start, so another place may stand in if it cannot be reached."""
    inertia: float | None = None
    """The tasks' order stands unless another saves more than this share. None if it has none."""
    first_endurance: float | None = None
    """The seconds left for the first sortie, when that is under way."""
    later_endurance: float | None = None
    """What the battery really gives. Later sorties keep to it, as far as every station allows."""
    lead: Run | None = None
    """To be sailed first and in its direction, as far as it can be. It is not among the tasks."""

    @property
    def runs(self) -> list[Run]:
        return [task for task in self.tasks if isinstance(task, Run)]

    @property
    def closed(self) -> bool:
        return self.end == Stop(self.start.place)

    def from_start(self, start: Stop) -> "Request":
        """With another start, at which it also ends if it is closed."""
        return replace(
            self,
            start=start,
            end=Stop(start.place) if self.closed or self.end == start else self.end,
        )


def line_label(mission: Mission, run: Run) -> str:
    return f"line {mission.lines[run.line].name!r}"


def start_on(mission: Mission, run: Run) -> Stop:
    """For a mission of lines alone, without a home."""
    x, y = points_of_run(mission, run)[0].tolist()
    return Stop(placed([Station("the start", x, y)], mission.datum)[0])


def whole_request(mission: Mission, settings: Settings) -> Request:
    """Every station and line, between the ends that the settings and the mission give."""
    if not (mission.stations or mission.lines):
        raise InputError("the mission has no station")
    runs = whole_runs(mission)
    if settings.start is not None:
        start = find_station(mission, settings.start, "start")
    elif mission.home:
        start = Stop(mission.home)
    else:
        start = Stop(mission.stations[0], 0) if mission.stations else start_on(mission, runs[0])
    end = None if settings.end is None else find_station(mission, settings.end, "end")
    if end in (None, start):
        end = None if settings.open else Stop(start.place)
    ends = (start.station, end.station if end else None)
    others = tuple(index for index in range(len(mission.stations)) if index not in ends)
    return Request(
        start, (*others, *runs), end, start_may_move=settings.start is None and not mission.home
    )


def find_station(mission: Mission, wanted: int | str, role: str) -> Stop:
    """By index, or for text by name, else as an index such as "3" or "#3"."""
    names = [station.name for station in mission.stations]
    matches = [index for index, name in enumerate(names) if name == wanted]
    if len(matches) > 1:
        choices = ", ".join(f"#{index}" for index in matches[:5])
        raise InputError(
            f"{role}: {len(matches)} stations are called {wanted!r}; use one of {choices}"
        )
    digits = str(wanted).removeprefix("#")
    if not matches and digits.isdecimal() and len(digits) < 10 and int(digits) < len(names):
        matches = [int(digits)]
    if matches:
        return Stop(mission.stations[matches[0]], matches[0])
    if wanted == "home" and mission.home:
        return Stop(mission.home)
    like = difflib.get_close_matches(str(wanted), names, n=1)
    hint = f"; did you mean {like[0]!r}?" if like and not digits.isdecimal() else ""
    if not names:
        raise InputError(f"{role}: the mission has no station; its lines start from home")
    raise InputError(
        f"{role}: no station is called {wanted!r}, and indices run from 0 to {len(names) - 1}{hint}"
    )
