"""What each part of DePSO earns, at equal time on one thread."""

from __future__ import annotations

import numpy as np
from common import Instance, arguments, print_table, tour_length, tsplib

from usv_depso_planner import solve_tour
from usv_depso_planner.search.arrays import Nodes
from usv_depso_planner.search.bound import Certificate
from usv_depso_planner.search.clock import Clock
from usv_depso_planner.search.costs import Costs, from_matrix, tour_cost
from usv_depso_planner.search.depso.guide import guided
from usv_depso_planner.search.depso.search import Search
from usv_depso_planner.search.depso.swarm import Tuning
from usv_depso_planner.search.neighbours import find_neighbours

UNGUIDED, RESTARTS = "no penalties", "local search with restarts"
VARIANTS = {
    "default": Tuning(),
    "no late pull to Gbest": Tuning(last_haste=0.0),
    "no pull to Gbest at all": Tuning(last_haste=0.0, social_rate=0.0),
    "no crossover of Gbest": Tuning(gbest_crossings=0),
    "no Gbest at all": Tuning(last_haste=0.0, social_rate=0.0, gbest_crossings=0),
    "no pull to Pbest": Tuning(c1=0.0),
    "no differential mutation": Tuning(mutation_rate=0.0),
    "F fixed at 1": Tuning(f_shrinks=False),
    UNGUIDED: Tuning(),
    RESTARTS: Tuning(),
}


def gap(instance: Instance, variant: str, seconds: float, seed: int) -> float:
    with Clock(seconds) as clock:
        costs = from_matrix(instance.costs)
        near = find_neighbours(costs, seconds)
        problem = (costs, near) if variant == UNGUIDED else guided(costs, near, seconds, clock.halt)
        search = Search(*problem, clock, seed, 1, VARIANTS[variant])
        if variant == RESTARTS:
            order = restarts(search, costs, clock)
        else:
            order = search.run(Certificate(costs, near, clock))
    return 100 * (tour_length(instance.costs, order.tolist()) / instance.optimum - 1)


def restarts(search: Search, costs: Costs, clock: Clock) -> Nodes:
    """The best of as many launched particles as there is time for."""
    orders = [search.first_guess(4)]
    while clock.tick():
        orders.append(search.first_guess(4))
    return min(orders, key=lambda order: tour_cost(costs, order))


def main() -> None:
    options, instances = arguments(__doc__, seeds=20, seconds=0.1), tsplib(700, 2400)
    solve_tour([[0]])
    gaps = np.array(
        [
            [[gap(each, name, options.seconds, seed) for name in VARIANTS] for each in instances]
            for seed in range(options.seeds)
        ]
    ).mean(axis=1)
    errors = gaps.std(axis=0, ddof=1) / options.seeds**0.5
    figures = (f"{m:.3f} ± {e:.3f}" for m, e in zip(gaps.mean(axis=0), errors, strict=True))
    print_table(("variant", f"gap % at {options.seconds} s"), zip(VARIANTS, figures, strict=True))


if __name__ == "__main__":
    main()
