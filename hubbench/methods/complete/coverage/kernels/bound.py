"""The Lagrangian bound on the flow left out, reduced-cost fixing, and constraint propagation."""

import math

import numpy as np

from hubbench.arrays import Bools, Floats
from hubbench.methods.complete.coverage.kernels.primal_dual import add_cut_duals
from hubbench.methods.complete.coverage.kernels.state import OPEN, CoverBranch, Cuts, Iterate
from hubbench.methods.kernels.compiler import compiled, helper
from hubbench.methods.kernels.deadline import Deadline, spend
from hubbench.methods.kernels.rounding import ROUNDING


@compiled
def least_loss(
    branch: CoverBranch, cuts: Cuts, point: Iterate, too_much: float, deadline: Deadline
) -> float:
    """A bound on the flow that the branch's designs leave out. Also fills the reduced costs.

    Takes from the branch the designs that, by this bound, leave out `too_much` or more.
    """
    allowed, taken, p, r = branch
    (rows, n), opened = allowed.shape, taken[OPEN]
    gains, reduced_costs = np.zeros((rows, n)), point.reduced_costs
    loss = size = add_cut_duals(cuts, gains.reshape(-1))
    worth, chosen, net = gains[OPEN], np.empty(n, np.bool_), np.empty(n)
    for row in range(1, rows):  # hubs gain what exceeds the multiplier of "the node has r hubs"
        for k in range(n):
            net[k] = gains[row, k] - point.linking_duals[row, k]
        last = _choose(allowed[row], taken[row], net, r, chosen)
        assignment_dual = net[last] if last >= 0 else 0.0
        loss, size = loss - r * assignment_dual, size + r * abs(assignment_dual)
        for k in range(n):
            surplus = gains[row, k] - assignment_dual
            counts = allowed[row, k] and (surplus > 0 or k == row - 1 or taken[row, k])
            worth[k] += surplus if counts else 0.0
            reduced_costs[row, k] = 0.0 if counts else -surplus
        spend(deadline, 2 * n)

    last = _choose(allowed[OPEN], opened, worth, p, chosen)
    last_in = worth[last] if last >= 0 else math.inf
    for k in range(n):
        if chosen[k]:
            loss, size = loss - worth[k], size + abs(worth[k])
    loss -= ROUNDING * size
    k = _best_other(allowed[OPEN], chosen, worth)
    first_out = worth[k] if k >= 0 else -math.inf
    if loss >= too_much:
        return loss

    for k in range(n):
        reduced_costs[OPEN, k] = 0.0 if chosen[k] else last_in - worth[k]
        opened[k] |= chosen[k] and loss + worth[k] - first_out >= too_much
    for row in range(rows):
        for k in range(n):
            reduced_costs[row, k] += reduced_costs[OPEN, k] if row != OPEN else 0.0
            allowed[row, k] &= loss + reduced_costs[row, k] < too_much
    return loss


@helper
def _choose(allowed: Bools, taken: Bools, worth: Floats, count: int, chosen: Bools) -> int:
    """Fill up the `taken` to `count` by worth. Returns the last one added, or -1."""
    last = -1
    for k in range(len(worth)):
        chosen[k] = taken[k]
        count -= taken[k]
    for _ in range(count):
        last = _best_other(allowed, chosen, worth)
        chosen[last] = True
    return last


@helper
def _best_other(allowed: Bools, chosen: Bools, worth: Floats) -> int:
    best = -1
    for k in range(len(worth)):
        if allowed[k] and not chosen[k] and (best < 0 or worth[k] > worth[best]):
            best = k
    return best


@compiled
def propagate(branch: CoverBranch, deadline: Deadline) -> bool:
    """Apply the rules of a design until nothing changes. False if the branch holds none."""
    allowed, taken, p, r = branch
    rows, n = allowed.shape
    undecided, before = rows * n + 1, rows * n + 2
    while undecided < before:
        undecided, before = 0, undecided
        for row in range(rows):
            if row != OPEN:  # a hub is one of its own, and a node uses open hubs only
                taken[row, row - 1] |= taken[OPEN, row - 1]
                allowed[OPEN, row - 1] &= allowed[row, row - 1]
            certain, possible, count = 0, 0, p if row == OPEN else r
            for k in range(n):
                allowed[row, k] &= allowed[OPEN, k]
                taken[OPEN, k] |= taken[row, k]
                if taken[row, k] and not allowed[row, k]:
                    return False
                certain += taken[row, k]
                possible += allowed[row, k]
            if not certain <= count <= possible:
                return False
            if count in (certain, possible):
                for k in range(n):
                    is_in = taken[row, k] if count == certain else allowed[row, k]
                    taken[row, k] = allowed[row, k] = is_in
            undecided += possible - certain
            spend(deadline, n)
    return True
