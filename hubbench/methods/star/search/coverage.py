"""Choose a case and `p` hubs that cover most weight: `maxcover`, and each step of `center`."""

import itertools
import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator

from hubbench.arrays import Ints
from hubbench.methods.kernels.deadline import Deadline
from hubbench.methods.search import Incumbent
from hubbench.methods.star.kernels.cooling import Cooling
from hubbench.methods.star.kernels.coverage_annealing import anneal
from hubbench.methods.star.kernels.coverage_search import Goal, at_deep_hub, reach, search
from hubbench.methods.star.kernels.table import CaseTable, Weights
from hubbench.methods.star.search.overlap import NO_OVERLAP, overlap_for
from hubbench.methods.tree import GAP, Queue
from hubbench.problems.star.arrays import LEFT_OUT
from hubbench.problems.star.cases import BALANCED

_TEMPERATURE = 0.25  # of the mean worth of a node, so that at first a few may be lost
_HARD = 20_000  # branches, after which a proof counts as hard and gets more effort
_PATIENCE = 100  # branches for a range, whose halves are far easier than their union
_MOST_NODES = 500  # for the overlap, which takes n³ operations and cannot be cut short
_PER_ROUND = 1000  # branches for each further round of annealing, which takes about as long
_DESCENT = 0.6  # the share of a range's gap that its next goal leaves
_CLOSE = 0.002  # a gap that is closed in one go


@dataclass(frozen=True)
class Coverage:
    table: CaseTable
    p: int
    weights: Weights

    def guess(
        self, incumbent: Incumbent[Ints], rng: Generator, deadline: Deadline, *, thorough: bool
    ) -> None:
        """Anneal. Many short rounds beat a few long ones, which stay with one deep hub."""
        if not len(self.table.hub):
            incumbent.tighten(-math.inf)
            return
        incumbent.tighten(self._total)
        for hub_of, value in self.rounds(rng, deadline, thorough=thorough):
            incumbent.offer(hub_of, value)
            if value >= self._total * (1 - GAP) or deadline.passed:
                break

    def prove(self, incumbent: Incumbent[Ints]) -> None:
        if incumbent.bound <= incumbent.cutoff:
            incumbent.tighten(incumbent.value)
        else:
            _BranchAndBound(self, incumbent).run()

    def rounds(
        self, seed: Generator | int, deadline: Deadline, *, thorough: bool
    ) -> Iterator[tuple[Ints, float]]:
        """The design and the value of one round of annealing after another."""
        n, hubs = len(self.table.d), np.zeros(self.p, np.int64)
        rounds, moves = (400 if n <= 100 else 130, 20 * n) if thorough else (2, 5 * n)
        cooling = Cooling(moves, _TEMPERATURE * self._total / n, deadline)
        rng = np.random.default_rng(seed)
        for _ in range(rounds):
            case = anneal(self.table, self.weights, hubs, self._total * (1 - GAP), cooling, rng)
            yield self.design(case, hubs)

    @cached_property
    def _total(self) -> float:
        return float(self.weights.singles.sum() + self.weights.pairs.sum() / 2)

    def design(self, case: int, hubs: Ints) -> tuple[Ints, float]:
        """Make the hubs up to `p` distinct ones, allocate all that they can take, and value it."""
        table = self.table
        allowed = table.depth <= table.shallow[case]
        if (deep := table.hub[case]) != BALANCED:
            allowed[deep] = at_deep_hub(table, case, case + 1)
        possible = allowed.diagonal()
        distinct = dict.fromkeys([*hubs[possible[hubs]].tolist(), *possible.nonzero()[0].tolist()])
        opened = np.array(list(distinct)[: self.p])
        depths = np.where(allowed[opened], table.depth[opened], np.inf)
        hub_of = np.where(allowed[opened].any(axis=0), opened[depths.argmin(axis=0)], LEFT_OUT)
        hub_of[opened] = opened
        return hub_of, self.value(hub_of)

    def value(self, hub_of: Ints) -> float:
        covered = (hub_of != LEFT_OUT).astype(float)
        return float(covered @ (self.weights.singles + self.weights.pairs @ covered / 2))


class _BranchAndBound:
    """The search over ranges of cases, the one with the highest bound first.

    Most proofs are short. One that is not gets sharper profits, more annealing, and goals above the
    incumbent, so that its bound falls while it lasts.
    """

    def __init__(self, coverage: Coverage, incumbent: Incumbent[Ints]) -> None:
        self._coverage, self._incumbent, self._deadline = coverage, incumbent, incumbent.deadline
        self._least, self._hubs = coverage.table.depth.min(axis=0), np.zeros(coverage.p, np.int64)
        self._rounds = coverage.rounds(0, self._deadline, thorough=True)
        self._overlap, self._overlap_at = NO_OVERLAP, -math.inf
        self._branches = 0
        self._queue: Queue[tuple[int, int]] = Queue()
        self._split(incumbent.bound, 0, *coverage.table.first.tolist())

    def run(self) -> None:
        while self._queue:
            key, (first, stop) = self._queue.pop()
            if -key <= self._incumbent.cutoff:
                break
            self._incumbent.tighten(-key)
            if self._deadline.passed:
                return
            self._search(-key, first, stop)
        self._incumbent.tighten(-math.inf)

    def _search(self, bound: float, first: int, stop: int) -> None:
        """Lower the bound of a range, split it, or find a better design in it."""
        coverage, single, hard = self._coverage, stop - first == 1, self._branches >= _HARD
        needed, patience = self._incumbent.cutoff, _HARD if single else _PATIENCE
        if hard:
            self._sharpen()
            patience = sys.maxsize if single else patience
            if bound > (value := self._incumbent.value) * (1 + _CLOSE) > 0:
                needed = value + _DESCENT * (bound - value)
        goal = Goal(needed, GAP, self._deadline, patience)
        found, ended, branches = search(
            coverage.table, coverage.weights, self._overlap, first, stop, self._hubs, goal
        )
        if found and single:
            self._incumbent.offer(*coverage.design(first, self._hubs))
        if not single and (found or not ended):
            self._split(bound, first, (first + stop) // 2, stop)
        elif (bound := needed if ended else bound) > self._incumbent.cutoff:
            self._queue.push(-bound, (first, stop))
        before, self._branches = self._branches, self._branches + branches
        if hard:
            self._anneal(self._branches // _PER_ROUND - before // _PER_ROUND)

    def _split(self, bound: float, *edges: int) -> None:
        table, weights = self._coverage.table, self._coverage.weights
        for first, stop in itertools.pairwise(edges):
            if first < stop:
                late = self._deadline.passed
                reached = bound if late else reach(table, weights, self._least, first, stop)
                self._queue.push(-min(bound, reached), (first, stop))

    def _anneal(self, rounds: int) -> None:
        for hub_of, value in itertools.islice(self._rounds, rounds):
            self._incumbent.offer(hub_of, value)
            if self._deadline.passed:
                break

    def _sharpen(self) -> None:
        """Renew the overlap once the incumbent has gained. It is for weights on pairs alone."""
        incumbent, (pairs, singles) = self._incumbent, self._coverage.weights
        if incumbent.value > self._overlap_at * (1 + _CLOSE):
            self._overlap_at = incumbent.value
            if incumbent.found and len(pairs) <= _MOST_NODES and not singles.any():
                self._overlap = overlap_for(pairs, incumbent.value, incumbent.best == LEFT_OUT)
