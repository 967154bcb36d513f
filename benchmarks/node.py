"""The real node: how soon it replans, what survives a kill, and its memory over a long run."""

from __future__ import annotations

import re
import signal
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from common import arguments, lake, lake_files, print_table, stations_afloat
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path as PathMessage
from rclpy.serialization import deserialize_message

from usv_depso_planner.chart.frame import positions
from usv_depso_planner.ros.base import BEST_EFFORT, LATCHED, RELIABLE
from usv_depso_planner.ros.local_domain import PLANNER, LocalDomain, odometry, waypoints


def replanning(random: np.random.Generator) -> Iterator[tuple[object, ...]]:
    """Five of 100 stations change each time."""
    mission = lake("vassiviere")
    waters = {
        "open water, 500 m square": (random.uniform(0, 500, (300, 2)), {}),
        "Vassivière": (
            positions(stations_afloat(mission, 300, random)),
            {"water": lake_files("vassiviere")[1], "datum": mission.datum},
        ),
    }
    for name, (points, parameters) in waters.items():
        with LocalDomain() as domain:
            paths: list[bytes] = []
            domain.node.create_subscription(
                PathMessage,
                "global_path",
                lambda data, paths=paths: paths.append(data),
                LATCHED,
                raw=True,
            )
            domain.start("planner_node", **parameters)
            domain.publish("odom", odometry(*points[-1]))
            seconds = []
            for change in range(22):
                message, count = waypoints(points[5 * change :][:100]), len(paths)
                began = time.perf_counter()
                domain.publish("waypoints", message)
                domain.wait(lambda count=count, paths=paths: len(paths) > count)
                arrived = time.perf_counter()
                path = deserialize_message(paths[-1], PathMessage)
                seconds.append((arrived - began, time.perf_counter() - began))
                domain.idle(0.3)
        yield (
            name,
            f"{len(path.poses):,}",
            *(f"{1000 * s:.0f}" for s in np.median(seconds[2:], axis=0)),
        )


class ScriptedBoat:
    """Carries the boat along `current_leg` at 50 positions a second."""

    def __init__(self, domain: LocalDomain, step_m: float) -> None:
        self._domain, self._step_m, self._position = domain, step_m, 0j
        self._goal = 0j
        domain.record(PathMessage, "current_leg", keep=self._take_leg)
        domain.node.create_timer(0.02, self._move)

    def _take_leg(self, leg: PathMessage) -> None:
        end = leg.poses[-1].pose.position if leg.poses else None
        self._goal = complex(end.x, end.y) if end else self._position

    def _move(self) -> None:
        way = self._goal - self._position
        self._position += way / max(abs(way) / self._step_m, 1)
        self._domain.publish(
            "odom", odometry(self._position.real, self._position.imag), BEST_EFFORT
        )


def kills(random: np.random.Generator) -> Iterator[tuple[object, ...]]:
    points = random.uniform(0, 400, (250, 2))
    with LocalDomain() as domain:
        cues = domain.record(
            PoseStamped,
            f"{PLANNER}/station_reached",
            RELIABLE,
            lambda m: (m.pose.position.x, m.pose.position.y),
        )
        reports, message = domain.reports(), waypoints(points)
        ScriptedBoat(domain, step_m=2)
        for life in range(21):
            reports.clear()
            node = domain.start("planner_node", dwell=0.05)
            # A cue only reaches a subscriber that the new node has discovered.
            domain.wait(lambda: reports and reports[-1]["state"] == "idle")
            domain.idle(0.5)
            domain.publish("waypoints", message, RELIABLE)
            domain.wait(lambda: reports[-1]["state"] in ("sailing", "holding"))
            if life < 20:
                domain.idle(random.uniform(0, 2.5))
                domain.stop(node, signal.SIGKILL)
                domain.idle(0.2)
        during_kills = len(cues)
        domain.wait(lambda: reports[-1]["state"] == "done")
    yield "visits before the last kill", during_kills
    yield "visited, by the report", f"{len(set(reports[-1]['visited']))} of {len(points)}"
    yield "cues lost", len(set(map(tuple, points.tolist())) - set(cues))
    yield "cues repeated", len(cues) - len(set(cues))


def memory(random: np.random.Generator, minutes: int) -> Iterator[tuple[object, ...]]:
    with LocalDomain() as domain:
        node, points = domain.start("planner_node"), random.uniform(0, 500, (100, 2))
        ScriptedBoat(domain, step_m=0.3)
        for second in range(0, 60 * minutes + 1, 2):
            points[random.integers(100, size=10)] = random.uniform(0, 500, (10, 2))
            domain.publish("waypoints", waypoints(points))
            domain.idle(2)
            if second and second % 60 == 0:
                status = Path(f"/proc/{node.pid}/status").read_text()
                yield second // 60, f"{int(re.findall(r'VmRSS:.*?([0-9]+)', status)[0]) / 1024:.1f}"
        assert "ERROR" not in domain.log


def main() -> None:
    options, random = (
        arguments(__doc__, "replan", "kill", "memory", minutes=10),
        np.random.default_rng(0),
    )
    tables = {
        "replan": (
            ("100 stations on", "poses", "median ms to arrive", "and to become Python objects"),
            replanning(random),
        ),
        "kill": (("20 kills", "result"), kills(random)),
        "memory": (("minute", "resident MB"), memory(random, options.minutes)),
    }
    for part in options.only:
        print_table(*tables[part])


if __name__ == "__main__":
    main()
