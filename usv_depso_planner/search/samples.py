"""Tiny problems that load the search's kernels, a group at a time."""

import numpy as np

from ..kernels.loading import Sample
from ..settings import Settings
from . import paper
from .arrays import NODE, Nodes
from .bound import Certificate
from .clock import Clock
from .costs import from_matrix, from_points, tour_cost
from .depso.search import Search
from .neighbours import Neighbours, find_neighbours
from .sorties.regroup import regroup
from .sorties.split import Rules
from .travel_times import TravelTimes

ENUMERATE_UP_TO = 8
"""With so few nodes, every order is tried."""
_POINTS = np.random.default_rng(0).random((12, 2))
_ORDER = np.arange(len(_POINTS), dtype=NODE)


def samples_for(nodes: float, settings: Settings) -> list[Sample]:
    """What a search of up to so many nodes needs, the slowest to compile first."""
    samples = [swarm if settings.algorithm == "depso" else papers_algorithms, bound]
    samples = samples if nodes > ENUMERATE_UP_TO else []
    return [*samples, *([sorties] if settings.endurance else []), table]


class _Content(Certificate):
    def proves(self, order: Nodes) -> bool:
        return True


def swarm() -> None:
    costs, clock = from_points(_POINTS), Clock(3600)
    steps = costs.points[:, :, np.newaxis] - costs.points[:, np.newaxis]
    table = (np.sqrt((steps**2).sum(axis=0)) + 0.5).astype(np.int64)
    others, edges = np.argsort(table)[:, 1:].astype(NODE), np.sort(table)[:, 1:].copy()
    near = Neighbours(others, edges, reach=table.max(axis=1))
    Search(costs, near, clock, seed=0, threads=1).run(_Content(costs, near, clock))


def bound() -> None:
    costs = from_points(_POINTS)
    Certificate(costs, find_neighbours(costs, 1.0), Clock(3600)).bound(_ORDER)


def papers_algorithms() -> None:
    brief = paper.Parameters(population=4, iterations=1)
    list(paper.iterate(from_points(_POINTS), "depso-paper", Clock(3600), 0, brief))


def sorties() -> None:
    rules = Rules(TravelTimes.between(_POINTS), np.zeros(len(_POINTS)), 0, 9.0, 9.0)
    regroup(rules, from_points(_POINTS), [[1]], Clock(3600), 0)


def table() -> None:
    for dtype in (np.int64, np.float64):
        tour_cost(from_matrix(np.ones((2, 2), dtype)), _ORDER[:2])


EVERY = [swarm, papers_algorithms, bound, sorties, table]
