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
from ..chart.clipping import clipped
from ..chart.depth.zone import DepthZone
from ..chart.frame import about, positions
from ..chart.water import Water
from ..control.motion import Pose
from ..control.setpoints import Setpoint
from ..formats.chart_options import ChartOptions
from ..formats.depth.options import DepthOptions
from ..model import LatLon, Mission, Station
from ..settings import Options, Settings, option
from ..simulation.boat import SCAN_ANGLES, SCAN_RANGE_M, STEP_S, Boat, BoatOptions
from ..simulation.launch_point import LaunchOptions, launch_point
from ..simulation.sensors import Faults, Messages, Sensors
from .base import ANY_SENSOR, BaseNode
from .control.follower import CommandOptions
from .messages import set_pose
from .parameters import Parameters
from .transforms import tf2_ros, transform_message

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
        chart: list[type[Options]] = [ChartOptions, DepthOptions, LaunchOptions]
        fixed += [name for group in chart for name, _, _ in group.described()]
        groups = [BoatOptions, Faults, SceneOptions, CommandOptions, *chart]
        self._settings = Parameters(self, groups, self._reconfigure, fixed=fixed)
        self._boat, datum = self._launch()
        self._sensors = Sensors(self._boat, self._settings[Faults], datum)
        self._unanswered, self._stepped_at = math.inf, 0.0
        self._time = self.create_publisher(Clock, "/clock", 10)
        self._odometry = self.create_publisher(Odometry, "odom", 10)
        self._fix = self.create_publisher(NavSatFix, "gps/fix", 10)
        self._scan = self.create_publisher(LaserScan, "scan", 10)
        self._battery = self.create_publisher(BatteryState, "battery", 10)
        self._frames = tf2.TransformBroadcaster(self) if (tf2 := tf2_ros()) else None
        if self._settings[CommandOptions].stamped:
            self.listen(TwistStamped, ["cmd_vel"], lambda each: self._obey(each.twist), ANY_SENSOR)
        else:
            self.listen(Twist, ["cmd_vel"], self._obey, ANY_SENSOR)
        self.create_service(Trigger, "~/swap_battery", self._swap_battery)
        self._timer = self.every(STEP_S, self._step)
        self._reconfigure(set())

    def _launch(self) -> tuple[Boat, LatLon | None]:
        scene, chart_options = self._settings[SceneOptions], self._settings[ChartOptions]
        mission = self._mission()
        buoys = (
            formats.read_mission(scene.buoys, crs=chart_options.crs) if scene.buoys else Mission(())
        )
        centres = positions((about(buoys, mission.datum) if mission.datum else buoys).stations)
        start = launch_point(mission, Settings(**vars(self._settings[LaunchOptions])))
        shores = [zone for zone in clipped(mission).zones if not isinstance(zone, DepthZone)]
        boat = Boat(
            self._settings[BoatOptions],
            start,
            Water(shores, mission.datum) if shores else None,
            np.column_stack([centres, np.full(len(centres), scene.buoy_radius)]),
        )
        return boat, mission.datum

    def _mission(self) -> Mission:
        file, options = self._settings[SceneOptions].mission_file, self._settings[ChartOptions]
        depths = self._settings[DepthOptions]
        if file or options.lines or options.survey:
            return options.read_mission(file, depths)
        datum = options.datum or options.home
        zones, _ = options.read_zones(depths, local=not datum)
        start = Station("start", 0, 0)
        return options.with_home(
            Mission((), home=start, datum=LatLon(*datum) if datum else None, zones=zones)
        )

    def _reconfigure(self, _: set[str]) -> None:
        self._boat.options = self._settings[BoatOptions]
        self._sensors.faults = self._settings[Faults]
        self._timer.timer_period_ns = int(
            1e9 * STEP_S / self._settings[SceneOptions].real_time_factor
        )

    def _obey(self, twist: Twist) -> None:
        if math.isfinite(twist.linear.x + twist.linear.y + twist.angular.z):
            self._boat.command(Setpoint(complex(twist.linear.x, twist.linear.y), twist.angular.z))
            self._unanswered = 0

    def _swap_battery(self, *_: object) -> Trigger.Response:
        self._sensors.swap_battery()
        return Trigger.Response(success=True, message="the battery is full")

    def _step(self) -> None:
        lagging = PATIENCE_STEPS <= self._unanswered < 5 * PATIENCE_STEPS
        if lagging and time.monotonic() - self._stepped_at < STEP_S:
            return
        self._unanswered, self._stepped_at = self._unanswered + 1, time.monotonic()
        boat = self._boat
        was_whole = not (boat.collided or boat.grounded)
        messages = self._sensors.step()
        if was_whole and (boat.collided or boat.grounded):
            self.get_logger().error(
                "The boat has hit a buoy." if boat.collided else "The boat is aground."
            )
        stamp = Time(nanoseconds=round(messages.clock * 1e3) * 10**6).to_msg()
        self._time.publish(Clock(clock=stamp))
        self._publish(messages, Header(stamp=stamp, frame_id="base_link"))

    def _publish(self, messages: Messages, on_board: Header) -> None:
        if self._frames:
            self._frames.sendTransform(self._transforms(messages.odometry, on_board.stamp))
        if messages.odometry:
            self._odometry.publish(self._odometry_of(messages.odometry, on_board))
        scan = LaserScan(header=on_board, range_max=SCAN_RANGE_M, scan_time=STEP_S)
        scan.angle_min, scan.angle_max = SCAN_ANGLES[[0, -1]].tolist()
        scan.angle_increment = math.tau / len(SCAN_ANGLES)
        scan.ranges = array.array("f", self._boat.scan())
        self._scan.publish(scan)
        if messages.fix:
            fix = NavSatFix(header=on_board, latitude=messages.fix.lat, longitude=messages.fix.lon)
            fix.status.status = fix.status.STATUS_FIX
            self._fix.publish(fix)
        for each in messages.batteries:
            battery = BatteryState(header=on_board, percentage=each.level, location=each.location)
            battery.present = True
            self._battery.publish(battery)

    def _transforms(self, pose: Pose | None, stamp: object) -> list[object]:
        """From map to the odometry's frame, as a localiser gives it, and on to the boat."""
        frame, yaw = self._settings[SceneOptions].frame_id, self._settings[Faults].origin_yaw
        origin = self._sensors.origin
        if frame == "map":  # The odometry's errors are then those of the map.
            frame, origin, yaw = "odom", 0j, 0.0
        boat = (
            [transform_message(stamp, frame, "base_link", pose.position, pose.yaw)] if pose else []
        )
        return [transform_message(stamp, "map", frame, origin, yaw), *boat]

    def _odometry_of(self, pose: Pose, on_board: Header) -> Odometry:
        header = Header(stamp=on_board.stamp, frame_id=self._settings[SceneOptions].frame_id)
        odometry = Odometry(header=header, child_frame_id=on_board.frame_id)
        set_pose(odometry.pose.pose, pose.position.real, pose.position.imag, pose.yaw)
        velocity, twist = self._boat.velocity / cmath.rect(1, pose.yaw), odometry.twist.twist
        twist.linear.x, twist.linear.y = velocity.real, velocity.imag
        twist.angular.z = self._boat.yaw_rate
        return odometry
