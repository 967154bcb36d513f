"""Points along the shore, closer together where the water is narrower."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..frame import Floats
from ..shore import clear_between, expand, index_shore


class Samples(NamedTuple):
    points: Floats
    rings: NDArray[np.intp]
    """The number of the shore's ring that each lies on."""


def sample_shore(
    edges: Floats, following: NDArray[np.intp], least_room: float, most_room: float
) -> Samples:
    """Every vertex, and points under half the room apart where that is within the two limits."""
    is_last = following <= np.arange(len(edges))
    rings: NDArray[np.intp] = np.cumsum(is_last) - is_last.astype(int)
    found = [Samples(edges[:, :2], rings)]
    pieces, room, share = edges, 1.2 * most_room, 0.95
    while len(pieces) and room > least_room:
        pieces, origin = _divided(pieces, room / 4)
        narrow = _is_narrow(edges, pieces, room, share)
        pieces, rings = pieces[narrow], rings[origin[narrow]]
        found += [Samples(pieces[:, :2], rings), Samples(pieces[:, 2:], rings)]
        room, share = room / 2, 0.7  # A blunt corner of the shore needs no more points.
    points, rings = (np.concatenate(column) for column in zip(*found, strict=True))
    _, first = np.unique(points.round(6), axis=0, return_index=True)
    return Samples(points[first], rings[first])


def _divided(edges: Floats, longest: float) -> tuple[Floats, NDArray[np.intp]]:
    """Pieces of the edges, and the edge that each is of."""
    starts, runs = edges[:, :2], edges[:, 2:] - edges[:, :2]
    counts = np.ceil(np.hypot(*runs.T) / longest).astype(int)
    edge, piece = expand(counts)
    strides = runs[edge] / counts[edge, np.newaxis]
    starts = starts[edge] + piece[:, np.newaxis] * strides
    return np.hstack([starts, starts + strides]), edge


def _is_narrow(edges: Floats, pieces: Floats, room: float, share: float) -> NDArray[np.bool_]:
    """Whether a boat that heads `room` out from each piece finds less than that share of it."""
    runs = pieces[:, 2:] - pieces[:, :2]
    outwards = runs[:, ::-1] * (-1, 1) / np.hypot(*runs.T)[:, np.newaxis]
    middles = pieces[:, :2] + runs / 2
    near, far = middles + outwards * room / 100, middles + outwards * room
    shore = index_shore(edges, room)
    has_room = clear_between(shore, far, far, share * room)
    return ~(has_room & clear_between(shore, near, far, 0))
