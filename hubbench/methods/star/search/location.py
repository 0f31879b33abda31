"""Choose a case, hubs and allocations of the least cost: `cover`."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from hubbench.arrays import Ints
from hubbench.methods.kernels.deadline import Deadline
from hubbench.methods.search import Incumbent
from hubbench.methods.star.kernels.cooling import Cooling
from hubbench.methods.star.kernels.location_annealing import Costs, anneal
from hubbench.methods.star.kernels.table import CaseTable
from hubbench.methods.star.search.branch_and_bound import LocationBranchAndBound
from hubbench.methods.star.search.design_costs import DesignCosts

_TEMPERATURE = 0.025  # of the design's cost, so that at first a hub more or less is often accepted
_MOST_LATE = 1000  # nodes up to which a first bound is so quick that it may be late


@dataclass(frozen=True)
class Location:
    """Every case has a hub for every node."""

    table: CaseTable
    design_costs: DesignCosts
    costs: Costs
    """The same as the kernels take them."""
    order: Ints
    """Each hub's nodes, the nearest first."""

    def guess(
        self, incumbent: Incumbent[Ints], rng: Generator, deadline: Deadline, *, thorough: bool
    ) -> None:
        """Anneal, each round from a single random hub, or every other one from the best design.

        The latter is for a run that has been given a start.
        """
        if not len(self.table.hub):
            incumbent.tighten(math.inf)
            return
        n = len(self.table.d)
        rounds, moves = (4000 // n if n <= 100 else 14, 25 * n) if thorough else (1, n)
        cooling = Cooling(moves, _TEMPERATURE, deadline)
        for turn in range(rounds):
            is_warm = incumbent.settings.start and turn % 2 == 0
            first = incumbent.best.copy() if is_warm else np.full(n, rng.integers(n))
            hub_of = anneal(self.table, self.costs, first, cooling, rng)
            incumbent.offer(hub_of, self.value(hub_of))
            if deadline.passed:
                break

    def value(self, hub_of: Ints) -> float:
        return self.design_costs.value(hub_of)

    def prove(self, incumbent: Incumbent[Ints]) -> None:
        if len(self.order) > _MOST_LATE and incumbent.deadline.passed:
            return
        while not incumbent.solved:
            LocationBranchAndBound(self.table, self.design_costs, self.costs, incumbent).run(
                self.order
            )
            if incumbent.deadline.passed:
                return
