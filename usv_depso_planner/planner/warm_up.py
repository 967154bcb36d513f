"""Load the kernels that a plan needs before any clock runs. The first time, that compiles them."""

import math

import numpy as np
import shapely

from ..chart.chart import Chart
from ..chart.legs import legs_between
from ..chart.pace import Pace
from ..kernels.loading import Sample, load
from ..model import Mission, Zone
from ..search import samples
from ..settings import Settings


def warm_up() -> None:
    """Every kernel there is."""
    load(_with_legs(samples.EVERY))


def warm_up_for(mission: Mission, settings: Settings) -> None:
    ends = 3  # a start, an end, and the link between them
    nodes = math.inf if mission.survey or mission.lines else len(mission.stations) + ends
    needed = samples.samples_for(nodes, settings)
    load(_with_legs(needed) if mission.all_zones else needed)


def warm_up_for_voyage(settings: Settings) -> None:
    """Under way, a map or a low battery may come at any moment, and then there is no time."""
    load(_with_legs([*samples.samples_for(math.inf, settings), samples.sorties]))


def legs() -> None:
    island = Chart([Zone(shapely.box(-1, -1, 1, 1), keep_in=False)], None, 1.0)
    legs_between(np.array([(-3.0, 0), (3, 0)]), Pace(1), island).corners(0, 1)


def _with_legs(search: list[Sample]) -> list[Sample]:
    """They take longer to compile than all but the swarm."""
    return list(dict.fromkeys([*search[:1], legs, *search[1:]]))
