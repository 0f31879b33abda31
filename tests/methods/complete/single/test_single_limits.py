"""Capacities and side constraints in the search for single allocation."""

import math

import pytest
import variant_oracle as oracle

import hubbench
from hubbench.methods.complete.single.methods import EXACT, HEURISTIC
from hubbench.methods.method import Settings

NAMES = "usaphmp", "usahlp", "csaphmp", "csahlp"
SIDES = "required", "candidates"


@pytest.mark.parametrize("name", NAMES)
def test_side_constraints_against_brute_force(name):
    for seed in range(12):
        instance = oracle.instance(name, seed, SIDES[seed % 3 % 2 : seed % 3 + 1])
        claim, optimum = EXACT.run(instance, Settings()), oracle.optimum(instance)
        assert claim.infeasible == (optimum is None)
        if optimum is not None:
            assert oracle.value(instance, claim.design) == pytest.approx(optimum, rel=1e-8)
            assert claim.bound == pytest.approx(optimum, rel=1e-8)


@pytest.mark.parametrize("method", [EXACT, HEURISTIC], ids=["exact", "heuristic"])
def test_with_no_time_a_search_keeps_the_design_that_it_was_given(method):
    instance = hubbench.HubMedian(oracle.network(0, 6), p=3, alpha=0.5)
    best = oracle.optimal_design(instance)
    assert method.run(instance, Settings(deadline=-math.inf)).design != best
    assert method.run(instance, Settings(deadline=-math.inf, start=best)).design == best
