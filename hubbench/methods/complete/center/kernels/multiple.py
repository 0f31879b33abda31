"""Constraint propagation in multiple allocation.

A need is a node to reach, or an end of a pair to cover, the start first.
"""

import math

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.center.kernels.counting import DEAD, NARROWED, SETTLED, count_hubs
from hubbench.methods.complete.center.kernels.state import (
    Lengths,
    Needs,
    Question,
    Ranges,
    generous,
    path,
)
from hubbench.methods.kernels.compiler import compiled, helper, inlined, subroutine
from hubbench.methods.kernels.deadline import Deadline, spend

_UNFILLED = -1.0  # as the first of a row of lengths


@compiled
def propagate(
    lengths: Lengths,
    leads: Floats,
    question: Question,
    needs: Needs,
    branch: Ranges,
    deadline: Deadline,
) -> bool:
    """Draw the conclusions from a branch's open and barred hubs. False if it holds no design.

    `leads` is a table for `undominated`, which starts as NaN and is kept between calls.
    """
    for row in range(len(needs.nodes)):
        needs.sizes[row] = 1
    outcome = NARROWED
    while outcome == NARROWED:
        outcome = serve(lengths, leads, question, needs, branch, deadline)
        if outcome == SETTLED:
            outcome = count_hubs(question, needs, branch, deadline)
    return outcome != DEAD


@subroutine
def _serve_nodes(d: Floats, needs: Needs, branch: Ranges, deadline: Deadline) -> int:
    """For each node with no open hub within its reach, list the hubs that are."""
    for row, i in enumerate(needs.nodes):
        if needs.partners[row] == row and needs.sizes[row]:
            size, met = 0, False
            for k in range(len(d)):
                near = (d[i, k] <= branch.reach[i]) & (branch.greatest[k] >= 0)
                needs.options[row, size] = k
                size += near
                if near and branch.least[k] >= 0:
                    branch.reach[i], met = d[i, k], True
            spend(deadline, len(d))
            needs.sizes[row], needs.unserved[row] = 0 if met else size, not met
            if not met and size <= 1:
                return _forced(needs, row, branch)
    return SETTLED


@subroutine
def serve(
    lengths: Lengths,
    leads: Floats,
    question: Question,
    needs: Needs,
    branch: Ranges,
    deadline: Deadline,
) -> int:
    """Serve the nodes. Then for each uncovered pair, list two sets that must each give a hub."""
    outcome = _serve_nodes(lengths.d, needs, branch, deadline)
    if outcome != SETTLED:
        return outcome
    d, n, rows = lengths.d, len(lengths.d), len(needs.nodes)
    opened, possible = _not_negative(branch.least), _not_negative(branch.greatest)
    limit, last_hub = generous(question.limit), len(opened) + 1 >= question.most

    # Ends with the same node and factor share their two rows of legs, which are filled on demand.
    slot_of, slots, count = np.full(2 * n, -1), np.empty(rows, np.int64), 0
    for row, node in enumerate(needs.nodes):
        key = node + n * (factor_of(lengths, needs, row) != lengths.collection)
        if slot_of[key] < 0:
            slot_of[key] = count
            count += 1
        slots[row] = slot_of[key]
    by_open, by_any, hubs = np.empty((count, n)), np.empty((count, n)), np.empty(n, np.int64)
    for slot in range(count):
        by_open[slot, 0] = by_any[slot, 0] = _UNFILLED

    for row, other in enumerate(needs.partners):
        if other == row or needs.sizes[row] == 0 or needs.places[row] >= 0:
            continue
        i, near, here = needs.nodes[row], factor_of(lengths, needs, row), by_open[slots[row]]
        j, far = needs.nodes[other], factor_of(lengths, needs, other)
        if here[0] == _UNFILLED:
            spend(deadline, two_legs(lengths, i, near, opened, limit, here))
        if row < other and _shortest(here, far, d[j], opened) <= question.limit:
            needs.sizes[row] = needs.sizes[other] = 0
            needs.unserved[row] = needs.unserved[other] = False
            continue
        there = by_open[slots[other]] if last_hub else by_any[slots[other]]
        if there[0] == _UNFILLED:
            partners = opened
            if not last_hub:
                partners = hubs[: undominated(lengths, leads, j, far, possible, hubs, deadline)]
            spend(deadline, two_legs(lengths, j, far, partners, limit, there))
        size = 0
        for k in possible:
            first, last = near * d[i, k], far * d[j, k]
            shortest = min(first + there[k], here[k] + last, first + last)
            needs.options[row, size] = k
            size += (shortest <= limit) & (branch.least[k] < 0)
        spend(deadline, 2 * len(possible))
        needs.sizes[row], needs.unserved[row] = size, True
        if size <= 1:
            return _forced(needs, row, branch)
    return SETTLED


@inlined
def factor_of(lengths: Lengths, needs: Needs, row: int) -> float:
    return lengths.collection if row <= needs.partners[row] else lengths.distribution


@inlined
def _shortest(legs: Floats, factor: float, distances: Floats, hubs: Ints) -> float:
    shortest = math.inf
    for l in hubs:
        shortest = min(shortest, legs[l] + factor * distances[l])
    return shortest


@helper
def _forced(needs: Needs, row: int, branch: Ranges) -> int:
    """Act on an unmet need that has one option, or none."""
    if needs.sizes[row] == 0:
        needs.conflicts[row] += 1
        return DEAD
    branch.least[needs.options[row, 0]] = 0.0
    return NARROWED


@subroutine
def undominated(
    lengths: Lengths,
    leads: Floats,
    i: int,
    factor: float,
    hubs: Ints,
    out: Ints,
    deadline: Deadline,
) -> int:
    """List the `hubs` that may give `i` a shorter way to some node than its nearest one does.

    `leads[k, l]` is the most by which `l` is nearer than `k` to any node.
    """
    d, nearest, count = lengths.d, -1, 0
    for k in hubs:
        if nearest < 0 or d[i, k] < d[i, nearest]:
            nearest = k
    for l in hubs:
        if math.isnan(leads[nearest, l]):
            lead = 0.0
            for m in range(len(d)):
                lead = max(lead, d[nearest, m] - d[l, m])
            leads[nearest, l] = lead
            spend(deadline, len(d))
        out[count] = l
        saving = lengths.alpha * leads[nearest, l]
        count += (l == nearest) | (factor * (d[i, l] - d[i, nearest]) < saving)
    return count


@subroutine
def _not_negative(radii: Floats) -> Ints:
    nodes, count = np.empty(len(radii), np.int64), 0
    for k in range(len(radii)):
        nodes[count] = k
        count += radii[k] >= 0
    return nodes[:count]


@helper
def two_legs(
    lengths: Lengths, i: int, factor: float, hubs: Ints, limit: float, legs: Floats
) -> int:
    """For each node as the second hub, the shortest way to it from `i` through one of `hubs`.

    Ways that begin with a link over `limit` are left out. Returns the steps taken.
    """
    d, alpha, steps = lengths.d, lengths.alpha, 0
    for l in range(len(legs)):
        legs[l] = math.inf
    for k in hubs:
        first = factor * d[i, k]
        if first <= limit:
            steps += len(legs) // 4
            for l in range(len(legs)):
                way = first + alpha * d[k, l]
                legs[l] = way if way < legs[l] else legs[l]
    return steps + len(legs)


@compiled
def longest_path(lengths: Lengths, hubs: Ints, deadline: Deadline) -> tuple[float, int, int]:
    """The length of the longest path through `hubs`, and its two ends."""
    d, n = lengths.d, len(lengths.d)
    nearest, gaps = np.empty(n, np.int64), np.full(n, math.inf)
    for k in hubs:
        for i in range(n):
            if d[k, i] < gaps[i]:
                nearest[i], gaps[i] = k, d[k, i]
    longest, start, end = -1.0, 0, 0
    legs = np.empty(n)
    for i in range(n):
        legs[0], steps = _UNFILLED, n
        for j in range(n):
            # The path through the nearest hubs rules out nearly all pairs.
            length = path(lengths, gaps[i], d[nearest[i], nearest[j]], gaps[j])
            if length <= longest:
                continue
            if legs[0] == _UNFILLED:
                steps += two_legs(lengths, i, lengths.collection, hubs, math.inf, legs)
            for l in hubs:
                length = min(length, legs[l] + lengths.distribution * d[j, l])
                steps += 1
                if length <= longest:
                    break
            if length > longest:
                longest, start, end = length, i, j
        spend(deadline, steps)
    return longest, start, end
