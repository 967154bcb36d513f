"""A plan or a mission in words, and as the data that `--json` and `~/report` give."""

import math
from collections.abc import Sequence
from typing import Any

from ..errors import counted
from ..model import Command, Corner, Mission, Plan, Sortie, Station

FORMAT_VERSION = 1
ROWS = 300
"""A table of more stations is cut short."""
PROVED = 1e-5
"""The smallest gap to a lower bound that is claimed."""


def mission_data(mission: Mission) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "stations": [_station_data(station) for station in mission.stations],
        "home": _position_data(mission.home) if mission.home else None,
        "datum": mission.datum._asdict() if mission.datum else None,
        "warnings": list(mission.warnings),
        **_commands_data("start_commands", mission.start_commands),
    }


def plan_data(plan: Plan) -> dict[str, Any]:
    data = mission_data(plan.mission)
    arrivals = {corner.station: corner.arrival_s for corner in plan.route}
    for index, station in enumerate(data["stations"]):
        station["arrival_s"] = arrivals.get(index)
    return data | {
        **_route_data(plan),
        "closed": plan.closed,
        "lower_bound_m": plan.lower_bound_m,
        "lower_bound_s": plan.lower_bound_s,
        "least_depth_m": plan.least_depth_m,
        "sorties": [_route_data(sortie) for sortie in plan.sorties],
        "skipped": [{"index": index, "reason": reason} for index, reason in plan.skipped],
        "warnings": list(plan.warnings),
    }


def _route_data(part: Plan | Sortie) -> dict[str, Any]:
    return {
        "order": part.order,
        "route": [_position_data(corner) for corner in part.route],
        "length_m": part.length_m,
        "duration_s": part.duration_s,
    }


def _position_data(place: Station | Corner) -> dict[str, Any]:
    return {"x": place.x, "y": place.y, "lat": place.lat, "lon": place.lon}


def _station_data(station: Station) -> dict[str, Any]:
    data = {"name": station.name, **_position_data(station), "dwell_s": station.dwell}
    return data | _commands_data("commands", station.commands)


def _commands_data(key: str, commands: Sequence[Command]) -> dict[str, Any]:
    return {key: [command._asdict() for command in commands]} if commands else {}


def headline(plan: Plan) -> str:
    """One sentence on the whole plan."""
    if len(plan.sorties) > 1:
        shape = f"{len(plan.sorties)} sorties"
    elif plan.closed:
        shape = "closed route"
    else:
        shape = "route home" if plan.sorties[0].route[-1].station is None else "one-way route"
    skipped = f" ({len(plan.skipped)} skipped)" if plan.skipped else ""
    stations = counted(len(plan.order), "station")
    text = f"{stations}{skipped}, {shape}: {_figures(plan, plan.mission)}"
    if plan.least_depth_m is not None:
        text += f", least depth {math.floor(100 * plan.least_depth_m + 1e-6) / 100:g} m"
    value, bound, best = plan.length_m, plan.lower_bound_m, "shortest"
    if plan.lower_bound_s is not None:
        value, bound, best = plan.duration_s, plan.lower_bound_s, "quickest"
    if not bound or bound < value / 100:
        return text
    gap = value / bound - 1
    percent = f"{100 * PROVED:g}" if gap <= PROVED else f"{math.ceil(1e4 * gap) / 100:.2f}"
    return f"{text}, at most {percent}% above the {best} possible"


def summary(plan: Plan) -> str:
    """The headline, and when each station is reached."""
    lines, visit = [headline(plan)], 0
    for number, sortie in enumerate(plan.sorties, 1):
        rows = [("visit", "arrives", "station")]
        for corner in sortie.route:
            if corner.station is not None and (visit := visit + 1) <= ROWS:
                name = plan.mission.stations[corner.station].name
                rows.append((str(visit), clock_time(corner.arrival_s), name))
        lines.append("")
        if len(plan.sorties) > 1:
            stations = counted(len(sortie.order), "station")
            lines.append(f"Sortie {number}, {stations}: {_figures(sortie, plan.mission)}")
        lines += table(rows) if len(rows) > 1 else []
    lines += more_rows(visit)
    return "\n".join(lines + [f"Skipped: {reason}" for _, reason in plan.skipped])


def _figures(part: Plan | Sortie, mission: Mission) -> str:
    if mission.rounded:
        return f"length {part.length_m:,.0f}"
    return (
        f"{part.length_m:,.{1 if part.length_m < 1000 else 0}f} m in {clock_time(part.duration_s)}"
    )


def more_rows(total: int) -> list[str]:
    return [f"and {total - ROWS:,} more, which --json lists"] if total > ROWS else []


def clock_time(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}"


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    """Columns flush right, but for the last, which may be text of any length."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)][:-1]
    return ["  ".join([*map(str.rjust, row, widths), row[-1]]).rstrip() for row in rows]
