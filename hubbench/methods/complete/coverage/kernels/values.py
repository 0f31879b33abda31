"""The flow that a design covers, and local search on the allocations to given hubs."""

import math
from typing import NamedTuple

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.kernels.compiler import compiled, helper, summing
from hubbench.methods.kernels.deadline import Deadline, spend

_LEAST_GAIN = 1 + 1e-12  # a node moves only for more than rounding, so that the moves end


class Demand(NamedTuple):
    """An instance as the kernels read it. The distances are symmetric."""

    d: Floats
    collection: float
    alpha: float
    distribution: float
    limit: float
    sent: Floats
    """The flows, with a row for each start."""
    received: Floats
    """The same, with a row for each end."""


class _Legs(NamedTuple):
    between: Floats
    """From each hub to the first, second and further hub of each node, times alpha."""
    spokes: Floats
    """From those to the node."""


@compiled
def covered_by_hubs(demand: Demand, hubs: Ints, deadline: Deadline) -> float:
    """The flow that is covered if each pair takes its best path."""
    d, n = demand.d, len(demand.d)
    covered, shortest = 0.0, np.empty(n)
    for i in range(n):
        for j in range(n):
            shortest[j] = math.inf
        for l in hubs:
            to_last = math.inf
            for k in hubs:
                to_last = min(to_last, demand.collection * d[i, k] + demand.alpha * d[l, k])
            for j in range(n):
                length = to_last + demand.distribution * d[l, j]
                shortest[j] = length if length < shortest[j] else shortest[j]
        covered += _within(demand.sent[i], shortest, demand.limit)
        spend(deadline, len(hubs) * (n // 4 + len(hubs)))
    return covered


@compiled
def reallocate(demand: Demand, hubs: Ints, slots: Ints, pinned: Ints, deadline: Deadline) -> float:
    """Exchange one hub of one node at a time, while that covers more. Returns the flow covered.

    A node's hubs are `hubs[slots[node]]`. It keeps itself, and the first `pinned[node]` of them.
    """
    (n, r), p = slots.shape, len(hubs)
    legs = _Legs(np.empty((p, r, n)), np.empty((r, n)))
    lengths, flows = np.empty((p, 2, n)), np.empty((2, n))
    for j in range(n):
        _place(demand, hubs, j, slots[j], legs)
    i, unmoved = 0, 0
    while unmoved < n:
        unmoved += 1
        for slot, k in enumerate(hubs):
            _paths_at(demand, i, demand.d[i, k], legs.between[slot], legs.spokes, lengths[slot])
        for turn in range(pinned[i], r):
            if hubs[slots[i, turn]] != i and _exchange(demand, i, slots[i], turn, lengths, flows):
                _place(demand, hubs, i, slots[i], legs)
                unmoved = 1
        spend(deadline, p * r * n)
        i = (i + 1) % n
    covered, shortest = 0.0, flows[0]
    for i in range(n):
        for j in range(n):
            shortest[j] = math.inf
        for slot in slots[i]:
            first = demand.collection * demand.d[i, hubs[slot]]
            for turn in range(r):
                between, spokes = legs.between[slot, turn], legs.spokes[turn]
                for j in range(n):
                    length = first + between[j] + demand.distribution * spokes[j]
                    shortest[j] = length if length < shortest[j] else shortest[j]
        covered += _within(demand.sent[i], shortest, demand.limit)
    return covered


@helper
def _place(demand: Demand, hubs: Ints, j: int, slots: Ints, legs: _Legs) -> None:
    for turn, own in enumerate(slots):
        legs.spokes[turn, j] = demand.d[hubs[own], j]
        for slot, k in enumerate(hubs):
            legs.between[slot, turn, j] = demand.alpha * demand.d[hubs[own], k]


@helper
def _paths_at(
    demand: Demand, i: int, spoke: float, between: Floats, spokes: Floats, lengths: Floats
) -> None:
    """The shortest paths from and to node `i`, at a hub with this `spoke` and these legs."""
    first, last = demand.collection * spoke, demand.distribution * spoke
    for turn in range(len(spokes)):
        for j in range(spokes.shape[1]):
            out = first + between[turn, j] + demand.distribution * spokes[turn, j]
            back = demand.collection * spokes[turn, j] + between[turn, j] + last
            lengths[0, j] = out if turn == 0 or out < lengths[0, j] else lengths[0, j]
            lengths[1, j] = back if turn == 0 or back < lengths[1, j] else lengths[1, j]
    lengths[0, i], lengths[1, i] = first + last, math.inf


@helper
def _exchange(
    demand: Demand, i: int, slots: Ints, turn: int, lengths: Floats, flows: Floats
) -> bool:
    """Put into `slots[turn]` the hub that covers most of what the node's other hubs leave out."""
    limit, before = demand.limit, slots[turn]
    for j in range(flows.shape[1]):
        flows[0, j], flows[1, j] = demand.sent[i, j], demand.received[i, j]
    for slot in slots:
        if slot != before:
            for j in range(flows.shape[1]):
                flows[0, j] *= lengths[slot, 0, j] > limit
                flows[1, j] *= lengths[slot, 1, j] > limit
    most = -1.0
    for shift in range(len(lengths)):
        slot = (before + shift) % len(lengths)
        flow = _within(flows[0], lengths[slot, 0], limit) + _within(
            flows[1], lengths[slot, 1], limit
        )
        if flow > most:
            slots[turn], most = slot, flow * _LEAST_GAIN
    return bool(slots[turn] != before)


@summing
def _within(flows: Floats, lengths: Floats, limit: float) -> float:
    covered = 0.0
    for j in range(len(flows)):
        covered += flows[j] * (lengths[j] <= limit)
    return covered
