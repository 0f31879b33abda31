"""`exact` and `heuristic` for the center and set covering problems."""

import contextlib
import functools
import math
from dataclasses import replace

import numpy as np

from hubbench.data.networks.network import Network
from hubbench.methods.complete.center.allocations import Layout, design_of, parts_of, rules_for
from hubbench.methods.complete.center.descent import descend
from hubbench.methods.complete.center.thresholds import (
    CenterSearch,
    SetCoverSearch,
    ThresholdSearch,
)
from hubbench.methods.kernels.deadline import OutOfTimeError, deadline_at
from hubbench.methods.method import Settings
from hubbench.methods.search import Incumbent, Search, exact_method, heuristic_method
from hubbench.problems.complete.instances import CompleteInstance, HubCenter, HubSetCover
from hubbench.problems.tolerance import longest_allowed

_HEURISTIC_STEPS = 3e9  # a few seconds
_MOST_NODES_UNAIDED = 100
AID_STEPS = 2e9


def with_first_design(
    instance: CompleteInstance, settings: Settings, allocation: str, search: Search
) -> Settings:
    """Start r-allocation on a large network from a `search` under a quicker `allocation`."""
    if settings.start or not needs_aid(instance):
        return settings
    brief = Settings(deadline=deadline_at(settings.deadline).halved().at, seed=settings.seed)
    first = search(replace(instance, allocation=allocation, r=None), brief)
    return replace(settings, start=first.design)


def needs_aid(instance: CompleteInstance) -> bool:
    return (instance.r or 1) > 1 and instance.network.size > _MOST_NODES_UNAIDED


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
    aid = functools.partial(_search, seed=seed, steps=AID_STEPS)
    settings = with_first_design(instance, settings, "single", aid)
    goal, rng = goal_for(instance, settings, steps), np.random.default_rng(seed)
    size = instance.network.size
    given = goal.rules.around(*parts_of(settings.start, size)) if settings.start else None
    with contextlib.suppress(OutOfTimeError):
        goal.start(int(rng.integers(size)), given)
        descend(goal, rng)
    return goal.incumbent


def _heuristic(instance: HubCenter | HubSetCover, settings: Settings) -> Incumbent[Layout]:
    return _search(instance, settings, settings.seed, _HEURISTIC_STEPS)


def warm_up(instance: CompleteInstance) -> None:
    _load_kernels(instance.allocation, instance.r and min(instance.r, 2))
    if needs_aid(instance):
        _load_kernels("single", None)


@functools.cache
def _load_kernels(allocation: str, r: int | None) -> None:
    """Solve a toy instance that takes the search through every kernel."""
    places = np.arange(8.0)
    network = Network(np.ones((8, 8)), abs(places[:, None] - places))
    _search(HubCenter(network, p=2, alpha=0.5, allocation=allocation, r=r), Settings())


EXACT = exact_method(_search, warm_up)
HEURISTIC = heuristic_method(_heuristic, warm_up)
