"""Depth-first branch and bound on the undecided nodes of a branch whose hubs are all open."""

import math
from typing import NamedTuple

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.single.kernels.transport import Transport, solve
from hubbench.methods.kernels.compiler import compiled, helper
from hubbench.methods.kernels.deadline import Deadline, expired
from hubbench.methods.kernels.rounding import ROUNDING

_STEPS_OF_A_BRANCH, _STEPS_OF_A_CHOICE = 1000, 10
_WHOLE = 1 - 1e-9  # a load of which this share goes to one hub is not split


class Core(NamedTuple):
    entry: Ints
    """The number of each allocation, by node and hub."""
    residual: Floats
    """What two allocations cost together beyond their linear costs."""
    demand: Floats
    choice: Ints
    """The hub of each node that has been placed."""


class Stack(NamedTuple):
    """The open branches, each with a row for each node that is not yet placed."""

    size: Ints
    nodes: Ints
    cost: Floats
    """Infinite where an allocation is ruled out."""
    paid: Floats
    room: Floats
    duals: Floats


@compiled
def next_design(core: Core, stack: Stack, top: int, cutoff: float, deadline: Deadline) -> int:
    """Search on from the branch `top` for a design that may cost less than `cutoff`.

    Returns the new top: -1 if there is no such design. If no node is left in it, it is the design.
    """
    rows, p = stack.cost[0].shape
    work = Transport(
        np.empty(rows), np.empty((rows, p)), np.empty(p), np.empty(p), np.empty((3, p), np.int64)
    )
    while top >= 0:
        size = stack.size[top]
        if size and expired(deadline, _STEPS_OF_A_BRANCH + _STEPS_OF_A_CHOICE * size * p):
            return top
        if not (_place(core, stack, top) and _bound(core, stack, top, work, cutoff)):
            top -= 1
        elif not stack.size[top]:
            return top
        elif _split(stack, top, work):
            top += 1
    return top


@helper
def _place(core: Core, stack: Stack, top: int) -> bool:
    """Place the nodes that have one hub left. Returns False if one has none."""
    nodes, cost, room = stack.nodes[top], stack.cost[top], stack.room[top]
    size = stack.size[top]
    for i in range(size - 1, -1, -1):
        node, hub, choices = nodes[i], 0, 0
        for k in range(len(room)):
            if core.demand[node] > room[k]:
                cost[i, k] = math.inf
            if cost[i, k] < math.inf:
                hub, choices = k, choices + 1
        if not choices:
            return False
        if choices == 1:
            core.choice[node], size = hub, size - 1
            stack.paid[top] += cost[i, hub]
            room[hub] -= core.demand[node]
            nodes[i] = nodes[size]
            for k in range(len(room)):
                cost[i, k] = cost[size, k]
            residual = core.residual[core.entry[node, hub]]
            for j in range(size):
                for k in range(len(room)):
                    cost[j, k] += residual[core.entry[nodes[j], k]]
    stack.size[top] = size
    return True


@helper
def _bound(core: Core, stack: Stack, top: int, work: Transport, cutoff: float) -> bool:
    """Price the capacities, and fix by reduced cost. Returns False if the branch is ruled out."""
    size, cost, room, duals = stack.size[top], stack.cost[top], stack.room[top], stack.duals[top]
    loads, p, spare = work.loads, len(room), 0.0
    for k in range(p):
        cost[size, k], spare = 0.0, spare + room[k]
    for i in range(size):
        loads[i] = core.demand[stack.nodes[top, i]]
        spare -= loads[i]
    if spare < 0:
        return False
    loads[size] = spare  # the idle room is one more load, which costs nothing anywhere
    solve(work, cost[: size + 1], room, duals, cutoff - stack.paid[top])

    lowest, credit = math.inf, 0.0
    for k in range(p):
        lowest = min(lowest, duals[k])
    for k in range(p):
        duals[k] -= lowest
        credit += duals[k] * room[k]
    total = stack.paid[top]
    for i in range(size):
        total += _least(cost[i], duals, loads[i])
    gap = cutoff - (1 - ROUNDING) * total + (1 + ROUNDING) * credit
    if gap <= 0:
        return False
    for i in range(size):
        limit = _least(cost[i], duals, loads[i]) + gap
        for k in range(p):
            cost[i, k] = math.inf if cost[i, k] + duals[k] * loads[i] > limit else cost[i, k]
    return True


@helper
def _least(cost: Floats, duals: Floats, load: float) -> float:
    least = math.inf
    for k in range(len(cost)):
        least = min(least, cost[k] + duals[k] * load)
    return least


@helper
def _split(stack: Stack, top: int, work: Transport) -> bool:
    """Put a copy on top in which a node has its likeliest hub, and rule that out in the original.

    It is the heaviest node, if possible among those whose load is split. Nothing is done, and False
    returned, while a node waits to be placed.
    """
    size, nodes, cost, paid, room, duals = stack
    row, hub, best = 0, 0, (False, -1.0)
    for i in range(size[top]):
        choices, likeliest = 0, 0
        for k in range(room.shape[1]):
            if cost[top, i, k] < math.inf:
                if not choices or work.sent[i, k] > work.sent[i, likeliest]:
                    likeliest = k
                choices += 1
        if choices == 1:
            return False
        rank = work.sent[i, likeliest] < _WHOLE * work.loads[i], work.loads[i]
        if rank > best:
            row, hub, best = i, likeliest, rank

    size[top + 1], paid[top + 1] = size[top], paid[top]
    for i in range(size[top]):
        nodes[top + 1, i] = nodes[top, i]
        for k in range(room.shape[1]):
            cost[top + 1, i, k] = cost[top, i, k]
    for k in range(room.shape[1]):
        room[top + 1, k], duals[top + 1, k] = room[top, k], duals[top, k]
        cost[top + (k != hub), row, k] = math.inf
    return True
