"""The simulator node: `cmd_vel` in; odometry, a fix, a scan, the battery and `/clock` out."""

import array
import cmath
import math
import time
from dataclasses import dataclass

import numpy as np
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.time import Time
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import BatteryState, LaserScan, NavSatFix
from std_msgs.msg import Header
from std_srvs.srv import Trigger

from .. import formats
from ..chart.frame import about, positions, to_degrees
from ..chart.water import Water
from ..control.follower import Command
from ..formats.chart_options import ChartOptions
from ..model import LatLon, Mission, Station
from ..settings import Options, option
from ..simulation.boat import SCAN_ANGLES, SCAN_RANGE_M, STEP_S, Boat, BoatOptions
from .base import ANY_SENSOR, BaseNode
from .follower import CommandOptions
from .messages import set_pose
from .parameters import Parameters

PATIENCE_STEPS = 3
"""Simulated time runs at most so far ahead of a controller that keeps answering."""


@dataclass(frozen=True, kw_only=True)
class SceneOptions(Options):
    frame_id: str = option("map", "text", "frame of the odometry")
    mission_file: str | None = option(None, "text", "the boat starts at its home or first station")
    buoys: str | None = option(None, "text", "file of obstacles, written like stations")
    buoy_radius: float = option(1.0, "number", "in metres", low=0.01, high=1000)
    real_time_factor: float = option(
        1.0, "number", "simulated seconds per second", low=0.01, high=1000
    )


class SimNode(BaseNode):
    def __init__(self) -> None:
        super().__init__("sim")
        fixed = ["mission_file", "buoys", "buoy_radius", "seed", "stamped"]
        fixed += [name for name, _, _ in ChartOptions.described()]
        groups = [BoatOptions, SceneOptions, ChartOptions, CommandOptions]
        self._settings = Parameters(self, groups, self._reconfigure, fixed=fixed)
        self._boat, self._datum = self._launch()
        self._unanswered, self._stepped_at = math.inf, 0.0
        self._time = self.create_publisher(Clock, "/clock", 10)
        self._odometry = self.create_publisher(Odometry, "odom", 10)
        self._fix = self.create_publisher(NavSatFix, "gps/fix", 10)
        self._scan = self.create_publisher(LaserScan, "scan", 10)
        self._battery = self.create_publisher(BatteryState, "battery", 10)
        if self._settings[CommandOptions].stamped:
            self.listen(TwistStamped, ["cmd_vel"], lambda each: self._obey(each.twist), ANY_SENSOR)
        else:
            self.listen(Twist, ["cmd_vel"], self._obey, ANY_SENSOR)
        self.create_service(Trigger, "~/swap_battery", self._swap_battery)
        self._timer = self.every(STEP_S, self._step)
        self._reconfigure(set())

    def _launch(self) -> tuple[Boat, LatLon | None]:
        scene, chart_options = self._settings[SceneOptions], self._settings[ChartOptions]
        if scene.mission_file:
            mission = chart_options.read_mission(scene.mission_file)
        else:
            zones, _ = chart_options.read_zones(local=not chart_options.datum)
            datum = LatLon(*chart_options.datum) if chart_options.datum else None
            mission = Mission((Station("start", 0, 0),), datum=datum, zones=zones)
        buoys = (
            formats.read_mission(scene.buoys, crs=chart_options.crs) if scene.buoys else Mission(())
        )
        centres = positions((about(buoys, mission.datum) if mission.datum else buoys).stations)
        start = mission.home or mission.stations[0]
        boat = Boat(
            self._settings[BoatOptions],
            complex(start.x, start.y),
            Water(mission.zones, mission.datum) if mission.zones else None,
            np.column_stack([centres, np.full(len(centres), scene.buoy_radius)]),
        )
        return boat, mission.datum

    def _reconfigure(self, _: set[str]) -> None:
        self._boat.options = self._settings[BoatOptions]
        self._timer.timer_period_ns = int(
            1e9 * STEP_S / self._settings[SceneOptions].real_time_factor
        )

    def _obey(self, twist: Twist) -> None:
        if math.isfinite(twist.linear.x + twist.angular.z):
            self._boat.command(Command(twist.linear.x, twist.angular.z))
            self._unanswered = 0

    def _swap_battery(self, *_: object) -> Trigger.Response:
        self._boat.charge = 1.0
        return Trigger.Response(success=True, message="the battery is full")

    def _step(self) -> None:
        lagging = PATIENCE_STEPS <= self._unanswered < 5 * PATIENCE_STEPS
        if lagging and time.monotonic() - self._stepped_at < STEP_S:
            return
        self._unanswered, self._stepped_at = self._unanswered + 1, time.monotonic()
        boat = self._boat
        was_whole = not (boat.collided or boat.grounded)
        boat.step()
        if was_whole and (boat.collided or boat.grounded):
            self.get_logger().error(
                "The boat has hit a buoy." if boat.collided else "The boat is aground."
            )
        self._publish(Time(nanoseconds=round(boat.time * 1e3) * 10**6).to_msg())

    def _publish(self, stamp: object) -> None:
        boat, on_board = self._boat, Header(stamp=stamp, frame_id="base_link")
        position, yaw, _ = boat.measured_pose()
        self._time.publish(Clock(clock=stamp))

        odometry = Odometry(
            header=Header(stamp=stamp, frame_id=self._settings[SceneOptions].frame_id)
        )
        odometry.child_frame_id, twist = on_board.frame_id, odometry.twist.twist
        set_pose(odometry.pose.pose, position.real, position.imag, yaw)
        velocity = boat.velocity / cmath.rect(1, yaw)
        twist.linear.x, twist.linear.y, twist.angular.z = (
            velocity.real,
            velocity.imag,
            boat.yaw_rate,
        )
        self._odometry.publish(odometry)

        scan = LaserScan(header=on_board, range_max=SCAN_RANGE_M, scan_time=STEP_S)
        scan.angle_min, scan.angle_max = SCAN_ANGLES[[0, -1]].tolist()
        scan.angle_increment, scan.ranges = (
            math.tau / len(SCAN_ANGLES),
            array.array("f", boat.scan()),
        )
        self._scan.publish(scan)

        if round(boat.time / STEP_S) % 5 == 1:  # The slower sensors report at 2 Hz.
            fix = NavSatFix(header=on_board)
            fix.status.status = fix.status.STATUS_FIX if self._datum else fix.status.STATUS_NO_FIX
            if self._datum:
                fix.longitude, fix.latitude = to_degrees(
                    self._datum, (position.real, position.imag)
                )[0].tolist()
            self._fix.publish(fix)
            charge = boat.charge if boat.options.battery_life else math.nan
            self._battery.publish(BatteryState(header=on_board, percentage=charge, present=True))
