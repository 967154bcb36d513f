"""One planning job, which keeps an eye on the chart while it works.

A new map does not start the job again, or a map that keeps changing would starve it. Instead it is
held at once against the route being sailed, and against the new route before that is returned.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ..chart.chart import Chart
from ..errors import PlannerError
from ..kernels.thread_pool import thread_count
from ..planner.warm_up import warm_up
from .jobs import Job
from .leg_tracker import Course, Helm
from .replanning import Situation, Zones, replan


class Lookout:
    def __init__(
        self,
        situation: Situation,
        helm: Helm | None,
        newest_zones: Callable[[], Zones],
        stop_boat: Callable[[], None],
    ) -> None:
        self._situation, self._sailed = situation, helm.course if helm else None
        self._behind = set(helm.book.visited if helm else ())
        self._newest_zones, self._stop_boat = newest_zones, stop_boat
        self._chart: Chart | None = None
        self.zones: Zones | None = None
        """Those that the result answers to."""

    def run(self, job: Job, *, keep_if_safe: bool) -> Course:
        def progress(*_: object) -> None:
            job.progress()
            self._look(job)

        progress()
        course = self._sailed if keep_if_safe else None
        while True:
            course = course or replan(self._situation, progress, for_detour=keep_if_safe)
            progress()
            chart, zones = self._chart, self.zones
            if chart:  # With its graph built, finding a leg is quick.
                warm_up()
                chart.graph(thread_count(course.settings.threads), progress)
            progress()
            if not self._blocks(course):
                self.zones = zones
                return course._replace(chart=chart)
            course = None

    def _look(self, job: Job) -> None:
        if (zones := self._newest_zones()) is self.zones:
            return
        self.zones, self._situation = zones, replace(self._situation, zones=zones)
        try:
            self._chart = self._situation.chart()
        except PlannerError:  # Obstacles that cannot be read are obstacles still.
            job.post(self._stop_boat)
            raise
        if self._sailed and self._blocks(self._sailed):
            self._sailed = None
            job.post(self._stop_boat)

    def _blocks(self, course: Course) -> bool:
        """Whether the chart blocks a route; of the one being sailed, from the last visit on."""
        if not self._chart or self._chart is course.chart:
            return False
        route = course.plan.route
        visits = [k for k, corner in enumerate(route) if corner.station in self._behind]
        first = max(visits, default=0) if course is self._sailed else 0
        return self._chart.first_hazard(route[first:]) is not None
