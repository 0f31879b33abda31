"""What `max_length` rules out, beyond what the pairs' multipliers of it can tell."""

import math

import numpy as np

from hubbench.arrays import Bools, Floats
from hubbench.methods.complete.links.kernels.state import SINK, SOURCE, Domain, Model

_PAIRS = 64  # for which covers are sought at a time
_VIOLATED = 0.9  # the level of its hubs below which a cover is worth a multiplier


def bar_long_paths(model: Model, domain: Domain, ways: Floats) -> None:
    """Update `inward` and `onward`. A node's only hub must be near enough for all of its pairs."""
    for k, (collect, deliver) in enumerate(zip(domain.collect, domain.deliver, strict=True)):
        domain.inward[k] = (ways[:, k, None] + domain.collect).min(axis=0)
        domain.onward[k] = (ways[k, :, None] + domain.deliver).min(axis=0)
        if model.r == 1:
            outward = model.has_flow & (collect[:, None] + domain.onward[k] > model.max_length)
            inward = model.has_flow & (domain.inward[k, :, None] + deliver > model.max_length)
            barred = outward.any(axis=1) | inward.any(axis=0)
            collect[barred] = deliver[barred] = math.inf


def violated_covers(
    model: Model, domain: Domain, ways: Floats, potentials: Floats, levels: Floats
) -> Bools:
    """Sets of hubs without which one of the farthest pairs has no path that is short enough.

    Hubs stay outside a set, the highest level first, as long as they give the pair no such path.
    """
    pairs = np.flatnonzero(model.flows)
    rises = (potentials[:, SINK] - potentials[:, SOURCE]).flat[pairs]
    pairs = pairs[np.argsort(-rises, kind="stable")[:_PAIRS]]
    first = domain.collect.T[model.origins.flat[pairs], :, None]
    last = domain.deliver.T[model.destinations.flat[pairs], None]
    is_short = first + ways + last <= model.max_length
    is_short |= is_short.transpose(0, 2, 1)
    covers: Bools = is_short.diagonal(axis1=1, axis2=2).copy()
    for k in np.argsort(-levels, kind="stable"):
        covers |= is_short[:, k] & ~covers[:, k, None]
    return covers[np.flatnonzero((covers * levels).sum(axis=1) < _VIOLATED)]
