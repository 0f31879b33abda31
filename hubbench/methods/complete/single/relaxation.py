"""A branch's Lagrangian relaxation: its domain, its linear bound on transfer, its multipliers."""

import math
from dataclasses import dataclass

import numpy as np

from hubbench.arrays import Floats
from hubbench.methods.complete.single.domain import Domain
from hubbench.methods.complete.single.kernels.costs import AllocationCosts
from hubbench.methods.complete.single.kernels.multipliers import (
    AugmentedLagrangian,
    sweep,
    update_costs,
)
from hubbench.methods.complete.single.transfer import EuclideanBound, Potentials

# The nodes' penalties add up to this share of the objective. With less the multipliers move slowly,
# with more the fractional solution does.
_PENALTY = 0.5
_COUNT_PENALTY = 0.1  # as a share of one cluster's
_FEW_CHOICES = 3  # hubs for a node, on average, at which even a faithful embedding gives way
_LIGHTEST = 0.01  # no node counts as lighter than this share of the mean


@dataclass(eq=False)
class LagrangianRelaxation:
    """Its costs are always `access` plus a linear bound on transfer that holds in its domain."""

    costs: AllocationCosts
    domain: Domain
    transfer: EuclideanBound | Potentials
    access: Floats
    """Infinite where the allocation is ruled out."""
    lagrangian: AugmentedLagrangian
    length: float = 1.0
    """The size of a typical link, which scales the steps."""

    @classmethod
    def of(cls, costs: AllocationCosts, domain: Domain) -> "LagrangianRelaxation":
        """A relaxation whose multipliers and fractional solution are all 0."""
        hubs, n = domain.hubs, len(costs.demand)
        access = np.where(domain.allowed, costs.access[hubs], math.inf)
        lagrangian = AugmentedLagrangian(
            hubs=hubs,
            opened=domain.opened,
            room=costs.capacity[hubs] - costs.demand[hubs],
            demand=costs.demand,
            cost=access.copy(),
            fractional=np.zeros(access.shape),
            assignment_duals=np.zeros(n + 1),
            capacity_duals=np.zeros(len(hubs)),
            penalty=np.ones(n + 1),
        )
        return cls(costs, domain, EuclideanBound.of(costs), access, lagrangian)

    @property
    def nbytes(self) -> int:
        return 3 * self.access.nbytes + self.transfer.nbytes

    @property
    def levels(self) -> Floats:
        """How far each hub is open."""
        return self.lagrangian.fractional[self.domain.own]

    def within(self, domain: Domain) -> "LagrangianRelaxation":
        """A copy for a part of the domain."""
        old, rows = self.lagrangian, np.searchsorted(self.domain.hubs, domain.hubs)
        access, cost, fractional = self.access[rows], old.cost[rows], old.fractional[rows]
        out = ~domain.allowed
        access[out], cost[out], fractional[out] = math.inf, math.inf, 0.0
        lagrangian = old._replace(
            hubs=domain.hubs,
            opened=domain.opened,
            room=old.room[rows],
            cost=cost,
            fractional=fractional,
            assignment_duals=old.assignment_duals.copy(),
            capacity_duals=old.capacity_duals[rows],
            penalty=old.penalty.copy(),
        )
        transfer = self.transfer.within(self.domain, domain)
        return LagrangianRelaxation(self.costs, domain, transfer, access, lagrangian)

    def scale(self, objective: float) -> None:
        """Fit the steps to an objective of this size."""
        weight = self.costs.weight
        weight = np.maximum(weight, _LIGHTEST * weight.mean() or 1.0)
        self.length = objective / weight.sum()
        self.lagrangian.penalty[:-1] = _PENALTY * self.length * weight
        count = max(self.levels.sum(), self.domain.fewest)
        self.lagrangian.penalty[-1] = _COUNT_PENALTY * _PENALTY * objective / count

    def sharpen(self, gap: float, most_bytes: float) -> bool:
        """Change from the Euclidean bound to potentials where that pays. Returns if it was done.

        `gap` is the share of the objective by which the bound falls short.
        """
        if not isinstance(euclidean := self.transfer, EuclideanBound):
            return False
        entries, n = np.count_nonzero(self.domain.allowed), len(self.costs.demand)
        if entries * n * self.access.itemsize > most_bytes or (
            euclidean.embedding.faithful and entries > _FEW_CHOICES * n
        ):
            return False
        self.transfer = Potentials.of(euclidean, self.costs, self.domain, gap)
        return True

    def step(self) -> None:
        """Fit the linear costs to the fractional solution, then it and the multipliers to them."""
        linear_costs = self.transfer.step(self.domain, self.lagrangian.fractional, self.length)
        update_costs(self.lagrangian, self.access, linear_costs)
        for _ in range(self.transfer.sweeps):
            sweep(self.lagrangian, self.domain.fewest, self.domain.most)
