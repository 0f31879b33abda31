"""The innermost level, on transfer matrices that no network of links would give."""

import itertools
import math

import numpy as np
import pytest
from scipy.optimize import linprog

from hubbench import HubMedian, Network
from hubbench.methods.complete.nested.allocation import Allocator
from hubbench.methods.kernels.deadline import deadline_at


def case(seed, n, h, r, *, capacities, timed):
    rng = np.random.default_rng(seed)
    flows = rng.integers(0, 9, (n, n)) * (rng.random((n, n)) < 0.8)
    distances = rng.integers(1, 30, (n, n)) * (1 - np.eye(n))
    instance = HubMedian(
        Network(flows, distances),
        p=h,
        r=r,
        alpha=1,
        capacities=np.round(rng.uniform(0.8, 1.7, n) * flows.sum() / h) if capacities else None,
        max_length=float(rng.integers(55, 90)) if timed else None,
    )
    return instance, rng.permutation(n)[:h], rng.integers(0, 50, (h, h)) * 1.0


def enumerated(instance, hubs, transfer):
    """The least cost of all allocations."""
    c, w, h = instance.links, instance.flows, len(hubs)
    paths = c[:, None, hubs, None] + transfer + c[hubs].T[:, None]  # [i, j, k, l]
    paths[paths > (instance.max_length or math.inf)] = math.inf
    labels = [np.isin(range(h), some) for some in itertools.combinations(range(h), instance.r)]
    choices = [[s for s in labels if i not in hubs or s[hubs == i]] for i in range(len(c))]
    uses = np.array(list(itertools.product(*choices)))
    origins, destinations = np.nonzero(w)
    allowed = uses[:, origins, :, None] & uses[:, destinations, None, :]
    costs = np.where(allowed, paths[origins, destinations], math.inf).min(axis=3)
    flows, best = w[origins, destinations], math.inf
    bounds = costs.min(axis=2) @ flows
    if instance.capacities is None:
        return bounds.min()
    room = instance.capacities[hubs]
    if instance.r == 1:
        return bounds[(w.sum(axis=1) @ uses <= room).all(axis=1)].min(initial=math.inf)
    for choice in bounds.argsort():
        if bounds[choice] < best and room.sum() >= flows.sum():
            pairs, firsts = np.nonzero(np.isfinite(costs[choice]))
            rows = firsts == np.c_[:h], room, pairs == np.c_[: len(flows)], flows
            result = linprog(costs[choice][pairs, firsts], *rows)
            best = min(best, result.fun if result.success else math.inf)
    return best


@pytest.mark.parametrize("seeds", [range(4), pytest.param(range(4, 60), marks=pytest.mark.slow)])
@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize(
    ("n", "h", "r", "capacities"),
    [
        (9, 3, 1, False),
        (9, 4, 1, True),
        (6, 4, 2, False),
        (5, 5, 3, False),
        (4, 3, 2, True),
        (9, 3, 3, False),
        (9, 4, 4, True),
    ],
)
def test_it_agrees_with_brute_force(n, h, r, capacities, timed, seeds):
    for seed in seeds:
        instance, hubs, transfer = case(seed, n, h, r, capacities=capacities, timed=timed)
        best = 100 + enumerated(instance, hubs, transfer)
        allocator = Allocator(instance, deadline_at())
        for cutoff in (math.inf, best + 1e-3):
            costs = [found.cost for found in allocator.search(hubs, transfer, 100, cutoff)]
            assert min(costs, default=math.inf) == pytest.approx(best, rel=1e-7)
            assert allocator.bound(hubs, transfer, 100, cutoff) <= best * (1 + 1e-9)
        assert not list(allocator.search(hubs, transfer, 100, best - 1e-3))
