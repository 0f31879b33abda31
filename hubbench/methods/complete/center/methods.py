"""`exact` and `heuristic` for the center and set covering problems."""

import contextlib
import functools
import math

import numpy as np

from hubbench.data.networks.network import Network
from hubbench.methods.complete.center.allocations import Layout, design_of, parts_of, rules_for
from hubbench.methods.complete.center.descent import descend
from hubbench.methods.complete.center.thresholds import (
    CenterSearch,
    SetCoverSearch,
    ThresholdSearch,
)
from hubbench.methods.kernels.deadline import OutOfTimeError
from hubbench.methods.method import Settings
from hubbench.methods.search import Incumbent, exact_method, heuristic_method
from hubbench.problems.complete.instances import HubCenter, HubSetCover
from hubbench.problems.tolerance import longest_allowed

_HEURISTIC_STEPS = 3e9  # a few seconds


def goal_for(
    instance: HubCenter | HubSetCover, settings: Settings, steps: float = math.inf
) -> ThresholdSearch:
    incumbent = Incumbent(settings, design_of, most_steps=steps)
    rules = rules_for(instance, incumbent.deadline)
    if isinstance(instance, HubCenter):
        return CenterSearch(rules, incumbent, instance.p)
    return SetCoverSearch(rules, incumbent, longest_allowed(instance.beta))


def _search(
    instance: HubCenter | HubSetCover, settings: Settings, seed: int = 0, steps: float = math.inf
) -> Incumbent[Layout]:
    goal, rng = goal_for(instance, settings, steps), np.random.default_rng(seed)
    size = instance.network.size
    given = goal.rules.around(*parts_of(settings.start, size)) if settings.start else None
    with contextlib.suppress(OutOfTimeError):
        goal.start(int(rng.integers(size)), given)
        descend(goal, rng)
    return goal.incumbent


def _heuristic(instance: HubCenter | HubSetCover, settings: Settings) -> Incumbent[Layout]:
    return _search(instance, settings, settings.seed, _HEURISTIC_STEPS)


@functools.cache
def load_kernels(allocation: str, r: int | None) -> None:
    """Solve a toy instance that takes the search through every kernel."""
    places = np.arange(8.0)
    network = Network(np.ones((8, 8)), abs(places[:, None] - places))
    _search(
        HubCenter(network, p=2, alpha=0.5, allocation=allocation, r=r and min(r, 2)), Settings()
    )


EXACT = exact_method(_search, lambda given: load_kernels(given.allocation, given.r))
HEURISTIC = heuristic_method(_heuristic, lambda given: load_kernels(given.allocation, given.r))
