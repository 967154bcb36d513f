"""The operator's and the sampler's calls. Each says what follows, or raises why it cannot."""

from dataclasses import replace
from typing import NamedTuple

from ...chart.frame import placed
from ...chart.lines import whole_runs
from ...errors import NoRouteError, PlannerError, counted, listed
from ...model import Run
from ...planner.request import Stop, Task, line_label
from ..arrivals import visit_at
from ..lines.stretches import Stretches
from ..progress import Progress
from ..states import RETURNING, WORKING, Event, Mode, Phase
from ..status import Status
from ..visit import SKIPPED


class Decision(NamedTuple):
    progress: Progress
    message: str
    replan: bool = True
    withdraw: bool = False
    """The present plan must not be sailed meanwhile."""


def skip(status: Status) -> Decision:
    progress, stations = status.progress, status.progress.mission.stations
    if progress.holding is not None and status.active:
        message = f"the hold at {stations[progress.holding].name} is ended"
        return Decision(progress.after(Event.SKIP), message, replan=False)
    if not (tasks := _to_skip(status)):
        raise PlannerError("there is no next station to skip")
    chosen = [task for task in tasks if not isinstance(task, Run)]
    for index, place in zip(
        chosen, placed([stations[k] for k in chosen], status.datum), strict=True
    ):
        boat = status.boat.point if status.boat and not status.doubt else None
        visit = visit_at(Stop(place, index), boat, status.locate, SKIPPED)
        progress = progress.with_skipped(index, visit)
    runs = [task for task in tasks if isinstance(task, Run)]
    for run in runs:
        progress = progress.with_given_up(run, SKIPPED)
    names = [stations[index].name for index in chosen]
    lines = listed([*dict.fromkeys(line_label(progress.mission, run) for run in runs)])
    return Decision(progress, f"skipped {', '.join(filter(None, [*names, lines]))}")


def _to_skip(status: Status) -> list[Task]:
    """What blocks the route. Else the next station, or all that is left of the present line."""
    progress, error = status.progress, status.blocked_by
    if isinstance(error, NoRouteError):
        stations = [index for index in progress.left if index in error.stations]
        runs = [part for run in error.runs for part in progress.lines.open_parts(run)]
        if stations or runs:
            return [*stations, *runs]
    first = progress.ahead[:1]
    if first and isinstance(first[0], Run) and status.active:
        return [whole_runs(status.active.plan.mission)[first[0].line]]
    return first


def what_is_left(progress: Progress) -> str:
    stations = counted(len(progress.left), "station")
    lines = counted(len({run.line for run in progress.runs_ahead}), "line")
    if not progress.mission.lines:
        return stations
    return f"{stations} and {lines}" if progress.mission.stations else lines


def return_home(status: Status) -> Decision:
    return Decision(
        status.progress.after(Event.RETURN_HOME), "returning home", withdraw=_is_unplaced(status)
    )


def pause(status: Status) -> Decision:
    message = "paused; ~/resume goes on"
    return Decision(status.progress.after(Event.PAUSE), message, replan=False)


def resume(status: Status) -> Decision:
    progress = status.progress
    if progress.mode is not Mode.RUNNING and progress.phase in (*RETURNING, Phase.DONE):
        message = "the mission is finished" if progress.phase is Phase.DONE else "returning home"
        return Decision(progress.after(Event.CONTINUE), message, replan=False)
    if progress.phase is Phase.DONE:
        raise PlannerError("the mission is finished; restart sails it again")
    return Decision(
        progress.after(Event.CONTINUE if progress.phase in WORKING else Event.RESUME),
        f"resuming with {what_is_left(progress)} left",
        withdraw=_is_unplaced(status) or bool(status.active and status.active.only_home),
    )


def restart(status: Status) -> Decision:
    progress = replace(status.progress.after(Event.RESTART), visited=(), skipped=())
    message = f"restarting with every station{' and line' if progress.mission.lines else ''}"
    return Decision(replace(progress, lines=Stretches()), message, withdraw=True)


def sampled(status: Status) -> Decision:
    progress = status.progress
    if progress.holding is None or not status.options.sampler_timeout:
        why = (
            "no hold is waiting" if status.options.sampler_timeout else "sampler_timeout is not set"
        )
        raise PlannerError(f"{why}, so nothing changes")
    name = progress.mission.stations[progress.holding].name
    return Decision(progress.after(Event.SAMPLED), f"{name} is sampled", replan=False)


def _is_unplaced(status: Status) -> bool:
    """The plan was made while the boat was being carried, and does not know where it is."""
    return status.progress.mode is not Mode.RUNNING and not status.progress.home


DECIDERS = {each.__name__: each for each in (skip, return_home, pause, resume, restart, sampled)}
