"""Feet or metres, and down or up: from a file's numbers to metres below its zero."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...chart.frame import Floats
from ...errors import InputError
from .options import UNITS_M, DepthOptions

UNIT_NAMES = {"m": "metres", "ft": "feet", "fathom": "fathoms", "dm": "dm", "cm": "cm"}
LARGEST = 60_000
"""No sea is so many feet deep."""
NO_DATA = (999, 999.9, 999.99, 9999, 32_767, 32_768)
"""With either sign, these stand for no value in files that do not say so."""
STRAY_SHARE, STRAY_SIZE = 0.2, 0.5
"""So many of the values may have the other sign, and be so large beside the rest, as banks do."""
HIGH_M = 100.0
"""Values that all lie above this, and higher than they are apart, may be heights above the sea."""


class Stated(NamedTuple):
    """What a file says of its values."""

    unit: str | None = None
    positive: str | None = None
    is_depth: bool = False
    """It calls them depths, which some write negative."""
    map_unit: str = "m"
    """That of its coordinates."""


class Scale(NamedTuple):
    unit: str
    positive: str

    def depths(self, values: Floats) -> Floats:
        return values * (UNITS_M[self.unit] * (1 if self.positive == "down" else -1))

    def __str__(self) -> str:
        return f"in {UNIT_NAMES[self.unit]}, positive {self.positive}"


def without_placeholders(values: Floats) -> Floats:
    """NaN for each value that only marks a gap."""
    size = np.abs(values)
    is_gap = size >= LARGEST
    for placeholder in np.array(NO_DATA, values.dtype):
        is_gap |= size == placeholder
    return np.where(is_gap, np.nan, values)


def find_scale(
    values: Floats, stated: Stated, options: DepthOptions, warn: Callable[[str], None]
) -> Scale:
    known = values[~np.isnan(values)]
    if not len(known):
        raise InputError("it holds no depth at all")
    unit = stated.unit or options.depth_unit or stated.map_unit
    if options.depth_unit not in (None, unit):
        warn(f"--depth-unit is not used, as the file says that it is in {UNIT_NAMES[unit]}")
    if not (stated.unit or options.depth_unit):
        warn(f"it names no unit, so {UNIT_NAMES[unit]} are assumed; else give --depth-unit")
    positive = options.depth_positive or stated.positive
    if not positive:
        positive = _usual_direction(known * UNITS_M[unit], stated.is_depth)
        if positive == "up" or not stated.is_depth:
            sign = "positive" if positive == "down" else "negative"
            warn(f"its {sign} values are assumed to be under water; else give --depth-positive")
    return Scale(unit, positive)


def _usual_direction(metres: Floats, is_depth: bool) -> str:
    """Water lies on the side of zero that nearly all values are on."""
    low, high = float(metres.min()), float(metres.max())
    span = f"its values run from {low:.4g} to {high:.4g} m"
    if low > max(HIGH_M, high - low) and not is_depth:
        raise InputError(
            f"{span}, which may be depths or heights: give --depth-positive down, or "
            "--depth-positive up with the height of the surface as --water-level"
        )
    for positive, depths in (("down", metres), ("up", -metres)):
        are_few = np.count_nonzero(depths < 0) <= STRAY_SHARE * np.count_nonzero(depths)
        is_named_so = is_depth and positive == "down" and depths.max() > -depths.min()
        if is_named_so or (are_few and -depths.min() <= STRAY_SIZE * depths.max()):
            return positive
    raise InputError(
        f"{span}, and it does not say which are under water: give --depth-positive down if the "
        "positive ones are, or up if the negative ones are"
    )
