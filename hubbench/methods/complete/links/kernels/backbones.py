"""Bounds on single backbones: sets of hubs, each with a choice of links."""

import math
from typing import NamedTuple

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.links.kernels.state import Domain, Model
from hubbench.methods.complete.variants.kernels.links import find_ways
from hubbench.methods.kernels.compiler import compiled, helper
from hubbench.methods.kernels.deadline import Deadline, spend
from hubbench.methods.kernels.rounding import ROUNDING


class Terms(NamedTuple):
    """No design costs less than the base and its hubs' and links' terms, less what it saves."""

    base: float
    hubs: Floats
    links: Floats
    """Infinite for a closed one."""
    savings: Floats
    """By node and hub, of an allocation."""


@compiled
def bound_backbones(
    model: Model,
    domain: Domain,
    terms: Terms,
    flows: Floats,
    sets: Ints,
    choices: Ints,
    cutoff: float,
    deadline: Deadline,
) -> Floats:
    """By set and choice of links, whose ends are places in the set, as hubs are in the domain."""
    p, origins = sets.shape[1], np.arange(len(flows))
    bounds, row = np.full((len(sets), len(choices)), math.inf), np.empty(len(flows))
    direct, ways, linked = np.empty((p, p)), np.empty((p, p)), np.empty((p, p), np.bool_)
    for s, places in enumerate(sets):
        spend(deadline, p * (len(flows) + len(choices)))
        unlinked, fixed = terms.base - _saving(terms.savings, places, model.r), 0.0
        for k in range(p):
            unlinked += terms.hubs[places[k]]
            fixed += model.fixed[domain.hubs[places[k]]]
            for l in range(p):
                direct[k, l] = model.direct[domain.hubs[places[k]], domain.hubs[places[l]]]
        for c in range(len(choices)):
            bound = unlinked
            for e in range(choices.shape[1]):
                bound += terms.links[places[choices[c, e, 0]], places[choices[c, e, 1]]]
            if bound < cutoff:
                linked[:] = False
                for e in range(choices.shape[1]):
                    k, l = choices[c, e, 0], choices[c, e, 1]
                    linked[k, l] = linked[l, k] = True
                find_ways(direct, linked, ways, deadline)
                if ways.max() < math.inf:
                    cost = _transport(model, domain, flows, places, ways, origins, row, deadline)
                    bounds[s, c] = max(bound, (fixed + cost) * (1 - ROUNDING))
    return bounds


@helper
def _saving(savings: Floats, places: Ints, r: int) -> float:
    """No allocation to these hubs saves more."""
    total = 0.0
    for i in range(len(savings)):
        most = together = 0.0
        for k in places:
            most, together = max(most, savings[i, k]), together + savings[i, k]
        total += min(r * most, together)
    return total


@helper
def _transport(
    model: Model,
    domain: Domain,
    flows: Floats,
    places: Ints,
    ways: Floats,
    origins: Ints,
    row: Floats,
    deadline: Deadline,
) -> float:
    """On the shortest paths, or infinite if one is too long. Its origin then moves forward."""
    total = 0.0
    for turn, i in enumerate(origins):
        row[:] = math.inf
        for l in range(len(places)):
            inward, deliver = math.inf, domain.deliver[places[l]]
            for k in range(len(places)):
                inward = min(inward, domain.collect[places[k], i] + ways[k, l])
            for j in range(len(row)):
                row[j] = min(row[j], inward + deliver[j])
        for j in range(len(row)):
            if flows[i, j]:
                if row[j] > model.max_length:
                    origins[turn], origins[turn // 2] = origins[turn // 2], i
                    return math.inf
                total += flows[i, j] * row[j]
    spend(deadline, flows.size * len(places))
    return total
