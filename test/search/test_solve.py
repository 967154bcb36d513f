import itertools

import numpy as np
import pytest
import shapely
from oracles import distances, path_length, shortest

from usv_depso_planner.errors import InputError
from usv_depso_planner.search.clock import Clock
from usv_depso_planner.search.costs import from_matrix, from_points, with_ends
from usv_depso_planner.search.solve import solve, solve_tour
from usv_depso_planner.settings import ALGORITHMS, Settings


def random_costs(kind, count, seed):
    random = np.random.default_rng(seed)
    if kind == "plane":
        return distances(random.random((count, 2)) * 500)
    if kind == "repeats":
        return distances(random.integers(3, size=(count, 2)))
    upper = np.triu(random.integers(100, size=(count, count)), 1)
    return upper + upper.T if kind == "whole" else (upper + upper.T) ** 5 * 1e-9


def solved(costs, known=None, **settings):
    settings = Settings(time_limit=600, **settings)
    return solve(costs, settings, Clock(600), known)


def test_the_oracle_agrees_with_trying_every_order():
    costs = random_costs("whole", 7, 0)
    orders = [(0, *rest) for rest in itertools.permutations(range(1, 7))]
    assert shortest(costs) == min(path_length(costs, order, closed=True) for order in orders)
    assert shortest(costs, 0, None) == min(path_length(costs, order) for order in orders)
    assert shortest(costs, 0, 3) == min(path_length(costs, o) for o in orders if o[-1] == 3)


@pytest.mark.parametrize("kind", ["plane", "repeats", "whole", "wild"])
@pytest.mark.parametrize("count", range(2, 13))
def test_small_tours_and_routes_are_optimal_and_bounded_from_below(kind, count):
    costs = random_costs(kind, count, count)
    start = count // 2
    for ends in [(0, 0), (start, None), (start, 0)]:
        closed = ends == (0, 0)
        tour = solved(from_matrix(costs) if closed else with_ends(from_matrix(costs), *ends))
        best = shortest(costs, *ends)
        assert sorted(tour.order) == list(range(count))
        assert tour.order[0] == ends[0]
        assert closed or ends[1] in (None, tour.order[-1])
        assert path_length(costs, tour.order, closed) == pytest.approx(best)
        assert 0.8 * best <= tour.lower_bound <= best


@pytest.mark.parametrize("seed", range(5))
def test_the_cost_of_ending_somewhere_counts(seed):
    costs = random_costs("plane", 11, seed)
    extra = np.random.default_rng(seed).random(11) * 400
    tour = solved(with_ends(from_matrix(costs), 0, None, extra))
    best = min(shortest(costs, 0, end) + extra[end] for end in range(1, 11))
    assert path_length(costs, tour.order) + extra[tour.order[-1]] == pytest.approx(best)
    assert tour.lower_bound <= best


@pytest.mark.parametrize("count", [5, 12])
@pytest.mark.parametrize("huge", [1e12, 1e18, 1e29])
def test_a_huge_cost_forbids_an_edge_and_spoils_nothing_else(count, huge):
    costs = random_costs("plane", count, 0)
    costs[0, 1] = costs[1, 0] = huge
    tour = solve_tour(costs)
    assert tour.length == pytest.approx(shortest(costs))
    assert 0.9 * tour.length < tour.lower_bound <= tour.length


def test_one_node_is_a_tour():
    tour = solve_tour([[0]])
    assert (tour.order, tour.length) == ([0], 0)


def test_a_grid_is_toured_without_a_diagonal_and_proved():
    tour = solve_tour(distances(list(itertools.product(range(14), range(14)))), time_limit=600)
    assert tour.length == 196
    assert tour.lower_bound == pytest.approx(196, rel=1e-4)


def test_far_clusters_on_a_circle_are_visited_in_turn():
    angles = np.repeat(np.arange(8) * 0.7, 20) + np.tile(np.arange(20) * 1e-3, 8)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    tour = solve_tour(distances(np.random.default_rng(0).permutation(ring)), time_limit=600)
    assert tour.length == pytest.approx(path_length(distances(ring), range(160), closed=True))


@pytest.mark.parametrize("end", [None, 99])
def test_tours_stay_whole_when_no_neighbour_leads_out_of_a_cluster(end):
    random = np.random.default_rng(0)
    points = np.repeat(random.random((25, 2)), 12, axis=0) + random.random((300, 2)) * 1e-3
    costs = with_ends(from_points(points), 0, end)
    # So short a limit leaves the neighbour lists without edges between the clusters.
    tour = solve(costs, Settings(time_limit=0.001), Clock(600))
    assert sorted(tour.order) == list(range(300))
    assert tour.length == pytest.approx(path_length(distances(points), tour.order))


def test_the_way_back_over_transects_crosses_none_of_them():
    points = np.array([(30 * x, 250 * y) for y in range(5) for x in range(40)])
    points = points + np.random.default_rng(0).normal(0, 2, points.shape)
    assert shapely.LinearRing(points[solve_tour(distances(points), time_limit=600).order]).is_simple


def test_the_bound_is_close_on_clusters():
    random = np.random.default_rng(0)
    points = np.repeat(random.random((12, 2)), 20, axis=0) + random.normal(0, 0.002, (240, 2))
    tour = solve_tour(distances(points), time_limit=600)
    assert 0.97 * tour.length < tour.lower_bound <= tour.length


def test_an_open_route_snakes_along_transects():
    points = [(x, 30 * y) for y in range(4) for x in range(60)]
    tour = solved(with_ends(from_points(points), 0, None))
    assert tour.length == pytest.approx(4 * 59 + 3 * 30)


def test_the_bound_is_close_on_uniform_points():
    tours = [solve_tour(random_costs("plane", 150, seed), time_limit=600) for seed in range(5)]
    assert 0.985 < np.median([tour.lower_bound / tour.length for tour in tours]) <= 1


def test_threads_do_not_change_the_tour():
    costs = random_costs("repeats", 200, 2) + random_costs("plane", 200, 2).round(-1)
    orders = [solve_tour(costs, time_limit=600, seed=3, threads=n).order for n in (1, 2, 2, 5)]
    assert all(order == orders[0] for order in orders)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_search_without_time_still_gives_a_tour(algorithm):
    costs = random_costs("plane", 900, 0)
    tour = solve_tour(costs, algorithm, time_limit=0.001)
    assert tour.order[0] == 0
    assert sorted(tour.order) == list(range(900))
    assert tour.length == pytest.approx(path_length(costs, tour.order, closed=True))
    assert tour.lower_bound is None
    # Random tours are about 0.71 sqrt(points x area) long at best.
    assert algorithm != "depso" or tour.length < 0.8 * (900 * 500**2) ** 0.5


def test_many_points_need_no_matrix():
    points = np.random.default_rng(0).random((4000, 2))
    with Clock(0.3) as clock:
        tour = solve(with_ends(from_points(points), 5, 7), Settings(), clock)
    assert (tour.order[0], tour.order[-1], len(set(tour.order))) == (5, 7, 4000)
    assert tour.length == pytest.approx(np.hypot(*np.diff(points[tour.order], axis=0).T).sum())


def test_a_known_order_stands_when_nothing_is_shorter():
    known = [3, *np.random.default_rng(0).permutation(range(4, 30)).tolist(), 0, 1, 2]
    assert solved(with_ends(from_matrix(np.ones((30, 30))), 3, 2), known).order == known


def test_a_progress_report_can_abandon_the_search():
    def abandon(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), Clock(600, abandon) as clock:
        solve(from_matrix(random_costs("plane", 100, 0)), Settings(), clock)
    assert clock.halt[0]


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        lambda costs: costs.astype(np.uint8),
        lambda costs: costs.astype(np.float32),
        lambda costs: costs + np.diag([np.inf] * 10),
        lambda costs: costs + np.triu(costs) * 1e-7,
        lambda costs: np.broadcast_to(costs, costs.shape),
    ],
)
def test_any_kind_of_array_will_do(convert):
    costs = random_costs("whole", 10, 0)
    assert solve_tour(convert(costs)).length == pytest.approx(shortest(costs))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"costs": []}, "square"),
        ({"costs": [[0, 1], [1]]}, "rows differ"),
        ({"costs": [["a"]]}, "real numbers"),
        ({"costs": [[0, 1], [2, 0]]}, r"costs\[0, 1\] is 1 and costs\[1, 0\] is 2"),
        ({"costs": [[0, -1], [-1, 0]]}, "is -1"),
        ({"costs": [[0, np.nan], [np.nan, 0]]}, "is nan"),
        ({"costs": [[0, np.inf], [np.inf, 0]]}, "is inf"),
        ({"algorithm": "lkh"}, "one of depso, depso-paper, pso, de, not 'lkh'"),
        ({"time_limit": np.nan}, "time_limit must be a number"),
        ({"seed": -1}, "seed must be"),
        ({"threads": 0}, "threads must be"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        solve_tour(**{"costs": [[0]]} | arguments)
