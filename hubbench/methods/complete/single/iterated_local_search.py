"""Iterated local search over sets of hubs."""

import math

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.single.local_search import LocalSearch

_TEMPERATURE = 0.001  # a design that is worse by this share is taken up with a chance of 1 in e
_LAST_CHANGE = 0.6  # the chance that a kick ends after a change
_EVEN = 0.1  # each node gets this share of the mean weight on top, so that all are tried


def iterated_local_search(local: LocalSearch, kicks: int, rng: np.random.Generator) -> None:
    """Change the hubs at random, search locally, and go on from there unless it is much worse."""
    costs = local.costs
    appeal = np.sqrt(costs.weight + (_EVEN * costs.weight.mean() or 1.0))
    appeal[~costs.may_open] = 0.0
    value, hubs = math.inf, local.hubs
    seen: dict[bytes, tuple[float, Ints]] = {}
    for _ in range(kicks if len(hubs) else 0):
        if local.incumbent.deadline.passed:
            return
        trial = hubs
        for _ in range(rng.geometric(_LAST_CHANGE)):
            trial = np.sort(_change(local, trial, appeal, rng))
        if (key := trial.tobytes()) not in seen:
            seen[key] = local.improve(trial)
        reached, trial = seen[key]
        if reached <= value * (1 + _TEMPERATURE * rng.exponential()):
            value, hubs = reached, trial


def _change(local: LocalSearch, hubs: Ints, appeal: Floats, rng: np.random.Generator) -> Ints:
    """Close a hub, open one, or do both. A node opens with a chance in proportion to its appeal."""
    growth = (-1, 0, 0, 1)[rng.integers(4)]
    if not local.costs.fewest <= len(hubs) + growth <= local.costs.most:
        growth = 0
    rest, optional = hubs, np.flatnonzero(~local.costs.must_open[hubs])
    if growth <= 0:
        if not len(optional):
            return hubs
        rest = np.delete(hubs, optional[rng.integers(len(optional))])
    if growth < 0:
        return rest
    lots = appeal / rng.exponential(size=len(appeal))
    lots[hubs] = 0.0
    return np.append(rest, lots.argmax()) if lots.any() else hubs
