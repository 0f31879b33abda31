"""The cheapest paths of a node's pairs, and the cost of an allocation."""

import math

import numpy as np

from hubbench.arrays import Bools, Floats
from hubbench.methods.complete.variants.kernels.paths import IN, OUT, Paths
from hubbench.methods.kernels.compiler import compiled, helper, inlined, summing
from hubbench.methods.kernels.deadline import Deadline, spend


@inlined
def lesser(a: float, b: float) -> float:
    """Faster than `min`, which heeds NaN."""
    return a if a < b else b


@helper
def through(paths: Paths, reach: Floats, d: int, i: int, k: int, paid: Floats, row: Floats) -> None:
    """Each partner's cheapest path with node `i` on hub `k`, less what the partner has `paid`.

    `reach` is `paths.access`, but infinite where a node may not use a hub.
    """
    n = len(row)
    for j in range(n):
        row[j] = math.inf
    for l in range(len(paid)):
        inner, outer, off = (
            paths.access[d, k, i] + paths.transfer[d, k, l],
            reach[1 - d, l],
            paid[l],
        )
        if paths.max_length == math.inf:
            for j in range(n):
                row[j] = lesser(inner + outer[j] - off[j], row[j])
        else:
            start = paths.access_lengths[d, k, i] + paths.transfer_lengths[d, k, l]
            rest = paths.access_lengths[1 - d, l]
            for j in range(n):
                cost = inner + outer[j] - off[j]
                cost = cost if start + rest[j] <= paths.max_length else math.inf
                row[j] = lesser(cost, row[j])


@compiled
def route(paths: Paths, flows: Floats, uses: Bools, loads: Floats, deadline: Deadline) -> float:
    """The cost of each pair's cheapest path, if a node `uses` these hubs. It fills in the loads."""
    n, h = uses.shape
    reach, nothing = np.empty((2, h, n)), np.zeros((h, n))
    rows, best, total = np.empty((h, n)), np.empty(n), 0.0
    for l in range(h):
        loads[l] = 0.0
        for j in range(n):
            reach[IN, l, j] = paths.access[IN, l, j] if uses[j, l] else math.inf
    for i in range(n):
        for j in range(n):
            best[j] = math.inf
        for k in range(h):
            if uses[i, k]:
                row = rows[k]
                through(paths, reach, OUT, i, k, nothing, row)
                for j in range(n):
                    best[j] = lesser(row[j], best[j])
                spend(deadline, n * h)
        total += _cost(flows[i, OUT], best)
        for k in range(h):
            if uses[i, k]:
                loads[k] += _collected(flows[i, OUT], rows[k], best)
    return total


@summing
def _cost(flows: Floats, costs: Floats) -> float:
    total = 0.0
    for j in range(len(flows)):
        total += flows[j] * (costs[j] if flows[j] > 0 else 0.0)
    return total


@summing
def _collected(flows: Floats, row: Floats, best: Floats) -> float:
    """The flow for which a hub's `row` is the best. No later hub gets that flow too."""
    total = 0.0
    for j in range(len(flows)):
        is_best = row[j] == best[j]
        total += flows[j] * is_best
        best[j] = -1.0 if is_best else best[j]
    return total
