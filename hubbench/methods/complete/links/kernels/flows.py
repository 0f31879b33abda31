"""The pairs' part of the Lagrangian function, and a smoothed gradient step on their potentials.

The *excess* of an arc is the rise of the potential along it, less its cost, or else 0. An arc
carries all that its level allows once its excess reaches `width`, and in proportion below that.
"""

import math
from typing import NamedTuple

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.links.kernels.state import (
    SINK,
    SOURCE,
    Domain,
    Levels,
    Model,
    Multipliers,
)
from hubbench.methods.kernels.compiler import helper, summing
from hubbench.methods.kernels.deadline import Deadline, spend

# A potential moves by its surplus over a curvature: its links' levels, and these for the rest.
_POTENTIAL_STEP, _MOMENTUM = 0.7, 0.75
_HUB_CURVATURE, _END_CURVATURE = 3.5, 2.3
_WEIGHT_STEP = 0.3  # the most that a pair's weight changes, as a part of itself
_WEIGHT_LIMIT = 0.1  # and as a part of the weight that moves the bound by a whole step


class Savings(NamedTuple):
    """The weighted excesses of all pairs, and the weight that makes use of them."""

    links: Floats
    """In the order of the links' `ends`. Likewise `link_flows`."""
    link_flows: Floats
    allocations: Floats
    hub_flows: Floats


class Balance(NamedTuple):
    """Room to work in, which is all 0 at first."""

    surplus: Floats
    """By hub and pair: the flow that leaves the hub, less what enters it."""
    saved: Floats
    """By pair: the excesses times their arcs' levels."""
    curvatures: Floats


@helper
def sweep(
    model: Model,
    domain: Domain,
    dual: Multipliers,
    levels: Levels,
    ends: Ints,
    savings: Savings,
    balance: Balance,
    width: float,
    deadline: Deadline,
) -> tuple[float, float]:
    """Add up the savings, and then move the potentials.

    Returns what the pairs add to the bound if nothing is saved, and the size of their terms.
    """
    h, z, slope = len(domain.hubs), levels.hubs, 1 / width
    surplus, saved, curvatures = balance
    curvatures[SOURCE] = curvatures[SINK] = _END_CURVATURE
    for k in range(h):
        curvatures[k], levels.loads[k] = _HUB_CURVATURE * z[k], 0.0
    for e in range(len(ends)):
        k, l = ends[e, 0], ends[e, 1]
        level = levels.links[k, l] * min(z[k], z[l])
        curvatures[k] += level
        curvatures[l] += level
    base = size = 0.0
    for block in range(len(model.flows)):
        potentials, weights = dual.potentials[block], dual.weights[block]
        for e in range(len(ends)):
            k, l = ends[e, 0], ends[e, 1]
            a, b = domain.hubs[k], domain.hubs[l]
            link = potentials[k], potentials[l], model.direct[a, b], model.direct[b, a]
            level = levels.links[k, l] * min(z[k], z[l])
            if level > 0:
                saving, flow = _transfer(link, weights, level, slope, surplus[k], surplus[l], saved)
                savings.links[e] += saving
                savings.link_flows[e] += flow
            else:
                savings.links[e] += _saving(link, weights)
        for k in range(h):
            _access(model, domain, dual, levels, block, k, slope, savings, surplus, saved)
        for t in range(len(weights)):
            extra = weights[t] - model.flows[block, t]
            refund = extra * model.max_length if extra else 0.0
            base += weights[t] * (potentials[SINK, t] - potentials[SOURCE, t]) - refund
            size += refund
            surplus[SOURCE, t] -= 1
            surplus[SINK, t] += 1
        for k in range(h + 2):
            step = _POTENTIAL_STEP * width / curvatures[k]
            size += _move(potentials[k], dual.velocity[block, k], surplus[k], weights, step)
        if model.max_length < math.inf:
            _reweigh(model, dual, block, saved, width)
        spend(deadline, len(weights) * (len(ends) // 4 + h))
    return base, size


@summing
def _saving(link: tuple[Floats, Floats, float, float], weights: Floats) -> float:
    first, second, forth, back = link
    saving = 0.0
    for t in range(len(weights)):
        rise = second[t] - first[t]
        saving += weights[t] * max(max(rise - forth, -rise - back), 0.0)
    return saving


@summing
def _transfer(
    link: tuple[Floats, Floats, float, float],
    weights: Floats,
    level: float,
    slope: float,
    at_first: Floats,
    at_second: Floats,
    saved: Floats,
) -> tuple[float, float]:
    """`_saving`, which also sends flow over the link, and returns the weight that uses it.

    `slope` is 1 over the width, which the compiler would turn back into a slow division.
    """
    first, second, forth, back = link
    saving = flow = 0.0
    for t in range(len(weights)):
        rise = second[t] - first[t]
        excess = max(max(rise - forth, -rise - back), 0.0)
        use = min(excess * slope, 1.0)
        saving += weights[t] * excess
        flow += weights[t] * use
        saved[t] += level * excess
        sent = use * (level if rise > 0 else -level)
        at_first[t] += sent
        at_second[t] -= sent
    return saving, flow


@helper
def _access(
    model: Model,
    domain: Domain,
    dual: Multipliers,
    levels: Levels,
    block: int,
    k: int,
    slope: float,
    savings: Savings,
    surplus: Floats,
    saved: Floats,
) -> None:
    """The same for the arcs from the source to a hub and on to the sink, unless too long."""
    potentials, weights, flows = dual.potentials[block], dual.weights[block], model.flows[block]
    here, source, sink = potentials[k], potentials[SOURCE], potentials[SINK]
    origins, destinations = model.origins[block], model.destinations[block]
    collect, deliver = domain.collect[k], domain.deliver[k]
    inward, onward, limit = domain.inward[k], domain.onward[k], model.max_length
    parts, sums, level = levels.allocations[k], savings.allocations[k], levels.hubs[k]
    at_hub, at_source, at_sink = surplus[k], surplus[SOURCE], surplus[SINK]
    price, flow, load = dual.capacity[k], 0.0, 0.0
    for t in range(len(weights)):
        i, j = origins[t], destinations[t]
        charge = price * (flows[t] / weights[t]) if weights[t] > flows[t] else price
        first = max(here[t] - source[t] - collect[i] - charge, 0.0)
        last = max(sink[t] - here[t] - deliver[j], 0.0)
        if limit < math.inf:
            first *= collect[i] + onward[j] <= limit
            last *= inward[i] + deliver[j] <= limit
            saved[t] += level * (parts[i] * first + parts[j] * last)
        sums[i] += weights[t] * first
        sums[j] += weights[t] * last
        collected, delivered = parts[i] * min(first * slope, 1.0), parts[j] * min(last * slope, 1.0)
        flow += weights[t] * (collected + delivered)
        load += flows[t] * collected
        at_hub[t] += level * (delivered - collected)
        at_source[t] += level * collected
        at_sink[t] -= level * delivered
    savings.hub_flows[k] += flow
    levels.loads[k] += level * load


@summing
def _move(row: Floats, velocity: Floats, surplus: Floats, weights: Floats, step: float) -> float:
    """Nesterov's step, which uses up the surplus. Returns the size of the potentials before it."""
    size = 0.0
    for t in range(len(row)):
        size += weights[t] * abs(row[t])
        velocity[t] = _MOMENTUM * velocity[t] + step * surplus[t]
        row[t] += _MOMENTUM * velocity[t] + step * surplus[t]
        surplus[t] = 0.0
    return size


@helper
def _reweigh(model: Model, dual: Multipliers, block: int, saved: Floats, width: float) -> None:
    """A pair weighs more while its way is too long."""
    potentials, weights, flows = dual.potentials[block], dual.weights[block], model.flows[block]
    longest_step = _WEIGHT_LIMIT * width * model.total / (model.max_length + width)
    for t in range(len(weights)):
        over = potentials[SINK, t] - potentials[SOURCE, t] - saved[t] - model.max_length
        step = min(_WEIGHT_STEP * weights[t], longest_step)
        weights[t] = max(weights[t] + step * over / (abs(over) + width), flows[t])
        saved[t] = 0.0
