"""Each solver for real, and each trap that its file guards against."""

import io
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import highspy
import numpy as np
import pyomo.environ as pyo
import pytest
from model_helpers import assert_solved, need
from oracle import random_instance
from scipy.sparse import csr_array

from hubbench import Cover, Network, load, solve
from hubbench.formulations.star.linear import linear
from hubbench.methods import models
from hubbench.methods.judge import judge
from hubbench.methods.method import Settings
from hubbench.methods.solve import prepare
from hubbench.solvers import highs
from hubbench.solvers.interface import Limits, Outcome, SolverError, Stop
from hubbench.solvers.optimize import objective, optimize, relaxation_duals
from hubbench.solvers.program import Program
from hubbench.solvers.registry import SOLVER_NAMES, SOLVERS, interface, solver_version

TINY = Cover(Network(np.ones((3, 3)), 1 - np.eye(3)), alpha=1, beta=5, fixed_cost_scale=1)
"""One hub at a fixed cost of 2, and a unit of flow each way over a link of length 1: 4 in all."""

KNAPSACK = Program(
    cost=np.array([6.0, 5, 4]),
    lower=np.zeros(3),
    upper=np.ones(3),
    integer=np.ones(3, dtype=bool),
    matrix=csr_array([[4.0, 3, 3]]),
    row_lower=np.array([-np.inf]),
    row_upper=np.array([6.0]),
    constant=100,
    maximize=True,
)
"""The best is the last two items, for 109."""


@pytest.fixture(params=SOLVER_NAMES)
def solver(request):
    need(request.param)
    return request.param


def with_market_split(instance, *, slack):
    """A model with a side problem that defeats branch and bound, yet fits the free licences."""
    model = linear(instance)
    weights = np.random.default_rng(0).integers(0, 100, (8, 70))
    model.share = pyo.Var(range(70), within=pyo.Binary)
    model.miss = pyo.Var(range(8), [-1, 1], bounds=(0, 10_000 if slack else 0))
    model.split = pyo.ConstraintList()
    for k, row in enumerate(weights.tolist()):
        total = sum(weight * model.share[item] for item, weight in enumerate(row))
        model.split.add(total + model.miss[k, 1] - model.miss[k, -1] == sum(row) // 2)
    model.objective.expr += sum(model.miss.values())
    return model


def stopped(solver, seconds, *, slack):
    settings = Settings(solver, deadline=time.perf_counter() + seconds)
    claim = models.solve_model(lambda i: with_market_split(i, slack=slack), TINY, settings)
    return claim, judge(TINY, claim, method="", solver=solver, seconds=seconds)


def test_optimal(solver):
    assert_solved(solve(TINY, "linear", solver), 4)


def test_infeasible(solver):
    """Two nodes at distance 1 cannot be joined within 0.9; on CAB it takes more than presolve."""
    assert_solved(solve(replace(TINY, beta=0.9), "linear", solver), None)
    assert_solved(solve(Cover(load("cab10"), alpha=0.6, beta=1451.679), "compact", solver), None)


def test_a_time_limit_with_a_design(solver):
    claim, _ = stopped(solver, 1.5, slack=True)
    assert claim.design is not None
    assert claim.message == "the time limit was reached"
    assert claim.bound < claim.objective
    assert claim.bound == pytest.approx(4, abs=1e-3)


def test_a_time_limit_without_a_design(solver):
    """Here CBC offers the relaxation's point, and Bonmin a value of 1e50 or more."""
    claim, result = stopped(solver, 0.5, slack=False)
    assert (result.status, result.message) == ("no_solution", "the time limit was reached")
    assert claim.objective is None
    assert result.bound is None or result.bound <= 4 + 1e-6


def test_a_constant_and_the_sense_survive_scaling(solver):
    outcome = optimize(KNAPSACK, solver, Limits())
    assert outcome.values.tolist() == [0, 1, 1]
    assert objective(KNAPSACK, outcome) == 109
    assert outcome.bound == pytest.approx(109, rel=1e-6)


def test_a_program_without_integers(solver):
    """Three quarters of the first item beside the second make 109.5."""
    outcome = optimize(replace(KNAPSACK, integer=np.zeros(3, dtype=bool)), solver, Limits())
    assert outcome.bound == pytest.approx(109.5, rel=1e-6)


@pytest.mark.parametrize("solver", [name for name in SOLVERS if SOLVERS[name].quadratic])
def test_squares_and_products_reach_the_solver(solver):
    """Convex, so Bonmin proves it too: 2a² + 2b² + ab − 9a − 6b is least at (2, 1), with −12."""
    need(solver)
    program = replace(
        KNAPSACK,
        cost=np.array([-9.0, -6, 1]),
        upper=np.full(3, 5.0),
        row_upper=np.array([50.0]),
        products=csr_array([[2.0, 1, 0], [0, 2, 0], [0, 0, 0]]),
        maximize=False,
    )
    outcome = optimize(program, solver, Limits())
    assert outcome.values.tolist() == [2, 1, 0]
    assert outcome.bound == pytest.approx(88, rel=1e-6)


def test_bonmin_is_given_the_derivatives():
    """The Hessian of 2a² + 3b² + ab has 4, 1 and 6 in its upper triangle."""
    need("bonmin")
    program = replace(
        KNAPSACK,
        matrix=csr_array([[7.0, 0, 5]]),
        products=csr_array([[2.0, 1, 0], [0, 3, 0], [0, 0, 0]]),
    )
    solver = interface("bonmin").loaded(program, Limits())
    hessian, jacobian = solver.get_function("nlp_hess_l"), solver.get_function("nlp_jac_g")
    assert (hessian.name(), jacobian.name()) == ("hessian", "jacobian")
    assert hessian([1, 2, 3], [], 10, 9).full().tolist() == [[40, 10, 0], [0, 60, 0], [0, 0, 0]]
    assert [part.full().tolist() for part in jacobian([1, 2, 3], [])] == [[[22]], [[7, 0, 5]]]


def test_the_log_is_appended_and_the_terminal_stays_clean(solver, tmp_path, capfd):
    log = tmp_path / "solver.log"
    log.write_text("earlier\n")
    assert_solved(prepare(TINY, "linear", solver, log=log, seed=2_000_000_000)(), 4)
    text = log.read_text(errors="replace")
    assert text.startswith("earlier\n")
    assert len(text) > 100
    assert capfd.readouterr() == ("", "")


def test_scip_does_not_hang_on_a_long_log(tmp_path):
    log = tmp_path / "solver.log"
    program = models.Compiled.of(lambda i: with_market_split(i, slack=False), TINY).program
    scip = interface("scip").loaded(program, Limits(log=log))
    scip.setParams({"display/freq": 1, "limits/nodes": 600})
    scip.optimize()
    assert log.stat().st_size > 65_536


def conditions(solver, limits):
    """The threads, the seed and the two gaps, as the solver itself reports them."""
    program = replace(KNAPSACK, constant=0, maximize=False)
    if solver == "highs":
        options = highs.loaded(program, limits).getOptions()
        return options.threads, options.random_seed, options.mip_rel_gap, options.mip_abs_gap
    if solver == "scip":
        scip = interface(solver).loaded(program, limits)
        names = "lp/threads", "randomization/randomseedshift", "limits/gap", "limits/absgap"
        return tuple(map(scip.getParam, names))
    if solver == "gurobi":
        model = interface(solver).loaded(program, limits)
        return model.Params.Threads, model.Params.Seed, model.Params.MIPGap, model.Params.MIPGapAbs
    model = interface(solver).loaded(program, limits, io.StringIO())
    every, gaps = model.parameters, model.parameters.mip.tolerances
    return tuple(p.get() for p in (every.threads, every.randomseed, gaps.mipgap, gaps.absmipgap))


@pytest.mark.parametrize("solver", ["highs", "scip", "cplex", "gurobi"])
def test_the_same_conditions_are_read_back(solver):
    need(solver)
    assert conditions(solver, Limits(seed=7)) == (1, 7, 1e-7, 1e-7)


def test_cbc_acknowledges_its_conditions(tmp_path):
    """To CBC a seed of 0 means the time of day."""
    need("cbc")
    optimize(KNAPSACK, "cbc", Limits(seed=0, log=tmp_path / "log"))
    lines = [line.split() for line in (tmp_path / "log").read_text("utf-8").splitlines()]
    changed = {words[0]: float(words[-1]) for words in lines if len(words) == 4 and "→" in words}
    expected = {"ratioGap": 1e-7, "allowableGap": 1e-7, "randomSeed": 1, "randomCbcSeed": 1}
    assert changed.items() >= expected.items()


def test_highs_is_not_allowed_to_ignore_a_misspelt_option():
    with pytest.raises(SolverError, match="mip_gap"):
        highs.set_options(highs.loaded(KNAPSACK, Limits()), mip_gap=0.0)


def test_highs_runs_after_another_thread_count_in_the_process():
    other = highspy.Highs()
    other.resetGlobalScheduler(True)
    highs.set_options(other, output_flag=False, threads=2)
    other.maximize(other.addVariable(0, 1))
    assert_solved(solve(TINY, "linear", "highs"), 4)


def test_highs_gives_duals_of_an_integer_program():
    """The item at the margin is worth 6 for a weight of 4."""
    assert relaxation_duals(KNAPSACK, Limits()) == pytest.approx([1.5])


@pytest.mark.parametrize(
    ("method", "solver"), [("linear", "cplex"), ("linear", "gurobi"), ("nonlinear", "gurobi")]
)
def test_a_free_licence_is_named(method, solver):
    need(solver)
    result = solve(Cover(load("cab20"), alpha=0.8, beta=2484.9172), method, solver)
    if result.status != "unavailable":  # a full licence
        return assert_solved(result, 34426106254.326515)
    assert f"the free licence of {solver}" in result.message
    return None


def test_building_ends_when_the_solver_has_the_model(monkeypatch):

    def loaded(*arguments, real=highs.loaded):
        solver = real(*arguments)
        time.sleep(0.2)
        return solver

    def run(solver, limits, real=highs.run):
        stop = real(solver, limits)
        allowed.append(solver.getOptions().time_limit)
        return stop

    allowed, timed = [], prepare(TINY, "linear", "highs", time_limit=50)
    monkeypatch.setattr(highs, "loaded", loaded)
    monkeypatch.setattr(highs, "run", run)
    assert timed().build_seconds >= 0.2
    assert allowed[0] <= 50 - 0.2


def test_infeasible_or_unbounded_is_infeasible_when_nothing_is_unbounded(monkeypatch):
    monkeypatch.setattr(highs, "minimize", lambda *_: Outcome(Stop.INFEASIBLE_OR_UNBOUNDED))
    assert optimize(KNAPSACK, "highs", Limits()).stop is Stop.INFEASIBLE


@pytest.mark.parametrize("solver", ["highs", "scip", "cplex", "gurobi"])
def test_infeasible_is_told_from_unbounded(solver):
    """The first item is endless and in no row. The other two can weigh 6 together, but not 7."""
    need(solver)
    endless = replace(KNAPSACK, upper=np.array([np.inf, 1, 1]), matrix=csr_array([[0.0, 3, 3]]))
    heavy = replace(endless, row_lower=np.array([7.0]), row_upper=np.array([np.inf]))
    assert optimize(heavy, solver, Limits()).stop is Stop.INFEASIBLE
    with pytest.raises(SolverError, match=r"status (unbounded|Unbounded|MIP_unbounded|5)$"):
        optimize(endless, solver, Limits())


@pytest.mark.parametrize("solver", ["scip", "cplex", "gurobi"])
@pytest.mark.parametrize("integer", [False, True])
def test_products_of_continuous_variables_need_not_be_convex(solver, integer):
    """With a + b ≤ 3, the most of ab − c is 1.5² = 2.25."""
    need(solver)
    program = replace(
        KNAPSACK,
        cost=np.array([0, 0, -1.0]),
        upper=np.full(3, 5.0),
        integer=np.array([False, False, integer]),
        matrix=csr_array([[2.0, 2, 0]]),
        products=csr_array([[0, 1.0, 0], [0, 0, 0], [0, 0, 0]]),
    )
    outcome = optimize(program, solver, Limits())
    assert objective(program, outcome) == pytest.approx(102.25, rel=1e-6)
    assert outcome.bound == pytest.approx(102.25, rel=1e-6)


def test_cbc_is_not_believed_when_its_log_says_that_it_was_stopped(monkeypatch):
    need("cbc")

    def stopped_after_the_root(*arguments, at):
        (at / arguments[-1]).write_text("Optimal - objective value -9.5\n 0 c0 0.75 0\n 1 c1 1 0\n")
        return "Result - Stopped on time limit\nNo feasible solution found\n"

    monkeypatch.setattr(interface("cbc"), "_run", stopped_after_the_root)
    outcome = optimize(KNAPSACK, "cbc", Limits())
    assert (outcome.stop, outcome.values, outcome.bound) == (Stop.TIME_LIMIT, None, None)


CBC_ROOT = "✔ LP Optimal — Frac: 8/74 (10.8%)   Obj: -30   Iters: 42   Time: 0.009s\n"
CBC_CUTS = """\
     1        8        0      8      1.645              -29    0.440
     2       13        5     13      3.007      -2.8000e+01    0.450
"""
CBC_TREE = """\
         0        1      0               —                              -27        —     0.980
 ★     163       95     15              -5 strong branching             -26   95.74%      1.18
       170       90     16              -5                               -5    0.00%      2.00
"""


@pytest.mark.parametrize(
    ("log", "seconds", "bound"),
    [
        ("", 2, None),
        (CBC_ROOT, 2, -30),
        (CBC_ROOT + CBC_CUTS, 0.46, -29),
        (CBC_ROOT + CBC_CUTS, 2, -28),
        (CBC_ROOT + CBC_CUTS + CBC_TREE, 1.1, -27),
        (CBC_ROOT + CBC_CUTS + CBC_TREE, 2, -26),
    ],
)
def test_a_bound_that_cbc_logs_after_its_limit_is_not_believed(log, seconds, bound):
    need("cbc")
    log += "Result - Stopped on time limit\nObjective value: -5\nLower bound: -5\n"
    assert interface("cbc")._bound(log, seconds) == (bound and pytest.approx(bound, rel=2e-5))


def test_a_temporary_folder_may_have_any_name(solver, tmp_path, monkeypatch):
    folder = tmp_path / "José"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    here = Path.cwd()
    assert_solved(prepare(TINY, "linear", solver, log=folder / "solver.log")(), 4)
    assert [path.name for path in folder.iterdir()] == ["solver.log"]
    assert (folder / "solver.log").stat().st_size > 100
    assert Path.cwd() == here


def test_highs_sees_only_ascii_names(tmp_path, monkeypatch):
    folder, names, write = tmp_path / "José", [], highspy.Highs.writeModel
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setattr(highspy.Highs, "writeModel", lambda h, n: names.append(n) or write(h, n))
    with highs.mps_file(KNAPSACK) as path:
        assert path.is_relative_to(folder)
        assert "ROWS" in path.read_text()
    names.append(highs.loaded(KNAPSACK, Limits(log=folder / "log")).getOptions().log_file)
    assert names == ["program.mps", "log"]


def test_an_expired_licence_is_in_the_list(monkeypatch, cli):
    need("gurobi")
    gurobi = interface("gurobi")

    def expired(**_):
        raise gurobi.gurobipy.GurobiError(10009, "License expired 2026-11-23")

    gurobi._environment.cache_clear()
    monkeypatch.setattr(gurobi.gurobipy, "Env", expired)
    assert "no usable licence: License expired 2026-11-23" in cli("solvers").out


@pytest.mark.parametrize("solver", ["highs", "scip", "cplex", "gurobi", "bonmin"])
def test_each_better_solution_is_passed_on(solver):
    """The constant's column is not among the values, and the last point is the final one."""
    need(solver)
    weights = np.random.default_rng(0).integers(10, 99, (2, 16)).astype(float)
    program = Program(
        cost=weights.sum(axis=0) + np.arange(16),
        lower=np.zeros(16),
        upper=np.ones(16),
        integer=np.ones(16, dtype=bool),
        matrix=csr_array(weights),
        row_lower=np.full(2, -np.inf),
        row_upper=weights.sum(axis=1) // 4,
        constant=100,
        maximize=True,
    )
    points = []
    outcome = optimize(program, solver, Limits(improved=points.append))
    worths = [100 + program.cost @ point for point in points]
    assert len(points) > 1
    assert worths == sorted(set(worths))
    assert worths[-1] == objective(program, outcome)
    assert all((weights @ point <= program.row_upper).all() for point in points)


def test_a_missing_solver_says_how_to_get_it(monkeypatch, cli):
    monkeypatch.delitem(sys.modules, "hubbench.solvers.gurobi", raising=False)
    monkeypatch.setitem(sys.modules, "gurobipy", None)
    assert solver_version("gurobi") is None
    result = solve(random_instance("cover", 0), "linear", "gurobi")
    assert result.status == "unavailable"
    assert "pip install gurobipy" in result.message
    assert "missing: pip install gurobipy" in cli("solvers").out


def test_the_list_has_the_version(solver, cli):
    (line,) = [line for line in cli("solvers").out.splitlines() if line.startswith(solver)]
    assert any(character.isdigit() for character in solver_version(solver))
    assert solver_version(solver) in line
    assert ("quadratic" in line) == (solver not in ("highs", "cbc"))


def test_asking_for_a_version_does_not_import_pyomo():
    code = (
        "import sys; from hubbench.solvers.registry import solver_version;"
        "assert 'numpy' not in sys.modules; solver_version('scip');"
        "assert 'pyomo' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
