"""The two methods, as the registry finds them."""

import functools
from dataclasses import replace

import numpy as np

from hubbench.arrays import Ints
from hubbench.data.networks.network import Network
from hubbench.methods.complete.multiple.branch_and_bound import hub_sets, prove, root_of
from hubbench.methods.complete.multiple.local_search import (
    descend,
    first_hubs,
    iterated_local_search,
    new_incumbent,
)
from hubbench.methods.complete.multiple.paths import legs_of
from hubbench.methods.method import Settings
from hubbench.methods.search import Incumbent, exact_method, heuristic_method
from hubbench.problems.complete.instances import HubLocation, HubMedian


def _exact(instance: HubMedian | HubLocation, settings: Settings) -> Incumbent[Ints]:
    legs = legs_of(instance)
    incumbent = new_incumbent(legs, settings, first_hubs(legs))
    descend(legs, incumbent, quick=True)
    root = root_of(legs, incumbent)  # first, as a full descent may take all the time
    descend(legs, incumbent, quick=False)
    prove(legs, incumbent, root)
    return incumbent


def _heuristic(instance: HubMedian | HubLocation, settings: Settings) -> Incumbent[Ints]:
    legs = legs_of(instance)
    incumbent = new_incumbent(legs, settings, first_hubs(legs))
    iterated_local_search(legs, incumbent)
    return incumbent


def _toy() -> HubMedian:
    network = Network(np.ones((3, 3)), 1 - np.eye(3))
    return HubMedian(network, p=2, alpha=0.5, allocation="multiple")


@functools.cache
def _load_local_search() -> None:
    _heuristic(_toy(), Settings())


@functools.cache
def load_kernels() -> None:
    """Those of `hub_sets` and of the local search."""
    _load_local_search()
    legs = legs_of(replace(_toy(), max_length=2))
    list(hub_sets(legs, Incumbent(Settings(), lambda design: design)))


EXACT = exact_method(_exact, lambda _: load_kernels())
HEURISTIC = heuristic_method(_heuristic, lambda _: _load_local_search())
