"""What is left to do, in the order that the last plan gave it."""

from collections import defaultdict

import numpy as np

from ...chart.frame import positions
from ...chart.lines import points_of_run
from ...model import Mission, Run, Station
from ...planner.request import Task
from ..lines.stretches import outside, overlaps, span_of
from ..progress import Progress
from ..states import RETURNING


def lead_of(progress: Progress) -> Run | None:
    """The rest of the run that the boat has begun, unless it is on its way home."""
    begun = None if progress.phase in RETURNING else progress.lines.begun
    return next(iter(progress.lines.open_parts(begun)), None) if begun else None


def tasks_left(
    progress: Progress, stations: set[int], mission: Mission, lead: Run | None
) -> tuple[list[Task], list[Task]]:
    """Those that have an order, and the others. A stretch that a plan has split is whole again."""
    runs: dict[int, list[Run]] = defaultdict(list)
    for run in progress.lines.left(mission):
        runs[run.line] += outside(run, [span_of(lead)]) if lead and overlaps(run, lead) else [run]
    ordered: list[Task] = []
    for task in progress.ahead:
        if not isinstance(task, Run):
            ordered += [task] if task in stations else []
            continue
        for run in [each for each in runs[task.line] if overlaps(each, task)]:
            runs[task.line].remove(run)
            ordered.append(run if task.is_forward else run.reversed())
    added = sorted(stations.difference(ordered))
    return ordered, [*added, *(run for each in runs.values() for run in each)]


def with_inserted(
    order: list[Task], added: list[Task], mission: Mission, start: Station
) -> list[Task]:
    """Each added task goes after the nearest of those that have an order."""
    tasks = order + added
    if not (order and added) or len(order) * len(added) > 4_000_000:
        return tasks
    stations = positions(mission.stations)
    points = np.array(
        [points_of_run(mission, t)[-1] if isinstance(t, Run) else stations[t] for t in tasks]
    )
    known = np.vstack([(start.x, start.y), points[: len(order)]])
    nearest = np.linalg.norm(points[len(order) :, np.newaxis] - known, axis=-1).argmin(axis=1)
    ranks = np.concatenate([np.arange(1, len(known)), nearest + 0.5])
    return [tasks[k] for k in np.argsort(ranks, kind="stable")]
