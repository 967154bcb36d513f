"""The planner node: topics, services and parameters, wired to a Navigator."""

from __future__ import annotations

import logging
import math
import os
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from queue import SimpleQueue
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
from ...navigation.jobs import Call, Desk
from ...navigation.leg_tracker import NavigationOptions
from ...navigation.navigator import Navigator
from ...navigation.position import Sample
from ...navigation.state_file import Store
from ...navigation.status import state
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
        self._calls: SimpleQueue[Call] = SimpleQueue()
        self._bell = self.create_guard_condition(self._make_calls)
        self._has_news = False
        self._warned: set[str] = set()
        self._given: Mission | None = None
        self._fences: tuple[Zone, ...] = ()
        self._cells: messages.Cells | None = None

        self.parameters = Parameters(
            self,
            [Settings, ChartOptions, NavigationOptions, NodeOptions],
            self._reconfigure,
            vet=self._vet,
            fixed=["also_from"],
            defaults={"state_file": default_state_file(self.get_fully_qualified_name())},
        )
        self.outputs = Publishers(self, lambda: self.wiring)
        store = Store(self._state_path(), log.warning)
        self.navigator = Navigator(self.outputs, Desk(self.post), store, self.now)
        self.navigator.desk.meanwhile(warm_up)
        self._reconfigure({"water", "mission_file"})
        self._subscribe()
        Services(self)
        self.every(1.0, partial(self.outputs.show, self.navigator, urgent=False))
        self.changed()

    @property
    def wiring(self) -> NodeOptions:
        return self.parameters[NodeOptions]

    def post(self, call: Call) -> None:
        """From any thread: have a call made on the node's own."""
        self._calls.put(call)
        self._bell.trigger()

    def changed(self) -> None:
        if not self._has_news:
            self._has_news = True
            self.post(self._publish_news)

    def stopping(self) -> None:
        self.outputs.leg(())

    def forget_mission(self) -> None:
        """The same set is no repeat after this."""
        self._given = None
        for source in MISSION_INPUTS:
            self.refusals.pop(source, None)

    def _make_calls(self) -> None:
        while not self._calls.empty():
            self._calls.get()()

    def _publish_news(self) -> None:
        self._has_news = False
        self.outputs.show(self.navigator, urgent=True)

    # Topics

    def _subscribe(self) -> None:
        topics = self.wiring.topics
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
        geographic = self.wiring.waypoint_coordinates == "lat_lon"
        if not geographic:
            messages.check_frame(message.header, self.wiring.frame_id)
        self._take_mission(messages.mission_of(message, geographic=geographic))

    def _take_mission(self, mission: Mission) -> None:
        if mission == self._given:
            return
        self.forget_mission()
        self._given = mission
        if mission.stations:
            self.navigator.give(replace(mission, fences=self._fences))
        elif state(self.navigator) != "idle":
            self.navigator.clear()

    def _take_click(self, message: PointStamped) -> None:
        messages.check_frame(message.header, self.wiring.frame_id)
        self.navigator.add(*messages.xy_of(message.point))

    def _take_odometry(self, message: Odometry) -> None:
        messages.check_frame(message.header, self.wiring.frame_id)
        sample = Sample(*messages.xy_of(message.pose.pose.position), self.time_of(message.header))
        speed = math.hypot(message.twist.twist.linear.x, message.twist.twist.linear.y)
        self.navigator.positioning.take_odometry(
            sample, speed, self.navigator.conduct.position_timeout
        )
        self.navigator.moved()

    def _take_fix(self, message: NavSatFix) -> None:
        # Some receivers report 0, 0 as a fix until they have one.
        if message.status.status >= 0 and (message.latitude or message.longitude):
            fix, time = (
                messages.lat_lon(message.latitude, message.longitude),
                self.time_of(message.header),
            )
            self.navigator.positioning.take_fix(fix, time, self.navigator.conduct.position_timeout)
            self.navigator.moved()

    def _take_battery(self, message: BatteryState) -> None:
        if message.percentage > 1.05:
            raise InputError("its percentage is above 1; it has to run from 0 to 1, not to 100")
        if message.percentage >= 0:  # Unknown is NaN, or from MAVROS, negative.
            self.navigator.gauge.read(min(message.percentage, 1.0))
            self.navigator.sail()

    def _take_map(self, message: OccupancyGrid) -> None:
        messages.check_frame(message.header, self.wiring.frame_id)
        if (cells := messages.cells_of(message)) != self._cells:
            self._cells = cells
            self._update_chart()

    def _update_chart(self) -> None:
        """The zones are worked out when a plan first needs them, off the node's thread."""
        files, cells, free = self._files, self._cells, self.parameters[ChartOptions].unknown_is_free

        @cache
        def zones(local: bool) -> tuple[tuple[Zone, ...], tuple[str, ...]]:
            read, warnings = files(local=local)
            for warning in set(warnings) - self._warned:  # They may explain why a plan fails.
                log.warning("%s", warning)
            self._warned.update(warnings)
            return read + ((cells.zone(unknown_is_free=free),) if cells else ()), warnings

        self.navigator.zones = zones
        self.navigator.chart_changed()

    # Parameters

    def _vet(self, proposed: Groups) -> None:
        """Refuse files that cannot be read."""
        chart_options, wiring = proposed[ChartOptions], proposed[NodeOptions]
        assert isinstance(chart_options, ChartOptions)
        assert isinstance(wiring, NodeOptions)
        if chart_options.crs:
            normalised(chart_options.crs)
        if wiring.mission_file and wiring.mission_file != self.wiring.mission_file:
            formats.read_mission(wiring.mission_file, crs=chart_options.crs)
        if chart_options.files != self.parameters[ChartOptions].files:
            chart_options.read_zones(
                local=not (chart_options.datum or self.navigator.positioning.datum)
            )

    def _reconfigure(self, names: set[str]) -> None:
        navigator, chart_options = self.navigator, self.parameters[ChartOptions]
        navigator.settings, navigator.conduct = (
            self.parameters[Settings],
            self.parameters[NavigationOptions],
        )
        navigator.positioning.configured = chart_options.datum and LatLon(*chart_options.datum)
        navigator.moved()
        if names & {"water", "avoid", "crs", "unknown_is_free"}:
            self._files: Callable[..., Any] = cache(chart_options.read_zones)
            self._update_chart()
        if names & {"mission_file", "crs"}:
            self.attempt("mission_file", self._read_mission_file)
        if "start" in names:
            navigator.book.launch = None
        if names & vars(navigator.settings).keys():
            navigator.replan(retry=True)
        if names & {"frame_id", "path_spacing"}:
            self.outputs.again()
        if "state_file" in names:
            navigator.store.path = self._state_path()
        self.changed()

    def _read_mission_file(self) -> None:
        self._fences = ()
        if path := self.wiring.mission_file:
            mission = formats.read_mission(path, crs=self.parameters[ChartOptions].crs)
            self._fences = mission.fences
            self._take_mission(mission)

    def _state_path(self) -> Path | None:
        path = self.wiring.state_file
        return Path(os.path.expanduser(path)) if path else None  # noqa: PTH111 (Path's would raise)
