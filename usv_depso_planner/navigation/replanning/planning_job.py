"""One planning job, which checks each new chart while it works.

A new map does not start the job again, or a map that keeps changing would starve it. Instead it is
held at once against the plan being sailed, and against the new plan before that is returned.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile

from ...chart.chart import Chart
from ...errors import PlannerError
from ...model import Sortie, Station
from ...planner.request import Stop
from ...planner.warm_up import warm_up_for_voyage
from ...planner.ways import plan_leg
from ..progress import Progress
from .job_runner import Job
from .remainder import ActivePlan, ChartSource, Situation, plan_remainder


@dataclass
class PlanningJob:
    situation: Situation
    sailed: ActivePlan | None
    progress: Progress
    """Of the plan being sailed."""
    keep_if_safe: bool
    newest_zones: Callable[[], ChartSource]
    present_leg: Callable[[], Sortie | None]
    stop_boat: Callable[[], None]
    zones: ChartSource | None = None
    """Those that the result answers to."""
    chart: Chart | None = None

    def run(self, job: Job) -> ActivePlan:
        def check(*_: object) -> None:
            job.stop_if_replaced()
            self._check_chart(job)

        check()
        active = self.sailed if self.keep_if_safe else None
        while True:
            active = active or plan_remainder(self.situation, check, for_detour=self.keep_if_safe)
            check()
            self._rehearse_legs(active)
            check()
            if not self._blocks(active):
                return active._replace(chart=self.chart)
            active = None

    def _rehearse_legs(self, active: ActivePlan) -> None:
        """The graph keeps what this finds, so the steering thread finds the boat's legs quickly."""
        if not self.chart:
            return
        warm_up_for_voyage(active.settings)
        leg = self.present_leg()
        route = leg.route if leg else active.plan.route[:1]
        ends = [Station("", corner.x, corner.y) for corner in (route[0], route[-1])]
        for start, end in pairwise([*ends, active.home]):
            with suppress(PlannerError):
                plan_leg(active.plan.mission, Stop(start), Stop(end), active.settings, self.chart)

    def _check_chart(self, job: Job) -> None:
        if (zones := self.newest_zones()) is self.zones:
            return
        self.zones, self.situation = zones, replace(self.situation, zones=zones)
        try:
            self.chart = self.situation.chart()
        except PlannerError:  # Obstacles that cannot be read are obstacles still.
            job.post(self.stop_boat)
            raise
        if self.sailed and (self._blocks(self.sailed) or self._blocks_leg(self.sailed)):
            self.sailed = None
            job.post(self.stop_boat)

    def _blocks_leg(self, sailed: ActivePlan) -> bool:
        """It may lie off the route, and a search would keep it from being mended in time."""
        chart, leg = self.chart, self.present_leg()
        if self.keep_if_safe or not (chart and leg) or chart is sailed.chart:
            return False
        was_safe = not (sailed.chart and sailed.chart.first_hazard(leg.route))
        return was_safe and chart.first_hazard(leg.route) is not None

    def _blocks(self, active: ActivePlan) -> bool:
        """Whether the chart blocks a route; of the one being sailed, from the last task done."""
        if not self.chart or self.chart is active.chart:
            return False
        route, visited = active.plan.route, set(self.progress.visited)
        runs = takewhile(lambda run: not self.progress.lines.open_parts(run), active.plan.runs)
        done = {*visited, *runs}
        behind = [k for k, corner in enumerate(route) if done & {corner.station, corner.run}]
        first = max(behind, default=0) if active is self.sailed else 0
        return self.chart.first_hazard(route[first:]) is not None
