"""Listing the sets of hubs that no cut rules out, and what they cost.

A set is a row of truth values, one for each of some hubs.
"""

import math

import numpy as np

from hubbench.arrays import Bools, Floats, Ints
from hubbench.methods.complete.multiple.kernels.blocks import Blocks, Cut, Indices
from hubbench.methods.complete.multiple.kernels.lanes import (
    WIDTH,
    if_less,
    load,
    maximum,
    minimum,
    spread,
    store,
    total,
)
from hubbench.methods.kernels.compiler import compiled, helper, inlined
from hubbench.methods.kernels.deadline import Deadline, expired


@compiled
def list_sets(
    terms: Floats,
    limits: Floats,
    overlaps: Floats,
    fewest: int,
    most: int,
    visits: int,
    sets: Bools,
) -> int:
    """Backtracking, for the sets on which all rows of `terms` add up to less than their `limits`.

    The largest of a set's `overlaps` counts in the first row. Fills `sets` as far as that reaches.
    Returns their number, or -1 if the `visits` are too few.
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
    widest = np.empty(most + 1)
    widest[0], a, size, count = 0.0, 0, 0, 0
    for _ in range(visits):
        row, extra = 0, widest[size]
        while row < rows and sums[size, row] + least[a, size, row] + extra < 0:
            row, extra = row + 1, 0.0
        if row == rows:
            if a < h and size < most:
                for row in range(rows):
                    sums[size + 1, row] = sums[size, row] + terms[row, a]
                widest[size + 1] = widest[size]
                for place in range(size):
                    widest[size + 1] = max(widest[size + 1], overlaps[taken[place], a])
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
def add_overlaps(
    blocks: Blocks,
    prices: Floats,
    routing: Floats,
    linking: Floats,
    hubs: Ints,
    places: Ints,
    overlaps: Floats,
    deadline: Deadline,
) -> None:
    """For each two hubs, the earlier one first: what any design with both costs beyond the cut.

    The cut subtracts both linking duals, though a pair gains both only on a path through both.
    """
    for j in range(len(prices)):
        _add_overlaps_at(blocks, prices, routing, linking, hubs, places, overlaps, j)
        if expired(deadline, len(prices) * len(hubs) ** 2 // 8):
            break


@helper
def _add_overlaps_at(
    blocks: Blocks,
    prices: Floats,
    routing: Floats,
    linking: Floats,
    hubs: Ints,
    places: Ints,
    overlaps: Floats,
    j: int,
) -> None:
    for a in range(len(hubs)):
        for b in range(a + 1, len(hubs)):
            k, l, sums = hubs[a], hubs[b], spread(0.0)
            forth = prices[k] + blocks.transfer[k, l] + blocks.deliver[j, l]
            back = prices[l] + blocks.transfer[l, k] + blocks.deliver[j, k]
            for block in range(np.uint64(blocks.starts[j]), np.uint64(blocks.starts[j + 1])):
                group = blocks.groups[block]
                path = minimum(
                    load(blocks.collect[k, group]) + forth, load(blocks.collect[l, group]) + back
                )
                one, other = load(linking[places[a], block]), load(linking[places[b], block])
                slack = maximum(path + one + other - load(routing[block]), 0.0)
                sums = sums + load(blocks.flows[block]) * minimum(slack, minimum(one, other))
            overlaps[a, b] += total(sums)


@compiled
def transport_of_sets(
    blocks: Blocks, cut: Cut, hubs: Ints, sets: Bools, cutoff: float, deadline: Deadline
) -> Floats:
    """The cost of all flow with the prices on top.

    Destination by destination, the true cost takes the place of the cut's share. The result is
    infinite once that reaches the cutoff.
    """
    h, costs = len(hubs), np.empty(len(sets))
    chosen, onward, back = np.empty(h, np.uint32), np.empty(h + WIDTH), np.empty((h, h + WIDTH))
    for row in range(len(sets)):
        size, bound, cost, j = 0, cut.base, 0.0, 0
        for a in range(len(hubs)):
            if sets[row, a]:
                chosen[size], size, bound = hubs[a], size + 1, bound + cut.reduced_costs[hubs[a]]
        its = chosen[:size]
        for b in range(size):
            for a in range(size + -size % WIDTH):
                back[b, a] = (
                    blocks.transfer[its[a], its[b]] + cut.prices[its[a]] if a < size else 0.0
                )
        while j < len(cut.routing_sums) and bound < cutoff:
            share = cut.routing_sums[j]
            for a in range(size):
                share -= cut.linking_sums[j, its[a]]
            inward = _transport_to(blocks, cut.prices, its, j, back, onward)
            cost, bound, j = cost + inward, bound + (inward - share), j + 1
        costs[row] = cost if bound < cutoff else math.inf
        if expired(deadline, j * size * len(cut.prices) // 8):
            break
    return costs


@inlined
def _transport_to(
    blocks: Blocks, prices: Floats, hubs: Indices, j: int, back: Floats, onward: Floats
) -> float:
    """`back` has the price and the transfer, by the places of the last hub and the first."""
    for a in range(0, len(hubs), WIDTH):
        least = spread(math.inf)
        for b in range(len(hubs)):
            least = minimum(least, load(back[b, a : a + WIDTH]) + blocks.deliver[j, hubs[b]])
        store(onward[a : a + WIDTH], least)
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
