"""What each part of DePSO earns, at equal time on one thread."""

from __future__ import annotations

import numpy as np
from common import Instance, arguments, print_table, tour_length, tsplib

from usv_depso_planner.kernels.thread_pool import ThreadPool
from usv_depso_planner.planner.warm_up import warm_up
from usv_depso_planner.search.arrays import nodes
from usv_depso_planner.search.bound import Certificate
from usv_depso_planner.search.clock import Clock
from usv_depso_planner.search.costs import from_matrix
from usv_depso_planner.search.depso import search as depso
from usv_depso_planner.search.depso.construct import cheap_edges
from usv_depso_planner.search.depso.operators import new_worker
from usv_depso_planner.search.depso.swarm import Swarm, Tuning, launch
from usv_depso_planner.search.depso.tours import ORDER, ROWS
from usv_depso_planner.search.neighbours import find_neighbours

VARIANTS = {
    "default": Tuning(),
    "no pull to Gbest": Tuning(social_rate=0.0),
    "no pull to either best": Tuning(c1=0.0, social_rate=0.0),
    "no differential mutation": Tuning(mutation_rate=0.0),
    "F fixed at 1": Tuning(f_shrinks=False),
    "no crossover with Gbest": Tuning(gbest_crossings=0),
    "local search with restarts": None,
}


def gap(instance: Instance, tuning: Tuning | None, seconds: float, seed: int) -> float:
    with Clock(seconds) as clock:
        costs = from_matrix(instance.costs)
        near = find_neighbours(costs, seconds)
        if tuning:
            order = depso.Search(costs, near, clock, seed, 1, tuning).run(
                Certificate(costs, near, clock)
            )
        else:
            order = restarts(ThreadPool([new_worker(costs, near, clock.halt)]), clock, seed)
    return 100 * (tour_length(instance.costs, order.tolist()) / instance.optimum - 1)


def restarts(pool: ThreadPool, clock: Clock, seed: int) -> np.ndarray:
    """The best of as many launched particles as there is time for."""
    (worker,), random = pool.scratches, np.random.default_rng(seed)
    edges, count = cheap_edges(worker.costs, worker.near), 5
    swarm = Swarm(*nodes(2, count, ROWS, worker.costs.size), np.full(count, 2**62))
    while clock.tick():
        seeds = random.integers(2**64, size=count, dtype=np.uint64)
        pool.run(launch, edges, swarm, seeds, tasks=range(1, count))
        best = swarm.best_costs.argmin()
        swarm.bests[0], swarm.best_costs[0] = swarm.bests[best], swarm.best_costs[best]
    return swarm.bests[0, ORDER]


def main() -> None:
    options, instances = arguments(__doc__, seeds=10), tsplib(700, 2400)
    warm_up()
    columns = []
    for seconds in (0.1, 0.4):
        gaps = np.array(
            [
                [
                    [gap(each, tuning, seconds, seed) for tuning in VARIANTS.values()]
                    for each in instances
                ]
                for seed in range(options.seeds)
            ]
        ).mean(axis=1)
        errors = gaps.std(axis=0, ddof=1) / options.seeds**0.5
        columns.append(
            [f"{m:.3f} ± {e:.3f}" for m, e in zip(gaps.mean(axis=0), errors, strict=True)]
        )
    print_table(("variant", "gap % at 0.1 s", "at 0.4 s"), zip(VARIANTS, *columns, strict=True))


if __name__ == "__main__":
    main()
