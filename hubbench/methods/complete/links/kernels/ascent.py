"""A primal-dual method on the multicommodity flow model, whose steps shrink.

Each multiplier moves with the violation of its constraint. Each level moves with its gain, and
with the change in that, without which it would swing.
"""

import numpy as np

from hubbench.arrays import Bools, Floats, Ints
from hubbench.methods.complete.links.kernels.flows import Balance, Savings, sweep
from hubbench.methods.complete.links.kernels.state import (
    LEAST_LEVEL,
    SURE,
    Domain,
    Gains,
    Levels,
    Model,
    Multipliers,
)
from hubbench.methods.kernels.compiler import compiled, helper, inlined
from hubbench.methods.kernels.deadline import Deadline
from hubbench.methods.kernels.rounding import ROUNDING

# All are in widths, times the flow that they act on. They were tuned together.
_ALLOCATION_STEP, _CAPACITY_STEP, _SHARE_STEP = 1.6, 1.0, 0.3
_COUNT_STEP, _DEGREE_STEP, _COVER_STEP = 0.06, 0.02, 0.3
_HUB_RESPONSE, _HUB_DAMPING = 0.25, 0.55
_LINK_RESPONSE, _LINK_DAMPING = 0.1, 0.4
_ALLOCATION_RESPONSE, _ALLOCATION_DAMPING = 0.12, 0.4

_LEAST_FLOW = 0.05  # as a part of all flow; keeps the level of an unused hub or link from leaping
_FALL, _RISE = 0.3, 2.0  # the most by which one step multiplies a hub's level
_HALVINGS = 40


@compiled
def ascend(
    model: Model,
    domain: Domain,
    dual: Multipliers,
    levels: Levels,
    gains: Gains,
    traffic: Floats,
    ends: Ints,
    watched: int,
    widths: Floats,
    deadline: Deadline,
) -> float:
    """A step for each width. All but the last heed only the first `watched` of the links' `ends`.

    No design of the domain costs less than the result less the gains of its hubs.
    `traffic` is the weight of each node's pairs, but never 0.
    """
    h, n = levels.allocations.shape
    base, pairs = 0.0, model.flows.shape[1]
    for turn in range(len(widths)):
        width = widths[turn]
        some = ends[: len(ends) if turn == len(widths) - 1 else watched]
        savings = Savings(np.zeros(len(some)), np.zeros(len(some)), np.zeros((h, n)), np.zeros(h))
        balance = Balance(np.zeros((h + 2, pairs)), np.zeros(pairs), np.zeros(h + 2))
        hub_gains, rates = np.zeros(h), np.zeros(h)
        _move_multipliers(model, domain, dual, levels, traffic, some, width, np.zeros(h))
        base, size = sweep(model, domain, dual, levels, some, savings, balance, width, deadline)
        base += model.surplus * dual.number[0]
        size += h * h * abs(dual.number[0])
        for i in range(n):
            base -= model.r * dual.allocation[i]
            size += h * dual.allocation[i]
        for k in range(h):
            refund = dual.capacity[k] * model.room[domain.hubs[k]]
            hub_gains[k] = refund - model.fixed[domain.hubs[k]] - dual.number[0] - dual.degree[k]
            hub_gains[k] += _allocate(domain, dual, levels, gains, traffic, k, savings, width)
            size += refund + h * dual.degree[k]
        for cut in range(len(dual.cover)):
            base += dual.cover[cut]
            size += h * dual.cover[cut]
            for k in range(h):
                hub_gains[k] += dual.cover[cut] * domain.covers[cut, k]
        _link(model, domain, dual, levels, gains, some, savings, width, hub_gains)
        for k in range(h):
            flow = savings.hub_flows[k] + _LEAST_FLOW * model.total
            rates[k] = 0.0 if domain.opened[k] else levels.hubs[k] / (width * flow)
            change, gains.hubs[k] = hub_gains[k] - gains.hubs[k], hub_gains[k]
            hub_gains[k] = _HUB_RESPONSE * hub_gains[k] + _HUB_DAMPING * change
        _move_hubs(model, levels.hubs, hub_gains, rates)
        base -= ROUNDING * size
    return base


@inlined
def _within(value: float, least: float, most: float) -> float:
    return min(max(value, least), most)


@inlined
def _violation(have: float, may: float) -> float:
    """From −1 to 1."""
    return (have - may) / (have + may) if have + may else 0.0


@inlined
def _level(z: Floats, parts: Floats | Bools) -> float:
    total = 0.0
    for k in range(len(z)):
        total += z[k] * parts[k]
    return total


@helper
def _move_multipliers(
    model: Model,
    domain: Domain,
    dual: Multipliers,
    levels: Levels,
    traffic: Floats,
    ends: Ints,
    width: float,
    degrees: Floats,
) -> None:
    z, step = levels.hubs, width * model.total
    links = hubs = 0.0
    for e in range(len(ends)):
        k, l = ends[e, 0], ends[e, 1]
        level = levels.links[k, l] * min(z[k], z[l])
        degrees[k] += level
        degrees[l] += level
        links += level
    for k in range(len(z)):
        hubs += z[k]
        overload = _violation(levels.loads[k], z[k] * model.room[domain.hubs[k]])
        dual.capacity[k] = max(dual.capacity[k] + _CAPACITY_STEP * width * overload, 0.0)
        if model.fewest > 1:
            lack = _violation(z[k], degrees[k])
            dual.degree[k] = max(dual.degree[k] + _DEGREE_STEP * step * lack, 0.0)
    count = dual.number[0] + _COUNT_STEP * step * (hubs + model.surplus - links) / (hubs + links)
    dual.number[0] = count if model.is_counted else max(count, 0.0)
    for cut in range(len(dual.cover)):
        lack = _violation(1.0, _level(z, domain.covers[cut]))
        dual.cover[cut] = max(dual.cover[cut] + _COVER_STEP * step * lack, 0.0)
    for i in range(len(traffic)):
        change = _ALLOCATION_STEP * width * traffic[i]
        change *= _violation(_level(z, levels.allocations[:, i]), model.r)
        dual.allocation[i] = max(dual.allocation[i] + change, 0.0)


@helper
def _allocate(
    domain: Domain,
    dual: Multipliers,
    levels: Levels,
    gains: Gains,
    traffic: Floats,
    k: int,
    savings: Savings,
    width: float,
) -> float:
    """Move the levels of a hub's allocations. Returns what the best of them gain together."""
    total, parts, before = 0.0, levels.allocations[k], gains.allocations[k]
    for i in range(len(parts)):
        gain = savings.allocations[k, i] - dual.allocation[i]
        push = _ALLOCATION_RESPONSE * gain + _ALLOCATION_DAMPING * (gain - before[i])
        parts[i], before[i] = _within(parts[i] + push / (width * traffic[i]), 0.0, 1.0), gain
        total += max(gain, 0.0)
    hub = domain.hubs[k]
    parts[hub] = 1.0
    return float(total + min(before[hub], 0.0))


@helper
def _link(
    model: Model,
    domain: Domain,
    dual: Multipliers,
    levels: Levels,
    gains: Gains,
    ends: Ints,
    savings: Savings,
    width: float,
    hub_gains: Floats,
) -> None:
    """Move the links' levels, and share their gains out to their hubs, more to the lower."""
    for e in range(len(ends)):
        k, l = ends[e, 0], ends[e, 1]
        gain = savings.links[e] - model.link_costs[domain.hubs[k], domain.hubs[l]]
        gain += dual.number[0] + dual.degree[k] + dual.degree[l]
        step = width * (savings.link_flows[e] + _LEAST_FLOW * model.total)
        push = _LINK_RESPONSE * gain + _LINK_DAMPING * (gain - gains.links[k, l])
        is_sure, share = domain.links[k, l] == SURE, dual.shares[k, l]
        level = 1.0 if is_sure else _within(levels.links[k, l] + push / step, 0.0, 1.0)
        levels.links[k, l], gains.links[k, l] = level, gain
        savings.hub_flows[k] += share * level * savings.link_flows[e]
        savings.hub_flows[l] += (1 - share) * level * savings.link_flows[e]
        if gain > 0 or is_sure:
            hub_gains[k] += share * gain
            hub_gains[l] += (1 - share) * gain
        if gain > 0:
            change = _SHARE_STEP * step * _violation(levels.hubs[l], levels.hubs[k]) / gain
            dual.shares[k, l] = _within(share + change, 0.0, 1.0)


@helper
def _move_hubs(model: Model, z: Floats, pushes: Floats, rates: Floats) -> None:
    """Shift all pushes alike, as little as keeps the number of hubs in its range."""
    low = high = 0.0
    for k in range(len(z)):
        if rates[k]:
            reach = z[k] / rates[k]
            low, high = min(low, pushes[k] - reach), max(high, pushes[k] + reach)
    shift = 0.0
    for _ in range(_HALVINGS):
        total = 0.0
        for k in range(len(z)):
            total += _moved(z[k], rates[k] * (pushes[k] - shift))
        if not shift and model.fewest <= total <= model.most:
            break
        is_low = total > (model.fewest if shift < 0 else model.most)
        low, high = (shift, high) if is_low else (low, shift)
        shift = (low + high) / 2
    for k in range(len(z)):
        z[k] = _moved(z[k], rates[k] * (pushes[k] - shift))


@inlined
def _moved(level: float, change: float) -> float:
    return _within(level + change, max(_FALL * level, LEAST_LEVEL), min(_RISE * level, 1.0))
