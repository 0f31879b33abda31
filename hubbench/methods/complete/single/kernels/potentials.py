"""Dual block ascent on potentials: the bound on transfer that needs nothing of the data.

An entry is an allocation that is still possible. For the entry `e` of node `i` on hub `k`, and the
entry `f` of node `j` on hub `l`, the potentials always keep the rule

    values[e, j] + values[f, i] ≤ flows[i, j] × links[k, l] + flows[j, i] × links[l, k].
"""

from typing import NamedTuple

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.single.kernels.costs import AllocationCosts
from hubbench.methods.kernels.compiler import compiled, helper, inlined, subroutine, summing
from hubbench.methods.kernels.rounding import ROUNDING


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
    lifts, raised = (_pick(costs, hubs, entries), _pick(costs, hubs, entries)), np.empty(n)
    for j in range(n):  # all the work on a node at once, while its potentials are in the cache
        for chosen in lifts:
            _lift_toward(j, costs, entries, chosen, most_slack, raised)
        for f in range(first[j], first[j + 1]):
            totals[row[f], j] = _total(values[f])
    for chosen in lifts:
        for i, e in enumerate(chosen.picked):
            totals[row[e], i] = _total(values[e])


@subroutine
def _pick(costs: AllocationCosts, hubs: Ints, entries: Entries) -> _Lift:
    """Each node's entry with the most credit, which it spends."""
    first, row, _, credit = entries
    n = len(first) - 1
    picked, rise = np.empty(n, np.int64), np.empty(n)
    out, back = np.empty((len(hubs), n)), np.empty((len(hubs), n))
    for i in range(n):
        e = first[i]
        for other in range(first[i], first[i + 1]):
            e = other if credit[other] > credit[e] else e
        picked[i], rise[i], credit[e] = e, credit[e], 0.0
        for l in range(len(hubs)):
            out[l, i] = costs.links[hubs[l], hubs[row[e]]]
            back[l, i] = costs.links[hubs[row[e]], hubs[l]]
    return _Lift(picked, rise, out, back)


@helper
def _lift_toward(
    j: int, costs: AllocationCosts, entries: Entries, lift: _Lift, most_slack: float, raised: Floats
) -> None:
    """Raise the picked entries' potentials toward node `j`. `raised` is room to work in."""
    first, row, values, _ = entries
    picked, rise, out, back = lift
    sent, received = costs.flows[j], costs.returns[j]
    for i in range(len(raised)):
        raised[i] = values[picked[i], j] + (sent[i] + received[i]) * most_slack
    for f in range(first[j], first[j + 1]):
        _cap(raised, values[f], (sent, out[row[f]], received, back[row[f]]))
    for i in range(len(raised)):
        raised[i] += (sent[i] + received[i]) * rise[i]
    raised[j] = 0.0  # a node forms no pair with itself
    for f in range(first[j], first[j + 1]):
        _cap(values[f], raised, (sent, out[row[f]], received, back[row[f]]))
    for i in range(len(raised)):
        values[picked[i], j] = raised[i]


@inlined
def _cap(values: Floats, facing: Floats, pairs: tuple[Floats, Floats, Floats, Floats]) -> None:
    """Lower each value to what the rule allows beside the one that faces it."""
    sent, out, received, back = pairs
    for i in range(len(values)):
        values[i] = min(values[i], sent[i] * out[i] + received[i] * back[i] - facing[i])


@summing
def _total(values: Floats) -> float:
    total = 0.0
    for i in range(len(values)):
        total += values[i] - ROUNDING * abs(values[i])
    return total
