"""Neighbour lists and the penalties that guide the search, against plain NumPy."""

import numpy as np
import pytest
from oracles import distances

from usv_depso_planner.search.arrays import NODE, NONE
from usv_depso_planner.search.costs import (
    edge_costs,
    from_matrix,
    from_points,
    tour_cost,
    with_ends,
)
from usv_depso_planner.search.depso.guide import guided
from usv_depso_planner.search.neighbours import NEAREST, find_neighbours

TWO_TRANSECTS = np.array([(x, 50 * y) for y in range(2) for x in range(100)], float)
KINDS = [from_points, lambda points: from_matrix(distances(points))]


@pytest.mark.parametrize("make", KINDS)
@pytest.mark.parametrize("seconds", [1e-4, 1])
def test_the_nearest_come_first(make, seconds):
    points = np.random.default_rng(0).integers(40, size=(300, 2))
    table, near = distances(points), find_neighbours(make(points), seconds)
    found = np.take_along_axis(table, near.nodes[:, :NEAREST].astype(int), axis=1)
    assert found == pytest.approx(np.sort(table)[:, 1 : NEAREST + 1])


@pytest.mark.parametrize("make", KINDS)
def test_each_station_knows_the_nearest_on_the_next_transect(make):
    near = find_neighbours(make(TWO_TRANSECTS), 1)
    assert all((node + 100) % 200 in row for node, row in enumerate(near.nodes))


@pytest.mark.parametrize("make", KINDS)
def test_a_sample_also_leads_out_of_a_cluster(make):
    points = np.random.default_rng(0).random((200, 2)) + np.repeat([(0, 0), (50, 0)], 100, axis=0)
    first, second = np.split(find_neighbours(make(points), 3e-4).nodes, 2)
    assert ((first >= 100) & (first != NONE)).any()
    assert (second < 100).any()


def test_penalties_add_the_same_to_every_route():
    random = np.random.default_rng(0)
    costs = with_ends(from_points(random.random((60, 2))), 0, None, random.random(60))
    penalised, near = guided(costs, find_neighbours(costs, 1), 1, np.zeros(1, bool))
    orders = [np.array([0, *random.permutation(range(1, 60)), 60], NODE) for _ in range(20)]
    assert penalised.penalties.any()
    assert len({tour_cost(penalised, order) - tour_cost(costs, order) for order in orders}) == 1
    a, slot = np.nonzero(near.nodes != NONE)
    assert (
        near.costs[a, slot].astype(float) == edge_costs(penalised, a, near.nodes[a, slot])
    ).all()
    assert (np.diff(near.costs) >= 0).all()
