"""The published values of the classical problems."""

import re

import pytest
from bench_helpers import record

import hubbench
from hubbench.bench.analysis.evidence import stored_evidence
from hubbench.bench.analysis.judge import Kind, rule
from hubbench.bench.baselines import best_known
from hubbench.bench.baselines.literature import literature, publications
from hubbench.bench.baselines.published import agrees
from hubbench.bench.formats.suite import load_suite
from hubbench.bench.planning.plan import Choice, plan
from hubbench.report.content.citation import citation

VALUES = list(literature().values())
DATA = sorted({value.data for value in VALUES})


def test_each_of_the_195_has_its_credit():
    assert len(VALUES) == 195
    assert {value.publication for value in VALUES} == set(publications())


@pytest.mark.parametrize("data", DATA)
def test_each_stored_fingerprint_is_its_instances(named, data):
    for value in (value for value in VALUES if value.data == data):
        assert value.instance(named(data)).fingerprint == value.fingerprint


def test_the_suite_has_exactly_these_instances(named):
    for data in DATA:
        named(data)
    tasks = plan(load_suite("literature"), Choice())
    assert sorted(task.cell.fingerprint for task in tasks) == sorted(literature())


def test_published_hubs_give_the_published_values(named):
    with_hubs = [value for value in VALUES if value.problem == "umaphmp" and value.hubs]
    assert len(with_hubs) == 20
    for value in with_hubs:
        design = hubbench.Design(hubs=value.hubs)
        assert agrees(
            hubbench.check(value.instance(named(value.data)), design).objective, value.value
        )


def test_published_allocations_give_the_published_values(named, mirrored):
    text = mirrored("ap/Solutions-USApHMP.txt").read_text()
    entries = re.findall(r"n=(\d+), p=(\d+) :\s+Objective +: (\S+)\s+Allocation :([\d,\s]+)", text)
    assert len(entries) == 20
    for size, p, value, nodes in entries:
        instance = hubbench.HubMedian(named(f"ap{size}"), p=int(p))
        design = hubbench.Design(map(int, re.findall(r"\d+", nodes)))
        assert hubbench.check(instance, design).objective == pytest.approx(float(value), abs=0.005)


def test_published_capacitated_allocations_give_the_published_values(named, mirrored):
    text = mirrored("ap/Solutions-CSAHLP.txt").read_text()
    pattern = r"Problem (\d+)(.)(.)\s+Objective: (\S+)[*\s]+Hubs:.*\s+Allocation:([\d\s]+)"
    entries, sets = re.findall(pattern, text), {"L": "loose", "T": "tight"}
    assert len(entries) == 20
    for size, costs, room, value, nodes in entries:
        given = {"fixed_costs": sets[costs], "capacities": sets[room]}
        instance = hubbench.HubLocation(named(f"ap{size}"), **given)
        design = hubbench.Design(int(node) + 1 for node in nodes.split())
        assert hubbench.check(instance, design).objective == pytest.approx(float(value), abs=0.005)


@pytest.fixture
def cab20(tmp_path, monkeypatch):
    """An instance published as 972.251, of which we have stored nothing."""
    monkeypatch.setattr(best_known, "PATH", tmp_path / "best.jsonl")
    best_known.PATH.touch()
    stored_evidence.cache_clear()
    yield hubbench.HubMedian(hubbench.load("cab20"), p=2, alpha=0.2, allocation="multiple")
    stored_evidence.cache_clear()


@pytest.mark.parametrize(("bound", "kinds"), [(972.2514, []), (972.253, [Kind.CONTRADICTION])])
def test_a_published_value_disputes_a_bound_but_makes_no_record_wrong(cab20, bound, kinds):
    (ruling,) = rule([record(cab20, bound=bound)])
    assert [finding.kind for finding in ruling.findings] == kinds
    assert ruling.record.status == "no_solution"
    assert all("Stanimirović (2008)" in finding.text for finding in ruling.findings)


def test_the_authors_of_a_value_are_cited_and_no_others(cab20):
    keys = re.findall(r"^@\w+\{(.*),$", citation([record(cab20)]), re.MULTILINE)
    assert keys == ["hubbench", "cab-data", "stanimirovic2008"]
