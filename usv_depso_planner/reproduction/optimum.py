"""The exact shortest tour of a few dozen points, by integer programming."""

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, milp
from scipy.sparse.csgraph import connected_components

from ..chart.frame import Floats


def optimal_length(points: Floats) -> float:
    """Give every point two edges, and forbid each subtour that turns up until none does."""
    count = len(points)
    a, b = np.triu_indices(count, 1)
    lengths = np.hypot(*(points[a] - points[b]).T)
    each = np.arange(count)[:, np.newaxis]
    constraints = [LinearConstraint((a == each) | (b == each), 2, 2)]
    while True:
        result = milp(
            lengths,
            integrality=1,
            bounds=(0, 1),
            constraints=constraints,
            options={"mip_rel_gap": 0},
        )
        used = result.x > 0.5
        graph = sparse.coo_matrix((lengths[used] + 1, (a[used], b[used])), (count, count))
        subtours, labels = connected_components(graph, directed=False)
        if subtours == 1:
            return float(lengths[used].sum())
        for inside in labels == np.arange(subtours)[:, np.newaxis]:
            constraints.append(LinearConstraint(inside[a] & inside[b], ub=inside.sum() - 1))
