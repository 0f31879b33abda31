"""`exact` and `heuristic` on the center and set covering problems."""

import math
from dataclasses import replace

import numpy as np
import pytest
import variant_oracle
from complete_helpers import brute_force, tiny_instance
from covering_helpers import (
    ALLOCATIONS,
    Countdown,
    awkward_center,
    awkward_network,
    enumerated,
    like,
    transformed,
    with_sides,
)

import hubbench
from hubbench.methods.complete.center import allocations, feasibility, methods
from hubbench.methods.complete.center.allocations import design_of
from hubbench.methods.complete.center.methods import EXACT, HEURISTIC, goal_for
from hubbench.methods.kernels.deadline import OutOfTimeError
from hubbench.methods.method import Settings

PROBLEMS = ("usaphcp", "umaphcp", "usahscp", "umahscp")
every_allocation = pytest.mark.parametrize("allocation", ALLOCATIONS)


def assert_proves(instance, optimum):
    result = hubbench.solve(instance, "exact")
    if optimum is None:
        assert result.status == "infeasible"
    else:
        assert result.status == "optimal", result.message
        assert result.objective == pytest.approx(optimum, rel=1e-12)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_both_methods_meet_brute_force(problem):
    for seed in range(60):
        instance = tiny_instance(problem, seed)
        optimum = brute_force(instance)
        assert_proves(instance, optimum)
        result = hubbench.solve(instance, "heuristic", seed=seed)
        assert result.objective == (optimum and pytest.approx(optimum, rel=1e-12))
        assert result.bound is None


@pytest.mark.parametrize("name", ["uraphcp", "urahscp", "uraphmcp"])
def test_r_may_be_anything_from_1_to_the_number_of_nodes(name, monkeypatch):
    for seed in range(4):
        if seed == 3:  # as on a large network
            monkeypatch.setattr(methods, "_MOST_NODES_UNAIDED", 0)
        for given in variant_oracle.every_instance(seed, [name], size=5):
            for instance in (replace(given, r=r) for r in (1, 2, 5)):
                assert_proves(instance, variant_oracle.optimum(instance))


@pytest.mark.parametrize("name", sorted({*variant_oracle.NAMES} - {*variant_oracle.COSTS}))
def test_both_methods_go_on_from_the_local_search_to_the_optimum(name, monkeypatch):
    monkeypatch.setattr(methods, "_MOST_NODES_UNAIDED", 0)
    for instance in variant_oracle.every_instance(1, [name], size=5):
        best = variant_oracle.optimum(instance)
        assert_proves(instance, best)
        assert hubbench.solve(instance, "heuristic").objective == pytest.approx(best)


def compare_with_enumeration(allocation, seeds):
    for seed in seeds:
        center = with_sides(
            awkward_center(allocation, seed, 6 if allocation == "r" else None), seed // 4
        )
        radius = enumerated(center)
        assert_proves(center, radius)
        cover = like(center, hubbench.HubSetCover, beta=radius * [1, 0.99, 1.1, 1][seed % 4])
        assert_proves(cover, enumerated(cover))


@pytest.mark.slow
@every_allocation
def test_exact_meets_enumeration_on_awkward_networks(allocation):
    compare_with_enumeration(allocation, range(14))


@pytest.mark.slow
@every_allocation
def test_exact_meets_enumeration_on_many_awkward_networks(allocation):
    compare_with_enumeration(allocation, range(14, 250))


@every_allocation
@pytest.mark.parametrize(
    "seeds",
    [range(300, 314), pytest.param(range(314, 400), marks=pytest.mark.slow)],
    ids=["few", "many"],
)
def test_the_search_alone_meets_brute_force(allocation, seeds, monkeypatch):
    """It has no first design and no local search, which could hide a rule that cuts too much."""
    monkeypatch.setattr(allocations, "reallocate", lambda *_: None)
    for seed in seeds:
        center = with_sides(awkward_center(allocation, seed), seed)
        radius = enumerated(center)
        found = goal_for(center, Settings()).ask(radius, math.inf)
        assert hubbench.check(center, design_of(found)).objective == radius
        if radius:
            below = goal_for(center, Settings()).ask(math.nextafter(radius, 0), math.inf)
            assert below is feasibility.Failure.REFUTED


@every_allocation
def test_the_search_alone_finds_the_fewest_hubs_and_no_fewer(allocation):
    for seed in range(400, 407):
        center = with_sides(awkward_center(allocation, seed, 5 if allocation == "r" else 8), seed)
        cover = like(center, hubbench.HubSetCover, beta=enumerated(center))
        fewest = enumerated(cover)
        found = goal_for(cover, Settings()).ask(fewest, math.inf)
        assert hubbench.check(cover, design_of(found)).objective == fewest
        assert goal_for(cover, Settings()).ask(fewest - 1, math.inf) is feasibility.Failure.REFUTED


@every_allocation
@pytest.mark.parametrize("scale", [1, 1e6, 1e-6])
def test_the_optimum_survives_renumbering_and_scaling(allocation, scale):
    for seed in range(7):
        center = awkward_center(allocation, seed, size=12 if allocation == "r" else 25)
        radius = hubbench.solve(center, "exact").objective
        assert_proves(transformed(center, seed, scale), scale * radius)
        cover = like(center, hubbench.HubSetCover, beta=radius)
        assert_proves(transformed(cover, seed, scale), hubbench.solve(cover, "exact").objective)


@every_allocation
def test_a_search_cut_short_has_a_valid_bound(allocation, monkeypatch):
    cut_short = 0
    for seed in range(3):
        center = awkward_center(allocation, seed, size=30)
        radius = hubbench.solve(center, "exact").objective
        for instance in (center, like(center, hubbench.HubSetCover, beta=radius)):
            optimum = hubbench.solve(instance, "exact").objective
            for calls in (0, 3, 10, 30, 100, 300):
                with monkeypatch.context() as patch:
                    patch.setattr(feasibility, "spend", Countdown(calls, OutOfTimeError))
                    result = hubbench.solve(instance, "exact")
                assert result.status in ("optimal", "feasible", "no_solution")
                assert result.bound <= optimum <= (result.objective or math.inf)
                cut_short += result.message == "time limit"
    assert cut_short > 10


@every_allocation
@pytest.mark.parametrize("method", ["exact", "heuristic"])
def test_a_center_has_a_design_however_short_the_time(allocation, method):
    center = awkward_center(allocation, 0, size=60)
    result = hubbench.solve(center, method, time_limit=1e-9)
    assert (result.status, result.message) == ("feasible", "time limit")


@every_allocation
def test_beta_has_its_tolerance_and_no_more(allocation):
    """On a line of three nodes, one hub in the middle gives paths of 2; three hubs give 1."""
    line = hubbench.Network(np.ones((3, 3)), [[0, 1, 2], [1, 0, 1], [2, 1, 0]])
    for beta, hubs in [(2 - 1e-9, 1), (2 - 3e-9, 3), (1 - 5e-10, 3), (1 - 2e-9, None), (0, None)]:
        assert_proves(
            hubbench.HubSetCover(line, beta=beta, alpha=0.5, **ALLOCATIONS[allocation]), hubs
        )


@every_allocation
@pytest.mark.parametrize("method", [EXACT, HEURISTIC])
def test_a_start_is_the_first_design_and_outlasts_any_time_limit(allocation, method):
    center = with_sides(awkward_center(allocation, 0, size=20), 3)
    best = hubbench.solve(center, "exact")
    for instance in (center, like(center, hubbench.HubSetCover, beta=best.objective)):
        claim = method.run(instance, Settings(start=best.design, deadline=0))
        assert claim.design.hubs == best.design.hubs
        assert hubbench.check(center, claim.design).objective == best.objective


def test_one_more_hub_can_lengthen_a_path_in_single_allocation():
    line = hubbench.Network(np.ones((3, 3)), [[0, 1, 2], [1, 0, 1], [2, 1, 0]])
    for p, radius in [(1, 2), (2, 4), (3, 6)]:
        assert_proves(hubbench.HubCenter(line, p=p, alpha=3), radius)
    assert_proves(hubbench.HubSetCover(line, beta=2, alpha=3), 1)


@every_allocation
def test_each_better_design_is_reported(allocation):
    center = hubbench.HubCenter(awkward_network(0, 30), p=4, alpha=0.3, **ALLOCATIONS[allocation])
    designs = []
    claim = EXACT.run(center, Settings(report=designs.append))
    values = [hubbench.check(center, design).objective for design in designs]
    assert len(values) > 1
    assert values == sorted(set(values), reverse=True)
    assert designs[-1] == claim.design
