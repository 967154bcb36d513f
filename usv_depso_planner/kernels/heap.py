"""A binary heap of numbered items whose keys can fall, for kernels."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .jit import inline, isolated, wide

ABSENT = 2**32 - 1


class Heap(NamedTuple):
    items: NDArray[np.uint32]
    slots: NDArray[np.uint32]
    """Where each item is in `items`, or ABSENT."""
    keys: NDArray[np.float64]
    """By item. A key stays when its item is taken."""
    size: NDArray[np.int64]


def new_heap(capacity: int) -> Heap:
    items, slots = np.full((2, capacity), ABSENT, np.uint32)
    return Heap(items, slots, np.full(capacity, math.inf), isolated(np.int64))


@inline
def forget(heap: Heap, item: int) -> None:
    """A heap that is emptied need only forget the items that it was offered."""
    heap.slots[item], heap.keys[item] = ABSENT, math.inf


@inline
def offer(heap: Heap, item: int, key: float) -> bool:
    """Add the item, or lower its key. False if it has had as low a key before."""
    if key >= heap.keys[item]:
        return False
    heap.keys[item], slot = key, wide(heap.slots[item])
    if slot == ABSENT:
        slot = heap.size[0]
        heap.size[0] += 1
    while slot > 0 and heap.keys[heap.items[(slot - 1) >> 1]] > key:
        _put(heap, heap.items[(slot - 1) >> 1], slot)
        slot = (slot - 1) >> 1
    _put(heap, item, slot)
    return True


@inline
def take(heap: Heap) -> int:
    """Remove the item with the lowest key."""
    heap.size[0] -= 1
    size = heap.size[0]
    lowest, item, slot = heap.items[0], heap.items[size], 0
    while 2 * slot + 1 < size:
        child = 2 * slot + 1
        child += heap.keys[heap.items[child + 1]] < heap.keys[heap.items[child]]
        if heap.keys[heap.items[child]] >= heap.keys[item]:
            break
        _put(heap, heap.items[child], slot)
        slot = child
    _put(heap, item, slot)
    heap.slots[lowest] = ABSENT
    return lowest


@inline
def _put(heap: Heap, item: int, slot: int) -> None:
    heap.items[slot], heap.slots[item] = item, slot
