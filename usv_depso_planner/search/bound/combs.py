"""Combs: what every tour must do where an odd number of transects run side by side.

A 1-tree can run along three lines once each, but a tour has to come back. Give every node a
level, and take some sets of nodes that share none, the teeth. A tour passes each level an even
number of times. So where k teeth span a level and k is odd, it passes k + 1 times, or else leaves
a tooth open there. For each gap that it leaves open, it must leave and enter that tooth once more.

So let an edge's crossing be the levels that it passes, and a toll for each tooth that it leaves:
the width of that tooth's widest gap. The crossings of every tour then reach a known sum. These are
path inequalities, which Cornuéjols, Fonlupt and Naddef derived from Chvátal's combs.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Integers, Nodes


class Combs(NamedTuple):
    """A row for each node, and a column for each comb."""

    levels: Floats
    teeth: Integers
    """A number for the node's tooth, or one of its own."""
    tolls: Floats
    """Of the node's tooth."""
    least: Floats
    """What the crossings of any tour add up to."""

    def only(self, chosen: Flags) -> Combs:
        levels, teeth, tolls, least = self
        return Combs(levels[:, chosen], teeth[:, chosen], tolls[:, chosen], least[chosen])


def no_combs(size: int) -> Combs:
    return Combs(
        np.zeros((size, 0)), np.zeros((size, 0), np.int64), np.zeros((size, 0)), np.zeros(0)
    )


def side_by_side(several: list[Combs]) -> Combs:
    return Combs(*(np.hstack(parts).copy() for parts in zip(*several, strict=True)))


def crossings(combs: Combs, a: Nodes, b: Nodes) -> Floats:
    """[edge, comb], for the edges a-b."""
    rises = abs(combs.levels.take(a, axis=0) - combs.levels.take(b, axis=0))
    leaves = combs.teeth.take(a, axis=0) != combs.teeth.take(b, axis=0)
    return rises + leaves * (combs.tolls.take(a, axis=0) + combs.tolls.take(b, axis=0))
