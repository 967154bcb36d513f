"""What the navigator is doing, for the report, the markers and the diagnostics."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..chart.frame import positions
from ..display.report import mission_data, plan_data
from ..model import LatLon, Plan, Skipped, Sortie
from ..planner.request import Stop
from .estimation.position import Sample
from .progress import Progress
from .replanning.remainder import ActivePlan
from .states import Phase, State


class Status(NamedTuple):
    state: State
    progress: Progress
    active: ActivePlan | None
    target: Stop | None
    leg: Sortie | None
    boat: Sample | None
    is_stale: bool
    datum: LatLon | None
    datum_source: str | None
    errors: list[str]
    warnings: list[str]

    def skipped(self, plan: Plan) -> list[Skipped]:
        by_hand = [Skipped(index, "skipped by the operator") for index in self.progress.skipped]
        return sorted({each.station: each for each in (*plan.skipped, *by_hand)}.values())

    def distance_left(self, plan: Plan) -> float:
        """The present leg, and the route beyond its target."""
        ahead = set(self.progress.ahead)
        if self.progress.phase is Phase.DONE:
            return 0.0
        if self.leg and self.target:
            return self.leg.length_m + _length_beyond(plan, self.target.station, ahead)
        return _length_beyond(plan, self.progress.holding, ahead)

    def report(self) -> dict[str, Any]:
        plan = self.active.plan if self.active else None
        if plan:
            data = plan_data(replace(plan, skipped=tuple(self.skipped(plan))))
        else:
            data = mission_data(self.progress.mission)
            data |= {"order": [], "route": [], "sorties": [], "skipped": [], "closed": False}
            data |= {"length_m": 0.0, "duration_s": 0.0}
            data |= {"lower_bound_m": None, "lower_bound_s": None}
        return data | {
            "state": self.state.value,
            "visited": list(self.progress.visited),
            "next": self.target.station if self.target else None,
            "distance_left_m": self.distance_left(plan) if plan else None,
            "datum": self.datum._asdict() if self.datum else None,
            "datum_source": self.datum_source,
            "warnings": list(dict.fromkeys([*data["warnings"], *self.warnings])),
            "error": "; ".join(self.errors) or None,
        }


def _length_beyond(plan: Plan, station: int | None, ahead: set[int]) -> float:
    """From a station to the end. Without one, the sorties that have yet to begin."""
    route = plan.route
    for k, corner in enumerate(route):
        if station is not None and corner.station == station:
            return float(np.hypot(*np.diff(positions(route[k:]), axis=0).T).sum())
    return sum(each.length_m for each in plan.sorties if ahead.intersection(each.order))
