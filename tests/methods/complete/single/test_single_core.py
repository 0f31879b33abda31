"""The search of a core, against every allocation to three given hubs."""

import itertools

import numpy as np
import pytest
import variant_oracle as oracle

import hubbench
from hubbench.methods.complete.single.core import CoreSearch
from hubbench.methods.complete.single.costs import costs_of
from hubbench.methods.complete.single.domain import propagated, whole
from hubbench.methods.complete.single.relaxation import LagrangianRelaxation
from hubbench.methods.kernels.deadline import deadline_at

HUBS, SIZE = (1, 2, 3), 8


def packed(seed):
    """An instance with little room to spare and a node without flow, and its feasible designs.

    Half of them have a `max_length` that the design from which the capacities come just keeps.
    """
    data, rng = oracle.network(seed, SIZE, directed=seed % 2 == 1), np.random.default_rng(seed)
    flows = data.flows.copy()
    flows[-1] = 0
    hub_of, d, alpha = np.arange(SIZE) % len(HUBS), data.distances, rng.choice([0.2, 1, 3])
    loads, ends = np.bincount(hub_of, flows.sum(axis=1), SIZE), (np.arange(SIZE), hub_of)
    paths = d[ends][:, None] + alpha * d[np.ix_(hub_of, hub_of)] + d.T[ends]
    instance = hubbench.HubMedian(
        hubbench.Network(flows, data.distances, costs=data.costs),
        p=len(HUBS),
        alpha=alpha,
        max_length=paths[flows > 0].max() if seed % 4 < 2 else None,
        required=HUBS,
        capacities=np.round(rng.uniform(1, 1.2, SIZE) * loads),
    )
    designs = (HUBS + rest for rest in itertools.product(HUBS, repeat=SIZE - len(HUBS)))
    values = {design: oracle.value(instance, hubbench.Design(design)) for design in designs}
    return instance, {design: value for design, value in values.items() if value is not None}


@pytest.mark.parametrize("steps", [0, 30])
def test_it_lists_just_the_designs_that_brute_force_finds_below_the_cutoff(steps):
    for seed in range(9):
        instance, values = packed(seed)
        costs = costs_of(instance)
        relaxation = LagrangianRelaxation.of(costs, propagated(costs, whole(costs)))
        relaxation.scale(min(values.values()))
        assert relaxation.sharpen(0.1, np.inf)
        for _ in range(steps):
            relaxation.step()
        for cutoff in np.quantile(list(values.values()), [0, 0.2, 1]) + 1e-4:
            search, found = CoreSearch(relaxation), []
            while (hub_of := search.next(cutoff, deadline_at())) is not None:
                found.append(tuple(hub_of + 1))
            assert search.finished
            assert sorted(found) == sorted(d for d, value in values.items() if value < cutoff)


def test_a_core_that_is_cut_short_is_not_finished():
    costs = costs_of(packed(0)[0])
    relaxation = LagrangianRelaxation.of(costs, propagated(costs, whole(costs)))
    relaxation.sharpen(0.1, np.inf)
    search = CoreSearch(relaxation)
    assert search.next(1e9, deadline_at(most_steps=1)) is None
    assert not search.finished
