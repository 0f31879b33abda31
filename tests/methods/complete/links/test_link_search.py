"""The search over hubs and links, on networks that are large enough for its bound to matter."""

import functools
import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
import variant_oracle as oracle

import hubbench
from hubbench.methods.complete.links import branch_and_bound, listing, methods
from hubbench.methods.complete.links.branch_and_bound import LinkSearch
from hubbench.methods.complete.links.model import model_of
from hubbench.methods.complete.links.relaxation import Relaxation
from hubbench.methods.complete.multiple.branch import HubBranch
from hubbench.methods.complete.multiple.paths import legs_of
from hubbench.methods.complete.multiple.rows import Rows
from hubbench.methods.complete.nested import allocation as allocating
from hubbench.methods.complete.nested.allocation import Allocator
from hubbench.methods.kernels.deadline import deadline_at
from hubbench.methods.method import Settings
from hubbench.methods.search import Incumbent

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
SIZE = 6
LIMITED = [seed for seed in range(300) if seed % 5 > 2 and seed % 4 < 2]  # with q and max_length


@functools.cache
def skewed(seed):
    """An uncapacitated instance whose kind goes by the seed, and the cost of each backbone."""
    rng = np.random.default_rng(seed)
    points = 100 * rng.random((SIZE, 2))
    lengths = np.linalg.norm(points[:, None] - points, axis=2)
    lengths *= rng.uniform(1, 2, lengths.shape) if seed % 3 == 2 else 1
    network = hubbench.Network(rng.random(lengths.shape) ** 3, lengths)
    given = {"alpha": rng.choice([0.3, 0.8]), "allocation": ("single", "multiple")[seed % 2]}
    if seed % 5 > 2:
        given["max_length"] = lengths.max() * (given["alpha"] + rng.uniform(0.1, 0.6))
    if seed % 4 < 2:
        instance = hubbench.HubMedian(network, p=4, q=int(rng.integers(3, 6)), **given)
    else:
        paid = {"fixed_costs": 80 * rng.random(SIZE), "link_costs": 20 * rng.random()}
        instance = hubbench.HubLocation(network, candidates=[1, 2, 3, 4, 6], **paid, **given)
    return instance, dict(backbones(instance))


def backbones(instance):
    """By brute force: each feasible choice of hubs and links, with its least cost."""
    c, w, nodes = instance.links, instance.flows, np.arange(SIZE)
    for hubs, links in oracle._hubs_and_links(instance):
        ways = np.where(np.eye(SIZE), 0, math.inf)
        for k, l in links:
            ways[k, l], ways[l, k] = c[k, l], c[l, k]
        for m in hubs:
            ways = np.minimum(ways, ways[:, m, None] + ways[m])
        if instance.single:
            hub = np.array([*itertools.product(*([i] if i in hubs else hubs for i in nodes))])
            paths = c[nodes, hub][:, :, None] + c[hub, nodes][:, None]
            paths += instance.alpha * ways[hub[:, :, None], hub[:, None]]
        else:
            ends = itertools.product(hubs, repeat=2)
            paths = [c[:, k, None] + instance.alpha * ways[k, l] + c[l] for k, l in ends]
            paths = np.min(paths, axis=0)[None]
        paths = paths[paths.max(axis=(1, 2)) <= (instance.max_length or math.inf)]
        paid = 0
        if isinstance(instance, hubbench.HubLocation):
            paid = instance.fixed_costs[[*hubs]].sum() + sum(instance.link_costs[e] for e in links)
        if len(paths):
            yield (hubs, links), paid + (w * paths).sum(axis=(1, 2)).min()


def assert_optimal_from_nothing(seeds):
    for instance, costs in map(skewed, seeds):
        incumbent = Incumbent(Settings(), lambda design: design)
        LinkSearch(Allocator(instance, incumbent.deadline), incumbent).run()
        assert incumbent.solved
        assert incumbent.value == pytest.approx(min(costs.values(), default=math.inf), rel=1e-8)


def test_it_agrees_with_brute_force():
    assert_optimal_from_nothing(range(20))


@pytest.mark.slow
def test_it_agrees_with_enumeration_on_many_networks():
    assert_optimal_from_nothing(range(20, 300))


@pytest.mark.parametrize(
    "limits",
    [{"_MOST_POTENTIALS": 150}, {"_MEMORY": 0, "_STALL": 5}, {"_STALL": math.inf}],
    ids=["set by set", "no room for multipliers", "no steps"],
)
def test_the_optimum_is_the_same_with_fewer_means(limits, monkeypatch):
    for name, value in limits.items():
        monkeypatch.setattr(branch_and_bound, name, value)
    assert_optimal_from_nothing([0, 1, 4, 9, 13])  # four hubs, and 32 pairs with the padding


@pytest.mark.parametrize(
    ("seeds", "most_choices"),
    [
        (range(20), 0),
        (LIMITED[:8], math.inf),
        pytest.param(LIMITED[8:], math.inf, marks=pytest.mark.slow),
    ],
    ids=["by splitting", "by listing", "by listing on many networks"],
)
def test_it_reaches_each_backbone_below_the_cutoff(seeds, most_choices, monkeypatch):
    """Here no design is ever accepted, so that a lucky rounding cannot hide a lost one."""
    monkeypatch.setattr(listing, "_MOST_CHOICES", most_choices)
    for instance, costs in map(skewed, seeds):
        if len(costs) > 10:
            *better, last = sorted(costs.values())[:10]
            offered, incumbent = [], Incumbent(Settings(), lambda design: design)
            incumbent.offer("a design", last)
            monkeypatch.setattr(incumbent, "offer", lambda _, cost, to=offered: to.append(cost))
            LinkSearch(Allocator(instance, incumbent.deadline), incumbent).run()
            for cost in better:
                assert cost >= incumbent.cutoff or np.isclose(offered, cost, rtol=1e-8).any()


def test_no_backbone_costs_less_than_its_bound_and_the_best_bound_is_close():
    gaps = []
    for instance, costs in filter(lambda both: both[1], map(skewed, range(20))):
        legs, best, highest = legs_of(instance), min(costs.values()), 0
        root, rows, path = HubBranch.root(legs), Rows(legs), best / instance.flows.sum()
        relaxation = Relaxation.of(model_of(instance, legs), deadline_at(), root, path)
        for widths in path * np.geomspace(0.15, 0.001, 300).reshape(10, -1):
            rows.separate(root, quick=True)
            base, reduced_costs = relaxation.ascend(widths, rows.covers)
            root.fractional[root.hubs] = relaxation.levels.hubs
            highest = max(highest, base + reduced_costs[root.cheapest(legs, reduced_costs)].sum())
            gains = np.zeros((SIZE, SIZE))
            gains[np.ix_(root.hubs, root.hubs)] = relaxation.gains.links
            for (hubs, links), cost in costs.items():
                pairs = itertools.combinations(hubs, 2)
                lost = sum(max(-gains[e] if e in links else gains[e], 0) for e in pairs)
                assert base + reduced_costs[[*hubs]].sum() + lost <= cost
        gaps.append(1 - highest / best)
    assert np.median(gaps) < 0.005


def test_the_warm_up_lists_backbones(monkeypatch):
    calls, bound = [], branch_and_bound.bound_backbones
    monkeypatch.setattr(
        branch_and_bound, "bound_backbones", lambda *given: calls.append(1) or bound(*given)
    )
    methods._load_kernels.__wrapped__()
    assert calls


@pytest.mark.parametrize(
    ("module", "limit", "given"),
    [(branch_and_bound, "_MOST_POTENTIALS", {"q": 3}), (allocating, "_MOST_SHARES", {"r": 2})],
)
def test_a_lack_of_memory_is_not_blamed_on_the_time(module, limit, given, monkeypatch):
    methods._load_kernels()
    monkeypatch.setattr(module, limit, 0)
    result = hubbench.solve(hubbench.HubMedian(hubbench.load("cab15"), p=4, alpha=0.8, **given))
    assert result.status == "feasible"
    assert "memory" in result.message


@pytest.mark.parametrize("allocation", ["single", "multiple"])
def test_links_that_all_tie_are_not_listed(allocation):
    """With free transfer each of the 262,144 trees costs what the complete network does."""
    complete = hubbench.HubMedian(hubbench.load("cab15"), p=8, alpha=0, allocation=allocation)
    result = hubbench.solve(replace(complete, q=7), time_limit=60)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(hubbench.solve(complete).objective)
