"""Side constraints and given designs in the search for single allocation."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
import variant_oracle as oracle

import hubbench
from hubbench.methods.complete.single.costs import costs_of
from hubbench.methods.complete.single.domain import Allocate, propagated, whole
from hubbench.methods.complete.single.methods import EXACT, HEURISTIC
from hubbench.methods.method import Settings

NAMES = "usaphmp", "usahlp", "csaphmp", "csahlp"


def timed(name, seed):
    """An instance with `max_length`, and each of its feasible designs as hubs from 0."""
    sides = oracle.SIDES[seed % 3 :]
    instance = oracle.instance(name, seed, sides, size=5, directed=seed % 2 == 1)
    maps = map(np.array, itertools.product(range(5), repeat=5))
    designs = (hub_of for hub_of in maps if (hub_of[hub_of] == hub_of).all())
    return instance, [
        hub_of
        for hub_of in designs
        if oracle.value(instance, hubbench.Design(hub_of + 1)) is not None
    ]


@pytest.mark.parametrize("name", NAMES)
def test_propagation_of_lengths_keeps_what_brute_force_finds_feasible(name):
    struck = 0
    for seed in range(9):
        instance, designs = timed(name, seed)
        costs = costs_of(instance)
        for hub_of, node in itertools.product(designs, range(5)):
            domain = propagated(costs, Allocate(node, hub_of[node], True)(whole(costs)))
            assert (domain.allowed & (domain.hubs[:, None] == hub_of)).any(axis=0).all()
            assert domain.fewest <= len(set(hub_of)) <= domain.most
        plain = costs_of(replace(instance, max_length=None))
        struck += bool(designs) and (
            propagated(costs, whole(costs)).allowed.sum()
            < propagated(plain, whole(plain)).allowed.sum()
        )
    assert struck


@pytest.mark.parametrize(
    ("size", "seeds"), [(10, range(3)), pytest.param(15, range(3, 20), marks=pytest.mark.slow)]
)
def test_the_least_limit_on_length_is_the_centers_optimum(size, seeds):
    """The center has a search of its own. With flow on every pair, both ask the same question."""
    for seed in seeds:
        network = hubbench.Network(np.ones((size, size)), oracle.network(seed, size).distances)
        given = {"p": 3, "alpha": 0.5, "collection": 3, "distribution": 2}
        least = hubbench.solve(hubbench.HubCenter(network, **given)).objective
        for share, status in ((1, "optimal"), (1 - 1e-6, "infeasible")):
            instance = hubbench.HubMedian(network, max_length=share * least, **given)
            assert hubbench.solve(instance).status == status


@pytest.mark.parametrize("method", [EXACT, HEURISTIC], ids=["exact", "heuristic"])
def test_with_no_time_a_search_keeps_the_design_that_it_was_given(method):
    instance = hubbench.HubMedian(oracle.network(0, 6), p=3, alpha=0.5)
    best = oracle.optimal_design(instance)
    assert method.run(instance, Settings(deadline=-math.inf)).design != best
    assert method.run(instance, Settings(deadline=-math.inf, start=best)).design == best
