"""Depth-first branch and bound over the hubs, for any problem that multiple allocation relaxes."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hubbench.arrays import Ints
from hubbench.methods.complete.multiple.ascent import dual_ascent, empty_dual
from hubbench.methods.complete.multiple.branch import HubBranch
from hubbench.methods.complete.multiple.facility_bound import facility_bound
from hubbench.methods.complete.multiple.paths import Legs, cost_of
from hubbench.methods.search import Incumbent
from hubbench.methods.tree import COLLAPSE, Queue

MOST_DUALS = 170_000_000
"""There are n³ of 8 bytes each, so this is 1.4 GB, and enough for 553 nodes."""


class HubSet(NamedTuple):
    """A set of hubs that the relaxation cannot rule out."""

    hubs: Ints
    """In rising order."""
    cost: float
    """With multiple allocation and no capacities, fixed costs included."""


def root_of(legs: Legs, incumbent: Incumbent[Any]) -> HubBranch:
    """All designs, with the facility location bound."""
    root = HubBranch.root(legs)
    facility_bound(legs, incumbent, root)
    incumbent.tighten(root.bound)
    return root


def hub_sets(
    legs: Legs, incumbent: Incumbent[Any], root: HubBranch | None = None
) -> Iterator[HubSet]:
    """Each set of hubs that may beat the incumbent, once, and promising ones first.

    It keeps the incumbent's bound. Before the caller asks for the next set, it must have offered
    the best design on this one if that beats the incumbent, unless the time is up.
    """
    seen = set()
    for found in _search(legs, incumbent, root or root_of(legs, incumbent)):
        hubs = np.sort(found)
        if (key := hubs.tobytes()) not in seen:
            seen.add(key)
            if (cost := cost_of(legs, hubs, incumbent.deadline)) < incumbent.cutoff:
                yield HubSet(hubs, cost)


def _search(legs: Legs, incumbent: Incumbent[Any], root: HubBranch) -> Iterator[Ints]:
    n, scale = len(legs.fixed), incumbent.value
    dual = empty_dual(np.zeros((n, n))) if n**3 <= MOST_DUALS and legs.flows.any() else None
    # Depth first, so that each branch finds the duals much as its parent left them.
    queue: Queue[HubBranch] = Queue(capacity=0)
    queue.push(root.bound, root)
    while queue and not incumbent.deadline.passed:
        incumbent.tighten(queue.least())
        _, branch = queue.pop()
        if dual is None:
            facility_bound(legs, incumbent, branch)
        else:
            if incumbent.value < COLLAPSE * scale:
                dual.routing[:], dual.linking[:], scale = 0.0, 0.0, incumbent.value
            yield from dual_ascent(legs, incumbent, dual, branch, elsewhere=queue.least())
        if branch.bound >= incumbent.cutoff:
            continue
        yield branch.rounded(legs)
        # A branch without free hubs has only that design, if there was time to evaluate it.
        if incumbent.deadline.passed:
            queue.push(branch.bound, branch)
        elif branch.free.any():
            for part in _split(legs, branch):
                queue.push(part.bound, part)
    incumbent.tighten(queue.least())


def prove(legs: Legs, incumbent: Incumbent[Ints], root: HubBranch) -> None:
    """Improve the incumbent until it is optimal or the time is up."""
    for hubs, cost in hub_sets(legs, incumbent, root):
        incumbent.offer(hubs, cost)


def _split(legs: Legs, branch: HubBranch) -> list[HubBranch]:
    """Decide the hub whose value is nearest to a half. The likelier part comes last."""
    free = np.flatnonzero(branch.free)
    hub = int(free[np.abs(branch.fractional[free] - 0.5).argmin()])
    likely = bool(branch.fractional[hub] >= 0.5)
    return [branch.decided(legs, hub, opened=opened) for opened in (not likely, likely)]
