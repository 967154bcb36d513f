"""The arithmetic on edges, against sets of edges in plain Python."""

import numpy as np
import pytest

from usv_depso_planner.kernels.jit import kernel
from usv_depso_planner.search.arrays import NODE
from usv_depso_planner.search.bound import Certificate
from usv_depso_planner.search.clock import Clock
from usv_depso_planner.search.costs import from_points
from usv_depso_planner.search.depso import flight as flying
from usv_depso_planner.search.depso.difference import END, cycle_lists, new_walk, subtract
from usv_depso_planner.search.depso.search import Search
from usv_depso_planner.search.depso.swarm import Tuning
from usv_depso_planner.search.depso.tours import ORDER, tour_from
from usv_depso_planner.search.neighbours import find_neighbours


@kernel
def difference(target, base, cycles, walk, rng):
    subtract(target, base, cycles, walk, rng)


def edges(order):
    return [frozenset(pair) for pair in zip(order, np.roll(order, -1), strict=True)]


@pytest.mark.parametrize("size", [5, 6, 9, 40])
def test_a_difference_is_the_unshared_edges_in_alternating_cycles(size):
    random, walk = np.random.default_rng(size), new_walk(size)
    for _ in range(50):
        target, base = (random.permutation(size).astype(NODE) for _ in range(2))
        cycles, removed, added = cycle_lists(size), [], []
        difference(tour_from(target), tour_from(base), cycles, walk, np.ones(1, np.uint64))
        while cycles[0] != END:
            cycle, cycles = cycles[1 : 1 + cycles[0]], cycles[1 + cycles[0] :]
            removed += edges(cycle)[0::2]
            added += edges(cycle)[1::2]
        assert set(removed) == set(edges(base)) - set(edges(target))
        assert set(added) == set(edges(target)) - set(edges(base))
        assert len(removed) == len(added) == len(set(added))


def flight(monkeypatch, **tuning):
    """Every generation of one search, as (Pbest orders, their booked costs)."""
    points = (np.random.default_rng(0).random((250, 2)) * 1000).round()
    costs, clock, seen = from_points(points, rounded=True), Clock(600), []
    near = find_neighbours(costs, 600)
    best_links = flying.record_links

    def watching(swarm, *arguments):
        seen.append((swarm.bests[:, ORDER].copy(), swarm.best_costs.copy()))
        best_links(swarm, *arguments)

    with monkeypatch.context() as patch:
        patch.setattr(flying, "record_links", watching)
        Search(costs, near, clock, 0, 1, Tuning(**tuning)).run(Certificate(costs, near, clock))
    return points, seen


def test_every_best_is_a_tour_at_its_booked_cost_and_never_gets_longer(monkeypatch):
    points, generations = flight(monkeypatch)
    for orders, booked in generations:
        assert (np.sort(orders) == np.arange(250)).all()
        legs = np.linalg.norm(points[orders] - points[np.roll(orders, 1, axis=1)], axis=-1)
        assert (np.floor(legs + 0.5).sum(axis=1) == booked).all()
    history = np.array([booked for _, booked in generations])
    assert (np.diff(history, axis=0) <= 0).all()
    assert history[-1].mean() < 0.98 * history[0].mean()


@pytest.mark.parametrize(
    "change",
    [
        {"inertia": 0.0},
        {"c1": 0.0},
        {"c2": 0.0},
        {"f_max": 0.0},
        {"f_shrinks": False},
        {"crossover_rate": 0.5},
        {"pbest_crossings": 0},
        {"gbest_crossings": 0},
    ],
    ids=str,
)
def test_every_part_of_depso_is_live(monkeypatch, change):
    usual, changed = (flight(monkeypatch, **tuning)[1] for tuning in ({}, change))
    assert any((a[1] != b[1]).any() for a, b in zip(usual, changed, strict=False))
