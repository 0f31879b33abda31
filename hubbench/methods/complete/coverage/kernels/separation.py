"""Separation: for one pair, a cut that the fractional solution violates.

A **useless** set is one of variables that cannot cover the pair, even all together. The other
allowed variables form a cut. Each function looks for a useless set with large values among the
hubs in use, and then grows it as far as it can. Only the growing matters to the cut's validity.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.coverage.kernels.state import OPEN, CoverBranch, Ranking
from hubbench.methods.complete.coverage.kernels.values import Demand
from hubbench.methods.kernels.compiler import compiled, helper, inlined
from hubbench.methods.kernels.deadline import Deadline, spend
from hubbench.methods.kernels.rounding import PATH_ROUNDING

MOST_USED = 62
"""The hubs in use are the bits of one word."""


class Workspace(NamedTuple):
    """Room to work in."""

    masks: Ints
    useless: Ints
    """A row for each end of the pair."""
    cut: NDArray[np.uint32]
    doubts: Floats
    """For each row of the table, the flow that the relaxation covers and chance would not."""


@inlined
def covers(demand: Demand, i: int, k: int, l: int, j: int) -> bool:
    """With a margin, since a pair stands for its reverse too, whose sum is in another order."""
    d = demand.d
    length = demand.collection * d[i, k] + demand.alpha * d[k, l] + demand.distribution * d[j, l]
    return bool(length <= demand.limit * (1 + PATH_ROUNDING))


@compiled
def coverable(demand: Demand, root: CoverBranch, i: int, j: int, deadline: Deadline) -> bool:
    """Whether any design covers the pair."""
    n, candidates, required = len(demand.d), root.allowed[OPEN], root.taken[OPEN]
    free, spare = root.p, -root.p
    for k in range(n):
        free, spare = free - required[k], spare + candidates[k]
    for k in range(n):
        if not candidates[k] or demand.collection * demand.d[i, k] > demand.limit:
            continue
        spend(deadline, n)
        for l in range(n):
            possible = (
                candidates[l] and int(not required[k]) + int(k != l and not required[l]) <= free
            )
            if root.r == 1:  # a hub serves itself, and a node has one hub
                spokes = int(i != k and candidates[i]) + int(j not in (l, i) and candidates[j])
                possible &= (k == l or (i != j and k != j and l != i)) and spokes <= spare
                possible &= (i == k or not required[i]) and (j == l or not required[j])
            if possible and covers(demand, i, k, l, j):
                return True
    return False


@helper
def cut_on_nodes(
    demand: Demand,
    fractional: Floats,
    ranking: Ranking,
    r: int,
    i: int,
    j: int,
    below: float,
    work: Workspace,
) -> tuple[int, float]:
    """Write a cut whose values sum to less than `below`, and return its size, or else -1.

    Also returns the chance that the pair is covered if both ends draw their hubs by the values,
    or with several hubs an estimate. No cut has a smaller sum.
    """
    n, size = len(demand.d), 0
    firsts, lasts, masks = ranking.hubs[1 + i], ranking.hubs[1 + j], work.masks
    if i == j:
        chance = 0.0
        for a in range(ranking.allowed[1 + i]):
            if covers(demand, i, firsts[a], firsts[a], i):
                work.cut[size] = (1 + i) * n + firsts[a]
                size += 1
                chance += fractional[1 + i, firsts[a]]
        return size if chance < below else -1, chance

    used_first, used_last, chance, all_cover = ranking.used[1 + i], ranking.used[1 + j], 0.0, True
    likeliest = 0.0
    for b in range(used_last):  # the first hubs that cover the pair with each last hub
        mask = 0
        for a in range(used_first):
            hit = covers(demand, i, firsts[a], lasts[b], j)
            mask |= hit << a
            share = hit * fractional[1 + i, firsts[a]] * fractional[1 + j, lasts[b]]
            chance, likeliest = chance + share, max(likeliest, share)
        masks[b] = mask
        all_cover &= mask == (1 << used_first) - 1
    if all_cover:
        return -1, 1.0
    chance = max(chance / r, likeliest)
    if chance >= below:
        return -1, chance

    masks[used_last], chosen = 0, -1
    for seed in range(2 * used_last + 1):  # the cut's first hubs: one mask, or the best and one
        mask = masks[seed] if seed <= used_last else masks[seed - used_last - 1] | max(chosen, 0)
        total = 0.0
        for a in range(used_first):
            total += (mask >> a & 1) * fractional[1 + i, firsts[a]]
        for b in range(used_last):
            total += (masks[b] & ~mask != 0) * fractional[1 + j, lasts[b]]
        if total < below:
            below, chosen = total, mask
    if chosen < 0:
        return -1, chance

    useless, idle_first, idle_last = work.useless, 0, 0
    most_used = max(used_first, used_last)
    for rank in range(max(ranking.allowed[1 + i], ranking.allowed[1 + j]) + most_used):
        a = _turn(rank, used_first, most_used)
        if 0 <= a < ranking.allowed[1 + i]:
            k, needed = firsts[a], a < used_first and chosen >> a & 1 == 1
            for place in range(idle_last):
                if needed or covers(demand, i, k, useless[1, place], j):
                    needed = True
                    break
            useless[0, idle_first], work.cut[size] = k, (1 + i) * n + k
            idle_first += not needed
            size += needed
        b = _turn(rank, used_last, most_used)
        if 0 <= b < ranking.allowed[1 + j]:
            l, needed = lasts[b], b < used_last and masks[b] & ~chosen != 0
            for place in range(idle_first):
                if needed or covers(demand, i, useless[0, place], l, j):
                    needed = True
                    break
            useless[1, idle_last], work.cut[size] = l, (1 + j) * n + l
            idle_last += not needed
            size += needed
    return size, chance


@inlined
def _turn(rank: int, used: int, most_used: int) -> int:
    """The hub whose turn it is, or -1: the unused ones wait for all that the other end uses."""
    if rank < used:
        return rank
    return rank - most_used + used if rank >= most_used else -1


@helper
def cut_on_hubs(
    demand: Demand,
    fractional: Floats,
    ranking: Ranking,
    i: int,
    j: int,
    below: float,
    work: Workspace,
) -> int:
    """Write a cut whose values sum to less than `below`, and return its size, or else -1."""
    hubs, used, masks = ranking.hubs[OPEN], ranking.used[OPEN], work.masks
    for a in range(used):  # the hubs with which each one covers the pair
        masks[a] = 0
        for b in range(a + 1):
            k, l = hubs[a], hubs[b]
            hit = covers(demand, i, k, l, j) | covers(demand, i, l, k, j)
            if hit and min(fractional[OPEN, k], fractional[OPEN, l]) >= below:
                return -1
            masks[a] |= hit << b
            masks[b] |= hit << a

    chosen = -1
    for seed in range(used):  # grow a useless set from each hub, the largest values first
        if seed and masks[seed] >> seed & 1:
            continue
        mask, total = masks[seed] * (1 - (masks[seed] >> seed & 1)), 0.0
        for a in range(used):
            if (mask | masks[a]) >> a & 1:
                mask |= 1 << a
                total += fractional[OPEN, hubs[a]]
                if total >= below:
                    break
            else:
                mask |= masks[a]
        if total < below:
            below, chosen = total, mask
    if chosen < 0:
        return -1

    useless, idle, size = work.useless[0], 0, 0
    for a in range(ranking.allowed[OPEN]):
        k = useless[idle] = hubs[a]
        needed = a < used and chosen >> a & 1 == 1
        for place in range(idle + 1):
            l = useless[place]
            if needed or covers(demand, i, k, l, j) or covers(demand, i, l, k, j):
                needed = True
                break
        work.cut[size] = k
        idle += not needed
        size += needed
    return size
