"""Check a caller's cost matrix and copy it, in one pass over its memory."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError
from ..kernels.jit import kernel
from ..limits import MAX_STATIONS
from .arrays import Singles

PRECISION = 2.0**-20
"""The copy's edges may differ from the caller's by this share. So may an edge's two directions."""
DEAREST = np.float32(1e30)

Words = NDArray[np.uint32]


def as_square(costs: ArrayLike) -> NDArray[Any]:
    try:
        values = np.asarray(costs)
    except ValueError:
        raise InputError("costs must be a square array, but its rows differ in length") from None
    if values.dtype.kind not in "iufb":
        raise InputError(f"costs must be real numbers, not {values.dtype}")
    if values.ndim != 2 or values.shape[0] != values.shape[1] or not values.size:
        raise InputError(f"costs must be a square array, not one of shape {values.shape}")
    if len(values) > MAX_STATIONS:
        raise InputError(f"costs has {len(values):,} rows; the limit is {MAX_STATIONS:,}")
    return values


def checked_copy(values: NDArray[Any]) -> tuple[Singles, float]:
    """The matrix in single precision with 0 on its diagonal, and its dearest edge."""
    source = np.ascontiguousarray(values, np.int64 if values.dtype.kind == "i" else float).view()
    source.flags.writeable = False  # One Numba type, whether or not the caller's is writable.
    matrix = np.empty(values.shape, np.float32)
    weights = np.random.default_rng(0).integers(
        2**32, size=len(values), dtype=np.uint32
    ) | np.uint32(1)
    balance, highest = np.zeros((2, len(values)), np.uint32)
    _copy(source, matrix, matrix.view(np.uint32), weights, balance, highest)
    # Costs sort as their bits do, and negative numbers, infinity and NaN sort after all costs.
    for a in np.flatnonzero((balance != 0) | (highest > DEAREST.view(np.uint32))):
        there, back = matrix[a], matrix[:, a]
        with np.errstate(invalid="ignore"):
            sound = (there <= DEAREST) & (abs(there - back) <= PRECISION / 2 * there)
        if not sound.all():
            b = sound.argmin()
            raise InputError(
                f"costs must be symmetric and from 0 to {DEAREST:.0e}, "
                f"but costs[{a}, {b}] is {values[a, b]} and costs[{b}, {a}] is {values[b, a]}"
            )
    return matrix, float(highest.max().view(np.float32))


@kernel
def _copy(
    source: NDArray[Any],
    matrix: Singles,
    bits: Words,
    weights: Words,
    balance: Words,
    highest: Words,
) -> None:
    """A node's balance is a checksum of its column less one of its row, so 0 if they are equal.

    That spares reading the matrix column by column, which takes several times as long.
    """
    for a in range(len(source)):
        for b in range(len(source)):
            matrix[a, b] = source[a, b] + 0  # The sum turns -0.0 into 0.0.
        matrix[a, a] = 0
        row, checksum, top, weight = bits[a], np.uint32(0), np.uint32(0), weights[a]
        for b in range(len(row)):
            mixed = np.uint32(row[b] ^ (row[b] >> 16))
            balance[b] += mixed * weight
            checksum = np.uint32(checksum + mixed * weights[b])
            top = max(top, row[b])
        balance[a] -= checksum
        highest[a] = top
