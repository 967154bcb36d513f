"""The direction of the rows that gives the quickest plan, within the limits."""

import math

import numpy as np

from ...chart.frame import Floats, positions
from ...chart.pace import Pace
from ...errors import InputError
from ...model import Mission
from ...search.solve import rough_tour
from ...search.travel_times import TravelTimes
from ...settings import Settings
from .rows import Pattern, Region, lengths

STEP_DEGREES = 5
SIDES = 6
"""So many of the longest sides of the region's hull are tried as directions too."""
TRIAL_NODES, MOST_TRIALS = 1100, 8
"""As many directions are planned in full as have so many stops together, up to so many."""


def promising_patterns(
    region: Region, room: int, mission: Mission, settings: Settings
) -> list[list[Pattern]]:
    """The best few that make at most `room` lines. Each is one pattern, or two for a crosshatch."""
    assert settings.spacing
    angles = _directions(region, settings) if settings.angle is None else [settings.angle % 180]

    def patterns(angle: float, spacing: float) -> list[Pattern]:
        pattern = Pattern(angle, spacing)
        return [pattern, pattern.crossed()] if settings.crosshatch else [pattern]

    def fitting(spacing: float) -> list[list[Pattern]]:
        choices = (patterns(angle, spacing) for angle in angles)
        return [each for each in choices if sum(map(region.count, each)) <= room]

    if not (choices := fitting(settings.spacing)):
        count = min(sum(map(region.count, patterns(angle, settings.spacing))) for angle in angles)
        cause = f"a spacing of {settings.spacing:g} m makes {count:,} lines"
        cause += f"; the limit is {max(room, 0):,}"
        if room < 4:
            raise InputError(f"{cause}; take out some stations, lines or the perimeter")
        least = _rounded_up(0.8 * settings.spacing * count / room)
        while least <= settings.spacing or not fitting(least):
            least = _rounded_up(least * 1.0001)
        raise InputError(f"{cause}, and the least spacing that fits is {least:g} m")
    if len(choices) == 1:
        return choices
    pace = Pace(settings.speed, settings.current)
    stops = positions(filter(None, (mission.home, *mission.stations)))
    choices.sort(
        key=lambda each: _rough_seconds(np.concatenate([*map(region.pieces, each)]), stops, pace)
    )
    nodes = 2 * sum(map(region.count, choices[0])) + len(stops)
    return choices[: int(np.clip(TRIAL_NODES // max(nodes, 1), 1, MOST_TRIALS))]


def _directions(region: Region, settings: Settings) -> list[float]:
    sides = np.diff(region.shape.convex_hull.exterior.coords, axis=0)
    longest = sides[np.argsort(-np.hypot(*sides.T), kind="stable")[:SIDES]]
    bearings = [*np.degrees(np.arctan2(*longest.T)).round(4).tolist(), *range(0, 180, STEP_DEGREES)]
    return list(
        dict.fromkeys(float(each % (90 if settings.crosshatch else 180)) for each in bearings)
    )


def _rounded_up(spacing: float) -> float:
    """To two digits."""
    decimals = 1 - math.floor(math.log10(spacing))
    return round(math.ceil(spacing * 10**decimals) / 10**decimals, decimals)


def _rough_seconds(pieces: Floats, stops: Floats, pace: Pace) -> float:
    """As if there were no land between the lines."""
    ends = pace.stretched(pieces)
    travel = TravelTimes.between(np.vstack([ends.reshape(-1, 2), pace.stretched(stops)]))
    return (
        rough_tour(travel.with_lines(np.arange(2 * len(ends)), lengths(ends)).costs()).length
        if len(ends)
        else math.inf
    )
