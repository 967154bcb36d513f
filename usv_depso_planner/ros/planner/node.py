"""The planner node: topics, services and parameters, wired to a Navigator."""

import logging
import math
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from geometry_msgs.msg import PointStamped, PoseArray
from nav_msgs.msg import OccupancyGrid, Odometry
from rclpy.exceptions import InvalidTopicNameException
from sensor_msgs.msg import BatteryState, NavSatFix

from ... import formats
from ...errors import InputError
from ...formats.chart_options import ChartOptions
from ...formats.crs import normalised
from ...model import LatLon, Mission, Zone
from ...navigation.estimation.position import Sample
from ...navigation.navigator import Navigator
from ...navigation.options import NavigationOptions
from ...navigation.replanning.job_runner import JobRunner
from ...navigation.state_file import StateFile
from ...navigation.states import State
from ...planner.warm_up import warm_up
from ...settings import Settings
from .. import messages
from ..base import ANY_PUBLISHER, ANY_SENSOR, LATCHED, BaseNode
from ..parameters import Groups, Parameters
from .options import NodeOptions, default_state_file
from .publishers import Publishers
from .services import Services

log = logging.getLogger(__name__)
MISSION_INPUTS = ("waypoints", "mission_file", "clicked_point")


class PlannerNode(BaseNode):
    def __init__(self) -> None:
        super().__init__("usv_depso_planner")
        self._has_news = False
        self._warned: set[str] = set()
        self._given: Mission | None = None
        self._fences: tuple[Zone, ...] = ()
        self._cells: messages.Cells | None = None

        self._values = Parameters(
            self,
            [Settings, ChartOptions, NavigationOptions, NodeOptions],
            self._reconfigure,
            vet=self._vet,
            fixed=["also_from"],
            defaults={"state_file": default_state_file(self.get_fully_qualified_name())},
        )
        self._output = Publishers(self, lambda: self._options)
        self._state_file = StateFile(self._state_path(), log.warning)
        worker = ThreadPoolExecutor(1, "usv-depso-planning")
        worker.submit(warm_up)
        jobs = JobRunner(self.post, worker.submit)
        self._navigator = Navigator(self._output, jobs, self._state_file, self.now)
        self._reconfigure({"water", "mission_file"})
        self._subscribe()
        Services(self, self._navigator, self._output, self._forget_mission)
        self.every(1.0, lambda: self._output.show(self._navigator.status(), urgent=False))

    @property
    def _options(self) -> NodeOptions:
        return self._values[NodeOptions]

    def changed(self) -> None:
        if not self._has_news:
            self._has_news = True
            self.post(self._publish_news)

    def stopping(self) -> None:
        self._output.leg(())

    def _forget_mission(self) -> None:
        """The same set is no repeat after this."""
        self._given = None
        for source in MISSION_INPUTS:
            self.refusals.pop(source, None)

    def _publish_news(self) -> None:
        self._has_news = False
        self._output.show(self._navigator.status(), urgent=True)

    # Topics

    def _subscribe(self) -> None:
        topics = self._options.topics
        try:
            self.listen(OccupancyGrid, topics("map"), self._take_map, [*ANY_PUBLISHER, LATCHED])
            self.listen(Odometry, topics("odom"), self._take_odometry, ANY_SENSOR)
            self.listen(NavSatFix, topics("gps/fix"), self._take_fix, ANY_SENSOR)
            self.listen(BatteryState, topics("battery"), self._take_battery, ANY_SENSOR)
            self.listen(PoseArray, topics("waypoints"), self._take_waypoints, ANY_PUBLISHER)
            clicks = topics("clicked_point")
            self.listen(PointStamped, clicks, self._take_click, ANY_PUBLISHER, only_newest=False)
        except InvalidTopicNameException as error:
            raise InputError(f"also_from: {error}") from None

    def _take_waypoints(self, message: PoseArray) -> None:
        geographic = self._options.waypoint_coordinates == "lat_lon"
        if not geographic:
            messages.check_frame(message.header, self._options.frame_id)
        self._take_mission(messages.mission_of(message, geographic=geographic))

    def _take_mission(self, mission: Mission) -> None:
        if mission == self._given:
            return
        self._forget_mission()
        self._given = mission
        if mission.stations:
            self._navigator.take_mission(replace(mission, fences=self._fences))
        elif self._navigator.status().state is not State.IDLE:
            self._navigator.command("clear", lambda *_: None)

    def _take_click(self, message: PointStamped) -> None:
        messages.check_frame(message.header, self._options.frame_id)
        self._navigator.take_click(*messages.xy_of(message.point))

    def _take_odometry(self, message: Odometry) -> None:
        messages.check_frame(message.header, self._options.frame_id)
        sample = Sample(*messages.xy_of(message.pose.pose.position), self.time_of(message.header))
        velocity = message.twist.twist.linear
        self._navigator.take_odometry(sample, math.hypot(velocity.x, velocity.y))

    def _take_fix(self, message: NavSatFix) -> None:
        # Some receivers report 0, 0 as a fix until they have one.
        if message.status.status >= 0 and (message.latitude or message.longitude):
            fix = messages.lat_lon(message.latitude, message.longitude)
            self._navigator.take_fix(fix, self.time_of(message.header))

    def _take_battery(self, message: BatteryState) -> None:
        if message.percentage > 1.05:
            raise InputError("its percentage is above 1; it has to run from 0 to 1, not to 100")
        if message.percentage >= 0:  # Unknown is NaN, or from MAVROS, negative.
            self._navigator.take_battery(min(message.percentage, 1.0))

    def _take_map(self, message: OccupancyGrid) -> None:
        messages.check_frame(message.header, self._options.frame_id)
        if (cells := messages.cells_of(message)) != self._cells:
            self._cells = cells
            self._update_chart()

    def _update_chart(self) -> None:
        """The zones are worked out when a plan first needs them, off the node's thread."""
        files, cells, free = self._files, self._cells, self._values[ChartOptions].unknown_is_free

        @cache
        def zones(local: bool) -> tuple[tuple[Zone, ...], tuple[str, ...]]:
            read, warnings = files(local=local)
            for warning in set(warnings) - self._warned:  # They may explain why a plan fails.
                log.warning("%s", warning)
            self._warned.update(warnings)
            return read + ((cells.zone(unknown_is_free=free),) if cells else ()), warnings

        self._navigator.take_chart(zones)

    # Parameters

    def _vet(self, proposed: Groups) -> None:
        """Refuse files that cannot be read."""
        chart_options, options = proposed[ChartOptions], proposed[NodeOptions]
        assert isinstance(chart_options, ChartOptions)
        assert isinstance(options, NodeOptions)
        if chart_options.crs:
            normalised(chart_options.crs)
        if options.mission_file and options.mission_file != self._options.mission_file:
            formats.read_mission(options.mission_file, crs=chart_options.crs)
        if chart_options.files != self._values[ChartOptions].files:
            chart_options.read_zones(
                local=not (chart_options.datum or self._navigator.status().datum)
            )

    def _reconfigure(self, names: set[str]) -> None:
        chart_options = self._values[ChartOptions]
        datum = LatLon(*chart_options.datum) if chart_options.datum else None
        self._navigator.configure(self._values[Settings], self._values[NavigationOptions], datum)
        if names & {"water", "avoid", "crs", "unknown_is_free"}:
            self._files: Callable[..., Any] = cache(chart_options.read_zones)
            self._update_chart()
        if names & {"mission_file", "crs"}:
            self.attempt("mission_file", self._read_mission_file)
        if names & {"frame_id", "path_spacing"}:
            self._output.again()
        if "state_file" in names:
            self._state_file.move_to(self._state_path())
        self.changed()

    def _read_mission_file(self) -> None:
        self._fences = ()
        if path := self._options.mission_file:
            mission = formats.read_mission(path, crs=self._values[ChartOptions].crs)
            self._fences = mission.fences
            self._take_mission(mission)

    def _state_path(self) -> Path | None:
        path = self._options.state_file
        return Path(os.path.expanduser(path)) if path else None  # noqa: PTH111 (Path's would raise)
