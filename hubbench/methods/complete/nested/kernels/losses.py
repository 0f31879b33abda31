"""A quick bound on what r-allocation costs beyond multiple allocation, for many sets of hubs.

A pair belongs to its end that lies farther from the hubs. A node *loses* what its pairs cost more
with its best label than with all hubs, if the other ends keep all hubs.
"""

import math
from typing import NamedTuple

import numpy as np

from hubbench.arrays import Bools, Floats, Ints
from hubbench.methods.complete.nested.kernels.domains import FREE, MOST_LABELS, list_labels
from hubbench.methods.complete.nested.kernels.routes import lesser
from hubbench.methods.complete.variants.kernels.paths import IN, OUT, Paths
from hubbench.methods.kernels.compiler import compiled, helper, summing
from hubbench.methods.kernels.deadline import Deadline, spend
from hubbench.methods.kernels.rounding import ROUNDING


class _Tables(NamedTuple):
    onward: Floats
    """`[k, direction × n + j]`: the cheapest way between a hub and a partner."""
    extra: Floats
    """Likewise, for the node in hand: what a pair costs more through this hub than at best."""
    best: Floats
    remoteness: Floats
    promise: Floats


@compiled
def add_losses(
    paths: Paths,
    flows: Floats,
    r: int,
    deadline: Deadline,
    hubs: Ints,
    sets: Bools,
    costs: Floats,
    cutoff: float,
) -> None:
    """Raise the sets' `costs` by the nodes' losses, until they reach the cutoff.

    `paths` has all nodes as hubs. `flows` needs just one direction where costs are symmetric.
    """
    (n, sides), most = flows.shape[:2], len(hubs)
    tables = _Tables(
        np.empty((most, sides * n)),
        np.empty((most, sides * n)),
        np.empty(sides * n),
        np.empty(n),
        np.empty(n),
    )
    states, chosen, mass = np.full(most, FREE), np.empty(most, np.int64), np.zeros(n)
    labels, listed, count, size = np.empty((MOST_LABELS, most), np.int64), 0, 0, 0
    for i in range(n):
        for d in range(sides):
            for j in range(n):
                mass[i] += flows[i, d, j]
    for row in range(len(sets)):
        h = 0
        for a in range(most):
            if sets[row, a]:
                chosen[h], h = hubs[a], h + 1
        if h != listed:
            listed, (count, size) = h, list_labels(states[:h], r, labels)
        _prepare(paths, chosen[:h], mass, sides, tables)
        for _ in range(n if size < h else 0):
            i = _take_best(tables.promise)
            if i < 0 or costs[row] >= cutoff:
                break
            _find_extra(paths, flows[i], chosen[:h], i, tables)
            loss = math.inf
            for label in range(count):
                loss = lesser(_loss(tables.extra, labels[label, :size], tables.best), loss)
            costs[row] += loss - ROUNDING * loss
            spend(deadline, n * (count + h))
        spend(deadline, n * h * h)


@helper
def _prepare(paths: Paths, hubs: Ints, mass: Floats, sides: int, tables: _Tables) -> None:
    n, remoteness = len(mass), tables.remoteness
    for j in range(n):
        remoteness[j] = math.inf
    for a in range(len(hubs)):
        out, back = paths.access[OUT, hubs[a]], paths.access[IN, hubs[a]]
        for j in range(n):
            remoteness[j] = lesser(out[j] + back[j], remoteness[j])
        for d in range(sides):
            onward = tables.onward[a, d * n : (d + 1) * n]
            for j in range(n):
                onward[j] = math.inf
            for l in hubs:
                transfer, outer = paths.transfer[d, hubs[a], l], paths.access[1 - d, l]
                for j in range(n):
                    onward[j] = lesser(transfer + outer[j], onward[j])
    for j in range(n):
        tables.promise[j] = mass[j] * remoteness[j]


@helper
def _take_best(promise: Floats) -> int:
    """The node that promises most, which it then no longer does. -1 if there is none."""
    best, most = -1, 0.0
    for j in range(len(promise)):
        if promise[j] > most:
            best, most = j, promise[j]
    promise[best] = 0.0
    return best


@helper
def _find_extra(paths: Paths, flows: Floats, hubs: Ints, i: int, tables: _Tables) -> None:
    n, remoteness, own = len(tables.promise), tables.remoteness, tables.remoteness[i]
    for d in range(len(flows)):
        best, weights = tables.best[:n], flows[d]
        for j in range(n):
            best[j] = math.inf
        for a in range(len(hubs)):
            first, onward = paths.access[d, hubs[a], i], tables.onward[a, d * n : (d + 1) * n]
            for j in range(n):
                best[j] = lesser(first + onward[j], best[j])
        for a in range(len(hubs)):
            first, onward = paths.access[d, hubs[a], i], tables.onward[a, d * n : (d + 1) * n]
            extra = tables.extra[a, d * n : (d + 1) * n]
            for j in range(n):
                extra[j] = (first + onward[j] - best[j]) * weights[j] * (remoteness[j] < own)


@summing
def _loss(extra: Floats, label: Ints, row: Floats) -> float:
    least, last, total = extra[label[0]], extra[label[-1]], 0.0
    for slot in range(1, len(label) - 1):
        other = extra[label[slot]]
        for j in range(len(row)):
            row[j] = lesser(other[j], least[j])
        least = row
    for j in range(len(row)):
        total += lesser(least[j], last[j])
    return total
