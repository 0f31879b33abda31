"""`exact` and `heuristic`."""

import functools
import math

import numpy as np

from hubbench.arrays import Ints
from hubbench.data.networks.network import Network
from hubbench.methods.complete.single.branch_and_bound import AllocationSearch
from hubbench.methods.complete.single.core import CoreSearch
from hubbench.methods.complete.single.costs import costs_of
from hubbench.methods.complete.single.domain import propagated, whole
from hubbench.methods.complete.single.iterated_local_search import iterated_local_search
from hubbench.methods.complete.single.local_search import LocalSearch
from hubbench.methods.complete.single.relaxation import LagrangianRelaxation
from hubbench.methods.kernels.deadline import deadline_at
from hubbench.methods.method import Settings
from hubbench.methods.search import Incumbent, exact_method, heuristic_method
from hubbench.problems.complete.instances import HubLocation, HubMedian

_FIRST_KICKS = 20  # give the tree a design that sets the scale of its steps well
_LAST_KICKS = 500
_ROUGH_GAP = 5e-4  # the heuristic drops a branch that cannot gain this share
_ROUGH_BRANCHES = 200
_ROUGH_TABLE = 200e6  # bytes


def _exact(instance: HubMedian | HubLocation, settings: Settings) -> Incumbent[Ints]:
    local = _first_design(instance, settings, np.random.default_rng(0))
    AllocationSearch(local).run()
    return local.incumbent


def _heuristic(instance: HubMedian | HubLocation, settings: Settings) -> Incumbent[Ints]:
    rng = np.random.default_rng(settings.seed)
    local = _first_design(instance, settings, rng)
    AllocationSearch(local, _ROUGH_GAP, _ROUGH_TABLE).run(_ROUGH_BRANCHES)
    iterated_local_search(local, _LAST_KICKS, rng)
    return local.incumbent


def _first_design(
    instance: HubMedian | HubLocation, settings: Settings, rng: np.random.Generator
) -> LocalSearch:
    local = LocalSearch(costs_of(instance), settings)
    local.start()
    iterated_local_search(local, _FIRST_KICKS, rng)
    return local


@functools.cache
def _load_kernels() -> None:
    """Take a toy instance through every kernel."""
    network = Network(np.ones((3, 3)), 1 - np.eye(3))
    toy = HubMedian(network, p=2, alpha=0.5, required=(1, 2), max_length=9)
    costs = _first_design(toy, Settings(), np.random.default_rng(0)).costs
    domain = propagated(costs, whole(costs))
    assert domain is not None
    relaxation = LagrangianRelaxation.of(costs, domain)
    relaxation.step()
    relaxation.sharpen(0.0, math.inf)
    relaxation.step()
    CoreSearch(relaxation).next(0.0, deadline_at())


EXACT = exact_method(_exact, lambda _: _load_kernels())
HEURISTIC = heuristic_method(_heuristic, lambda _: _load_kernels())
