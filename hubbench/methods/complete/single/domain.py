"""The designs of a branch, and constraint propagation on them."""

import math
from typing import NamedTuple

import numpy as np

from hubbench.arrays import Bools, Ints
from hubbench.methods.complete.single.kernels.costs import AllocationCosts
from hubbench.methods.complete.single.kernels.lengths import respect_lengths
from hubbench.methods.kernels.rounding import ROUNDING


class Domain(NamedTuple):
    """The designs that use only allowed allocations, and have from `fewest` to `most` hubs."""

    hubs: Ints
    """The nodes that may be hubs, in rising order."""
    allowed: Bools
    """A row for each of these, and a column for each node."""
    fewest: int
    most: int

    @property
    def own(self) -> tuple[Ints, Ints]:
        """The index of each hub's allocation to itself."""
        return np.arange(len(self.hubs)), self.hubs

    @property
    def opened(self) -> Bools:
        """Whether each hub is open in all the designs: it has no other hub to go to."""
        opened: Bools = self.allowed.sum(axis=0)[self.hubs] == 1
        return opened


class Allocate(NamedTuple):
    """The decision that a node is on one of these hubs, or on none. On itself, it is a hub."""

    node: int
    hubs: int | Ints
    holds: bool

    def __call__(self, domain: Domain) -> Domain:
        allowed = domain.allowed.copy()
        allowed[:, self.node] &= (domain.hubs[:, None] == self.hubs).any(axis=1) == self.holds
        return domain._replace(allowed=allowed)


class Count(NamedTuple):
    """The decision that the number of hubs lies within these limits."""

    fewest: int
    most: int

    def __call__(self, domain: Domain) -> Domain:
        fewest, most = max(domain.fewest, self.fewest), min(domain.most, self.most)
        return domain._replace(fewest=fewest, most=most)


Decision = Allocate | Count


def whole(costs: AllocationCosts) -> Domain:
    """All designs whose hubs include the required ones, and are candidates."""
    nodes = np.arange(len(costs.demand))
    hubs = nodes[costs.may_open]
    return Domain(hubs, ~costs.must_open | (hubs[:, None] == nodes), costs.fewest, costs.most)


def propagated(costs: AllocationCosts, domain: Domain) -> Domain | None:
    """The domain without allocations that no feasible design uses; None if it has no design."""
    hubs, allowed, fewest, most = domain
    has_limit = costs.lengths.limit < math.inf
    while True:
        alive = allowed[np.arange(len(hubs)), hubs]
        hubs, allowed = hubs[alive], allowed[alive]
        choices = allowed.sum(axis=0)
        if not choices.all():
            return None
        placed = allowed & (choices == 1)
        opened = placed.any(axis=1)
        fewest, most = max(fewest, int(opened.sum())), min(most, len(hubs))
        if fewest <= most and np.isfinite(costs.capacity[0]):
            fewest = max(fewest, _respect_capacities(costs, Domain(hubs, allowed, fewest, most)))
        if fewest <= most and has_limit:
            fewest = max(fewest, _count_disjoint(allowed, most))
        if fewest > most:
            return None
        if opened.sum() == most:
            allowed[~opened] = False
        elif len(hubs) == fewest:
            opened[:] = True
        allowed[:, hubs[opened]] &= hubs[:, None] == hubs[opened]
        if has_limit and np.count_nonzero(allowed) == choices.sum():
            respect_lengths(costs.lengths, hubs, allowed)
        if np.count_nonzero(allowed) == choices.sum():
            return Domain(hubs, allowed, fewest, most)


def _count_disjoint(allowed: Bools, most: int) -> int:
    """Pick nodes of which no two can share a hub. If they need all hubs, close the other ones."""
    count, used = 0, np.zeros(len(allowed), dtype=np.bool_)
    left = allowed.sum(axis=0).argsort(kind="stable")
    while len(left):
        its = allowed[:, left[0]]
        count, used = count + 1, used | its
        left = left[1:][~allowed[its][:, left[1:]].any(axis=0)]
    if count == most:
        allowed[~used] = False
    return count


def _respect_capacities(costs: AllocationCosts, domain: Domain) -> int:
    """Strike the allocations that cannot fit. Returns how many hubs the demand needs at least."""
    hubs, allowed, _, most = domain
    capacity, placed = (1 + ROUNDING) * costs.capacity[hubs], allowed & (allowed.sum(axis=0) == 1)
    opened = placed.any(axis=1)
    placed[domain.own] = True
    spare = (capacity - (placed * costs.demand).sum(axis=1))[:, None]
    allowed &= np.where(placed, spare >= 0, costs.demand <= spare)

    # What the open hubs cannot hold is left to the others, of which the largest hold the most.
    missing = costs.demand.sum() - capacity[opened].sum()
    held = np.append(0.0, np.sort(capacity[~opened])[::-1].cumsum())
    if (more := most - opened.sum()) > 0:
        allowed[~opened & (capacity + held[more - 1] < missing)] = False
    return int(opened.sum() + np.searchsorted(held, missing))
