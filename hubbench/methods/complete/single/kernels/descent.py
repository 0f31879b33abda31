"""Local search: move a node, swap two nodes, or move a hub within its cluster."""

import math
from typing import NamedTuple

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.single.kernels.costs import AllocationCosts
from hubbench.methods.complete.single.kernels.lengths import too_long
from hubbench.methods.kernels.compiler import compiled, helper, inlined
from hubbench.methods.kernels.deadline import Deadline, expired

_NOISE = 1e-10  # a move must gain this share of what it touches, or rounding could make a cycle
_PASSES = 50  # at most; a descent nearly always ends within ten
_STEPS_OF_A_TERM = 10  # of a node's move, whose terms lie far apart in memory
_GROWTH, _RISES = 3.0, 12  # the penalty on an overload grows by this factor, at most so often


class _Clusters(NamedTuple):
    """A design. A cluster is a hub with its nodes."""

    hubs: Ints
    cluster: Ints
    """Each node's cluster, as a position in `hubs`."""
    load: Floats
    sent: Floats
    """The flow from each node (a column) to each cluster (a row)."""
    received: Floats


@compiled
def value_of(costs: AllocationCosts, hub_of: Ints) -> tuple[float, bool]:
    """The cost of a design, and whether it is feasible."""
    n = len(hub_of)
    value, load = 0.0, np.zeros(n)
    for i in range(n):
        flows, links = costs.flows[i], costs.links[hub_of[i]]
        value += costs.access[hub_of[i], i]
        load[hub_of[i]] += costs.demand[i]
        for j in range(n):
            value += flows[j] * links[hub_of[j]]
    fits, nodes = True, np.arange(n)
    for k in range(n):
        fits = fits and load[k] <= costs.capacity[k]
        fits = fits and (costs.may_open[k] if hub_of[k] == k else not costs.must_open[k])
        fits = fits and not too_long(costs.lengths, nodes, hub_of, k, hub_of[k])
    return value, fits


@compiled
def descend(
    costs: AllocationCosts, hubs: Ints, cluster: Ints, penalty: float, deadline: Deadline
) -> None:
    """Improve a design in place until no move gains. The number of hubs stays.

    A unit of overload costs `penalty`, which grows while any is left. Some may be left at the end.
    No node moves to where a path of its own is too long, but no such path is repaired.
    """
    n, p = len(cluster), len(hubs)
    state = _Clusters(hubs, cluster, np.zeros(p), np.zeros((p, n)), np.zeros((p, n)))
    members, between = np.empty(n, np.int64), np.empty((2, p))
    for i in range(n):
        _count(costs, state, i, 1.0)
    for _ in range(_RISES):
        for _ in range(_PASSES):
            moved = False
            for i in range(n):
                if hubs[cluster[i]] == i:
                    moved |= _move_hub(costs, state, cluster[i], penalty, members, between)
                else:
                    moved |= _move_node(costs, state, i, penalty)
                if expired(deadline, _STEPS_OF_A_TERM * (p * p + n)):
                    return
            if not moved:
                break
        overloaded = False
        for c in range(p):
            overloaded |= state.load[c] > costs.capacity[hubs[c]]
        if not overloaded:
            return
        penalty *= _GROWTH


@helper
def _count(costs: AllocationCosts, state: _Clusters, node: int, sign: float) -> None:
    """Add the node to the sums of its cluster, or take it out."""
    c = state.cluster[node]
    state.load[c] += sign * costs.demand[node]
    sent, received = state.sent[c], state.received[c]
    inward, outward = costs.returns[node], costs.flows[node]
    for i in range(len(sent)):
        sent[i] += sign * inward[i]
        received[i] += sign * outward[i]


@helper
def _put(costs: AllocationCosts, state: _Clusters, node: int, c: int) -> None:
    _count(costs, state, node, -1.0)
    state.cluster[node] = c
    _count(costs, state, node, 1.0)


@inlined
def _cost_on(costs: AllocationCosts, state: _Clusters, node: int, hub: int) -> float:
    """What the node's flows cost on this hub, with all other nodes where they are."""
    total: float = costs.access[hub, node]
    for c in range(len(state.hubs)):
        total += state.sent[c, node] * costs.links[hub, state.hubs[c]]
        total += state.received[c, node] * costs.links[state.hubs[c], hub]
    return total


@helper
def _more_overload(spare: float, load: float) -> float:
    """How an overload grows with this much more load, where so much capacity is spare."""
    return max(load - spare, 0.0) - max(-spare, 0.0)


@inlined
def _move_node(costs: AllocationCosts, state: _Clusters, i: int, penalty: float) -> bool:
    """Move a node to a better cluster, in exchange for another node if it does not fit."""
    hubs, cluster, demand, a = state.hubs, state.cluster, costs.demand, state.cluster[i]
    now, spare_a = _cost_on(costs, state, i, hubs[a]), costs.capacity[hubs[a]] - state.load[a]
    relief = -penalty * _more_overload(spare_a, -demand[i])
    best = _NOISE * (abs(now) + relief)
    target = partner = -1
    for b in range(len(hubs)):
        if b == a or costs.access[hubs[b], i] >= now + relief:
            continue
        gain = now - _cost_on(costs, state, i, hubs[b])
        if gain + relief <= 0 or too_long(costs.lengths, hubs, cluster, i, hubs[b]):
            continue
        spare_b = costs.capacity[hubs[b]] - state.load[b]
        alone = gain + relief - penalty * _more_overload(spare_b, demand[i])
        if alone > best:
            best, target, partner = alone, b, -1
        if demand[i] <= spare_b:
            continue
        round_trip = costs.links[hubs[a], hubs[b]] + costs.links[hubs[b], hubs[a]]
        for j in range(len(cluster)):
            if cluster[j] == b and j != hubs[b]:
                shift = demand[i] - demand[j]
                both = gain - (costs.flows[i, j] + costs.returns[i, j]) * round_trip
                both -= penalty * (_more_overload(spare_a, -shift) + _more_overload(spare_b, shift))
                both += _cost_on(costs, state, j, hubs[b]) - _cost_on(costs, state, j, hubs[a])
                if both > best and not too_long(costs.lengths, hubs, cluster, j, hubs[a]):
                    best, target, partner = both, b, j
    if partner >= 0:
        _put(costs, state, partner, a)
    if target >= 0:
        _put(costs, state, i, target)
    return target >= 0


@helper
def _move_hub(
    costs: AllocationCosts, state: _Clusters, c: int, penalty: float, members: Ints, between: Floats
) -> bool:
    """Make the best node of a cluster its hub. The last two arguments are room to work in."""
    hubs, size = state.hubs, 0
    if costs.must_open[hubs[c]]:
        return False
    for i in range(len(state.cluster)):
        if state.cluster[i] == c:
            members[size] = i
            size += 1
    for d in range(len(hubs)):
        between[0, d] = between[1, d] = 0.0
        for m in range(size if d != c else 0):
            between[0, d] += state.sent[d, members[m]]
            between[1, d] += state.received[d, members[m]]
    old, best, least = hubs[c], hubs[c], math.inf
    for candidate in range(size):
        k = members[candidate]
        if not costs.may_open[k]:
            continue
        total = penalty * max(state.load[c] - costs.capacity[k], 0.0)
        for m in range(size):
            total += costs.access[k, members[m]]
        for d in range(len(hubs)):
            total += between[0, d] * costs.links[k, hubs[d]]
            total += between[1, d] * costs.links[hubs[d], k]
        total -= _NOISE * abs(total) if k == old else 0.0
        if total < least or (total == least and k == old):
            hubs[c], fits = k, True
            for m in range(size if k != old and costs.lengths.limit < math.inf else 0):
                fits = fits and not too_long(costs.lengths, hubs, state.cluster, members[m], k)
            if fits:
                best, least = k, total
    hubs[c] = best
    return bool(best != old)
