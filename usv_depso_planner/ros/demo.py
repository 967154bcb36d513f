"""The example lake, planned or sailed by the real nodes."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from nav_msgs.msg import Path as PathMessage

from ..chart.frame import positions
from ..display import picture
from ..display.report import clock_time
from ..errors import PlannerError
from ..formats.chart_options import read_mission
from ..model import Corner, Mission, Plan, Sortie
from .base import RELIABLE
from .local_domain import PLANNER, LocalDomain, odometry, waypoints

REAL_TIME_FACTOR = 50


def shipped(name: str) -> Path:
    """A file of the package's, in a checkout or an install."""
    for folder in Path(__file__).parents:
        for path in (folder / "share" / PLANNER / name, folder / name):
            if path.is_file():
                return path
    raise PlannerError(f"{name} is missing from the install")


def example() -> Mission:
    return read_mission(shipped("examples/stations.csv"), water=shipped("examples/lake.geojson"))


def plan_example(output: Path) -> None:
    mission = example()
    with LocalDomain() as domain:
        lake = {"water": shipped("examples/lake.geojson"), "datum": mission.datum, "clearance": 5}
        domain.start("planner_node", waypoint_coordinates="lat_lon", **lake)
        paths, reports = domain.record(PathMessage, "global_path"), domain.reports()
        domain.publish("odom", odometry(0, 0))
        domain.publish("waypoints", waypoints((s.lat, s.lon) for s in mission.stations))
        print(f"waypoints: sent {len(mission.stations)} as latitude and longitude", flush=True)
        domain.wait(lambda: reports and reports[-1]["next"] is not None)
        answer = domain.trigger("plan")
        if not answer.success:
            raise PlannerError(answer.message)
        print(f"~/plan: {answer.message}")
        print(f"global_path: {len(domain.wait(lambda: paths)[-1].poses):,} poses")
    plan = _plan_of(reports[-1], mission)
    print("order:", ", ".join(mission.stations[index].name for index in plan.order))
    picture.save(picture.plan_figure(plan), output)


def sail_example(output: Path, progress: Callable[[str, float], None]) -> None:
    mission, buoys = example(), shipped("examples/buoys.csv")
    files = {
        "mission_file": shipped("examples/stations.csv"),
        "water": shipped("examples/lake.geojson"),
    }
    config = "--params-file", shipped("config/sim.yaml")
    with LocalDomain() as domain:
        reports = domain.reports()
        reached = domain.record(PoseStamped, f"{PLANNER}/station_reached", RELIABLE)
        samples = domain.record(Odometry, "odom", RELIABLE, _sample)
        domain.start("planner_node", *config, **files)
        domain.wait(lambda: reports and reports[-1]["route"])
        domain.start("sim_node", *config, **files, buoys=buoys, real_time_factor=REAL_TIME_FACTOR)
        domain.wait(lambda: samples and reports[-1]["state"] == "sailing")
        domain.start("follower_node", *config)

        def is_done() -> bool:
            progress("sailing", len(reached) / (len(mission.stations) + 1))
            return reports[-1]["state"] == "done"

        domain.wait(is_done, seconds=1800)
        if "[ERROR]" in domain.log:
            raise PlannerError(f"the voyage went wrong. The log:\n{domain.log}")
    plan, track = _plan_of(reports[-1], mission), np.array(samples)
    track = track[track[:, 3].nonzero()[0][0] :]  # From when the boat casts off.
    sailed = np.hypot(*np.diff(track[::30, :2], axis=0).T).sum()  # Thinned, or noise would add up.
    print(f"Reached {len(reached)} of {len(mission.stations)} stations, hit nothing, came home.")
    print(f"planned: {plan.length_m:,.0f} m in {clock_time(plan.duration_s)}")
    print(f"sailed:  {sailed:,.0f} m in {clock_time(np.ptp(track[:, 2]))}")
    obstacles = positions(read_mission(buoys, datum=mission.datum).stations)
    picture.save(picture.plan_figure(plan, track[::5, :2], obstacles), output)


def _sample(message: Odometry) -> tuple[float, float, float, float]:
    position = message.pose.pose.position
    return position.x, position.y, message.header.stamp.sec, message.twist.twist.linear.x


def _plan_of(report: dict[str, Any], mission: Mission) -> Plan:
    """The node's plan, with the names that a PoseArray cannot carry."""
    points, route = positions(mission.stations), [Corner(**corner) for corner in report["route"]]
    for index in report["order"]:
        nearest = int(np.hypot(*(positions(route) - points[index]).T).argmin())
        route[nearest] = route[nearest]._replace(station=index)
    sortie = Sortie(tuple(route), report["length_m"], report["duration_s"])
    bounds = {key: report[key] for key in ("lower_bound_m", "lower_bound_s")}
    return Plan(mission=mission, sorties=(sortie,), closed=True, **bounds)
