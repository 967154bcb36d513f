"""What the navigator is doing, for the report, the markers and the diagnostics."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..chart.frame import positions
from ..display.report import mission_data, plan_data
from ..errors import PlannerError
from ..model import LatLon, Plan, Run, Skipped, Sortie
from ..planner.request import Stop, Task
from .arrivals import is_task
from .estimation.position import PositionEstimator
from .estimation.track import Sample
from .lines.stretches import overlaps
from .options import NavigationOptions
from .progress import Progress
from .replanning.remainder import ActivePlan
from .replanning.replanner import Replanner
from .sailing import Sailing
from .states import Mode, Phase, State, state_with_plan, state_without_plan
from .visit import SKIPPED, Locate


class Status(NamedTuple):
    state: State
    progress: Progress
    active: ActivePlan | None
    target: Stop | None
    leg: Sortie | None
    on_line: str
    boat: Sample | None
    doubt: str
    """Why the boat's position is not trusted."""
    shift: complex
    """From the datum's frame to the odometry's."""
    options: NavigationOptions
    blocked_by: PlannerError | None
    datum: LatLon | None
    datum_source: str | None
    locate: Locate
    errors: list[str]
    warnings: list[str]

    def skipped(self, plan: Plan) -> list[Skipped]:
        reasons = {each.station_index: each.outcome for each in self.progress.earlier_visits}
        under_way = [Skipped(index, reasons.get(index, SKIPPED)) for index in self.progress.skipped]
        return sorted({each.station: each for each in (*plan.skipped, *under_way)}.values())

    def distance_left(self, plan: Plan) -> float:
        """The present leg, and the route beyond its target."""
        ahead, target = self.progress.ahead, self.target
        if self.progress.phase is Phase.DONE:
            return 0.0
        if target and target.run:
            present_m = self.leg.length_m if self.leg else target.run.length_m
            return present_m + _length_beyond(plan, target.run, ahead)
        if self.leg and target:
            return self.leg.length_m + _length_beyond(plan, target.station, ahead)
        return _length_beyond(plan, self.progress.holding, ahead)

    def report(self) -> dict[str, Any]:
        plan = self.active.plan if self.active else None
        if plan:
            data = plan_data(replace(plan, skipped=tuple(self.skipped(plan))))
        else:
            data = mission_data(self.progress.mission)
            data |= {"order": [], "route": [], "sorties": [], "skipped": [], "closed": False}
            data |= {"length_m": 0.0, "duration_s": 0.0}
            data |= {"lower_bound_m": None, "lower_bound_s": None, "least_depth_m": None}
            data |= {"lines": [], "coverage": None, "skipped_lines": []}
        return data | {
            "state": self.state.value,
            "visited": list(self.progress.visited),
            "visits": [visit.data() for visit in self.progress.visits],
            "next": self.target.station if self.target else None,
            "on_line": self.on_line or None,
            "line_progress": self.progress.lines.data(self.progress.mission),
            "distance_left_m": self.distance_left(plan) if plan else None,
            "datum": self.datum._asdict() if self.datum else None,
            "datum_source": self.datum_source,
            "shift": {"x": self.shift.real, "y": self.shift.imag},
            "warnings": list(dict.fromkeys([*data["warnings"], *self.warnings])),
            "error": "; ".join(self.errors) or None,
        }


def status_of(
    progress: Progress,
    replanner: Replanner,
    sailing: Sailing,
    position: PositionEstimator,
    options: NavigationOptions,
    shift: complex,
    warnings: list[str],
) -> Status:
    active, datums, phase, mode = (
        replanner.last_good,
        position.frames.datums,
        progress.phase,
        progress.mode,
    )
    target, tracker = active.target(progress) if active else None, sailing.tracker
    if active:
        heads_home = target is not None and not is_task(target)
        state = state_with_plan(
            phase, mode, has_position=bool(position.boat), heads_home=heads_home
        )
        if datums.source == "mission" and not all(z.geographic for z in active.plan.mission.zones):
            warnings.append("the map is placed by a datum that is only a guess: set that parameter")
        warnings += active.plan.warnings
    else:
        has_stations = bool(replanner.refused) or not progress.mission.is_empty
        state = state_without_plan(mode, is_planning=replanner.busy, has_stations=has_stations)
    leads_to_target = mode is Mode.RUNNING and phase is not Phase.HOLDING
    return Status(
        state=state,
        progress=progress,
        active=active,
        target=target,
        leg=tracker.leg if leads_to_target else None,
        on_line=sailing.keeper.on_line,
        boat=position.boat,
        doubt=position.doubt,
        shift=shift,
        options=options,
        blocked_by=None if active or replanner.refused else replanner.error,
        datum=datums.best,
        datum_source=datums.source,
        locate=position.frames.place_of,
        errors=list(filter(None, [str(replanner.error or ""), tracker.fault])),
        warnings=list(dict.fromkeys(filter(None, warnings))),
    )


def _length_beyond(plan: Plan, task: Task | None, ahead: list[Task]) -> float:
    """From a task to the end. Without one, the sorties that have yet to begin."""
    route = plan.route
    for k in reversed(range(len(route) if task is not None else 0)):
        run = route[k].run
        if route[k].station == task or (run and isinstance(task, Run) and overlaps(run, task)):
            return float(np.hypot(*np.diff(positions(route[k:]), axis=0).T).sum())
    tasks = set(ahead)
    ends = {(each.line, each.end_m) for each in ahead if isinstance(each, Run)}
    return sum(
        each.length_m
        for each in plan.sorties
        if tasks.intersection(each.order) or any((r.line, r.end_m) in ends for r in each.runs)
    )
