"""A closed tour: an array with a row for each of the two LINKS, ORDER and PLACE.

ORDER lists the nodes, PLACE is each node's index in that list, and LINKS are its two neighbours,
in either order. An edit changes the links first, which costs time in proportion to its own size;
then it is committed to the order, or reverted from it.

The links are also used alone, in an array of two rows. They may then form several subtours.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inline, inner, wide
from ..arrays import Flags, Integers, Nodes, copy, counter, nodes

LINKS, ORDER, PLACE = 0, 2, 3
ROWS = 4


class NodeSet(NamedTuple):
    """A set of nodes that is also a stack."""

    items: Nodes
    member: Flags
    size: Integers


def node_set(capacity: int) -> NodeSet:
    return NodeSet(nodes(capacity), np.zeros(capacity, bool), counter())


@inline
def push(stack: NodeSet, node: int) -> None:
    if not stack.member[node]:
        stack.member[node] = True
        stack.items[stack.size[0]] = node
        stack.size[0] += 1


@inline
def pop(stack: NodeSet) -> int:
    stack.size[0] -= 1
    node = stack.items[stack.size[0]]
    stack.member[node] = False
    return node


@inline
def place_of(tour: Nodes, node: int) -> int:
    return wide(tour[PLACE, node])


@inline
def step(tour: Nodes, node: int, direction: int) -> int:
    """The node after this one in the order (direction 1), or before it (direction -1)."""
    place = place_of(tour, node) + direction
    return tour[ORDER, 0 if place == tour.shape[1] else place]


@inline
def between(tour: Nodes, a: int, b: int, c: int, direction: int) -> bool:
    """Whether `b` is met on the way from `a` to `c`, both included."""
    first, middle, last = tour[PLACE, a], tour[PLACE, b], tour[PLACE, c]
    if direction < 0:
        first, last = last, first
    if first <= last:
        return first <= middle <= last
    return middle >= first or middle <= last


@inline
def linked(tour: Nodes, a: int, b: int) -> bool:
    return (tour[LINKS, a] == b) | (tour[LINKS + 1, a] == b)


@inline
def onward(tour: Nodes, previous: int, node: int) -> int:
    """The node's other link."""
    return tour[LINKS, node] ^ tour[LINKS + 1, node] ^ previous


@inline
def relink(tour: Nodes, node: int, old: int, new: int) -> None:
    tour[LINKS + (tour[LINKS, node] != old), node] = new


@inner
def cross_link(tour: Nodes, a: int, b: int, c: int, d: int, touched: NodeSet) -> None:
    """Replace links a-b and c-d by a-c and b-d."""
    for node, old, new in (a, b, c), (b, a, d), (c, d, a), (d, c, b):
        relink(tour, node, old, new)
        push(touched, node)


@inner
def revert(tour: Nodes, touched: NodeSet) -> None:
    """Make the links follow the order again."""
    while touched.size[0]:
        node = pop(touched)
        tour[LINKS, node], tour[LINKS + 1, node] = step(tour, node, -1), step(tour, node, 1)


@inner
def commit(tour: Nodes) -> None:
    """Make the order follow the links, which must form one tour."""
    previous, node = tour[LINKS, 0], 0
    for place in range(tour.shape[1]):
        tour[ORDER, place], tour[PLACE, node] = node, place
        previous, node = node, onward(tour, previous, node)


@inner
def exchange(tour: Nodes, a: int, b: int, c: int, d: int, touched: NodeSet) -> None:
    """A 2-opt move, on links and order: a-b and c-d, which run the same way, become a-c and b-d."""
    if a == d or b == c:
        return
    cross_link(tour, a, b, c, d, touched)
    if step(tour, a, 1) != b:
        a, b, c, d = d, c, b, a
    size, left, right = tour.shape[1], place_of(tour, b), place_of(tour, c)
    length = right - left + 1 + (size if right < left else 0)
    if 2 * length > size:  # Reversing the rest of the tour gives the same edges for less.
        left, right, length = place_of(tour, d), place_of(tour, a), size - length
    for _ in range(length // 2):
        first, last = tour[ORDER, left], tour[ORDER, right]
        tour[ORDER, left], tour[ORDER, right] = last, first
        tour[PLACE, last], tour[PLACE, first] = left, right
        left = 0 if left == size - 1 else left + 1
        right = size - 1 if right == 0 else right - 1


@inner
def copy_tour(source: Nodes, target: Nodes) -> None:
    """As many rows as the target has."""
    for row in range(len(target)):
        copy(source[row], target[row])


def tour_from(order: Nodes) -> Nodes:
    tour = nodes(ROWS, len(order))
    tour[ORDER], tour[PLACE, order] = order, np.arange(len(order))
    tour[LINKS, order], tour[LINKS + 1, order] = np.roll(order, 1), np.roll(order, -1)
    return tour
