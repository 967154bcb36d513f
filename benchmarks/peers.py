"""The other tour solvers, each at its best ordinary settings. All take whole-number matrices."""

from __future__ import annotations

import elkai
import fast_tsp
import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from usv_depso_planner import solve_tour


def depso(costs: np.ndarray, seconds: float, seed: int, threads: int = 1) -> list[int]:
    return solve_tour(costs, time_limit=seconds, seed=seed, threads=threads).order


def fast(costs: np.ndarray, seconds: float, seed: int, threads: int = 1) -> list[int]:
    """It has no seed, and each run differs. Its candidate lists are on `auto`."""
    return fast_tsp.find_tour(costs, seconds, max_threads=threads)


def lkh(costs: np.ndarray) -> list[int]:
    """One run. It has no time limit, and always the same seed."""
    return elkai.DistanceMatrix(costs.tolist()).solve_tsp(runs=1)[:-1]


def or_tools(costs: np.ndarray, seconds: float) -> list[int] | None:
    """Guided local search from the cheapest arcs, with the matrix on its C++ side. No seed."""
    manager = pywrapcp.RoutingIndexManager(len(costs), 1, 0)
    routing = pywrapcp.RoutingModel(manager)
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(costs.tolist()))
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    search.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    search.time_limit.FromMilliseconds(round(1000 * seconds))
    solution = routing.SolveWithParameters(search)
    if solution is None:
        return None
    order, index = [], routing.Start(0)
    while not routing.IsEnd(index):
        order.append(manager.IndexToNode(index))
        index = solution.Value(routing.NextVar(index))
    return order


def nearest_neighbour(costs: np.ndarray) -> list[int]:
    order, free = [0], np.ones(len(costs), bool)
    for _ in range(len(costs) - 1):
        free[order[-1]] = False
        order.append(int(np.where(free, costs[order[-1]], np.inf).argmin()))
    return order
