"""Each step of the proof, held against every design of a tiny network."""

import functools
from dataclasses import replace

import numpy as np
import pytest
from complete_helpers import every_design, tiny_instance

import hubbench
from hubbench.methods.complete.single.bound import bound_of
from hubbench.methods.complete.single.costs import costs_of
from hubbench.methods.complete.single.domain import Allocate, Count, propagated, whole
from hubbench.methods.complete.single.embedding import embed
from hubbench.methods.complete.single.relaxation import LagrangianRelaxation

each_problem = pytest.mark.parametrize("problem", ["usaphmp", "usahlp", "csahlp"])

N = 5
NODES = np.arange(N)


@functools.cache
def branches(problem):
    """Random branches: the costs, the propagated domain, and each feasible design and its value."""
    found = []
    for seed in range(24):
        instance, rng = tiny_instance(problem, seed, N), np.random.default_rng(seed)
        if seed % 6 == 0:  # rounded distances, for an embedding with slack
            network = hubbench.Network(instance.flows, np.round(instance.links / 4) * 4)
            instance = replace(instance, network=network)
        costs = costs_of(instance)
        designs = [(np.array(d.allocation) - 1, v) for d, v in every_design(instance) if v]
        domain = whole(costs)
        for _ in range(4):
            found.append((costs, propagated(costs, domain), designs))
            node, hub = rng.integers(N, size=2)
            if (kind := rng.integers(4)) == 0:
                domain = Count(2, 3)(domain)
                designs = [(a, v) for a, v in designs if 2 <= len(set(a)) <= 3]
            else:
                domain = Allocate(node, hub, kind == 1)(domain)
                designs = [(a, v) for a, v in designs if (a[node] == hub) == (kind == 1)]
    return found


def assert_valid(relaxation, designs):
    value, using = bound_of(relaxation.lagrangian, relaxation.domain)
    for hub_of, cost in designs:
        used = np.searchsorted(relaxation.domain.hubs, hub_of), NODES
        assert relaxation.lagrangian.cost[used].sum() <= cost * (1 + 1e-12)
        assert value <= using[used].max() <= cost * (1 + 1e-12)
    return value


@each_problem
def test_propagation_loses_no_feasible_design(problem):
    for _, domain, designs in branches(problem):
        for hub_of, _ in designs:
            assert set(hub_of) <= set(domain.hubs)
            assert domain.allowed[np.searchsorted(domain.hubs, hub_of), NODES].all()
            assert domain.fewest <= len(set(hub_of)) <= domain.most


@each_problem
def test_no_design_beats_its_linear_costs_or_a_bound(problem):
    tight = []
    for costs, domain, designs in branches(problem):
        if not designs:
            continue
        relaxation, optimum = LagrangianRelaxation.of(costs, domain), min(v for _, v in designs)
        relaxation.scale(optimum)
        for steps in (1, 5, 30, 0, 1, 5, 60):
            if not steps:
                relaxation.sharpen(0.1, np.inf)
            for _ in range(steps):
                relaxation.step()
            value = assert_valid(relaxation, designs)
        tight.append(value > 0.99 * optimum)
    assert np.mean(tight) > 0.5


@each_problem
def test_any_multipliers_give_valid_bounds(problem):
    rng = np.random.default_rng(0)
    for costs, domain, designs in branches(problem):
        if designs:
            relaxation = LagrangianRelaxation.of(costs, domain)
            lagrangian = relaxation.lagrangian
            lagrangian.assignment_duals[:-1] = rng.uniform(0, 2, N) * costs.access.mean(axis=0)
            lagrangian.capacity_duals[:] = rng.uniform(0, 3, len(domain.hubs)) * (
                problem == "csahlp"
            )
            assert_valid(relaxation, designs)


@pytest.mark.parametrize("symmetric", [False, True])
def test_potentials_soon_reach_the_linear_relaxation_of_the_path_model(symmetric):
    """The links are random, so that no embedding fits them."""
    flows, links = np.random.default_rng(0).random((2, 10, 10)) * (1 - np.eye(10))
    both = links + links.T
    network = hubbench.Network(flows, both, costs=both if symmetric else links)
    instance = hubbench.HubMedian(network, p=4, alpha=1)
    expected = hubbench.solve(instance, "paths", options={"relax": "true"}).bound
    costs = costs_of(instance)
    relaxation = LagrangianRelaxation.of(costs, whole(costs))
    relaxation.scale(expected)
    assert not relaxation.sharpen(0.5, most_bytes=8 * 10**3 - 1)
    assert relaxation.sharpen(0.5, most_bytes=8 * 10**3)
    for _ in range(100):
        relaxation.step()
    value, _ = bound_of(relaxation.lagrangian, relaxation.domain)
    assert 0.98 * expected < value < (1 + 1e-6) * expected


@pytest.mark.parametrize("kind", ["euclidean", "rounded", "barred"])
def test_an_embedding_stays_just_below_the_links(kind):
    places = np.random.default_rng(0).uniform(0, 1000, (200, 2))
    exact = np.linalg.norm(places[:, None] - places, axis=2)
    links = exact.round() if kind == "rounded" else exact.copy()
    if kind == "barred":
        links[0, 1:9] = links[1:9, 0] = 1e12
    points, shrink, slack, faithful = embed(links)
    below = shrink * np.linalg.norm(points.T[:, None] - points.T, axis=2) - slack[:, None] - slack
    assert (below <= links + 1e-9).all()
    assert below.mean() > 0.99 * exact.mean()
    assert faithful == (kind == "euclidean")
