"""Slow and obvious answers to check the planner against. Nothing here uses the package."""

import itertools
import math

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra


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


def way_lengths(water, points):
    """Shortest ways inside a polygon, by trying every pair of its vertices and the points."""
    nodes = np.vstack([points, np.unique(shapely.get_coordinates(water), axis=0)])
    a, b = np.triu_indices(len(nodes), 1)
    shapely.prepare(water)
    seen = shapely.covers(water, shapely.linestrings(np.stack([nodes[a], nodes[b]], axis=1)))
    graph = np.zeros((len(nodes), len(nodes)))
    graph[a[seen], b[seen]] = distances(nodes)[a[seen], b[seen]]
    return dijkstra(graph, directed=False, indices=range(len(points)))[:, : len(points)]


def sailing_time(displacement, speed, current):
    """By bisection: the first time at which the boat can be where the current has left the goal."""
    early, late = 0.0, 1e7
    for _ in range(70):
        time = (early + late) / 2
        if math.dist(displacement, (current[0] * time, current[1] * time)) > speed * time:
            early = time
        else:
            late = time
    return late
