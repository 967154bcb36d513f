import numpy as np
import pytest
from oracles import distances, path_length, shortest

from usv_depso_planner.search import paper
from usv_depso_planner.search.arrays import NODE, nodes
from usv_depso_planner.search.clock import Clock
from usv_depso_planner.search.costs import from_points, with_ends
from usv_depso_planner.search.solve import solve
from usv_depso_planner.settings import Settings

POINTS = np.random.default_rng(0).random((30, 2)) * 500


def difference(target, base):
    swaps, scratch, places = nodes(3, len(base))
    paper.subtract(np.array(target, NODE), np.array(base, NODE), swaps, scratch, places)
    return swaps


def lengths(algorithm, points=POINTS, **parameters):
    parameters = paper.DEFAULTS[algorithm]._replace(**parameters)
    bests = paper.iterate(from_points(points), algorithm, Clock(600), 0, parameters)
    return [path_length(distances(points), best, closed=True) for best in bests]


def test_the_sequences_of_equation_12_differ_by_one_swap():
    swaps = difference([4, 3, 6, 2, 1, 5, 7, 8, 9, 0], [3, 4, 6, 2, 1, 5, 7, 8, 9, 0])
    assert [(place, other) for place, other in enumerate(swaps) if place != other] == [(0, 1)]


def test_adding_a_difference_gives_the_target():
    random = np.random.default_rng(0)
    for _ in range(20):
        target, base = random.permutation(25), random.permutation(25).astype(NODE)
        paper.add(base, 1.0, difference(target, base), np.ones(1, np.uint64))
        assert (base == target).all()


def test_equation_13_keeps_each_swap_with_its_probability():
    order = np.arange(4000, dtype=NODE)
    paper.add(order, 0.3, difference(order ^ 1, order), np.ones(1, np.uint64))
    assert (order != np.arange(4000)).mean() == pytest.approx(0.3, abs=0.03)


def test_equation_10_ends_at_half_its_range():
    assert [paper.zoom_factor(0.2, 0.8, t) for t in (0, 0.5, 1)] == pytest.approx([0.6, 0.45, 0.3])


@pytest.mark.parametrize("algorithm", paper.DEFAULTS)
def test_gbest_only_improves_until_the_last_iteration(algorithm):
    history = lengths(algorithm, iterations=60)
    assert len(history) == 61
    assert (np.diff(history) <= 1e-9).all()
    assert history[-1] < history[0]


def test_the_search_also_ends_at_the_set_accuracy():
    assert (
        1
        < len(lengths("depso-paper", POINTS[:12], accuracy=0.3))
        < len(lengths("depso-paper", POINTS[:12], accuracy=0.01))
    )


def test_depso_beats_both_of_its_parents():
    assert lengths("depso-paper")[-1] < min(lengths("pso")[-1], lengths("de")[-1])


@pytest.mark.parametrize("algorithm", paper.DEFAULTS)
@pytest.mark.parametrize("end", [None, 2])
def test_ends_are_kept(algorithm, end):
    costs = with_ends(from_points(POINTS[:9]), 4, end)
    tour = solve(costs, Settings(algorithm=algorithm), Clock(600))
    assert tour.order[0] == 4
    assert end in (None, tour.order[-1])
    assert tour.length == pytest.approx(shortest(distances(POINTS[:9]), 4, end), rel=0.05)
