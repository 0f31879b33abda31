"""Dual block ascent on potentials: the bound on transfer that needs nothing of the data.

An entry is an allocation that is still possible. For the entry `e` of node `i` on hub `k`, and the
entry `f` of node `j` on hub `l`, the potentials always keep the rule

    values[e, j] + values[f, i] ≤ flows[i, j] × links[k, l] + flows[j, i] × links[l, k].
"""

from typing import NamedTuple

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.single.kernels.costs import AllocationCosts
from hubbench.methods.kernels.compiler import compiled, helper, inlined, subroutine
from hubbench.methods.kernels.sums import safe_sum


class Entries(NamedTuple):
    """The possible allocations, node by node."""

    first: Ints
    """Node `i` has the entries from `first[i]` up to `first[i + 1]`."""
    row: Ints
    """The entry's hub, as a position in the list of hubs."""
    values: Floats
    """The entry's potential toward each node."""
    credit: Floats
    """By how much, for a unit of flow, its potentials are due to rise."""


class _Lift(NamedTuple):
    """One entry of each node."""

    picked: Ints
    rise: Floats
    out: Floats
    """The link from each hub (a row) to the entry's hub."""
    back: Floats
    symmetric: bool


class _Flows(NamedTuple):
    """Between one node and each other."""

    sent: Floats
    received: Floats
    both: Floats


@compiled
def lift(
    costs: AllocationCosts, hubs: Ints, entries: Entries, most_slack: float, totals: Floats
) -> None:
    """Raise the potentials of two entries of each node, and lower others so that the rule holds.

    They are the entries with the most credit; a node is often split between two hubs. Their
    potentials take up the slack, but no more than `most_slack` for a unit of flow, and then the
    credit. `totals[k, i]` becomes the sum of the potentials of node `i` on hub `k`, less a margin.
    """
    first, row, values, _ = entries
    n = len(first) - 1
    lifts = _pick(costs, hubs, entries), _pick(costs, hubs, entries)
    raised, both = np.empty(n), np.empty(n)
    for j in range(n):  # all the work on a node at once, while its potentials are in the cache
        flows = _Flows(costs.flows[j], costs.returns[j], both)
        for i in range(n):
            both[i] = flows.sent[i] + flows.received[i]
        for chosen in lifts:
            _lift_toward(j, flows, entries, chosen, most_slack, raised)
        for f in range(first[j], first[j + 1]):
            totals[row[f], j] = safe_sum(values[f])
    for chosen in lifts:
        for i, e in enumerate(chosen.picked):
            totals[row[e], i] = safe_sum(values[e])


@subroutine
def _pick(costs: AllocationCosts, hubs: Ints, entries: Entries) -> _Lift:
    """Each node's entry with the most credit, which it spends."""
    first, row, _, credit = entries
    n = len(first) - 1
    picked, rise, symmetric = np.empty(n, np.int64), np.empty(n), True
    out, back = np.empty((len(hubs), n)), np.empty((len(hubs), n))
    for i in range(n):
        e = first[i]
        for other in range(first[i], first[i + 1]):
            e = other if credit[other] > credit[e] else e
        picked[i], rise[i], credit[e] = e, credit[e], 0.0
        for l in range(len(hubs)):
            out[l, i] = costs.links[hubs[l], hubs[row[e]]]
            back[l, i] = costs.links[hubs[row[e]], hubs[l]]
            symmetric &= out[l, i] == back[l, i]
    return _Lift(picked, rise, out, back, symmetric)


@helper
def _lift_toward(
    j: int, flows: _Flows, entries: Entries, chosen: _Lift, most_slack: float, raised: Floats
) -> None:
    """Raise the chosen entries' potentials toward node `j`. `raised` is room to work in."""
    first, row, values, _ = entries
    for i, e in enumerate(chosen.picked):
        raised[i] = values[e, j] + flows.both[i] * most_slack
    for f in range(first[j], first[j + 1]):
        _cap(raised, values[f], flows, chosen, row[f])
    for i in range(len(raised)):
        raised[i] += flows.both[i] * chosen.rise[i]
    raised[j] = 0.0  # a node forms no pair with itself
    for f in range(first[j], first[j + 1]):
        _cap(values[f], raised, flows, chosen, row[f])
    for i, e in enumerate(chosen.picked):
        values[e, j] = raised[i]


@inlined
def _cap(values: Floats, facing: Floats, flows: _Flows, chosen: _Lift, row: int) -> None:
    """Lower each value to what the rule allows beside the one that faces it."""
    sent, received, both = flows
    out, back = chosen.out[row], chosen.back[row]
    if chosen.symmetric:  # twice as fast, as the time goes into reading
        for i in range(len(values)):
            values[i] = min(values[i], both[i] * out[i] - facing[i])
    else:
        for i in range(len(values)):
            values[i] = min(values[i], sent[i] * out[i] + received[i] * back[i] - facing[i])
