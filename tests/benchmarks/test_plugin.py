"""`pytest --benchmark`, run as a user runs it."""

import json
import subprocess
import sys

import pytest
from bench_helpers import QUICK_BETA, write_suite


@pytest.fixture
def run_pytest(tmp_path, monkeypatch):
    """In a project that is not ours, and whose own test must stay out of it."""
    (tmp_path / "test_own.py").write_text("raise SystemError")
    monkeypatch.delenv("PYTEST_XDIST_WORKER", raising=False)  # which turns timing off

    def run(*arguments):
        command = [sys.executable, "-m", "pytest", "-p", "hubbench.plugin", *map(str, arguments)]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    return run


def test_runs_are_timed_by_their_method_and_held_to_their_baseline(tmp_path, run_pytest):
    suite = write_suite(tmp_path, "one_hub", "gives_up", beta=QUICK_BETA)
    report = tmp_path / "report.json"
    ended = run_pytest("--benchmark", "--suite", suite, f"--benchmark-json={report}")
    assert "1 failed, 1 passed" in ended.stdout
    assert "it claims that there is no design" in ended.stdout
    (timed,) = json.loads(report.read_text())["benchmarks"]
    assert timed["group"] == "cover cab10 alpha=1 beta=2002.821"
    assert timed["extra_info"]["objective"] == pytest.approx(5745090699.320585)
    assert timed["extra_info"]["status"] == "feasible"
    assert timed["stats"]["mean"] == timed["extra_info"]["seconds"]


def test_a_bad_choice_is_told_without_a_traceback(run_pytest):
    ended = run_pytest("--benchmark", "--suite=quik")
    assert ended.returncode == 2
    assert "did you mean quick" in ended.stdout
    assert "InputError" not in ended.stdout


def test_benchmarks_side_by_side_are_refused(run_pytest):
    assert "one run at a time" in run_pytest("--benchmark", "-n", 2).stderr


def test_a_choice_without_the_benchmarks_is_refused(run_pytest):
    assert "add --benchmark" in run_pytest("--method", "exact").stderr
