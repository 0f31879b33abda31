"""An instance as a multicommodity flow model."""

import math

import numpy as np

from hubbench.arrays import Floats
from hubbench.methods.complete.links.kernels.state import Model, Nodes
from hubbench.methods.complete.multiple.paths import Legs
from hubbench.methods.kernels.rounding import ROUNDING
from hubbench.problems.complete.instances import HubLocation, HubMedian
from hubbench.problems.tolerance import largest_load, longest_allowed

_BLOCK = 320  # pairs, whose potentials at 100 hubs stay in the processor's cache
_LANES = 32  # a compiled loop takes so many pairs at a time


def model_of(instance: HubMedian | HubLocation, legs: Legs) -> Model:
    c, flows, network = instance.links, instance.flows, instance.parts.hub_network
    n, total = len(c), float(flows.sum()) or 1.0
    room = np.full(n, 2 * total)
    if instance.capacities is not None:
        room = np.minimum(room, [largest_load(capacity) for capacity in instance.capacities])
    elif instance.collection == instance.distribution and np.array_equal(c, c.T):
        flows = np.triu(flows) + np.tril(flows, -1).T  # both directions take the same path
    limit = math.inf if instance.max_length is None else longest_allowed(instance.max_length)
    return Model(
        *_pairs(flows),
        total=total,
        has_flow=instance.flows > 0,
        collect=np.multiply(instance.collection, c.T, order="C"),
        deliver=np.multiply(instance.distribution, c, order="C"),
        direct=np.multiply(instance.alpha, c, order="C"),
        fixed=legs.fixed,
        link_costs=np.zeros((n, n)) if network.link_costs is None else network.link_costs.copy(),
        room=room,
        max_length=limit * (1 + ROUNDING),
        r=1 if instance.single else instance.r or n,
        fewest=legs.fewest,
        most=legs.most,
        surplus=-1 if network.q is None else network.q - legs.most,
        is_counted=network.q is not None,
    )


def _pairs(flows: Floats) -> tuple[Nodes, Nodes, Floats]:
    """Diagonal by diagonal, so that a loop over them need not wait for a node's last sum."""
    origins, destinations = np.nonzero(flows)
    order = np.argsort(destinations - origins, kind="stable")
    origins, destinations = origins[order], destinations[order]
    blocks = math.ceil(len(order) / _BLOCK) or 1
    size = _LANES * math.ceil(len(order) / blocks / _LANES)
    table = np.zeros((3, blocks * size))
    table[:, : len(order)] = origins, destinations, flows[origins, destinations]
    by_block = table.reshape(3, blocks, size)
    return by_block[0].astype(np.uint32), by_block[1].astype(np.uint32), by_block[2]
