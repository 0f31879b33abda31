"""Dual ascent on the linear relaxation of the path model (Hamacher and others, 2004).

A pair has a `routing` dual, of "it takes one path", and at each hub a `linking` dual of at least 0,
of "its paths use open hubs only". They are *dual feasible* if no path costs less than the routing
dual, once the linking duals of its hubs and the price of its first are added. The bound rests on
that alone.
"""

import math
from typing import NamedTuple

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.multiple.kernels.blocks import Blocks, Indices
from hubbench.methods.complete.multiple.kernels.lanes import (
    if_less,
    largest,
    load,
    maximum,
    minimum,
    spread,
    store,
    total,
)
from hubbench.methods.kernels.compiler import compiled, helper, inlined
from hubbench.methods.kernels.deadline import Deadline, expired

LINKING, LINKED, LOADS = range(3)
"""What a sweep adds up for each hub: the flows times its linking duals, the flow whose linking dual
is positive, and the flows times what their routing duals lose on paths that start at it."""


class DualStep(NamedTuple):
    """A step towards a higher bound, which takes no heed of dual feasibility."""

    hubs: Indices
    """In the order in which they are put right."""
    places: Ints
    """By node: where its linking duals are, or -1 if it is not among the `hubs`."""
    rise: float
    """Of each routing dual."""
    fall: Floats
    """Of each linking dual, by hub."""
    ease: Floats
    """By hub: how far a linking dual gives way for feasibility, where the routing dual gives 1."""
    prices: Floats


@compiled
def sweep(
    blocks: Blocks,
    routing: Floats,
    linking: Floats,
    step: DualStep,
    sums: Floats,
    routing_sums: Floats,
    deadline: Deadline,
) -> None:
    """Take a step, restore dual feasibility, and fill `sums[kind, j, hub]` and `routing_sums[j]`.

    Restoring only lowers routing duals and raises linking duals, so a path that has been put right
    stays right, and one pass is enough.
    """
    n, h = len(routing_sums), len(step.hubs)
    near, lasts, onward = np.empty(h + 1, np.uint32), np.empty(h, np.uint32), np.empty((4, h + 1))
    parts = np.empty((n, n))
    for k in step.hubs:
        for l in step.hubs:
            parts[k, l] = step.ease[l] / (1 + step.ease[k] + step.ease[l])
    for j in range(n):
        count = 0
        for l in blocks.nearest[j]:
            near[count] = l
            count += step.places[l] >= 0
        _step(blocks, routing, linking, step, j)
        _restore(blocks, routing, linking, step, j, near[:h], parts, lasts, onward, sums[LOADS, j])
        routing_sums[j] = _add_up(blocks, routing, linking, step, j, sums)
        if expired(deadline, n * h * h // 8):
            break


@helper
def _step(blocks: Blocks, routing: Floats, linking: Floats, step: DualStep, j: int) -> None:
    start, stop = blocks.starts[j], blocks.starts[j + 1]
    for block in range(start, stop):
        rise = if_less(0.0, load(blocks.flows[block]), step.rise, 0.0)
        store(routing[block], load(routing[block]) + rise)
    for k in step.hubs:
        its, fall = linking[step.places[k], start:stop], step.fall[k]
        for b in range(len(its)):
            store(its[b], maximum(load(its[b]) - fall, 0.0))


@helper
def _add_up(
    blocks: Blocks, routing: Floats, linking: Floats, step: DualStep, j: int, sums: Floats
) -> float:
    """Returns the sum for the routing duals."""
    start, stop = blocks.starts[j], blocks.starts[j + 1]
    flows = blocks.flows[start:stop]
    for k in step.hubs:
        its, weighted, linked = linking[step.places[k], start:stop], spread(0.0), spread(0.0)
        for b in range(len(its)):
            dual = load(its[b])
            weighted = weighted + load(flows[b]) * dual
            linked = linked + if_less(0.0, dual, load(flows[b]), 0.0)
        sums[LINKING, j, k], sums[LINKED, j, k] = total(weighted), total(linked)
    weighted = spread(0.0)
    for b in range(len(flows)):
        weighted = weighted + load(flows[b]) * load(routing[start + b])
    return total(weighted)


@inlined
def _list_onward(
    blocks: Blocks,
    places: Ints,
    j: int,
    k: int,
    near: Indices,
    parts: Floats,
    lasts: Indices,
    onward: Floats,
) -> None:
    """The last hubs that save cost or length. The path through `k` alone covers the others."""
    costs, shares, floors, lengths = onward[0], onward[1], onward[2], onward[3]
    transfer, deliver, count = blocks.transfer[k], blocks.deliver[j], np.uint32(0)
    direct = deliver[k]
    if blocks.limited:
        for l in near:
            length = blocks.transfer_lengths[k, l] + blocks.deliver_lengths[j, l]
            lasts[count], lengths[count] = l, length
            saves = (transfer[l] + deliver[l] < direct) | (length < blocks.deliver_lengths[j, k])
            count += np.uint32(saves)
    else:
        for l in near:
            if l == k:
                break
            lasts[count] = l
            count += np.uint32(transfer[l] + deliver[l] < direct)
    floors[count] = floor = math.inf
    for m in range(int(count) - 1, -1, -1):
        l = lasts[m]
        cost = transfer[l] + deliver[l]
        floor = floor if floor < cost else cost
        lasts[m], costs[m], shares[m], floors[m] = places[l], cost, parts[l], floor


@helper
def _restore(
    blocks: Blocks,
    routing: Floats,
    linking: Floats,
    step: DualStep,
    j: int,
    near: Indices,
    parts: Floats,
    lasts: Indices,
    onward: Floats,
    loads: Floats,
) -> None:
    """Put right the paths to `j`.

    The `room` at a first hub is the routing dual less all that is paid up to there. The rest of a
    path must cost at least that. A shortfall is shared among the path's duals.
    """
    start, stop = np.uint64(blocks.starts[j]), np.uint64(blocks.starts[j + 1])
    costs, shares, floors, lengths = onward[0], onward[1], onward[2], onward[3]
    for k in step.hubs:
        _list_onward(blocks, step.places, j, k, near, parts[k], lasts, onward)
        its, collect, price = linking[step.places[k]], blocks.collect[k], step.prices[k]
        direct, part, lost = blocks.deliver[j, k], step.ease[k] / (1 + step.ease[k]), spread(0.0)
        least = min(direct, floors[0])
        for block in range(start, stop):
            paid, dual = load(collect[blocks.groups[block]]) + price, load(its[block])
            old = load(routing[block])
            room = before = maximum(old - paid - dual, 0.0)
            widest = largest(before)
            if widest <= least:
                continue
            spare = load(blocks.spare[k, blocks.groups[block]]) if blocks.limited else room
            m = 0
            while floors[m] < widest:
                cost, row = spread(costs[m]), linking[lasts[m], block]
                if blocks.limited:
                    cost = if_less(spare, lengths[m], math.inf, cost)
                last = load(row)
                room = minimum(room, shares[m] * room + (1 - shares[m]) * (cost + last))
                store(row, maximum(last, room - cost))
                m += 1
            cost = spread(direct)
            if blocks.limited:
                cost = if_less(spare, blocks.deliver_lengths[j, k], math.inf, cost)
            room = minimum(room, cost)
            dual = dual + (before - room) * part
            new = minimum(old, paid + dual + room)
            store(its[block], dual)
            store(routing[block], new)
            lost = lost + load(blocks.flows[block]) * (old - new)
        loads[k] = total(lost)
