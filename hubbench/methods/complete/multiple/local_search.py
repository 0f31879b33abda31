"""Iterated local search, whose moves swap, add or drop one hub."""

import math

import numpy as np

from hubbench.arrays import Ints
from hubbench.methods.complete.multiple.branch import HubBranch
from hubbench.methods.complete.multiple.kernels.paths import (
    Legs,
    cheapest_paths,
    transport_with_each,
)
from hubbench.methods.complete.multiple.paths import cost_of, transport
from hubbench.methods.kernels.deadline import Deadline
from hubbench.methods.method import Settings
from hubbench.methods.search import Incumbent
from hubbench.methods.tree import GAP
from hubbench.problems.design import Design

_SHORTLIST = 12  # new hubs that a quick move evaluates; the best is nearly always among them
_KICKS = 60  # in a row that find nothing better, which end the search; on fewer nodes, one for each
_LARGEST_KICK = 3  # hubs moved at once; a descent undoes fewer, and more is a fresh start


def new_incumbent(legs: Legs, settings: Settings, hubs: Ints) -> Incumbent[Ints]:
    incumbent: Incumbent[Ints] = Incumbent(settings, lambda best: Design(hubs=(best + 1).tolist()))
    offer(legs, incumbent, hubs)
    if settings.start:
        offer(legs, incumbent, np.array(settings.start.hubs) - 1)
    return incumbent


def offer(legs: Legs, incumbent: Incumbent[Ints], hubs: Ints) -> float:
    """Returns the cost of the hubs, which is infinite if there was no time to compute it."""
    incumbent.offer(hubs, cost := cost_of(legs, hubs, incumbent.deadline))
    return cost


def first_hubs(legs: Legs) -> Ints:
    """A design at once: the best single hub, or the `p` nodes that have the most flow."""
    flows = legs.flows.sum(axis=0) + legs.flows.sum(axis=1)
    order = np.argsort(
        legs.fixed + legs.access.sum(axis=1) if legs.fewest == 1 else -flows, kind="stable"
    )
    return HubBranch.root(legs).cheapest(legs, np.argsort(order).astype(float))


def descend(legs: Legs, incumbent: Incumbent[Ints], *, quick: bool) -> None:
    """Improve the incumbent until no move helps."""
    _descend_from(legs, incumbent, incumbent.best, incumbent.value, quick)


def _descend_from(
    legs: Legs, incumbent: Incumbent[Ints], hubs: Ints, cost: float, quick: bool
) -> None:
    """Take the hubs in turn, and make each one's best move."""
    turn = failures = 0
    while failures <= len(hubs) and not incumbent.deadline.passed:
        turn = (turn + 1) % (len(hubs) + 1)
        moved, reached = _best_move(legs, hubs, turn, quick, incumbent.deadline)
        failures += 1
        if reached < cost * (1 - GAP):
            hubs, cost, failures = moved, reached, 0
            incumbent.offer(hubs, cost)


def _best_move(
    legs: Legs, hubs: Ints, turn: int, quick: bool, deadline: Deadline
) -> tuple[Ints, float]:
    """Swap or drop the hub in place `turn`. On the turn after the last hub's, add one."""
    best = hubs, math.inf
    kept = np.concatenate((hubs[:turn], hubs[turn + 1 :]))
    paths = np.empty_like(legs.flows)
    if len(kept) >= legs.most or legs.required[hubs[turn : turn + 1]].any():
        return best
    if not cheapest_paths(legs, kept, paths, deadline):
        return best
    fixed = float(legs.fixed[kept].sum())
    if len(kept) >= legs.fewest:
        best = kept, fixed + transport(legs, paths)

    extras = _others(legs, hubs)
    if quick:  # rank the nodes as if transfer were free and each node had one hub
        nearest = legs.access[kept].min(axis=0, initial=math.inf)
        estimates = legs.fixed + np.minimum(legs.access, nearest).sum(axis=1)
        extras = extras[np.argsort(estimates[extras], kind="stable")[:_SHORTLIST]]
    costs = fixed + legs.fixed[extras] + transport_with_each(legs, kept, paths, extras, deadline)
    if costs.min(initial=math.inf) < best[1]:
        joined = np.concatenate((kept[:turn], [extras[costs.argmin()]], kept[turn:]))
        best = joined, float(costs.min())
    return best


def _others(legs: Legs, hubs: Ints) -> Ints:
    others = legs.candidates.copy()
    others[hubs] = False
    return np.flatnonzero(others)


def iterated_local_search(legs: Legs, incumbent: Incumbent[Ints]) -> None:
    """Move a few of the incumbent's hubs at random and descend, until that keeps failing."""
    rng = np.random.default_rng(incumbent.settings.seed)
    for quick in (True, False):
        descend(legs, incumbent, quick=quick)
    failures = 0
    while failures < min(_KICKS, len(legs.fixed)) and not incumbent.deadline.passed:
        before, cutoff = incumbent.best, incumbent.cutoff
        others, movable = _others(legs, before), len(before) - int(legs.required.sum())
        count = min(int(rng.integers(_LARGEST_KICK)) + 1, movable, len(others))
        hubs = rng.permutation(before)
        hubs = hubs[np.argsort(legs.required[hubs], kind="stable")]
        hubs[:count] = rng.choice(others, count, replace=False)
        _descend_from(legs, incumbent, hubs, offer(legs, incumbent, hubs), quick=True)
        failures += 1
        if incumbent.value < cutoff:
            descend(legs, incumbent, quick=False)
            failures = 0
