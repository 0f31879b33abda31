"""The steps of the dual ascent, which shrink, and the fractional solution that steers them.

A hub opens further while its reduced cost is negative, and the further it is open, the faster its
linking duals fall.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.multiple.branch import HubBranch
from hubbench.methods.complete.multiple.duals import DualSolution, DualStep, projection_shift, sweep
from hubbench.methods.complete.multiple.paths import Legs, transport
from hubbench.methods.kernels.rounding import ROUNDING
from hubbench.methods.search import Incumbent

# A step is measured by what it adds to all routing duals. A long one moves the linking duals far,
# but holds the bound down by a good part of its length.
_FIRST_STEP = 0.25  # at most, as a part of the incumbent's cost
_RESTART = 30.0  # a branch's first step in gaps: enough to undo the duals of another branch
_SHRINK = 0.965  # from step to step; any faster, and the duals stop short of their best
_STALL = 0.1  # a step below this part of the gap is worth less than a split

_LEAST_FRACTION = 0.005  # keeps the ease of a closed hub finite
_DRIFT = 0.2  # hubs' worth spread over all, so that needless duals fall at closed hubs too
_RESPONSE = 0.2  # the part of a hub's reduced cost that its new value should remove in one sweep
_LEAST_LINKED = 1e-3  # as a part of all flow; keeps the value of an unused hub from leaping
_ROUNDING = 10  # sweeps between two tries of the design that rounding gives


def empty_dual(routing: Floats) -> DualSolution:
    """The given routing duals, and linking duals of 0."""
    n = len(routing)
    return DualSolution(routing, np.zeros((n, n, n)), np.zeros((n, n)), np.zeros((n, n)))


def dual_ascent(
    legs: Legs,
    incumbent: Incumbent[Any],
    dual: DualSolution,
    branch: HubBranch,
    elsewhere: float,
) -> Iterator[Ints]:
    """Raise the bound and fix hubs, until the branch is settled or a split promises more.

    Yields promising sets of hubs. `elsewhere` is the least bound of the other branches.
    """
    flow = float(legs.flows.sum())
    step = min(_FIRST_STEP * incumbent.value, _RESTART * (incumbent.value - branch.bound))
    before, sweeps = None, 0
    while branch.free.any() and 0 < _STALL * (incumbent.cutoff - branch.bound) < step:
        rise, ease = step / flow, 1 / (branch.fractional + _LEAST_FRACTION)
        dual_step = DualStep(rise, rise * ease * (branch.fractional + _DRIFT / len(ease)), ease)
        # Likely hubs go first: they lower the routing duals before the others' linking duals rise.
        hubs = branch.hubs
        hubs = hubs[np.argsort(-branch.fractional[hubs], kind="stable")]
        if not sweep(legs, dual, hubs, dual_step, incumbent.deadline):
            return
        reduced_costs = legs.fixed - (1 + ROUNDING) * dual.linking_sums.sum(axis=1)
        branch.fix_by_reduced_cost(
            legs, transport(legs, dual.routing), reduced_costs, incumbent.cutoff
        )
        incumbent.tighten(min(branch.bound, elsewhere))

        # Reduced costs lag behind the hubs' values, which would swing without looking ahead.
        foreseen = reduced_costs if before is None else 2 * reduced_costs - before
        rates = _RESPONSE / (rise * ease * (dual.linked_flow.sum(axis=1) + _LEAST_LINKED * flow))
        _move_fractional(legs, branch, foreseen, rates)
        before, step, sweeps = reduced_costs, step * _SHRINK, sweeps + 1
        if sweeps % _ROUNDING == 0:
            yield branch.rounded(legs)
            if incumbent.deadline.passed:
                return


def _move_fractional(legs: Legs, branch: HubBranch, reduced_costs: Floats, rates: Floats) -> None:
    """Step the free hubs' values against their reduced costs, keeping their sum in its range."""
    rates = rates[branch.free]
    fractional = branch.fractional[branch.free] - rates * reduced_costs[branch.free]
    fewest, most = branch.wanted(legs)
    total = fractional.clip(0, 1).sum()
    if not fewest <= total <= most:
        fractional -= rates * projection_shift(
            fractional, rates, float(fewest if total < fewest else most)
        )
    branch.fractional[branch.free] = fractional.clip(0, 1)
