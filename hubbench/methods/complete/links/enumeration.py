"""The links between given hubs, by a depth-first search from the complete network down."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.variants.kernels.links import find_ways
from hubbench.methods.kernels.deadline import deadline_at
from hubbench.methods.search import Incumbent
from hubbench.problems.complete.instances import HubLocation, HubMedian


class Backbone(NamedTuple):
    """Hubs, with links that connect them."""

    hubs: Ints
    links: Ints
    """A row of two nodes for each."""
    ways: Floats
    """From each hub to each: α times the cheapest way over the links."""
    paid: float
    """For the hubs and the links."""


def link_sets(
    instance: HubMedian | HubLocation, hubs: Ints, incumbent: Incumbent[Any]
) -> Iterator[Backbone]:
    """Each choice of links that may beat the incumbent. It ends early if the time is up."""
    network, c, h = instance.parts.hub_network, instance.links, len(hubs)
    fixed = instance.parts.hubs.fixed_costs
    fixed_cost = 0.0 if fixed is None else float(fixed[hubs].sum())
    direct = np.multiply(instance.alpha, c[hubs[:, None], hubs], order="C")
    ends = np.transpose(np.triu_indices(h, 1))
    ends = ends[np.argsort(-direct[*ends.T], kind="stable")]
    costs = np.zeros(len(ends)) if network.link_costs is None else network.link_costs[*hubs[ends].T]
    fewest, most = (h - 1, len(ends)) if network.q is None else (network.q, network.q)
    stack: list[tuple[list[int], int]] = [([], 0)]
    while stack and not incumbent.deadline.passed:
        taken, decided = stack.pop()
        possible = [*taken, *range(decided, len(ends))]
        if len(taken) > most or len(possible) < fewest:
            continue
        linked, ways = np.zeros((h, h), bool), np.empty((h, h))
        linked[*ends[possible].T] = True
        find_ways(direct, linked | linked.T, ways, deadline_at())
        if ways.max() == math.inf:
            continue
        cheapest = np.sort(costs[decided:])[: max(fewest - len(taken), 0)]
        paid = fixed_cost + float(costs[taken].sum() + cheapest.sum())
        if paid + _transport(instance, hubs, ways) >= incumbent.cutoff:
            continue
        if decided == len(ends):
            yield Backbone(hubs, hubs[ends[taken]], ways, paid)
        else:
            stack += [([*taken, decided], decided + 1), (taken, decided + 1)]


def _transport(instance: HubMedian | HubLocation, hubs: Ints, ways: Floats) -> float:
    """With multiple allocation, and no limits."""
    c = instance.links
    onward = (ways[:, :, None] + instance.distribution * c[hubs]).min(axis=1)
    paths = (instance.collection * c.T[hubs, :, None] + onward[:, None]).min(axis=0)
    return float((instance.flows * paths).sum())
