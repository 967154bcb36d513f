"""An islet is passed on its wider side: the gap behind a rock is no short cut."""

import numpy as np
from numpy.typing import NDArray

from .axis import Axis
from .samples import Samples


def without_gaps_at_islets(
    axis: Axis, samples: Samples, impassable: NDArray[np.intp], largest: float
) -> Axis:
    """The axis, broken in the narrowest gap beside land that is less than `largest` across."""
    gaps = _gaps_to_close(axis, samples, impassable, largest)
    if not gaps:
        return axis
    # A break takes out more than the width of a strip, but never a junction.
    runs = _runs(axis)
    gap_of_run = np.full(runs.max() + 1, -1)
    gap_of_run[runs[gaps]] = gaps
    gap = gap_of_run[runs]
    apart = np.linalg.norm(axis.ends[:, :, np.newaxis] - axis.ends[gap, np.newaxis], axis=-1)
    return axis.only((gap < 0) | (apart.min(axis=(1, 2)) > axis.rooms[gap] / 4))


def _gaps_to_close(
    axis: Axis, samples: Samples, impassable: NDArray[np.intp], largest: float
) -> list[int]:
    """Each joins shores that nothing has joined yet, so there is always a way round it."""
    from scipy.cluster.hierarchy import DisjointSet

    count = samples.rings.max() + 1
    low, high = np.full((count, 2), np.inf), np.full((count, 2), -np.inf)
    np.minimum.at(low, samples.rings, samples.points)
    np.maximum.at(high, samples.rings, samples.points)
    groups = DisjointSet(range(count))

    def is_islet(ring: int) -> bool:
        return np.hypot(*(high[groups[ring]] - low[groups[ring]])) < largest

    def join(one: int, other: int) -> bool:
        pair = [groups[one], groups[other]]
        is_new = groups.merge(one, other)
        low[groups[one]], high[groups[one]] = low[pair].min(axis=0), high[pair].max(axis=0)
        return is_new

    for rings in np.unique(samples.rings[impassable], axis=0).tolist():
        join(*rings)
    by_room = np.argsort(axis.rooms, kind="stable")
    pairs = np.sort(samples.rings[axis.sides], axis=1)
    _, narrowest = np.unique(pairs[by_room] @ (count, 1), return_index=True)
    gaps = by_room[np.sort(narrowest)].tolist()
    return [k for k in gaps if any(map(is_islet, pairs[k])) and join(*pairs[k])]


def _runs(axis: Axis) -> NDArray[np.intp]:
    """A number for each segment, which is the same from one junction to the next."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    nodes, count = axis.nodes.ravel(), len(axis.nodes)
    plain = np.flatnonzero((np.bincount(nodes)[nodes] == 2) & (nodes > 0))
    neighbours = plain[np.argsort(nodes[plain])].reshape(-1, 2) // 2
    links = coo_matrix((np.ones(len(neighbours)), tuple(neighbours.T)), (count, count))
    return connected_components(links, directed=False)[1]
