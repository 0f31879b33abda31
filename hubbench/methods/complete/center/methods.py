"""`exact` and `heuristic` for the center and set covering problems."""

import contextlib
import functools
import math
from dataclasses import replace
from typing import Any

import numpy as np

from hubbench.data.networks.network import Network
from hubbench.methods.complete.center.allocations import Layout, design_of, parts_of, rules_for
from hubbench.methods.complete.center.descent import descend
from hubbench.methods.complete.center.thresholds import (
    CenterSearch,
    SetCoverSearch,
    ThresholdSearch,
)
from hubbench.methods.complete.variants import methods as variants
from hubbench.methods.complete.variants.search import IteratedLocalSearch
from hubbench.methods.kernels.deadline import OutOfTimeError, deadline_at
from hubbench.methods.method import Settings
from hubbench.methods.search import Incumbent, Search, exact_method, heuristic_method
from hubbench.problems.complete.instances import CompleteInstance, HubCenter, HubSetCover
from hubbench.problems.complete.plain import obstacle
from hubbench.problems.tolerance import longest_allowed

_HEURISTIC_STEPS = 3e9  # a few seconds
_MOST_NODES_UNAIDED = 100
_AID_STEPS = 100  # of the iterated local search: so many times n³
STEPS_AFTER_AID = 1.5e9  # of `heuristic`


def aided(search: Search, *, proves: bool) -> Search:
    """The same search, which on a large variant starts from the iterated local search."""

    def run(instance: CompleteInstance, settings: Settings) -> Incumbent[Any]:
        if not needs_aid(instance) or obstacle(instance):
            return search(instance, settings)
        aid = IteratedLocalSearch(instance, settings)
        first, whole = aid.incumbent, aid.incumbent.deadline
        until = whole.halved().at if proves else whole.at
        first.deadline = deadline_at(until, _AID_STEPS * instance.network.size**3)
        aid.run()
        if whole.passed and first.found and not proves:
            return first
        return search(instance, replace(settings, start=first.design or settings.start))

    return run


def needs_aid(instance: CompleteInstance) -> bool:
    is_variant = bool(instance.r or instance.required or instance.candidates)
    return is_variant and instance.network.size > _MOST_NODES_UNAIDED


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
    steps = STEPS_AFTER_AID if needs_aid(instance) else _HEURISTIC_STEPS
    return _search(instance, settings, settings.seed, steps)


def warm_up(instance: CompleteInstance) -> None:
    _load_kernels(instance.allocation, instance.r and min(instance.r, 2))
    if needs_aid(instance):
        variants.load_kernels()


@functools.cache
def _load_kernels(allocation: str, r: int | None) -> None:
    """Solve a toy instance that takes the search through every kernel."""
    places = np.arange(8.0)
    network = Network(np.ones((8, 8)), abs(places[:, None] - places))
    _search(HubCenter(network, p=2, alpha=0.5, allocation=allocation, r=r), Settings())


EXACT = exact_method(aided(_search, proves=True), warm_up)
HEURISTIC = heuristic_method(aided(_heuristic, proves=False), warm_up)
