"""Methods that begin with a given design."""

import itertools
import sys
from dataclasses import dataclass

import numpy as np
import oracle
import pytest
import variant_oracle
from model_helpers import need

import hubbench
from hubbench import Design, HubMedian, InputError, check, load, solve
from hubbench.formulations.complete.choice import textbook
from hubbench.methods import models
from hubbench.methods.compiled import Compiled
from hubbench.methods.complete.variants.search import IteratedLocalSearch
from hubbench.methods.method import Settings
from hubbench.methods.registry import find_method
from hubbench.problems.registry import problem_of

MEDIAN = HubMedian(load("cab10"), p=2, alpha=0.4)
POOR = Design([1, 2, *[1] * 8])
VALUE = check(MEDIAN, POOR).objective
VARIANTS = ("csaphmp", "uraphmp", "cmahlp", "usaphmpi", "urahlpi", "uraphcp", "usahscp", "uraphmcp")


def claim(method, instance, start, **settings):
    """The method's own answer, which no report of the start can improve."""
    return find_method(method, problem_of(instance)).run(
        instance, Settings(start=start, **settings)
    )


def star_designs(instance):
    """The feasible ones with their values, the best first."""
    nodes = range(1, instance.network.size + 1)
    found = [
        (value, Design(None if (hub := hub_of.get(i - 1)) is None else hub + 1 for i in nodes))
        for hub_of in oracle.designs(instance)
        if (value := oracle.value(instance, hub_of)) is not None
    ]
    return sorted(found, key=lambda pair: pair[0], reverse=instance.maximize)


@pytest.mark.parametrize("problem", ["center", "maxcover", "cover"])
def test_the_star_keeps_the_best_start_without_time_and_solves_from_the_worst(problem):
    instances = (oracle.random_instance(problem, seed, 6) for seed in range(8))
    feasible = [(one, ranked) for one in instances if (ranked := star_designs(one))]
    assert len(feasible) >= 3
    for instance, ranked in feasible:
        (optimum, best), (_, worst) = ranked[0], ranked[-1]
        assert claim("heuristic", instance, best, deadline=0).objective == pytest.approx(optimum)
        result = solve(instance, start=worst)
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("name", VARIANTS)
def test_the_local_search_begins_with_the_start(name):
    rng = np.random.default_rng(0)
    instances = [variant_oracle.instance(name, seed, size=5) for seed in range(4)]
    pairs = ((one, variant_oracle.random_design(one, rng)) for _ in range(30) for one in instances)
    feasible = list(itertools.islice((pair for pair in pairs if check(*pair)), 6))
    assert feasible
    for instance, start in feasible:
        reported = []
        search = IteratedLocalSearch(instance, Settings(start=start, report=reported.append))
        search.run(kicks=False)
        assert (reported[0].hubs, reported[0].hub_links) == (start.hubs, start.hub_links)
        ours, given = (check(instance, design).objective for design in (reported[0], start))
        assert ours >= given * (1 - 1e-9) if instance.maximize else ours <= given * (1 + 1e-9)


@pytest.mark.parametrize("name", VARIANTS)
def test_a_model_fixed_to_a_design_has_its_value(name):
    instances = (variant_oracle.instance(name, seed) for seed in range(9))
    instance = next(one for one in instances if variant_oracle.optimum(one) is not None)
    compiled, design = Compiled.of(textbook, instance), variant_oracle.optimal_design(instance)
    values = models.run_solver(compiled.fixed_to(design), Settings("highs")).values
    assert compiled.design(values).hubs == design.hubs
    assert compiled.program.terms(values).sum() == pytest.approx(variant_oracle.optimum(instance))


@pytest.mark.parametrize(
    ("method", "solver", "words"),
    [
        ("linear", "highs", "tolerances of 1e-06: feasible"),
        ("nonlinear", "scip", "1/1 feasible solution given"),
        ("linear", "cbc", "Solution with cost"),
        ("nonlinear", "cplex", "1 of 1 MIP starts provided solutions"),
        ("linear", "gurobi", "Loaded user MIP start"),
    ],
)
def test_each_solver_accepts_the_start(method, solver, words, tmp_path):
    need(solver)
    network = load("cab10")
    small = hubbench.Network(network.flows[:6, :6], network.distances[:6, :6])
    instance, log = HubMedian(small, p=2, alpha=0.4), tmp_path / "log"
    answer = claim(method, instance, Design([1, 2, 1, 1, 1, 1]), solver=solver, log=log)
    assert words in log.read_text()
    assert answer.objective == pytest.approx(solve(instance).objective)


def test_a_model_without_the_start_says_so():
    @hubbench.formulation
    def no_first(instance):
        model = hubbench.model(instance)
        model.x[1, 1].setub(0)
        return model

    assert "began without" in solve(MEDIAN, no_first, start=POOR).message


def test_the_heuristic_of_a_users_problem_begins_with_the_start():
    @dataclass(frozen=True, eq=False)
    class Mine(HubMedian):
        pass

    assert claim("heuristic", Mine(MEDIAN.network, p=2, alpha=0.4), POOR, deadline=0).design == POOR


def test_a_start_that_fails_the_checker_is_refused():
    for isolate in (False, True):
        with pytest.raises(InputError, match="the start fails the checker: p is 2"):
            solve(MEDIAN, start=Design([1] * 10), isolate=isolate)
    with pytest.raises(InputError, match="expected a Design"):
        solve(MEDIAN, start="best")


@pytest.mark.parametrize(
    ("method", "solver"),
    [
        ("lagrangian", None),
        ("linear[relax=true]", None),
        ("nonlinear", "bonmin"),
        (lambda _: 0, None),
    ],
)
def test_what_cannot_use_a_start_says_so(method, solver):
    need(solver or "highs")
    result = solve(MEDIAN, method, solver, start=POOR)
    assert (result.status, "cannot use a start" in result.message) == ("unavailable", True)


def test_a_function_gets_the_start_and_cannot_end_worse():
    given = []

    def worse(instance, start="cold"):
        given.append(start)
        return [7, 7, 7, 7, 7, 7, 7, 8, 7, 7]

    assert solve(MEDIAN, worse).objective > VALUE
    assert solve(MEDIAN, worse, start=POOR).design == POOR
    solve(MEDIAN, worse, options={"start": "an option"})
    solve(MEDIAN, lambda instance, start: given.append(start))
    assert given == ["cold", POOR, "an option", None]


def test_a_start_refutes_a_claim_of_infeasibility():
    result = solve(MEDIAN, lambda instance, start: hubbench.Claim(infeasible=True), start=POOR)
    assert result.status == "wrong"


def test_a_program_gets_the_start_as_a_file(tmp_path):
    copy = f"exec:{sys.executable} -c 'import shutil, sys; shutil.copy(*sys.argv[1:])' {{start}}"
    assert solve(MEDIAN, f"{copy} {tmp_path}", start=POOR).objective == VALUE
    assert '"allocation": [1, 2, 1,' in (tmp_path / "start.json").read_text()
    solve(MEDIAN, f"{copy} {tmp_path}")
    assert (tmp_path / "start.json").read_text() == "null"
