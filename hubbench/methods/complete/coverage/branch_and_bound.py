"""Best-first branch and cut on the flow that a design leaves out, which is called its loss."""

import math

import numpy as np

from hubbench.arrays import Floats
from hubbench.methods.complete.coverage.kernels.bound import propagate
from hubbench.methods.complete.coverage.kernels.state import OPEN, CoverBranch
from hubbench.methods.complete.coverage.problem import CoverProblem, with_nodes
from hubbench.methods.complete.coverage.relaxation import CutRelaxation, Progress
from hubbench.methods.kernels.rounding import ROUNDING
from hubbench.methods.tree import GAP, Queue

_WORTHWHILE = 0.3  # a round that gains less than this share of the gap that remains has stalled
_STALLS_AT_ROOT = 12  # before it is split; most branches are split after one
_LAST_HUBS = 2  # to open, from which on r-allocation has a row for each node
_STALLS_WITH_NEW_ROWS = 3
_MEMORY = 600e6  # bytes for the open branches. After a third of them the search goes depth first
_SETTLED = 0.05  # a value this near to 0 or 1 is not worth a split
_TIE = 1e-6  # added to scores and values, so that a split is found even if all are 0


class Tree:
    """The search, which keeps the incumbent's bound valid wherever it is interrupted."""

    def __init__(self, problem: CoverProblem) -> None:
        self._problem = problem
        self._relaxation = CutRelaxation(problem)
        self._queue: Queue[tuple[CoverBranch, Progress]] = Queue()
        self._loss = 0.0
        """The bound of the branch at hand."""

    def pass_on_bound(self) -> None:
        self._problem.incumbent.tighten(self._total - min(self._loss, self._queue.least()))

    @property
    def _total(self) -> float:
        return self._problem.total * (1 + ROUNDING)

    @property
    def _too_much(self) -> float:
        """The loss from which on a design is no better. Below the least flow it covers nothing."""
        problem = self._problem
        return self._total - max(problem.incumbent.value * (1 + GAP), problem.least_flow / 2)

    def search(self) -> None:
        root = self._problem.root()
        first = self._relaxation.start(root, self._problem.incumbent.best)
        if (at_root := self._tighten(root, first, _STALLS_AT_ROOT)) is not None:
            self._queue = Queue(_MEMORY / 3 / at_root.bytes)
            self._queue.push(self._loss, (root, at_root))
            stored = at_root.bytes
            while self._queue:
                self._loss, (branch, before) = self._queue.pop()
                stored -= before.bytes
                if (after := self._tighten(branch, before, 1)) is None:
                    continue
                start = after if stored < _MEMORY else at_root
                for child in self._split(branch, after.point.fractional):
                    self._queue.push(self._loss, (child, start))
                    stored += start.bytes
        self._loss = math.inf
        self.pass_on_bound()

    def _tighten(self, branch: CoverBranch, progress: Progress, stalls: int) -> Progress | None:
        """Raise the branch's bound until it has stalled so often. None if the branch is done."""
        problem, relaxation = self._problem, self._relaxation
        last = -math.inf
        while self._loss < self._too_much and propagate(branch, problem.deadline):
            if len(progress.point.fractional) < len(branch.allowed):
                problem.consider(choice := relaxation.rounded(branch, progress.point))
                progress = relaxation.start(branch, choice)._replace(cuts=progress.cuts)
                stalls = _STALLS_WITH_NEW_ROWS
            decided = np.array_equal(branch.allowed, branch.taken)
            if decided or not stalls:
                problem.consider(relaxation.rounded(branch, progress.point))
                return None if decided and not self._lacks_rows(branch) else progress
            loss, progress = relaxation.advance(branch, progress, self._too_much)
            stalls -= loss - last <= _WORTHWHILE * (self._too_much - loss)
            last, self._loss = max(last, loss), max(self._loss, loss)
            self.pass_on_bound()
        return None

    def _lacks_rows(self, branch: CoverBranch) -> bool:
        """Whether r-allocation is still relaxed to multiple allocation."""
        return len(branch.allowed) == 1 and not self._problem.multiple

    def _split(self, branch: CoverBranch, fractional: Floats) -> list[CoverBranch]:
        """Open or bar the likeliest hub in doubt. If there is none, split a node's hubs."""
        undecided = branch.allowed & ~branch.taken
        if self._lacks_rows(branch) and branch.p - branch.taken.sum() <= _LAST_HUBS:
            return [with_nodes(branch)]
        one, other = (
            branch._replace(allowed=branch.allowed.copy(), taken=branch.taken.copy())
            for _ in range(2)
        )
        in_doubt = fractional[OPEN] * (abs(fractional[OPEN] - 0.5) < 0.5 - _SETTLED)
        if (in_doubt * undecided[OPEN]).any() or len(undecided) == 1:
            hub = ((in_doubt + _TIE * (1 + fractional[OPEN])) * undecided[OPEN]).argmax()
            one.allowed[OPEN, hub], other.taken[OPEN, hub] = False, True
        else:
            self._split_node(one, other, fractional)
        return [one, other]

    def _split_node(self, one: CoverBranch, other: CoverBranch, fractional: Floats) -> None:
        """Part two copies by a node in doubt: by one of its hubs, or by its near and far ones."""
        undecided, values = (one.allowed & ~one.taken)[1:], fractional[1:] * one.allowed[1:]
        doubts = self._relaxation.doubts / self._problem.total + _TIE
        if one.r > 1:
            scores = np.where(undecided, doubts[:, None] * (values * (1 - values) + _TIE), -1)
            node, hub = divmod(scores.argmax(), len(doubts))
            one.allowed[1 + node, hub], other.taken[1 + node, hub] = False, True
            return
        scores = doubts * (1 + _TIE - values.max(axis=1))
        node = np.where(undecided.any(axis=1), scores, -1).argmax()
        hubs = np.flatnonzero(undecided[node])
        hubs = hubs[np.argsort(self._problem.demand.d[node, hubs], kind="stable")]
        sums = (values[node, hubs] + _TIE).cumsum()
        near = 1 + abs(sums[:-1] - sums[-1] / 2).argmin()
        one.allowed[1 + node, hubs[:near]] = other.allowed[1 + node, hubs[near:]] = False
