"""What a branch says of each node and hub, and the labels that this leaves.

A node's *label* is its set of hubs. A further hub never does harm, so labels are as large as
they may be.
"""

import math

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.variants.kernels.paths import IN, OUT, Paths
from hubbench.methods.kernels.compiler import compiled, helper

CLOSED, FREE, SURE = range(3)
MOST_LABELS = 5000
"""A node that has more is relaxed, until branching has cut them down."""


@compiled
def eliminate_dead_ends(paths: Paths, totals: Floats, r: int, domain: Ints) -> None:
    """Close each free hub in whose place another is never worse (Goldstein's criterion).

    It takes no heed of capacities. `totals` has each node's flow by direction.
    """
    n, h = domain.shape
    costs, lengths = np.empty(2), np.empty(2)
    for k in range(h):
        for rival in range(h):
            for d in range(2):
                costs[d] = _least_saving(paths.transfer[d], k, rival)
                lengths[d] = _least_saving(paths.transfer_lengths[d], k, rival)
            for i in range(n):
                if k == rival or domain[i, k] != FREE or domain[i, rival] == CLOSED:
                    continue
                out, back = _savings(paths.access, costs, i, k, rival)
                if r == 1:
                    out = back = totals[OUT, i] * out + totals[IN, i] * back
                if out >= 0 and back >= 0:
                    out, back = _savings(paths.access_lengths, lengths, i, k, rival)
                    if paths.max_length == math.inf or (out >= 0 and back >= 0):
                        domain[i, k] = CLOSED


@helper
def _least_saving(transfer: Floats, k: int, rival: int) -> float:
    least = math.inf
    for l in range(len(transfer)):
        if transfer[k, l] < math.inf:
            least = min(least, transfer[k, l] - transfer[rival, l])
    return least


@helper
def _savings(access: Floats, transfer: Floats, i: int, k: int, rival: int) -> tuple[float, float]:
    """The least that the rival saves on a path from the node, and on one to it."""
    out = access[OUT, k, i] - access[OUT, rival, i] + transfer[OUT]
    return out, access[IN, k, i] - access[IN, rival, i] + transfer[IN]


@helper
def list_labels(states: Ints, r: int, labels: Ints) -> tuple[int, int]:
    """Fill in a node's labels, and return their number and their size.

    If they do not fit, it gives a relaxation: one label of all hubs that are not closed.
    """
    sure = free = 0
    for k in range(len(states)):
        if states[k] == SURE:
            labels[0, sure], sure = k, sure + 1
    pool = labels[-1]
    for k in range(len(states)):
        if states[k] == FREE:
            labels[0, sure + free], pool[free], free = k, k, free + 1
    wanted, count = min(r - sure, free), 1.0
    for taken in range(wanted):
        count = count * (free - taken) / (taken + 1)
    if count >= len(labels):
        return 1, sure + free
    size = sure + wanted
    for label in range(1, int(count)):  # each follows from the last, in lexicographic order
        last, turn = labels[label - 1], size - 1
        while last[turn] == pool[free - size + turn]:
            turn -= 1
        following = 0
        while pool[following] <= last[turn]:
            following += 1
        for slot in range(size):
            labels[label, slot] = last[slot] if slot < turn else pool[following + slot - turn]
    return int(count), size
