import json
import math
import sys
import textwrap
from pathlib import Path

import pytest
from hypothesis import given, settings
from model_helpers import assert_solved, case_of, reference
from oracle import instances, optimum

from hubbench import Cover, InputError, MaxCover, load, solve
from hubbench.methods.external.user_code import UserCode

EXAMPLES = Path(__file__).parents[2] / "examples"

ONE_HUB = [4, 4, 4, 4, 4, 4, 4, None, 4, 4]

MODEL = """
import hubbench, pyomo.environ as pyo

@hubbench.formulation
def method(instance):
    model = pyo.ConcreteModel()
    model.x = pyo.Var([1, 2], [1, 2], within=pyo.Binary)
    model.cost = pyo.Objective(expr=model.x[1, 1])
    {}
    return model
"""


@pytest.fixture(autouse=True)
def _own_imports(monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())


@pytest.fixture
def method(tmp_path):
    def written(source):
        (tmp_path / "mine.py").write_text(textwrap.dedent(source))
        return f"{tmp_path / 'mine.py'}:method"

    return written


@pytest.fixture
def instance():
    return Cover(load("cab10"), alpha=0.5, beta=9000)


@pytest.mark.parametrize("row", reference("cab10")[:4])
def test_the_example_function(row):
    instance, best = case_of(row)
    result = solve(instance, f"{EXAMPLES}/python/sampling.py:sample", time_limit=10)
    assert (result.status, result.solver) == ("feasible", None)
    assert (result.objective / best - 1) * (-1 if instance.maximize else 1) >= -1e-9


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_the_example_formulation(solver, instance):
    name = f"{EXAMPLES}/formulation/cliques.py:build"

    @settings(max_examples=25)
    @given(instances("maxcover"))
    def agrees(instance):
        assert_solved(solve(instance, name, solver), optimum(instance))

    agrees()
    assert_solved(
        solve(MaxCover(load("cab10"), alpha=0.2, p=2, beta=925.871), name, solver), 527648
    )
    assert solve(instance, name, solver).message == "this model is for maxcover"


def test_the_example_from_the_command_line(cli, monkeypatch):
    monkeypatch.chdir(EXAMPLES / "formulation")
    cell = "maxcover", "cab10", "--alpha", 0.2, "--p", 2, "--beta", 925.871
    ended = cli("solve", *cell, "--method", "cliques.py:build", "--json")
    assert json.loads(ended.out)["objective"] == 527648


@pytest.mark.parametrize(
    ("answer", "status"),
    [
        (f"{ONE_HUB}", "feasible"),
        (f"numpy.array({ONE_HUB})", "feasible"),
        (f"hubbench.Design({ONE_HUB})", "feasible"),
        (f"hubbench.Claim({ONE_HUB}, bound=1)", "feasible"),
        (f"hubbench.Claim({ONE_HUB}, objective=1)", "wrong"),
        ("[4] * 10", "wrong"),
        ("hubbench.Claim(infeasible=True)", "wrong"),
        ("None", "no_solution"),
    ],
)
def test_what_a_function_may_return(method, instance, answer, status):
    name = method(f"import hubbench, numpy\ndef method(instance): return {answer}")
    assert solve(instance, name).status == status


def test_the_limit_and_the_seed_go_to_those_who_name_them(method, instance):
    name = method("""
        import hubbench
        def method(instance, *, seed, time_limit, tries=3):
            return hubbench.Claim(message=f"{seed} {time_limit}")
    """)
    seed, left = map(float, solve(instance, name, seed=5, time_limit=600).message.split())
    assert seed == 5
    assert 0 < left <= 600
    assert float(solve(instance, name).message.split()[1]) == math.inf


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def other(instance): pass", "has no 'method'; it defines other"),
        ("method = 3", "is not a function"),
        ("def method(:", "SyntaxError"),
        ("\n1 / 0", r"ZeroDivisionError.*mine.py, line 2"),
        ("import not_installed_here", "No module named 'not_installed_here'"),
        ("raise SystemExit(0)", "cannot load"),
        ("def method(): pass", "must take the instance"),
        ("def method(instance, tries): pass", "may name time_limit, seed, report"),
        ("def method(instance): return {1: 1}", "returned a dict"),
        ("def method(instance): return [1.5] * 10", "give a node number"),
        (MODEL.replace("@hubbench.formulation", "").format(""), "mark it with"),
        (MODEL.format("model = None"), "must return a ConcreteModel"),
        (MODEL.format("model.del_component('x')"), r"needs a variable x\[i, j\]"),
        (MODEL.replace("[1, 2]", "[0, 1]").format(""), "node numbers from 1 to 10"),
        (MODEL.format("model.cost.sense = pyo.maximize"), "one objective, to minimize"),
    ],
)
def test_a_faulty_method_is_told_why(method, instance, source, message):
    with pytest.raises(InputError, match=message):
        solve(instance, method(source))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("model.c = pyo.Constraint(expr=model.x[1, 1] ** 3 <= 0)", "c is neither linear nor"),
        ("model.cost.expr = pyo.exp(model.x[1, 1])", "linear or quadratic"),
        ("model.s = pyo.SOSConstraint(var=model.x, sos=1)", "SOSConstraint"),
    ],
)
def test_a_model_is_never_solved_with_a_part_left_out(method, instance, line, message):
    result = solve(instance, method(MODEL.format(line)), "scip")
    assert result.status == "unavailable"
    assert message in result.message


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("liner", r"did you mean linear.*nonlinear, linear.*file.py:name"),
        ("nowhere.py:method", "there is no file nowhere.py"),
        ("no.such.module:method", "no module no.such.module is installed"),
    ],
)
def test_an_unknown_name_says_what_is_accepted(instance, name, message):
    with pytest.raises(InputError, match=message):
        solve(instance, name)


def fingerprint(name):
    return UserCode.named(name, ()).footprint().version


def test_an_installed_package_by_module_and_by_entry_point(tmp_path, instance, monkeypatch):
    package, record = tmp_path / "star_entry", tmp_path / "star_entry-1.dist-info"
    package.mkdir()
    record.mkdir()
    (package / "__init__.py").touch()
    (package / "simple.py").write_text(f"def one_hub(instance): return {ONE_HUB}")
    (record / "METADATA").write_text("Name: star_entry\nVersion: 1\n")
    (record / "entry_points.txt").write_text("[hubbench.methods]\none = star_entry.simple:one_hub")
    monkeypatch.syspath_prepend(tmp_path)
    assert solve(instance, "star_entry.simple:one_hub").hubs == solve(instance, "one").hubs == (4,)
    before = fingerprint("one")
    (package / "helper.py").write_text("STEP = 2")
    assert fingerprint("one") != before


def test_the_fingerprint_follows_the_code_that_runs(method, instance, tmp_path):
    (tmp_path / "star_neighbour.py").write_text(f"ANSWER = {ONE_HUB}")
    source = "import star_neighbour\ndef method(instance): return star_neighbour.ANSWER"
    name = method(source)
    first = fingerprint(name)
    assert solve(instance, name).hubs == (4,)
    (tmp_path / "unrelated.py").write_text("pass")
    assert fingerprint(name) == first
    (tmp_path / "star_neighbour.py").write_text("ANSWER = None")
    second = fingerprint(name)
    method(source.replace("star_neighbour.ANSWER", "None"))
    assert len({first, second, fingerprint(name)}) == 3
    assert solve(instance, name).status == "no_solution"
