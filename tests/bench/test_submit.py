"""`hubbench submit`, and the names under which `hubbench best` finds a value again."""

import json
from pathlib import Path

import pytest
import variant_oracle
from bench_helpers import record

import hubbench
from hubbench.bench.analysis import evidence
from hubbench.bench.baselines import best_known
from hubbench.bench.formats.cell import cell_of
from hubbench.bench.formats.names import name_of, recipe_of
from hubbench.bench.formats.stored import as_json
from hubbench.methods.radius import make_instance
from hubbench.problems.registry import PROBLEMS
from hubbench.problems.relations import designs_with_hubs_of

CAB = hubbench.load("cab10")
MEDIAN = {"problem": "umaphmp", "data": "cab10", "alpha": 0.4, "p": 2}
TREE = MEDIAN | {"problem": "umaphmpi", "p": 3, "q": "tree", "required": [4], "candidates": [7, 9]}
TREE |= {"hubs": [4, 7, 9], "hub_links": [[4, 7], [4, 9]]}


@pytest.fixture(autouse=True)
def _nothing_stored(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(best_known, "PATH", tmp_path / "best.jsonl")
    best_known.PATH.touch()
    evidence.stored_evidence.cache_clear()
    yield
    evidence.stored_evidence.cache_clear()


def file(name, keys):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(json.dumps(keys))
    return name


def stored():
    return list(best_known.best_known().values())


def test_a_design_is_stored_with_its_finder_until_a_better_one_comes(cli):
    poor, good = (
        file("a.json", MEDIAN | {"hubs": [7, 8]}),
        file("b.json", MEDIAN | {"hubs": [7, 9]}),
    )
    assert "its first value" in cli("submit", poor, "--by", "Ada").out
    assert "in place of" in cli("submit", good, "--by", " Émile  Borel").out
    assert "no better than" in cli("submit", poor, good, "--by", "Carl").out
    (best,) = stored()
    assert (best.name, best.found_by) == ("umaphmp-cab10-a0.4-p2", "submitted by Émile Borel")
    assert best.objective == pytest.approx(variant_oracle.value(best.instance(), best.design))


def test_a_records_proof_is_not_taken_over_and_a_design_refutes_a_stored_one(cli):
    instance = hubbench.HubMedian(CAB, p=2, alpha=0.4, allocation="multiple")

    def claim(*hubs):
        value = hubbench.check(instance, hubbench.Design(hubs=hubs)).objective
        return record(instance, hubs=hubs, objective=value, bound=value, status="optimal")

    best_known.update([claim(4, 7)])
    Path("a.json").write_text(as_json(claim(7, 9)))
    assert "refutes the proof of linear/highs" in cli("submit", "a.json", "--by", "Ada").out
    assert [(best.hubs, best.proven, best.bound) for best in stored()] == [((7, 9), False, None)]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"hubs": [7]}, "b.json is invalid: p is 2"),
        ({"hubs": [7, 9], "objective": 1.0}, "the objective is given as 1"),
        ({"hubs": [7, 9], "data": "mine.csv"}, "b.json: best known values are for"),
        ({"hubs": None}, "b.json holds no design"),
        ({"hubs": [7, 9], "p": 11}, "b.json: "),
    ],
)
def test_one_bad_file_keeps_the_whole_folder_out(cli, keys, cause):
    file("sent/a.json", TREE), file("sent/b.json", MEDIAN | keys)
    ended = cli("submit", "sent", "--by", "Ada")
    assert (ended.code, cause in ended.err, stored()) == (2, True, []), ended.err


def test_a_finder_needs_a_name_and_a_factor_of_beta_is_not_believed(cli):
    keys = MEDIAN | {"problem": "umaphmcp", "beta": 900.0, "beta_factor": 0.7, "hubs": [7, 9]}
    assert "finder's name" in cli("submit", file("a.json", keys), "--by", " ").err
    assert "umaphmcp-cab10-a0.4-p2-b900:" in cli("submit", "a.json", "--by", "Ada").out


def test_best_finds_a_variant_by_its_flags_and_by_its_name(cli):
    file("sent/a.json", TREE), file("sent/b.json", MEDIAN | {"hubs": [7, 9]})
    cli("submit", "sent", "--by", "Ada")
    name = "umaphmpi-cab10-a0.4-p3-q2-h4-k4+7+9"
    for asked in (
        [name],
        ["cab10", "--q", "tree"],
        ["umaphmpi", "--candidates", "9,7", "--p", "2..3"],
    ):
        (row,) = json.loads(cli("best", *asked, "--json").out)
        assert (row["instance"], row["hub_links"]) == (name, TREE["hub_links"])
    assert "no value is stored for cab10 r 2" in cli("best", "cab10", "--r", 2).err
    assert "the nodes' numbers" in cli("best", "--required", "Boston").err


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_each_problem_has_a_name_that_builds_it_again_and_takes_others_hubs(problem):
    offered = {"alpha": 0.4, "p": 3, "r": 2, "q": "tree", "beta": 1500.5, "fixed_costs": 100}
    offered |= {"capacities": 0.5, "link_costs": 7.5, "max_length": 2500}
    offered |= {"required": [4], "candidates": [1, 7, 9]}
    given = {key: value for key, value in offered.items() if key in problem.accepted}
    instance = make_instance(problem, CAB, **given)
    name = name_of(cell_of(instance, **given), CAB)
    assert recipe_of(name).instance(CAB).fingerprint == instance.fingerprint

    lent = hubbench.Design(
        [[4], [4, 9], [9], [4], [4], [9], [7], [7], [9], [4]], hub_links=TREE["hub_links"]
    )
    verdicts = [hubbench.check(instance, one) for one in designs_with_hubs_of(lent, instance)]
    assert any(verdicts) or {"capacities", "beta"} & given.keys()
