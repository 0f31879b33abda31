"""All backbones of a branch, one by one, where they are few enough."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from hubbench.arrays import Ints
from hubbench.methods.complete.links.kernels.backbones import Terms
from hubbench.methods.complete.links.kernels.state import CLOSED, Model
from hubbench.methods.complete.links.relaxation import Relaxation
from hubbench.methods.complete.multiple.branch import HubBranch
from hubbench.methods.complete.multiple.kernels.sets import list_sets
from hubbench.methods.kernels.rounding import ROUNDING

_MOST_CHOICES = 7000  # of links for one set of hubs: enough for six hubs
_BACKBONES, _VISITS = 500, 50  # of one listing, for each potential: the time of a few branches
_MOST_BYTES = 400_000_000  # of one listing's sets
_BATCH = 200_000  # backbones that are bounded at a time


def link_choices(model: Model) -> Ints | None:
    """By choice, link and end: the places of the hubs. None if they are not to be listed."""
    p, q = model.most, model.most + model.surplus
    is_due = model.max_length < math.inf and model.is_counted and model.fewest == p > 1
    if not is_due or math.comb(math.comb(p, 2), q) > _MOST_CHOICES:
        return None
    return np.array([*itertools.combinations(itertools.combinations(range(p), 2), q)])


def sets_within(
    relaxation: Relaxation, branch: HubBranch, slack: float, choices: int
) -> Iterator[Ints] | None:
    """In batches, the sets that meet the covers and whose reduced costs stay below `slack`.

    Hubs go by their places in the relaxation, in rising order. None if the sets are too many.
    """
    domain, reduced_costs = relaxation.domain, -relaxation.gains.hubs
    free, opened = (np.flatnonzero(kind[domain.hubs]) for kind in (branch.free, branch.opened))
    free = free[np.argsort(reduced_costs[free], kind="stable")]
    terms = np.vstack((reduced_costs - ROUNDING * np.abs(reduced_costs), -1.0 * domain.covers))
    limits = np.append(slack, np.full(len(domain.covers), -0.5)) - terms[:, opened].sum(axis=1)
    wanted, overlaps = relaxation.model.most - len(opened), np.zeros((len(free), len(free)))
    potentials = relaxation.dual.potentials.size
    task = terms.take(free, axis=1), limits, overlaps, wanted, wanted, _VISITS * potentials
    count = list_sets(*task, np.zeros((0, 0), bool))
    if not 0 <= count <= min(_BACKBONES * potentials / choices, _MOST_BYTES / len(domain.hubs)):
        return None
    sets = np.zeros((count, len(free) + len(opened)), bool)
    list_sets(*task, sets)
    sets[:, len(free) :] = True
    places, size = np.concatenate((free, opened)), _BATCH // choices
    return (
        np.sort(places[sets[first : first + size].nonzero()[1]].reshape(-1, relaxation.model.most))
        for first in range(0, count, size)
    )


def terms_of(relaxation: Relaxation, base: float) -> Terms:
    """The last bound, without the multipliers of the rules that a listed backbone keeps."""
    model, domain, dual = relaxation.model, relaxation.domain, relaxation.dual
    number = dual.number[0]
    links = number + dual.degree[:, None] + dual.degree - relaxation.gains.links
    return Terms(
        base=base - model.surplus * number + model.r * dual.allocation.sum() - dual.cover.sum(),
        hubs=model.fixed[domain.hubs] - dual.capacity * model.room[domain.hubs],
        links=np.where(domain.links == CLOSED, math.inf, links),
        savings=(relaxation.gains.allocations + dual.allocation).T.copy(),
    )
