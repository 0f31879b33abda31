"""A branch of the search, and reduced-cost fixing on it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from hubbench.arrays import Bools, Floats, Ints
from hubbench.methods.complete.multiple.kernels.paths import Legs
from hubbench.methods.kernels.rounding import ROUNDING


@dataclass(eq=False)
class Duals:
    """By block. A sweep makes them feasible for any of their `hubs`, so branches may share."""

    hubs: Ints
    routing: Floats
    linking: Floats
    scale: float
    """About what a design cost when they were 0."""


@dataclass
class HubBranch:
    """The designs that have all the `opened` hubs, and any of the `free` ones."""

    opened: Bools
    free: Bools
    fractional: Floats
    """An estimate of how far each hub is open in the linear relaxation, from 0 to 1."""
    prices: Floats
    """By hub: the multiplier of its capacity."""
    multipliers: Floats
    """Of the rows, as far as there were any."""
    bound: float = 0.0
    duals: Duals | None = None
    jump: float = 1.0
    """How far the last decision moved a hub's value."""

    @classmethod
    def root(cls, legs: Legs) -> "HubBranch":
        """All designs."""
        free = legs.candidates & ~legs.required
        root = cls(
            legs.required.copy(),
            free,
            legs.required.astype(float),
            np.zeros(len(free)),
            np.zeros(0),
        )
        root.fractional[free] = root.wanted(legs)[0] / max(free.sum(), 1)
        root._fix(legs, np.zeros(0, int), np.zeros(0, bool))
        return root

    @property
    def hubs(self) -> Ints:
        """The hubs that are not closed."""
        return np.flatnonzero(self.opened | self.free)

    def wanted(self, legs: Legs) -> tuple[int, int]:
        """The fewest and the most free hubs that a design takes."""
        opened = int(self.opened.sum())
        return max(legs.fewest - opened, 0), legs.most - opened

    def decided(self, legs: Legs, hub: int, *, opened: bool) -> "HubBranch":
        """The part of the branch in which a free hub is open, or closed."""
        part = replace(
            self,
            opened=self.opened.copy(),
            free=self.free.copy(),
            fractional=self.fractional.copy(),
        )
        part.jump = abs(opened - self.fractional[hub])
        part._fix(legs, np.array([hub]), np.array([opened]))
        return part

    def cheapest(self, legs: Legs, reduced_costs: Floats) -> Ints:
        """The design whose hubs have the least sum of `reduced_costs`."""
        free, count = self._ranking(legs, reduced_costs)
        return np.concatenate((np.flatnonzero(self.opened), free[:count]))

    def rounded(self, legs: Legs) -> Ints:
        """The design that is nearest to the fractional solution."""
        return self.cheapest(legs, 0.5 - self.fractional)

    def _ranking(self, legs: Legs, reduced_costs: Floats) -> tuple[Ints, int]:
        """The free hubs, by rising reduced cost, and how many the cheapest design takes."""
        free = np.flatnonzero(self.free)
        fewest, most = self.wanted(legs)
        count = min(max(int((reduced_costs[free] < 0).sum()), fewest), most)
        return free[np.argsort(reduced_costs[free], kind="stable")], count

    def fix_by_reduced_cost(
        self, legs: Legs, base: float, reduced_costs: Floats, cutoff: float
    ) -> None:
        """Use the fact that no design here costs less than `base` plus its hubs' `reduced_costs`.

        Raises the bound, and fixes each hub on which all designs below `cutoff` agree.
        """
        free, count = self._ranking(legs, reduced_costs)
        ranked = reduced_costs[free]
        fewest, most = self.wanted(legs)
        terms = np.concatenate(([base], reduced_costs[self.opened], ranked[:count]))
        bound = float(terms.sum() - ROUNDING * np.abs(terms).sum())
        self.bound = max(self.bound, bound)

        # A hub that enters the cheapest choice may displace the last one in it, and must if the
        # choice is full. Likewise, the next one may or must stand in for a hub that leaves.
        last = ranked[count - 1] if count else -math.inf
        following = ranked[count] if count < len(free) else math.inf
        displaced = last if count == most else max(last, 0.0)
        stand_in = following if count == fewest else min(following, 0.0)
        chosen = np.arange(len(free)) < count
        sure = bound + np.where(chosen, stand_in - ranked, ranked - displaced) >= cutoff
        self._fix(legs, free[sure], chosen[sure])

    def _fix(self, legs: Legs, hubs: Ints, opened: Bools) -> None:
        """Afterwards, each hub that is still free is open in one design and closed in another."""
        self.free[hubs], self.opened[hubs], self.fractional[hubs] = False, opened, opened
        fewest, most = self.wanted(legs)
        if most == 0 or fewest == self.free.sum():
            self.opened[self.free] = self.fractional[self.free] = most > 0
            self.free[:] = False
        roomiest = np.sort(legs.capacities[self.free])[::-1][:most]
        if legs.capacities[self.opened].sum() + roomiest.sum() <= 1 - ROUNDING:
            self.bound = math.inf
