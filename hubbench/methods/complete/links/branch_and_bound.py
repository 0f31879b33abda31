"""Best-first branch and bound over the hubs, and then over their links."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.links.kernels.backbones import bound_backbones
from hubbench.methods.complete.links.kernels.state import CLOSED, FREE, SURE
from hubbench.methods.complete.links.listing import link_choices, sets_within, terms_of
from hubbench.methods.complete.links.model import model_of
from hubbench.methods.complete.links.relaxation import Relaxation
from hubbench.methods.complete.multiple.branch import HubBranch
from hubbench.methods.complete.multiple.branch_and_bound import hub_sets, root_of
from hubbench.methods.complete.multiple.paths import legs_of
from hubbench.methods.complete.multiple.rows import Rows
from hubbench.methods.complete.nested.allocation import Allocator
from hubbench.methods.complete.variants.kernels.links import Backbone, add_links, find_ways
from hubbench.methods.kernels.deadline import OutOfTimeError
from hubbench.methods.search import Incumbent
from hubbench.methods.tree import COLLAPSE, Queue
from hubbench.problems.design import Design

# A step is measured by its width times all flow.
_FIRST_STEP = 0.15  # as a part of what a design costs
_RESTART = 6.0  # the first step on inherited multipliers, in gaps
_STALL = 0.8  # a step below this part of the gap is worth less than a split
_WIDEST_GAP = 0.02  # as a part of what a design costs; a wider one counts as this
_FIRST_SHRINK, _SHRINK = 0.975, 0.965  # from step to step, on new and on inherited multipliers
_STAGE = 10  # steps between two bounds
_LIKELY = 0.6  # the level of the hub or link on which a branch is best split

_MOST_POTENTIALS = 16_000_000  # of one branch, at 16 bytes each: enough for 250 nodes
_MEMORY = 400e6  # bytes of relaxations that wait, in the queue and again on the way down


class _Branch(NamedTuple):
    hubs: HubBranch
    origin: Relaxation | None = None
    """Its parent's, if there was room to keep that."""
    links: tuple[tuple[int, int], ...] = ()
    """The links on which it was split, each with its flat index and its state."""


class LinkSearch:
    """Improves the incumbent until it is optimal. Raises `OutOfTimeError` at the deadline."""

    def __init__(self, allocator: Allocator, incumbent: Incumbent[Design]) -> None:
        self._allocator, self._incumbent, self._deadline = allocator, incumbent, incumbent.deadline
        self._legs = legs = legs_of(allocator.instance)
        self._model = model = model_of(allocator.instance, legs)
        self._rows, self._choices = Rows(legs), link_choices(model)
        self._tried: set[bytes] = set()
        self._one_hub = float((legs.fixed + legs.access.sum(axis=1)).min())
        dearest = model.collect.max() + model.direct.sum() + model.deliver.max()
        paid = model.fixed.sum() + model.link_costs.sum()
        self._ceiling = 2 * float(paid + dearest * model.total) or 1.0
        """A branch with this bound has no feasible design."""

    @property
    def _cutoff(self) -> float:
        return min(self._incumbent.cutoff, self._ceiling)

    def run(self) -> None:
        """Where the potentials would not fit, the complete network's search chooses the hubs."""
        legs, root = self._legs, root_of(self._legs, self._incumbent)
        if self._potentials(root) <= _MOST_POTENTIALS:
            self._search(root, elsewhere=math.inf)
            return
        for found in hub_sets(legs, self._incumbent, root):
            chosen = np.isin(np.arange(len(legs.fixed)), found.hubs)
            hubs = HubBranch.root(legs._replace(required=chosen, candidates=chosen))
            if self._potentials(hubs) > _MOST_POTENTIALS:
                raise OutOfTimeError("too many pairs and hubs for the search's memory")
            self._search(hubs, elsewhere=0.0)

    def _potentials(self, hubs: HubBranch) -> int:
        return self._model.flows.size * len(hubs.hubs)

    def _search(self, root: HubBranch, elsewhere: float) -> None:
        """`elsewhere` is a bound on the designs that are not in the branch."""
        queue: Queue[_Branch] = Queue(_MEMORY / (50_000 + 20 * self._potentials(root)))
        queue.push(root.bound, _Branch(root))
        while queue:
            if self._deadline.passed:
                raise OutOfTimeError
            bound, branch = queue.pop()
            if bound < self._cutoff:
                for half in self._explore(branch, min(queue.least(), elsewhere)):
                    queue.push(half.hubs.bound, half)
            self._incumbent.tighten(min(queue.least(), elsewhere))

    def _scale(self, hubs: HubBranch) -> float:
        """About what a design costs, even before there is one."""
        return min(self._incumbent.value, max(self._one_hub, hubs.bound)) or 1.0

    def _gap(self, hubs: HubBranch) -> float:
        return min(self._cutoff - hubs.bound, _WIDEST_GAP * self._scale(hubs))

    def _explore(self, branch: _Branch, elsewhere: float) -> list[_Branch]:
        """Raise the bound and fix hubs and links. Returns the halves of what is left."""
        hubs, scale, flow = branch.hubs, self._scale(branch.hubs), self._model.total
        if branch.origin:
            relaxation = branch.origin.within(hubs)
            step, shrink = _RESTART * self._gap(hubs), _SHRINK
        else:
            relaxation = Relaxation.of(self._model, self._deadline, hubs, scale / flow)
            step, shrink = _FIRST_STEP * scale, _FIRST_SHRINK
        for link, state in branch.links:
            relaxation.domain.links.flat[link] = state
        while hubs.bound < self._cutoff and (hubs.free.any() or relaxation.propagate()):
            is_leaf = not (hubs.free.any() or (relaxation.domain.links == FREE).any())
            has_stalled = step < _STALL * self._gap(hubs)
            if is_leaf or has_stalled or not branch.origin:
                self._round(hubs, relaxation)
            if is_leaf:
                break
            if self._scale(hubs) / flow < COLLAPSE * relaxation.path:
                return [branch._replace(origin=None)]
            if has_stalled:
                return self._split(branch, relaxation)
            self._rows.separate(hubs, quick=True)
            widths = step / flow * shrink ** np.arange(_STAGE)
            base, reduced_costs = relaxation.ascend(widths, self._rows.covers)
            step *= shrink**_STAGE
            cheapest = reduced_costs[hubs.cheapest(self._legs, reduced_costs)].sum()
            relaxation.fix_links(self._cutoff - base - cheapest)
            hubs.fractional[relaxation.domain.hubs], free = relaxation.levels.hubs, hubs.free.sum()
            hubs.fix_by_reduced_cost(self._legs, base, reduced_costs, self._cutoff)
            self._incumbent.tighten(min(hubs.bound, elsewhere))
            is_last = 0 < step < _STALL * self._gap(hubs)
            if is_last and hubs.free.any() and self._list(hubs, relaxation, base):
                break
            if hubs.bound < self._cutoff and hubs.free.sum() < free:
                relaxation = relaxation.within(hubs)
        return []

    def _round(self, branch: HubBranch, relaxation: Relaxation) -> None:
        """Try the hubs and links that are nearest to the fractional solution."""
        model, hubs = self._model, np.sort(branch.rounded(self._legs))
        h, kept = len(hubs), np.searchsorted(relaxation.domain.hubs, hubs)
        states = relaxation.domain.links[kept, kept[:, None]]
        levels = np.choose(states, [-1.0, relaxation.levels.links[kept, kept[:, None]], 2.0])
        net = Backbone(
            flows=np.zeros((h, h)),
            direct=model.direct[hubs[:, None], hubs],
            link_costs=np.ascontiguousarray(0.5 - levels),
            allowed=np.full((h, h), math.inf),
            unit=1.0,
            mean_flow=0.0,
            q=h + model.surplus if model.is_counted else -1,
        )
        linked, ways = np.zeros((h, h), bool), np.where(np.eye(h), 0.0, math.inf)
        add_links(net, linked, ways, 0, self._deadline)
        if (key := hubs.tobytes() + linked.tobytes()) not in self._tried:
            self._tried.add(key)
            self._allocate(hubs, hubs[np.argwhere(np.triu(linked))], ways)

    def _allocate(self, hubs: Ints, ends: Ints, ways: Floats) -> None:
        """Offer the best design with these hubs and links."""
        paid = float(self._model.fixed[hubs].sum() + self._model.link_costs[*ends.T].sum())
        for found in self._allocator.search(hubs, ways, paid, self._incumbent.cutoff):
            self._incumbent.offer(self._allocator.design(found, ends.tolist()), found.cost)

    def _list(self, branch: HubBranch, relaxation: Relaxation, base: float) -> bool:
        """Try each backbone that the last steps do not rule out. False if they are too many."""
        if (choices := self._choices) is None:
            return False
        if (batches := sets_within(relaxation, branch, self._cutoff - base, len(choices))) is None:
            return False
        model, domain, flows = self._model, relaxation.domain, self._legs.flows.T.copy()
        given = model, domain, terms_of(relaxation, base), flows
        for sets in batches:
            bounds = bound_backbones(*given, sets, choices, self._cutoff, self._deadline)
            left = np.argwhere(bounds < self._cutoff)
            for s, c in left[bounds[*left.T].argsort(kind="stable")]:
                if bounds[s, c] >= self._cutoff:
                    break
                hubs, linked = domain.hubs[sets[s]], np.zeros((model.most, model.most), bool)
                linked[*choices[c].T] = True
                direct, ways = model.direct[hubs[:, None], hubs], np.empty(linked.shape)
                find_ways(direct, linked | linked.T, ways, self._deadline)
                self._allocate(hubs, hubs[choices[c]], ways)
        return True

    def _split(self, branch: _Branch, relaxation: Relaxation) -> list[_Branch]:
        """Decide a hub, or else a link. The half that has it comes last, and so is taken first."""
        hubs, links = branch.hubs, relaxation.domain.links
        depth = hubs.opened.sum() + len(branch.links)
        origins = relaxation if depth * relaxation.nbytes <= _MEMORY else None, relaxation
        if hubs.free.any():
            hub = int(np.where(hubs.free, np.abs(hubs.fractional - _LIKELY), 1).argmin())
            halves = (hubs.decided(self._legs, hub, opened=opened) for opened in (False, True))
            return list(map(_Branch, halves, origins))
        if not self._may_beat(relaxation):
            return []
        link = int(np.where(links == FREE, np.abs(relaxation.levels.links - _LIKELY), 1).argmin())
        return [
            _Branch(replace(hubs), origin, (*branch.links, (link, state)))
            for origin, state in zip(origins, (CLOSED, SURE), strict=True)
        ]

    def _may_beat(self, relaxation: Relaxation) -> bool:
        """Whether the hubs would, with all links that are left for the price of the fewest.

        Unlike the Lagrangian bound this is exact, and so ends the search among links that tie.
        """
        model, hubs, links = self._model, relaxation.domain.hubs, relaxation.domain.links
        costs, sure = model.link_costs[hubs[:, None], hubs], links == SURE
        cheapest = np.sort(costs[links == FREE])[: max(len(hubs) + model.surplus - sure.sum(), 0)]
        paid = float(model.fixed[hubs].sum() + costs[sure].sum() + cheapest.sum())
        ways = relaxation.ways(links != CLOSED)
        return any(self._allocator.search(hubs, ways, paid, self._incumbent.cutoff))
