"""`exact`, as the registry finds it."""

import functools

import numpy as np

from hubbench.data.networks.network import Network
from hubbench.methods.complete.links.branch_and_bound import LinkSearch
from hubbench.methods.complete.nested import methods as nested
from hubbench.methods.complete.nested.allocation import Allocator
from hubbench.methods.method import Settings
from hubbench.methods.search import Incumbent, exact_method
from hubbench.problems.complete.instances import HubLocation, HubMedian
from hubbench.problems.design import Design

_MOST_STEPS = 1e9  # of the heuristic, which take some seconds


def _exact(instance: HubMedian | HubLocation, settings: Settings) -> Incumbent[Design]:
    """Rounding finds good designs sooner than kicks do, but seldom keeps to a `max_length`."""
    kicks = instance.max_length is not None
    incumbent = nested.first_designs(instance, settings, kicks=kicks, most_steps=_MOST_STEPS)
    if not incumbent.solved:
        with incumbent.until_stopped():
            LinkSearch(Allocator(instance, incumbent.deadline), incumbent).run()
    return incumbent


@functools.cache
def _load_kernels() -> None:
    """Take a toy instance through every kernel."""
    nested.load_kernels()
    toy = HubMedian(Network(np.ones((4, 4)), 1 - np.eye(4)), p=3, alpha=0.5, q=2, max_length=2)
    incumbent: Incumbent[Design] = Incumbent(Settings(), lambda design: design)
    LinkSearch(Allocator(toy, incumbent.deadline), incumbent).run()


EXACT = exact_method(_exact, lambda _: _load_kernels())
