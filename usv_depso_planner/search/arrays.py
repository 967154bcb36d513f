"""Array types of the kernels, and the small tools that all of them use."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..kernels.jit import inline, inner, isolated

NODE = np.uint16
"""Unsigned, so that Numba indexes with a node without checking for a negative index."""
Nodes = NDArray[np.uint16]
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Flags = NDArray[np.bool_]
RandomState = NDArray[np.uint64]
"""The state of a random number generator: one word."""

NONE = 2**16 - 1


def nodes(*shape: int) -> Nodes:
    """A new array of node numbers, all NONE."""
    return np.full(shape, NONE, NODE)


def each_once(size: int, a: ArrayLike, b: ArrayLike) -> tuple[Nodes, Nodes]:
    """The edges a-b that join two nodes below `size`, with a < b, in the order of b."""
    low, high = np.minimum(a, b).astype(np.uint32), np.maximum(a, b).astype(np.uint32)
    pairs = np.sort((high << 16 | low)[(low < high) & (high < size)])
    pairs = pairs[np.append(True, pairs[1:] != pairs[:-1])]
    return pairs.astype(NODE), (pairs >> 16).astype(NODE)


def counter() -> Integers:
    """A number that a kernel can change in place."""
    return isolated(np.int64)


@inline
def uniform(rng: RandomState) -> float:
    """A random number in [0, 1), by SplitMix64."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@inline
def below(rng: RandomState, bound: int) -> int:
    """A random whole number in [0, bound)."""
    return int(uniform(rng) * bound)


@inner
def three_of(rng: RandomState, count: int) -> tuple[int, int, int]:
    """Three different random numbers in [0, count)."""
    while True:
        a, b, c = below(rng, count), below(rng, count), below(rng, count)
        if a != b and b != c and a != c:
            return a, b, c


@inline
def copy(source: Nodes, target: Nodes) -> None:
    """`target[:] = source`, which in Numba would allocate."""
    for k in range(len(source)):
        target[k] = source[k]


@inner
def sort(values: Nodes) -> None:
    """Shell sort in place; Numba's own sort allocates."""
    gap = len(values)
    while gap > 1:
        gap = gap // 4 + 1
        for k in range(gap, len(values)):
            value, slot = values[k], k
            while slot >= gap and values[slot - gap] > value:
                values[slot] = values[slot - gap]
                slot -= gap
            values[slot] = value


@inline
def insert(row: Nodes, keys: Integers | Floats, node: int, key: float) -> None:
    """Put a node in its place in a sorted row. The last one drops out."""
    slot = len(row) - 1
    while slot > 0 and keys[slot - 1] > key:
        row[slot], keys[slot] = row[slot - 1], keys[slot - 1]
        slot -= 1
    row[slot], keys[slot] = node, key
