"""What a set of hubs costs, when each pair of nodes takes its cheapest path through them.

A pair goes from origin `i` through hubs `k` and `l` to destination `j`. Every table has the
origin as its last index, so that the inner loops run over neighbors in memory.
"""

import math
from typing import NamedTuple

import numpy as np

from hubbench.arrays import Bools, Floats, Ints
from hubbench.methods.kernels.compiler import compiled
from hubbench.methods.kernels.deadline import Deadline, expired


class Legs(NamedTuple):
    """An instance as the kernels take it, with the factors multiplied in."""

    collect: Floats
    """`[k, i]`"""
    transfer: Floats
    """`[k, l]`"""
    deliver: Floats
    """`[j, l]`"""
    flows: Floats
    """`[j, i]`"""
    access: Floats
    """`[k, i]`: the cost of collecting and delivering all of a node's flow at one hub."""
    fixed: Floats
    fewest: int
    """The least number of hubs. Likewise `most`."""
    most: int
    required: Bools
    candidates: Bools
    capacities: Floats
    """As shares of all flow, so at most 1."""
    max_length: float
    lengths: Floats
    """Like `collect`, `transfer` and `deliver`, on the distances. Empty without a `max_length`."""


@compiled
def cheapest_paths(legs: Legs, hubs: Ints, paths: Floats, deadline: Deadline) -> bool:
    """Fill `paths[j, i]` with each pair's least unit cost. Returns whether there was time."""
    n = len(paths)
    for j in range(n):
        row, deliver = paths[j], legs.deliver[j]
        for i in range(n):
            row[i] = math.inf
        for k in hubs:
            onward, collect = math.inf, legs.collect[k]
            for l in hubs:
                onward = min(onward, legs.transfer[k, l] + deliver[l])
            for i in range(n):
                row[i] = min(row[i], collect[i] + onward)
        if expired(deadline, n * len(hubs)):
            return False
    return True


@compiled
def transport_with_each(
    legs: Legs, hubs: Ints, paths: Floats, extras: Ints, deadline: Deadline
) -> Floats:
    """The cost of all flow if one of `extras` joins `hubs`, whose cheapest paths are `paths`.

    A new path has the extra hub first or last. Extras for which there was no time cost infinity.
    """
    n = len(paths)
    costs, inward, sums = np.empty(len(extras)), np.empty(n), np.empty(n)
    for place in range(len(extras)):
        costs[place] = math.inf
    for place in range(len(extras)):
        extra = extras[place]
        collect = legs.collect[extra]
        for i in range(n):
            inward[i], sums[i] = collect[i], 0.0
        for k in hubs:
            first, transfer = legs.collect[k], legs.transfer[k, extra]
            for i in range(n):
                inward[i] = min(inward[i], first[i] + transfer)
        for j in range(n):
            onward = deliver = legs.deliver[j, extra]
            for l in hubs:
                onward = min(onward, legs.transfer[extra, l] + legs.deliver[j, l])
            row, flows = paths[j], legs.flows[j]
            for i in range(n):
                sums[i] += flows[i] * min(row[i], collect[i] + onward, inward[i] + deliver)
        total = 0.0
        for i in range(n):
            total += sums[i]
        costs[place] = total
        if expired(deadline, n * n):
            break
    return costs
