"""Designs as the search holds them. Nodes count from 0."""

from typing import NamedTuple

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.variants.kernels.paths import COST, Paths, measure
from hubbench.methods.complete.variants.terms import Terms
from hubbench.problems.design import Design

Link = frozenset[int]


class Plan(NamedTuple):
    """What a move decides. The rest is left to `completion`."""

    hubs: tuple[int, ...]
    links: frozenset[Link] = frozenset()
    loose: frozenset[int] = frozenset()
    """The hubs whose links are still to be chosen."""
    forced: tuple[tuple[int, int, int], ...] = ()
    """Nodes, each with a slot and the hub that this starts on."""


class Layout(NamedTuple):
    """A completed plan."""

    plan: Plan
    own: Ints
    """The places in the plan of each node's hubs."""
    multipliers: Floats
    """Of the hubs' capacities, where flows are split."""
    score: float
    losses: Floats
    """Each origin's share of the score."""
    paths: Paths


def design_of(terms: Terms, layout: Layout) -> Design:
    instance, hubs = terms.instance, np.array(layout.plan.hubs) + 1
    links = [[k + 1 for k in link] for link in layout.plan.links] if terms.has_links else None
    if instance.allocation == "multiple":
        return Design(hubs=hubs.tolist(), hub_links=links)
    its = hubs[layout.own].tolist()
    return Design([one[0] if instance.single else set(one) for one in its], hub_links=links)


def plan_of(terms: Terms, design: Design) -> Plan:
    """The plan whose completion begins with this design."""
    links = frozenset(frozenset((k - 1, l - 1)) for k, l in design.hub_links or ())
    forced = (
        (node - 1, slot, hub - 1)
        for node in range(1, terms.size * terms.chooses(len(design.hubs)) + 1)
        for slot, hub in enumerate(sorted(design.hubs_of(node), key=node.__ne__))  # itself first
    )
    return Plan(tuple(hub - 1 for hub in design.hubs), links, forced=tuple(forced))


def objective_of(terms: Terms, layout: Layout) -> float:
    """Of a feasible layout. The checker's may be better, where a node has very many hubs."""
    if terms.counts_hubs:
        return len(layout.plan.hubs)
    if terms.goal.kind == COST:
        return terms.worth * layout.score
    return terms.worth * measure(terms.goal, layout.paths, layout.own)
