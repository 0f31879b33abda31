"""Constraint propagation on the hubs' radii (Ernst and others, 2009). A need is a node to reach."""

import math

import numpy as np

from hubbench.arrays import Bools, Floats, Ints
from hubbench.methods.complete.center.kernels.counting import DEAD, NARROWED, SETTLED, count_hubs
from hubbench.methods.complete.center.kernels.state import (
    CLOSED,
    Lengths,
    Needs,
    Question,
    Ranges,
    generous,
    path,
)
from hubbench.methods.kernels.compiler import compiled, helper, subroutine
from hubbench.methods.kernels.deadline import Deadline, spend


@compiled
def propagate(
    lengths: Lengths, question: Question, needs: Needs, branch: Ranges, deadline: Deadline
) -> bool:
    """Draw the conclusions from a branch's ranges. False if it holds no design."""
    n = len(lengths.d)
    room = np.empty(n)
    applied = np.full(n, CLOSED)  # the least radius for which each hub has capped the others
    for row in range(len(needs.nodes)):
        needs.sizes[row] = n + 1
    outcome = NARROWED
    while outcome == NARROWED:
        for k in range(n):
            radius = branch.least[k]
            if radius > applied[k]:
                spend(deadline, 2 * n)
                if radius > branch.greatest[k] or not _fits(lengths, question, applied, k, radius):
                    return False
                applied[k] = radius
                _clear(room)
                _make_room(lengths, question.limit, k, radius, room)
                _cap(branch.greatest, room)
        outcome = _serve_needs(lengths, question.limit, needs, branch, room, deadline)
        if outcome == SETTLED:
            outcome = count_hubs(question, needs, branch, deadline)
    return outcome != DEAD


@subroutine
def _serve_needs(
    lengths: Lengths, limit: float, needs: Needs, branch: Ranges, room: Floats, deadline: Deadline
) -> int:
    """List each need's options, and cap every radius by the option that leaves it most room."""
    d, (least, greatest, reach, _) = lengths.d, branch
    outcome = SETTLED
    for row, i in enumerate(needs.nodes):
        before = needs.sizes[row]
        if before == 0:
            continue
        size, met, unserved = 0, False, True
        for k in range(len(d)):
            if d[i, k] <= min(greatest[k], reach[i]):
                needs.options[row, size] = k
                size += 1
                met |= d[i, k] <= least[k]
                unserved &= least[k] < 0
        needs.sizes[row], needs.unserved[row] = 0 if met else size, unserved
        spend(deadline, len(d) * (2 if met or size == before else 2 + size // 4))
        if size == 0:
            needs.conflicts[row] += 1
            return DEAD
        if met or size == before:
            continue
        if size == 1:
            k = needs.options[row, 0]
            least[k], outcome = d[i, k], NARROWED
            continue
        _clear(room)
        for place in range(size):
            k = needs.options[row, place]
            _make_room(lengths, limit, k, d[i, k], room)
        if _cap(greatest, room):
            outcome = NARROWED
    for k in range(len(d)):
        if least[k] >= 0 and least[k] > greatest[k]:
            return DEAD
    return outcome


@helper
def _clear(room: Floats) -> None:
    for k in range(len(room)):
        room[k] = CLOSED


@helper
def _make_room(lengths: Lengths, limit: float, l: int, radius: float, room: Floats) -> None:
    """Raise each hub's `room` to the greatest radius that goes with this radius of hub `l`."""
    d, collection, alpha, distribution = lengths
    outward = generous(limit) - distribution * radius
    inward = generous(limit) - collection * radius
    # A factor of 0 gives an infinite radius, of the right sign.
    per_collection, per_distribution = 1 / np.float64(collection), 1 / np.float64(distribution)
    for k in range(len(room)):
        out = (outward - alpha * d[l, k]) * per_collection
        back = (inward - alpha * d[l, k]) * per_distribution
        both = out if out < back else back
        room[k] = both if both > room[k] else room[k]


@helper
def _cap(greatest: Floats, room: Floats) -> bool:
    changed = False
    for k in range(len(room)):
        changed |= room[k] < greatest[k] and greatest[k] >= 0
        greatest[k] = room[k] if room[k] < greatest[k] else greatest[k]
    return changed


@helper
def _fits(lengths: Lengths, question: Question, radii: Floats, k: int, radius: float) -> bool:
    """Whether hub `k` can have this radius beside the `radii` of the others, to the last digit."""
    for l in range(len(radii)):
        other = radius if l == k else radii[l]
        if other >= 0:
            between = lengths.d[k, l]
            longest = max(
                path(lengths, radius, between, other), path(lengths, other, between, radius)
            )
            if longest > question.limit:
                return False
    return True


@compiled
def complete(
    lengths: Lengths,
    question: Question,
    candidates: Bools,
    radii: Floats,
    hub_of: Ints,
    deadline: Deadline,
) -> int:
    """Widen `radii` until they reach all nodes, and add `candidates` up to the fewest allowed.

    Returns the farthest node that it cannot reach, or else -1, with a design in `hub_of`.
    That design has too few hubs if no more would fit.
    """
    d, n = lengths.d, len(radii)
    gaps = np.full(n, math.inf)  # from each node to its nearest hub; -1 once it is reached
    opened = 0
    for k in range(n):
        if radii[k] >= 0:
            opened += 1
            _reach(d, k, radii[k], gaps, hub_of)
    spend(deadline, n * (opened + 1))
    while True:
        i = 0
        for j in range(n):
            if gaps[j] > gaps[i]:
                i = j
        if gaps[i] < 0:
            break
        hub = -1
        for k in range(n):
            if radii[k] >= 0 and (hub < 0 or d[i, k] < d[i, hub]):
                spend(deadline, n)
                if _fits(lengths, question, radii, k, d[i, k]):
                    hub = k
        if hub < 0:
            return i
        radii[hub] = d[i, hub]
        _reach(d, hub, radii[hub], gaps, hub_of)
    for k in range(n):
        if radii[k] < 0 and candidates[k] and opened < question.fewest:
            spend(deadline, n)
            if _fits(lengths, question, radii, k, 0.0):
                radii[k] = 0.0
                opened += 1
    for k in range(n):
        if radii[k] >= 0:
            hub_of[k] = k
    return -1


@helper
def _reach(d: Floats, k: int, radius: float, gaps: Floats, hub_of: Ints) -> None:
    for i in range(len(d)):
        if d[k, i] <= radius and (gaps[i] >= 0 or d[k, i] < d[hub_of[i], i]):
            gaps[i], hub_of[i] = -1.0, k
        gaps[i] = min(gaps[i], d[k, i])


@compiled
def longest_path(lengths: Lengths, hub_of: Ints) -> tuple[float, int, int]:
    """The length of a design's longest path, and its two ends."""
    d, n = lengths.d, len(hub_of)
    farthest = np.full(n, -1)
    for i, k in enumerate(hub_of):
        if farthest[k] < 0 or d[k, i] > d[k, farthest[k]]:
            farthest[k] = i
    longest, start, end = -1.0, 0, 0
    for k, i in enumerate(farthest):
        if i < 0:
            continue
        for l, j in enumerate(farthest):
            length = path(lengths, d[k, i], d[k, l], d[l, j]) if j >= 0 else -1.0
            if length > longest:
                longest, start, end = length, i, j
    return longest, start, end
