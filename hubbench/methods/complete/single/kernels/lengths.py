"""The limit on the length of a path, which forbids pairs of allocations."""

import math
from typing import NamedTuple

import numpy as np

from hubbench.arrays import Bools, Floats, Ints
from hubbench.methods.kernels.compiler import compiled, inlined
from hubbench.methods.kernels.rounding import PATH_ROUNDING


class Lengths(NamedTuple):
    """With `i` on hub `k` and `j` on hub `l`, the path from `i` to `j` has the length

        between[0, k, l] + legs[0, k, i] + legs[1, l, j].

    Swap 0 and 1 for the path back. The arrays are empty where the limit is infinite.
    """

    legs: Floats
    between: Floats
    pairs: Bools
    """Whether there is flow from `i` to `j`, and back."""
    limit: float


@inlined
def too_long(lengths: Lengths, hubs: Ints, cluster: Ints, node: int, hub: int) -> bool:
    """Whether a path of the node is too long on this hub. That of `j` is `hubs[cluster[j]]`."""
    legs, between, pairs, limit = lengths
    for j in range(len(cluster) if limit < math.inf else 0):
        l = hub if j == node else hubs[cluster[j]]
        out = between[0, hub, l] + legs[0, hub, node] + legs[1, l, j]
        back = between[1, hub, l] + legs[0, l, j] + legs[1, hub, node]
        if (out > limit and pairs[0, node, j]) or (back > limit and pairs[1, node, j]):
            return True
    return False


@compiled
def respect_lengths(lengths: Lengths, hubs: Ints, allowed: Bools) -> None:
    """Strike each allocation that leaves some partner no hub (arc consistency, by direction)."""
    legs, between, pairs, limit = lengths
    (h, n), limit = allowed.shape, (1 + PATH_ROUNDING) * limit
    last = np.empty((h, n))
    onward = np.empty(n)  # the shortest way from the hub at hand to each node
    for way in range(2):
        for l in range(h):
            for j in range(n):
                last[l, j] = legs[1 - way, hubs[l], j] if allowed[l, j] else math.inf
        for row in range(h):
            k = hubs[row]
            for j in range(n):
                onward[j] = math.inf
            for l in range(h):
                link, rest = between[way, k, hubs[l]], last[l]
                for j in range(n):
                    onward[j] = min(onward[j], link + rest[j])
            for i in range(n):
                if allowed[row, i]:
                    left, partners = limit - legs[way, k, i], pairs[way, i]
                    far = partners[i] and legs[1 - way, k, i] > left  # its flow to itself
                    for j in range(n):
                        far |= partners[j] & (onward[j] > left)
                    allowed[row, i] = not far
