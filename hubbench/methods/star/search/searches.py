"""Each problem as the search that solves it."""

from dataclasses import replace
from typing import Protocol

import numpy as np
from numpy.random import Generator

from hubbench.arrays import Floats, Ints
from hubbench.methods.kernels.deadline import Deadline
from hubbench.methods.method import Settings
from hubbench.methods.search import Incumbent
from hubbench.methods.star.kernels.table import Weights
from hubbench.methods.star.search.center import Radius
from hubbench.methods.star.search.coverage import Coverage
from hubbench.methods.star.search.design_costs import DesignCosts
from hubbench.methods.star.search.location import Location
from hubbench.methods.star.search.tables import ViableCases
from hubbench.problems.star.arrays import Star
from hubbench.problems.star.instances import Center, Cover, MaxCover
from hubbench.problems.tolerance import longest_allowed

_RESERVE = 5e-8  # seconds for each pair of nodes, for the last step and for handing in the design


class Search(Protocol):
    def guess(
        self, incumbent: Incumbent[Ints], rng: Generator, deadline: Deadline, *, thorough: bool
    ) -> None:
        """Find a design if there is any, however late it is, and a weak bound."""

    def prove(self, incumbent: Incumbent[Ints]) -> None:
        """Go on from `guess`, to the optimum or the deadline."""

    def value(self, hub_of: Ints) -> float:
        """The objective of a feasible design."""


def search_for(star: Star) -> Search:
    match star.instance:
        case Center(p=p):
            return Radius(star, p)
        case MaxCover():
            return coverage(star, star.w + star.w.T, np.zeros(star.size))
        case Cover():
            return location(
                star, DesignCosts(star.access + np.diag(star.f), star.w, star.up, star.down)
            )


def coverage(star: Star, pairs: Floats, singles: Floats) -> Coverage:
    instance = star.instance
    assert isinstance(instance, MaxCover)
    table = ViableCases(star, hubs=instance.p, everyone=False).within(
        longest_allowed(instance.beta)
    )
    return Coverage(table, instance.p, Weights(np.ascontiguousarray(pairs), singles))


def location(star: Star, design_costs: DesignCosts) -> Location:
    assert isinstance(star.instance, Cover)
    cases = ViableCases(star, hubs=1, everyone=True)
    table = cases.within(longest_allowed(star.instance.beta))
    return Location(table, design_costs, design_costs.as_cuts(), cases.order)


def incumbent_for(star: Star, settings: Settings) -> Incumbent[Ints]:
    """It keeps each node's hub."""
    early = replace(settings, deadline=settings.deadline - _RESERVE * star.size**2)
    return Incumbent(early, star.design, maximize=star.instance.maximize, hold=True)


def optimize(search: Search, incumbent: Incumbent[Ints]) -> Incumbent[Ints]:
    """A short annealing for the first design, in half of the time at most; then the proof."""
    rng = np.random.default_rng(incumbent.settings.seed)
    search.guess(incumbent, rng, incumbent.deadline.halved(), thorough=False)
    search.prove(incumbent)
    return incumbent
