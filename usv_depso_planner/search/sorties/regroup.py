"""Improve trips by moving visits between them: ruin a few strings, recreate, and anneal.

The ruin follows the string removals of Christiaens and Vanden Berghe. Trips may run over their
limit at a price, which lets visits pass through a full trip; only trips that all fit are kept.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...kernels.jit import inline, inner, kernel, wide
from ..arrays import NODE, NONE, Dice, Floats, Nodes, below, copy, insert, nodes, uniform
from ..clock import Clock
from ..costs import Costs
from ..neighbours import nearest_nodes
from ..travel_times import leg
from .split import Rules, Trips, total_travel

STEPS_A_NODE = 2000
STEPS_A_BATCH = 250
NEIGHBOURS = 40
CANDIDATES = 16
"""A visit is put back beside one of so many of its neighbours, or at an end of a trip."""
TRIPS_TRIED = 32
LONGEST_STRING = 12
BLINK = 0.01
"""The chance that a place to put a visit is overlooked."""
HOT, COLD = 1.0, 0.01
"""Temperatures, in mean legs."""
TOTAL, EXCESS, BEST = range(3)


class Rings(NamedTuple):
    """Each trip is a ring of its visits and one head. Heads are numbered after the nodes."""

    ahead: Nodes
    behind: Nodes
    trip: Nodes
    """Of each node and head; NONE while a visit is out."""
    loads: Floats
    """Travel and service of each trip."""
    sums: Floats
    """TOTAL travel, the EXCESS over all limits, and the BEST total without excess."""
    best_ahead: Nodes


class Room(NamedTuple):
    nearest: Nodes
    removed: Nodes
    anchors: Nodes
    """What each removed visit came after."""
    queue: Nodes
    keys: Floats
    dice: Dice


def regroup(rules: Rules, costs: Costs, trips: Trips, clock: Clock, seed: int) -> Trips:
    """Trips that fit and are no longer than those given."""
    size, total = costs.size, total_travel(rules, trips)
    visits = np.array([node for trip in trips for node in trip], NODE)
    rings = _empty_rings(rules, size, min(2 * len(trips) + 2, len(visits) + 2))
    _fill(rules, rings, visits, np.repeat(np.arange(len(trips)), list(map(len, trips))))
    removed, anchors, queue = nodes(3, size)
    dice = np.random.default_rng(seed).integers(2**64, size=1, dtype=np.uint64)
    room = Room(nearest_nodes(costs, NEIGHBOURS), removed, anchors, queue, np.empty(size), dice)

    batches = max(STEPS_A_NODE * len(visits) // STEPS_A_BATCH, 1)
    time_at_start, price, batch, hurried = clock.left, 1.0, 0, False
    mean_leg = total / (len(visits) + len(trips))
    while (hurried or batch < batches) and clock.tick():
        # Cool by the steps made, unless that would outlast the time. Then all of it is used.
        by_steps, by_clock = batch / batches, 1 - clock.left / time_at_start
        hurried |= by_clock > by_steps + 0.1
        share = by_clock if hurried else by_steps
        heat = mean_leg * HOT * (COLD / HOT) ** share * min(1, 200 / len(visits))
        fitting = _anneal(rules, rings, room, visits, heat, price)
        price = min(max(price * (0.9 if fitting > 0.3 else 1.1), 0.05), 100)
        batch += 1
    return _as_trips(rings.best_ahead, size)


def _empty_rings(rules: Rules, size: int, count: int) -> Rings:
    itself = np.arange(size + count, dtype=NODE)
    trip = np.concatenate([nodes(size), np.arange(count, dtype=NODE)])
    loads = np.zeros(count)
    loads[0] = rules.travel.of(0, rules.depot)
    sums = np.array([loads[0], 0.0, np.inf])
    return Rings(itself.copy(), itself.copy(), trip, loads, sums, itself)


def _as_trips(ahead: Nodes, size: int) -> Trips:
    trips: Trips = []
    for head in range(size, len(ahead)):
        trips.append([])
        node = int(ahead[head])
        while node != head:
            trips[-1].append(node)
            node = int(ahead[node])
    return [trips[0], *filter(None, trips[1:])]


@kernel
def _fill(rules: Rules, rings: Rings, visits: Nodes, trips: Nodes) -> None:
    for k in range(len(visits)):
        _put(rules, rings, visits[k], rings.behind[len(rules.service) + trips[k]])
    rings.sums[BEST] = rings.sums[TOTAL]
    copy(rings.ahead, rings.best_ahead)


@kernel
def _anneal(
    rules: Rules, rings: Rings, room: Room, visits: Nodes, heat: float, price: float
) -> float:
    """One batch of steps. Returns the share of them after which every trip fitted."""
    sums, fitting = rings.sums, 0
    for _ in range(STEPS_A_BATCH):
        bar = sums[TOTAL] + price * sums[EXCESS] - heat * math.log(1 - uniform(room.dice))
        count = _ruin(rules, rings, room, visits[below(room.dice, len(visits))])
        _shuffle(rules, room, count)
        placed = 0
        while placed < count and sums[TOTAL] + price * sums[EXCESS] < bar:
            node = room.queue[placed]
            _put(rules, rings, node, _cheapest_anchor(rules, rings, room, node, price))
            placed += 1
        if placed < count or sums[TOTAL] + price * sums[EXCESS] >= bar:
            for node in room.queue[:placed]:
                _take(rules, rings, node)
            for k in range(count - 1, -1, -1):
                _put(rules, rings, room.removed[k], room.anchors[k])
        if sums[EXCESS] < 1e-9 * rules.limit and _all_fit(rules, rings):
            fitting += 1
            if sums[TOTAL] < sums[BEST] * (1 - 1e-9):
                sums[BEST] = sums[TOTAL]
                copy(rings.ahead, rings.best_ahead)
    return fitting / STEPS_A_BATCH


@inner
def _ruin(rules: Rules, rings: Rings, room: Room, centre: int) -> int:
    """Take out a few strings of visits near one node. Returns how many visits."""
    dice, size, count = room.dice, len(rules.service), 0
    strings, last_trip = 1 + below(dice, 3), NONE
    for node in room.nearest[centre]:
        if rings.trip[node] == NONE or (rings.trip[node] == last_trip and uniform(dice) < 0.9):
            continue
        last_trip, length, first = rings.trip[node], 1 + below(dice, LONGEST_STRING), node
        for _ in range(below(dice, length)):
            if rings.behind[first] < size:
                first = rings.behind[first]
        anchor = rings.behind[first]
        for _ in range(length):
            if rings.ahead[anchor] < size:
                room.removed[count], room.anchors[count] = rings.ahead[anchor], anchor
                _take(rules, rings, rings.ahead[anchor])
                count += 1
        strings -= 1
        if strings == 0:
            break
    return count


@inner
def _shuffle(rules: Rules, room: Room, count: int) -> None:
    """Queue the removed visits at random, or the farthest from the depot first, or the nearest."""
    sign = (0.0, 0.0, 0.0, -1.0, -1.0, 1.0)[below(room.dice, 6)]
    for k in range(count):
        node = room.removed[k]
        key = sign * leg(rules.travel, rules.depot, node) if sign else uniform(room.dice)
        insert(room.queue[: k + 1], room.keys, node, key)


@inner
def _cheapest_anchor(rules: Rules, rings: Rings, room: Room, node: int, price: float) -> int:
    """The node or head after which a visit costs least."""
    size, count = len(rules.service), len(rings.loads)
    near, trips = min(CANDIDATES, room.nearest.shape[1]), min(count, TRIPS_TRIED)
    offset = below(room.dice, count)
    cheapest, chosen = math.inf, size
    for k in range(near + trips):
        beside = room.nearest[node, k] if k < near else size + (offset + k) % count
        trip = rings.trip[beside]
        if trip == NONE:
            continue
        for anchor in (wide(beside), wide(rings.behind[beside])):
            extra = _detour(rules, anchor, node, rings.ahead[anchor])
            if extra < cheapest:
                extra += price * _more_excess(rules, rings, trip, extra + rules.service[node])
                if extra < cheapest and uniform(room.dice) > BLINK:
                    cheapest, chosen = extra, anchor
    return chosen


@inline
def _detour(rules: Rules, before: int, node: int, after: int) -> float:
    size, travel = len(rules.service), rules.travel
    a = before if before < size else 0 if before == size else rules.depot
    b = after if after < size else rules.depot
    return leg(travel, node, a) + leg(travel, node, b) - leg(travel, a, b)


@inline
def _more_excess(rules: Rules, rings: Rings, trip: int, extra: float) -> float:
    over = rings.loads[trip] - (rules.limit if trip else rules.first_limit)
    return max(over + extra, 0.0) - max(over, 0.0)


@inline
def _all_fit(rules: Rules, rings: Rings) -> bool:
    fit = True
    for trip in range(len(rings.loads)):
        fit &= rings.loads[trip] <= (rules.limit if trip else rules.first_limit)
    return fit


@inner
def _put(rules: Rules, rings: Rings, node: int, anchor: int) -> None:
    after = rings.ahead[anchor]
    rings.ahead[anchor] = rings.behind[after] = node
    rings.behind[node], rings.ahead[node], rings.trip[node] = anchor, after, rings.trip[anchor]
    _book(rules, rings, node, 1)


@inner
def _take(rules: Rules, rings: Rings, node: int) -> None:
    _book(rules, rings, node, -1)
    before, after = rings.behind[node], rings.ahead[node]
    rings.ahead[before], rings.behind[after], rings.trip[node] = after, before, NONE


@inline
def _book(rules: Rules, rings: Rings, node: int, sign: int) -> None:
    travel = sign * _detour(rules, rings.behind[node], node, rings.ahead[node])
    load, trip = travel + sign * rules.service[node], rings.trip[node]
    rings.sums[TOTAL] += travel
    rings.sums[EXCESS] += _more_excess(rules, rings, trip, load)
    rings.loads[trip] += load
