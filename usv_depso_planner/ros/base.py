"""What the three nodes share: running, logging, listening and publishing."""

import logging
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from queue import SimpleQueue
from typing import Any

import rclpy
from rclpy.clock import Clock, ClockType
from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.serialization import deserialize_message
from rclpy.signals import SignalHandlerOptions

from ..errors import InputError
from ..navigation.estimation.clock import SteadyClock

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
RELIABLE = QoSProfile(depth=100)
BEST_EFFORT = QoSProfile(depth=10, reliability=ReliabilityPolicy.BEST_EFFORT)
BEST_EFFORT_LATCHED = QoSProfile(
    depth=1, reliability=ReliabilityPolicy.BEST_EFFORT, durability=DurabilityPolicy.TRANSIENT_LOCAL
)
# A best-effort subscription hears every publisher, but may lose a message that a reliable one gets.
ANY_SENSOR = (BEST_EFFORT,)
ANY_PUBLISHER = (BEST_EFFORT, QoSProfile(depth=10))
DISCOVERY_S = 0.1
OVERTAKEN_NS = 2_000_000_000
LINGER_S = 0.2
"""DDS can drop a message whose publisher goes right after it, and the last one stops the boat."""


class BaseNode(Node):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._steady = SteadyClock()
        self.refusals: dict[str, str] = {}
        """For each input whose last message was refused, why."""
        self._calls: SimpleQueue[Callable[[], Any]] = SimpleQueue()
        self._wakeup = self.create_guard_condition(self._make_calls)
        self._if_latched: dict[tuple[str, ReliabilityPolicy], Callable[[], Any]] = {}
        self.every(DISCOVERY_S, self._find_latched_publishers)
        logger = logging.getLogger(__name__.partition(".")[0])
        logger.handlers, logger.propagate = [_RosLog(self.get_logger())], False
        logger.setLevel(logging.INFO)

    def now(self) -> float:
        """Seconds on the node's clock, less any steps of that."""
        clock = self.get_clock()
        seconds, is_simulated = clock.now().nanoseconds / 1e9, clock.ros_time_is_active
        return self._steady.read(seconds, time.monotonic(), is_simulated=is_simulated)

    def time_of(self, header: Any) -> float:
        return self._steady.time_of(header.stamp.sec + header.stamp.nanosec / 1e9, self.now())

    def post(self, call: Callable[[], Any]) -> None:
        """From any thread: have a call made on the node's own."""
        self._calls.put(call)
        self._wakeup.trigger()

    def _make_calls(self) -> None:
        while not self._calls.empty():
            self._calls.get()()

    def every(self, seconds: float, callback: Callable[[], None]) -> Any:
        """A timer on the wall clock, which runs even when simulated time stands still."""
        return self.create_timer(seconds, callback, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def listen(
        self,
        kind: type,
        topics: Sequence[str],
        callback: Callable[[Any], None],
        profiles: Sequence[QoSProfile],
        *,
        only_newest: bool = True,
    ) -> None:
        """Hear each message once, however many subscriptions bring it. The callback may refuse it.

        With `only_newest`, a message that a later one has overtaken is left out.
        """
        heard: deque[int] = deque([0], maxlen=256)

        def hear(data: bytes, info: Any) -> None:
            sent = info["source_timestamp"]
            overtaken = only_newest and 0 < heard[-1] - sent < OVERTAKEN_NS
            if not (sent and (overtaken or sent in heard)):
                heard.append(sent)
                self.attempt(topics[0], lambda: callback(deserialize_message(data, kind)))

        def subscribe(topic: str, profile: QoSProfile) -> Any:
            quiet = SubscriptionEventCallbacks(use_default_callbacks=False)
            return self.create_subscription(
                kind, topic, hear, profile, event_callbacks=quiet, raw=True
            )

        for topic in topics:
            subscriptions = [subscribe(topic, profile) for profile in profiles]
            for latched in (LATCHED, BEST_EFFORT_LATCHED):
                if not any(latched is profile for profile in profiles):
                    key = subscriptions[0].topic_name, latched.reliability
                    self._if_latched[key] = partial(subscribe, topic, latched)

    def _find_latched_publishers(self) -> None:
        """A latched subscription makes every volatile publisher warn, so it waits for its like."""
        for topic in {topic for topic, _ in self._if_latched}:
            for qos in (each.qos_profile for each in self.get_publishers_info_by_topic(topic)):
                if qos.durability == DurabilityPolicy.TRANSIENT_LOCAL:
                    self._if_latched.pop((topic, qos.reliability), lambda: None)()

    def attempt(self, source: str, action: Callable[[], None]) -> None:
        """Take some input, or note and log once why it is refused."""
        before = self.refusals.pop(source, None)
        try:
            action()
        except InputError as error:
            self.refusals[source] = refusal = f"{source} refused: {error}"
            if refusal != before:
                self.get_logger().error(refusal)
        if self.refusals.get(source) != before:
            self.changed()

    def changed(self) -> None:
        """The node's status is no longer what it was."""

    def stopping(self) -> None:
        """The last chance to publish."""


class _RosLog(logging.Handler):
    def __init__(self, logger: Any) -> None:
        super().__init__()
        self._logger = logger

    def emit(self, record: logging.LogRecord) -> None:
        # rclpy allows one severity for each line of code.
        if record.levelno >= logging.ERROR:
            self._logger.error(self.format(record))
        elif record.levelno >= logging.WARNING:
            self._logger.warning(self.format(record))
        else:
            self._logger.info(self.format(record))


def spin(make_node: Callable[[], BaseNode], stop_signals: Sequence[int]) -> None:
    """Run a node until Ctrl-C."""
    stop = threading.Event()
    for each in stop_signals:
        signal.signal(each, lambda *_: stop.set())
    try:
        rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    except RuntimeError as error:
        raise InputError(f"ROS cannot start with these arguments: {error}") from None
    node, executor = make_node(), SingleThreadedExecutor()
    executor.add_node(node)
    while not stop.is_set():
        executor.spin_once(timeout_sec=0.1)
    node.stopping()
    time.sleep(LINGER_S)
    node.destroy_node()
    rclpy.shutdown()
