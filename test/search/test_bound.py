"""The bound and its parts, against trying every order, integer programming and SciPy's trees."""

import itertools

import numpy as np
import pytest
from oracles import distances, shortest
from scipy.sparse.csgraph import minimum_spanning_tree

from usv_depso_planner.reproduction.optimum import optimal_length
from usv_depso_planner.search import bound
from usv_depso_planner.search.arrays import NODE
from usv_depso_planner.search.bound.ascent import Ascent
from usv_depso_planner.search.bound.combs import crossings, side_by_side
from usv_depso_planner.search.bound.find_combs import MeanTree, find_combs
from usv_depso_planner.search.bound.full_tree import Prices, full_tree, value_of
from usv_depso_planner.search.clock import Clock
from usv_depso_planner.search.costs import (
    are_tours,
    edge_costs,
    from_matrix,
    from_points,
    with_ends,
    with_lines,
)
from usv_depso_planner.search.neighbours import find_neighbours
from usv_depso_planner.search.solve import solve, solve_tour
from usv_depso_planner.settings import Settings

GO_ON = np.zeros(1, bool)


def transects(lines, count, apart, seed=0):
    points = np.array([(10 * x, apart * y) for y in range(lines) for x in range(count)])
    return points + np.random.default_rng(seed).normal(0, 0.5, points.shape)


def solved(costs):
    return solve(costs, Settings(time_limit=600), Clock(600))


def three_paths(seed):
    """Nine nodes, and the mean tree that runs along three paths between two half triangles."""
    random = np.random.default_rng(seed)
    points = transects(3, 3, 12, seed) + random.normal(0, 3, (9, 2))
    along = np.array([(0, 1), (1, 2), (3, 4), (4, 5), (6, 7), (7, 8)])
    lines = along[::2][: seed % 4]
    costs = with_lines(from_points(points), lines, np.zeros(len(lines)))
    a, b = np.vstack([along, [(0, 3), (3, 6), (0, 6), (2, 5), (5, 8), (2, 8)]]).T.astype(NODE)
    edges = edge_costs(costs, a, b)
    return costs, MeanTree(a, b, edges.clip(0), edges < 0, np.repeat([1, 0.5], 6))


def test_every_tour_crosses_a_comb_enough_and_some_tour_just_so():
    every = np.array([(0, *rest) for rest in itertools.permutations(range(1, 9))], NODE)
    ratios = []
    for costs, mean in map(three_paths, range(16)):
        tours = every[are_tours(costs, every)]
        for comb in find_combs(costs, mean):
            crossed = crossings(comb, tours, np.roll(tours, 1, axis=1)).sum(axis=1)
            ratios.append(crossed.min() / comb.least[0])
    assert len(ratios) > 10
    assert min(ratios) == pytest.approx(1)


def cheapest_one_tree(weights):
    lifted = np.triu(weights[:-1, :-1] - 2 * min(weights.min(), 0) + 1, 1)
    edges = minimum_spanning_tree(lifted).nonzero()
    return weights[edges].sum() + np.sort(weights[-1, :-1])[:2].sum()


@pytest.mark.parametrize("seed", [0, 4, 8])
def test_the_full_tree_is_the_cheapest_under_any_prices(seed):
    (costs, mean), random = three_paths(seed), np.random.default_rng(seed)
    combs = side_by_side(2 * find_combs(costs, mean))
    prices = Prices(random.normal(0, mean.costs.mean(), 9), random.random(len(combs.least)))
    a, b = np.indices((9, 9))
    weights = edge_costs(costs, a, b) + prices.penalties[a] + prices.penalties[b]
    weights -= crossings(combs, a, b) @ prices.rewards
    constant = prices.rewards @ combs.least - 2 * prices.penalties.sum()
    value = value_of(costs, combs, prices, *full_tree(costs, combs, prices, GO_ON))
    assert value == pytest.approx(cheapest_one_tree(weights) + constant)


@pytest.mark.parametrize("seed", range(5))
def test_the_sparse_tree_is_the_cheapest_of_its_graph(seed):
    costs = from_points(np.random.default_rng(seed).integers(30, size=(200, 2)), rounded=True)
    ascent = Ascent(costs, find_neighbours(costs, 1), np.arange(200, dtype=NODE))
    weights, graph = np.full((200, 200), 1e6), ascent.graph
    weights[graph.a, graph.b] = weights[graph.b, graph.a] = graph.costs
    assert ascent.plain_value == cheapest_one_tree(weights)


@pytest.mark.parametrize("ends", [(0, 0), (1, None), (1, 6)], ids=str)
def test_the_bound_stays_true_when_combs_are_always_sought(monkeypatch, ends):
    monkeypatch.setattr(bound, "CLOSE", 2.0)
    for seed in range(6):
        table = distances(transects(3, 4, 11 + 2 * seed, seed))
        detours = np.triu(np.random.default_rng(seed).random((12, 12)), 1) * 3 * (seed % 2)
        table += detours + detours.T
        costs = from_matrix(table) if ends == (0, 0) else with_ends(from_matrix(table), *ends)
        best = shortest(table, *ends)
        assert 0.98 * best < solved(costs).lower_bound <= best


def test_combs_close_the_gap_on_three_transects(monkeypatch):
    points = transects(3, 10, 35)
    table, best = distances(points), optimal_length(points)
    assert 0.98 * best < solve_tour(table, time_limit=600).lower_bound <= best
    monkeypatch.setattr(bound, "COMB_STAGES", 0)
    assert solve_tour(table, time_limit=600).lower_bound < 0.96 * best


@pytest.mark.parametrize("shape", [(3, 60, 200), (5, 40, 80), (7, 30, 100)], ids=str)
def test_the_bound_is_close_on_dense_transects(shape):
    tour = solved(from_points(transects(*shape)))
    assert 0.98 * tour.length < tour.lower_bound <= tour.length


def test_the_bound_knows_that_an_odd_number_of_lines_ends_on_the_far_side():
    points = [(0, -10), *((x, 10 * y) for y in range(15) for x in (0, 1000))]
    tour = solved(with_lines(from_points(points), np.arange(1, 31).reshape(-1, 2), [0] * 15))
    assert 1000 < 0.98 * tour.length < tour.lower_bound <= tour.length
