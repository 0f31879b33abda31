"""`exact` and `heuristic` on the maximal covering problems."""

import numpy as np
import pytest
from complete_helpers import brute_force, tiny_instance
from covering_helpers import (
    ALLOCATIONS,
    Countdown,
    awkward_center,
    enumerated,
    like,
    transformed,
    with_sides,
)

import hubbench
from hubbench.methods.complete.coverage import branch_and_bound, relaxation
from hubbench.methods.complete.coverage.branch_and_bound import Tree
from hubbench.methods.complete.coverage.methods import EXACT, HEURISTIC
from hubbench.methods.complete.coverage.problem import CoverProblem
from hubbench.methods.kernels.deadline import OutOfTimeError
from hubbench.methods.method import Settings

every_allocation = pytest.mark.parametrize("allocation", ALLOCATIONS)


def awkward_cover(allocation, seed, size=None, sides=0):
    center = with_sides(awkward_center(allocation, seed, size), sides)
    beta = hubbench.solve(center, "exact").objective * [0.5, 0.7, 0.8, 0.95][seed % 4]
    return like(center, hubbench.HubMaxCover, p=center.p, beta=beta)


def assert_proves(instance, optimum):
    result = hubbench.solve(instance, "exact")
    assert result.status == "optimal", result.message
    assert result.objective == pytest.approx(optimum, rel=1e-9)


def unaided(instance, value):
    """Its incumbent knows a value just below the optimum, and so cuts as hard as it may."""
    problem = CoverProblem(instance, Settings())
    problem.incumbent.value = value
    return problem


def assert_tree_finds(instance, optimum):
    for value in (0.0, optimum - 0.5):  # the flows are whole numbers
        problem = unaided(instance, value)
        Tree(problem).search()
        assert problem.incumbent.value == problem.incumbent.bound == optimum
        assert hubbench.check(instance, problem.incumbent.design).objective == optimum


@pytest.mark.parametrize("problem", ["usaphmcp", "umaphmcp"])
def test_both_methods_meet_brute_force(problem):
    for seed in range(30):
        instance = tiny_instance(problem, seed)
        optimum = brute_force(instance)
        assert_proves(instance, optimum)
        result = hubbench.solve(instance, "heuristic", seed=seed)
        assert (result.objective, result.bound) == (optimum, None)


@every_allocation
@pytest.mark.parametrize(
    "seeds", [range(21), pytest.param(range(21, 400), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_exact_meets_brute_force_with_and_without_a_good_first_design(allocation, seeds):
    for seed in seeds:
        instance = awkward_cover(allocation, seed, sides=seed // 4 if seed % 5 > 2 else 0)
        optimum = enumerated(instance)
        assert_proves(instance, optimum)
        assert_tree_finds(instance, optimum)


@every_allocation
def test_the_proof_holds_with_no_room_for_cuts_or_branches(allocation, monkeypatch):
    monkeypatch.setattr(relaxation, "_MOST_CUTS", 25)
    monkeypatch.setattr(relaxation, "_MOST_MEMBERS", 90)
    monkeypatch.setattr(branch_and_bound, "_MEMORY", 1)
    for seed in range(3):
        instance = awkward_cover(allocation, seed, size=5 if allocation == "r" else 6)
        assert_tree_finds(instance, enumerated(instance))


@every_allocation
@pytest.mark.parametrize("scale", [1, 1e6, 1e-6])
def test_the_optimum_survives_renumbering_and_scaling(allocation, scale):
    for seed in (0, 4, 5):
        instance = awkward_cover(allocation, seed, size=14)
        optimum = hubbench.solve(instance, "exact").objective
        assert_proves(transformed(instance, seed, scale), scale * optimum)


@every_allocation
def test_a_search_cut_short_has_a_valid_bound(allocation, monkeypatch):
    useful = 0
    for seed in range(3):
        instance = awkward_cover(allocation, seed, size=16)
        optimum = hubbench.solve(instance, "exact").objective
        for rounds in (0, 1, 3, 10, 20, 40):
            countdown, problem = Countdown(rounds, OutOfTimeError), unaided(instance, 0.0)

            def iterate(*arguments, countdown=countdown, iterate=relaxation.iterate):
                countdown(None, 0)
                iterate(*arguments)

            with monkeypatch.context() as patch:
                patch.setattr(relaxation, "iterate", iterate)
                try:
                    Tree(problem).search()
                except OutOfTimeError:
                    useful += problem.incumbent.bound < instance.flows.sum()
            assert problem.incumbent.bound >= optimum * (1 - 1e-12)
    assert useful > 5


@every_allocation
@pytest.mark.parametrize("method", ["exact", "heuristic"])
def test_there_is_a_design_however_short_the_time(allocation, method):
    result = hubbench.solve(awkward_cover(allocation, 0, size=20), method, time_limit=1e-9)
    assert (result.status, result.message) == ("feasible", "time limit")


@every_allocation
def test_beta_has_its_tolerance_and_no_more(allocation):
    """With a hub in the middle of three nodes, one path has length 0, four have 1 and four 2."""
    line = hubbench.Network(np.ones((3, 3)), [[0, 1, 2], [1, 0, 1], [2, 1, 0]])
    for beta, pairs in [(2 - 1e-9, 9), (2 - 3e-9, 5), (1 - 5e-10, 5), (1 - 2e-9, 1), (0, 1)]:
        cover = hubbench.HubMaxCover(line, p=1, beta=beta, alpha=0.5, **ALLOCATIONS[allocation])
        assert_proves(cover, pairs)


@every_allocation
def test_a_network_without_flow_has_the_optimum_0(allocation):
    line = hubbench.Network(np.zeros((3, 3)), [[0, 1, 2], [1, 0, 1], [2, 1, 0]])
    assert_proves(hubbench.HubMaxCover(line, p=2, beta=1, alpha=0.5, **ALLOCATIONS[allocation]), 0)


@every_allocation
def test_an_optimum_of_0_is_proven_at_the_root_however_the_flows_round(allocation, monkeypatch):
    """Only a hub's path to itself has length 0, and it carries no flow."""
    monkeypatch.setattr(Tree, "_split", lambda *_: pytest.fail("the root was split"))
    for seed in range(6):
        flows, distances = np.random.default_rng(seed).random((2, 20, 20)) * (1 - np.eye(20))
        network = hubbench.Network(flows, distances + distances.T)
        assert_proves(
            hubbench.HubMaxCover(network, p=5, beta=0, alpha=1, **ALLOCATIONS[allocation]), 0
        )


@every_allocation
def test_the_heuristic_covers_everything_at_the_center_optimum(allocation):
    center = awkward_center(allocation, 0, size=40)
    beta = hubbench.solve(center, "exact").objective
    result = hubbench.solve(like(center, hubbench.HubMaxCover, p=center.p, beta=beta), "heuristic")
    assert result.objective == center.network.flows.sum()


@every_allocation
@pytest.mark.parametrize("method", [EXACT, HEURISTIC])
def test_a_start_is_the_first_design_and_outlasts_any_time_limit(allocation, method):
    instance = awkward_cover(allocation, 0, size=14, sides=3)
    best = hubbench.solve(instance, "exact")
    claim = method.run(instance, Settings(start=best.design, deadline=0))
    assert hubbench.check(instance, claim.design).objective == best.objective


@every_allocation
def test_each_better_design_is_reported(allocation):
    instance, designs = awkward_cover(allocation, 0, size=16), []
    claim = EXACT.run(instance, Settings(report=designs.append))
    values = [hubbench.check(instance, design).objective for design in designs]
    assert len(values) > 1
    assert values == sorted(set(values))
    assert designs[-1] == claim.design
