"""Load the kernels before any clock runs. The first time, that compiles them."""

from functools import cache

import numpy as np
import shapely

from ..chart.chart import Chart
from ..chart.legs import legs_between
from ..chart.pace import Pace
from ..kernels.jit import announcing_compilation
from ..model import Zone
from ..search import solve


@cache
def warm_up() -> None:
    """Every kernel, whether this plan needs it or not, so that compiling happens only once."""
    with announcing_compilation():
        solve.warm_up()
        island = Chart([Zone(shapely.box(-1, -1, 1, 1), keep_in=False)], None, 1.0)
        legs_between(np.array([(-3.0, 0), (3, 0)]), Pace(1), island).corners(0, 1)
