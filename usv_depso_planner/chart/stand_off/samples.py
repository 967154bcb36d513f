"""Points along the shore, closer together where the water is narrower."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..frame import Floats
from ..shore import clear_between, index_shore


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
    room, share = 1.2 * most_room, 0.95
    while room > least_room:
        found += _where_narrow(edges, rings, room, share)
        room, share = room / 2, 0.7  # A blunt corner of the shore needs no more points.
    points, rings = (np.concatenate(column) for column in zip(*found, strict=True))
    _, first = np.unique(points.round(6), axis=0, return_index=True)
    return Samples(points[first], rings[first])


def _where_narrow(
    edges: Floats, rings: NDArray[np.intp], room: float, share: float
) -> Iterator[Samples]:
    """Halve the edges that, moved `room` out, come within that share of it of the shore."""
    shore, starts, ends = index_shore(edges, room), edges[:, :2], edges[:, 2:]
    while len(starts):
        lengths = np.hypot(*(ends - starts).T)
        out = (ends - starts)[:, ::-1] * (-room, room) / lengths[:, np.newaxis]
        halved = (lengths > room / 4) & ~clear_between(
            shore, starts + out, ends + out, share * room
        )
        starts, ends, rings = starts[halved], ends[halved], rings[halved]
        middles = (starts + ends) / 2
        yield Samples(middles, rings)
        starts, ends = np.vstack([starts, middles]), np.vstack([middles, ends])
        rings = np.tile(rings, 2)
