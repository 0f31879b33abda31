"""Conflict-directed branching: needs that have often ended a branch come first."""

import math

import numpy as np

from hubbench.arrays import Floats
from hubbench.methods.complete.center.kernels.state import Needs, Ranges
from hubbench.methods.kernels.compiler import compiled

_NEAR_SHARE = 0.6  # of a ring's width, for the near side of a split


@compiled
def choose_split(d: Floats, needs: Needs, branch: Ranges, thin: float) -> tuple[int, int, float]:
    """A need, and either a hub to decide or, with -1 for the hub, a distance to split its reach at.

    Reaches come first, until each node's options lie in a ring that is `thin`. Nodes with many
    conflicts and few options are preferred. The need is -1 if every need is met.
    """
    conflicts = np.zeros(len(d))
    for row, i in enumerate(needs.nodes):
        if needs.sizes[row]:
            conflicts[i] += needs.conflicts[row]
    need, hub, most = -1, -1, 0.0
    wide_need, middle, wide_most = -1, 0.0, 0.0
    for row, i in enumerate(needs.nodes):
        if needs.sizes[row] == 0:
            continue
        nearest, inner, outer = -1, math.inf, 0.0
        for place in range(needs.sizes[row]):
            k = needs.options[row, place]
            if d[i, k] < inner:
                nearest, inner = k, d[i, k]
            if d[i, k] <= branch.reach[i]:
                outer = max(outer, d[i, k])
        score = conflicts[i] / needs.sizes[row] ** 2
        if score > most:
            need, hub, most = row, nearest, score
        if outer - inner > thin and score > wide_most:
            wide_need, middle, wide_most = row, inner + _NEAR_SHARE * (outer - inner), score
    if wide_need >= 0:
        return wide_need, -1, middle
    return need, hub, 0.0
