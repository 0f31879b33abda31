import re
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from model_helpers import assert_solved, case_of, need, reference
from oracle import instances, optimum, random_instance

from hubbench import Center, Cover, MaxCover, Network, load, solve, star_radius
from hubbench.formulations.star.linear import compact, linear
from hubbench.methods.solve import prepare
from hubbench.solvers.compiler import compile_model

PROBLEMS = ("center", "maxcover", "cover")
EXACT_SOLVERS = ("highs", "scip", "cbc", "cplex", "gurobi")
PAIRINGS = [
    *((method, solver) for method in ("linear", "compact") for solver in EXACT_SOLVERS),
    *(("nonlinear", solver) for solver in ("scip", "cplex", "gurobi")),
]
BUNDLED = [pairing for pairing in PAIRINGS if pairing[1] in ("highs", "scip")]


def problems_of(method):
    return PROBLEMS[1:] if method == "nonlinear" else PROBLEMS


@pytest.mark.parametrize(("method", "solver"), PAIRINGS)
def test_agrees_with_brute_force(method, solver):
    need(solver)

    @settings(max_examples=60 if solver == "highs" else 20)
    @given(instances(*problems_of(method)))
    def agrees(instance):
        assert_solved(solve(instance, method, solver), optimum(instance))

    agrees()


@pytest.mark.slow
@pytest.mark.parametrize("row", reference("cab10", problems=PROBLEMS[1:]) + reference("cab10")[:1])
@pytest.mark.parametrize(("method", "solver"), BUNDLED)
def test_cab10(row, method, solver):
    instance, expected = case_of(row)
    result = solve(instance, method, solver)
    if instance.problem in problems_of(method):
        assert_solved(result, expected)
    else:
        assert result.status == "unavailable"


@pytest.mark.slow
@pytest.mark.parametrize("row", reference("cab10", "cab15", "cab20", "cab25"))
@pytest.mark.parametrize("method", ["linear", "compact"])
def test_all_of_cab_on_highs(row, method):
    instance, expected = case_of(row)
    assert_solved(solve(instance, method, "highs"), expected)


def rescaled(instance, flows, lengths):
    network = instance.network
    network = replace(network, flows=network.flows * flows, distances=network.distances * lengths)
    beta = {} if instance.problem == "center" else {"beta": instance.beta * lengths}
    return replace(instance, network=network, **beta)


@pytest.mark.parametrize(("method", "solver"), PAIRINGS)
def test_units_do_not_matter(method, solver):
    """At 1e6 the costs pass 1e10, where SCIP returns wrong optima unless they are scaled."""
    need(solver)
    for seed, problem in enumerate(problems_of(method)):
        for flows, lengths in ((1e6, 1e6), (1e-6, 1e-6), (1e-6, 1e6)):
            instance = rescaled(random_instance(problem, seed + 30, size=5), flows, lengths)
            assert_solved(solve(instance, method, solver), optimum(instance))


@pytest.mark.parametrize(("method", "solver"), PAIRINGS)
def test_an_optimum_of_zero_is_proven(method, solver):
    """Nodes 1 to 3 share a place, so that a free hub there costs nothing: the terms cancel."""
    need(solver)
    places = np.array([0, 0, 0, 0.7])
    flows = np.random.default_rng(0).random((4, 4))
    network = Network(flows, abs(places[:, None] - places), fixed_costs=np.array([1, 0, 2, 3]))
    common = {"alpha": 0.3, "center": 4}
    apart = replace(network, distances=1 - np.eye(4))
    for instance in (
        Center(network, p=1, **common),
        MaxCover(apart, p=1, beta=0.5, **common),
        Cover(network, beta=5, **common),
    ):
        if instance.problem in problems_of(method):
            assert_solved(solve(instance, method, solver), 0)


@pytest.mark.parametrize(("method", "solver"), PAIRINGS)
def test_one_prohibitive_cost_does_not_hide_the_others(method, solver):
    need(solver)
    rng = np.random.default_rng(3)
    points = rng.random((6, 2))
    network = Network(
        rng.random((6, 6)),
        np.linalg.norm(points[:, None] - points, axis=2),
        fixed_costs=np.r_[1e13, rng.random(5)],
    )
    instance = Cover(network, alpha=0.5, beta=9, center=6)
    assert_solved(solve(instance, method, solver), optimum(instance))


def test_the_rows_are_the_papers():
    """Four demand nodes, none of whose allocations conflict: counted by hand."""
    network = Network(np.ones((5, 5)), 1 - np.eye(5))

    def sizes(model):
        program, _ = compile_model(model)
        assert program.integer.all()
        rows = {name: rows.stop - rows.start for name, rows in program.families.items()}
        return len(program.cost), rows

    shared = {"one_hub": 4, "open_hub": 12, "conflict": 0}
    p1 = sizes(linear(MaxCover(network, alpha=1, p=2, beta=9)))
    assert p1 == (16 + 12, shared | {"hub_count": 1, "link": 12})
    assert sizes(linear(Cover(network, alpha=1, beta=9))) == (16 + 12, shared | {"link": 24})


@pytest.mark.parametrize("method", ["nonlinear", "linear", "compact", "lagrangian"])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_model_too_large_is_counted_and_not_built(method, problem):
    points = np.random.default_rng(0).random((300, 2))
    network = Network(np.ones((300, 300)), np.linalg.norm(points[:, None] - points, axis=2))
    instance = {
        "center": Center(network, alpha=0.5, p=3),
        "maxcover": MaxCover(network, alpha=0.5, p=3, beta=1.2),
        "cover": Cover(network, alpha=0.5, beta=1.2),
    }[problem]
    solve(random_instance(problem, 0, size=3), method, "scip")  # the imports
    tracemalloc.start()
    result = solve(instance, method, "scip")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert result.status == "unavailable"
    assert peak < 20e6
    if problem != "center" or method in ("linear", "compact"):
        assert result.message.startswith("the model is too large to build: ")


def test_conflict_rows_on_ap100_are_refused_with_their_number(named):
    result = solve(Cover(named("ap100"), alpha=0.4, beta=48.054), "linear")
    assert result.status == "unavailable"
    assert " conflict rows and " in result.message


def test_compact_builds_on_ap50(named):
    model = compact(MaxCover(named("ap50"), alpha=0.6, p=3, beta=44.573))
    assert compile_model(model)[0].matrix.nnz < 500_000


@pytest.mark.parametrize("solver", ["highs", "cbc"])
def test_a_linear_solver_is_not_given_a_quadratic_model(solver):
    result = solve(random_instance("cover", 1), "nonlinear", solver)
    assert result.status == "unavailable"
    assert "scip" in result.message


def test_bonmin_reports_the_designs_that_it_logs_and_no_others(tmp_path):
    """Here it passes the optimum on its way, well before it keeps it. The log is scaled by -1/8."""
    need("bonmin")
    cab10 = load("cab10")
    beta = 0.8 * star_radius(cab10, alpha=0.4, p=3)
    instance, log = MaxCover(cab10, alpha=0.4, p=3, beta=beta), tmp_path / "log"
    result = prepare(instance, "nonlinear", "bonmin", log=log)()
    logged = re.findall(r"Integer solution of (\S+)", log.read_text())
    assert len(logged) > 1
    assert [step.objective for step in result.progress] == [-8 * float(value) for value in logged]


def test_nonlinear_on_bonmin_gives_a_design_and_no_bound():
    need("bonmin")
    instance = MaxCover(load("cab10"), alpha=0.2, p=2, beta=925.871)
    result = solve(instance, "nonlinear", "bonmin")
    assert (result.status, result.bound) == ("feasible", None)
    assert result.objective <= 527648
    assert "proves no bound" in result.message


@pytest.mark.parametrize("problem", PROBLEMS)
def test_linear_on_bonmin_is_proven(problem):
    need("bonmin")
    instance = random_instance(problem, 2, size=4)
    assert_solved(solve(instance, "linear", "bonmin"), optimum(instance))


def test_a_limit_that_building_uses_up_leaves_no_solution():
    result = solve(Cover(load("cab15"), alpha=0.4, beta=1800), "linear", time_limit=1e-6)
    assert (result.status, result.message) == ("no_solution", "the time limit was reached")
    assert result.build_seconds > 0
