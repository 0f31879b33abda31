"""Local search from a set of hubs, with a penalty on overloads."""

import math

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.single.kernels.costs import AllocationCosts
from hubbench.methods.complete.single.kernels.descent import descend, value_of
from hubbench.methods.method import Settings
from hubbench.methods.search import Incumbent
from hubbench.problems.design import Design

_FIRST_PENALTY = 0.3  # for a unit of overload, as a share of the mean cost of a unit of demand
_SPARE = 1.2  # the first design's hubs hold this many times the demand


class LocalSearch:
    """The ways to a better incumbent, which is kept as each node's hub."""

    def __init__(self, costs: AllocationCosts, settings: Settings) -> None:
        self.costs = costs
        self.incumbent: Incumbent[Ints] = Incumbent(settings, _design_of)
        self.hubs: Ints = np.arange(0)
        """The hubs of the best design, or of the first attempt at one."""
        self.scale = value_of(costs, np.full(len(costs.demand), costs.weight.argmax()))[0] or 1.0
        """The size of the objective: the incumbent's, or until there is one a single hub's."""

    def offer(self, hub_of: Ints) -> float:
        """Keep a design if it is the best. Returns its cost, infinite if it is infeasible."""
        value, fits = value_of(self.costs, hub_of)
        if fits and self.incumbent.offer(hub_of, value):
            self.hubs, self.scale = np.unique(hub_of), value or 1.0
        return value if fits else math.inf

    def improve(self, hubs: Ints, cost: Floats | None = None) -> tuple[float, Ints]:
        """Put each node on the hub of least `cost`, by default of access, and search from there.

        Returns the cost and the hubs of the design that this leads to.
        """
        hubs = hubs.copy()
        cluster = (self.costs.access[hubs] if cost is None else cost).argmin(axis=0)
        cluster[hubs] = np.arange(len(hubs))
        penalty = _FIRST_PENALTY * self.scale / (self.costs.demand.sum() or 1.0)
        descend(self.costs, hubs, cluster, penalty, self.incumbent.deadline)
        return self.offer(hubs[cluster]), hubs

    def start(self) -> None:
        """Look for a first design: the given one, or on the heaviest nodes or the largest hubs."""
        costs = self.costs
        if (given := self.incumbent.settings.start) is not None:
            self.offer(np.array(given.allocation) - 1)
        order = np.lexsort((-costs.weight, -costs.capacity, ~costs.must_open))
        order = order[costs.may_open[order]][: costs.most]
        if len(order) < costs.fewest:
            return
        enough = np.searchsorted(costs.capacity[order].cumsum(), _SPARE * costs.demand.sum()) + 1
        hubs = order[: max(costs.fewest, costs.must_open.sum(), int(enough))]
        if not self.incumbent.found:
            self.hubs = hubs
        if math.isinf(self.improve(hubs)[0]):
            self.improve(order)


def _design_of(hub_of: Ints) -> Design:
    return Design((hub_of + 1).tolist())
