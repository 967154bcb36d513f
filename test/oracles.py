"""Slow and obvious answers to check the planner against. Nothing here uses the package."""

import itertools

import numpy as np


def distances(points):
    points = np.asarray(points, float)
    return np.linalg.norm(points[:, None] - points, axis=-1)


def path_length(costs, order, closed=False):
    order = [*order, order[0]] if closed else list(order)
    return sum(costs[a, b] for a, b in itertools.pairwise(order))


def shortest(costs, start=0, end=0):
    """The cheapest way from start through every node to end (None: anywhere), by Bellman's rule."""
    count = len(costs)
    best = np.full((2**count, count), np.inf)
    best[1 << start, start] = 0
    bits = 1 << np.arange(count)
    for visited in range(1, 2**count):
        new = np.flatnonzero(visited & bits == 0)
        onward = (best[visited, :, None] + costs[:, new]).min(axis=0)
        best[visited | bits[new], new] = onward
    if end is None:
        return best[-1].min()
    return (best[-1] + costs[:, start]).min() if end == start else best[-1, end]
