"""A sortie as the items of an autopilot's mission."""

import math
from itertools import takewhile

import numpy as np

from ...chart.pace import Pace
from ...model import Command, Plan
from ..route import RoutePoint, route_points
from .commands import (
    FRAME_MISSION,
    FRAME_RELATIVE_ALTITUDE,
    SETTLING_S,
    Cmd,
    command,
    delay,
    delays_s,
    ground_speed,
)
from .options import AutopilotOptions, Sampler, parse_sampler

MAX_AUTOPILOT_ITEMS = 650
LONGEST_HOLD_S = 32_767
SLOWEST_MPS = 0.05
"""Rover ignores a lower speed."""
SPEED_TOLERANCE = 0.01
"""The share by which a leg's speed must differ to be worth an item."""
NEAR_M = 5.0
"""A waypoint this near may count as reached at once."""
ON_LINE_ALTITUDE_M = 0.25
"""Marks a waypoint that is reached along a line. A boat ignores it, and it takes no item."""


def mission_items(plan: Plan, options: AutopilotOptions, pace: Pace | None) -> list[Command]:
    """All that follows the home item. Without a `pace` the autopilot keeps its own speed.

    A station at the start is a waypoint too, as the autopilot replaces its home item.
    The way back is waypoints like any other. Return-to-launch would go straight over land.
    """
    points = route_points(plan)
    waypoints = points[1:] if points[0].role == "home" else points
    sampler = parse_sampler(options.sampler) if options.sampler else None
    items, last, speed = list(plan.mission.start_commands), points[0], 0.0
    for point in waypoints:
        leg = point.x - last.x, point.y - last.y
        if pace:
            wanted = _over_ground(leg, pace) or speed or pace.speed
            if not math.isclose(wanted, speed, rel_tol=SPEED_TOLERANCE):
                items.append(ground_speed(speed := wanted))
        if math.hypot(*leg) < NEAR_M:
            items += _time_to_finish(items)
        items += _visit(point, sampler if point.role == "station" else None)
        last = point
    if options.loiter:
        return [*items, _at(last, Cmd.NAV_LOITER_UNLIM)]
    return items + _time_to_finish(items)


def frame_of(item: Command) -> int:
    """PX4 refuses a command without a position in any but the mission frame."""
    has_position = item.id in (Cmd.NAV_WAYPOINT, Cmd.NAV_LOITER_UNLIM)
    return FRAME_RELATIVE_ALTITUDE if has_position else FRAME_MISSION


def export_warnings(plan: Plan, items: list[Command]) -> list[str]:
    def values(number: Cmd, parameter: int) -> list[float]:
        return [item.params[parameter] or 0 for item in items if item.id == number]

    warnings = []
    if not plan.mission.home or plan.route[0].station is not None:
        advice = "start at home" if plan.mission.home else "give --home LAT,LON"
        first = "station" if plan.mission.stations else "waypoint"
        warnings.append(
            f"the way from the launch point to the first {first} is unchecked; {advice}"
        )
    if (count := 1 + len(items)) > MAX_AUTOPILOT_ITEMS:
        warnings.append(
            f"it has {count:,} mission items; many autopilots store about {MAX_AUTOPILOT_ITEMS}"
        )
    if (slowest := min(values(Cmd.DO_CHANGE_SPEED, 1), default=math.inf)) < SLOWEST_MPS:
        warnings.append(
            f"a leg is to be sailed at {slowest:g} m/s over ground, and a Rover ignores a speed "
            f"below {SLOWEST_MPS:g} m/s"
        )
    if max(values(Cmd.NAV_WAYPOINT, 0), default=0) > LONGEST_HOLD_S:
        warnings.append(f"a Rover cannot hold at a waypoint for more than {LONGEST_HOLD_S:,} s")
    return warnings


def _over_ground(leg: tuple[float, float], pace: Pace) -> float | None:
    """The speed that makes the leg take its planned time; None if it leads nowhere."""
    seconds = float(pace.seconds(np.array(leg)))
    return float(f"{math.hypot(*leg) / seconds:.4g}") if seconds > 0 else None


def _visit(point: RoutePoint, sampler: Sampler | None) -> list[Command]:
    """The waypoint and its commands, whose hold and delays add up to the planned hold time."""
    if point.ends_line_leg:
        return [_at(point, Cmd.NAV_WAYPOINT, altitude=ON_LINE_ALTITUDE_M)]
    hold = point.dwell or 0
    if point.commands:
        hold = max(round(hold - delays_s(point.commands), 6), 0)
    if not sampler:
        return [_at(point, Cmd.NAV_WAYPOINT, hold), *point.commands]
    sampling = [sampler.on, delay(hold - SETTLING_S), sampler.off]
    return [_at(point, Cmd.NAV_WAYPOINT, SETTLING_S), *sampling, *point.commands]


def _at(point: RoutePoint, number: Cmd, hold: float = 0, altitude: float = 0) -> Command:
    return command(number, hold, 0, 0, None, point.lat, point.lon, altitude)


def _time_to_finish(items: list[Command]) -> list[Command]:
    """A delay, if the items end with several commands.

    ArduPilot starts only the first at once. It forgets the rest when the next waypoint is reached
    or the mission ends.
    """
    navigating = (Cmd.NAV_WAYPOINT, Cmd.NAV_DELAY)
    waiting = list(takewhile(lambda item: item.id not in navigating, reversed(items)))
    return [delay(SETTLING_S)] if len(waiting) > 1 else []
