"""Networks on which the center and covering searches must branch, and enumeration in bulk."""

import dataclasses
import itertools

import numpy as np

import hubbench

ALLOCATIONS = {"single": {}, "multiple": {"allocation": "multiple"}, "r": {"r": 2}}


def awkward_network(seed, size):
    """By turns: points in a plane, points of a small grid that may coincide, and any distances."""
    rng = np.random.default_rng(seed)
    flows = rng.integers(1, 30, (size, size)) * (rng.random((size, size)) < 0.8)
    if seed % 3 == 0:
        points = 100 * rng.random((size, 2))
        distances = np.linalg.norm(points[:, None] - points, axis=2)
        return hubbench.Network(flows, distances, coordinates=points)
    if seed % 3 == 1:
        points = rng.integers(0, 6, (size, 2))
        return hubbench.Network(flows, abs(points[:, None] - points).sum(axis=2))
    upper = np.triu(rng.integers(1, 40, (size, size)), 1)
    return hubbench.Network(flows, upper + upper.T)


def awkward_center(allocation, seed, size=None):
    """As large as enumeration allows, with factors that may be unequal, or 0."""
    rng = np.random.default_rng([seed, 2])
    collection, distribution = [(1, 1), (1, 1), (1, 1), (3, 2), (1, 2), (0, 1), (1, 0)][seed % 7]
    p = int(rng.integers(3, 5) if allocation == "r" else rng.integers(2, 6))
    r = 2 + (seed % 5 == 4) if allocation == "r" else None
    return hubbench.HubCenter(
        awkward_network(seed, size or {"single": 9, "multiple": 14, "r": 10 - p}[allocation]),
        allocation=allocation,
        r=r,
        p=p,
        alpha=float(rng.choice([0, 0.2, 0.4, 0.75, 1, 1.5])),
        collection=collection,
        distribution=distribution,
    )


def with_sides(center, seed):
    """By turns: as it is, with required hubs, with candidates, and with both."""
    rng = np.random.default_rng([seed, 3])
    order = (rng.permutation(center.network.size) + 1).tolist()
    required = order[: rng.integers(1, center.p + 1)] if seed % 2 else None
    candidates = order[: rng.integers(center.p, len(order))] if seed % 4 > 1 else None
    return dataclasses.replace(center, required=required, candidates=candidates)


def like(center, kind, **parameters):
    """Another problem with the network, allocation, factors and side constraints of `center`."""
    shared = ("allocation", "r", "alpha", "collection", "distribution", "required", "candidates")
    return kind(center.network, **{name: getattr(center, name) for name in shared}, **parameters)


def transformed(instance, seed, scale):
    """The nodes in another order, and all flows and lengths times `scale`."""
    network = instance.network
    order = np.random.default_rng(seed).permutation(network.size)
    mixed = np.ix_(order, order)
    changes = {"beta": scale * instance.beta} if hasattr(instance, "beta") else {}
    other = hubbench.Network(scale * network.flows[mixed], scale * network.distances[mixed])
    return dataclasses.replace(instance, network=other, **changes)


def all_paths(instance, p, links=None):
    """For each set of `p` hubs, the paths' lengths in each of its designs: (designs, n, n)."""
    d = instance.network.distances if links is None else links
    nodes = np.arange(len(d))
    lengths = (  # by start, first hub, last hub and end
        instance.collection * d[:, :, None, None]
        + instance.alpha * d[:, :, None]
        + instance.distribution * d
    )
    required = {k - 1 for k in instance.required or ()}
    for hubs in itertools.combinations(np.array(instance.candidates or nodes + 1) - 1, p):
        if not required <= set(hubs):
            continue
        if instance.allocation == "multiple":
            yield lengths[np.ix_(nodes, hubs, hubs, nodes)].min(axis=(1, 2))[None]
        elif instance.r:  # a further hub never harms a node
            sets = np.array([*itertools.combinations(hubs, min(instance.r, p))])
            by_sets = lengths[:, sets].min(axis=2)[:, :, sets].min(axis=3)
            its = ([a for a, own in enumerate(sets) if i in own or i not in hubs] for i in nodes)
            set_of = np.array([*itertools.product(*its)])
            yield by_sets[nodes[:, None], set_of[:, :, None], set_of[:, None], nodes]
        else:
            hub_of = np.array([*itertools.product(*([i] if i in hubs else hubs for i in nodes))])
            yield lengths[nodes[:, None], hub_of[:, :, None], hub_of[:, None], nodes]


def enumerated(instance):
    """The optimum, or None if there is no design."""

    def radius(p):
        return min((its.max(axis=(1, 2)).min() for its in all_paths(instance, p)), default=np.inf)

    if isinstance(instance, hubbench.HubCenter):
        return radius(instance.p)
    limit = instance.beta * (1 + 1e-9)
    if isinstance(instance, hubbench.HubSetCover):
        counts = range(1, instance.network.size + 1)
        return next((p for p in counts if radius(p) <= limit), None)
    flows = instance.network.flows
    return max(
        ((paths <= limit) * flows).sum(axis=(1, 2)).max()
        for paths in all_paths(instance, instance.p)
    )


class Countdown:
    """Stands in for `spend`, and ends the search at a given call."""

    def __init__(self, calls, error):
        self._calls, self._error = calls, error

    def __call__(self, deadline, steps):
        self._calls -= 1
        if self._calls < 0:
            raise self._error
