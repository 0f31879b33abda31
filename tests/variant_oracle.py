"""All 33 classical problems by brute force, on tiny seeded networks.

It follows `docs/classical.md` loop by loop. It reads only an instance's public attributes, and
calls no checker, model or search. Instances and optima are cached, so ask for them freely.
"""

import functools
import itertools
import math
import re

import numpy as np
from complete_helpers import tiny_network
from scipy.optimize import linprog

import hubbench

KINDS = {
    "phmp": hubbench.HubMedian,
    "hlp": hubbench.HubLocation,
    "phcp": hubbench.HubCenter,
    "hscp": hubbench.HubSetCover,
    "phmcp": hubbench.HubMaxCover,
}
ALLOCATIONS = "sa", "ma", "ra"
COSTS = tuple(map("".join, itertools.product("uc", ALLOCATIONS, ("phmp", "hlp"), ("", "i"))))
LENGTHS = tuple(map("".join, itertools.product("u", ALLOCATIONS, ("phcp", "hscp", "phmcp"))))
NAMES = COSTS + LENGTHS
SIDES = "required", "candidates", "max_length"
_SLACK = 1 + 1e-9


def network(seed, size=None, *, directed=False, own_costs=True):
    """It has flows on the diagonal, and pairs without flow.

    By `seed % 3` it has points in a plane, distances with ties that are far from metric, or those
    and unit costs of its own. `directed` distances also have links of length 0.
    """
    base = tiny_network(seed, size or 4 + seed % 2)
    if not directed:
        return (
            base
            if own_costs or base.costs is None
            else hubbench.Network(base.flows, base.distances)
        )
    distances = np.random.default_rng([seed, 2]).choice([0, 1, 2, 5, 9, 30], base.flows.shape)
    distances[0, 1], distances[1, 0] = 1, 30
    np.fill_diagonal(distances, 0)
    return hubbench.Network(base.flows, distances, costs=base.costs if own_costs else None)


@functools.cache
def instance(name, seed, sides=(), *, size=None, directed=False):
    """An instance whose limits often bind, and sometimes leave no design.

    `sides` is a tuple of some of `SIDES`. `max_length` and `directed` count for costs only.
    """
    limit, allocation, goal, links = re.fullmatch("([uc])(.a)(.*?)(i?)", name).groups()
    rng, of_costs = np.random.default_rng([seed, NAMES.index(name)]), name in COSTS
    timed = of_costs and "max_length" in sides
    data = network(seed, size, directed=directed and of_costs, own_costs=not (timed and links))
    n, total = data.size, data.flows.sum()
    given = {
        "alpha": float(rng.choice([0, 0.2, 0.5, 0.75, 1, 1.5])),
        "collection": float(rng.choice([1, 1, 3])),
        "distribution": float(rng.choice([1, 1, 2])),
    }
    given |= {"sa": {}, "ma": {"allocation": "multiple"}, "ra": {"r": 2}}[allocation]
    p = min(n, int(rng.choice([1, 2, 3, 3, 4] if links or allocation == "ra" else [1, 2, 2, 3])))
    shortest = optimum(hubbench.HubCenter(_undirected(data), p=p, **given))
    order = (rng.permutation(n) + 1).tolist()
    if "required" in sides:
        given["required"] = order[: rng.integers(1, min(p, 2) + 1)]
    if "candidates" in sides:
        given["candidates"] = order[: max(p, n - rng.integers(1, 3))]
    if timed:
        given["max_length"] = shortest * float(rng.choice([0.9, 1, 1.1, 1.3, 1.6]))
    if limit == "c":
        given["capacities"] = np.round(rng.uniform(0.7, 1.9, n) * total / p)
    scale = total * data.unit_costs.mean() / 4
    if goal == "hlp":
        given["fixed_costs"] = np.round(rng.random(n) * scale)
    elif goal != "hscp":
        given["p"] = p
    if links and goal == "hlp":
        upper = np.triu(np.round(rng.random((n, n)) * scale / 4), 1)
        given["link_costs"] = upper + upper.T
    elif links:
        given["q"] = int(rng.integers(p - 1, p * (p - 1) // 2 + 1))
    if goal in ("hscp", "phmcp"):
        given["beta"] = shortest * float(rng.choice([0.8, 1, 1, 1.2]))
    return KINDS[goal](data, **given)


def every_instance(seed, names=NAMES, **options):
    """For each name: a plain instance, and one with side constraints, which ones by turns."""
    choices = [SIDES, SIDES[:1], SIDES[1:2], SIDES[2:]]
    for name in names:
        turn = (seed + NAMES.index(name)) % (4 if name in COSTS else 3)
        yield instance(name, seed, **options)
        yield instance(name, seed, choices[turn], **options)


def random_design(instance, rng):
    """It has the right number of hubs and links. It may break any other rule."""
    n, q = instance.network.size, getattr(instance, "q", None)
    count = getattr(instance, "p", None) or rng.integers(1, n + 1)
    allowed = instance.candidates if instance.candidates and rng.random() < 0.8 else ()
    order = (rng.permutation(n) + 1).tolist()
    order.sort(key=lambda k: (k not in allowed, k not in (instance.required or ()) or not allowed))
    hubs, links = order[:count], None
    if _has_links(instance):
        pairs = rng.permutation(list(itertools.combinations(hubs, 2))).tolist()
        links = pairs[: rng.integers(count - 1, len(pairs) + 1) if q is None else q]
    if instance.allocation == "multiple":
        return hubbench.Design(hubs=hubs, hub_links=links)
    allocation = []
    for node in range(1, n + 1):
        its = sorted(rng.permutation(hubs).tolist(), key=lambda hub: hub != node)
        allocation.append(its[: rng.integers(1, instance.r + 1)] if instance.r else its[0])
    return hubbench.Design(allocation, hub_links=links)


def value(instance, design):
    """The objective of a design, or None if it is infeasible."""
    nodes, hubs = range(instance.network.size), [hub - 1 for hub in design.hubs]
    links = [(k - 1, l - 1) for k, l in design.hub_links or ()]
    usable = [hubs] * len(nodes)
    if instance.allocation != "multiple":
        entries = (its if isinstance(its, tuple) else [its] for its in design.allocation)
        usable = [[hub - 1 for hub in its] for its in entries]
        if not all(1 <= len(its) <= (instance.r or 1) and {*its} <= {*hubs} for its in usable):
            return None
    is_allowed = _may_open(instance, hubs) and _may_link(instance, hubs, links)
    return _value(instance, hubs, links, usable) if is_allowed else None


@functools.cache
def optimum(instance):
    """The best value of any design, or None if there is no design."""
    return (_best(instance) or [None])[0]


def optimal_design(instance):
    return (_best(instance) or [None])[-1]


@functools.cache
def _best(instance):
    """A further hub for a node never does harm. So each node has as many as it may, and what the
    hubs and links give when all nodes may use all hubs bounds every allocation."""
    nodes, sign = range(instance.network.size), -1 if instance.maximize else 1
    bounded = []
    for hubs, links in _hubs_and_links(instance):
        if (bound := _value(instance, hubs, links, [hubs] * len(nodes), bound=True)) is not None:
            bounded.append((sign * bound, hubs, links))
    best = None
    for bound, hubs, links in sorted(bounded):
        if not best or bound < sign * best[0]:  # now with the capacities, which takes longer
            loose = _value(instance, hubs, links, [hubs] * len(nodes))
            bound = math.inf if loose is None else sign * loose + 1e-11 * loose
        most = len(hubs) if instance.allocation == "multiple" else min(instance.r or 1, len(hubs))
        sets = list(itertools.combinations(hubs, most))
        for usable in itertools.product(
            *([s for s in sets if i in s or i not in hubs] for i in nodes)
        ):
            if bound >= (sign * best[0] if best else math.inf):
                break
            rough = _value(instance, hubs, links, usable, bound=True)
            if rough is not None and (not best or sign * rough < sign * best[0]):
                found = _value(instance, hubs, links, usable)
                if found is not None and (not best or sign * found < sign * best[0]):
                    best = found, _design(instance, hubs, links, usable)
    return best


def _design(instance, hubs, links, usable):
    links = [(k + 1, l + 1) for k, l in links] if _has_links(instance) else None
    if instance.allocation == "multiple":
        return hubbench.Design(hubs=[k + 1 for k in hubs], hub_links=links)
    allocation = ([k + 1 for k in its] if instance.r else its[0] + 1 for its in usable)
    return hubbench.Design(allocation, hub_links=links)


def _hubs_and_links(instance):
    for hubs in _subsets(range(instance.network.size)):
        if _may_open(instance, hubs):
            pairs = list(itertools.combinations(hubs, 2)) if _has_links(instance) else []
            yield from ((hubs, some) for some in _subsets(pairs) if _may_link(instance, hubs, some))


def _subsets(items):
    return (some for n in range(len(items) + 1) for some in itertools.combinations(items, n))


def _has_links(instance):
    return any(getattr(instance, name, None) is not None for name in ("q", "link_costs"))


def _may_open(instance, hubs):
    numbers, required = {hub + 1 for hub in hubs}, set(instance.required or ())
    return len(hubs) == getattr(
        instance, "p", len(hubs)
    ) > 0 and required <= numbers <= required | set(instance.candidates or numbers)


def _may_link(instance, hubs, links):
    if not _has_links(instance):
        return not links
    reached = {hubs[0]}
    for _ in hubs:
        reached |= {end for link in links if reached & set(link) for end in link}
    among_hubs = all(set(link) <= set(hubs) for link in links)
    return (
        among_hubs and reached == set(hubs) and getattr(instance, "q", None) in (None, len(links))
    )


def _undirected(data):
    return hubbench.Network(data.flows, (data.distances + data.distances.T) / 2)


@functools.lru_cache(8)
def _paths(instance, matrix, hubs, links):
    """The value of the path from i through k and l to j, by (i, k, l, j)."""
    c, nodes = getattr(instance.network, matrix).tolist(), range(instance.network.size)
    way = {(k, l): c[k][l] for k in hubs for l in hubs}
    if _has_links(instance):
        linked = {*links, *((l, k) for k, l in links), *((k, k) for k in hubs)}
        way = {pair: way[pair] if pair in linked else math.inf for pair in way}
        for m, k, l in itertools.product(hubs, repeat=3):
            way[k, l] = min(way[k, l], way[k, m] + way[m, l])
    first, between, last = instance.collection, instance.alpha, instance.distribution
    return {
        (i, k, l, j): first * c[i][k] + between * way[k, l] + last * c[l][j]
        for i, k, l, j in itertools.product(nodes, hubs, hubs, nodes)
    }


def _value(instance, hubs, links, usable, bound=False):
    """As a `bound` it leaves the capacities aside, unless their sum is too small."""
    data, hubs, links = instance.network, tuple(hubs), tuple(links)
    w = (data.flows / (data.flows.sum() if getattr(instance, "normalize", 0) else 1)).tolist()
    length = _paths(instance, "distances", hubs, links)
    paths = {
        (i, j): [(i, k, l, j) for k in usable[i] for l in usable[j]]
        for i, j in itertools.product(range(data.size), repeat=2)
    }
    if not isinstance(instance, hubbench.HubMedian | hubbench.HubLocation):
        shortest = {pair: min(length[path] for path in its) for pair, its in paths.items()}
        if isinstance(instance, hubbench.HubCenter):
            return max(shortest.values())
        covered = [pair for pair in paths if shortest[pair] <= instance.beta * _SLACK]
        if isinstance(instance, hubbench.HubSetCover):
            return len(hubs) if len(covered) == len(paths) else None
        return math.fsum(w[i][j] for i, j in covered)

    cost = _paths(instance, "unit_costs", hubs, links)
    most = math.inf if instance.max_length is None else instance.max_length * _SLACK
    demands = [
        (w[i][j], [(cost[path], path[1]) for path in its if length[path] <= most])
        for (i, j), its in paths.items()
        if w[i][j]
    ]
    room = {k: math.inf if instance.capacities is None else instance.capacities[k] for k in hubs}
    if not all(ways for _, ways in demands) or sum(map(sum, w)) > sum(room.values()) * _SLACK:
        return None
    transport = _transport(demands, dict.fromkeys(hubs, math.inf) if bound else room)
    if transport is None or isinstance(instance, hubbench.HubMedian):
        return transport
    opening = sum(instance.fixed_costs[k] for k in hubs)
    return float(transport + opening + sum(instance.link_costs[link] for link in links))


def _transport(demands, room):
    """The least cost of the demands, each a flow with the (cost, first hub) of its paths."""
    load = dict.fromkeys(room, 0)
    for flow, ways in demands:
        load[min(ways)[1]] += flow
    if all(load[k] <= room[k] * _SLACK for k in room):
        return math.fsum(flow * min(ways)[0] for flow, ways in demands)
    if all(len(ways) == 1 for _, ways in demands):
        return None
    columns = [(row, *way) for row, (_, ways) in enumerate(demands) for way in ways]
    rows, costs, firsts = map(np.array, zip(*columns, strict=True))
    # The solver takes no costs like 1e20. They count only if needed, and then dwarf the others.
    for used, unit in (costs < 1e12, 1), (costs >= 0, costs.max()):
        if not used.any() or 1 != unit < 1e12:
            continue
        result = linprog(
            costs[used] / unit,
            A_ub=firsts[used] == np.array(list(room))[:, None],
            b_ub=np.array(list(room.values())) * _SLACK,
            A_eq=rows[used] == np.arange(len(demands))[:, None],
            b_eq=[flow for flow, _ in demands],
        )
        if result.success:
            return result.fun * unit
    return None
