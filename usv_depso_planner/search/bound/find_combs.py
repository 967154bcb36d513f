"""Find combs that the last 1-trees have crossed too little.

The edges that nearly all of those trees have make the teeth. A level is the distance from a group
of nodes at which transects end. Any choice gives a true comb; a good one gives a close bound.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import NONE, Flags, Floats, Integers, Nodes
from ..costs import Costs, edge_costs
from .combs import Combs, crossings

RARE, FIRM = 0.15, 0.8
"""Shares of the trees that have an edge. Between the two, they are undecided."""
MOST_ENDS, MOST_TANGLES = 40, 12
TRIED, TAKEN = 8, 3
ALIKE = 0.95
"""The cosine between two combs' crossings, above which one of them is enough."""


class MeanTree(NamedTuple):
    """The edges a-b of some 1-trees, and the share of those trees that has each."""

    a: Nodes
    b: Nodes
    costs: Floats
    required: Flags
    shares: Floats

    def only(self, chosen: Flags) -> MeanTree:
        a, b, costs, required, shares = self
        return MeanTree(a[chosen], b[chosen], costs[chosen], required[chosen], shares[chosen])


class Band(NamedTuple):
    """A range of heights that the trees pass too seldom."""

    promise: float
    heights: Floats
    """Of all nodes, cut off at the band's two edges."""
    order: Integers
    ranks: Integers
    passes: Floats
    """Of the mean tree, between each node in that order and the next."""


def find_combs(costs: Costs, mean: MeanTree) -> list[Combs]:
    """The few that promise most, and are unlike each other."""
    firm = mean.only(mean.shares > FIRM)
    bands = (_best_band(heights, mean, firm) for heights in _heights(costs, mean))
    promising = sorted((band for band in bands if band.promise > 0), key=lambda b: -b.promise)
    found: list[Combs] = []
    shapes: list[Floats] = []
    for band in promising[:TRIED]:
        comb = _comb(band, firm)
        crossed = crossings(comb, mean.a, mean.b)[:, 0]
        if crossed @ mean.shares < comb.least[0]:
            shape = crossed / np.linalg.norm(crossed)
            if all(shape @ other < ALIKE for other in shapes):
                found.append(comb)
                shapes.append(shape)
        if len(found) == TAKEN:
            break
    return found


def _heights(costs: Costs, mean: MeanTree) -> Iterator[Floats]:
    """Distances from groups of nodes with long edges, and from tangles of undecided edges."""
    paid = np.bincount(np.append(mean.a, mean.b), np.tile(mean.costs * mean.shares, 2), costs.size)
    ends = np.argsort(-paid[: costs.link])[:MOST_ENDS]
    ends = ends[paid[ends] > 2.5 * np.median(paid)]
    rows = _distances(costs, ends)
    for group in _linkage(rows[:, ends]):
        yield rows[group].min(axis=0)
    undecided = mean.only((mean.shares > RARE) & (mean.shares <= FIRM) & (mean.b != costs.link))
    tangles = _parts(costs.size, undecided.a, undecided.b)
    weights = np.bincount(tangles, paid) * (np.bincount(tangles) >= 3)
    for tangle in np.argsort(-weights)[: min(np.count_nonzero(weights), MOST_TANGLES)]:
        yield _distances(costs, np.flatnonzero(tangles == tangle)[:MOST_ENDS]).min(axis=0)


def _distances(costs: Costs, sources: Integers) -> Floats:
    """From each of them to all nodes, by the direct way. The link is where the route starts."""
    targets = np.arange(costs.size)
    targets[costs.link :] = costs.start
    return edge_costs(costs._replace(plain=NONE), sources[:, np.newaxis], targets)


def _linkage(distances: Floats) -> Iterator[Flags]:
    """The groups that form as the nearest two are joined, again and again."""
    groups = list(range(len(distances)))
    pairs = np.transpose(np.triu_indices(len(distances), 1))
    for a, b in pairs[np.argsort(distances[pairs[:, 0], pairs[:, 1]])].tolist():
        if groups[a] != groups[b]:
            groups = [groups[a] if group == groups[b] else group for group in groups]
            yield np.equal(groups, groups[a])


def _best_band(heights: Floats, mean: MeanTree, firm: MeanTree) -> Band:
    """The range in which most passes are lacking. Stretches that lack few count against it."""
    size, order = len(heights), np.argsort(heights)
    ranks, steps = np.empty_like(order), heights[order]
    ranks[order] = np.arange(size)
    passes = _spanning(size, ranks[mean.a], ranks[mean.b], mean.shares)
    lacking = _lacking(_spanning(size, ranks[firm.a], ranks[firm.b]), passes)
    gains = np.append(0, np.cumsum(np.diff(steps) * np.where(lacking > 0.3, lacking, -0.5)))
    top = np.argmax(gains - np.minimum.accumulate(gains))
    bottom = gains[: top + 1].argmin()
    within = heights.clip(steps[bottom], steps[top])
    return Band(gains[top] - gains[bottom], within, order, ranks, passes)


def _comb(band: Band, firm: MeanTree) -> Combs:
    """Its levels rise only where an odd number of teeth span them, and passes are lacking."""
    heights, size = band.heights, len(band.order)
    low, high = np.sort([heights[firm.a], heights[firm.b]], axis=0)
    within = firm.only((high > heights.min()) & (low < heights.max()))
    teeth = _parts(size, within.a, within.b)
    lowest, highest = band.ranks.copy(), band.ranks.copy()
    np.minimum.at(lowest, teeth, band.ranks)
    np.maximum.at(highest, teeth, band.ranks)
    count = _spanning(size, lowest, highest)
    rises = np.diff(heights[band.order]) * (_lacking(count, band.passes) > 0.1)
    levels = np.append(0, np.cumsum(rises))[band.ranks]
    gaps = abs(levels[within.a] - levels[within.b]) * ~within.required
    tolls = np.zeros(size)
    np.maximum.at(tolls, teeth[within.a], gaps)
    _lengthen(teeth, firm)
    least = np.array([rises @ (count + 1) + 2 * tolls.sum()])
    return Combs(levels[:, np.newaxis], teeth[:, np.newaxis], tolls[teeth, np.newaxis], least)


def _lengthen(teeth: Integers, firm: MeanTree) -> None:
    """Past each end, so that a tree cannot gather tolls and levels by a short turn there."""
    for a, b in (firm.a, firm.b), (firm.b, firm.a):
        alone = np.bincount(teeth)[teeth] == 1
        joins = ~alone[a] & alone[b]
        teeth[b[joins]] = teeth[a[joins]]


def _lacking(teeth: Floats, passes: Floats) -> Floats:
    """How many passes short of one more than the teeth, where those are three, five and so on."""
    return (teeth + 1 - passes) * ((teeth % 2 == 1) & (teeth > 1))


def _spanning(size: int, one: Integers, other: Integers, weights: Floats | None = None) -> Floats:
    """How many of the ranges between two ranks span the way from each rank to the next."""
    begun = np.bincount(np.minimum(one, other), weights, size)
    return np.cumsum(begun - np.bincount(np.maximum(one, other), weights, size))[:-1]


def _parts(size: int, a: Nodes, b: Nodes) -> Integers:
    """For each node, the lowest that the edges a-b connect it to."""
    parts = np.arange(size)
    while (parts[a] != parts[b]).any():
        np.minimum.at(parts, np.maximum(parts[a], parts[b]), np.minimum(parts[a], parts[b]))
        while (parts[parts] != parts).any():
            parts = parts[parts]
    return parts
