"""The real node: how soon it replans, also on a changing map, what survives a kill, its memory."""

from __future__ import annotations

import os
import re
import signal
import time
from array import array
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from common import arguments, lake, lake_files, print_table, stations_afloat
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import OccupancyGrid
from nav_msgs.msg import Path as PathMessage
from rclpy.serialization import deserialize_message
from scipy import ndimage

from usv_depso_planner.chart.frame import positions
from usv_depso_planner.ros.base import BEST_EFFORT, LATCHED, RELIABLE
from usv_depso_planner.ros.local_domain import PLANNER, LocalDomain, odometry, waypoints

MAP_CELLS = 1000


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


def changing_maps(random: np.random.Generator, seconds: int) -> Iterator[tuple[object, ...]]:
    """Five cells change in each map, and every third also blocks the leg ahead of the boat."""
    noise = random.random((MAP_CELLS, MAP_CELLS))
    smooth = ndimage.gaussian_filter(noise, 15)
    islands = smooth > np.quantile(smooth, 0.85)
    maps = {
        "islands": islands,
        "islands and 1,000 specks": islands | (noise < 0.001),
        "islands and 10,000 specks": islands | (noise < 0.01),
    }
    for name, blocked in maps.items():
        bodies, _ = ndimage.label(ndimage.distance_transform_edt(np.pad(~blocked, 1)) > 4)
        free = np.argwhere(bodies == np.bincount(bodies[bodies > 0]).argmax())[:, ::-1] - 0.5
        with LocalDomain() as domain:
            yield (
                name,
                *_on_changing_map(domain, blocked, random.choice(free, 101), random, seconds),
            )


def _on_changing_map(
    domain: LocalDomain,
    blocked: np.ndarray,
    places: np.ndarray,
    random: np.random.Generator,
    seconds: int,
) -> tuple[str, str, str]:
    legs: list[tuple[float, bytes]] = []
    domain.node.create_subscription(
        PathMessage,
        "current_leg",
        lambda data: legs.append((time.perf_counter(), data)),
        LATCHED,
        raw=True,
    )
    node = domain.start("planner_node", clearance=1.0)
    domain.node.create_timer(0.1, lambda: domain.publish("odom", odometry(*places[0]), BEST_EFFORT))
    domain.publish("map", _grid(blocked))
    domain.idle(2)
    domain.publish("waypoints", waypoints(places[1:]))
    domain.wait(lambda: legs and len(_points_of(legs[-1][1])) > 1)
    domain.idle(1)
    delays, began, used = [], time.perf_counter(), _cpu_seconds(node.pid)
    for second in range(seconds):
        cells, leg, heard = blocked.copy(), _points_of(legs[-1][1]), len(legs)
        for x, y in random.integers(MAP_CELLS, size=(5, 2)):
            cells[y, x] = np.hypot(*(places - (x, y)).T).min() > 5
        if blocks := second % 3 == 2:
            x, y = leg[len(leg) // 2].astype(int)
            cells[y, x] = True
        message, sent = _grid(cells), time.perf_counter()
        domain.publish("map", message)
        domain.idle(began + second + 1 - time.perf_counter())
        if blocks:
            times = {bool(len(_points_of(data))): at - sent for at, data in reversed(legs[heard:])}
            delays.append((min(times.values(), default=np.inf), times.get(True, np.inf)))
    load = (_cpu_seconds(node.pid) - used) / (time.perf_counter() - began)
    milliseconds = 1000 * np.transpose(delays)
    return f"{load:.2f}", *(f"{np.median(each):.0f}, {each.max():.0f}" for each in milliseconds)


def _grid(blocked: np.ndarray) -> OccupancyGrid:
    message = OccupancyGrid(data=array("b", (100 * blocked).astype(np.int8).tobytes()))
    message.info.height, message.info.width = blocked.shape
    message.header.frame_id, message.info.resolution = "map", 1.0
    return message


def _points_of(path: bytes) -> np.ndarray:
    poses = deserialize_message(path, PathMessage).poses
    return np.array([(each.pose.position.x, each.pose.position.y) for each in poses])


def _cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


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
        arguments(__doc__, "replan", "maps", "kill", "memory", minutes=10, seconds=30),
        np.random.default_rng(0),
    )
    tables = {
        "replan": (
            ("100 stations on", "poses", "median ms to arrive", "and to become Python objects"),
            replanning(random),
        ),
        "maps": (
            ("map", "cores", "ms to withdraw: median, most", "ms to replace"),
            changing_maps(random, options.seconds),
        ),
        "kill": (("20 kills", "result"), kills(random)),
        "memory": (("minute", "resident MB"), memory(random, options.minutes)),
    }
    for part in options.only:
        print_table(*tables[part])


if __name__ == "__main__":
    main()
