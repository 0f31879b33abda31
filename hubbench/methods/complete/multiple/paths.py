"""An instance's relaxation, and what a set of hubs costs in it without any limits."""

import math

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.multiple.kernels.paths import Legs, cheapest_paths
from hubbench.methods.kernels.deadline import Deadline
from hubbench.methods.kernels.rounding import ROUNDING
from hubbench.problems.complete.instances import HubLocation, HubMedian
from hubbench.problems.tolerance import largest_load, longest_allowed

__all__ = ["Legs", "cost_of", "legs_of", "transport"]


def legs_of(instance: HubMedian | HubLocation) -> Legs:
    """Of the relaxation: multiple allocation, with all hubs linked."""
    links, size, rules = instance.links, instance.network.size, instance.parts.hubs
    required, candidates = rules.must_open(size), rules.may_open(size)
    collect, transfer, deliver = _legs(instance, links)
    sent, received = instance.flows.sum(axis=1), instance.flows.sum(axis=0)
    capacities, max_length, lengths = np.ones(size), math.inf, np.zeros((3, 0, 0))
    if instance.capacities is not None and (flow := float(sent.sum())):
        capacities = np.array(
            [min(largest_load(most), flow) / flow for most in instance.capacities]
        )
    needed = 1 + int((np.sort(capacities[candidates])[::-1].cumsum() <= 1 - ROUNDING)[:-1].sum())
    if instance.max_length is not None:
        max_length = longest_allowed(instance.max_length)
        lengths = _legs(instance, instance.network.distances)
    return Legs(
        collect=collect,
        transfer=transfer,
        deliver=deliver,
        flows=instance.flows.T.copy(),
        access=np.add(collect * sent, links * (instance.distribution * received), order="C"),
        fixed=np.zeros(size) if rules.fixed_costs is None else rules.fixed_costs.copy(),
        fewest=rules.p or max(int(required.sum()), needed),
        most=rules.p or int(candidates.sum()),
        required=required,
        candidates=candidates,
        capacities=capacities,
        max_length=max_length,
        lengths=lengths,
    )


def _legs(instance: HubMedian | HubLocation, c: Floats) -> Floats:
    """Collection, transfer and delivery. With hub links, transfer may pass any candidates."""
    ways = c.copy()
    if not instance.parts.hub_network.complete:  # Floyd and Warshall
        for hub in np.flatnonzero(instance.parts.hubs.may_open(len(c))):
            np.minimum(ways, ways[:, hub, None] + ways[hub], out=ways)
    legs = instance.collection * c.T, instance.alpha * ways, instance.distribution * c.T
    return np.array(legs, order="C")


def cost_of(legs: Legs, hubs: Ints, deadline: Deadline) -> float:
    """The objective of a design, or infinity if the time ran out."""
    paths = np.empty_like(legs.flows)
    if not cheapest_paths(legs, hubs, paths, deadline):
        return math.inf
    return transport(legs, paths) + float(legs.fixed[hubs].sum())


def transport(legs: Legs, paths: Floats) -> float:
    """The cost of all flow at the given unit costs."""
    return float(np.einsum("ji,ji", legs.flows, paths))  # `vdot` would start threads
