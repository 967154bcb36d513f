"""Depths, and the water that they leave for a boat of some draft.

A depth is in metres below the zero of its file. NaN is no data, and LAND is dry at any level.
"""

import math
from collections.abc import Hashable
from typing import Protocol

from shapely import Geometry

from ..frame import Floats

LAND = -math.inf


class Depths(Hashable, Protocol):
    """Positions are longitude and latitude if the depths are `geographic`, else metres."""

    geographic: bool
    values: Floats
    description: str
    """As in "64 soundings"."""

    def outline(self) -> Geometry:
        """A polygon round all the data."""

    def at(self, points: Floats) -> Floats:
        """The depth at each point."""

    def along(self, line: Floats) -> Floats:
        """Every depth that a line passes over."""

    def at_least(self, depth: float) -> Geometry:
        """Where it is known to be so deep."""

    def less_than(self, depth: float) -> Geometry:
        """Where it is known not to be."""
