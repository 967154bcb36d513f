"""Tours and sorties with lines, against trying every order and direction."""

import itertools
import math
import threading

import numpy as np
import pytest
from oracles import distances, path_length
from scipy.sparse.csgraph import shortest_path

from usv_depso_planner.search.clock import Clock
from usv_depso_planner.search.costs import from_points, with_ends, with_lines
from usv_depso_planner.search.depso import search
from usv_depso_planner.search.solve import solve
from usv_depso_planner.search.sorties.regroup import regroup
from usv_depso_planner.search.sorties.split import Rules, split, total_travel
from usv_depso_planner.search.travel_times import TravelTimes
from usv_depso_planner.settings import ALGORITHMS, Settings


class Survey:
    """Random bent lines, of which the first is a ring. Node 0 and the last node end none."""

    def __init__(self, lines, size, seed, kind="points"):
        random = np.random.default_rng(seed)
        self.points = random.random((size, 2)) * 500
        if kind == "ties":
            self.points = self.points.round(-2)
        self.ends = random.permutation(range(1, size - 1))[: 2 * lines].reshape(-1, 2)
        a, b = self.ends.T
        self.points[a[0]] = self.points[b[0]]
        self.table = distances(self.points)
        if kind in ("table", "chart"):
            detours = np.triu(random.random((size, size)) * 300, 1)
            self.table += detours + detours.T
            self.table = shortest_path(self.table) if kind == "chart" else self.table
            travel = TravelTimes.by_table(self.table.copy())
        else:
            travel = TravelTimes.between(self.points)
        self.table[a, b] = self.table[b, a] = self.table[a, b] + random.random(lines) * 200
        self.travel = travel.with_lines(self.ends, self.table[a, b])

    def orders(self, without):
        """Every order of the other nodes that has the lines."""
        stations = set(range(len(self.table))) - {*self.ends.flat, *without}
        visits = [[(a, b), (b, a)] for a, b in self.ends.tolist()] + [[(a,)] for a in stations]
        for turned in itertools.product(*visits):
            for order in itertools.permutations(turned):
                yield [node for visit in order for node in visit]

    def has_lines(self, *paths):
        edges = {frozenset(edge) for path in paths for edge in itertools.pairwise(path)}
        return all(frozenset(line) in edges for line in self.ends.tolist())


def solved(costs, known=None, **settings):
    return solve(costs, Settings(time_limit=600, **settings), Clock(600), known)


@pytest.mark.parametrize("kind", ["points", "ties", "table"])
@pytest.mark.parametrize(("lines", "size"), [(1, 4), (2, 7), (3, 8), (3, 9), (4, 10), (4, 11)])
def test_small_tours_are_optimal_and_bounded_from_below(kind, lines, size):
    survey = Survey(lines, size, size, kind)
    tour = solved(survey.travel.costs())
    best = min(path_length(survey.table, [0, *order, 0]) for order in survey.orders({0}))
    assert sorted(tour.order) == list(range(size))
    assert survey.has_lines(tour.order)
    assert tour.length == pytest.approx(best) == path_length(survey.table, tour.order, closed=True)
    assert 0.9 * best <= tour.lower_bound <= best


@pytest.mark.parametrize("kind", ["points", "ties", "table"])
@pytest.mark.parametrize(("lines", "size"), [(2, 6), (3, 8), (3, 9)])
def test_small_routes_are_optimal_wherever_they_start_and_end(kind, lines, size):
    survey = Survey(lines, size, size, kind)
    routes = [(path_length(survey.table, order), order) for order in survey.orders(())]
    for start, end in itertools.product([0, survey.ends[0, 1]], [None, size - 1, *survey.ends[1]]):
        tour = solved(with_ends(survey.travel.costs(), start, end))
        best = min(length for length, o in routes if o[0] == start and end in (None, o[-1]))
        assert (tour.length, tour.order) in [(pytest.approx(best), o) for _, o in routes]
        assert path_length(survey.table, tour.order) == pytest.approx(best)
        assert tour.order[0] == start
        assert end in (None, tour.order[-1])
        assert 0.9 * best <= tour.lower_bound <= best


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("seconds", [0.001, 0.2])
def test_no_algorithm_loses_a_line(algorithm, seconds):
    survey = Survey(100, 230, 0)
    for start, end in [(0, None), (0, 229), survey.ends[:2, 0]]:
        with Clock(seconds) as clock:
            costs = with_ends(survey.travel.costs(), start, end)
            tour = solve(costs, Settings(algorithm=algorithm), clock)
        assert sorted(tour.order) == list(range(230))
        assert tour.order[0] == start
        assert end in (None, tour.order[-1])
        assert survey.has_lines(tour.order)
        assert tour.length == pytest.approx(path_length(survey.table, tour.order))


@pytest.mark.parametrize("seed", range(4))
def test_lines_stay_when_no_neighbour_leads_out_of_a_cluster(seed):
    survey, random = Survey(70, 144, seed), np.random.default_rng(seed)
    clusters = random.random((6, 2)).repeat(24, axis=0)
    points = np.empty((144, 2))
    points[[*survey.ends.flat, *np.setdiff1d(range(144), survey.ends)]] = clusters
    costs = with_lines(from_points(points + random.random((144, 2)) / 1000), survey.ends, [1] * 70)
    # So short a limit leaves the neighbour lists without edges between the clusters.
    tour = solve(with_ends(costs, *survey.ends[[0, 30], 0]), Settings(time_limit=1e-3), Clock(600))
    assert survey.has_lines(tour.order)


def test_parallel_lines_are_sailed_to_and_fro():
    points = [(x, 10 * y) for y in range(60) for x in (0, 1000)]
    costs = with_lines(from_points(points), np.arange(120).reshape(-1, 2), [1000] * 60)
    tour = solved(with_ends(costs, 0, None))
    assert tour.length == pytest.approx(60 * 1000 + 59 * 10)
    assert tour.lower_bound == pytest.approx(tour.length)


def test_thousands_of_lines_need_no_matrix():
    points = [(0, -50), *((x, 10 * y) for y in range(2000) for x in (0, 1000))]
    ends = np.arange(1, 4001).reshape(-1, 2)
    with Clock(0.3) as clock:
        tour = solve(with_lines(from_points(points), ends, [1000] * 2000), Settings(), clock)
    assert sorted(np.sort(np.reshape(tour.order[1:], (-1, 2))).tolist()) == ends.tolist()


def test_a_known_order_stands_only_if_it_has_the_lines():
    costs = with_lines(from_points(np.zeros((12, 2))), [(1, 2), (4, 3)], [5, 5])
    known = [0, 9, 2, 1, 11, 10, 3, 4, 8, 7, 6, 5]
    assert solved(with_ends(costs, 0, 5), known).order == known
    order = solved(with_ends(costs, 0, 5), [0, 2, 9, *known[3:]]).order
    assert abs(order.index(1) - order.index(2)) == 1


@pytest.mark.parametrize("ends", [[(1, 2), (2, 3)], [(1, 1)]])
def test_lines_share_no_node(ends):
    with pytest.raises(ValueError, match="two nodes of its own"):
        with_lines(from_points(np.zeros((5, 2))), ends, [1] * len(ends))


def test_a_route_cannot_run_between_the_ends_of_one_line_and_visit_more():
    with pytest.raises(ValueError, match="ends of one line"):
        with_ends(with_lines(from_points(np.zeros((5, 2))), [(1, 2)], [1]), 1, 2)


def test_a_tour_of_one_line_comes_back():
    costs = with_lines(from_points([(0, 0), (3, 4)]), [(0, 1)], [7])
    assert solved(costs).length == pytest.approx(12)
    assert solved(with_ends(costs, 1, 0)).length == solved(with_ends(costs, 1, None)).length == 7


def rules_for(survey, seed):
    """The last node is the depot, and the limit a little more than the farthest visit needs."""
    depot = len(survey.table) - 1
    service = np.random.default_rng(seed).random(depot + 1) * 30
    visits = [*survey.ends.tolist(), *([node] for node in range(1, depot))]
    alone = max(path_length(survey.table, [depot, *v, depot]) + service[v].sum() for v in visits)
    return Rules(survey.travel, service, depot, survey.table[0, depot] + alone / 2, 1.2 * alone)


def checked_total(survey, rules, sorties):
    """Infinite unless every sortie fits, and no line is parted."""
    paths = [[rules.depot if k else 0, *sortie, rules.depot] for k, sortie in enumerate(sorties)]
    lengths = [path_length(survey.table, path) for path in paths]
    loads = [n + rules.service[path[1:-1]].sum() for n, path in zip(lengths, paths, strict=True)]
    fits = loads[0] <= rules.first_limit and max(loads[1:], default=0) <= rules.limit
    return sum(lengths) if fits and survey.has_lines(*paths) else math.inf


def best_cut(survey, rules, order):
    places = [k for k in range(len(order)) if {*order[k - 1 : k + 1]} not in map(set, survey.ends)]
    cuts = (cut for n in range(len(places) + 1) for cut in itertools.combinations(places, n))
    return min(
        checked_total(survey, rules, [order[a:b] for a, b in itertools.pairwise([0, *cut, None])])
        for cut in cuts
    )


@pytest.mark.parametrize("seed", range(6))
def test_a_tour_is_split_at_the_best_places_between_lines(seed):
    survey = Survey(5, 14, seed, "chart" if seed % 2 else "points")
    rules, order = rules_for(survey, seed), next(survey.orders({0, 13}))
    sorties = split(rules, order)
    assert [node for sortie in sorties for node in sortie] == order
    assert checked_total(survey, rules, sorties) == pytest.approx(best_cut(survey, rules, order))
    assert total_travel(rules, sorties) == pytest.approx(checked_total(survey, rules, sorties))


@pytest.mark.parametrize("seed", range(6))
def test_regrouping_finds_the_best_sorties_and_directions(seed):
    survey = Survey(3, 9, seed, "chart" if seed % 2 else "points")
    rules, orders = rules_for(survey, seed), list(survey.orders({0, 8}))
    sorties = regroup(rules, survey.travel.costs(), split(rules, orders[0]), Clock(600), seed)
    assert sorted(node for sortie in sorties for node in sortie) == list(range(1, 8))
    best = min(best_cut(survey, rules, order) for order in orders)
    assert checked_total(survey, rules, sorties) == pytest.approx(best)


@pytest.mark.parametrize("full", [False, True])
def test_a_hurried_search_keeps_its_lines_on_several_threads(monkeypatch, full):
    monkeypatch.setattr(search, "CALM_SHARE", 0.0)
    monkeypatch.setattr(search, "TRIAL_SHARE", 1.0 if full else 0.0)
    survey, reporters = Survey(100, 230, 0), set()
    with Clock(0.2, lambda _: reporters.add(threading.get_ident())) as clock:
        tour = solve(survey.travel.costs(), Settings(threads=2), clock)
    assert sorted(tour.order) == list(range(230))
    assert survey.has_lines(tour.order)
    assert tour.length == pytest.approx(path_length(survey.table, tour.order, closed=True))
    assert reporters == {threading.get_ident()}
