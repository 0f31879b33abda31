"""An instance as its search sees it, and the value of its designs."""

import math
from typing import NamedTuple

import numpy as np

from hubbench.arrays import Bools, Ints
from hubbench.methods.complete.center.allocations import nearest_slots, parts_of
from hubbench.methods.complete.coverage.kernels.separation import coverable
from hubbench.methods.complete.coverage.kernels.state import CoverBranch
from hubbench.methods.complete.coverage.kernels.values import Demand, covered_by_hubs, reallocate
from hubbench.methods.method import Settings
from hubbench.methods.search import Incumbent
from hubbench.methods.tree import GAP
from hubbench.problems.complete.instances import HubMaxCover
from hubbench.problems.design import Design
from hubbench.problems.tolerance import longest_allowed


class CoverDesign(NamedTuple):
    """A design. Nodes count from 0."""

    hubs: Ints
    slots: Ints
    """A row of hubs for each node, as their places in `hubs`. Multiple allocation ignores it."""


class CoverProblem:
    """Its incumbent starts with the given design, or with the busiest candidates as hubs."""

    def __init__(self, instance: HubMaxCover, settings: Settings, steps: float = math.inf) -> None:
        flows = instance.flows
        # Copies, since Numba compiles afresh for each memory order.
        self.demand = Demand(
            np.array(instance.links, order="C"),
            instance.collection,
            instance.alpha,
            instance.distribution,
            longest_allowed(instance.beta),
            np.array(flows, order="C"),
            np.array(flows.T, order="C"),
        )
        self.p, self.size, self._allocation = instance.p, instance.network.size, instance.allocation
        self.r = 1 if instance.single else min(instance.r or self.p, self.p)
        """The number of each node's hubs."""
        self.multiple = self.r == self.p and not instance.single
        self.required = instance.parts.hubs.must_open(self.size)
        self.candidates = instance.parts.hubs.may_open(self.size)
        self.spare = int(self.candidates.sum()) - self.p
        """The number of candidates that stay closed."""
        self.to_candidates = np.where(self.candidates, self.demand.d, math.inf)
        self._unpinned = np.zeros(self.size, np.int64)
        self.incumbent = Incumbent(settings, self._design_of, maximize=True, most_steps=steps)
        self.deadline = self.incumbent.deadline
        self.total = float(flows.sum())
        self.least_flow = float(flows.min(where=flows > 0, initial=self.total))
        busy = flows.sum(axis=0) + flows.sum(axis=1)
        hubs, wanted = np.lexsort((-busy, ~self.candidates, ~self.required))[: self.p], None
        if settings.start:
            hubs, wanted = parts_of(settings.start, self.size)
        self.incumbent.offer(self.nearest(hubs, wanted), -math.inf)

    def root(self) -> CoverBranch:
        """All designs. With several hubs for a node, the table has at first only the open hubs."""
        root = CoverBranch(self.candidates[None].copy(), self.required[None].copy(), self.p, self.r)
        return with_nodes(root) if self.r == 1 and not self.multiple else root

    def nearest(self, hubs: Ints, wanted: Bools | None = None) -> CoverDesign:
        """The design in which each node has the nearest of `hubs`, after those it has `wanted`."""
        r = 1 if self.multiple else self.r
        return CoverDesign(hubs, nearest_slots(self.demand.d, hubs, r, wanted))

    def consider(self, choice: CoverDesign, least: float = -math.inf) -> float:
        """Improve the allocation in place, and return the flow that the design covers.

        Below `least`, that may be only the bound from multiple allocation.
        """
        demand, (hubs, slots), value = self.demand, choice, math.inf
        if self.multiple or self.r > 1:
            value = covered_by_hubs(demand, hubs, self.deadline)
        if not self.multiple:
            if value < least:
                return value
            value = reallocate(demand, hubs, slots, self._unpinned, self.deadline)
        if value > self.incumbent.value:
            self.incumbent.offer(CoverDesign(hubs.copy(), slots.copy()), value)
        return value

    def drop_uncoverable(self) -> None:
        """Forget the heaviest flows, as long as no design covers them and they outweigh the best.

        The bounds are on the flow left out, in which all else would vanish beside a huge one.
        """
        demand, root = self.demand, self.root()
        heavy = demand.sent > self.incumbent.value
        for i, j in np.argwhere(heavy)[np.argsort(-demand.sent[heavy], kind="stable")]:
            if coverable(demand, root, i, j, self.deadline):
                break
            demand.sent[i, j] = demand.received[j, i] = 0.0
        self.total = float(demand.sent.sum())

    @property
    def covers_all(self) -> bool:
        return self.incumbent.value * (1 + GAP) >= self.total

    def _design_of(self, choice: CoverDesign) -> Design:
        hubs = choice.hubs + 1
        if self._allocation == "multiple":
            return Design(hubs=hubs.tolist())
        its = np.tile(hubs, (self.size, 1)) if self.multiple else hubs[choice.slots]
        return Design((its[:, 0] if self.r == 1 else its).tolist())


def with_nodes(branch: CoverBranch) -> CoverBranch:
    """The same designs, in a table with a row for each node."""
    rows = [(0, branch.allowed.shape[1]), (0, 0)]
    return branch._replace(
        allowed=np.pad(branch.allowed, rows, "edge"), taken=np.pad(branch.taken, rows)
    )
