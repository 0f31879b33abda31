"""An instance in the form that the searches use."""

import math

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.single.kernels.costs import AllocationCosts
from hubbench.methods.complete.single.kernels.lengths import Lengths
from hubbench.problems.complete.instances import HubLocation, HubMedian
from hubbench.problems.tolerance import largest_load, longest_allowed

Allocations = tuple[Ints, Ints]
"""Nodes, and a hub for each."""


def costs_of(instance: HubMedian | HubLocation) -> AllocationCosts:
    links, n = np.array(instance.links, order="C"), instance.network.size
    sent, received = instance.flows.sum(axis=1), instance.flows.sum(axis=0)
    collected, distributed = instance.collection * sent, instance.distribution * received
    access = np.multiply(links.T, collected, order="C")
    access += links * distributed
    flows = np.multiply(instance.flows, instance.alpha, order="C")
    np.fill_diagonal(flows, 0.0)
    weight = collected + distributed + instance.alpha * (sent + received)
    capacity = np.full(n, math.inf)
    if instance.capacities is not None:
        capacity = np.array([largest_load(limit) for limit in instance.capacities])
    hubs = instance.parts.hubs
    if hubs.fixed_costs is not None:
        np.fill_diagonal(access, hubs.fixed_costs)
    return AllocationCosts(
        access=access,
        flows=flows,
        returns=flows.T.copy(),
        links=links,
        demand=sent,
        capacity=capacity,
        weight=weight,
        fewest=hubs.p or 1,
        most=hubs.p or n,
        must_open=hubs.must_open(n),
        may_open=hubs.may_open(n) & (sent <= capacity),
        lengths=_lengths_of(instance),
    )


def _lengths_of(instance: HubMedian | HubLocation) -> Lengths:
    if instance.max_length is None:
        none = np.empty((2, 0, 0))
        return Lengths(none, none, none > 0, math.inf)
    d, flows = instance.network.distances, instance.flows
    return Lengths(
        legs=np.array([instance.collection * d.T, instance.distribution * d], order="C"),
        between=np.array([instance.alpha * d, instance.alpha * d.T], order="C"),
        pairs=np.array([flows > 0, flows.T > 0], order="C"),
        limit=longest_allowed(instance.max_length),
    )


def longest_paths(lengths: Lengths, ones: Allocations, others: Allocations) -> Floats:
    """For each two of these allocations, the longer path between them that has flow, or 0."""
    (i, k), (j, l), (legs, between, pairs, _) = ones, others, lengths
    paths = between[:, k].take(l, axis=2) + legs[:, k, i, None] + legs[::-1, None, l, j]
    longest: Floats = (paths * pairs[:, i].take(j, axis=2)).max(axis=0)
    return longest
