"""The folder `examples`, run as its README says. The optima are the published ones."""

import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from bench_helpers import lines

import hubbench
from hubbench.methods.external.instance_files import as_text

ROOT = Path(__file__).parents[1]
README = (ROOT / "examples" / "README.md").read_text("utf-8")


@pytest.fixture
def enter(tmp_path, monkeypatch):
    """Work in a copy of an example's folder."""
    monkeypatch.setattr(sys, "path", sys.path.copy())
    return lambda name: monkeypatch.chdir(
        shutil.copytree(ROOT / "examples" / name, tmp_path / name)
    )


def command(start):
    (line,) = (line for line in README.splitlines() if line.startswith(start))
    return shlex.split(line, comments=True)


def output_of(*words):
    ended = subprocess.run(words, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


@pytest.fixture
def compiled(enter, named):
    if not shutil.which("cc"):
        pytest.skip("needs a C compiler")
    named("ap25")
    enter("c")
    output_of(*command("cc "))


def test_the_c_program_finds_an_optimum(compiled):
    instance = hubbench.HubMedian(hubbench.load("ap25"), p=3)
    result = hubbench.solve(instance, "exec:./median {text} {time_limit} {seed}")
    assert result.objective == pytest.approx(155256.32, abs=0.005)


@pytest.mark.slow
def test_three_commands_take_the_c_program_to_a_table_and_a_citation(compiled, cli):
    assert cli(*command("hubbench run ap")[1:]).code == 0
    assert [line["status"] for line in lines(Path("runs/ap-median"))] == ["feasible"] * 30
    assert cli(*command("hubbench report ")[1:]).code == 0
    assert any("gap" in path.read_text("utf-8") for path in Path("report/tables").glob("*.tex"))
    assert "Ernst" in Path("report/references.bib").read_text("utf-8")


@pytest.mark.parametrize(
    ("folder", "start", "status", "optimum"),
    [
        ("python", "hubbench solve umaphmp", "feasible", 859.636),
        ("formulation", "hubbench solve usaphmp", "optimal", 567.913),
    ],
)
def test_a_method_reaches_the_optimum(enter, cli, folder, start, status, optimum):
    enter(folder)
    record = json.loads(cli(*command(start)[1:], "--json").out)
    assert (record["status"], record["objective"]) == (status, pytest.approx(optimum, abs=5e-4))
    assert record["progress"][-1]["objective"] == record["objective"]


def test_the_r_allocation_program_comes_near_the_optimum(enter, cli):
    enter("r-allocation")
    record = json.loads(cli(*command("hubbench solve uraphmp")[1:], "--json").out)
    assert (record["status"], {len(hubs) for hubs in record["allocation"]}) == ("feasible", {2})
    assert 1014.46 < record["objective"] < 1.05 * 1014.46  # the optimum, by a separate program


def test_todays_network_breaks_the_delivery_limit_and_nothing_else(enter, cli):
    enter("planning")
    ended = cli("explain", "today.json")
    (violation,) = (line for line in ended.out.splitlines() if line.startswith("violation"))
    assert (ended.code, violation.endswith("but max_length is 2600")) == (0, True)


@pytest.mark.slow
def test_the_notebook_ends_with_its_table(tmp_path, monkeypatch):
    cells = json.loads((ROOT / "examples" / "notebook.ipynb").read_text("utf-8"))["cells"]
    code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    monkeypatch.chdir(tmp_path)
    table = json.loads(
        output_of(sys.executable, "-c", "\n".join([*code, "print(table.to_json())"]))
    )
    assert list(table) == ["busiest", "exact", "most_central"]
    for p in "23":
        assert 0 < table["exact"][p] <= min(table["busiest"][p], table["most_central"][p])


def test_the_project_runs_its_tests_and_its_benchmarks(enter):
    enter("project")
    assert "1 passed" in output_of(sys.executable, "-m", *command("pytest  "))
    assert "2 passed" in output_of(sys.executable, "-m", *command("pytest --benchmark"))


@pytest.mark.slow
def test_the_project_runs_under_tox(enter, monkeypatch):
    """With the packages that are at hand, so that nothing is downloaded."""
    pytest.importorskip("tox")
    enter("project")
    output_of(sys.executable, "-m", "tox", "--notest", "-x", "testenv.deps=")
    for packages in Path(".tox").rglob("site-packages"):
        (packages / "outer.pth").write_text("\n".join([str(ROOT), *filter(None, sys.path)]))
    printed = output_of(sys.executable, "-m", "tox", "-x", "testenv.deps=")
    assert "1 passed" in printed
    assert "2 passed" in printed


def test_the_manuals_instance_is_the_one_that_a_program_gets():
    page = (ROOT / "docs" / "own-method.md").read_text("utf-8")
    line = hubbench.Network(flows=1 - np.eye(3), distances=[[0, 1, 3], [1, 0, 2], [3, 2, 0]])
    assert f"```text\n{as_text(hubbench.HubMedian(line, p=1, alpha=0.5))}```" in page


@pytest.mark.parametrize("name", ["small_hubs.py", "small.toml"])
def test_the_manual_shows_the_example_of_a_problem_as_it_is(name):
    example = (ROOT / "examples" / "problem" / name).read_text("utf-8")
    assert f'title="{name}"\n{example}```' in (ROOT / "docs" / "own-problem.md").read_text("utf-8")
