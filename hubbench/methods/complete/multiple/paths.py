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
from hubbench.problems.complete.instances import HubLocation, HubMedian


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


def legs_of(instance: HubMedian | HubLocation) -> Legs:
    """Of the relaxation: multiple allocation, with all hubs linked."""
    links, size, rules = instance.links, instance.network.size, instance.parts.hubs
    required, candidates = rules.must_open(size), rules.may_open(size)
    ways = links.copy()
    if not instance.parts.hub_network.complete:  # Floyd and Warshall
        for hub in np.flatnonzero(candidates):
            np.minimum(ways, ways[:, hub, None] + ways[hub], out=ways)
    collect = np.multiply(instance.collection, links.T, order="C")
    sent, received = instance.flows.sum(axis=1), instance.flows.sum(axis=0)
    return Legs(
        collect=collect,
        transfer=np.multiply(instance.alpha, ways, order="C"),
        deliver=np.multiply(instance.distribution, links.T, order="C"),
        flows=instance.flows.T.copy(),
        access=np.add(collect * sent, links * (instance.distribution * received), order="C"),
        fixed=np.zeros(size) if rules.fixed_costs is None else rules.fixed_costs.copy(),
        fewest=rules.p or max(int(required.sum()), 1),
        most=rules.p or int(candidates.sum()),
        required=required,
        candidates=candidates,
    )


def cost_of(legs: Legs, hubs: Ints, deadline: Deadline) -> float:
    """The objective of a design, or infinity if the time ran out."""
    paths = np.empty_like(legs.flows)
    if not cheapest_paths(legs, hubs, paths, deadline):
        return math.inf
    return transport(legs, paths) + float(legs.fixed[hubs].sum())


def transport(legs: Legs, paths: Floats) -> float:
    """The cost of all flow at the given unit costs."""
    return float(np.einsum("ji,ji", legs.flows, paths))  # `vdot` would start threads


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
