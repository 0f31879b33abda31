"""Best-first branch and bound, with Lagrangian bounds and reduced-cost fixing."""

import math
import weakref
from typing import NamedTuple

import numpy as np

from hubbench.methods.complete.single.bound import bound_of
from hubbench.methods.complete.single.branching import split, split_on_length
from hubbench.methods.complete.single.core import CoreSearch, has_core
from hubbench.methods.complete.single.domain import Decision, Domain, propagated, whole
from hubbench.methods.complete.single.local_search import LocalSearch
from hubbench.methods.complete.single.relaxation import LagrangianRelaxation
from hubbench.methods.kernels.deadline import deadline_at
from hubbench.methods.tree import COLLAPSE, GAP, Queue

_STEPS = 10  # make a stage, after which the bound is computed
_STALL = 0.1  # a stage that closes less of the gap than this is a stall
_PATIENCE, _ROOT_PATIENCE = 2, 4  # the stalls after which a branch is split
_WORTH_A_COPY = 0.9  # allocations are fixed once no more than this share of them would be left
_CORE_STEPS = 200  # for each allocation and node: as long as a few branches take

_MEMORY = 400e6  # bytes of relaxations that are kept for open branches to start from
_TABLE = 800e6  # bytes of one relaxation's potentials
_BRANCHES = 200_000  # open ones, beyond which the search goes depth first
_BYTES_A_SECOND = 1e9  # the pace of a step or a copy, neither of which can be interrupted
_FIRST_TABLES = 20  # the first relaxation takes as long to build as so many tables of costs


class _Branch(NamedTuple):
    """An ancestor's relaxation, and the decisions taken since."""

    origin: LagrangianRelaxation
    decisions: tuple[Decision, ...] = ()


class _Store:
    """Counts the bytes of the relaxations that open branches hold on to."""

    def __init__(self) -> None:
        self._bytes = 0

    def admits(self, relaxation: LagrangianRelaxation) -> bool:
        if self._bytes + relaxation.nbytes > _MEMORY:
            return False
        self._add(relaxation.nbytes)
        weakref.finalize(relaxation, self._add, -relaxation.nbytes)
        return True

    def _add(self, nbytes: int) -> None:
        self._bytes += nbytes


class AllocationSearch:
    """Looks for designs that beat the incumbent by more than the share `gap`.

    It uses no table of potentials that has more bytes than `table`.
    """

    def __init__(self, local: LocalSearch, gap: float = GAP, table: float = _TABLE) -> None:
        self._local, self._incumbent, self._gap = local, local.incumbent, gap
        self._table = table
        self._costs = costs = local.costs
        self._queue: Queue[_Branch] = Queue(_BRANCHES)
        self._store = _Store()
        self._bytes_in_hand = _FIRST_TABLES * costs.access.nbytes
        self._rounded: set[int] = set()
        dearest = costs.access.max(axis=0).sum() + costs.flows.sum() * costs.links.max()
        self._ceiling: float = 2 * dearest or 1.0
        """Every design costs less, so a bound as high proves that there is none."""

    @property
    def _cutoff(self) -> float:
        return min(self._incumbent.value * (1 - self._gap), self._ceiling)

    @property
    def _late(self) -> bool:
        return self._incumbent.deadline.remaining <= self._bytes_in_hand / _BYTES_A_SECOND

    def run(self, branches: float = math.inf) -> None:
        """Explore so many branches at most."""
        if self._late:
            return
        if (domain := propagated(self._costs, whole(self._costs))) is None:
            self._incumbent.tighten(math.inf)
            return
        self._queue.push(0.0, _Branch(LagrangianRelaxation.of(self._costs, domain)))
        scale = self._local.scale
        while self._queue and branches > 0 and not self._late:
            if self._local.scale < COLLAPSE * scale:
                AllocationSearch(self._local, self._gap, self._table).run(branches)
                return
            bound, branch = self._queue.pop()
            if bound < self._cutoff:
                branches -= 1
                self._explore(bound, branch)
            self._incumbent.tighten(self._queue.least())

    def _explore(self, bound: float, branch: _Branch) -> None:
        """Drop the branch, or put its two halves in the queue."""
        domain = branch.origin.domain
        for decision in branch.decisions:
            domain = decision(domain)
        relaxation = self._restrict(branch.origin, domain)
        patience = _PATIENCE if branch.decisions else _ROOT_PATIENCE
        while relaxation is not None:
            bound, relaxation = self._dual_ascent(bound, relaxation, patience)
            if relaxation is None or self._late or not self._sharpen(relaxation, bound):
                break
        if relaxation is None or self._settle(relaxation):
            return
        if self._store.admits(relaxation) or not branch.decisions:
            branch = _Branch(relaxation)
        for decision in split(relaxation):
            self._queue.push(bound, _Branch(branch.origin, (*branch.decisions, decision)))

    def _sharpen(self, relaxation: LagrangianRelaxation, bound: float) -> bool:
        """Change to the stronger bound on transfer, if there is the memory and the time for it."""
        is_early = not (self._incumbent.found or relaxation.lagrangian.opened.all())
        if is_early or split_on_length(relaxation):  # splitting gains more, and costs less
            return False
        in_time = self._incumbent.deadline.remaining * _BYTES_A_SECOND / _STEPS
        gap = max(1 - bound / self._local.scale, 0.0)
        return relaxation.sharpen(gap, min(self._table, in_time))

    def _dual_ascent(
        self, bound: float, relaxation: LagrangianRelaxation, patience: int
    ) -> tuple[float, LagrangianRelaxation | None]:
        """Raise the bound until it stalls. Returns it, and what is left of the branch."""
        reached = -math.inf
        while patience > 0:
            self._bytes_in_hand = relaxation.nbytes
            relaxation.scale(self._local.scale)
            for _ in range(_STEPS):
                if self._late:
                    return bound, relaxation
                relaxation.step()
            domain = relaxation.domain
            value, using = bound_of(relaxation.lagrangian, domain)
            bound = max(bound, value)
            if bound < self._cutoff:
                self._incumbent.tighten(min(bound, self._queue.least()))
                self._round(relaxation)
            if bound >= self._cutoff:
                return bound, None
            if relaxation.transfer.settled:
                patience -= not value - reached > _STALL * (self._cutoff - value)
            reached = max(reached, value)
            allowed = domain.allowed & ~(using >= self._cutoff)
            left = np.count_nonzero(allowed) / np.count_nonzero(domain.allowed)
            if left < (_WORTH_A_COPY if patience else 1) and not self._late:
                if (rest := self._restrict(relaxation, domain._replace(allowed=allowed))) is None:
                    return bound, None
                relaxation = rest
        return bound, relaxation

    def _settle(self, relaxation: LagrangianRelaxation) -> bool:
        """Search the branch's core for a while, if it has one. Returns if that was enough."""
        if self._late or not has_core(relaxation):
            return False
        allowed, search = relaxation.domain.allowed, CoreSearch(relaxation)
        steps = _CORE_STEPS * np.count_nonzero(allowed) * allowed.shape[1]
        deadline = deadline_at(self._incumbent.deadline.at, steps)
        while (hub_of := search.next(self._cutoff, deadline)) is not None:
            self._local.offer(hub_of)
        return search.finished

    def _restrict(
        self, relaxation: LagrangianRelaxation, domain: Domain
    ) -> LagrangianRelaxation | None:
        """The relaxation of a part of its domain, unless that has one design or none."""
        if (rest := propagated(self._costs, domain)) is None:
            return None
        if np.count_nonzero(rest.allowed) == len(self._costs.demand):
            self._local.offer(rest.hubs[rest.allowed.argmax(axis=0)])
            return None
        return relaxation.within(rest)

    def _round(self, relaxation: LagrangianRelaxation) -> None:
        """Try the design that is nearest to the fractional solution."""
        domain, levels = relaxation.domain, relaxation.levels
        count = min(max(round(levels.sum()), domain.fewest), domain.most)
        rows = np.sort(np.argsort(-levels, kind="stable")[:count])
        hubs = domain.hubs[rows]
        likely = relaxation.lagrangian.fractional[rows] > 1 / 2
        cost = np.where(likely, -1.0, self._costs.access[hubs])
        hub_of = hubs[cost.argmin(axis=0)]
        hub_of[hubs] = hubs
        if (key := hash(tuple(hub_of.tolist()))) not in self._rounded:
            self._rounded.add(key)
            self._local.offer(hub_of)
            self._local.improve(hubs, cost)
