"""The methods against optima from elsewhere: a separate implementation's, and published ones."""

import csv
from pathlib import Path

import pytest
from complete_helpers import tiny_network

import hubbench
from hubbench.bench.baselines.literature import literature
from hubbench.bench.baselines.published import rounding
from hubbench.methods.radius import make_instance
from hubbench.methods.registry import solves
from hubbench.problems.registry import PROBLEMS


def size(data):
    return int(data.lstrip("abcdefghijklmnopqrstuvwxyz"))


def case(value, *words, slow):
    return pytest.param(value, id="-".join(filter(None, words)), marks=[pytest.mark.slow] * slow)


def reference(most_nodes, table="classical_values.csv"):
    with (Path(__file__).parents[2] / table).open() as file:
        rows = list(csv.DictReader(file))
    return [
        case(row, *list(row.values())[:-1], slow=size(row["data"]) > 60)
        for row in rows
        if size(row["data"]) <= most_nodes
    ]


def solved(row, named, method):
    given = {
        key: text if text.isalpha() else int(text) if key in ("p", "q", "r") else float(text)
        for key, text in row.items()
        if text and key not in ("problem", "data", "objective")
    }
    return hubbench.solve(make_instance(row["problem"], named(row["data"]), **given), method)


def assert_proven(result, row):
    if row["objective"] == "infeasible":
        assert result.status == "infeasible"
    else:
        assert result.status == "optimal"
        assert result.objective == pytest.approx(float(row["objective"]), rel=1e-6)


@pytest.mark.parametrize("row", reference(100) + reference(100, "variant_values.csv"))
def test_exact_proves_the_reference_values(named, row):
    assert_proven(solved(row, named, "exact"), row)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["linear", "paths"])
@pytest.mark.parametrize("row", reference(most_nodes=10))
def test_the_models_prove_them_too(named, row, method):
    if not solves(method, PROBLEMS[row["problem"]]):
        pytest.skip(f"{method} is not for {row['problem']}")
    assert_proven(solved(row, named, method), row)


@pytest.mark.parametrize(
    "value",
    [
        case(value, *value.title.split(), slow=size(value.data) > 25)
        for value in literature().values()
    ],
)
def test_exact_meets_each_published_value_or_improves_an_unproven_one(named, value):
    result = hubbench.solve(value.instance(named(value.data)), time_limit=300)
    printed = float(value.value)
    slack = rounding(value.value) + 1e-6 * printed
    assert result.objective <= printed + slack
    assert result.bound <= printed + slack
    assert not value.proven or result.objective >= printed - slack


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("kind", [hubbench.HubMedian, hubbench.HubCenter])
def test_multiple_allocation_is_never_worse_than_single(kind, seed):
    network = tiny_network(seed, size=9)
    single, multiple = (
        hubbench.solve(kind(network, p=3, alpha=0.6, allocation=allocation)).objective
        for allocation in ("single", "multiple")
    )
    assert multiple <= single * (1 + 1e-9)
