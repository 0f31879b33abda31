"""Two linear lower bounds on transfer, which is the quadratic part of the cost.

Each gives a linear cost for each hub and node, whose sum over a design of the domain is at most its
transfer. A step of dual ascent tightens them at the fractional solution.
"""

from dataclasses import dataclass, replace

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.single.domain import Domain
from hubbench.methods.complete.single.embedding import EuclideanEmbedding, embed
from hubbench.methods.complete.single.kernels.costs import AllocationCosts
from hubbench.methods.complete.single.kernels.euclidean import (
    linear_costs_of,
    mean_places,
    update_directions,
)
from hubbench.methods.complete.single.kernels.potentials import Entries, lift
from hubbench.methods.kernels.rounding import ROUNDING

# Larger steps than these two make the linear costs and the fractional solution chase each other.
_DIRECTION_STEP = 0.2  # for two nodes whose hubs are a typical link apart
_LAST_RISE = 0.015  # of a potential, in typical links

_FIRST_RISE = 1.5  # times the gap for a unit of traffic
_LEAST_TRAFFIC = 0.1  # that transfer is taken to have, as a share of all three legs' weight
_HALF_RISE = 8  # the steps after which the rise is half of the first
_SETTLED = 0.06  # while the rise is larger, it is the rise that keeps the bound low
_MOST_SLACK = 30.0  # typical links; the slack at a barred link would throw the multipliers far off
_LEAST_FRACTION = 1e-9  # that every entry is taken to have, so that each has its turn


@dataclass(frozen=True)
class EuclideanBound:
    """Linear costs from an embedding of the network, and a direction for each pair of nodes."""

    embedding: EuclideanEmbedding
    traffic: Floats
    """The flow between two nodes in both directions, times α."""
    totals: Floats
    """Each node's traffic."""
    directions: Floats

    sweeps = 1
    """How often the multipliers move for each step of the linear costs."""
    settled = True
    """Whether the steps are short enough for a stall to mean that the branch should be split."""

    @classmethod
    def of(cls, costs: AllocationCosts) -> "EuclideanBound":
        n, traffic = len(costs.links), costs.flows + costs.returns
        directions = np.zeros((2, n * (n - 1) // 2))
        embedding = embed(costs.links)
        margin = ROUNDING * (np.abs(embedding.points).sum(axis=0) + embedding.slack)
        embedding = embedding._replace(slack=embedding.slack + margin)
        return cls(embedding, traffic, traffic.sum(axis=1), directions)

    @property
    def nbytes(self) -> int:
        return self.directions.nbytes

    def within(self, old: Domain, new: Domain) -> "EuclideanBound":
        return replace(self, directions=self.directions.copy())

    def step(self, domain: Domain, fractional: Floats, length: float) -> Floats:
        points, shrink, slack, _ = self.embedding
        places = mean_places(points, domain.hubs, fractional)
        pull = update_directions(self.directions, self.traffic, places * (_DIRECTION_STEP / length))
        return linear_costs_of(points, slack, domain.hubs, shrink * pull, self.totals)


@dataclass(eq=False)
class Potentials:
    """Linear costs from a potential for each allocation toward each other node."""

    costs: AllocationCosts
    entries: Entries
    first_rise: float
    steps: int = 0

    sweeps = 2

    @classmethod
    def of(
        cls, euclidean: EuclideanBound, costs: AllocationCosts, domain: Domain, gap: float
    ) -> "Potentials":
        """The potentials of the Euclidean bound, which falls short by the share `gap`."""
        n = len(costs.links)
        first, row = _entries_of(domain)
        points, shrink, slack, faithful = euclidean.embedding
        pulls = np.zeros((n, 2, n))
        later, earlier = np.tril_indices(n, -1)
        pulls[later, :, earlier] = (euclidean.directions * euclidean.traffic[later, earlier]).T
        pulls[earlier, :, later] = -pulls[later, :, earlier]
        values = np.empty((len(row), n))
        for i in range(n):
            own = slice(first[i], first[i + 1])
            values[own] = linear_costs_of(
                points, slack, domain.hubs[row[own]], shrink * pulls[i], euclidean.traffic[i]
            )
        traffic = max(euclidean.totals.sum() / (costs.weight.sum() or 1.0), _LEAST_TRAFFIC)
        # Where the points fit the links, the gap has other causes than these potentials.
        first_rise = 0.0 if faithful else _FIRST_RISE * gap / traffic
        return cls(costs, Entries(first, row, values, np.zeros(len(row))), first_rise)

    @property
    def nbytes(self) -> int:
        return self.entries.values.nbytes

    @property
    def rise(self) -> float:
        """The size of a step, in typical links. Long ones go far, and short ones end close."""
        return max(self.first_rise / (1 + self.steps / _HALF_RISE), _LAST_RISE)

    @property
    def settled(self) -> bool:
        return self.rise <= _SETTLED

    def within(self, old: Domain, new: Domain) -> "Potentials":
        kept = np.zeros_like(old.allowed)
        kept[np.searchsorted(old.hubs, new.hubs)] = new.allowed
        stays = kept.T[old.allowed.T]
        values, credit = self.entries.values[stays], self.entries.credit[stays]
        return replace(self, entries=Entries(*_entries_of(new), values, credit))

    def step(self, domain: Domain, fractional: Floats, length: float) -> Floats:
        served = np.maximum(fractional.sum(axis=0), _LEAST_FRACTION)
        portions = fractional / served + _LEAST_FRACTION
        self.entries.credit[:] += portions.T[domain.allowed.T] * (self.rise * length)
        self.steps += 1
        linear_costs = np.zeros(fractional.shape)
        lift(self.costs, domain.hubs, self.entries, _MOST_SLACK * length, linear_costs)
        return linear_costs


def _entries_of(domain: Domain) -> tuple[Ints, Ints]:
    node, row = np.nonzero(domain.allowed.T)
    return np.searchsorted(node, np.arange(domain.allowed.shape[1] + 1)), row.copy()
