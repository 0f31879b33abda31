"""The core of a branch whose hubs are all open: its undecided nodes, with the rest folded in."""

import math

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.single.costs import Allocations, longest_paths
from hubbench.methods.complete.single.kernels.core import Core, Stack, next_design
from hubbench.methods.complete.single.kernels.costs import AllocationCosts
from hubbench.methods.complete.single.relaxation import LagrangianRelaxation
from hubbench.methods.complete.single.transfer import Potentials
from hubbench.methods.kernels.deadline import Deadline
from hubbench.methods.kernels.rounding import PATH_ROUNDING, ROUNDING

_MOST_CHOICES = 2000  # of all undecided nodes together; each pair of them takes a number


def has_core(relaxation: LagrangianRelaxation) -> bool:
    choices = relaxation.domain.allowed.sum(axis=0)
    return bool(
        isinstance(relaxation.transfer, Potentials)
        and relaxation.lagrangian.opened.all()
        and choices[choices > 1].sum() <= _MOST_CHOICES
    )


class CoreSearch:
    """Lists the designs of a relaxation that `has_core`, as far as no bound rules them out."""

    def __init__(self, relaxation: LagrangianRelaxation) -> None:
        assert isinstance(relaxation.transfer, Potentials)
        costs, (hubs, allowed, _, _) = relaxation.costs, relaxation.domain
        undecided, rows = allowed.sum(axis=0) > 1, allowed.argmax(axis=0)
        free, placed = np.flatnonzero(undecided), np.flatnonzero(~undecided)
        self._hubs, self._rows, self._free = hubs, rows, free
        place, row = np.nonzero(allowed.T[free])
        nodes = free[place]
        choices, certain = (nodes, hubs[row]), (placed, hubs[rows[placed]])

        potentials = relaxation.transfer.entries.values[undecided[np.nonzero(allowed.T)[0]]]
        residual = _transfer(costs, choices, choices) - potentials[:, nodes]
        residual = np.maximum(residual + residual.T, 0.0)
        if (limit := (1 + PATH_ROUNDING) * costs.lengths.limit) < math.inf:
            residual[longest_paths(costs.lengths, choices, choices) > limit] = math.inf
        linear = costs.access[hubs[row], nodes]
        linear += _transfer(costs, choices, certain).sum(axis=1)
        linear += _transfer(costs, certain, choices).sum(axis=0)
        linear += (potentials - ROUNDING * np.abs(potentials))[:, free].sum(axis=1)
        paid = costs.access[certain[::-1]].sum() + _transfer(costs, certain, certain).sum()

        m, p = len(free), len(hubs)
        entry, cost = np.zeros((m, p), np.int64), np.full((m, p), math.inf)
        entry[place, row], cost[place, row] = np.arange(len(nodes)), linear
        least = cost.min(axis=1, keepdims=True)
        capacity = (1 + ROUNDING) * np.minimum(costs.capacity[hubs], costs.demand.sum())
        self._core = Core(entry, residual, costs.demand[free], choice=np.zeros(m, np.int64))
        self._stack = Stack(
            size=np.full(m + 1, m),
            nodes=np.tile(np.arange(m), (m + 1, 1)),
            cost=np.empty((m + 1, m + 1, p)),
            paid=np.full(m + 1, paid + least.sum()),
            room=np.tile(capacity - np.bincount(rows[placed], costs.demand[placed]), (m + 1, 1)),
            duals=np.tile(relaxation.lagrangian.capacity_duals, (m + 1, 1)),
        )
        self._stack.cost[0, :m] = cost - least
        self._top = 0

    @property
    def finished(self) -> bool:
        return self._top < 0

    def next(self, cutoff: float, deadline: Deadline) -> Ints | None:
        """Each node's hub in a further design that may cost less, if one is found in time."""
        self._top = next_design(self._core, self._stack, self._top, cutoff, deadline)
        if self.finished or self._stack.size[self._top]:
            return None
        self._top -= 1
        self._rows[self._free] = self._core.choice
        hub_of: Ints = self._hubs[self._rows]
        return hub_of


def _transfer(costs: AllocationCosts, origins: Allocations, targets: Allocations) -> Floats:
    (i, k), (j, l) = origins, targets
    transfer: Floats = costs.flows[np.ix_(i, j)] * costs.links[np.ix_(k, l)]
    return transfer
