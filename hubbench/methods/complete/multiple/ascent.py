"""The steps of the dual ascent, which shrink, and the fractional solution that steers them.

A hub opens further while its reduced cost is negative, and the further it is open, the faster its
linking duals fall. Its price rises while it collects more than its open part can hold.

Where many sets must be listed anyway, the entropy of the hubs' values counts too. That lowers the
bound a little, but spreads the reduced costs, so that a cut lets far fewer sets through.
"""

import weakref
from collections.abc import Iterator

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.multiple.branch import Duals, HubBranch
from hubbench.methods.complete.multiple.kernels.blocks import Blocks, Cut
from hubbench.methods.complete.multiple.kernels.duals import (
    LINKED,
    LINKING,
    LOADS,
    DualStep,
    sweep,
)
from hubbench.methods.complete.multiple.kernels.lanes import rows
from hubbench.methods.complete.multiple.kernels.paths import Legs
from hubbench.methods.complete.multiple.rows import Rows
from hubbench.methods.kernels.deadline import Deadline, spend
from hubbench.methods.kernels.rounding import ROUNDING
from hubbench.methods.tree import COLLAPSE

MOST_DUALS = 360_000_000
"""Of 8 bytes each, so 2.9 GB. That is enough for 700 nodes, and more where flows are sparse."""
_MOST_COPIED = 150_000_000  # beyond so many duals in all, branches share theirs

_SHRINK = 0.955  # from step to step; any faster, and the duals stop short of their best
_LEAST_FRACTION = 0.005  # keeps the ease of a closed hub finite
_EDGE = 0.002  # keeps the slope of the entropy finite at 0 and 1
_DRIFT = 0.1  # hubs' worth spread over all, so that needless duals fall at closed hubs too
_RESPONSE = 0.5  # the part of a hub's reduced cost that its new value should remove in one sweep
_LEAST_SHARE = 1e-3  # of all flow; keeps the value of an unused hub from leaping, or a price
_PRICING = 0.3  # a price's step as a part of a linking dual's
_CORE_SWEEPS = 4  # between two sweeps over all hubs, at least
_HUBS_A_SWEEP = 80  # and one for each so many hubs
_LARGEST_CORE = 0.7  # as a part of the hubs; a larger one saves too little


class DualAscent:
    """Works on one branch after another."""

    def __init__(self, legs: Legs, blocks: Blocks, deadline: Deadline) -> None:
        self._legs, self._blocks, self._deadline = legs, blocks, deadline
        self.rows, self._flow = Rows(legs), float(legs.flows.sum())
        self._capacities = legs.capacities * self._flow
        self._alive: weakref.WeakSet[Duals] = weakref.WeakSet()

    def can_raise(self, branch: HubBranch) -> bool:
        """Whether there is flow, and memory for the branch's duals."""
        has_room = branch.duals is not None or self._held_with(branch) <= MOST_DUALS
        return has_room and self._flow > 0

    def _held_with(self, branch: HubBranch) -> int:
        held = sum(duals.linking.size for duals in self._alive)
        return held + self._blocks.flows.size * len(branch.hubs)

    def cuts(
        self, branch: HubBranch, step: float, scale: float, temperature: float = 0.0
    ) -> Iterator[tuple[Cut, float]]:
        """Sweep after sweep, the cut and the next step, until the time is up.

        A step is measured by what it adds to all routing duals, and `scale` is about what a design
        costs. The `temperature` is the entropy's weight. The caller may fix hubs in between.
        """
        legs, n, due = self._legs, len(self._legs.fixed), 0 if branch.duals else _CORE_SWEEPS
        duals = self._duals_of(branch, scale)
        pricing, least = _PRICING * (legs.capacities < 1), _LEAST_SHARE * self._flow
        totals, fall, before = np.zeros((3, n)), np.zeros(n), None
        while True:
            hubs, values, prices = branch.hubs, branch.fractional, branch.prices
            core = np.flatnonzero(values)
            is_full = due == 0 or len(core) > _LARGEST_CORE * len(hubs)
            due = max(_CORE_SWEEPS, len(hubs) // _HUBS_A_SWEEP) if is_full else due - 1
            hubs = hubs if is_full else core
            rise, ease = step / self._flow, 1 / (values + _LEAST_FRACTION)
            fall += rise * ease * (values + _DRIFT / n)  # a hub that was left out catches up
            routing_sums, sums = self._sweep(branch, duals, hubs, rise, fall, ease)
            totals[:, hubs] = sums.sum(axis=1)[:, hubs]
            gains = totals[LINKING] + prices * self._capacities
            reduced_costs = legs.fixed - (1 + ROUNDING) * gains
            step *= _SHRINK
            if is_full:
                covers, multipliers = self.rows.binding(branch)
                base = float(routing_sums.sum() + multipliers.sum())
                covering = (1 + ROUNDING) * np.einsum("r,rk", multipliers, covers)
                yield Cut(base, reduced_costs - covering, prices, routing_sums, sums[LINKING]), step

            overload = np.zeros(n)
            overload[hubs] = (ease * totals[LOADS] - fall * self._capacities)[hubs]
            branch.prices = np.maximum(prices + pricing * overload / (self._capacities + least), 0)
            # Reduced costs lag behind the hubs' values, which would swing without looking ahead.
            ahead = 0 if before is None else (reduced_costs - before) * (values > 0)
            moving = totals[LINKED] + pricing * self._capacities * (branch.prices > 0) + least
            self.rows.separate(branch, quick=not is_full)
            inside, outside = values + _EDGE, 1 + _EDGE - values
            slopes = reduced_costs + ahead + temperature * np.log(inside / outside)
            curvatures = rise * ease * moving / _RESPONSE + temperature / (inside * outside)
            self.rows.move(branch, slopes, 1 / curvatures)
            before, fall[hubs] = reduced_costs, 0

    def _sweep(
        self, branch: HubBranch, duals: Duals, hubs: Ints, rise: float, fall: Floats, ease: Floats
    ) -> tuple[Floats, Floats]:
        """The sums of the routing duals by destination, and the others by kind, that and hub."""
        n = len(fall)
        # Likely hubs go first: they lower the routing duals before the others' duals rise.
        hubs, places = hubs[np.argsort(-branch.fractional[hubs], kind="stable")], np.full(n, -1)
        places[hubs] = duals.hubs.searchsorted(hubs)
        # An open hub's linking duals gain nothing, and would only weaken the others' reduced costs.
        fall, ease = np.where(branch.opened, np.inf, fall), np.where(branch.opened, 0.0, ease)
        step = DualStep(hubs.astype(np.uint32), places, rise, fall, ease, branch.prices)
        routing_sums, sums = np.empty(n), np.zeros((3, n, n))
        sweep(self._blocks, duals.routing, duals.linking, step, sums, routing_sums, self._deadline)
        spend(self._deadline, 0)
        return routing_sums, sums

    def _duals_of(self, branch: HubBranch, scale: float) -> Duals:
        """The branch's own copy of its parent's duals, if there is memory for one."""
        old, hubs, count = branch.duals, branch.hubs, len(self._blocks.flows)
        if old is None or self._held_with(branch) <= _MOST_COPIED:
            branch.duals = new = Duals(hubs, rows(count), rows(len(hubs), count | 1), scale)
            self._alive.add(new)
            if old:
                new.routing[:], new.scale = old.routing, old.scale
                old.linking.take(old.hubs.searchsorted(hubs), 0, new.linking, mode="clip")
        assert branch.duals
        if scale < COLLAPSE * branch.duals.scale:
            branch.duals.routing[:], branch.duals.linking[:], branch.duals.scale = 0.0, 0.0, scale
            branch.prices, branch.multipliers = np.zeros_like(branch.prices), np.zeros(0)
        return branch.duals
