"""The ROS 2 nodes: the only part of the package that imports rclpy. These are their executables."""

import os
import signal
import sys
from importlib import import_module
from importlib.util import find_spec
from typing import NoReturn

from ..errors import InputError

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def planner_node() -> NoReturn:
    _run("planner.node", "PlannerNode")


def follower_node() -> NoReturn:
    _run("control.follower", "FollowerNode")


def sim_node() -> NoReturn:
    _run("sim", "SimNode")


def nav2_bridge_node() -> NoReturn:
    _run("control.nav2_bridge", "Nav2BridgeNode")


def wamv_node() -> NoReturn:
    _run("control.wamv", "WamvNode")


def rviz_view_node() -> NoReturn:
    _run("rviz_view", "RvizViewNode")


def require_ros() -> None:
    if not find_spec("rclpy"):
        raise InputError(
            "this needs ROS 2: source its setup.bash, or install the package's `ros` extra"
        )


def _run(module: str, name: str) -> NoReturn:
    for each in STOP_SIGNALS:  # Loading takes a second, and Ctrl-C has to work then too.
        signal.signal(each, lambda *_: os._exit(0))
    try:
        require_ros()
        from .base import spin

        spin(getattr(import_module(f".{module}", __name__), name), STOP_SIGNALS)
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    sys.stdout.flush()
    os._exit(0)  # An ordinary exit would wait for a thread that may be compiling.
