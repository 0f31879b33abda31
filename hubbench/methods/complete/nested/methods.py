"""`exact`, as the registry finds it."""

import functools
import math
from dataclasses import replace

import numpy as np

from hubbench.arrays import Ints
from hubbench.data.networks.network import Network
from hubbench.methods.complete.multiple import methods as multiple
from hubbench.methods.complete.multiple.branch_and_bound import hub_sets
from hubbench.methods.complete.multiple.paths import legs_of
from hubbench.methods.complete.nested.allocation import Allocator
from hubbench.methods.complete.single import methods as single
from hubbench.methods.complete.variants import methods as variants
from hubbench.methods.complete.variants.search import IteratedLocalSearch
from hubbench.methods.kernels.deadline import deadline_at
from hubbench.methods.method import Settings
from hubbench.methods.result import Claim
from hubbench.methods.search import Incumbent, exact_method
from hubbench.problems.complete.checker import check
from hubbench.problems.complete.instances import HubLocation, HubMedian
from hubbench.problems.complete.plain import obstacle
from hubbench.problems.design import Design

_FIRST_STEPS, _MOST_STEPS = 1000, 1e8  # of the heuristic: so many times n³, and the most in all


def first_designs(
    instance: HubMedian | HubLocation,
    settings: Settings,
    *,
    kicks: bool = True,
    most_steps: float = _MOST_STEPS,
) -> Incumbent[Design]:
    """The given design and a short run of the heuristic, or the proof of a plain obstacle."""
    incumbent: Incumbent[Design] = Incumbent(settings, lambda design: design)
    if obstacle(instance):
        incumbent.tighten(math.inf)
        return incumbent
    if settings.start and (value := check(instance, settings.start).objective) is not None:
        incumbent.offer(settings.start, value)
    search = IteratedLocalSearch(instance, Settings(start=settings.start))
    steps = min(_FIRST_STEPS * instance.network.size**3, most_steps)
    search.incumbent.deadline = deadline_at(settings.deadline, steps)
    search.run(kicks=kicks)
    if design := search.incumbent.design:
        incumbent.offer(design, search.incumbent.value)
    return incumbent


def _allocate(allocator: Allocator, incumbent: Incumbent[Design], hubs: Ints) -> None:
    """Offer the best design with these hubs."""
    fixed = allocator.instance.parts.hubs.fixed_costs
    paid = 0.0 if fixed is None else float(fixed[hubs].sum())
    for found in allocator.search(hubs, None, paid, incumbent.cutoff):
        incumbent.offer(allocator.design(found), found.cost)


def _exact(instance: HubMedian | HubLocation, settings: Settings) -> Incumbent[Design]:
    incumbent = first_designs(instance, settings)
    if not incumbent.solved:
        allocator = Allocator(instance, incumbent.deadline)
        with incumbent.until_stopped():
            for found in hub_sets(legs_of(instance), incumbent, screen=allocator.router.screen()):
                _allocate(allocator, incumbent, found.hubs)
    return incumbent


@functools.cache
def load_kernels() -> None:
    """Take toy instances through every kernel."""
    multiple.load_kernels()
    variants.load_kernels()
    network = Network(np.ones((4, 4)), 1 - np.eye(4))
    for capacities in (None, np.array([2.0, 8, 8, 8])):
        toy = HubMedian(network, p=3, alpha=0.5, r=2, capacities=capacities)
        allocator, hubs = Allocator(toy, deadline_at()), np.arange(3)
        list(allocator.search(hubs, None, 0.0, math.inf))
        if screen := allocator.router.screen():
            screen(hubs, np.ones((1, 3), bool), np.zeros(1), math.inf)


_LEVELS = exact_method(_exact, lambda _: load_kernels())


def _is_single(instance: HubMedian | HubLocation) -> bool:
    """Then multiple allocation is a poor bound, and a search of its own has a better one."""
    return instance.r == 1 and instance.parts.hub_network.complete


def _run(instance: HubMedian | HubLocation, settings: Settings) -> Claim:
    if not _is_single(instance):
        return _LEVELS.run(instance, settings)
    if start := settings.start:
        nodes = range(1, instance.network.size + 1)
        settings = replace(settings, start=Design(start.hubs_of(node)[0] for node in nodes))
    return single.EXACT.run(replace(instance, r=None, allocation="single"), settings)


def _warm_up(instance: HubMedian | HubLocation, settings: Settings) -> None:
    warm_up = (single.EXACT if _is_single(instance) else _LEVELS).warm_up
    assert warm_up
    warm_up(instance, settings)


EXACT = replace(_LEVELS, run=_run, warm_up=_warm_up)
