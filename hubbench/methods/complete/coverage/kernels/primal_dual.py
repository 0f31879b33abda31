"""Primal-dual steps towards the relaxation's optimum (the method of Chambolle and Pock).

No proof rests on them: `bound` is valid for any multipliers that they leave.
"""

import math

import numpy as np

from hubbench.arrays import Bools, Floats, Ints
from hubbench.methods.complete.coverage.kernels.state import (
    OPEN,
    CoverBranch,
    Cuts,
    Iterate,
    Ranking,
)
from hubbench.methods.kernels.compiler import compiled, helper
from hubbench.methods.kernels.deadline import Deadline, spend

_PRIMAL_STEP = 0.7
_DUAL_STEP = 0.33  # the steps begin to swing once their product passes about 0.4
_LEAST_NODE_FLOW = 0.1  # of the mean, so that a node in few cuts has a finite step
_ACCURACY = 1e-9  # of a row's sum
_MOST_TRIES = 60  # to reach that; even halving would do
_WHOLE = 1 + 1e-15  # a pair's duals, but for rounding


@compiled
def iterate(
    branch: CoverBranch,
    ranking: Ranking,
    cuts: Cuts,
    point: Iterate,
    count: int,
    deadline: Deadline,
) -> None:
    """Take `count` steps, which change the point and the cuts' duals in place."""
    fractional, linking = point.fractional, point.linking_duals
    rows, n = fractional.shape
    node_flows, steps = np.zeros(rows), np.zeros((rows, n))
    _choose_steps(cuts, point, node_flows, steps)
    gains, ahead = np.zeros((rows, n)), np.zeros((rows, n))
    flat_gains, flat_ahead = gains.reshape(-1), ahead.reshape(-1)
    shifts, targets = np.zeros(rows), np.empty(n)
    add_cut_duals(cuts, flat_gains)
    for _ in range(count):
        for row in range(rows - 1, -1, -1):  # the open hubs last, after their linking duals
            hubs, size = ranking.hubs[row], ranking.allowed[row]
            for a in range(size):
                k = hubs[a]
                gains[OPEN, k] += linking[row, k]
                targets[a] = fractional[row, k] + steps[row, k] * (gains[row, k] - linking[row, k])
                gains[row, k] = 0.0
            total, floor = branch.p if row == OPEN else branch.r, branch.taken[row]
            shifts[row] = _project(targets, hubs[:size], steps[row], floor, total, shifts[row])
            for a in range(size):
                k = hubs[a]
                ahead[row, k] = 2 * targets[a] - fractional[row, k]
                fractional[row, k] = targets[a]
            spend(deadline, 8 * size)
        for row in range(1, rows):
            for a in range(ranking.allowed[row]):
                k = ranking.hubs[row, a]
                excess = ahead[row, k] - ahead[OPEN, k]
                moved = linking[row, k] + _DUAL_STEP * node_flows[row] * excess
                linking[row, k] = moved if k == row - 1 else max(moved, 0.0)  # a hub serves itself
        _move_cut_duals(cuts, flat_ahead)
        add_cut_duals(cuts, flat_gains)
        spend(deadline, 2 * len(cuts.members) + 8 * len(cuts.pairs))


@helper
def _choose_steps(cuts: Cuts, point: Iterate, node_flows: Floats, steps: Floats) -> None:
    """A variable's step is inverse to the flow that pulls at it."""
    rows, n = steps.shape
    total = 0.0
    for c in range(len(cuts.pairs)):
        total += cuts.flows[c]
        first, end = cuts.offsets[c], cuts.offsets[c + 1]
        if rows > 1 and (first == end or cuts.members[first] >= n):
            node_flows[1 + cuts.pairs[c] // n] += cuts.flows[c]
            node_flows[1 + cuts.pairs[c] % n] += cuts.flows[c]
        else:
            for place in range(first, end):
                steps[OPEN, cuts.members[place]] += cuts.flows[c]
    for row in range(1, rows):
        node_flows[row] += _LEAST_NODE_FLOW * total / n
        for k in range(n):
            steps[row, k] = _PRIMAL_STEP / node_flows[row]
            if point.fractional[row, k] > 0 or point.linking_duals[row, k] != 0:
                steps[OPEN, k] += node_flows[row]
    for k in range(n):
        steps[OPEN, k] = _PRIMAL_STEP / (steps[OPEN, k] + total / n)


@helper
def _project(
    targets: Floats, hubs: Ints, steps: Floats, floors: Bools, total: float, shift: float
) -> float:
    """Lower each target by its step times a shift, and clip it, so that they sum to `total`.

    Newton's method finds the shift, from the one that is given. Returns the shift.
    """
    low, high = -math.inf, math.inf
    for _ in range(_MOST_TRIES):
        excess, slope = -total, 0.0
        for a, k in enumerate(hubs):
            fraction = targets[a] - steps[k] * shift
            excess += min(max(fraction, floors[k]), 1.0)
            slope += steps[k] * (floors[k] < fraction < 1)
        if abs(excess) < _ACCURACY:
            break
        low, high = (shift, high) if excess > 0 else (low, shift)
        shift += excess / slope
        if not low < shift < high:
            least, most = math.inf, -math.inf
            for a, k in enumerate(hubs):
                least = min(least, (targets[a] - 1) / steps[k])
                most = max(most, targets[a] / steps[k])
            shift = (max(low, least) + min(high, most)) / 2
    for a, k in enumerate(hubs):
        targets[a] = min(max(targets[a] - steps[k] * shift, floors[k]), 1.0)
    return shift


@helper
def _move_cut_duals(cuts: Cuts, fractional: Floats) -> None:
    """Raise the duals of the violated cuts, and project each pair's to a sum of 1 at most."""
    duals, first, total = cuts.duals, 0, 0.0
    for c in range(len(duals)):
        lack = 1.0
        for place in range(np.uint64(cuts.offsets[c]), np.uint64(cuts.offsets[c + 1])):
            lack -= fractional[cuts.members[place]]
        duals[c] = max(0.0, duals[c] + _DUAL_STEP * lack)
        total += duals[c]
        if c + 1 < len(duals) and cuts.pairs[c + 1] == cuts.pairs[c]:
            continue
        if first == c:
            duals[c] = min(total, 1.0)
        else:
            while total > _WHOLE:
                positive = 0
                for other in range(first, c + 1):
                    positive += duals[other] > 0
                excess, total = (total - 1) / positive, 0.0
                for other in range(first, c + 1):
                    duals[other] = max(0.0, duals[other] - excess)
                    total += duals[other]
        first, total = c + 1, 0.0


@helper
def add_cut_duals(cuts: Cuts, gains: Floats) -> float:
    """Add each cut's dual times its pair's flow to its members' `gains`. Returns their sum."""
    total = 0.0
    for c in range(len(cuts.duals)):
        flow = cuts.duals[c] * cuts.flows[c]
        if flow > 0:
            total += flow
            for place in range(np.uint64(cuts.offsets[c]), np.uint64(cuts.offsets[c + 1])):
                gains[cuts.members[place]] += flow
    return total
