"""A Lagrangian bound in n² numbers: the first one, and the only one on the largest networks.

A part of each collection and delivery leg is set aside. What is left of a path costs no less than
with all hubs open. The parts set aside cost no less than at the nearest hub, which makes a facility
location problem, with each node a client twice. Relaxing their assignment gives a bound.
"""

import math
from typing import Any

import numpy as np

from hubbench.arrays import Floats
from hubbench.methods.complete.multiple.branch import HubBranch
from hubbench.methods.complete.multiple.kernels.paths import Legs, cheapest_paths
from hubbench.methods.complete.multiple.paths import transport
from hubbench.methods.kernels.rounding import ROUNDING
from hubbench.methods.search import Incumbent

_MOST_STEPS = 200  # on fewer nodes, one for each: there the dual ascent takes over soon
_FIRST_CORE = 100  # of over twice as many free hubs, so many start the dual ascent
_SLOWER = 0.9  # the factor on Polyak's step shrinks so after each step that fails


def facility_bound(legs: Legs, incumbent: Incumbent[Any], branch: HubBranch) -> None:
    """Raise the bound, fix hubs and give a large branch its first values, if there is time."""
    if incumbent.deadline.passed or incumbent.value == math.inf:
        return
    first, last = _left(legs.collect, legs.transfer), _left(legs.deliver, legs.transfer)
    rest = legs._replace(collect=first * legs.collect, deliver=last * legs.deliver)
    paths = np.empty_like(legs.flows)
    if not cheapest_paths(rest, branch.hubs, paths, incumbent.deadline):
        return
    origins = legs.collect * ((1 - first) * legs.flows.sum(axis=0))
    destinations = legs.deliver.T * ((1 - last) * legs.flows.sum(axis=1))
    base, reduced_costs = _subgradient(
        legs, incumbent, branch, transport(legs, paths), [origins, destinations]
    )
    branch.fix_by_reduced_cost(legs, base, reduced_costs, incumbent.cutoff)
    if len(free := np.flatnonzero(branch.free)) > 2 * _FIRST_CORE:
        wanted = branch.wanted(legs)[0]
        core = free[np.argsort(reduced_costs[free], kind="stable")[: max(_FIRST_CORE, wanted)]]
        branch.fractional[free] = 0.0
        branch.fractional[core] = wanted / len(core)


def _left(leg: Floats, transfer: Floats) -> float:
    """The part of a leg that costs what transfer does. Any part from 0 to 1 would be valid."""
    return float(transfer.max() / leg.max()) if leg.max() > transfer.max() else 1.0


def _subgradient(
    legs: Legs, incumbent: Incumbent[Any], branch: HubBranch, floor: float, sides: list[Floats]
) -> tuple[float, Floats]:
    """Subgradient steps on the clients' multipliers. Returns the best base and reduced costs."""
    costs = np.hstack(sides)
    client_duals, margins = costs[branch.rounded(legs)].min(axis=0), np.empty_like(costs)
    scale = costs.mean(axis=0)  # a client with more flow takes longer steps
    best, highest, step_factor = (floor, legs.fixed), -math.inf, 1.0
    for _ in range(min(len(costs), _MOST_STEPS)):
        if incumbent.deadline.passed:
            break
        np.maximum(np.subtract(client_duals, costs, out=margins), 0, out=margins)
        base = floor + float(client_duals.sum() - ROUNDING * np.abs(client_duals).sum())
        reduced_costs = legs.fixed - (1 + ROUNDING) * margins.sum(axis=1)
        hubs = branch.cheapest(legs, reduced_costs)
        bound = base + float(reduced_costs[hubs].sum())
        if bound > highest:
            best, highest = (base, reduced_costs), bound
        else:
            step_factor *= _SLOWER
        unserved = 1 - (margins[hubs] > 0).sum(axis=0)
        norm = float((scale * unserved**2).sum())
        if bound >= incumbent.cutoff or norm == 0:
            break
        client_duals += step_factor * (incumbent.value - bound) / norm * scale * unserved
    return best
