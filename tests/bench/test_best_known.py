"""The shipped best known values."""

import csv
import functools
import itertools
from pathlib import Path

import pytest
from complete_helpers import COSTS, LENGTHS

from hubbench import check
from hubbench.bench.analysis.evidence import stored_evidence
from hubbench.bench.analysis.lookup import best_values
from hubbench.bench.baselines import releases
from hubbench.bench.baselines.best_known import PATH, best_known, store
from hubbench.bench.baselines.literature import literature
from hubbench.bench.baselines.published import agrees, published
from hubbench.bench.formats.names import recipe_of
from hubbench.bench.formats.stored import write_lines
from hubbench.problems.registry import PROBLEMS
from hubbench.problems.relations import relaxes
from hubbench.problems.tolerance import better

STORED = list(best_known().values())


@functools.cache
def released():
    return [run for name in releases.shipped() for run in releases.resolve(name)]


@pytest.mark.parametrize("data", sorted({best.data for best in STORED}))
def test_every_stored_design_passes_the_checker(named, data):
    network = named(data)
    for best in (best for best in STORED if best.data == data):
        instance = best.instance(network)
        assert instance.fingerprint == best.fingerprint
        if best.objective is None:
            assert (best.proven, best.design) == (True, None)
        else:
            assert check(instance, best.design).objective == pytest.approx(best.objective, rel=1e-9)
            assert best.hubs == best.design.hubs
            assert best.bound is None or not better(
                best.objective, best.bound, maximize=best.maximize
            )
        said = recipe_of(best.name)
        assert (said.problem, said.data) == (best.problem, data)
        assert said.parameters.items() <= best.parameters.items()


def contradictions(entries, network):
    """The pairs of which the first relaxes the second, and yet is proven to be worse."""
    instances = {best.name: best.instance(network) for best in entries}
    for wide, narrow in itertools.permutations(entries, 2):
        if narrow.objective is None or (wide.bound is None and not wide.proven):
            continue
        bound = wide.objective if wide.proven else wide.bound
        is_worse = bound is None or better(narrow.objective, bound, maximize=wide.maximize)
        if is_worse and relaxes(instances[wide.name], instances[narrow.name]):
            yield wide.name, narrow.name


@pytest.mark.slow
@pytest.mark.parametrize("data", sorted({best.data for best in STORED}))
def test_no_stored_instance_is_worse_than_one_that_it_relaxes(named, data):
    assert list(contradictions([best for best in STORED if best.data == data], named(data))) == []


def test_a_false_value_would_show_beside_a_related_one(named):
    names = "umaphmp-cab10-a0.4-p2", "usaphmp-cab10-a0.4-p2"
    wide, narrow = (next(best for best in STORED if best.name == name) for name in names)
    false = wide.with_keys({"objective": 1.01 * narrow.objective})
    assert list(contradictions([false, narrow], named("cab10"))) == [names]


@pytest.mark.slow
@pytest.mark.parametrize("data", sorted({best.data for best in STORED if not best.proven}))
def test_no_stored_hubs_or_bound_would_improve_an_open_instance(named, tmp_path, data):
    named(data)
    same = [best for best in STORED if best.data == data]
    write_lines(tmp_path / "best.jsonl", same)
    assert store(same[:1], tmp_path / "best.jsonl") == []


def test_each_instance_has_one_line():
    assert len(PATH.read_text().splitlines()) == len(STORED) == len({best.name for best in STORED})


def test_they_cover_the_basic_problems_and_every_instance_of_a_release_or_a_publication():
    assert {run.fingerprint for run in released()} | literature().keys() <= best_known().keys()
    expected = {*COSTS, *LENGTHS, "center", "maxcover", "cover"}
    assert expected <= {best.problem for best in STORED} <= PROBLEMS.keys()


def counted(rows):
    rows = list(rows)
    return {
        "in all": len(rows),
        "proven": sum(row["proven"] for row in rows),
        "proven twice": sum(row["proven_twice"] for row in rows),
        "open": sum(not row["proven"] for row in rows),
    }


@pytest.mark.parametrize(
    ("provers", "twice"),
    [
        (("exact", "linear/highs"), True),
        (("exact from best", "paths[relax=true]/scip"), True),
        (("linear/highs", "nonlinear/scip"), False),
        (("exact", "exact from best", "heuristic"), False),
        (("exact", "lagrangian[subproblem=search]/highs"), False),
        (("exact", "mine.py:calls_exact", "bound of umaphmp-cab10-a0.4-p2"), False),
    ],
)
def test_two_proofs_count_as_two_only_if_they_share_no_search(
    provers, twice, tmp_path, monkeypatch
):
    best = next(best for best in STORED if best.name == "usaphmp-cab10-a0.4-p2")
    write_lines(tmp_path / "best.jsonl", [best.with_keys({"proven_by": provers})])
    stored_evidence()  # which is kept, and must not see the stand-in
    monkeypatch.setattr("hubbench.bench.baselines.best_known.PATH", tmp_path / "best.jsonl")
    assert [row["proven_twice"] for row in best_values()] == [twice]


def test_the_manual_counts_the_current_releases_values_and_their_proofs():
    """Not the latest, so that a new design needs no change to the manual."""
    name = releases.shipped()[-1]
    counts = counted(best_values(baseline=name))
    page = (Path(__file__).parents[2] / "docs/best-known.md").read_text("utf-8")
    assert f"| values of release {name} |" in page
    for label, count in counts.items():
        assert f"| {label} | {count:,} |" in page
    assert counts["in all"] >= 3000
    assert counts["proven twice"] >= 1000


def test_the_second_release_has_the_instances_of_the_first_and_of_the_literature():
    first, second = (list(best_values(baseline=name)) for name in ("2026.1", "2026.2"))
    later = ("csaphmp", "csahlp seti")  # these published values came after it
    known = {key for key, value in literature().items() if not value.title.startswith(later)}
    wanted = {row["fingerprint"] for row in first} | known
    assert len(known) == 183
    assert wanted <= {row["fingerprint"] for row in second}
    assert len({row["problem"] for row in second}) == 14
    assert len({row["instance"] for row in second}) == len(second) >= 900
    assert counted(second)["proven twice"] >= 400


def test_the_third_release_runs_every_instance_of_the_second_and_has_every_published_value():
    second, third = (releases.find_release(name) for name in ("2026.2", "2027.1"))
    assert {run.fingerprint for run in second.records} <= {run.fingerprint for run in third.records}
    assert literature().keys() <= third.values.keys()
    assert len({best.problem for best in third.values.values()}) == 24


def test_the_readme_counts_the_current_releases_values():
    counts = counted(best_values(baseline=releases.shipped()[-1]))
    page = (Path(__file__).parents[2] / "README.md").read_text("utf-8")
    assert f"{counts['in all']:,} instances. {counts['proven twice']:,} are proven twice" in page
    assert f"{counts['open']} are open" in page


def test_they_agree_with_the_paper():
    cab25 = [best for best in STORED if best.data == "cab25"]
    for row in published():
        for problem, beta in (("center", None), ("maxcover", row.beta), ("cover", row.beta)):
            (best,) = (
                best
                for best in cab25
                if (best.problem, best.alpha, best.beta)
                == (problem, row.alpha, beta and float(beta))
                and (problem == "cover" or best.p == row.p)
            )
            assert agrees(best.objective, row.optimum(problem))


def test_they_agree_with_the_reference_values():
    with (Path(__file__).parents[1] / "values.csv").open() as file:
        rows = list(csv.DictReader(file))
    shared = [
        (best, row)
        for best in STORED
        for row in rows
        if (row["problem"], row["data"], float(row["alpha"]))
        == (best.problem, best.data, best.alpha)
        and row["p"] in ("", str(best.p))
        and float(row["beta"] or 0) == pytest.approx(best.beta or 0, rel=1e-12)
    ]
    assert shared
    for best, row in shared:
        expected = None if row["objective"] == "infeasible" else float(row["objective"])
        assert best.objective == pytest.approx(expected, rel=1e-6)
