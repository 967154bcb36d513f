"""Transforms between frames, from the real tf2_ros where that is installed."""

import math
import time
from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
from geometry_msgs.msg import TransformStamped
from rclpy.node import Node
from rclpy.time import Time

from ..chart.frame import Floats
from ..errors import InputError
from .messages import set_yaw

STALE_S = 3.0
DISCOVERY_S = 3.0
"""A transform that is missing so soon after the first was wanted may just be on its way."""


class TransformError(InputError):
    def __init__(self, message: str, *, may_come: bool, is_early: bool = False) -> None:
        super().__init__(message)
        self.may_come, self.is_early = may_come, is_early


class Transform(NamedTuple):
    """From a frame, which may be tilted or upside down, to the plane of another."""

    rotation: Floats
    """The top two rows of the matrix."""
    translation: complex

    @staticmethod
    def of(message: Any) -> "Transform":
        """A geometry_msgs/Transform."""
        way = message.translation
        return Transform(_rotation(message.rotation)[:2], complex(way.x, way.y))

    def apply(self, points: Any, height: float = 0.0) -> Any:
        """To a complex number, or an array of them."""
        across, along, up = self.rotation[0] + 1j * self.rotation[1]
        return self.translation + across * np.real(points) + along * np.imag(points) + up * height

    def yaw(self, yaw: float) -> float:
        return float(np.angle(self.apply(complex(math.cos(yaw), math.sin(yaw))) - self.translation))

    @property
    def is_upright(self) -> bool:
        return float(np.linalg.det(self.rotation[:, :2])) > 0.99


IDENTITY = Transform(np.eye(3)[:2], 0j)


def _rotation(quaternion: Any) -> Floats:
    x, y, z, w = quaternion.x, quaternion.y, quaternion.z, quaternion.w
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    return np.eye(3) + 2 * (w * cross + cross @ cross) / (x * x + y * y + z * z + w * w)


def tf2_ros() -> ModuleType | None:
    try:
        return import_module("tf2_ros")
    except ImportError:
        return None


def are_same(frame: str, other: str) -> bool:
    """An empty frame stands for any."""
    return not (frame and other) or frame.lstrip("/") == other.lstrip("/")


class Transforms:
    """Listens to /tf only once a transform is wanted, as that is much work for Python."""

    def __init__(self, node: Node, age_of: Callable[[Any], float]) -> None:
        self._node, self._age_of = node, age_of
        self._tf2: Any = None
        self._wanted_at: float | None = None
        self._newest = 0

    @property
    def is_listening(self) -> bool:
        return self._tf2 is not None

    def lookup(self, source: str, target: str, owner: str) -> Transform:
        """The latest. `owner` is what is in the `target` frame, for the TransformError."""
        if are_same(source, target):
            return IDENTITY
        fault = f"it is in frame '{source}', but {owner} is in '{target}', and"
        if self._wanted_at is None:
            self._wanted_at, self._tf2 = time.monotonic(), tf2_ros()
            if self._tf2:
                self._buffer = self._tf2.Buffer()
                self._listener = self._tf2.TransformListener(self._buffer, self._node)
        if not self._tf2:
            raise TransformError(f"{fault} tf2_ros is not installed", may_come=False)
        self._forget_the_future()
        try:
            found = self._buffer.lookup_transform_core(
                target.lstrip("/"), source.lstrip("/"), Time()
            )
        except self._tf2.TransformException:
            is_early = time.monotonic() - self._wanted_at < DISCOVERY_S
            cause = f"{fault} no transform leads from the one to the other"
            raise TransformError(cause, may_come=True, is_early=is_early) from None
        if self._age_of(found.header) > STALE_S:  # A static one has no stamp, and so no age.
            cause = f"{fault} their transform is stale: more than {STALE_S:g} s old"
            raise TransformError(cause, may_come=True)
        return Transform.of(found.transform)

    def _forget_the_future(self) -> None:
        """After the clock is set back, tf2 would go on giving the transforms from before."""
        now = self._node.get_clock().now().nanoseconds
        if now < self._newest - 1e9:
            self._buffer.clear()
        self._newest = now


def transform_message(stamp: Any, parent: str, child: str, at: complex, yaw: float) -> Any:
    message = TransformStamped(child_frame_id=child)
    message.header.stamp, message.header.frame_id = stamp, parent
    message.transform.translation.x, message.transform.translation.y = at.real, at.imag
    set_yaw(message.transform.rotation, yaw)
    return message
