"""Improve sorties by moving visits between them: ruin a few strings, recreate, and anneal.

The ruin follows the string removals of Christiaens and Vanden Berghe. Sorties may run over their
limit at a price, which lets visits pass through a full sortie; only sorties that all fit are kept.

A line is one visit. The end at which it is entered stands for it.
"""

import math
from typing import NamedTuple

import numpy as np

from ...kernels.jit import inline, inner, kernel, wide
from ..arrays import NODE, NONE, Floats, Nodes, RandomState, below, copy, insert, nodes, uniform
from ..clock import Clock
from ..costs import Costs
from ..neighbours import nearest_nodes
from ..travel_times import leg
from .split import Rules, Sorties, total_travel

STEPS_A_NODE = 2000
STEPS_A_BATCH = 250
NEIGHBOURS = 40
CANDIDATES = 16
"""A visit is put back beside one of so many of its neighbours, or at an end of a sortie."""
SORTIES_TRIED = 32
LONGEST_STRING = 12
BLINK = 0.01
"""The chance that a place to put a visit is overlooked."""
HOT, COLD = 1.0, 0.01
"""Temperatures, in mean legs."""
TOTAL, EXCESS, BEST = range(3)


class Rings(NamedTuple):
    """Each sortie is a ring of its visits and one head. Heads are numbered after the nodes."""

    ahead: Nodes
    behind: Nodes
    sortie: Nodes
    """Of each node and head; NONE while a visit is out, and for the end by which a line is left."""
    entries: Nodes
    exits: Nodes
    """The nodes at which the boat comes to each visit or head, and at which it leaves."""
    loads: Floats
    """Travel and service of each sortie."""
    sums: Floats
    """TOTAL travel, the EXCESS over all limits, and the BEST total without excess."""
    best_ahead: Nodes


class Scratch(NamedTuple):
    nearest: Nodes
    removed: Nodes
    anchors: Nodes
    """What each removed visit came after."""
    queue: Nodes
    keys: Floats
    rng: RandomState


def regroup(rules: Rules, costs: Costs, sorties: Sorties, clock: Clock, seed: int) -> Sorties:
    """Sorties that fit and are no longer than those given."""
    size, partners = costs.size, rules.travel.partners
    visited = np.array([node for sortie in sorties for node in sortie], NODE)
    transit = total_travel(rules, sorties) - rules.travel.line_times[visited].sum() / 2
    is_entry = np.append(True, partners[visited[1:]] != visited[:-1])
    visits, numbers = visited[is_entry], np.repeat(range(len(sorties)), list(map(len, sorties)))
    rules = _serving_lines(rules)
    rings = _empty_rings(rules, size, min(2 * len(sorties) + 2, len(visits) + 2))
    _fill(rules, rings, visits, numbers[is_entry])
    removed, anchors, queue = nodes(3, size)
    rng = np.random.default_rng(seed).integers(2**64, size=1, dtype=np.uint64)
    scratch = Scratch(
        nearest_nodes(costs, NEIGHBOURS), removed, anchors, queue, np.empty(size), rng
    )

    batches = max(STEPS_A_NODE * len(visited) // STEPS_A_BATCH, 1)
    time_at_start, price, batch, hurried = clock.left, 1.0, 0, False
    mean_leg = transit / (len(visits) + len(sorties))
    while (hurried or batch < batches) and clock.tick():
        # Cool by the steps made, unless that would outlast the time. Then all of it is used.
        by_steps, by_clock = batch / batches, 1 - clock.left / time_at_start
        hurried |= by_clock > by_steps + 0.1
        share = by_clock if hurried else by_steps
        heat = mean_leg * HOT * (COLD / HOT) ** share * min(1, 200 / len(visits))
        fitting = _anneal(rules, rings, scratch, visited, heat, price)
        price = min(max(price * (0.9 if fitting > 0.3 else 1.1), 0.05), 100)
        batch += 1
    return _as_sorties(rings.best_ahead, partners)


def _serving_lines(rules: Rules) -> Rules:
    """Rules in which either end of a line has the whole line's time and service as its own."""
    service, travel = rules.service, rules.travel
    is_end = travel.partners != np.arange(len(service))
    return rules._replace(service=service + is_end * service[travel.partners] + travel.line_times)


def _empty_rings(rules: Rules, size: int, count: int) -> Rings:
    itself = np.arange(size + count, dtype=NODE)
    sortie = np.concatenate([nodes(size), np.arange(count, dtype=NODE)])
    loads = np.zeros(count)
    loads[0] = rules.travel.of(0, rules.depot)
    sums = np.array([loads[0], 0.0, np.inf])
    entries, exits = np.full((2, size + count), rules.depot, NODE)
    entries[:size], exits[:size], exits[size] = itself[:size], rules.travel.partners, 0
    return Rings(itself.copy(), itself.copy(), sortie, entries, exits, loads, sums, itself)


def _as_sorties(ahead: Nodes, partners: Nodes) -> Sorties:
    sorties: Sorties = []
    for head in range(len(partners), len(ahead)):
        sorties.append([])
        node = int(ahead[head])
        while node != head:
            sorties[-1] += [node] if partners[node] == node else [node, int(partners[node])]
            node = int(ahead[node])
    return [sorties[0], *filter(None, sorties[1:])]


@kernel
def _fill(rules: Rules, rings: Rings, visits: Nodes, sorties: Nodes) -> None:
    for k in range(len(visits)):
        _put(rules, rings, visits[k], rings.behind[len(rules.service) + sorties[k]])
    rings.sums[BEST] = rings.sums[TOTAL]
    copy(rings.ahead, rings.best_ahead)


@kernel
def _anneal(
    rules: Rules, rings: Rings, scratch: Scratch, visited: Nodes, heat: float, price: float
) -> float:
    """One batch of steps. Returns the share of them after which every sortie fitted."""
    sums, fitting = rings.sums, 0
    for _ in range(STEPS_A_BATCH):
        bar = sums[TOTAL] + price * sums[EXCESS] - heat * math.log(1 - uniform(scratch.rng))
        count = _ruin(rules, rings, scratch, visited[below(scratch.rng, len(visited))])
        _shuffle(rules, scratch, count)
        placed = 0
        while placed < count and sums[TOTAL] + price * sums[EXCESS] < bar:
            node, anchor = _cheapest_place(rules, rings, scratch, scratch.queue[placed], price)
            _put(rules, rings, node, anchor)
            scratch.queue[placed] = node
            placed += 1
        if placed < count or sums[TOTAL] + price * sums[EXCESS] >= bar:
            for node in scratch.queue[:placed]:
                _take(rules, rings, node)
            for k in range(count - 1, -1, -1):
                _put(rules, rings, scratch.removed[k], scratch.anchors[k])
        if sums[EXCESS] < 1e-9 * rules.limit and _all_fit(rules, rings):
            fitting += 1
            if sums[TOTAL] < sums[BEST] * (1 - 1e-9):
                sums[BEST] = sums[TOTAL]
                copy(rings.ahead, rings.best_ahead)
    return fitting / STEPS_A_BATCH


@inner
def _ruin(rules: Rules, rings: Rings, scratch: Scratch, centre: int) -> int:
    """Take out a few strings of visits near one node. Returns how many visits."""
    rng, size, count = scratch.rng, len(rules.service), 0
    strings, last_trip = 1 + below(rng, 3), NONE
    for near in scratch.nearest[centre]:
        node = _visit_at(rings, near)
        if rings.sortie[node] == NONE or (rings.sortie[node] == last_trip and uniform(rng) < 0.9):
            continue
        last_trip, length, first = rings.sortie[node], 1 + below(rng, LONGEST_STRING), node
        for _ in range(below(rng, length)):
            if rings.behind[first] < size:
                first = rings.behind[first]
        anchor = rings.behind[first]
        for _ in range(length):
            if rings.ahead[anchor] < size:
                scratch.removed[count], scratch.anchors[count] = rings.ahead[anchor], anchor
                _take(rules, rings, rings.ahead[anchor])
                count += 1
        strings -= 1
        if strings == 0:
            break
    return count


@inner
def _shuffle(rules: Rules, scratch: Scratch, count: int) -> None:
    """Queue the removed visits at random, or the farthest from the depot first, or the nearest."""
    sign = (0.0, 0.0, 0.0, -1.0, -1.0, 1.0)[below(scratch.rng, 6)]
    for k in range(count):
        node = scratch.removed[k]
        key = sign * leg(rules.travel, rules.depot, node) if sign else uniform(scratch.rng)
        insert(scratch.queue[: k + 1], scratch.keys, node, key)


@inner
def _cheapest_place(
    rules: Rules, rings: Rings, scratch: Scratch, node: int, price: float
) -> tuple[int, int]:
    """The node at which a visit is best entered, and the visit or head that it then follows."""
    size, count = len(rules.service), len(rings.loads)
    near, sorties = min(CANDIDATES, scratch.nearest.shape[1]), min(count, SORTIES_TRIED)
    offset = below(scratch.rng, count)
    cheapest, chosen = math.inf, (node, size)
    end, other = node, wide(rings.exits[node])
    for _ in range(1 if end == other else 2):
        for k in range(near + sorties):
            beside = scratch.nearest[end, k] if k < near else size + (offset + k) % count
            beside = _visit_at(rings, beside)
            sortie = rings.sortie[beside]
            if sortie == NONE:
                continue
            # After that visit or before it, this end is the one next to it.
            for entry, anchor in ((end, beside), (other, wide(rings.behind[beside]))):
                extra = _detour(rules, rings, anchor, entry, rings.ahead[anchor])
                if extra < cheapest:
                    extra += price * _more_excess(rules, rings, sortie, extra + rules.service[node])
                    if extra < cheapest and uniform(scratch.rng) > BLINK:
                        cheapest, chosen = extra, (entry, anchor)
        end, other = other, end
    return chosen


@inline
def _visit_at(rings: Rings, node: int) -> int:
    """The node itself, or the other end of its line if that is where the line is entered."""
    return node if rings.sortie[node] != NONE else wide(rings.exits[node])


@inline
def _detour(rules: Rules, rings: Rings, before: int, node: int, after: int) -> float:
    travel, a, b = rules.travel, rings.exits[before], rings.entries[after]
    return leg(travel, node, a) + leg(travel, rings.exits[node], b) - leg(travel, a, b)


@inline
def _more_excess(rules: Rules, rings: Rings, sortie: int, extra: float) -> float:
    over = rings.loads[sortie] - (rules.limit if sortie else rules.first_limit)
    return max(over + extra, 0.0) - max(over, 0.0)


@inline
def _all_fit(rules: Rules, rings: Rings) -> bool:
    fit = True
    for sortie in range(len(rings.loads)):
        fit &= rings.loads[sortie] <= (rules.limit if sortie else rules.first_limit)
    return fit


@inner
def _put(rules: Rules, rings: Rings, node: int, anchor: int) -> None:
    after = rings.ahead[anchor]
    rings.ahead[anchor] = rings.behind[after] = node
    rings.behind[node], rings.ahead[node], rings.sortie[node] = anchor, after, rings.sortie[anchor]
    _book(rules, rings, node, 1)


@inner
def _take(rules: Rules, rings: Rings, node: int) -> None:
    _book(rules, rings, node, -1)
    before, after = rings.behind[node], rings.ahead[node]
    rings.ahead[before], rings.behind[after], rings.sortie[node] = after, before, NONE


@inline
def _book(rules: Rules, rings: Rings, node: int, sign: int) -> None:
    travel = sign * _detour(rules, rings, rings.behind[node], node, rings.ahead[node])
    load, sortie = travel + sign * rules.service[node], rings.sortie[node]
    # With the time along its line, no visit lowers the total. `_anneal` gives up early on that.
    rings.sums[TOTAL] += travel + sign * rules.travel.line_times[node]
    rings.sums[EXCESS] += _more_excess(rules, rings, sortie, load)
    rings.loads[sortie] += load
