"""The scripts that carry runs over and choose the open instances."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

from hubbench.bench.baselines import releases
from hubbench.bench.formats.records import read_records
from hubbench.bench.formats.suite import load_suite
from hubbench.solvers.registry import solver_version

SCRIPTS = Path(__file__).parents[2] / "scripts/release"


def script(name):
    return SimpleNamespace(**runpy.run_path(str(SCRIPTS / f"{name}.py")))


@pytest.fixture(scope="module")
def runs():
    return releases.resolve("2026.2")


def test_a_run_is_carried_over_only_if_it_takes_the_same_course(runs):
    why_not = script("carry_over").why_not
    wanted = "linear/highs", "umahscp", "cab10"
    run = next(run for run in runs if (run.entered_as, run.problem, run.data) == wanted)
    assert "another version" in why_not([run.with_keys({"solver_version": "0"})])
    run = run.with_keys({"solver_version": solver_version("highs")})
    assert "another course" in why_not([run.with_keys({"progress": 2 * run.progress})])
    assert "before its limit" in why_not([run.with_keys({"seconds": run.time_limit})])
    assert "no built-in method on a solver" in why_not([run for run in runs if not run.solver])


@pytest.mark.slow
def test_programs_are_told_apart(runs):
    carry = script("carry_over")
    some = [run for run in runs if (run.entered_as, run.data) == ("linear/highs", "cab10")][:4]
    hashes = list(carry._programs(carry.ROOT, some).values())
    assert [len(digest) for digest in set(hashes)] == [64] * 4


def test_carried_runs_change_only_their_suite(runs, tmp_path):
    script("carry_over").write(runs[:1], "2026.2", tmp_path)
    (carried,) = read_records(tmp_path)
    assert carried == runs[0].with_keys({"suite": "ap-2026.2", "carried_from": "2026.2"})
    assert load_suite(tmp_path / "suites/ap-2026.2.toml").definition.time_limit == 60


def test_open_instances_have_a_gap_and_no_family_has_over_half(runs):
    found = script("open_suite").still_open(runs, releases.find_release("2026.2").values)
    names = {best.name for best in found}
    assert "usaphmp-usa423-a0.8-p20" in names  # with a gap of 86%
    assert "usaphmcp-usa423-a0.5-p5-x0.7" not in names  # 0.2%
    assert "umaphmp-usa423-a0.5-p5" not in names  # proven in six minutes
    assert sum("seti" in name for name in names) == 8 == len(names) / 2


def test_the_suite_of_each_step_loads(tmp_path):
    plan = script("make_runs")
    assert all(load_suite(plan.command(step, tmp_path)[4]).name in step for step in plan.STEPS)
