"""An instance in the form that the searches use."""

import math

import numpy as np

from hubbench.methods.complete.single.kernels.costs import AllocationCosts
from hubbench.problems.complete.instances import HubLocation, HubMedian
from hubbench.problems.tolerance import largest_load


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
    )
