"""Short ways out of the margin, for a place that is in the water but too near the shore."""

import numpy as np

from .frame import Floats
from .shore import Shore, clear_between
from .water import Water

LONGEST = 5.0
"""In clearances. That reaches the tip of a bay whose shores meet at 23 degrees."""
BEARINGS = 72
RANGES = 120


def spur_ends(water: Water, shore: Shore, point: Floats, clearance: float) -> Floats:
    """The nearest clear point on each bearing that has one, best first.

    Best is a spur that comes no nearer to the shore than its own place. A place within the
    clearance may also have one that comes half as near.
    """
    angles = np.linspace(0, 2 * np.pi, BEARINGS, endpoint=False)
    bearings = np.column_stack([np.cos(angles), np.sin(angles)])
    ranges = LONGEST * max(shore.berth, 2 * water.slack) * np.linspace(0, 1, RANGES + 1)[1:] ** 2
    trials = point + bearings[:, np.newaxis] * ranges[:, np.newaxis]
    flat = trials.reshape(-1, 2)
    clear = clear_between(shore, flat, flat, shore.berth).reshape(BEARINGS, RANGES)
    found = np.flatnonzero(clear.any(axis=1))
    steps = clear[found].argmax(axis=1)
    ends = trials[found, steps][np.argsort(steps, kind="stable")]
    ends = ends[water.allows(np.broadcast_to(point, ends.shape), ends, 0)]

    room = min(water.distance_to_shore(point), clearance) * (1 - 1e-9)
    widening = clear_between(shore, point, ends, room)
    passable = clear_between(shore, point, ends, room / 2) & (room < clearance * (1 - 2e-9))
    return np.concatenate([ends[widening], ends[passable & ~widening]])
