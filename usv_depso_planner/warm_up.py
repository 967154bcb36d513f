"""Load the kernels before any clock runs. The first time, that compiles them."""

from __future__ import annotations

from functools import cache
from importlib import import_module

import numpy as np
import shapely

from .chart.chart import Chart
from .chart.legs import legs_between
from .chart.pace import Pace
from .jit import announcing_compilation
from .model import Zone
from .search import solve


@cache
def warm_up(*, charted: bool, large: bool) -> None:
    """Once anything has to be compiled, everything is, so that it happens only once."""
    if large:
        import_module("scipy.spatial")
    with announcing_compilation() as compilation:
        solve.warm_up()
        if charted or compilation.began:
            island = Chart([Zone(shapely.box(-1, -1, 1, 1), keep_in=False)], None, 1.0)
            legs_between(np.array([(-3.0, 0), (3, 0)]), Pace(1), island).corners(0, 1)
