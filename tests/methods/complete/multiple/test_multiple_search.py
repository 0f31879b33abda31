"""`exact` and `heuristic` for `umaphmp` and `umahlp`, against enumeration."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
import variant_oracle
from complete_helpers import brute_force, tiny_instance, tiny_network

import hubbench
from hubbench.methods.complete.multiple import ascent, branch_and_bound
from hubbench.methods.complete.multiple.blocks import blocks_of
from hubbench.methods.complete.multiple.branch import HubBranch
from hubbench.methods.complete.multiple.kernels.sets import add_overlaps
from hubbench.methods.complete.multiple.local_search import new_incumbent
from hubbench.methods.complete.multiple.methods import EXACT, HEURISTIC
from hubbench.methods.complete.multiple.paths import legs_of
from hubbench.methods.kernels.deadline import Deadline, deadline_at
from hubbench.methods.method import Settings
from hubbench.methods.search import Incumbent

both_problems = pytest.mark.parametrize("problem", ["umaphmp", "umahlp"])


@pytest.fixture(params=[0, 60])
def little_listing(request, monkeypatch):
    """Else all sets of a small network are listed at once, and nothing is ever split."""
    monkeypatch.setattr(branch_and_bound, "_VISITS", 0)
    monkeypatch.setattr(branch_and_bound, "_LEAST_VISITS", request.param)


def tangled(problem, seed, size=10):
    """Nearly equal costs that are not metric, which the relaxation seldom settles by itself."""
    rng = np.random.default_rng(seed)
    costs = rng.uniform(1, 3, (size, size)) * (1 - np.eye(size))
    network = hubbench.Network(rng.integers(0, 4, (size, size)), costs + costs.T, costs=costs)
    given = {"allocation": "multiple", "alpha": rng.random(), "collection": 1 + seed % 2}
    if problem == "umaphmp":
        return hubbench.HubMedian(network, p=3 + seed % 3, **given)
    return hubbench.HubLocation(network, fixed_costs=rng.uniform(0.3, 0.4, size) * size**2, **given)


def planar(problem, seed, size=10):
    """Points in a plane, where the relaxation is nearly exact and fixes many hubs."""
    instance = tangled(problem, seed, size)
    distances = tiny_network(3 * seed, size=size).distances / 10
    return replace(instance, network=hubbench.Network(instance.flows, distances))


def path_costs(instance, c=None):
    """`[i, j, k, l]`"""
    c = instance.links if c is None else c
    first, last = instance.collection * c[:, None, :, None], instance.distribution * c.T[:, None]
    return first + instance.alpha * c + last


def all_costs(instance):
    """The cost of each design, by its hubs."""
    size, paths = instance.network.size, path_costs(instance)
    fixed = getattr(instance, "fixed_costs", np.zeros(size))
    counts = [instance.p] if hasattr(instance, "p") else range(1, size + 1)
    return {
        hubs: (instance.flows * paths[:, :, hubs][..., hubs].min(axis=(2, 3))).sum()
        + fixed[list(hubs)].sum()
        for count in counts
        for hubs in itertools.combinations(range(size), count)
    }


def optimum(instance):
    result = hubbench.solve(instance, "exact")
    assert result.status == "optimal"
    return result.objective


def prove_from(instance, hubs):
    legs = legs_of(instance)
    incumbent = new_incumbent(legs, Settings(), np.array(hubs))
    branch_and_bound.prove(legs, incumbent, branch_and_bound.root_of(legs, incumbent))
    return hubbench.check(instance, incumbent.design).objective, incumbent.bound


@both_problems
def test_both_methods_find_the_optimum_of_tiny_networks(problem):
    for seed in range(40):
        instance = tiny_instance(problem, seed)
        expected = pytest.approx(brute_force(instance), rel=1e-9)
        assert optimum(instance) == expected
        result = hubbench.solve(instance, "heuristic", seed=seed)
        assert (result.status, result.objective, result.bound) == ("feasible", expected, None)


@pytest.mark.slow
@both_problems
@pytest.mark.usefixtures("little_listing")
@pytest.mark.parametrize("linking", [True, False])
def test_the_search_recovers_from_a_poor_first_design(problem, linking, monkeypatch):
    if not linking:
        monkeypatch.setattr(ascent, "MOST_DUALS", 0)
    for seed, make in itertools.product(range(3), (tangled, planar)):
        instance = make(problem, seed)
        costs = all_costs(instance)
        ranked = sorted(costs, key=costs.get)
        for start in ranked[-1], ranked[1]:
            assert prove_from(instance, start) == pytest.approx([costs[ranked[0]]] * 2, rel=1e-9)


def stubborn(legs, hubs):
    """An incumbent that learns nothing, so the bound alone must keep the better designs."""
    incumbent = new_incumbent(legs, Settings(), np.array(hubs))
    incumbent.offer = lambda *_: False
    return incumbent


@both_problems
@pytest.mark.usefixtures("little_listing")
def test_hub_sets_are_those_that_brute_force_finds_below_the_cutoff(problem):
    for seed, make in enumerate((tangled, planar)):
        instance = make(problem, seed)
        costs, legs = all_costs(instance), legs_of(instance)
        *better, start = sorted(costs, key=costs.get)[:8]
        found = list(branch_and_bound.hub_sets(legs, stubborn(legs, start)))
        assert sorted(tuple(one.hubs) for one in found) == sorted(better)
        assert all(one.cost == pytest.approx(costs[tuple(one.hubs)]) for one in found)


def limited(seed, size):
    """By turns with capacities, `max_length` or both, and with costs that are the distances."""
    rng = np.random.default_rng(seed)
    instance = (tangled, planar)[seed // 3 % 2](("umaphmp", "umahlp")[seed // 6 % 2], seed, size)
    limits = {}
    if seed % 3 != 0:
        limits["capacities"] = rng.uniform(0.1, 0.5, size) * instance.flows.sum()
    if seed % 3 != 1:
        lengths = path_costs(instance, instance.network.distances)[..., :4, :4].min(axis=(2, 3))
        limits["max_length"] = lengths.max() * rng.uniform(0.75, 1)
    return replace(instance, **limits)


@pytest.mark.usefixtures("little_listing")
@pytest.mark.parametrize(
    "seeds", [range(2, 6), pytest.param(range(6, 36), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_no_set_that_brute_force_finds_within_the_limits_is_lost_or_overrated(seeds):
    for seed in seeds:
        instance = limited(seed, 6)
        values = {
            hubs: variant_oracle.value(instance, hubbench.Design(hubs=[k + 1 for k in hubs]))
            for hubs in all_costs(instance)
        }
        costs = {hubs: value for hubs, value in values.items() if value is not None}
        for cutoff in {math.inf, *sorted(costs.values())[2:3]}:
            incumbent = Incumbent(Settings(), lambda design: design)
            incumbent.value = cutoff
            waiting = {hubs: cost for hubs, cost in costs.items() if cost < cutoff * (1 - 1e-8)}
            for hubs, cost in branch_and_bound.hub_sets(legs_of(instance), incumbent):
                assert incumbent.bound <= min(waiting.values(), default=math.inf) * (1 + 1e-8)
                assert cost <= waiting.pop(tuple(hubs), math.inf) * (1 + 1e-8)
                assert tuple(hubs) in costs or (seed % 3 == 2)
            assert (waiting, incumbent.solved) == ({}, True)


@both_problems
@pytest.mark.parametrize("method", ["exact", "heuristic"])
def test_side_constraints(problem, method):
    for seed in range(12):
        instance = variant_oracle.instance(problem, seed, variant_oracle.SIDES[seed % 2 : 2])
        result = hubbench.solve(instance, method)
        assert result.objective == pytest.approx(variant_oracle.optimum(instance), rel=1e-9)


def holds(branch, hubs):
    return set(np.flatnonzero(branch.opened)) <= set(hubs) <= set(branch.hubs)


@both_problems
def test_a_branch_keeps_and_bounds_every_design_that_beats_the_incumbent(problem):
    narrowed = 0
    for seed, make in itertools.product(range(8), (tangled, planar)):
        instance, rng = make(problem, seed), np.random.default_rng(seed)
        costs, legs = all_costs(instance), legs_of(instance)
        branch = replace(HubBranch.root(legs), fractional=rng.random(10))
        for hub in range(seed % 3):
            branch = branch.decided(legs, hub, opened=rng.random() < 0.5)
        inside = [hubs for hubs in costs if holds(branch, hubs)]
        *better, start = sorted(inside, key=costs.get)[: 2 + seed % 2]
        free = branch.free.sum()
        cuts = ascent.DualAscent(legs, blocks_of(legs), deadline_at()).cuts(
            branch, costs[start] / 4, costs[start]
        )
        for cut, _ in itertools.islice(cuts, 80):
            branch.fix_by_reduced_cost(legs, cut.base, cut.reduced_costs, costs[start])
            if not branch.free.any():
                break
        assert all(holds(branch, hubs) for hubs in better)
        assert 0.9 * costs[better[0]] < branch.bound <= costs[better[0]] * (1 + 1e-12)
        narrowed += free - branch.free.sum()
    assert narrowed >= 16  # one for each run, or the test would say little about fixing


@both_problems
def test_the_facility_bound_holds_whatever_the_factors(problem):
    for seed in range(40):
        instance = tiny_instance(problem, seed, size=7)
        costs = all_costs(instance)
        best, *others = sorted(costs, key=costs.get)
        start = others[0] if others else best
        root = branch_and_bound.root_of(legs := legs_of(instance), stubborn(legs, start))
        assert root.bound <= costs[best] * (1 + 1e-12)
        assert holds(root, best) or costs[start] == pytest.approx(costs[best])


def test_the_facility_bound_nears_the_optimum_where_transfer_is_free():
    rng = np.random.default_rng(0)
    network = hubbench.Network(rng.random((60, 60)), tiny_network(0, size=60).distances)
    instance = hubbench.HubMedian(network, p=4, alpha=0, allocation="multiple")
    value = optimum(instance)
    root = branch_and_bound.root_of(legs := legs_of(instance), stubborn(legs, range(4)))
    assert 0.95 * value < root.bound <= value * (1 + 1e-12)


@pytest.mark.parametrize(("fewest", "most"), [(1, 6), (1, 1), (3, 3), (5, 5), (6, 6)])
def test_reduced_costs_fix_just_the_hubs_on_which_the_cheap_designs_agree(fewest, most):
    legs = legs_of(tangled("umahlp", 0, size=6))._replace(fewest=fewest, most=most)
    designs = [h for n in range(fewest, most + 1) for h in itertools.combinations(range(6), n)]
    rng = np.random.default_rng(0)
    for _ in range(200):
        reduced_costs = rng.integers(-4, 5, 6) + rng.choice([-3.0, 0.0, 3.0])
        costs = {hubs: 100 + reduced_costs[list(hubs)].sum() for hubs in designs}
        least = min(costs.values())
        cutoff = least + rng.integers(1, 5) - 0.5
        cheap = [set(hubs) for hubs in designs if costs[hubs] < cutoff]
        branch = replace(HubBranch.root(legs), opened=np.zeros(6, bool), free=np.ones(6, bool))
        branch.fix_by_reduced_cost(legs, 100.0, reduced_costs, cutoff)
        assert least - 1e-10 < branch.bound < least  # by the margin for rounding
        assert set(np.flatnonzero(branch.opened)) == set.intersection(*cheap)
        assert set(branch.hubs) == set.union(*cheap)


@pytest.mark.parametrize("seed", range(6))
def test_each_cut_bounds_what_brute_force_pays_for_each_destination(seed):
    """On two groups of origins, from duals and prices that are far from feasible."""
    instance, rng = limited(seed, 19), np.random.default_rng(seed)
    legs, flows = legs_of(instance), instance.flows
    branch = replace(HubBranch.root(legs), prices=rng.random(19) * (seed % 3 > 0))
    paths = path_costs(instance)
    if seed % 3 != 1 and seed != 3:  # there the covers alone stand for max_length
        paths[path_costs(instance, instance.network.distances) > legs.max_length] = math.inf
    scale = flows.sum() * instance.links.mean()
    cuts = ascent.DualAscent(legs, blocks_of(legs), deadline_at()).cuts(branch, scale, scale)
    order = np.argsort(-flows.sum(axis=0), kind="stable")
    for cut, _ in itertools.islice(cuts, 4):
        overlaps, nodes, duals = np.zeros((19, 19)), np.arange(19), branch.duals
        given = cut.prices, duals.routing, duals.linking, nodes, nodes, overlaps
        add_overlaps(blocks_of(legs), *given, deadline_at())
        assert overlaps.max() > 0
        for hubs in (sorted(rng.permutation(19)[: 1 + turn % 4]) for turn in range(100)):
            priced = (paths[:, :, hubs] + cut.prices[hubs, None])[..., hubs].min(axis=(2, 3))
            paid = (flows * np.where(flows > 0, priced, 0)).sum(axis=0)[order]
            shares = cut.routing_sums - cut.linking_sums[:, hubs].sum(axis=1)
            assert (shares <= paid + 1e-9).all()
            assert shares.sum() + overlaps[np.ix_(hubs, hubs)].max() <= paid.sum() + 1e-9
        assert cut.routing_sums.sum() > scale / 2
        branch.duals.routing[:] *= rng.uniform(1, 2, branch.duals.routing.shape)
        branch.duals.linking[:] *= rng.random(branch.duals.linking.shape)


@both_problems
@pytest.mark.usefixtures("little_listing")
def test_the_bound_holds_wherever_the_search_is_cut_short(problem, monkeypatch):
    """The time is up after so many looks at the clock."""
    monkeypatch.setattr(Deadline, "remaining", property(lambda _: next(answers, 0.0)))
    open_gaps = 0
    for seed in range(3):
        instance = tangled(problem, seed)
        costs = all_costs(instance)
        for looks in (2, 5, 12, 13, 14, 16, 20, 25, 35, 50, 70):
            answers = iter([1.0] * (looks - 1))
            value, bound = prove_from(instance, max(costs, key=costs.get))
            assert 0 < bound <= min(costs.values()) * (1 + 1e-9)
            open_gaps += bound < 0.999 * value
    assert open_gaps >= 10


@both_problems
@pytest.mark.parametrize("method", [EXACT, HEURISTIC])
def test_there_is_a_design_even_without_time_to_evaluate_it(problem, method):
    instance = tangled(problem, 0, size=1000)
    reported = []
    claim = method.run(instance, Settings(deadline=0.0, report=reported.append))
    value = hubbench.check(instance, claim.design).objective
    assert claim.objective in (None, pytest.approx(value))
    assert (claim.message, reported[-1]) == ("time limit", claim.design)
    assert not claim.bound


def test_a_design_without_a_value_never_becomes_the_incumbent():
    incumbent = new_incumbent(legs_of(tangled("umahlp", 0)), Settings(), np.array([4]))
    incumbent.offer(np.array([1, 2]), math.inf)
    assert incumbent.design.hubs == (5,)


@both_problems
@pytest.mark.parametrize("scaled", ["flows", "costs"])
@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_the_optimum_survives_renumbering_and_scaling(problem, scaled, factor):
    instance = tangled(problem, 1)
    order = np.random.default_rng(0).permutation(10)
    names = "flows", "distances", "costs"
    tables = {name: getattr(instance.network, name)[np.ix_(order, order)] for name in names}
    tables[scaled] = tables[scaled] * factor
    changes = {"fixed_costs": instance.fixed_costs[order] * factor} if problem == "umahlp" else {}
    changed = replace(instance, network=hubbench.Network(**tables), **changes)
    assert optimum(changed) == pytest.approx(min(all_costs(instance).values()) * factor, rel=1e-9)


@both_problems
@pytest.mark.parametrize("oddity", ["no flow", "one flow", "no costs", "barred links", "twins"])
@pytest.mark.usefixtures("little_listing")
def test_odd_data(problem, oddity):
    instance = tangled(problem, 2, size=8)
    flows, costs = instance.flows.copy(), instance.links.copy()
    if oddity.endswith("flow"):
        flows[:] = 0
        flows[2, 5] = 1000 * (oddity == "one flow")
    elif oddity == "twins":
        costs = np.kron(costs[:4, :4], np.ones((2, 2)))
    else:
        costs = np.where(costs > 2.2, 1e15, costs) * (oddity == "barred links")
    instance = replace(instance, network=replace(instance.network, flows=flows, costs=costs))
    costs = all_costs(instance)
    expected = pytest.approx(min(costs.values()), rel=1e-9)
    assert optimum(instance) == expected
    assert prove_from(instance, max(costs, key=costs.get)) == (expected, expected)


@pytest.mark.parametrize("fixed_cost", [0, 1e12])
def test_hubs_that_cost_nothing_or_dwarf_all_else(fixed_cost):
    instance = replace(tangled("umahlp", 3), fixed_costs=fixed_cost)
    assert optimum(instance) == pytest.approx(min(all_costs(instance).values()), rel=1e-9)


@both_problems
def test_the_heuristic_reports_better_and_better_designs_and_repeats_itself(problem):
    instance, runs = tangled(problem, 4, size=25), [[], []]
    for reported in runs:
        claim = HEURISTIC.run(instance, Settings(seed=7, report=reported.append))
    values = [hubbench.check(instance, design).objective for design in runs[0]]
    assert runs[0] == runs[1]
    assert len(values) > 1
    assert all(later < earlier for earlier, later in itertools.pairwise(values))
    assert (runs[0][-1], values[-1]) == (claim.design, pytest.approx(claim.objective))


@pytest.mark.slow
@both_problems
@pytest.mark.usefixtures("little_listing")
def test_exact_agrees_with_enumeration_on_many_networks(problem):
    for seed, make in itertools.product(range(100), (tangled, planar)):
        instance = make(problem, seed)
        costs = all_costs(instance)
        ranked = sorted(costs, key=costs.get)
        assert prove_from(instance, ranked[1]) == pytest.approx([costs[ranked[0]]] * 2, rel=1e-9)
