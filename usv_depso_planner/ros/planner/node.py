"""The planner node: topics, services and parameters, wired to a Navigator."""

import logging
import os
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from itertools import compress
from pathlib import Path

from geometry_msgs.msg import PointStamped, PolygonStamped, PoseArray
from nav_msgs.msg import OccupancyGrid, Odometry
from rclpy.exceptions import InvalidTopicNameException
from sensor_msgs.msg import BatteryState, NavSatFix

from ...control.supervision import HEARTBEAT_S
from ...errors import InputError
from ...formats.chart_options import ChartOptions
from ...formats.crs import normalised
from ...formats.depth.options import DepthOptions
from ...model import LatLon, Zone
from ...navigation.navigator import Navigator
from ...navigation.options import NavigationOptions
from ...navigation.records.recorder import Recorder
from ...navigation.records.state_file import StateFile
from ...navigation.records.visit_log import VisitLog, read_log
from ...navigation.replanning.job_runner import JobRunner
from ...planner.warm_up import warm_up_for_voyage
from ...settings import Settings
from .. import messages
from ..base import ANY_PUBLISHER, ANY_SENSOR, LATCHED, BaseNode
from ..parameters import Groups, Parameters
from ..transforms import Transform
from .missions import Missions
from .options import NodeOptions, default_state_file
from .placing import MapPlacer
from .publishers import Publishers
from .sensors import Sensors
from .services import Services

log = logging.getLogger(__name__)
STANDING_CLOCK_S = 10.0
CHART_INPUTS = {"water", "avoid", "crs", "columns", "unknown_is_free", *vars(DepthOptions())}
MISSION_FILES = ("mission_file", "lines", "survey")


class PlannerNode(BaseNode):
    def __init__(self) -> None:
        super().__init__("usv_depso_planner")
        self._has_news = False
        self._clock_ran_at = self.now(), time.monotonic()
        self._warned: set[str] = set()

        self._values = Parameters(
            self,
            [Settings, ChartOptions, DepthOptions, NavigationOptions, NodeOptions],
            self._reconfigure,
            vet=self._vet,
            fixed=["also_from"],
            defaults={"state_file": default_state_file(self.get_fully_qualified_name())},
        )
        self._output = Publishers(self, lambda: self._options)
        self._state_file = StateFile(_path_of(self._options.state_file), log.warning)
        self._visit_log = VisitLog(_path_of(self._options.visit_log), log.warning)
        worker = ThreadPoolExecutor(1, "usv-depso-planning")
        worker.submit(warm_up_for_voyage, self._values[Settings])
        jobs = JobRunner(self.post, worker.submit)
        recorder = Recorder(self._state_file, self._visit_log)
        self._navigator = Navigator(self._output, jobs, recorder, self.now)
        self._map = MapPlacer(self._lookup, self._navigator.take_map)
        self._missions = Missions(self, self._navigator, self._values, self._lookup)
        self._reconfigure({"water", "unknown_is_free", *MISSION_FILES})
        self._subscribe()
        Services(self, self._navigator, self._output, self._missions.clear)
        self.every(HEARTBEAT_S, self._tick)
        self.every(1.0, partial(self._show, urgent=False))

    @property
    def _options(self) -> NodeOptions:
        return self._values[NodeOptions]

    @property
    def _files(self) -> tuple[str | None, ...]:
        """As in MISSION_FILES."""
        chart_options = self._values[ChartOptions]
        return self._options.mission_file, chart_options.lines, chart_options.survey

    def changed(self) -> None:
        if not self._has_news:
            self._has_news = True
            self.post(self._publish_news)

    def stopping(self) -> None:
        self._output.leg(())
        self._output.on_line("")

    def _publish_news(self) -> None:
        self._has_news = False
        self._show(urgent=True)

    def _show(self, *, urgent: bool) -> None:
        status, standing_s = self._navigator.status(), time.monotonic() - self._clock_ran_at[1]
        status.errors[:] = dict.fromkeys([*self.refusals.values(), *status.errors])
        if standing_s > STANDING_CLOCK_S:
            status.warnings.append("/clock stands still, and use_sim_time is set: no hold can end")
        self._output.show(status, urgent=urgent)

    def _tick(self) -> None:
        if (now := self.now()) != self._clock_ran_at[0]:
            self._clock_ran_at = now, time.monotonic()
        if self._map.has_map:  # Its transform may move, or cease.
            self.attempt("map", self._map.place)
        self._navigator.tick()
        self._output.beat()

    # Topics

    def _subscribe(self) -> None:
        topics, sensors = self._options.topics, Sensors(self, self._navigator, self._values)
        missions = self._missions
        try:
            self.listen(OccupancyGrid, topics("map"), self._take_map, [*ANY_PUBLISHER, LATCHED])
            self.listen(Odometry, topics("odom"), sensors.take_odometry, ANY_SENSOR)
            self.listen(NavSatFix, topics("gps/fix"), sensors.take_fix, ANY_SENSOR)
            self.listen(BatteryState, topics("battery"), sensors.take_battery, ANY_SENSOR)
            self.listen(PoseArray, topics("waypoints"), missions.take_waypoints, ANY_PUBLISHER)
            self.listen(PolygonStamped, topics("survey_area"), missions.take_area, ANY_PUBLISHER)
            clicks = topics("clicked_point")
            self.listen(PointStamped, clicks, missions.take_click, ANY_PUBLISHER, only_newest=False)
        except InvalidTopicNameException as error:
            raise InputError(f"also_from: {error}") from None

    def _lookup(self, frame: str) -> Transform:
        return self.transforms.lookup(frame, self._options.frame_id, "the planner")

    def _take_map(self, message: OccupancyGrid) -> None:
        self._map.take(partial(messages.cells_of, message), message.header.frame_id)

    def _give_chart(
        self, options: ChartOptions, depths: DepthOptions, stations: str | None
    ) -> None:
        """The files are read when a plan first needs them, off the node's thread."""

        @cache
        def zones(local: bool) -> tuple[tuple[Zone, ...], tuple[str, ...]]:
            read, warnings = options.read_zones(depths, local=local, stations=stations)
            for warning in set(warnings) - self._warned:  # They may explain why a plan fails.
                log.warning("%s", warning)
            self._warned.update(warnings)
            return read, warnings

        self._navigator.take_chart(zones)

    # Parameters

    def _vet(self, proposed: Groups) -> None:
        """Refuse files that cannot be read."""
        chart_options, options = proposed[ChartOptions], proposed[NodeOptions]
        assert isinstance(chart_options, ChartOptions)
        assert isinstance(options, NodeOptions)
        depths, settings = proposed[DepthOptions], proposed[Settings]
        assert isinstance(depths, DepthOptions)
        assert isinstance(settings, Settings)
        if chart_options.crs:
            normalised(chart_options.crs)
        files = options.mission_file, chart_options.lines, chart_options.survey
        if any(new and new != old for new, old in zip(files, self._files, strict=True)):
            chart_options.read_work(options.mission_file, depths)
        path = _path_of(options.visit_log)
        if path and options.visit_log != self._options.visit_log and os.path.lexists(path):
            read_log(path)
        if depths.depth and settings.draft is None:
            raise InputError(
                "depth needs a draft, the least depth that the boat needs: set that first"
            )
        if (chart_options.files, depths) != (
            self._values[ChartOptions].files,
            self._values[DepthOptions],
        ):
            chart_options.read_zones(
                depths, local=not (chart_options.datum or self._navigator.status().datum)
            )

    def _reconfigure(self, names: set[str]) -> None:
        chart_options = self._values[ChartOptions]
        datum = LatLon(*chart_options.datum) if chart_options.datum else None
        self._navigator.configure(self._values[Settings], self._values[NavigationOptions], datum)
        if names & CHART_INPUTS or ("mission_file" in names and chart_options.avoid):
            self._give_chart(chart_options, self._values[DepthOptions], self._options.mission_file)
        if "unknown_is_free" in names:
            self._map.read_unknown_as(free=chart_options.unknown_is_free)
        if names & {*MISSION_FILES, "crs", "columns"}:
            self._read_mission_files(names)
        if names & {"home", "datum"} and chart_options.home:
            self._missions.give_again()
        if "frame_id" in names:
            self._missions.forget_places()
        if names & {"frame_id", "path_spacing"}:
            self._output.again()
        if "state_file" in names:
            self._state_file.move_to(_path_of(self._options.state_file))
        if "visit_log" in names:
            self._visit_log.move_to(_path_of(self._options.visit_log))
            self._visit_log.write(self._navigator.status().progress.visits)
        self.changed()

    def _read_mission_files(self, names: set[str]) -> None:
        """They are read together, and a refusal goes by the first one's name."""
        source = next(compress(MISSION_FILES, self._files), "mission_file")
        for other in {*MISSION_FILES} - {source}:
            self.refusals.pop(other, None)
        self.attempt(source, partial(self._missions.read_files, names))


def _path_of(name: str | None) -> Path | None:
    return Path(os.path.expanduser(name)) if name else None  # noqa: PTH111 (Path's would raise)
