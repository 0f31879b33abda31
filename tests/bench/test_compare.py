import json

import pytest
from bench_helpers import MACHINE, OPTIMUM, cover, one_hub, record

from hubbench import Center, Cover, load
from hubbench.bench.analysis import evidence
from hubbench.bench.baselines import best_known
from hubbench.bench.formats.records import write_records

BEST, WORSE = one_hub(2), one_hub(5)
ROOMY = cover(beta=9999)


@pytest.fixture(autouse=True)
def stored(tmp_path, monkeypatch):
    """Best known values that start empty."""
    monkeypatch.setattr(best_known, "PATH", tmp_path / "best.jsonl")
    best_known.PATH.touch()
    evidence.stored_evidence.cache_clear()
    yield
    evidence.stored_evidence.cache_clear()


@pytest.fixture
def compare(tmp_path, cli):
    def folder(name, records):
        (tmp_path / name).mkdir(exist_ok=True)
        write_records(tmp_path / name / "results.jsonl", records)
        return tmp_path / name

    def run(records, *flags, baseline=()):
        evidence.stored_evidence.cache_clear()
        return cli("compare", folder("ours", records), folder("theirs", baseline), *flags)

    return run


def unproven(allocation, **keys):
    return record(ROOMY, allocation, **{"status": "feasible", "bound": None} | keys)


def test_true_records_agree(compare):
    best_known.update([record(ROOMY, BEST)])
    ended = compare([record(ROOMY, BEST), unproven(WORSE, method="heuristic", solver=None)])
    assert ended.code == 0
    assert "Agrees with the baselines: 2 answers." in ended.out


def test_without_a_baseline_no_agreement_is_claimed(compare):
    ended = compare([record(ROOMY, BEST)], baseline=[record(ROOMY, status="no_solution")])
    assert (ended.code, "Agrees" in ended.out) == (0, False)


@pytest.mark.parametrize(
    ("spoilt", "words"),
    [
        (record(ROOMY, BEST, objective=OPTIMUM * 0.99), "the objective is given as"),
        (record(ROOMY, WORSE), "it claims the bound"),
        (record(ROOMY, bound=OPTIMUM * 1.00001), "it claims the bound"),
        (record(ROOMY, status="infeasible"), "it claims that there is no design"),
        (record(ROOMY, status="wrong", message="so the runner found"), "so the runner found"),
        (record(ROOMY, BEST, p=77), "p must be a whole number"),
    ],
    ids=["objective", "false optimum", "bound", "infeasible", "known to be wrong", "parameter"],
)
def test_a_spoilt_result_fails_and_is_named(compare, spoilt, words):
    best_known.update([record(ROOMY, BEST)])
    ended = compare([spoilt])
    assert ended.code == 1
    assert f"wrong: linear/highs on {spoilt.title}: {words}" in ended.out


@pytest.mark.parametrize(("bound", "code"), [(2.663714e10, 0), (2.66373e10, 1)])
def test_the_papers_optimum_counts_to_its_printed_digits(compare, bound, code):
    cell = Cover(load("cab25"), alpha=0.2, beta=2049.49)
    assert compare([record(cell, bound=bound)]).code == code


def test_a_design_within_the_papers_rounding_is_no_new_best():
    def improvement(objective):
        run = record(Cover(load("cab25"), alpha=0.2, beta=1775.16), objective=objective)
        return evidence.stored_evidence().improvement(run)

    assert improvement(3.595546e10) is None  # it is printed as 3.59555e10
    assert "beats the best known value 35955500000" in improvement(3.59553e10)


def test_the_papers_radius_refutes_a_false_one(compare):
    ended = compare([record(Center(load("cab25"), alpha=0.2, p=2), bound=2050)])
    assert "Sajjadi et al. (2018) has a design of value 2049.49" in ended.out


def test_a_design_refutes_a_bound_in_the_same_folder_or_from_the_other(compare):
    false, true = record(ROOMY, WORSE), unproven(BEST, solver="scip")
    assert compare([false]).code == 0
    assert compare([false, true]).code == 1
    assert compare([false], baseline=[true]).code == 1


def test_a_better_design_is_a_new_best_value_and_can_be_stored(compare):
    best_known.update([unproven(WORSE)])
    ended = compare([unproven(BEST)], "--update-best")
    assert ended.code == 0
    assert "new best: linear/highs on cover cab10" in ended.out
    best = best_known.best_known()[ROOMY.fingerprint]
    assert (best.allocation, best.proven) == (BEST, False)
    compare([record(ROOMY, BEST), unproven(WORSE, solver="scip")], "--update-best")
    best = best_known.best_known()[ROOMY.fingerprint]
    assert (best.allocation, best.proven) == (BEST, True)


def test_a_name_still_finds_its_instance_after_a_better_design_that_gave_it_otherwise(cli):
    best_known.update([unproven(WORSE, p=2, beta_factor=4.0)])
    best_known.update([unproven(BEST)])
    (row,) = json.loads(cli("best", "cover-cab10-a1-p2-x4", "--json").out)
    assert (row["instance"], tuple(row["allocation"])) == ("cover-cab10-a1-p2-x4", BEST)


@pytest.mark.parametrize("proof", [record(ROOMY, WORSE), record(ROOMY, status="infeasible")])
def test_a_design_that_beats_a_proof_is_a_contradiction(compare, proof):
    best_known.update([proof])
    ended = compare([unproven(BEST)], "--update-best")
    assert ended.code == 1
    assert "contradiction: linear/highs" in ended.out
    assert best_known.best_known()[ROOMY.fingerprint].allocation == BEST


def test_a_spoilt_record_is_never_stored(compare):
    compare([record(ROOMY, BEST, objective=1.0, bound=1.0)], "--update-best")
    assert best_known.best_known() == {}


def test_data_that_is_gone_is_said_to_be_unchecked(compare):
    ended = compare([record(ROOMY, BEST, data="gone.csv")])
    assert ended.code == 0
    assert "Noted: 1 not rechecked" in ended.out


def test_times_fail_only_when_asked_and_other_machines_are_named(compare):
    ours = [record(ROOMY, BEST, seconds=6)]
    theirs = [record(ROOMY, BEST, seconds=2, machine=MACHINE.model_copy(update={"cpu": "Z3"}))]
    ended = compare(ours, baseline=theirs)
    assert ended.code == 0
    assert "3.00" in ended.out
    assert "The machines differ: Abacus" in ended.out
    assert compare(ours, "--max-slowdown", 3.1, baseline=theirs).code == 0
    assert compare(ours, "--max-slowdown", 2.9, baseline=theirs).code == 1
    assert "machines differ" not in compare(ours, baseline=ours).out


def test_a_cell_that_ran_on_two_machines_is_timed_against_the_newer_run(compare):
    older = {"machine": MACHINE.model_copy(update={"cpu": "Z3"}), "started": "2026-01-01"}
    theirs = [
        record(ROOMY, BEST, seconds=20, suite="carried", **older),
        record(ROOMY, BEST, seconds=2, suite="anew", started="2027-01-01"),
    ]
    ended = compare([record(ROOMY, BEST, seconds=7.5, suite="mine")], baseline=theirs)
    assert "3.75" in ended.out
    assert "machines differ" not in ended.out


def test_a_cell_in_two_suites_is_timed_against_the_suite_of_the_same_name(compare):
    theirs = [
        record(ROOMY, BEST, seconds=2, suite="short"),
        record(ROOMY, BEST, seconds=4, suite="long", time_limit=600),
    ]
    same = compare([record(ROOMY, BEST, seconds=7.5, suite="short")], baseline=theirs).out
    assert "3.75" in same
    assert "limits differ" not in same
    other = compare([record(ROOMY, BEST, seconds=7.5, suite="mine")], baseline=theirs).out
    assert "2.50" in other  # over the median of both
    assert "limits differ" in other


@pytest.mark.parametrize(
    ("ours", "theirs", "code"),
    [
        (unproven(BEST, seconds=5), unproven(BEST, seconds=1), 1),
        (unproven(BEST, seconds=1), record(ROOMY, BEST, seconds=1), 1),
        (record(ROOMY, seconds=60), record(ROOMY, seconds=5, time_limit=5), 0),
    ],
    ids=["a slower heuristic", "a lost proof", "two time-outs"],
)
def test_times_of_runs_without_a_proof(compare, ours, theirs, code):
    assert compare([ours], "--max-slowdown", 2, baseline=[theirs]).code == code


def test_one_slow_cell_does_not_hide_in_the_mean(compare):
    theirs = [record(cover(beta=9000 + k), BEST) for k in range(20)]
    ours = [theirs[0].model_copy(update={"seconds": 30}), *theirs[1:]]
    ended = compare(ours, "--max-slowdown", 2, baseline=theirs)
    assert "slower: linear/highs on cover cab10 alpha=1 beta=9000: 30.00 s" in ended.out


def test_nothing_to_judge_is_not_a_pass(compare):
    assert compare([]).code == 2
    assert compare([record()], "--max-slowdown", 2).code == 2
