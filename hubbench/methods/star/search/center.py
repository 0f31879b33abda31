"""`center`, by asking of one length after another whether `p` hubs can cover everyone."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

from hubbench.arrays import Ints
from hubbench.methods.kernels.deadline import Deadline
from hubbench.methods.search import Incumbent
from hubbench.methods.star.kernels.table import Weights
from hubbench.methods.star.search.coverage import Coverage
from hubbench.methods.star.search.tables import ViableCases
from hubbench.problems.star.arrays import LEFT_OUT, Star

_JUST_BELOW = 1 - 1e-13  # β* becomes the β of other problems, so only rounding may be lost


class _Trial(Incumbent[Ints]):
    """The incumbent of the search at one length. It reports nothing, but lets the run's do so."""

    def __init__(self, star: Star, outer: Incumbent[Ints]) -> None:
        super().__init__(outer.settings, star.design, maximize=True)
        self._outer = outer

    def flush(self) -> None:
        self._outer.flush()


class Radius:
    def __init__(self, star: Star, p: int) -> None:
        self._star, self._p = star, p
        self._cases = ViableCases(star, hubs=p, everyone=True)
        self._one_each = Weights(np.zeros((star.size, star.size)), np.ones(star.size))

    def guess(
        self, incumbent: Incumbent[Ints], rng: Generator, deadline: Deadline, *, thorough: bool
    ) -> None:
        """Bisect with annealing, whose failures prove nothing."""
        star = self._star
        hubs = np.argsort(star.d.max(axis=0) if self._p == 1 else star.trunk)[: self._p]
        hub_of = hubs[star.depth[:, hubs].argmin(axis=1)]
        hub_of[hubs] = hubs
        incumbent.offer(hub_of, self.value(hub_of))
        if self._p > 1:  # the deepest node has some other hub to reach
            incumbent.tighten(float(star.depth.min(axis=1).max() + star.trunk.min()))
        anneal = partial(Coverage.guess, rng=rng, deadline=deadline)
        self._shorten(incumbent, deadline, partial(anneal, thorough=False))
        if thorough:  # its failures are slow, so it only creeps down and stops at the first
            self._shorten(incumbent, deadline, partial(anneal, thorough=True), bisect=False)

    def prove(self, incumbent: Incumbent[Ints]) -> None:
        self._shorten(incumbent, incumbent.deadline, self._cover_all, proves=True)
        if incumbent.bound >= incumbent.value * _JUST_BELOW:
            incumbent.tighten(incumbent.value)

    def _cover_all(self, coverage: Coverage, trial: Incumbent[Ints]) -> None:
        trial.value = self._star.size - 1e-3  # nothing less counts
        trial.tighten(self._star.size)
        coverage.prove(trial)

    def _shorten(
        self,
        incumbent: Incumbent[Ints],
        deadline: Deadline,
        cover: Callable[[Coverage, Incumbent[Ints]], None],
        *,
        bisect: bool = True,
        proves: bool = False,
    ) -> None:
        """Halve the interval, and after each failure try for anything better at all."""
        lower, halve = incumbent.bound, bisect
        while lower < (upper := incumbent.value) * _JUST_BELOW and not deadline.passed:
            limit = min((lower + upper) / 2 if halve else upper, upper * _JUST_BELOW)
            trial = _Trial(self._star, incumbent)
            cover(Coverage(self._cases.within(limit), self._p, self._one_each), trial)
            if trial.found and (trial.best != LEFT_OUT).all():
                incumbent.offer(trial.best, self.value(trial.best))
                halve = bisect
            elif trial.solved or not proves:
                lower, halve = limit, False
                if proves:
                    incumbent.tighten(limit)

    def value(self, hub_of: Ints) -> float:
        """Only the two farthest nodes of a hub can be the ends of a longest path."""
        spoke = self._star.d[np.arange(len(hub_of)), hub_of]
        order = np.lexsort((-spoke, hub_of))
        ends = order[hub_of[order] != np.concatenate(([-1, -1], hub_of[order][:-2]))]
        spoke, hubs = spoke[ends], hub_of[ends]
        trunk = self._star.trunk[hubs]
        lengths = spoke[:, None] + spoke + (hubs[:, None] != hubs) * (trunk[:, None] + trunk)
        np.fill_diagonal(lengths, 0)
        return float(lengths.max())
