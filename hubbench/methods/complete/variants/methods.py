"""`heuristic`, as the registry finds it."""

import functools
import math

import numpy as np

from hubbench.data.networks.network import Network
from hubbench.methods.complete.variants.layouts import Layout
from hubbench.methods.complete.variants.search import IteratedLocalSearch
from hubbench.methods.method import Settings
from hubbench.methods.search import Incumbent, heuristic_method
from hubbench.problems.complete.instances import CompleteInstance, HubCenter, HubMedian
from hubbench.problems.complete.plain import obstacle


def _heuristic(instance: CompleteInstance, settings: Settings) -> Incumbent[Layout]:
    search = IteratedLocalSearch(instance, settings)
    if obstacle(instance):
        search.incumbent.tighten(math.inf)
    else:
        search.run()
    return search.incumbent


@functools.cache
def load_kernels() -> None:
    """Take toy instances through every kernel."""
    network = Network(np.ones((4, 4)), 1 - np.eye(4))
    for toy in (
        HubCenter(network, p=2, alpha=0.5),
        HubMedian(network, p=2, alpha=0.5, q=1, capacities=np.full(4, 8.0)),
        HubMedian(network, p=2, alpha=0.5, r=2, capacities=np.full(4, 8.0)),
    ):
        IteratedLocalSearch(toy, Settings()).run(kicks=False)


HEURISTIC = heuristic_method(_heuristic, lambda _: load_kernels())
