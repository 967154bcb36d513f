"""Real nodes as processes, and a client to drive them, all on a private domain on loopback."""

from __future__ import annotations

import json
import os
import random
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import rclpy
import yaml
from geometry_msgs.msg import Pose, PoseArray
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import QoSProfile
from rclpy.signals import SignalHandlerOptions
from std_msgs.msg import String
from std_srvs.srv import Trigger

from ..errors import PlannerError
from .base import IS_HUMBLE, LATCHED
from .messages import set_pose

Value = TypeVar("Value")
PLANNER = "usv_depso_planner"
PATIENCE_S = 180.0
"""Long enough for a node that has to compile first."""
LOOPBACK = (
    {"ROS_LOCALHOST_ONLY": "1"} if IS_HUMBLE else {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"}
)
WAYS_OUT = ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "ROS_LOCALHOST_ONLY")


def _free_domain() -> int:
    """One that nothing on this machine uses, judged by the ports on which DDS would listen."""
    for domain in random.SystemRandom().sample(range(20, 100), 80):
        base = 7400 + 250 * domain
        with suppress(OSError):
            for port in (base, *range(base + 10, base + 50)):
                with socket.socket(type=socket.SOCK_DGRAM) as probe:
                    probe.bind(("127.0.0.1", port))
            if str(domain) != os.environ.get("ROS_DOMAIN_ID"):
                return domain
    raise PlannerError("no DDS domain from 20 to 99 is free")


class LocalDomain:
    """Changes this process's environment, so that nothing it starts can reach a real boat."""

    def __enter__(self) -> LocalDomain:
        self._folder = tempfile.TemporaryDirectory(prefix="usv-depso-")
        self.folder = Path(self._folder.name)
        (self.folder / "nodes.log").touch()
        for name in WAYS_OUT:
            os.environ.pop(name, None)
        os.environ.update(LOOPBACK, ROS_DOMAIN_ID=str(_free_domain()), ROS_HOME=str(self.folder))
        self._context = rclpy.Context()
        rclpy.init(args=[], context=self._context, signal_handler_options=SignalHandlerOptions.NO)
        self.node = rclpy.create_node("client", context=self._context)
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)
        self._processes: list[subprocess.Popen[bytes]] = []
        self._publishers: dict[str, Any] = {}
        self._clients: dict[str, Any] = {}
        return self

    def __exit__(self, *_: object) -> None:
        for process in [*self._processes]:
            self.stop(process)
        self._executor.shutdown()
        self.node.destroy_node()
        rclpy.shutdown(context=self._context)
        self._folder.cleanup()

    def start(
        self, executable: str, *ros_arguments: object, **parameters: Any
    ) -> subprocess.Popen[bytes]:
        """Start one of the package's nodes."""
        arguments = ["--ros-args", *ros_arguments]
        if parameters:
            file = self.folder / f"parameters-{time.time_ns()}.yaml"
            values = json.loads(json.dumps(parameters, default=str))
            file.write_text(yaml.safe_dump({"/**": {"ros__parameters": values}}))
            arguments += ["--params-file", file]
        return self.run(sys.executable, "-m", __package__, executable, *arguments)

    def run(self, *command: object) -> subprocess.Popen[bytes]:
        """Start a process that lives as long as the domain. Its output goes to the log."""
        with (self.folder / "nodes.log").open("ab") as log:
            process = subprocess.Popen(list(map(str, command)), stdout=log, stderr=log)
        self._processes.append(process)
        return process

    def stop(self, process: subprocess.Popen[bytes], how: int = signal.SIGINT) -> int:
        """Returns the exit status."""
        self._processes.remove(process)
        process.send_signal(how)
        try:
            return process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()
            return process.wait()

    @property
    def log(self) -> str:
        return (self.folder / "nodes.log").read_text(errors="replace")

    def wait(self, condition: Callable[[], Value | None], seconds: float = PATIENCE_S) -> Value:
        """Take messages until the condition gives something, and return that."""
        deadline = time.monotonic() + seconds
        while not (value := condition()):
            if any(process.poll() is not None for process in self._processes):
                raise PlannerError(f"a node has ended. The log:\n{self.log}")
            if time.monotonic() > deadline:
                raise PlannerError(f"no answer in {seconds:g} s. The log:\n{self.log}")
            self._executor.spin_once(timeout_sec=0.02)
        return value

    def idle(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        self.wait(lambda: time.monotonic() >= until, seconds + PATIENCE_S)

    def record(
        self,
        kind: type,
        topic: str,
        qos: QoSProfile | int = LATCHED,
        keep: Callable[[Any], Any] = lambda m: m,
    ) -> list[Any]:
        """A list that grows by what `keep` makes of each message."""
        kept: list[Any] = []
        self.node.create_subscription(kind, topic, lambda message: kept.append(keep(message)), qos)
        return kept

    def reports(self, planner: str = PLANNER) -> list[dict[str, Any]]:
        return self.record(
            String, f"{planner}/report", keep=lambda message: json.loads(message.data)
        )

    def publish(self, topic: str, message: Any, qos: QoSProfile | int = LATCHED) -> None:
        if topic not in self._publishers:
            self._publishers[topic] = self.node.create_publisher(type(message), topic, qos)
        self._publishers[topic].publish(message)

    def ask(self, kind: Any, service: str, request: Any) -> Any:
        """Call a service. Returns the future of its answer."""
        if service not in self._clients:
            self._clients[service] = self.node.create_client(kind, service)
        self.wait(self._clients[service].service_is_ready)
        return self._clients[service].call_async(request)

    def call(self, kind: Any, service: str, request: Any) -> Any:
        return self.wait(self.ask(kind, service, request).result)

    def trigger(self, name: str, node: str = PLANNER) -> Trigger.Response:
        return self.call(Trigger, f"{node}/{name}", Trigger.Request())


def waypoints(points: Iterable[Sequence[Any]], frame_id: str = "map") -> PoseArray:
    message = PoseArray()
    message.header.frame_id = frame_id
    for x, y in points:
        set_pose(pose := Pose(), x, y)
        message.poses.append(pose)
    return message


def odometry(x: float, y: float, yaw: float = 0.0, frame_id: str = "map") -> Odometry:
    message = Odometry()
    message.header.frame_id = frame_id
    set_pose(message.pose.pose, x, y, yaw)
    return message
