"""The Lagrangian bound of set covering on the hubs still to open, and reduced-cost fixing."""

import math

import numpy as np
from numpy.typing import NDArray

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.center.kernels.state import CLOSED, Needs, Question, Ranges
from hubbench.methods.kernels.compiler import inlined, subroutine, summing
from hubbench.methods.kernels.deadline import Deadline, spend
from hubbench.methods.kernels.rounding import ROUNDING

DEAD, SETTLED, NARROWED = -1, 0, 1
"""A step finds that the branch holds no design, or changes nothing, or changes the branch."""

_FEWEST_STEPS, _MOST_STEPS = 20, 80  # of the subgradient method, in a call
_HOPELESS = 1.0  # hubs; a bound that falls so far short gets only the fewest steps
_MOMENTUM = 0.5
_AIM = 0.3  # the steps aim this many hubs above the number that is left
_CLEARLY = 1e-7  # hubs; the steps end at a bound that is so far above that number


@subroutine
def count_hubs(question: Question, needs: Needs, branch: Ranges, deadline: Deadline) -> int:
    """Hold the number of hubs in range, and bar or open the hubs that this decides."""
    least, greatest = branch.least, branch.greatest
    opened, possible = 0, 0
    for k in range(len(least)):
        if greatest[k] < 0 <= least[k]:
            return DEAD
        opened += least[k] >= 0
        possible += greatest[k] >= 0
    if opened > question.most or possible < question.fewest:
        return DEAD
    if opened < possible and (opened == question.most or possible == question.fewest):
        for k in range(len(least)):
            if least[k] < 0 <= greatest[k]:
                if opened == question.most:
                    greatest[k] = CLOSED
                else:
                    least[k] = 0.0
        return NARROWED
    if opened == possible:
        return SETTLED

    left = question.most - opened
    loads = np.empty(len(least))
    bound = _subgradient(needs, left, loads, deadline)
    size = bound
    for load in loads:
        size += 2 * load
    bound -= ROUNDING * (size + 1)
    if bound > left:
        for row in range(len(needs.nodes)):
            if needs.unserved[row]:
                needs.conflicts[row] += needs.cover_duals[row]
        return DEAD
    outcome = SETTLED
    for k in range(len(least)):
        if least[k] < 0 <= greatest[k] and bound + abs(1 - loads[k]) > left:
            outcome = NARROWED
            if loads[k] < 1:
                greatest[k] = CLOSED
            else:
                least[k] = 0.0
    return outcome


@subroutine
def _subgradient(needs: Needs, left: int, loads: Floats, deadline: Deadline) -> float:
    """Deflected subgradient steps to a bound above `left`. Leaves the best duals and `loads`."""
    rows = _essential(needs, len(loads), deadline)
    n, count = len(loads), len(rows)
    serves, duals = np.zeros((n, count), np.float32), np.empty(count)
    hits, direction = np.empty(count, np.float32), np.zeros(count)
    for c, row in enumerate(rows):
        duals[c] = needs.cover_duals[row]
        for place in range(needs.sizes[row]):
            serves[needs.options[row, place], c] = 1
    spend(deadline, n * count)

    best, trial = -math.inf, np.empty(n)
    for step in range(_MOST_STEPS):
        bound = _bound(needs, rows, duals, trial)
        if bound > best:
            best = bound
            for c, row in enumerate(rows):
                needs.cover_duals[row] = duals[c]
            for k in range(n):
                loads[k] = trial[k]
        if best > left + _CLEARLY or (step >= _FEWEST_STEPS and best < left - _HOPELESS):
            break
        for c in range(count):
            hits[c] = 0
        for k in range(n):
            if trial[k] > 1:
                for c in range(count):
                    hits[c] += serves[k, c]
        norm = _deflect(direction, hits, duals)
        if norm == 0:
            break
        length = min(left + _AIM - bound, 1.0) / norm
        for c in range(count):
            duals[c] = max(0.0, duals[c] + length * direction[c])
        spend(deadline, 4 * (n + count))
    return best


@subroutine
def _essential(needs: Needs, n: int, deadline: Deadline) -> Ints:
    """The unserved needs whose options include no other's. They take over the others' duals."""
    total, words = len(needs.nodes), (n + 63) // 64
    first, following = np.full(n + 1, -1), np.empty(total, np.int64)  # a list for each size
    for row in range(total):
        if needs.unserved[row]:
            following[row], first[needs.sizes[row]] = first[needs.sizes[row]], row
    rows, bits, count = np.empty(total, np.int64), np.empty((total, words), np.int64), 0
    for size in range(n + 1):
        row = first[size]
        while row >= 0:
            for word in range(words):
                bits[count, word] = 0
            for place in range(size):
                k = needs.options[row, place]
                bits[count, k >> 6] |= 1 << (k & 63)
            rows[count], within = row, _first_subset(bits, count)
            if within == count:
                count += 1
            else:
                needs.cover_duals[rows[within]] += needs.cover_duals[row]
                needs.cover_duals[row] = 0.0
            row = following[row]
    spend(deadline, total * (count + words))
    return rows[:count]


@inlined
def _first_subset(bits: Ints, whole: int) -> int:
    """The first row of `bits` that the row `whole` includes, which may be itself."""
    for row in range(whole):
        word = 0
        while word < bits.shape[1] and bits[row, word] & ~bits[whole, word] == 0:
            word += 1
        if word == bits.shape[1]:
            return row
    return whole


@summing
def _deflect(direction: Floats, hits: NDArray[np.float32], duals: Floats) -> float:
    """Turn `direction` towards the needs that the chosen hubs miss. Returns its squared length."""
    norm = 0.0
    for c in range(len(direction)):
        slope = 1 - hits[c] + _MOMENTUM * direction[c]
        direction[c] = slope if (slope > 0) | (duals[c] > 0) else 0.0
        norm += direction[c] * direction[c]
    return norm


@summing
def _bound(needs: Needs, rows: Ints, duals: Floats, loads: Floats) -> float:
    """The sum of the duals, less what each hub's load of them exceeds 1 by."""
    for k in range(len(loads)):
        loads[k] = 0.0
    bound = 0.0
    for c, row in enumerate(rows):
        dual = duals[c]
        if dual > 0:
            bound += dual
            for place in range(needs.sizes[row]):
                loads[np.uint64(needs.options[row, place])] += dual
    for k in range(len(loads)):
        bound -= loads[k] - 1 if loads[k] > 1 else 0.0
    return bound
