"""Where starts come from, and that a run with one never passes for a run without."""

import json

import pytest
from bench_helpers import lines, record

import hubbench
from hubbench import Design, HubMedian, check, load
from hubbench.bench.baselines import best_known
from hubbench.bench.formats.records import write_records
from hubbench.bench.planning.starts import find_starts, start_of

MEDIAN = HubMedian(load("cab10"), p=2, alpha=0.4)
FLAGS = "usaphmp", "cab10", "--alpha", 0.4, "--p", 2
POOR, POORER = (1, 2, *[1] * 8), (7, 7, 7, 7, 7, 7, 7, 8, 7, 7)
SUITE = '[[cells]]\nproblems = "usaphmp"\ndata = "cab10"\nalpha = 0.4\np = [2, 3]\n'


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "idle.py").write_text("def idle(instance, start):\n    return None\n")
    (tmp_path / "two.toml").write_text(SUITE)


def write(path, allocation, **keys):
    path.write_text(json.dumps({"allocation": allocation} | keys))
    return path


def typed(path, allocation):
    return write(path, allocation, problem="usaphmp", data="cab10", alpha=0.4, p=2)


def test_solve_begins_with_the_best_known_design(cli):
    found = json.loads(
        cli("solve", *FLAGS, "--method", "idle.py:idle", "--start", "best", "--json").out
    )
    best = best_known.best_known()[MEDIAN.fingerprint]
    assert found["objective"] == found["start"]["objective"] == pytest.approx(best.objective)
    assert (found["start"]["name"], found["status"]) == ("best", "feasible")


def test_solve_takes_the_keys_of_a_design_alone_and_names_the_start(cli, tmp_path):
    ended = cli(
        "solve", *FLAGS, "--method", "A=idle.py:idle", "--start", write(tmp_path / "a.json", POOR)
    )
    assert "A from a.json" in ended.out
    assert f"{check(MEDIAN, Design(POOR)).objective:.12g}" in ended.out


def test_solve_refuses_a_start_that_it_cannot_use(cli, tmp_path):
    (tmp_path / "empty").mkdir()
    for flags, cause in [
        (("--start", write(tmp_path / "a.json", [1] * 10)), "a.json for usaphmp cab10"),
        (("--start", write(tmp_path / "b.json", None)), "holds no design"),
        (("--start", "best", "--collection", 1.5), "best has no design for usaphmp"),
        (("--start", "bset"), "cannot read bset"),
        (("--start", "empty"), "has no solution file"),
    ]:
        ended = cli("solve", *FLAGS, *flags)
        assert (ended.code, ended.out, cause in ended.err) == (2, "", True), ended.err


def test_a_folder_gives_its_best_design_for_an_instance(tmp_path):
    records = [record(MEDIAN, design, status="feasible", bound=None) for design in (POORER, POOR)]
    (runs := tmp_path / "runs").mkdir()
    write_records(runs / "results.jsonl", records)
    typed(tmp_path / "a.json", POOR), typed(tmp_path / "b.json", POORER)
    for source in (runs, runs / "results.jsonl", tmp_path):
        assert find_starts(source).checked(records[0], MEDIAN).allocation == POOR
        assert find_starts(source).checked(record(), None) is None


def test_a_warm_run_is_kept_apart_and_repeated_when_its_start_changes(cli, tmp_path):
    command, out = ("run", "two.toml", "--method", "idle.py:idle"), tmp_path / "runs/two"
    warm = *command, "--start", typed(tmp_path / "a.json", POORER)
    assert "has no design for 1 instance" in cli(*warm).err
    assert "runs       2\n" in cli(*command, "--dry-run").out
    assert "0, and 1 kept" in cli(*warm, "--dry-run").out
    typed(tmp_path / "a.json", POOR)
    assert "the start has changed" in cli(*warm, "--dry-run").out
    (run,) = hubbench.run("two.toml", methods="idle.py:idle", start="a.json")
    assert (run.approach, run.allocation) == ("idle.py:idle from a.json", POOR)
    assert [line["start"]["allocation"] for line in lines(out, "replaced.jsonl")] == [[*POORER]]


def test_a_run_is_not_the_finder_of_what_it_hands_back(tmp_path):
    (path := tmp_path / "best.jsonl").touch()
    instance = HubMedian(MEDIAN.network, p=2, alpha=0.4, allocation="multiple")

    def finder(hubs, start):
        found = {"hubs": hubs, "objective": check(instance, Design(hubs=hubs)).objective}
        start = start and start_of(instance, Design(hubs=start), "a.json")
        best_known.update([record(instance, status="feasible", start=start, **found)], path)
        return best_known.best_known(path)[instance.fingerprint].found_by

    assert finder((7, 8), (7, 8)) == "a run's start"
    assert finder((7, 8), None) == "linear/highs"
    assert finder((7, 9), (7, 8)) == "linear/highs from a.json"
