"""A bound on the labelling problem by message passing: block coordinate ascent on its dual.

Each end of a pair has a *share* of its unit cost for each of its hubs, and no path costs less than
the shares of its two hubs. A label pays, for each of its node's pairs, the least share of its hubs.
The nodes' cheapest labels then add up to a bound.
"""

import math
from typing import NamedTuple

import numpy as np

from hubbench.arrays import Bools, Floats, Ints
from hubbench.methods.complete.nested.kernels.domains import (
    CLOSED,
    FREE,
    MOST_LABELS,
    SURE,
    list_labels,
)
from hubbench.methods.complete.nested.kernels.routes import lesser, through
from hubbench.methods.complete.variants.kernels.paths import IN, OUT, Paths
from hubbench.methods.kernels.compiler import compiled, helper, summing
from hubbench.methods.kernels.deadline import Deadline, spend
from hubbench.methods.kernels.rounding import ROUNDING
from hubbench.methods.kernels.sums import safe_sum

_STALL = 0.02  # a sweep that closes less of the gap is worth less than a split


class Labelling(NamedTuple):
    """What the bound suggests for each node."""

    uses: Bools
    """Its cheapest label."""
    needs: Floats
    """How much less it would pay with all hubs that are not closed."""
    pivots: Ints
    """A free hub that its cheapest label has, and the next one lacks."""


class _Messages(NamedTuple):
    shares: Floats
    """`[i, direction, l, j]`: that of partner `j` on hub `l`, in its pair with node `i`."""
    reach: Floats
    unsettled: Floats
    """1 for a node that still has a choice, and else 0."""
    # The rest is for the node in hand.
    labels: Ints
    beliefs: Floats
    """What each label pays."""
    limits: Floats
    """`[k, direction, j]`: the largest shares that the partners' allow."""
    kept: Floats
    row: Floats
    takers: Floats


@compiled
def pass_messages(
    paths: Paths,
    flows: Floats,
    r: int,
    domain: Ints,
    cutoff: float,
    labelling: Labelling,
    deadline: Deadline,
) -> float:
    """A bound on the allocations of `domain` that beat the cutoff. It narrows `domain` to those."""
    n, h = domain.shape
    net = _Messages(
        np.zeros((n, 2, h, n)),
        np.empty((2, h, n)),
        np.empty(n),
        np.empty((MOST_LABELS, h), np.int64),
        np.empty(MOST_LABELS),
        np.empty((h, 2 * n)),
        np.empty((h, 2 * n)),
        np.empty(2 * n),
        np.empty(2 * n),
    )
    least, bound = np.zeros(n), 0.0
    for i in range(n):
        net.unsettled[i] = 1.0
        _update_reach(paths, domain, net, i)
    while True:
        before = bound
        for i in range(n):
            if net.unsettled[i]:
                least[i] = 0.0
                others = safe_sum(least)
                count, size = list_labels(domain[i], r, net.labels)
                least[i] = _weigh_labels(paths, flows[i], domain, net, i, count, size)
                bound = max(bound, others + least[i])
                if bound >= cutoff:
                    return bound
                _choose(net, domain[i], labelling, i, count, size)
                if size <= r:
                    _narrow(net, domain[i], count, size, others, cutoff)
                    _update_reach(paths, domain, net, i)
                _send(flows[i], domain[i], net, i, count, size, least[i])
                if net.unsettled[i]:
                    size = list_labels(domain[i], h, net.labels)[1]
                    relaxed = _belief(paths, flows[i], net, i, net.labels[0, :size])
                    labelling.needs[i] = least[i] - relaxed
                spend(deadline, 2 * n * (h * h + count * size))
        if bound - before <= _STALL * (cutoff - bound):
            return bound


@helper
def _update_reach(paths: Paths, domain: Ints, net: _Messages, i: int) -> None:
    for k in range(domain.shape[1]):
        for d in range(2):
            net.reach[d, k, i] = math.inf if domain[i, k] == CLOSED else paths.access[d, k, i]


@helper
def _weigh_labels(
    paths: Paths, flows: Floats, domain: Ints, net: _Messages, i: int, count: int, size: int
) -> float:
    """Find what each label pays if the node takes the largest shares. Returns the least."""
    n, h = domain.shape
    for k in range(h):
        for d in range(2 * (domain[i, k] != CLOSED)):
            limits, weights = net.limits[k, d * n : (d + 1) * n], flows[d]
            through(paths, net.reach, d, i, k, net.shares[i, d], limits)
            for j in range(n):
                limits[j] = limits[j] if weights[j] > 0 else 0.0
            limits[i] = 0.0
    least = math.inf
    for label in range(count):
        net.beliefs[label] = _belief(paths, flows, net, i, net.labels[label, :size])
        least = min(least, net.beliefs[label])
    return least


@helper
def _belief(paths: Paths, flows: Floats, net: _Messages, i: int, hubs: Ints) -> float:
    n = len(net.unsettled)
    _least_limits(net, hubs)
    belief = _safe_cost(flows[OUT], net.row[:n]) + _safe_cost(flows[IN], net.row[n:])
    if flows[OUT, i] > 0:
        belief += flows[OUT, i] * _round_trip(paths, i, hubs) * (1 - ROUNDING)
    return belief


@helper
def _least_limits(net: _Messages, hubs: Ints) -> None:
    row, first, last = net.row, net.limits[hubs[0]], net.limits[hubs[-1]]
    for j in range(len(row)):
        row[j] = lesser(first[j], last[j])
    for slot in range(1, len(hubs) - 1):
        limits = net.limits[hubs[slot]]
        for j in range(len(row)):
            row[j] = lesser(limits[j], row[j])


@summing
def _safe_cost(flows: Floats, shares: Floats) -> float:
    total = 0.0
    for j in range(len(flows)):
        total += flows[j] * shares[j] * (1 - ROUNDING if shares[j] > 0 else 1 + ROUNDING)
    return total


@helper
def _round_trip(paths: Paths, i: int, hubs: Ints) -> float:
    best, lengths = math.inf, paths.access_lengths
    for k in hubs:
        for l in hubs:
            length = lengths[OUT, k, i] + paths.transfer_lengths[OUT, k, l] + lengths[IN, l, i]
            if length <= paths.max_length:
                cost = paths.access[OUT, k, i] + paths.transfer[OUT, k, l] + paths.access[IN, l, i]
                best = min(best, cost)
    return best


@helper
def _has(hubs: Ints, k: int) -> bool:
    found = False
    for slot in range(len(hubs)):
        found |= hubs[slot] == k
    return found


@helper
def _choose(
    net: _Messages, states: Ints, labelling: Labelling, i: int, count: int, size: int
) -> None:
    first = second = 0
    for label in range(1, count):
        if net.beliefs[label] < net.beliefs[first]:
            first, second = label, first
        elif second == first or net.beliefs[label] < net.beliefs[second]:
            second = label
    for k in range(len(states)):
        labelling.uses[i, k] = _has(net.labels[first, :size], k)
        is_apart = count == 1 or not _has(net.labels[second, :size], k)
        if labelling.uses[i, k] and states[k] == FREE and is_apart:
            labelling.pivots[i] = k


@helper
def _narrow(
    net: _Messages, states: Ints, count: int, size: int, others: float, cutoff: float
) -> None:
    """Fix the hubs on which all labels agree that beat the cutoff, beside what `others` pay."""
    tally, live = net.labels[-1], 0
    for k in range(len(states)):
        tally[k] = 0
    for label in range(count):
        if others + net.beliefs[label] < cutoff:
            live += 1
            for slot in range(size):
                tally[net.labels[label, slot]] += 1
    for k in range(len(states)):
        states[k] = CLOSED if tally[k] == 0 else SURE if tally[k] == live else FREE


@helper
def _send(
    flows: Floats, states: Ints, net: _Messages, i: int, count: int, size: int, least: float
) -> None:
    """Lower the node's shares, so far as no label pays less than the `least`.

    What a label pays beyond that is spread evenly over the flow of partners that have a choice.
    """
    n, row, takers = len(net.unsettled), net.row, net.takers
    net.unsettled[i], weight, sure = 0.0, 0.0, 0
    for j in range(n):
        takers[j] = takers[n + j] = net.unsettled[j]
        weight += takers[j] * (flows[OUT, j] + flows[IN, j])
    for k in range(len(states)):
        sure += states[k] == SURE
        if states[k] != CLOSED:
            net.unsettled[i] = max(net.unsettled[i], states[k] == FREE)
            for j in range(2 * n):
                net.kept[k, j] = -math.inf
    for label in range(count):
        hubs, is_open, missing = net.labels[label, :size], net.beliefs[label] < math.inf, sure
        for k in hubs:
            is_open &= states[k] != CLOSED
            missing -= states[k] == SURE
        if is_open and not missing:
            slack = (net.beliefs[label] - least) / weight if weight else 0.0
            _least_limits(net, hubs)
            for k in hubs:
                kept = net.kept[k]
                for j in range(2 * n):
                    share = row[j] - slack * takers[j]
                    kept[j] = share if share > kept[j] else kept[j]
    for k in range(len(states)):
        if states[k] != CLOSED:
            for j in range(n):
                if net.unsettled[j]:
                    net.shares[j, IN, k, i] = net.kept[k, j]
                    net.shares[j, OUT, k, i] = net.kept[k, n + j]
