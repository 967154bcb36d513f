"""What the nodes share: running, logging, listening and publishing."""

import logging
import signal
import threading
import time
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from queue import SimpleQueue
from typing import Any

import rclpy
from rclpy.clock import Clock, ClockType
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.serialization import deserialize_message
from rclpy.signals import SignalHandlerOptions

from ..errors import InputError
from ..navigation.estimation.clock import SteadyClock
from .duplicates import ByContent, ByTimestamp
from .transforms import TransformError, Transforms

IS_HUMBLE = find_spec("rclpy.event_handler") is None
events = import_module("rclpy.qos_event" if IS_HUMBLE else "rclpy.event_handler")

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
LINGER_S = 0.2
"""DDS can drop a message whose publisher goes right after it, and the last one stops the boat."""


class BaseNode(Node):
    parameter_hook: Callable[[list[Any], Callable[..., Any]], Any] | None = None

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._steady = SteadyClock()
        self.refusals: dict[str, str] = {}
        """For each input whose last message was refused, why."""
        self.waiting: dict[str, Callable[[], None]] = {}
        self.transforms = Transforms(self, self.age_of)
        self._calls: SimpleQueue[Callable[[], Any]] = SimpleQueue()
        self._wakeup = self.create_guard_condition(self._make_calls)
        self._if_latched: dict[tuple[str, ReliabilityPolicy], Callable[[], Any]] = {}
        self.every(DISCOVERY_S, self._find_latched_publishers)
        self.every(2 * DISCOVERY_S, self._try_again)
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

    def age_of(self, header: Any) -> float:
        time = self.time_of(header)
        return self.now() - time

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
        by_timestamp = ByTimestamp(only_newest=only_newest)
        by_content = ByContent(only_newest=only_newest)

        def take(data: bytes) -> None:
            action = partial(callback, deserialize_message(data, kind))
            self.attempt(topics[0], action, may_wait=profiles is not ANY_SENSOR)

        def subscribe(topic: str, profile: QoSProfile) -> None:
            def hear(data: bytes, info: Any) -> None:
                if by_timestamp.is_new(info["source_timestamp"]):
                    take(data)

            def hear_on_humble(data: bytes) -> None:
                if by_content.is_new(data, (topic, id(profile))):
                    take(data)

            quiet = events.SubscriptionEventCallbacks(use_default_callbacks=False)
            listener = hear_on_humble if IS_HUMBLE else hear
            self.create_subscription(
                kind, topic, listener, profile, event_callbacks=quiet, raw=True
            )

        # A remapped name and one from `also_from` may be the same topic.
        for resolved, topic in {self.resolve_topic_name(name): name for name in topics}.items():
            for profile in profiles:
                subscribe(topic, profile)
            for latched in (LATCHED, BEST_EFFORT_LATCHED):
                if not any(latched is profile for profile in profiles):
                    self._if_latched[resolved, latched.reliability] = partial(
                        subscribe, topic, latched
                    )

    def _find_latched_publishers(self) -> None:
        """A latched subscription makes every volatile publisher warn, so it waits for its like."""
        for topic in {topic for topic, _ in self._if_latched}:
            for qos in (each.qos_profile for each in self.get_publishers_info_by_topic(topic)):
                if qos.durability == DurabilityPolicy.TRANSIENT_LOCAL:
                    self._if_latched.pop((topic, qos.reliability), lambda: None)()

    def attempt(self, source: str, action: Callable[[], None], *, may_wait: bool = True) -> None:
        """Take some input, or note and log once why it is refused.

        One that lacks a transform is tried again, until that or a newer input comes. A sensor's
        message would be out of date by then.
        """
        before = self.refusals.pop(source, None)
        self.waiting.pop(source, None)
        try:
            action()
        except InputError as error:
            if isinstance(error, TransformError) and error.may_come and may_wait:
                self.waiting[source] = action
            if not (isinstance(error, TransformError) and error.is_early):
                self.refusals[source] = f"{source} refused: {error}"
        if (refusal := self.refusals.get(source)) != before:
            if refusal:
                self.get_logger().error(refusal)
            self.changed()

    def set_parameters_atomically(self, parameter_list: list[Any]) -> Any:
        """The parameter services call this. Humble has no callbacks for before and after."""
        put = super().set_parameters_atomically
        return (
            self.parameter_hook(parameter_list, put) if self.parameter_hook else put(parameter_list)
        )

    def _try_again(self) -> None:
        for source, action in list(self.waiting.items()):
            self.attempt(source, action)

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
