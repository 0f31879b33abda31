"""Listing the sets of hubs that no cut rules out, and what they cost.

A set is a row of truth values, one for each of some hubs.
"""

import math

import numpy as np

from hubbench.arrays import Bools, Floats, Ints
from hubbench.methods.complete.multiple.kernels.blocks import Blocks, Cut
from hubbench.methods.complete.multiple.kernels.lanes import (
    if_less,
    load,
    minimum,
    spread,
    total,
)
from hubbench.methods.kernels.compiler import compiled, inlined
from hubbench.methods.kernels.deadline import Deadline, spend


@compiled
def list_sets(
    terms: Floats, limits: Floats, fewest: int, most: int, visits: int, sets: Bools
) -> int:
    """Backtracking, for the sets on which all rows of `terms` add up to less than their `limits`.

    Fills `sets` as far as it reaches. Returns their number, or -1 if the `visits` are too few.
    """
    rows, h = terms.shape
    least = np.empty((h + 1, most + 2, rows))  # that the hubs from here on add to so many
    sums, taken = np.empty((most + 1, rows)), np.empty(most + 1, np.int64)
    for row in range(rows):
        sums[0, row] = -limits[row]
        for a in range(h, -1, -1):
            for size in range(most + 2):
                rest = 0.0 if fewest <= size <= most else math.inf
                if a < h and size <= most:
                    rest = min(least[a + 1, size, row], terms[row, a] + least[a + 1, size + 1, row])
                least[a, size, row] = rest
    a = size = count = 0
    for _ in range(visits):
        row = 0
        while row < rows and sums[size, row] + least[a, size, row] < 0:
            row += 1
        if row == rows:
            if a < h and size < most:
                for row in range(rows):
                    sums[size + 1, row] = sums[size, row] + terms[row, a]
                taken[size], a, size = a, a + 1, size + 1
                continue
            for place in range(size if count < len(sets) else 0):
                sets[count, taken[place]] = True
            count += 1
        if size == 0:
            return count
        a, size = taken[size - 1] + 1, size - 1
    return -1


@compiled
def transport_of_sets(
    blocks: Blocks, cut: Cut, hubs: Ints, sets: Bools, cutoff: float, deadline: Deadline
) -> Floats:
    """The cost of all flow with the prices on top.

    Destination by destination, the true cost takes the place of the cut's share. The result is
    infinite once that reaches the cutoff.
    """
    costs, chosen, onward = np.empty(len(sets)), np.empty(len(hubs), np.int64), np.empty(len(hubs))
    for row in range(len(sets)):
        size, bound, cost, j = 0, cut.base, 0.0, 0
        for a in range(len(hubs)):
            if sets[row, a]:
                chosen[size], size, bound = hubs[a], size + 1, bound + cut.reduced_costs[hubs[a]]
        its = chosen[:size]
        while j < len(cut.routing_sums) and bound < cutoff:
            share = cut.routing_sums[j]
            for a in range(size):
                share -= cut.linking_sums[j, its[a]]
            inward = _transport_to(blocks, cut.prices, its, j, onward)
            cost, bound, j = cost + inward, bound + (inward - share), j + 1
        costs[row] = cost if bound < cutoff else math.inf
        spend(deadline, j * size * len(cut.prices) // 8)
    return costs


@inlined
def _transport_to(blocks: Blocks, prices: Floats, hubs: Ints, j: int, onward: Floats) -> float:
    for a in range(len(hubs)):
        k, least = hubs[a], math.inf
        for l in hubs:
            cost = blocks.transfer[k, l] + blocks.deliver[j, l]
            least = least if least < cost else cost
        onward[a] = least + prices[k]
    sums = spread(0.0)
    for block in range(blocks.starts[j], blocks.starts[j + 1]):
        group, flows, best = blocks.groups[block], load(blocks.flows[block]), spread(math.inf)
        for a in range(len(hubs)):
            k = hubs[a]
            collect = load(blocks.collect[k, group])
            if not blocks.limited:
                best = minimum(best, collect + onward[a])
                continue
            spare = load(blocks.spare[k, group])
            for l in hubs:
                path = collect + (blocks.transfer[k, l] + blocks.deliver[j, l] + prices[k])
                length = blocks.transfer_lengths[k, l] + blocks.deliver_lengths[j, l]
                best = minimum(best, if_less(spare, length, math.inf, path))
        best = if_less(blocks.dearest, best, math.inf, best)
        sums = sums + flows * if_less(0.0, flows, best, 0.0)
    return total(sums)
