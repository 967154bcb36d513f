"""A FollowPath server that steers by pure pursuit, and ends goals as Nav2's controller server does.

It finds the boat in tf, names each event on `events`, and aborts on a message to `abort`.
"""

import cmath
import math
from contextlib import suppress

import numpy as np
import rclpy
import tf2_ros
from geometry_msgs.msg import Twist
from nav2_msgs.action import FollowPath
from nav_msgs.msg import Odometry
from rclpy.action import ActionServer, CancelResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.executors import ExternalShutdownException
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.task import Future
from rclpy.time import Time
from std_msgs.msg import String

KEPT = QoSProfile(depth=1000, durability=DurabilityPolicy.TRANSIENT_LOCAL)
TOLERANCE_M, LOOKAHEAD_M = 1.0, 5.0


class Server:
    def __init__(self, node):
        self.goal = self.outcome = None
        self.buffer = tf2_ros.Buffer()
        self.listener = tf2_ros.TransformListener(self.buffer, node)
        self.commands = node.create_publisher(Twist, "cmd_vel", 10)
        self.events = node.create_publisher(String, "events", KEPT)
        node.create_subscription(Odometry, "odom", self.steer, 10)
        node.create_subscription(String, "abort", lambda _: self.end("abort"), 10)
        node.create_timer(0.1, self.check_cancel)
        self.action = ActionServer(
            node,
            FollowPath,
            "follow_path",
            self.execute,
            callback_group=ReentrantCallbackGroup(),
            cancel_callback=lambda _: CancelResponse.ACCEPT,
        )

    async def execute(self, goal):
        self.end("abort", event="pre-empted")
        self.goal, self.outcome = goal, (outcome := Future())
        path = goal.request.path
        self.points = np.array([complex(p.pose.position.x, p.pose.position.y) for p in path.poses])
        self.events.publish(String(data=f"goal of {len(self.points)}"))
        how = await outcome
        getattr(goal, how)()
        return FollowPath.Result(error_code=105 if how == "abort" else 0)

    def end(self, how, event=None):
        if self.goal:
            self.outcome.set_result(how)
            self.events.publish(String(data=event or how))
            self.goal = None
            if not event:
                self.commands.publish(Twist())

    def check_cancel(self):
        if self.goal and self.goal.is_cancel_requested:
            self.end("canceled")

    def steer(self, _):
        twist = Twist()
        if self.goal and self.buffer.can_transform("map", "base_link", Time()):
            boat = self.buffer.lookup_transform("map", "base_link", Time()).transform
            here = complex(boat.translation.x, boat.translation.y)
            gaps, yaw = abs(self.points - here), 2 * math.atan2(boat.rotation.z, boat.rotation.w)
            if gaps[-1] < TOLERANCE_M:
                self.end("succeed")
            else:
                ahead = self.points[gaps.argmin() :]
                aim = next((p for p in ahead if abs(p - here) > LOOKAHEAD_M), ahead[-1])
                error = cmath.phase((aim - here) / cmath.rect(1, yaw))
                twist.linear.x = min(1.5, 0.4 + gaps[-1] / 4) * max(math.cos(error), 0) ** 2
                twist.angular.z = min(max(1.2 * error, -0.6), 0.6)
        self.commands.publish(twist)


if __name__ == "__main__":
    rclpy.init()
    server = Server(node := rclpy.create_node("controller_server"))
    with suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(node)
