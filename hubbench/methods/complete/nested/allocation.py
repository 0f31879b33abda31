"""The best allocation to given hubs, by depth-first branch and bound over pairs of node and hub."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hubbench.arrays import Bools, Floats, Ints
from hubbench.methods.complete.nested.kernels.domains import CLOSED, FREE, SURE, eliminate_dead_ends
from hubbench.methods.complete.nested.kernels.messages import Labelling, pass_messages
from hubbench.methods.complete.nested.routing import Router, priced, refund
from hubbench.methods.complete.variants.kernels.paths import Paths
from hubbench.methods.kernels.deadline import Deadline, OutOfTimeError
from hubbench.methods.tree import GAP
from hubbench.problems.complete.instances import HubLocation, HubMedian
from hubbench.problems.design import Design

_MOST_SHARES = 200_000_000  # of 8 bytes each
_PRICE_STEPS = 8  # subgradient steps on the capacities' multipliers, for each branch
_FIRST_AIM = 0.02  # a step aims at the cutoff, but at most this share above the bound
_TIE = 1e-6  # of the bound; where no node needs more, a split goes by their flow


class Allocation(NamedTuple):
    hubs: Ints
    uses: Bools
    """By node and place in `hubs`."""
    cost: float


@dataclass
class _Branch:
    """Its bound and all cutoffs leave out what is paid already."""

    hubs: Ints
    paths: Paths
    domain: Ints
    prices: Floats
    bound: float = 0.0


class Allocator:
    """Solves an instance of any allocation for one set of hubs after another.

    `transfer` is by the hubs' places and has α multiplied in. It stands for the lengths too, and
    None stands for the complete network. `paid` is the cost of the hubs and their links.
    A search raises `OutOfTimeError` at the deadline.
    """

    def __init__(self, instance: HubMedian | HubLocation, deadline: Deadline) -> None:
        self.instance, self.router = instance, Router(instance, deadline)
        self._r = 1 if instance.single else instance.r or instance.network.size
        self._prices = np.zeros(instance.network.size)
        """Each hub's last multiplier, from which the next set starts."""

    def search(
        self, hubs: Ints, transfer: Floats | None, paid: float, cutoff: float
    ) -> Iterator[Allocation]:
        """Ever better allocations that beat the cutoff. None beats the last."""
        stack, cutoff = [self._root(hubs, transfer)], cutoff - paid
        while stack:
            if self.router.deadline.passed:
                raise OutOfTimeError
            branch, labelling = stack.pop(), None
            if branch.bound < cutoff and (branch.domain == FREE).any():
                labelling = self._relax(branch, cutoff)
            if branch.bound >= cutoff:
                continue
            uses = labelling.uses if labelling else branch.domain != CLOSED
            if (cost := self._cost(branch, uses, cutoff)) < cutoff:
                yield Allocation(hubs, uses, paid + cost)
                cutoff = cost - GAP * (paid + cost)
                stack += [branch] if labelling else []
            elif labelling:
                stack += self._split(branch, labelling)

    def design(self, found: Allocation, links: Iterable[Iterable[int]] | None = None) -> Design:
        """`links` are pairs of nodes, which count from 0 as the hubs do."""
        numbers = found.hubs + 1
        pairs = None if links is None else [[k + 1 for k in link] for link in links]
        if self.instance.allocation == "multiple":
            return Design(hubs=numbers.tolist(), hub_links=pairs)
        its = [numbers[row].tolist() for row in found.uses]
        return Design([one[0] for one in its] if self.instance.single else its, hub_links=pairs)

    def _root(self, hubs: Ints, transfer: Floats | None) -> _Branch:
        router, h = self.router, len(hubs)
        paths, chooses = router.paths(hubs, transfer), self._r < h
        domain = np.full((len(router.flows), h), FREE if chooses else SURE)
        if chooses:
            if router.flows.size * h > _MOST_SHARES:
                raise OutOfTimeError("too many pairs and hubs for the search's memory")
            domain[hubs] = FREE if self._r > 1 else CLOSED
            domain[hubs, np.arange(h)] = SURE
            if router.room is None:
                eliminate_dead_ends(paths, router.totals, self._r, domain)
        prices = self._prices[hubs]
        return _Branch(hubs, paths, domain, prices - prices.min())

    def _cost(self, branch: _Branch, uses: Bools, cutoff: float) -> float:
        """Of an allocation. It may be infinite if it does not beat the cutoff."""
        room, most = self.router.room, uses.sum(axis=1).max()
        if most > self._r:
            return math.inf
        if room is not None and most > 1:
            return self._transport(branch, uses, room[branch.hubs], cutoff)[0]
        cost, loads = self.router.cheapest(branch.paths, uses)
        return cost if room is None or (loads <= room[branch.hubs]).all() else math.inf

    def _transport(
        self, branch: _Branch, uses: Bools, room: Floats, cutoff: float
    ) -> tuple[float, Floats]:
        cost, prices = self.router.split(branch.paths, uses, room, branch.prices, cutoff)
        self._prices[branch.hubs] = prices
        return cost, prices

    def _relax(self, branch: _Branch, cutoff: float) -> Labelling | None:
        """Raise the bound and narrow the domain, with the capacities priced."""
        if self.router.room is None:
            bound, labelling = self._label(branch, branch.paths, cutoff)
            branch.bound = max(branch.bound, bound)
            return labelling
        room = self.router.room[branch.hubs]
        cost, prices = self._transport(branch, branch.domain != CLOSED, room, cutoff)
        branch.bound, branch.prices = max(branch.bound, cost), prices
        best, highest, factor = None, -math.inf, 1.0
        for _ in range(_PRICE_STEPS):
            if branch.bound >= cutoff:
                break
            paths, back = priced(branch.paths, prices), refund(prices, room)
            bound, labelling = self._label(branch, paths, cutoff + back)
            bound = math.inf if bound >= cutoff + back else bound - back
            if bound > highest:
                best, highest = labelling, bound
                branch.bound = max(branch.bound, bound)
            else:
                factor /= 2
            if bound >= cutoff:
                break
            excess = self.router.cheapest(paths, labelling.uses)[1] - room
            excess[(prices == 0) & (excess < 0)] = 0
            if not (norm := float(excess @ excess)):
                break
            aim = min(cutoff, branch.bound * (1 + _FIRST_AIM))
            prices = np.maximum(prices + factor * (aim - bound) / norm * excess, 0)
        return best

    def _label(self, branch: _Branch, paths: Paths, cutoff: float) -> tuple[float, Labelling]:
        router, domain, n = self.router, branch.domain, len(branch.domain)
        labelling = Labelling(np.zeros(domain.shape, bool), np.zeros(n), np.zeros(n, np.int64))
        given = paths, router.flows, self._r, domain, float(cutoff), labelling
        return pass_messages(*given, router.deadline), labelling

    def _split(self, branch: _Branch, labelling: Labelling) -> list[_Branch]:
        """Decide a hub of the node that needs more hubs most. The likelier part comes last."""
        free = branch.domain == FREE
        if not free.any():  # later prices may have left another allocation than was tried
            return [] if np.array_equal(labelling.uses, branch.domain != CLOSED) else [branch]
        mass = self.router.totals.sum(axis=0)
        doubts = labelling.needs + _TIE * (branch.bound or 1) * mass / (mass.sum() or 1)
        i = int(np.where(free.any(axis=1), doubts, -math.inf).argmax())
        k = labelling.pivots[i] if free[i, labelling.pivots[i]] else free[i].argmax()
        parts = []
        for state in (CLOSED, SURE):
            domain = branch.domain.copy()
            domain[i, k] = state
            if (domain[i] == SURE).sum() == self._r:
                domain[i, domain[i] == FREE] = CLOSED
            parts.append(_Branch(branch.hubs, branch.paths, domain, branch.prices, branch.bound))
        return parts
