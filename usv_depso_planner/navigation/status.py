"""What the navigator is doing, for the report, the markers and the diagnostics."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..chart.frame import positions
from ..display.report import mission_data, plan_data
from ..model import Plan, Skipped
from .leg_tracker import Helm
from .navigator import Navigator


class Health(NamedTuple):
    errors: list[str]
    warnings: list[str]


def state(navigator: Navigator) -> str:
    book, helm = navigator.book, navigator.helm
    if not helm and navigator.desk.busy:
        return "planning"
    if not helm:
        return "blocked" if book.mission.stations or navigator.refused else "idle"
    if book.phase in ("waiting", "done"):
        return book.phase
    if not navigator.boat:
        return "ready"
    if book.holding is not None:
        return "holding"
    return "returning" if helm.target and helm.target.station is None else "sailing"


def skipped(helm: Helm) -> list[Skipped]:
    passed = [Skipped(index, "skipped by the operator") for index in helm.book.passed]
    return sorted({each.station: each for each in (*helm.course.plan.skipped, *passed)}.values())


def distance_left(helm: Helm) -> float:
    """The present leg, and the route beyond its target."""
    plan, target = helm.course.plan, helm.target
    if helm.book.phase == "done":
        return 0.0
    if helm.leg and target:
        return helm.leg.length_m + _length_beyond(plan, target.station, set(helm.book.ahead))
    return _length_beyond(plan, helm.book.holding, set(helm.book.ahead))


def _length_beyond(plan: Plan, station: int | None, ahead: set[int]) -> float:
    """From a station to the end. Without one, the sorties that have yet to begin."""
    route = plan.route
    for k, corner in enumerate(route):
        if station is not None and corner.station == station:
            return float(np.hypot(*np.diff(positions(route[k:]), axis=0).T).sum())
    return sum(each.length_m for each in plan.sorties if ahead.intersection(each.order))


def report(navigator: Navigator, health: Health) -> dict[str, Any]:
    book, helm, positioning = navigator.book, navigator.helm, navigator.positioning
    if helm:
        data = plan_data(replace(helm.course.plan, skipped=tuple(skipped(helm))))
    else:
        no_route = {"order": [], "route": [], "sorties": [], "skipped": [], "closed": False}
        data = mission_data(book.mission) | no_route
        data |= {"length_m": 0.0, "duration_s": 0.0, "lower_bound_m": None, "lower_bound_s": None}
    errors, warnings = health
    target = helm and helm.target
    return data | {
        "state": state(navigator),
        "visited": book.visited,
        "next": target.station if target else None,
        "distance_left_m": distance_left(helm) if helm else None,
        "datum": positioning.datum and positioning.datum._asdict(),
        "datum_source": positioning.source,
        "warnings": list(dict.fromkeys([*data["warnings"], *warnings])),
        "error": "; ".join(errors) or None,
    }


def health(navigator: Navigator) -> Health:
    book, helm, boat = navigator.book, navigator.helm, navigator.boat
    errors = [str(navigator.error or ""), helm.fault if helm else ""]
    warnings = [navigator.positioning.doubt, navigator.store.trouble]
    if boat and navigator.boat_is_stale:
        age = navigator.now() - boat.time
        warnings.append(f"the position is stale ({age:.0f} s old), so the mission does not advance")
    if book.phase == "low battery":
        warnings.append("the battery is low; returning home")
    if helm:
        plan = helm.course.plan
        if navigator.positioning.source == "mission" and not all(
            z.geographic for z in plan.mission.zones
        ):
            warnings.append("the map is placed by a datum that is only a guess: set that parameter")
        warnings += [*plan.warnings, *helm.warnings]
    return Health(list(filter(None, errors)), list(dict.fromkeys(filter(None, warnings))))
