"""The order of the thresholds: descent with restarts, large neighbourhood search and bisection."""

import math

import numpy as np

from hubbench.methods.complete.center.allocations import Layout
from hubbench.methods.complete.center.feasibility import Failure, FeasibilitySearch
from hubbench.methods.complete.center.thresholds import ThresholdSearch

_FIRST_BRANCHES = 200  # for a question; doubled whenever that does not settle the last one
_LEAST_STRIDE = 0.002  # of the best value: what a question asks for after a success
_SIDE_SHARE = 0.25  # of the branches, for nearby designs, and as much again for the bound
_RESTARTS_UNTIL = 1600  # branches; while searches are short, each starts anew with what is learnt
_OUTGROWN = 1.25  # later ones do so once the needs have grown by this factor
_HALVINGS = 3  # of the gap, in each search for a bound
_BRANCHES_NEARBY = 100
_MOST_FREED = 6  # hubs, in a search for a nearby design


def descend(goal: ThresholdSearch, rng: np.random.Generator) -> None:
    """Improve the design until it is proven optimal, or the deadline ends the search.

    The target strides ahead while designs are found. After a failure it is anything better at all.
    """
    incumbent, branches, stride = goal.incumbent, _FIRST_BRANCHES, math.inf
    proof, known_needs = FeasibilitySearch(goal.rules), 0
    while not incumbent.solved:
        stride = min(stride, (incumbent.value - incumbent.bound) / 2) if incumbent.found else 0.0
        if stride:
            outcome = goal.ask(incumbent.value - stride, _FIRST_BRANCHES)
            stride = 2 * stride if isinstance(outcome, Layout) else 0.0
            continue
        # A search chose its first splits among the needs of that time, so it may pay to start anew.
        if (needs := len(goal.rules.needs.nodes)) > _OUTGROWN * known_needs:
            proof, known_needs = FeasibilitySearch(goal.rules), needs
        outcome = goal.ask(incumbent.value, branches, proof)
        if isinstance(outcome, Layout):
            stride = _LEAST_STRIDE * incumbent.value
        elif outcome is Failure.UNDECIDED:
            _look_nearby(goal, rng, _SIDE_SHARE * branches)
            _raise_bound(goal, _SIDE_SHARE * branches)
            branches *= 2
            if branches <= _RESTARTS_UNTIL:
                known_needs = 0


def _look_nearby(goal: ThresholdSearch, rng: np.random.Generator, branches: float) -> None:
    """Keep the best design's hubs but a few, near an end of its longest path or near any node."""
    incumbent, d = goal.incumbent, goal.rules.lengths.d
    for _ in range(math.ceil(branches / _BRANCHES_NEARBY)):
        if not incumbent.found or incumbent.solved:
            return
        hubs, ends = incumbent.best.hubs, incumbent.best.ends
        hubs = hubs[~goal.rules.required[hubs]]
        spots = [rng.choice(ends), rng.integers(len(d))]
        order = np.argsort(d[np.ix_(spots, hubs)].min(axis=0), kind="stable")
        freed = rng.integers(2, _MOST_FREED + 1)
        goal.ask(
            incumbent.value, _BRANCHES_NEARBY, FeasibilitySearch(goal.rules, hubs[order[freed:]])
        )


def _raise_bound(goal: ThresholdSearch, branches: float) -> None:
    """Bisect for a bound, in case the time runs out."""
    incumbent = goal.incumbent
    ceiling = incumbent.value if incumbent.found else int(goal.rules.candidates.sum())
    for _ in range(_HALVINGS):
        ceiling = min(ceiling, incumbent.value)
        if incumbent.bound >= ceiling:
            return
        target = (incumbent.bound + ceiling) / 2
        if goal.ask(target, branches / _HALVINGS) is Failure.UNDECIDED:
            ceiling = target
