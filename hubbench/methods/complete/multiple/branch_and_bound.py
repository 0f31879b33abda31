"""Branch and bound over the hubs, for any problem that multiple allocation relaxes."""

import contextlib
import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from hubbench.arrays import Bools, Floats, Ints
from hubbench.methods.complete.multiple.ascent import DualAscent
from hubbench.methods.complete.multiple.blocks import blocks_of
from hubbench.methods.complete.multiple.branch import HubBranch
from hubbench.methods.complete.multiple.facility_bound import facility_bound
from hubbench.methods.complete.multiple.kernels.blocks import Cut
from hubbench.methods.complete.multiple.kernels.paths import Legs
from hubbench.methods.complete.multiple.kernels.sets import (
    add_overlaps,
    list_sets,
    transport_of_sets,
)
from hubbench.methods.complete.multiple.paths import cost_of
from hubbench.methods.kernels.deadline import OutOfTimeError, spend
from hubbench.methods.kernels.rounding import ROUNDING
from hubbench.methods.search import Incumbent
from hubbench.methods.tree import COLLAPSE, Queue

# A long step moves the linking duals far, but holds the bound down by a good part of its length.
_FIRST_STEP = 0.25  # as a part of what a design costs
_RESTART = 6.0  # any other branch's first step, in gaps, times its jump
_LEAST_JUMP = 0.3
_STALL = 0.2  # a step below this part of the gap is worth less than a split
_WIDEST_GAP = 0.05  # as a part of what a design costs; a wider one counts as this
_TEMPERATURE = 1.5  # in parts of the gap that the relaxation cannot close, for each hub to choose
_ROUND = 3  # cuts between two tries of rounding and of listing
_VISITS = 30  # of a listing, for each block and hub: about the time of the next branch
_LEAST_VISITS = 300_000
_MOST_VISITS = 20_000_000
_MOST_BYTES = 200_000_000  # of one listing's sets
_EARLY = 0.05  # the part of the visits that a listing gets while the ascent goes on
_SPLIT_PEAK = 0.65  # the value at which a hub is best to split on
_IDLE = 0.1  # of a node's mean flow, by which one without flow counts
_MOST_WAITING = 2000  # branches, beyond which the search goes depth first


class HubSet(NamedTuple):
    """A set of hubs that the relaxation cannot rule out."""

    hubs: Ints
    """In rising order."""
    cost: float
    """With multiple allocation, fixed costs included. With capacities or a screen, a bound."""


Screen = Callable[[Ints, Bools, Floats, float], None]
"""Given hubs, sets of them, their costs and a cutoff, it raises the costs to better bounds."""


class _Listed(NamedTuple):
    """All that is left of a branch, by rising cost."""

    hubs: Ints
    sets: Bools
    costs: Floats


def root_of(legs: Legs, incumbent: Incumbent[Any]) -> HubBranch:
    """All designs, with the facility location bound."""
    root = HubBranch.root(legs)
    facility_bound(legs, incumbent, root)
    incumbent.tighten(root.bound)
    return root


def hub_sets(
    legs: Legs,
    incumbent: Incumbent[Any],
    root: HubBranch | None = None,
    screen: Screen | None = None,
) -> Iterator[HubSet]:
    """Each set of hubs that may beat the incumbent, once, and promising ones first.

    It keeps the incumbent's bound. Before the caller asks for the next set, it must have offered
    the best design on this one if that beats the incumbent, unless the time is up.
    """
    return _Search(legs, incumbent, root or root_of(legs, incumbent), screen).run()


def prove(legs: Legs, incumbent: Incumbent[Ints], root: HubBranch) -> None:
    """Improve the incumbent until it is optimal or the time is up."""
    for hubs, cost in hub_sets(legs, incumbent, root):
        incumbent.offer(hubs, cost)


class _Search:
    """Best first, among branches and listed sets alike."""

    def __init__(
        self, legs: Legs, incumbent: Incumbent[Any], root: HubBranch, screen: Screen | None
    ) -> None:
        self._screen = screen
        self._legs, self._incumbent, self._deadline = legs, incumbent, incumbent.deadline
        self._blocks, n = blocks_of(legs), len(legs.fixed)
        self._ascent = DualAscent(legs, self._blocks, self._deadline)
        self._queue: Queue[HubBranch | _Listed] = Queue(_MOST_WAITING)
        self._queue.push(root.bound, root)
        self._tried: set[bytes] = set()
        self._least_cost = math.inf
        """Of all sets so far, in the relaxation."""
        self._no_cut = Cut(0.0, legs.fixed, np.zeros(n), np.zeros(n), np.zeros((n, n)))
        self._plain_cost = cost_of(legs, root.rounded(legs), self._deadline)
        dearest = legs.collect.max() + legs.transfer.max() + legs.deliver.max()
        self._ceiling = 2 * float(legs.fixed.sum() + dearest * legs.flows.sum()) or 1.0
        """A branch with this bound has no feasible design."""

    @property
    def _cutoff(self) -> float:
        return min(self._incumbent.cutoff, self._ceiling)

    def run(self) -> Iterator[HubSet]:
        with contextlib.suppress(OutOfTimeError):
            while not self._deadline.passed:
                self._incumbent.tighten(self._queue.least())
                if not self._queue:
                    return
                bound, item = self._queue.pop()
                if bound >= self._cutoff:
                    continue
                yield from (
                    self._hand_out(item) if isinstance(item, _Listed) else self._explore(item)
                )

    def _hand_out(self, listed: _Listed) -> Iterator[HubSet]:
        hubs = np.sort(listed.hubs[listed.sets[0]])
        if hubs.tobytes() not in self._tried:
            yield HubSet(hubs, float(listed.costs[0]))
        self._keep(_Listed(listed.hubs, listed.sets[1:], listed.costs[1:]))

    def _keep(self, listed: _Listed) -> None:
        if len(listed.costs):
            self._queue.push(float(listed.costs[0]), listed)

    def _explore(self, branch: HubBranch) -> Iterator[HubSet]:
        """Raise the bound and fix hubs, until the sets can be listed or a split promises more."""
        cut = self._no_cut
        if not self._ascent.can_raise(branch):
            facility_bound(self._legs, self._incumbent, branch)
        elif branch.free.any() and self._scale(branch):
            for count, cut in enumerate(self._cuts(branch), 1):
                if count % _ROUND == 0 and branch.bound < self._cutoff:
                    yield from self._round(branch, cut)
                    if self._deadline.passed or self._list(branch, cut, early=True):
                        return
        if branch.bound >= self._cutoff:
            return
        yield from self._round(branch, cut)
        if branch.free.any() and (cut is self._no_cut or not self._list(branch, cut, early=False)):
            for part in _split(self._legs, branch):
                self._queue.push(part.bound, part)

    def _cuts(self, branch: HubBranch) -> Iterator[Cut]:
        """Those of the dual ascent, each after it has been used."""
        scale, elsewhere = self._scale(branch), self._queue.least()
        first = _FIRST_STEP * scale
        if branch.duals and scale >= COLLAPSE * branch.duals.scale:
            first = min(first, _RESTART * self._gap(branch) * max(branch.jump, _LEAST_JUMP))
        for cut, step in self._ascent.cuts(branch, first, scale, self._temperature(branch)):
            branch.fix_by_reduced_cost(self._legs, cut.base, cut.reduced_costs, self._cutoff)
            self._incumbent.tighten(min(branch.bound, elsewhere))
            yield cut
            if not (branch.free.any() and 0 < _STALL * self._gap(branch) < step):
                return

    def _temperature(self, branch: HubBranch) -> float:
        """The root has none, as it must give a good bound and a good design first."""
        width = min(self._cutoff - self._least_cost, self._gap(branch)) if branch.duals else 0.0
        return _TEMPERATURE * max(width, 0) / max(float(branch.fractional[branch.free].sum()), 1)

    def _scale(self, branch: HubBranch) -> float:
        """About what a design costs, even before there is one."""
        return min(self._incumbent.value, max(self._plain_cost, branch.bound))

    def _gap(self, branch: HubBranch) -> float:
        return min(self._cutoff - branch.bound, _WIDEST_GAP * self._scale(branch))

    def _round(self, branch: HubBranch, cut: Cut) -> Iterator[HubSet]:
        hubs = np.sort(branch.rounded(self._legs))
        has_room = self._legs.capacities[hubs].sum() > 1 - ROUNDING
        if hubs.tobytes() not in self._tried and has_room:
            self._tried.add(hubs.tobytes())
            for cost in self._evaluated(cut, hubs, np.ones((1, len(hubs)), bool)).costs:
                yield HubSet(hubs, float(cost))

    def _list(self, branch: HubBranch, cut: Cut, *, early: bool) -> bool:
        """Put the branch's sets in its place, unless they are too many. The cut is its newest."""
        free, opened = np.flatnonzero(branch.free), np.flatnonzero(branch.opened)
        free = free[np.argsort(cut.reduced_costs[free], kind="stable")]
        terms, limits = self._conditions(branch, cut)
        limits -= terms[:, opened].sum(axis=1)
        overlaps, duals = np.zeros((len(free), len(free))), branch.duals
        assert duals
        some = free[:0] if early else free
        given = duals.routing, duals.linking, some, duals.hubs.searchsorted(some), overlaps
        add_overlaps(self._blocks, cut.prices, *given, self._deadline)
        spend(self._deadline, 0)
        visits = max(_VISITS * len(self._blocks.flows) * len(branch.hubs), _LEAST_VISITS)
        visits = int(min(visits, _MOST_VISITS) * (_EARLY if early else 1))
        fewest, most = branch.wanted(self._legs)
        task = terms.take(free, axis=1), limits, overlaps, fewest, min(most, len(free)), visits
        count = list_sets(*task, np.zeros((0, 0), bool))
        if not 0 <= count * len(branch.hubs) <= _MOST_BYTES:
            return False
        sets = np.zeros((count, len(free) + len(opened)), bool)
        list_sets(*task, sets)
        sets[:, len(free) :] = True
        listed = self._evaluated(cut, np.concatenate((free, opened)), sets)
        self._keep(listed._replace(costs=np.maximum(listed.costs, branch.bound)))
        return True

    def _conditions(self, branch: HubBranch, cut: Cut) -> tuple[Floats, Floats]:
        """Terms whose sums over a set must stay below limits: of the cut, capacities and covers."""
        rows = np.vstack((self._legs.capacities, self._ascent.rows.binding(branch)[0]))
        terms = np.vstack((cut.reduced_costs - ROUNDING * np.abs(cut.reduced_costs), -rows))
        limits = np.full(len(terms), ROUNDING - 1)
        limits[0] = self._cutoff - cut.base * (1 - ROUNDING)
        return terms, limits

    def _evaluated(self, cut: Cut, hubs: Ints, sets: Bools) -> _Listed:
        """Those of the sets that may beat the incumbent, as far as there is time."""
        legs = self._legs
        cut = cut._replace(base=cut.base * (1 - ROUNDING))
        costs = transport_of_sets(self._blocks, cut, hubs, sets, self._cutoff, self._deadline)
        spend(self._deadline, 0)
        kept = np.flatnonzero(costs < math.inf)
        refunds = (1 + ROUNDING) * cut.prices * legs.capacities * legs.flows.sum()
        sets = sets[kept]
        costs = costs[kept] + np.einsum("sk,k", sets, (legs.fixed - refunds)[hubs])
        if legs.capacities.min() == 1:  # else the costs are only bounds
            self._least_cost = float(costs.min(initial=self._least_cost))
        if self._screen:
            self._screen(hubs, sets, costs, self._cutoff)
        order = np.argsort(costs, kind="stable")[: (costs < self._cutoff).sum()]
        return _Listed(hubs, sets[order], costs[order])


def _split(legs: Legs, branch: HubBranch) -> list[HubBranch]:
    """Decide a busy hub that is well open, but not wholly. The likelier part comes last."""
    scores = branch.fractional * (_SPLIT_PEAK * 2 - branch.fractional)
    if legs.max_length == math.inf:  # or else remote hubs matter as much
        flows = legs.flows.sum(axis=0) + legs.flows.sum(axis=1)
        scores *= flows + _IDLE * flows.mean()
    hub = int(np.where(branch.free, scores, -1).argmax())
    likely = bool(branch.fractional[hub] >= 0.5)
    return [branch.decided(legs, hub, opened=opened) for opened in (not likely, likely)]
