"""Constraint propagation in r-allocation: that of multiple allocation, and the strict needs.

A strict need is an end of a pair that must be covered through hubs which its two nodes have taken.
"""

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.center.kernels import multiple
from hubbench.methods.complete.center.kernels.counting import DEAD, NARROWED, SETTLED, count_hubs
from hubbench.methods.complete.center.kernels.state import (
    CLOSED,
    REFUSED,
    TAKEN,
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
    lengths: Lengths,
    leads: Floats,
    r: int,
    question: Question,
    needs: Needs,
    branch: Ranges,
    deadline: Deadline,
) -> bool:
    """As in multiple allocation, where a node has at most `r` hubs."""
    for row in range(len(needs.nodes)):
        needs.sizes[row] = 1
    room = np.empty(len(branch.uses), np.int64)  # how many more hubs each tracked node may take
    outcome = NARROWED
    while outcome == NARROWED:
        outcome = multiple.serve(lengths, leads, question, needs, branch, deadline)
        if outcome == SETTLED:
            outcome = _count_uses(r, needs, branch, room)
        if outcome == SETTLED:
            outcome = _serve_strictly(lengths, leads, question, needs, branch, room, deadline)
        if outcome == SETTLED:
            outcome = count_hubs(question, needs, branch, deadline)
    return outcome != DEAD


@helper
def _count_uses(r: int, needs: Needs, branch: Ranges, room: Ints) -> int:
    """A node takes open hubs only, at most `r` of them, and itself if it is one."""
    least, greatest, outcome = branch.least, branch.greatest, SETTLED
    for place, i in enumerate(needs.tracked):
        uses, room[place] = branch.uses[place], r
        if least[i] >= 0 and uses[i] != REFUSED:
            uses[i] = TAKEN
        for k in range(len(uses)):
            room[place] -= uses[k] == TAKEN
            if uses[k] == TAKEN and least[k] < 0:
                least[k], outcome = 0.0, NARROWED
        for k in range(len(uses)):
            if uses[k] != TAKEN and (greatest[k] < 0 or room[place] == 0):
                uses[k] = REFUSED
        if uses[i] == REFUSED and greatest[i] >= 0:
            greatest[i], outcome = CLOSED, NARROWED
        if room[place] < 0 or greatest[i] < 0 <= least[i]:
            return DEAD
    return outcome


@subroutine
def _serve_strictly(
    lengths: Lengths,
    leads: Floats,
    question: Question,
    needs: Needs,
    branch: Ranges,
    room: Ints,
    deadline: Deadline,
) -> int:
    """List the further hubs through which each end could cover its pair."""
    d, n, limit = lengths.d, len(lengths.d), generous(question.limit)
    hubs, partners, there = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n)
    outcome = SETTLED
    for row, other in enumerate(needs.partners):
        if needs.places[row] < 0 or needs.sizes[row] + needs.sizes[other] == 0:
            continue
        spend(deadline, 4 * n)
        if row < other and _is_covered(lengths, question.limit, needs, branch, row):
            needs.sizes[row] = needs.sizes[other] = 0
            needs.unserved[row] = needs.unserved[other] = False
            continue
        i, near = needs.nodes[row], multiple.factor_of(lengths, needs, row)
        j, far = needs.nodes[other], multiple.factor_of(lengths, needs, other)
        uses, count = branch.uses[needs.places[row]], 0
        for l in range(n):
            hubs[count] = l
            count += branch.uses[needs.places[other], l] != REFUSED
        count = multiple.undominated(lengths, leads, j, far, hubs[:count], partners, deadline)
        spend(deadline, multiple.two_legs(lengths, j, far, partners[:count], limit, there))

        size, must_take, unserved = 0, True, True
        for k in range(n):
            if uses[k] != REFUSED and near * d[i, k] + there[k] <= limit:
                needs.options[row, size] = k
                size += uses[k] != TAKEN
                must_take &= uses[k] != TAKEN
                unserved &= branch.least[k] < 0
        needs.sizes[row], needs.unserved[row] = size, unserved
        if size == 0 and (must_take or needs.sizes[other] == 0):
            needs.conflicts[row] += 1
            return DEAD
        if must_take and size == 1:
            uses[needs.options[row, 0]] = TAKEN
            return NARROWED
        if must_take and room[needs.places[row]] == 1:
            for k in range(n):
                if uses[k] != TAKEN and uses[k] != REFUSED and near * d[i, k] + there[k] > limit:
                    uses[k], outcome = REFUSED, NARROWED
    return outcome


@helper
def _is_covered(lengths: Lengths, limit: float, needs: Needs, branch: Ranges, row: int) -> bool:
    """Whether the pair that starts in `row` has a short path through taken hubs."""
    d, other = lengths.d, needs.partners[row]
    i, j = needs.nodes[row], needs.nodes[other]
    for k in range(len(d)):
        if branch.uses[needs.places[row], k] == TAKEN:
            for l in range(len(d)):
                is_taken = branch.uses[needs.places[other], l] == TAKEN
                if is_taken and path(lengths, d[i, k], d[k, l], d[j, l]) <= limit:
                    return True
    return False
