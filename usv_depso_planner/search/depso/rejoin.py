"""Join the subtours of an edit into one tour, the smallest first, each by its cheapest 2-opt."""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inline, inner, wide
from ..arrays import NONE, Flags, Nodes, nodes, sort
from ..costs import Costs, cost
from ..neighbours import Neighbours
from .tours import LINKS, ORDER, PLACE, NodeSet, cross_link, linked, onward, step

Join = tuple[int, int, int, int, int]
"""The cost of replacing a-b in a subtour and c-d outside it by a-c and b-d; then a, b, c, d."""


class Pieces(NamedTuple):
    """Scratch for `rejoin`. The edges that an edit removed cut the order into segments."""

    cuts: Nodes
    """Sorted places. Segment s runs from after cuts[s - 1] up to cuts[s]."""
    subtour: Nodes
    """For each segment."""
    size: Nodes
    """For each subtour; 0 once it has been merged."""
    member: Nodes
    """A node of each subtour."""
    merged_into: Nodes
    ring: Nodes
    """The nodes of the subtour that is being merged."""
    in_ring: Flags


def new_pieces(size: int) -> Pieces:
    cuts, subtour, sizes, member, merged_into, ring = nodes(6, size)
    return Pieces(cuts, subtour, sizes, member, merged_into, ring, np.zeros(size, bool))


@inner
def rejoin(
    costs: Costs, near: Neighbours, tour: Nodes, touched: NodeSet, pieces: Pieces, budget: int
) -> int:
    """Returns the cost added. Gives up, with the links in pieces, once that reaches `budget`."""
    cuts = pieces.cuts[: _find_cuts(tour, touched, pieces.cuts)]
    count = _find_subtours(tour, cuts, pieces)
    added = 0
    for _ in range(count - 1):
        smallest = _smallest(pieces.size[:count])
        ring = pieces.ring[: pieces.size[smallest]]
        extra, a, b, c, d = _cheapest_join(
            costs, near, tour, ring, pieces.member[smallest], pieces.in_ring, budget - added
        )
        added += extra
        if added >= budget:
            break
        cross_link(tour, a, b, c, d, touched)
        host = pieces.subtour[_segment_at(cuts, tour[PLACE, c])]
        while pieces.size[host] == 0:
            host = pieces.merged_into[host]
        pieces.size[host] += len(ring)
        pieces.size[smallest], pieces.merged_into[smallest] = 0, host
    return added


@inline
def _find_cuts(tour: Nodes, touched: NodeSet, cuts: Nodes) -> int:
    count = 0
    for node in touched.items[: touched.size[0]]:
        if not linked(tour, node, step(tour, node, 1)):
            cuts[count] = tour[PLACE, node]
            count += 1
    sort(cuts[:count])
    return count


@inline
def _segment_at(cuts: Nodes, place: int) -> int:
    low, high = 0, len(cuts)
    while low < high:
        middle = (low + high) // 2
        if cuts[middle] < place:
            low = middle + 1
        else:
            high = middle
    return 0 if low == len(cuts) else low


@inner
def _find_subtours(tour: Nodes, cuts: Nodes, pieces: Pieces) -> int:
    """Label every segment, hopping from end to end. Returns the number of subtours."""
    for segment in range(len(cuts)):
        pieces.subtour[segment] = NONE
    count = 0
    for first in range(len(cuts)):
        if pieces.subtour[first] != NONE:
            continue
        segment, node = first, tour[ORDER, cuts[first]]
        previous = tour[LINKS, node]
        pieces.member[count], pieces.size[count] = node, 0
        while pieces.subtour[segment] == NONE:
            pieces.subtour[segment] = count
            length = wide(cuts[segment]) - cuts[segment - 1] + (0 if segment else tour.shape[1])
            pieces.size[count] += length
            head, tail = step(tour, tour[ORDER, cuts[segment - 1]], 1), tour[ORDER, cuts[segment]]
            if length > 1 and node == head:
                previous, node = step(tour, tail, -1), tail
            elif length > 1:
                previous, node = step(tour, head, 1), head
            previous, node = node, onward(tour, previous, node)
            segment = _segment_at(cuts, tour[PLACE, node])
        count += 1
    return count


@inline
def _smallest(sizes: Nodes) -> int:
    smallest = NONE
    for subtour in range(len(sizes)):
        if sizes[subtour] > 0 and (smallest == NONE or sizes[subtour] < sizes[smallest]):
            smallest = subtour
    return smallest


@inner
def _cheapest_join(
    costs: Costs,
    near: Neighbours,
    tour: Nodes,
    ring: Nodes,
    member: int,
    in_ring: Flags,
    budget: int,
) -> Join:
    """Among neighbours. It costs `budget` if there is none for less."""
    previous, node = tour[LINKS, member], member
    for k in range(len(ring)):
        ring[k], in_ring[node] = node, True
        previous, node = node, onward(tour, previous, node)
    best = budget, NONE, NONE, NONE, NONE
    for k in range(len(ring)):
        removed = cost(costs, ring[k - 1], ring[k])
        for a, b in (ring[k - 1], ring[k]), (ring[k], ring[k - 1]):
            for slot in range(near.nodes.shape[1]):
                c, opened = near.nodes[a, slot], near.costs[a, slot] - removed
                if opened >= best[0]:
                    break
                if not in_ring[c]:
                    best = _cheaper_join(costs, tour, (opened, a, b, c), best)
    for a in ring:
        in_ring[a] = False
    return best


@inline
def _cheaper_join(costs: Costs, tour: Nodes, begun: tuple[int, int, int, int], best: Join) -> Join:
    """Complete a join that has replaced a-b by a-c, if that beats the best."""
    opened, a, b, c = begun
    for d in (tour[LINKS, c], tour[LINKS + 1, c]):
        extra = opened + cost(costs, b, d) - cost(costs, c, d)
        if extra < best[0]:
            best = extra, wide(a), wide(b), wide(c), wide(d)
    return best
