"""The linear relaxation of one branch, in rounds of new cuts and primal-dual steps."""

from typing import NamedTuple

import numpy as np

from hubbench.arrays import Floats
from hubbench.methods.complete.center.allocations import nearest_slots
from hubbench.methods.complete.coverage.kernels.bound import least_loss
from hubbench.methods.complete.coverage.kernels.cuts import rank, renew
from hubbench.methods.complete.coverage.kernels.primal_dual import iterate
from hubbench.methods.complete.coverage.kernels.separation import MOST_USED, Workspace
from hubbench.methods.complete.coverage.kernels.state import (
    OPEN,
    CoverBranch,
    Cuts,
    Iterate,
    Ranking,
)
from hubbench.methods.complete.coverage.problem import CoverDesign, CoverProblem

_MOST_CUTS = 200_000  # a pair that finds no room counts as covered, which keeps the bound valid
_MOST_MEMBERS = 4_000_000
_STEPS = 50  # in a round


class Progress(NamedTuple):
    """Where the relaxation stands. A branch starts from its parent's."""

    point: Iterate
    cuts: Cuts

    @property
    def bytes(self) -> int:
        return sum(array.nbytes for array in (*self.point, *self.cuts))


class CutRelaxation:
    """The working room for all branches of one search."""

    def __init__(self, problem: CoverProblem) -> None:
        self._problem = problem
        n = problem.size
        rows = 1 if problem.multiple else 1 + n
        self._ranking = Ranking(
            np.zeros((rows, n), np.int64), np.zeros(rows, np.int64), np.zeros(rows, np.int64)
        )
        self._work = Workspace(
            np.zeros(MOST_USED + 1, np.int64),
            np.zeros((2, n + 1), np.int64),
            np.zeros(2 * n + 1, np.uint32),
            np.zeros(rows),
        )
        self._room = _no_cuts(_MOST_CUTS, _MOST_MEMBERS)

    @property
    def doubts(self) -> Floats:
        """For each node, the flow that the last round counted as covered and chance would not."""
        return self._work.doubts[1:]

    def start(self, branch: CoverBranch, choice: CoverDesign) -> Progress:
        """A design as a point, with no cuts."""
        problem, shape, (hubs, slots) = self._problem, branch.allowed.shape, choice
        point = Iterate(*(np.zeros(shape) for _ in Iterate._fields))
        point.fractional[OPEN, hubs] = 1
        if shape[0] > 1:
            np.put_along_axis(point.fractional[1:], hubs[slots], 1, axis=1)
            point.reduced_costs[1:] = problem.demand.d
        return Progress(point, _no_cuts(0, 0))

    def advance(
        self, branch: CoverBranch, before: Progress, too_much: float
    ) -> tuple[float, Progress]:
        """One round. Returns a bound on the flow left out, and fixes variables by it."""
        demand, deadline = self._problem.demand, self._problem.deadline
        point, room = Iterate(*(table.copy() for table in before.point)), self._room
        rank(branch, point, self._ranking, deadline)
        count = renew(
            demand, branch, point.fractional, self._ranking, before.cuts, room, self._work, deadline
        )
        cuts = Cuts(
            room.pairs[:count].copy(),
            room.flows[:count].copy(),
            room.duals[:count].copy(),
            room.offsets[: count + 1].copy(),
            room.members[: room.offsets[count]].copy(),
        )
        if count:
            iterate(branch, self._ranking, cuts, point, _STEPS, deadline)
        return least_loss(branch, cuts, point, too_much, deadline), Progress(point, cuts)

    def rounded(self, branch: CoverBranch, point: Iterate) -> CoverDesign:
        """A design near the point. If the branch holds only one, it is that."""
        rows = len(point.fractional)
        wanted = point.fractional + 2 * branch.taken[:rows] + 4 * branch.allowed[:rows]
        hubs = np.argsort(-wanted[OPEN], kind="stable")[: branch.p]
        if rows == 1:
            return self._problem.nearest(hubs)
        remoteness = 1 / (1 + wanted[1:].T)
        return CoverDesign(hubs, nearest_slots(remoteness, hubs, branch.r))


def _no_cuts(cuts: int, members: int) -> Cuts:
    return Cuts(
        np.zeros(cuts, np.int64),
        np.zeros(cuts),
        np.zeros(cuts),
        np.zeros(cuts + 1, np.int64),
        np.zeros(members, np.uint32),
    )
