"""The iterated local search, against brute force, the checker and values from elsewhere."""

import csv
import itertools
from dataclasses import replace
from pathlib import Path

import extreme_helpers
import numpy as np
import pytest
import variant_oracle as oracle
from complete_helpers import COSTS, LENGTHS

import hubbench
from hubbench.methods.complete.variants.search import IteratedLocalSearch
from hubbench.methods.method import Settings
from hubbench.methods.radius import make_instance
from hubbench.problems.registry import check

slow = pytest.mark.slow

with (Path(__file__).parents[3] / "variant_values.csv").open() as file:
    ROWS = list(csv.DictReader(file))


def plane(size, seed=0):
    rng = np.random.default_rng(seed)
    points = 100 * rng.random((size, 2))
    return hubbench.Network(
        rng.random((size, size)), np.linalg.norm(points[:, None] - points, axis=2)
    )


def searched(instance, *, kicks=True, **settings):
    search = IteratedLocalSearch(instance, Settings(**settings))
    search.run(kicks=kicks)
    return search.incumbent


def assert_optimal(instance, best):
    incumbent = searched(instance)
    if best is None:
        assert not incumbent.found
    else:
        assert incumbent.value == pytest.approx(best, rel=1e-6)
        assert oracle.value(instance, incumbent.design) == pytest.approx(best, rel=1e-6)


@pytest.mark.parametrize("name", oracle.NAMES)
def test_it_meets_brute_force(name):
    """With and without side constraints by turns. Every third network is directed."""
    turn = oracle.NAMES.index(name)
    both = oracle.every_instance(turn % 5, [name], size=4, directed=turn % 3 == 2)
    instance = list(both)[turn // 2 % 2]
    assert_optimal(instance, oracle.optimum(instance))


@slow
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", oracle.NAMES)
def test_it_meets_brute_force_on_every_kind(name, seed):
    size = 4 if name.startswith("cra") else None  # more would take the brute force minutes
    for instance in oracle.every_instance(seed, [name], size=size, directed=seed % 4 == 3):
        assert_optimal(instance, oracle.optimum(instance))


@pytest.mark.parametrize(
    "row",
    [
        pytest.param(row, id="-".join(filter(None, row.values())), marks=[slow] * (turn % 4 > 0))
        for turn, row in enumerate(ROWS)
    ],
)
def test_it_meets_the_reference_values(named, row):
    given = {
        key: text if text.isalpha() else int(text) if key in ("p", "q", "r") else float(text)
        for key, text in row.items()
        if text and key not in ("problem", "data", "objective")
    }
    instance = make_instance(row["problem"], named(row["data"]), **given)
    result = hubbench.solve(instance, "heuristic")
    assert (result.status, result.bound) == ("feasible", None)
    assert result.objective == pytest.approx(float(row["objective"]), rel=1e-6)


@slow
@pytest.mark.parametrize(
    ("p", "published"), [(5, 137232.52), (10, 107207.72), (15, 91283.34), (20, 81034.59)]
)
def test_it_meets_the_capacitated_medians_of_zetina_and_others(named, p, published):
    instance = hubbench.HubMedian(named("ap100"), p=p, capacities="loose")
    assert hubbench.solve(instance, "heuristic").objective == pytest.approx(published, abs=0.005)


@pytest.mark.parametrize("seed", range(6))
def test_split_flows_cost_what_the_checkers_linear_program_says(seed):
    network, p = plane(30, seed), 3 + seed
    given = {"r": 3} if seed % 2 else {"allocation": "multiple"}
    given |= {"max_length": 190} if seed % 3 == 0 else {}
    free = hubbench.HubMedian(network, p=p, alpha=0.6, **given)
    instance = replace(free, capacities=1.01 * network.flows.sum() / p)
    incumbent = searched(instance, kicks=False)
    assert incumbent.value == pytest.approx(check(instance, incumbent.design).objective, rel=1e-8)
    assert incumbent.value > check(free, incumbent.design).objective * (1 + 1e-6)


@pytest.mark.parametrize("problem", [*COSTS, *LENGTHS])
@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=slow) for seed in range(1, 6))])
def test_huge_and_tiny_numbers_lead_to_no_false_value(problem, seed):
    instance = extreme_helpers.extreme_instance(problem, seed, size=4)
    incumbent, best = searched(instance), extreme_helpers.optimum(instance)
    assert incumbent.found == (best is not None)
    if incumbent.found:
        assert incumbent.value == pytest.approx(check(instance, incumbent.design).objective)


def test_a_seed_repeats_its_reports_and_each_is_better():
    instance = hubbench.HubLocation(plane(7), alpha=0.3, fixed_costs=100, link_costs=30, r=2)
    runs = [], []
    for reports in runs:
        searched(instance, seed=5, report=reports.append)
    values = [check(instance, design).objective for design in runs[0]]
    assert runs[0] == runs[1]
    assert len(values) > 2
    assert all(later < earlier for earlier, later in itertools.pairwise(values))


def test_more_hubs_than_a_node_tries_still_give_a_true_design():
    instance = hubbench.HubMedian(plane(50), p=40, q=60, alpha=0.2, allocation="multiple")
    incumbent = searched(instance, kicks=False)
    assert incumbent.value == pytest.approx(check(instance, incumbent.design).objective, rel=1e-3)


def test_only_a_plain_obstacle_is_called_infeasible():
    """Three nodes that send 2 each do not fit into two hubs that hold 3 each."""
    network = hubbench.Network(1 - np.eye(3), 1 - np.eye(3))
    small, awkward = (
        hubbench.solve(hubbench.HubMedian(network, p=2, q=1, alpha=1, capacities=room), "heuristic")
        for room in (2, 3)
    )
    assert (small.status, awkward.status) == ("infeasible", "no_solution")
    assert "the total flow is 6" in small.message


def test_it_stops_when_the_time_is_up():
    instance = hubbench.HubMedian(plane(12), p=3, alpha=0.5, r=2)
    result = hubbench.solve(instance, "heuristic", time_limit=1e-9)
    assert (result.status, result.message) == ("no_solution", "time limit")
