"""A plan or a mission in words, and as the data that `--json` and `~/report` give."""

import math
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from ..errors import counted
from ..model import Command, Mission, Plan, Run, Sortie, Station
from .lines import length_text, line_count, line_text, position_data, sailed_data, skipped_data

FORMAT_VERSION = 1
ROWS = 300
"""A table of more stations is cut short."""
PROVED = 1e-5
"""The smallest gap to a lower bound that is claimed."""


def mission_data(mission: Mission) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "stations": [_station_data(station) for station in mission.stations],
        "lines": [],
        "home": position_data(mission.home) if mission.home else None,
        "datum": mission.datum._asdict() if mission.datum else None,
        "warnings": list(mission.warnings),
        **_commands_data("start_commands", mission.start_commands),
    }


def plan_data(plan: Plan) -> dict[str, Any]:
    data = mission_data(plan.mission)
    arrivals = {corner.station: corner.arrival_s for corner in plan.route}
    for index, station in enumerate(data["stations"]):
        station["arrival_s"] = arrivals.get(index)
    entries = {run: order for order, run in enumerate(plan.runs)} if plan.mission.lines else None
    return data | {
        **_route_data(plan, entries),
        "lines": sailed_data(plan),
        "coverage": plan.coverage,
        "closed": plan.closed,
        "lower_bound_m": plan.lower_bound_m,
        "lower_bound_s": plan.lower_bound_s,
        "least_depth_m": plan.least_depth_m,
        "sorties": [_route_data(sortie, entries) for sortie in plan.sorties],
        "skipped": [{"index": index, "reason": reason} for index, reason in plan.skipped],
        "skipped_lines": skipped_data(plan),
        "warnings": list(plan.warnings),
    }


def _route_data(part: Plan | Sortie, entries: dict[Run, int] | None) -> dict[str, Any]:
    """`entries` has the place of each run in `lines`, in a mission that has lines."""
    route = [position_data(corner) for corner in part.route]
    if entries is not None:
        for data, corner in zip(route, part.route, strict=True):
            data["line"] = entries[corner.run] if corner.run else None
    return {
        "order": part.order,
        "route": route,
        "length_m": part.length_m,
        "duration_s": part.duration_s,
    }


def _station_data(station: Station) -> dict[str, Any]:
    data = {"name": station.name, **position_data(station), "dwell_s": station.dwell}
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
        end = plan.route[-1]
        shape = "route home" if end.station is None and not end.run else "one-way route"
    text = f"{_work(plan)}, {shape}: {_figures(plan, plan.mission)}"
    if plan.coverage is not None:
        text += f", {math.floor(1000 * plan.coverage + 1e-6) / 10:g}% of the area covered"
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
    """The headline, and when each station and line is reached."""
    mission, visits = plan.mission, count(1)
    heading = "visit", "arrives", "station or line" if mission.lines else "station"
    lines, total = [headline(plan)], 0
    for number, sortie in enumerate(plan.sorties, 1):
        rows = list(_rows(mission, sortie, visits))
        shown, total = rows[: max(ROWS - total, 0)], total + len(rows)
        lines.append("")
        if len(plan.sorties) > 1:
            lines.append(f"Sortie {number}, {_work(sortie)}: {_figures(sortie, mission)}")
        lines += table([heading, *shown]) if shown else []
    lines += more_rows(total)
    lines += [f"Skipped: {reason}" for _, reason in plan.skipped]
    lines += [f"Skipped {length_text(run.length_m)}: {why}" for run, why in plan.skipped_runs]
    return "\n".join(lines)


def _rows(mission: Mission, sortie: Sortie, visits: Iterator[int]) -> Iterator[tuple[str, ...]]:
    """Only stations are numbered, as in the picture."""
    runs = sortie.runs
    for corner in sortie.route:
        if corner.run and (corners := runs.pop(corner.run, None)):
            yield "", clock_time(corners[0].arrival_s), line_text(mission, corner.run, corners)
        if corner.station is not None:
            name = mission.stations[corner.station].name
            yield str(next(visits)), clock_time(corner.arrival_s), name


def _work(part: Plan | Sortie) -> str:
    """How many stations and lines it has, and what a plan leaves out of them."""
    skipped, lost = (part.skipped, part.skipped_runs) if isinstance(part, Plan) else ((), ())
    stations = counted(len(part.order), "station")
    stations += f" ({len(skipped)} skipped)" if skipped else ""
    if not (part.runs or lost):
        return stations
    lines = line_count(part)
    lines += f" ({length_text(sum(run.length_m for run, _ in lost))} skipped)" if lost else ""
    return f"{stations}, {lines}" if part.order or skipped else lines


def _figures(part: Plan | Sortie, mission: Mission) -> str:
    if mission.rounded:
        return f"length {part.length_m:,.0f}"
    text = f"{length_text(part.length_m)} in {clock_time(part.duration_s)}"
    if on_lines := sum(run.length_m for run in part.runs):
        transit = max(part.length_m - on_lines, 0)
        text += f" ({length_text(on_lines)} on lines, {length_text(transit)} in transit)"
    return text


def more_rows(total: int) -> list[str]:
    return [f"and {total - ROWS:,} more, which --json lists"] if total > ROWS else []


def clock_time(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}"


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    """Columns flush right, but for the last, which may be text of any length."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)][:-1]
    return ["  ".join([*map(str.rjust, row, widths), row[-1]]).rstrip() for row in rows]
