"""What `exact` owes on each of the 33 names, with and without side constraints."""

import itertools
import time
from dataclasses import replace

import numpy as np
import pytest
import variant_oracle as oracle

import hubbench
from hubbench.methods.complete.variants.search import IteratedLocalSearch
from hubbench.methods.kernels import deadline
from hubbench.methods.method import Settings
from hubbench.methods.registry import find_method
from hubbench.problems.registry import problem_of

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
each_name = pytest.mark.parametrize("name", oracle.NAMES)
few_or_many = pytest.mark.parametrize(
    "seeds", [[0], pytest.param(range(1, 13), marks=pytest.mark.slow)], ids=["few", "many"]
)


@pytest.fixture(autouse=True)
def without_the_heuristic(monkeypatch):
    """On such small networks it finds the optimum, which would hide a bound that is too high."""
    find_method("exact", problem_of(toy := oracle.instance("craphmpi", 0))).warm_up(toy, Settings())
    monkeypatch.setattr(IteratedLocalSearch, "run", lambda *_, **__: None)


def instances(name, seeds, **options):
    for seed in seeds:
        if name.startswith("cra"):  # the oracle solves a linear program for each allocation
            options["size"] = 3 if (name, seed) == ("craphmpi", 0) else 4
        yield from oracle.every_instance(seed, [name], **options)


def poor_design(instance):
    """The worst of some random designs, or None if none is feasible."""
    rng = np.random.default_rng(0)
    designs = [oracle.random_design(instance, rng) for _ in range(4)]
    values = {design: hubbench.check(instance, design).objective for design in designs}
    feasible = [design for design, value in values.items() if value is not None]
    return (min if instance.maximize else max)(feasible, key=values.get, default=None)


def assert_proven(instance, best, **options):
    result = hubbench.solve(instance, **options)
    assert result.status == ("infeasible" if best is None else "optimal"), result.message
    assert result.objective == (None if best is None else pytest.approx(best, rel=1e-7))


@few_or_many
@each_name
def test_it_agrees_with_brute_force_from_a_poor_design_and_from_none(name, seeds):
    for instance in instances(name, seeds):
        assert_proven(instance, oracle.optimum(instance))
        assert_proven(instance, oracle.optimum(instance), start=poor_design(instance))


@few_or_many
@pytest.mark.parametrize("name", oracle.COSTS)
def test_costs_may_differ_by_direction_and_break_the_triangle_inequality(name, seeds):
    for instance in instances(name, seeds, directed=True, size=4):
        assert_proven(instance, oracle.optimum(instance))


@few_or_many
@pytest.mark.parametrize("alpha", [0, 1])
@each_name
def test_transfer_may_be_free_or_undiscounted_and_a_node_idle(name, alpha, seeds):
    for seed in seeds:
        instance = list(instances(name, [seed], size=4))[(seed + alpha) % 2]
        network, flows = instance.network, instance.network.flows.copy()
        flows[seed % 3] = flows[:, seed % 3] = 0
        idle = hubbench.Network(flows, network.distances, costs=network.costs)
        instance = replace(instance, network=idle, alpha=alpha)
        assert_proven(instance, oracle.optimum(instance))


@few_or_many
@each_name
def test_a_search_that_is_cut_short_claims_nothing_false(name, seeds, monkeypatch):
    """Time is counted in readings of the clock, and the kernels read it all the time."""
    monkeypatch.setattr(deadline, "_BETWEEN_READINGS", 20.0)
    for instance in instances(name, seeds):
        method, best = find_method("exact", problem_of(instance)), oracle.optimum(instance)
        method.warm_up(instance, Settings())
        sign = -1 if instance.maximize else 1
        for readings in (1, 4, 10, 25, 60, 150, 400):
            bounds = []
            with monkeypatch.context() as patch:
                patch.setattr(time, "perf_counter", map(float, itertools.count()).__next__)
                settings = Settings(deadline=readings, report_bound=bounds.append)
                claim = method.run(instance, settings)
            if claim.design:
                value = hubbench.check(instance, claim.design).objective
                assert claim.objective is None or sign * (value - claim.objective) <= 1e-7 * value
            if best is not None:
                assert not claim.infeasible
                assert all(sign * (bound - best) <= 1e-7 * best for bound in [*bounds, claim.bound])


def renumbered_and_scaled(instance, rng, flow, length):
    """The same instance in another order and other units, and the factor on its objective."""
    network, given = instance.network, instance.parameters
    order = rng.permutation(network.size)
    square, number = np.ix_(order, order), np.argsort(order) + 1
    costs = None if network.costs is None else network.costs[square] * length
    changes = {
        "network": hubbench.Network(
            network.flows[square] * flow, network.distances[square] * length, costs=costs
        )
    }
    for key, change in {
        "required": lambda nodes: [int(number[node - 1]) for node in nodes],
        "candidates": lambda nodes: [int(number[node - 1]) for node in nodes],
        "beta": lambda beta: beta * length,
        "max_length": lambda most: most * length,
        "capacities": lambda room: room[order] * flow,
        "fixed_costs": lambda fixed: fixed[order] * flow * length,
        "link_costs": lambda links: links[square] * flow * length,
    }.items():
        if given.get(key) is not None:
            changes[key] = change(getattr(instance, key))
    factors = {hubbench.HubCenter: length, hubbench.HubSetCover: 1, hubbench.HubMaxCover: flow}
    return replace(instance, **changes), factors.get(type(instance), flow * length)


@few_or_many
@each_name
def test_the_optimum_is_the_same_after_renumbering_and_scaling(name, seeds):
    for seed, instance in enumerate(instances(name, seeds)):
        units = (3e7, 7e-5) if seed % 4 < 2 else (3e-9, 7e6)
        changed, factor = renumbered_and_scaled(instance, np.random.default_rng(seed), *units)
        best = oracle.optimum(instance)
        assert_proven(changed, None if best is None else best * factor)


@few_or_many
@each_name
def test_links_of_1e20_stand_among_ordinary_ones(name, seeds):
    for seed, instance in enumerate(instances(name, seeds, size=4)):
        network, rng = instance.network, np.random.default_rng(seed)
        barred = np.zeros(network.flows.shape, bool)
        barred[
            *rng.permutation(np.transpose(np.triu_indices_from(barred, 1)))[: 1 + seed % 2].T
        ] = True
        distances, costs = (
            None if links is None else np.where(barred | barred.T, 1e20, links)
            for links in (network.distances, network.costs)
        )
        instance = replace(
            instance, network=hubbench.Network(network.flows, distances, costs=costs)
        )
        assert_proven(instance, oracle.optimum(instance))
