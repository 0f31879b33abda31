"""The innermost level, on transfer matrices that no network of links would give."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from hubbench import Design, HubMedian, Network, check, solve
from hubbench.methods.complete.multiple import branch_and_bound
from hubbench.methods.complete.nested import methods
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
        assert not list(allocator.search(hubs, transfer, 100, best - 1e-3))


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize(("n", "h", "r"), [(9, 3, 1), (5, 4, 2), (6, 4, 3)])
def test_the_quick_test_lies_between_multiple_allocation_and_brute_force(n, h, r, symmetric):
    gains = []
    for seed in range(6):
        instance, hubs, _ = case(seed, n, h, r, capacities=False, timed=False)
        c = instance.links + symmetric * instance.links.T
        instance = replace(instance, network=Network(instance.flows, c))
        multiple = replace(instance, r=None, allocation="multiple")
        costs = np.array([floor := check(multiple, Design(hubs=hubs + 1)).objective])
        screen = Allocator(instance, deadline_at()).router.screen()
        screen(hubs, np.ones((1, h), bool), costs, math.inf)
        assert floor <= costs[0] <= enumerated(instance, hubs, c[np.ix_(hubs, hubs)]) * (1 + 1e-12)
        gains.append(costs[0] - floor)
    assert max(gains) > 0


def test_a_node_with_too_many_labels_is_relaxed():
    """The last node sends 1 to 16 units to hubs 1 to 16. It can reach only 8 directly."""
    flows = np.zeros((17, 17))
    flows[16, :16] = np.arange(1, 17)
    instance = HubMedian(Network(flows, 1 - np.eye(17)), p=16, r=8, alpha=1)
    found = Allocator(instance, deadline_at()).search(np.arange(16), None, 0.0, math.inf)
    assert min(one.cost for one in found) == sum(range(1, 17)) + sum(range(1, 9))


@pytest.mark.parametrize("capacities", [False, True])
def test_one_hub_for_each_node_is_single_allocation(capacities):
    instance, _, _ = case(0, 6, 2, 1, capacities=capacities, timed=False)
    sets = map(np.array, itertools.combinations(range(6), 2))
    best = min(enumerated(instance, hubs, instance.links[np.ix_(hubs, hubs)]) for hubs in sets)
    result = solve(instance, start=solve(instance, "heuristic").design)
    assert (result.status, result.objective) == ("optimal", pytest.approx(best))


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(s, marks=pytest.mark.slow) for s in range(1, 9))]
)
def test_the_search_over_hubs_loses_no_set_beyond_one_group_of_origins(seed, monkeypatch):
    """Symmetric costs, and branches that are too large to list at once."""
    rng = np.random.default_rng(seed)
    points = rng.random((18, 2))
    network = Network(rng.random((18, 18)) ** 3, np.linalg.norm(points[:, None] - points, axis=2))
    instance = HubMedian(network, p=4, r=2, alpha=1, candidates=range(5, 19))
    allocator, best = Allocator(instance, deadline_at()), math.inf
    for hubs in map(np.array, itertools.combinations(range(4, 18), 4)):
        best = min((found.cost for found in allocator.search(hubs, None, 0.0, best)), default=best)
    methods.load_kernels()
    monkeypatch.setattr(methods, "_FIRST_STEPS", 0)
    monkeypatch.setattr(branch_and_bound, "_LEAST_VISITS", 10)
    monkeypatch.setattr(branch_and_bound, "_VISITS", 2)
    result = solve(instance)
    assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=1e-8))
