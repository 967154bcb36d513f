"""A run that is too long for one battery, as pieces that each fit."""

from itertools import pairwise

import numpy as np

from ...chart.frame import Floats
from ...chart.pace import Pace
from ...model import Run

FULL = 0.98
"""The share of the endurance that a piece is planned to take, as its ways home are estimates."""
FARTHEST = 0.95
"""Where going there and back takes more than this share, a line is out of range."""
SAMPLES = 200
"""Places to split at, for each battery's worth of the run."""


def split_run(
    run: Run, way: Floats, depot: Floats, ends_s: Floats, pace: Pace, endurance: float
) -> list[Run]:
    """Pieces that fit, and pieces that are out of range. `ends_s` are the times from the depot.

    Between the run's ends, the detour round land is taken to change evenly from one to the other.
    """
    count = int(SAMPLES * (1 + min(run.length_m / pace.speed / endurance, 1000)))
    along = np.linspace(0, run.length_m, count)
    metres = np.append(0, np.hypot(*np.diff(way, axis=0).T).cumsum())
    seconds = np.append(0, np.hypot(*pace.stretched(np.diff(way, axis=0)).T).cumsum())
    sailed = np.interp(along, metres, seconds)
    points = np.column_stack([np.interp(along, metres, axis) for axis in way.T])
    straight = np.hypot(*pace.stretched(points - depot).T)
    home = straight + np.linspace(ends_s[0] - straight[0], ends_s[1] - straight[-1], count)
    home = np.minimum(home, np.minimum(ends_s[0] + sailed, ends_s[1] + sailed[-1] - sailed))

    is_in_range, cuts = 2 * home <= FARTHEST * endurance, [0]
    while (first := cuts[-1]) < count - 1:
        later = slice(first + 1, None)
        if is_in_range[first] and is_in_range[first + 1]:
            needs = home[first] + sailed[later] - sailed[first] + home[later]
            goes_on = is_in_range[later] & (needs <= FULL * endurance)
            cuts.append(first + max(int(np.append(goes_on, False).argmin()), 1))
        else:
            cuts.append(first + 1 + int(np.append(is_in_range[later][:-1], True).argmax()))
    return [run.part(along[a], along[b]) for a, b in pairwise(cuts)]
