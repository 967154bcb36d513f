"""The stops of a request that can be reached, and the legs between them."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..chart.chart import Chart
from ..chart.clipping import unclipped
from ..chart.frame import positions
from ..chart.legs import legs_between
from ..chart.lines import points_of_run
from ..chart.pace import Pace
from ..chart.stand_off import StandOffChart, StandOffLegs
from ..chart.visibility.table import OnProgress
from ..chart.water import check_extent, metres
from ..errors import InputError, NoRouteError, listed
from ..kernels.thread_pool import thread_count
from ..limits import MAX_COORDINATE_M, MAX_STATIONS, MAX_STATIONS_WITH_CHART
from ..model import Corner, Mission, Run, Skipped, SkippedRun, Station
from ..search.travel_times import TravelTimes
from ..settings import Settings
from .hints import exchange_hint
from .request import Request, Stop, Task, line_label
from .snapping import snap_advice
from .window_notes import detour_warnings, window_hint

LISTED = 5
"""A message lists so many stations, and counts the rest."""
ROUNDING = 1e-11
"""A sortie that fits exactly must not fail on the last digits of a sum."""


class ReachableStops:
    """Node 0 is the start. The tasks follow, and then the end if it is fixed and elsewhere.

    A run is two nodes in a row: its start and its end.
    """

    def __init__(
        self,
        mission: Mission,
        request: Request,
        settings: Settings,
        chart: Chart | None,
        progress: OnProgress,
    ) -> None:
        self.mission, self.request, self.settings = mission, request, settings
        self.pace = Pace(settings.speed, settings.current)
        self.skipped: list[Skipped] = []
        self.skipped_runs: list[SkippedRun] = []
        self._ways = {run: points_of_run(mission, run) for run in request.runs}
        self._stops = [request.start, *(s for task in request.tasks for s in self._stops_of(task))]
        self._stops += [request.end] if request.end and not request.closed else []
        self._kept = list(range(len(self._stops)))
        _check_size(self._stops, chart)
        points = positions(stop.place for stop in self._stops)
        self._chart, threads = chart, thread_count(settings.threads)
        self._legs = (
            StandOffLegs(points, self.pace, chart, threads, progress)
            if isinstance(chart, StandOffChart) and chart.has_shore
            else legs_between(points, self.pace, chart, threads, progress)
        )
        self._drop_unreachable()
        if mission.datum:
            kept = points[self._kept]
            farthest = self.stop(int(np.hypot(*(kept - np.median(kept, axis=0)).T).argmax()))
            what = f"{farthest.label} lies far off: with the datum, the stations are"
            check_extent(np.vstack([kept, (0, 0)]), what)

    def __len__(self) -> int:
        return len(self._kept)

    @property
    def end(self) -> int | None:
        """The node at which the route ends, or None if that is open."""
        return None if self.request.end is None else self.depot

    @property
    def depot(self) -> int:
        """The node at which every sortie ends; on an open route, the start."""
        return len(self) - 1 if self.request.end and not self.request.closed else 0

    @property
    def has_shortest_legs(self) -> bool:
        """Otherwise a bound on the order of these legs is no bound on every route."""
        return not isinstance(self._legs, StandOffLegs)

    def stop(self, node: int) -> Stop:
        return self._stops[self._kept[node]] if node else self.request.start

    def runs(self) -> dict[int, Run]:
        """By the first of their two nodes."""
        ends = [(node, run) for node in range(1, len(self)) if (run := self.stop(node).run)]
        return dict(ends[::2])

    def travel(self) -> TravelTimes:
        runs = self.runs()
        steps = (np.diff(self._ways[run], axis=0) for run in runs.values())
        seconds = [np.hypot(*self.pace.stretched(each).T).sum() for each in steps]
        return self._legs.travel(self._kept).with_lines(
            [(node, node + 1) for node in runs], seconds
        )

    @property
    def is_measured(self) -> bool:
        """Otherwise `travel` has a lower bound for some legs."""
        return self._legs.is_complete

    def measure(self, legs: Iterable[tuple[int, int]]) -> bool:
        """Measure the legs between some pairs of nodes. False if they all were before."""
        return self._legs.measure(
            [(self._kept[a], self._kept[b]) for a, b in legs if not self._is_run(a, b)]
        )

    def measure_for_sorties(self) -> None:
        self._legs.measure_for_sorties(self._kept[self.depot])

    def needs(self) -> np.ndarray:
        """For each node, the seconds of a sortie that does its task alone."""
        self.measure((self.depot, node) for node in range(len(self)))
        travel = self.travel()
        home = travel.of(self.depot, np.arange(len(self)))
        needs = home + travel.line_times + home[travel.partners] + self.dwells()
        needs[0] = self.dwell(0)
        return needs

    def drifts(self) -> np.ndarray:
        """The seconds that the current adds to any way from the start to each node."""
        points = self._legs.points[self._kept]
        return self.pace.drift(points - points[0])

    def dwell(self, node: int) -> float:
        place, station, _ = self.stop(node)
        if station is None:
            return 0.0
        return self.settings.dwell if place.dwell is None else place.dwell

    def dwells(self) -> np.ndarray:
        return np.array([self.dwell(node) for node in range(len(self))])

    def corners(self, a: int, b: int) -> list[Corner]:
        """The way from node a, not included, to node b."""
        if (run := self.stop(a).run) and self._is_run(a, b):
            return corners_of_run(self.mission, self._chart, run)
        return self._legs.corners(self._kept[a], self._kept[b])

    def warnings(self) -> list[str]:
        distances = ((self._stops[k], self._legs.shore_distance_in_margin(k)) for k in self._kept)
        return (
            [
                f"{stop.label} is {metres(distance)} from the shore, within the clearance of "
                f"{self.settings.clearance:g} m; a short spur reaches it"
                for stop, distance in distances
                if distance is not None
            ]
            + [f"skipped: {reason}" for _, reason in self.skipped]
            + self._run_warnings()
        )

    def _run_warnings(self) -> list[str]:
        lost = metres(sum(run.length_m for run, _ in self.skipped_runs))
        reasons = listed(list(dict.fromkeys(reason for _, reason in self.skipped_runs)), 3)
        return [f"skipped {lost} of lines: {reasons}"] if self.skipped_runs else []

    def leg_warnings(self, legs: Sequence[tuple[int, int]]) -> list[str]:
        """About the ways between some pairs of nodes."""
        narrow = [
            f"from {self.stop(a).label} to {self.stop(b).label}"
            for a, b in legs
            if not self._is_run(a, b) and self._legs.lacks_stand_off(self._kept[a], self._kept[b])
        ]
        more = f", and on {len(narrow) - LISTED} more legs" if len(narrow) > LISTED else ""
        warning = (
            f"{', '.join(narrow[:LISTED])}{more}, the route keeps only the clearance and not the "
            "stand-off, as a passage is barely wide enough; try a slightly smaller clearance"
        )
        ways = (positions([self.stop(a).place, *self.corners(a, b)]) for a, b in legs)
        return ([warning] if narrow else []) + detour_warnings(self.mission, self._chart, ways)

    def _stops_of(self, task: Task) -> list[Stop]:
        if not isinstance(task, Run):
            return [Stop(self.mission.stations[task], task)]
        name, (first, last) = line_label(self.mission, task), self._ways[task][[0, -1]].tolist()
        return [
            Stop(Station(name, *first), run=task),
            Stop(Station(name, *last), run=task.reversed()),
        ]

    def _is_run(self, a: int, b: int) -> bool:
        run = self.stop(a).run
        return run is not None and self.stop(b).run == run.reversed()

    def _drop_unreachable(self) -> None:
        legs, start = self._legs, self._legs.main_place()
        # The fault lies with the start if it is ashore, or if nobody chose it and it lies apart.
        if not self.request.start_may_move and legs.reachable_from(0)[0]:
            start = 0
        lost = np.flatnonzero(~legs.reachable_from(start)).tolist()
        if lost and self.request.start_may_move:
            self._start_at(start)
            lost = [k for k in lost if k in self._kept]
        mission, chart, snap = self.mission, self._chart, self.settings.snap
        faults = {
            k: legs.why_not(start, k) + snap_advice(self._stops[k], mission, chart, snap)
            for k in lost
        }
        hint = (
            exchange_hint(unclipped(mission), [k for k in lost if not self._stops[k].run])
            if mission.stations
            else ""
        )
        self._drop(faults, hint or window_hint(mission, chart, legs.points[lost]))

    def _start_at(self, first: int) -> None:
        """A start on a line stays a stop of that line too. One that was only the start is gone."""
        stop = self._stops[first]
        self.request = self.request.from_start(stop._replace(run=None))
        tasks = (k for k in self._kept if k or self._stops[0].station is not None)
        self._kept = [first, *(k for k in tasks if k != first or stop.run)]

    def drop_out_of_range(self, endurance: float) -> None:
        needs = self.needs()
        self._drop(
            {
                self._kept[node]: f"is out of range: alone it needs an endurance of "
                f"{np.ceil(needs[node]):.0f} s, and there is {endurance:.10g} s"
                for node in np.flatnonzero(needs > endurance * (1 + ROUNDING / 2))
            }
        )

    def _drop(self, faults: dict[int, str], hint: str = "") -> None:
        """Skip the stops at fault if that is allowed, or else raise an error that names them."""
        reasons = {k: f"{self._stops[k].label} {fault}" for k, fault in sorted(faults.items())}
        ends = {self._kept[0], self._kept[self.depot]}
        blamed = {k: index for k in reasons if (index := self._stops[k].station) is not None}
        runs = {run: reasons[k] for k in reasons if (run := self._stops[k].run) in self._ways}
        for k in [k for k in reasons if self._stops[k].run and self._stops[k].run not in runs]:
            del reasons[k]  # A run's two ends are lost together, and one speaks for both.
        hopeless = bool(ends & faults.keys())
        if faults and (hopeless or not self.settings.skip_unreachable):
            named = sorted(reasons, key=lambda k: k not in ends)[:LISTED]
            more = [f"and {len(reasons) - LISTED} more"] if len(reasons) > LISTED else []
            advice = "" if hopeless else ". The skip-unreachable setting would plan the rest"
            raise NoRouteError(
                "; ".join([*(reasons[k] for k in named), *more]) + (hint or advice),
                [*blamed.values()],
                runs=list(runs),
            )
        self.skipped += [Skipped(index, reasons[k] + hint) for k, index in blamed.items()]
        self.skipped_runs += [SkippedRun(*each) for each in runs.items()]
        self._kept = [k for k in self._kept if k not in faults]


def corners_of_run(mission: Mission, chart: Chart | None, run: Run) -> list[Corner]:
    """From its start, not included, to its end."""
    way = points_of_run(mission, run)
    return [Corner(x, y, run=run) for x, y in (chart.steadied(way) if chart else way)[1:].tolist()]


def most_stops(chart: Chart | None) -> int:
    return MAX_STATIONS_WITH_CHART if chart else MAX_STATIONS


def _check_size(stops: list[Stop], chart: Chart | None) -> None:
    limit = most_stops(chart)
    if (count := sum(stop.station is not None or bool(stop.run) for stop in stops)) > limit:
        which = "the limit with a chart" if chart else "the limit"
        what = "stations and ends of lines" if any(stop.run for stop in stops) else "stations"
        raise InputError(f"the mission has {count:,} {what}; {which} is {limit:,}")
    for stop in stops:
        x, y, dwell = stop.place.x, stop.place.y, stop.place.dwell or 0
        if not (abs(x) <= MAX_COORDINATE_M and abs(y) <= MAX_COORDINATE_M):
            raise InputError(f"{stop.label} is at x={x}, y={y}, which is no position")
        if not 0 <= dwell < np.inf:
            raise InputError(f"{stop.label} has a hold time of {dwell} s")
