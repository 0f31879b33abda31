"""From `Legs` to `Blocks`."""

import math

import numpy as np

from hubbench.arrays import Floats, Ints
from hubbench.methods.complete.multiple.kernels.blocks import Blocks
from hubbench.methods.complete.multiple.kernels.lanes import WIDTH, rows
from hubbench.methods.complete.multiple.kernels.paths import Legs


def blocks_of(legs: Legs) -> Blocks:
    n = len(legs.fixed)
    origins = _clustered(legs.collect, np.arange(n))
    flows = _folded(legs, origins.argsort() // WIDTH)
    destinations = np.argsort(-flows.sum(axis=1), kind="stable")

    def grouped(table: Floats) -> Floats:
        """From `[x, i]` to `[x, group]`. The last group is filled up with zeros."""
        padded = np.zeros((len(table), n + -n % WIDTH))
        padded[:, :n] = table[:, origins]
        return padded.reshape(len(table), -1, WIDTH)

    flows = grouped(flows[destinations])
    ends, groups = np.nonzero(flows.any(axis=2))
    are_alike = np.array_equal(legs.lengths, [legs.collect, legs.transfer, legs.deliver])
    dearest = legs.max_length if are_alike and legs.capacities.min() == 1 else math.inf
    deliver, limited = legs.deliver[destinations], legs.max_length < dearest
    collect_lengths, transfer_lengths, deliver_lengths = legs.lengths
    return Blocks(
        starts=np.searchsorted(ends, np.arange(n + 1)),
        groups=groups.astype(np.uint32),
        flows=_aligned(flows[ends, groups]),
        collect=_aligned(grouped(legs.collect)),
        transfer=legs.transfer,
        deliver=deliver,
        nearest=np.argsort(deliver, axis=1).astype(np.uint32),
        dearest=dearest,
        limited=limited,
        spare=_aligned(grouped(legs.max_length - collect_lengths)) if limited else rows(0, 0),
        transfer_lengths=transfer_lengths,
        deliver_lengths=deliver_lengths[destinations] if limited else deliver_lengths,
    )


def _folded(legs: Legs, groups: Ints) -> Floats:
    """The flows. Where direction does not matter, all between two groups goes one way."""
    matter = (legs.collect, legs.transfer, legs.deliver), legs.lengths
    if legs.capacities.min() < 1 or not all(
        np.array_equal(first, last.T) and np.array_equal(between, between.T)
        for first, between, last in matter
    ):
        return legs.flows
    ahead = np.sign(groups[:, None] - groups)
    return np.where(ahead > 0, legs.flows + legs.flows.T, legs.flows * (ahead == 0))


def _aligned(table: Floats) -> Floats:
    copy = rows(*table.shape[:-1])
    copy[:] = table
    return copy


def _clustered(collect: Floats, nodes: Ints) -> Ints:
    """Recursive bisection between two nodes that are far apart, into whole groups."""
    if len(nodes) <= WIDTH:
        return nodes
    one = nodes[collect[nodes[0], nodes].argmax()]
    other = nodes[collect[one, nodes].argmax()]
    nodes = nodes[np.argsort(collect[one, nodes] - collect[other, nodes], kind="stable")]
    half = WIDTH * math.ceil(len(nodes) / WIDTH / 2)
    return np.concatenate([_clustered(collect, part) for part in (nodes[:half], nodes[half:])])
