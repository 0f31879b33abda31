"""`exact`, as the registry finds it."""

import contextlib
import functools
import math

import numpy as np

from hubbench.arrays import Ints
from hubbench.data.networks.network import Network
from hubbench.methods.complete.links.enumeration import link_sets
from hubbench.methods.complete.multiple import methods as multiple
from hubbench.methods.complete.multiple.branch_and_bound import hub_sets
from hubbench.methods.complete.multiple.paths import legs_of
from hubbench.methods.complete.nested.allocation import Allocator
from hubbench.methods.complete.variants import methods as variants
from hubbench.methods.complete.variants.search import IteratedLocalSearch
from hubbench.methods.kernels.deadline import OutOfTimeError, deadline_at
from hubbench.methods.method import Settings
from hubbench.methods.search import Incumbent, exact_method
from hubbench.problems.complete.checker import check
from hubbench.problems.complete.instances import HubLocation, HubMedian
from hubbench.problems.complete.plain import obstacle
from hubbench.problems.design import Design

_FIRST_STEPS = 3e8  # of the heuristic, which are a second or so


def first_designs(instance: HubMedian | HubLocation, settings: Settings) -> Incumbent[Design]:
    """The given design and one descent of the heuristic, or the proof of a plain obstacle."""
    incumbent: Incumbent[Design] = Incumbent(settings, lambda design: design)
    if obstacle(instance):
        incumbent.tighten(math.inf)
        return incumbent
    if settings.start and (value := check(instance, settings.start).objective) is not None:
        incumbent.offer(settings.start, value)
    search = IteratedLocalSearch(instance, Settings(start=settings.start))
    search.incumbent.deadline = deadline_at(settings.deadline, _FIRST_STEPS)
    search.run(kicks=False)
    if design := search.incumbent.design:
        incumbent.offer(design, search.incumbent.value)
    return incumbent


def _allocate(allocator: Allocator, incumbent: Incumbent[Design], hubs: Ints) -> None:
    """Offer the best design with these hubs."""
    parts = allocator.instance.parts
    if parts.hub_network.complete:
        paid = 0.0 if parts.hubs.fixed_costs is None else float(parts.hubs.fixed_costs[hubs].sum())
        for found in allocator.search(hubs, None, paid, incumbent.cutoff):
            incumbent.offer(allocator.design(found), found.cost)
        return
    for backbone in link_sets(allocator.instance, hubs, incumbent):
        for found in allocator.search(hubs, backbone.ways, backbone.paid, incumbent.cutoff):
            incumbent.offer(allocator.design(found, backbone.links.tolist()), found.cost)


def _exact(instance: HubMedian | HubLocation, settings: Settings) -> Incumbent[Design]:
    incumbent = first_designs(instance, settings)
    if not incumbent.solved:
        allocator = Allocator(instance, incumbent.deadline)
        with contextlib.suppress(OutOfTimeError):
            for found in hub_sets(legs_of(instance), incumbent):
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
        list(Allocator(toy, deadline_at()).search(np.arange(3), None, 0.0, math.inf))


EXACT = exact_method(_exact, lambda _: load_kernels())
