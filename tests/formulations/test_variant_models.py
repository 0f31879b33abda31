"""The models of the variants, their relaxations, and the models that users extend."""

import csv
from dataclasses import dataclass, fields, replace
from pathlib import Path

import numpy as np
import oracle as star_oracle
import pyomo.environ as pyo
import pytest
import variant_oracle as oracle
from model_helpers import assert_solved, need

import hubbench
from hubbench import HubCenter, HubLocation, HubMedian, InputError, Network, load, solve
from hubbench.formulations.export import write_model
from hubbench.methods.radius import make_instance
from hubbench.methods.registry import solves
from hubbench.problems.registry import problem_of

slow = pytest.mark.slow
QUADRATIC = [name for name in oracle.NAMES if "sa" in name and not name.endswith("i")]


def seeds(*quick, many=range(4, 8)):
    return pytest.mark.parametrize("seed", [*quick, *(pytest.param(s, marks=slow) for s in many)])


@seeds()
@pytest.mark.parametrize("method", ["linear", "paths"])
def test_agrees_with_brute_force(method, seed):
    for instance in oracle.every_instance(seed, directed=seed % 4 == 3):
        if solves(method, problem_of(instance)):
            assert_solved(solve(instance, method), oracle.optimum(instance))


@pytest.mark.parametrize("name", [name for name in oracle.COSTS if "phmp" in name])
def test_directed_costs_with_a_longest_path(name):
    instance = oracle.instance(name, 2, ("max_length",), directed=True)
    assert_solved(solve(instance, "linear"), oracle.optimum(instance))


@seeds(2)
@pytest.mark.parametrize("solver", ["scip", "gurobi"])
def test_nonlinear_agrees_with_brute_force(solver, seed):
    need(solver)
    for instance in oracle.every_instance(seed, QUADRATIC):
        assert_solved(solve(instance, "nonlinear", solver), oracle.optimum(instance))


@pytest.mark.parametrize("p", [1, 2, 3])
def test_nonlinear_on_the_stars_center(p):
    instance = hubbench.Center(oracle.network(p, 6), alpha=0.5, p=p, center=1)
    assert_solved(solve(instance, "nonlinear", "scip"), star_oracle.optimum(instance))


@pytest.mark.parametrize("solver", ["highs", "cbc", "cplex", "bonmin"])
def test_products_in_rows_need_a_global_solver(solver):
    result = solve(oracle.instance("usaphcp", 0), "nonlinear", solver)
    assert result.status == "unavailable"
    assert result.message.endswith("in the rows; these do: scip, gurobi")


def test_a_users_formulation_may_have_products_in_rows():
    @hubbench.formulation
    def mine(instance):
        return hubbench.model(instance, "nonlinear")

    instance = oracle.instance("usaphcp", 2)
    assert_solved(solve(instance, mine, "scip"), oracle.optimum(instance))
    assert solve(instance, mine, "highs").status == "unavailable"
    assert "quadratic" in solve(instance, mine, "scip", options={"relax": True}).message


def reference_rows():
    with (Path(__file__).parents[1] / "variant_values.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if int(row["data"].lstrip("abcp")) <= 15]
    return [
        pytest.param(row, id="-".join(filter(None, row.values())), marks=[slow] * bool(row["p"]))
        for row in rows
    ]


@pytest.mark.parametrize("row", reference_rows())
def test_meets_the_optima_of_a_separate_implementation(row):
    texts = {key: text for key, text in list(row.items())[2:-1] if text}
    given = {
        key: text if text.isalpha() else (int if key in "pqr" else float)(text)
        for key, text in texts.items()
    }
    instance = make_instance(row["problem"], load(row["data"]), **given)
    assert_solved(solve(instance, "linear"), float(row["objective"]))


def test_hubs_without_flow_are_connected_too():
    """Nodes 1 to 3 would like a triangle. But hub 4 takes one of the three links."""
    flows = np.zeros((4, 4))
    flows[:3, :3] = 1
    instance = HubMedian(Network(flows, 1 - np.eye(4)), p=4, q=3, alpha=0.5)
    assert_solved(solve(instance, "linear"), 0.5 * (4 * 1 + 2 * 2))


@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize("short", [0, 1e-8, 5e-7])
@pytest.mark.parametrize("parts", [{"allocation": "multiple"}, {"r": 2}, {"link_costs": 1}])
def test_limits_at_the_edge_of_a_solvers_tolerance(solver, short, parts):
    """Two towns of two nodes. Each town sends 8, and two hubs leave a path of 1 + 5 + 1."""
    town = np.arange(4) // 2
    network = Network(np.ones((4, 4)), np.where(town[:, None] == town, 1 - np.eye(4), 10))
    for limit in ({"capacities": 8 * (1 - short)}, {"max_length": 7 * (1 - short)}):
        instance = HubLocation(network, alpha=0.5, fixed_costs=1000, **parts, **limit)
        result = solve(instance, "linear", solver)
        needed = 4 if instance.single and "capacities" in limit else 3  # unsplit, no two fit a hub
        assert (result.status, len(result.hubs)) == ("optimal", needed if short else 2)


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_a_slight_overflow_that_is_dear_to_carry_is_not_wrong(solver):
    """Hub 1 lacks room for 5e-8 of its flow, which goes 1e4 to another hub and back."""
    network = Network(np.diag([1, 0, 0]), 1e4 * (1 - np.eye(3)))
    given = {"fixed_costs": 1, "capacities": [1 - 5e-8, 1, 1], "allocation": "multiple"}
    result = solve(HubLocation(network, alpha=1, **given), "linear", solver)
    assert result.status in ("optimal", "feasible")
    assert result.objective == pytest.approx(2 + 4.9e-8 * 2e4)


@pytest.mark.parametrize(
    "parts", [{"r": 2}, {"q": 2}, {"q": 2, "max_length": 9}, {"r": 2, "max_length": 9}]
)
def test_a_large_variant_is_refused(parts):
    network = Network(np.ones((200, 200)), 1 - np.eye(200))
    result = solve(HubMedian(network, p=3, alpha=0.5, **parts), "linear")
    assert result.message.startswith("the model is too large to build")


def test_exact_sees_a_plain_obstacle_where_the_model_is_too_large():
    network = Network(np.ones((200, 200)), 1 - np.eye(200))
    result = solve(HubMedian(network, p=3, q=2, alpha=0.5, max_length=0.1))
    assert (result.status, result.message[:12]) == ("infeasible", "no path from")


def solved_by_pyomo(model):
    pyo.SolverFactory("highs").solve(model)
    return pyo.value(model.objective)


@pytest.mark.parametrize("name", ["usaphmp", "craphmpi", "usaphcp", "uraphcp", "umaphmcp"])
def test_the_model_solves_with_plain_pyomo_in_its_own_units(name, tmp_path):
    instance = oracle.instance(name, 0)
    model = hubbench.model(instance)
    assert solved_by_pyomo(model) == pytest.approx(oracle.optimum(instance))
    if isinstance(instance, HubCenter):
        assert model.longest.value == pytest.approx(oracle.optimum(instance))
    write_model(model, tmp_path / "model.mps", name)


def test_a_stars_model_solves_with_plain_pyomo():
    instance = make_instance("cover", oracle.network(0, 6), alpha=0.5, p=2, center=1)
    assert solved_by_pyomo(hubbench.model(instance)) == pytest.approx(star_oracle.optimum(instance))


def test_the_model_keeps_poor_designs():
    places = np.array([0, 1, 2, 3, 4])
    network = Network(np.ones((5, 5)), abs(places[:, None] - places))
    model = hubbench.model(HubCenter(network, p=1, alpha=1, allocation="multiple"))
    model.hub[1].fix(1)
    assert solved_by_pyomo(model) == pytest.approx(8)


@pytest.mark.parametrize("method", ["exact", "compact"])
def test_only_a_problems_own_models_are_given(method):
    with pytest.raises(InputError, match=method):
        hubbench.model(oracle.instance("usaphmp", 0), method)


@pytest.mark.parametrize("solver", ["highs", "scip", "cbc", "cplex", "gurobi"])
def test_a_relaxation_gives_the_bound_that_pyomo_finds(solver):
    need(solver)
    instance = HubMedian(load("cab10"), p=3, alpha=0.8)
    instance = replace(instance, candidates=range(1, 9))
    model = hubbench.model(instance)
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    result = solve(instance, "linear[relax=true]", solver)
    assert (result.status, result.design) == ("no_solution", None)
    assert result.bound == pytest.approx(solved_by_pyomo(model), rel=1e-6)


def test_a_whole_relaxation_has_a_design():
    """Skorin-Kapov, Skorin-Kapov and O'Kelly found whole solutions on CAB."""
    instance = HubMedian(load("cab10"), p=3, alpha=0.2)
    assert_solved(solve(instance, "paths[relax=true]"), solve(instance).objective)


def barring(parent, barred):
    """The parent's instance with the further rule that these nodes are no hubs."""

    @dataclass(frozen=True, eq=False)
    class Barring(type(parent)):
        def violations(self, design):
            return [f"{hub} is barred" for hub in design.hubs if hub in barred]

        def constrain(self, model):
            for k in barred:
                model.rows.add((model.x[k, k] if hasattr(model, "x") else model.hub[k]) == 0)

    return Barring(**{key.name: getattr(parent, key.name) for key in fields(parent) if key.init})


@seeds(2)
def test_a_rule_may_forbid_the_parents_good_designs(seed):
    names = oracle.NAMES if seed > 2 else (*oracle.LENGTHS, "usaphmp", "umahlp", "crahlpi")
    for name in names:
        parent = oracle.instance(name, seed, size=5)
        if best := oracle.optimal_design(parent):
            barred = best.hubs[: 5 - getattr(parent, "p", 1)]
            rest = replace(parent, candidates=sorted({1, 2, 3, 4, 5} - {*barred}))
            assert_solved(solve(barring(parent, barred), "linear"), oracle.optimum(rest))


@seeds(0, 1)
@pytest.mark.parametrize("name", ["center", "maxcover", "cover"])
def test_a_rule_may_forbid_a_stars_good_designs(name, seed):
    factor = {} if name == "center" else {"beta_factor": 1.4}
    parent = make_instance(name, oracle.network(seed, 6), alpha=0.5, p=2, center=1, **factor)
    instance = barring(parent, solve(parent).hubs[:2])
    designs = map(hubbench.Design, star_allocations(6))
    values = [v for d in designs if (v := hubbench.check(instance, d).objective) is not None]
    best = (max if parent.maximize else min)(values, default=None)
    assert_solved(solve(instance, "linear"), best)


def star_allocations(size):
    """All with node 1 as the center in which each hub is its own."""
    for rest in np.ndindex(*[size] * (size - 1)):
        allocation = [None, *(hub + 1 if hub else None for hub in rest)]
        if all(allocation[hub - 1] == hub for hub in allocation if hub):
            yield allocation


def test_a_rule_sees_lengths_in_their_own_unit():
    @dataclass(frozen=True, eq=False)
    class Capped(HubCenter):
        most: float = 0

        def violations(self, design):
            return ["too long"] if self.objective(design) > self.most else []

        def constrain(self, model):
            model.rows.add(model.longest <= self.most)

    network = oracle.network(0)
    network = replace(network, distances=network.distances * 1e-2)
    best = oracle.optimum(HubCenter(network, p=2, alpha=0.5))
    assert_solved(solve(Capped(network, p=2, alpha=0.5, most=1.01 * best), "linear"), best)
    assert_solved(solve(Capped(network, p=2, alpha=0.5, most=0.99 * best), "linear"), None)


@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize("name", ["usaphmp", "umaphmp", "cmaphmp"])
@pytest.mark.parametrize("share", [1, 1 + 1e-14, 3])
def test_an_objective_may_be_zero_or_negative(solver, name, share):
    parent = oracle.instance(name, 0)
    budget = share * oracle.optimum(parent)

    @dataclass(frozen=True, eq=False)
    class Overspending(HubMedian):
        def objective(self, design):
            return super().objective(design) - budget

        def constrain(self, model):
            model.objective.expr = model.objective.expr - budget

    given = {key.name: getattr(parent, key.name) for key in fields(parent) if key.init}
    result = solve(Overspending(**given), "linear", solver)
    assert result.status == "optimal", result
    assert result.objective == pytest.approx(oracle.optimum(parent) - budget, abs=1e-9 * budget)
