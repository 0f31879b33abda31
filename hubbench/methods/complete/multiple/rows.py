"""The rows that the hubs' values must meet: their number, and the covers of `max_length`."""

import math

import numpy as np

from hubbench.arrays import Floats
from hubbench.methods.complete.multiple.branch import HubBranch
from hubbench.methods.complete.multiple.kernels.paths import Legs
from hubbench.methods.complete.multiple.kernels.rows import least_cover, project

_COUNTS = 2  # the first rows: the fewest hubs, and the most
_REMOTE = 5  # pairs for each node that a quick separation looks at


class Rows:
    """A *cover* is a set of hubs of which every feasible design has one, in any branch."""

    def __init__(self, legs: Legs) -> None:
        self._legs, ones = legs, np.ones(len(legs.fixed))
        self._rows, self._needs = (
            np.array([ones, -ones]),
            np.array([legs.fewest, -legs.most], float),
        )
        self._pairs = np.zeros(0, int)
        if legs.max_length < math.inf:  # remote pairs first, since their covers are the smallest
            self._pairs = np.flatnonzero(legs.flows)
            remoteness = np.add.outer(legs.lengths[2].sum(axis=1), legs.lengths[0].sum(axis=0))
            self._pairs = self._pairs[np.argsort(-remoteness.flat[self._pairs], kind="stable")]

    @property
    def covers(self) -> Floats:
        return self._rows[_COUNTS:]

    def binding(self, branch: HubBranch) -> tuple[Floats, Floats]:
        """The covers that have a multiplier in a branch, and those."""
        rows = _COUNTS + np.flatnonzero(branch.multipliers[_COUNTS:])
        return self._rows[rows], branch.multipliers[rows]

    def move(self, branch: HubBranch, reduced_costs: Floats, rates: Floats) -> None:
        """Step the free hubs' values against their reduced costs, and keep to the rows."""
        free = branch.free
        if not self._rows[:, free | branch.opened].any(axis=1).all():
            branch.bound = math.inf
            return
        values = (branch.fractional - rates * reduced_costs)[free]
        needs = self._needs - self._rows[:, branch.opened].sum(axis=1)
        multipliers = np.zeros(len(needs))
        multipliers[: len(branch.multipliers)] = branch.multipliers
        project(values, rates[free], self._rows.compress(free, axis=1), needs, multipliers)
        branch.fractional[free], branch.multipliers = values.clip(0, 1), multipliers

    def separate(self, branch: HubBranch, *, quick: bool) -> None:
        """Add a cover in which the hubs' values add up to less than 1, if one is found."""
        if not len(self._pairs):
            return
        legs, values = self._legs, branch.fractional
        cover, hubs = np.empty(len(values), bool), np.argsort(-values, kind="stable")
        pairs = self._pairs[: _REMOTE * len(values)] if quick else self._pairs
        pair = least_cover(legs, pairs, hubs[: np.count_nonzero(values)], values, cover)
        if pair >= 0:  # of the other hubs, those far from the pair are the first to stay outside
            j, i = divmod(pair, len(values))
            hubs = np.lexsort(
                (np.where(values, 0, -legs.lengths[0, :, i] - legs.lengths[2, j]), -values)
            )
            least_cover(legs, np.array([pair]), hubs, np.zeros(len(values)), cover)
            row = np.bincount(hubs, cover)
            if not (self.covers <= row).all(axis=1).any():
                self._rows, self._needs = np.vstack((self._rows, row)), np.append(self._needs, 1)
