"""The choice of the two decisions that split a branch. Any choice is valid."""

import math

import numpy as np

from hubbench.methods.complete.single.costs import longest_paths
from hubbench.methods.complete.single.domain import Allocate, Count, Decision
from hubbench.methods.complete.single.relaxation import LagrangianRelaxation

_WHOLE_COUNT = 0.1  # a number of hubs this near to a whole one is not worth a split
_WHOLE_HUB = 0.002  # likewise for how far a hub is open
_LEANING = 1e-3  # where none is fractional, the largest allocation of a heavy node is taken


def split(relaxation: LagrangianRelaxation) -> tuple[Decision, Decision]:
    """Split on the number of hubs, a path, a hub or an allocation. The second is explored first."""
    domain, lagrangian, levels = relaxation.domain, relaxation.lagrangian, relaxation.levels
    count = levels.sum()
    if domain.fewest < count < domain.most and abs(count - round(count)) > _WHOLE_COUNT:
        return Count(domain.fewest, int(count)), Count(int(count) + 1, domain.most)
    if halves := split_on_length(relaxation):
        return halves
    fractional, weight = lagrangian.fractional, lagrangian.penalty[:-1]
    doubt = np.where(lagrangian.opened, 0.0, np.minimum(levels, 1 - levels))
    if doubt.max() > _WHOLE_HUB:
        # What a hub would serve if it were wholly open, times the doubt about it.
        score = doubt * (fractional * weight).sum(axis=1) / np.maximum(levels, _WHOLE_HUB)
        node = hub = int(domain.hubs[score.argmax()])
    else:
        undecided = domain.allowed & (domain.allowed.sum(axis=0) > 1)
        score = (np.minimum(fractional, 1 - fractional) + _LEANING * fractional) * weight
        row, node = divmod(int(np.where(undecided, score, -np.inf).argmax()), len(weight))
        hub = int(domain.hubs[row])
    return Allocate(node, hub, False), Allocate(node, hub, True)


def split_on_length(relaxation: LagrangianRelaxation) -> tuple[Decision, Decision] | None:
    """If a likely path is too long, split the hubs of one end by whether they halve the excess."""
    lengths, (hubs, allowed, _, _) = relaxation.costs.lengths, relaxation.domain
    if lengths.limit == math.inf:
        return None
    fractional = np.where(allowed, relaxation.lagrangian.fractional, -1.0)
    nodes, hub_of = np.arange(allowed.shape[1]), hubs[fractional.argmax(axis=0)]
    excess = longest_paths(lengths, (nodes, hub_of), (nodes, hub_of)) - lengths.limit
    score = excess * np.outer(fractional.max(axis=0), fractional.max(axis=0))
    if score.max() <= 0:
        return None
    ends = np.array(divmod(score.argmax(), len(nodes)))
    paths = np.where(allowed.T[ends], 0.0, math.inf)  # by the end that moves, and its hub
    for its, node, other in zip(paths, ends, ends[::-1, None], strict=True):
        its += longest_paths(lengths, (other, hub_of[other]), (np.full_like(hubs, node), hubs))[0]
    end = paths.min(axis=1).argmin()
    node, near = int(ends[end]), hubs[paths[end] <= lengths.limit + excess[*ends] / 2]
    if not len(near) or hub_of[node] in near:
        return None
    return Allocate(node, near, False), Allocate(node, near, True)
