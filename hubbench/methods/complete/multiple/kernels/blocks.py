"""The form in which the bound's kernels take an instance, and what they tell each other."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hubbench.arrays import Floats, Ints

Indices = NDArray[np.uint32]
"""Numba tests any index that has a sign, to count it from the end."""


class Blocks(NamedTuple):
    """A *group* is a lane for each of some origins that lie close together.

    A *block* is the pairs from one group to one destination, if any has flow. Destinations are
    numbered by falling flow.
    """

    starts: Ints
    """The first block of each destination, and then the number of blocks."""
    groups: Indices
    flows: Floats
    """Both by block."""
    collect: Floats
    """`[k, group]`"""
    transfer: Floats
    deliver: Floats
    nearest: Indices
    """For each destination, all nodes by rising cost of delivery."""
    dearest: float
    """No path may cost more. It is `max_length` if lengths are costs, without capacities."""
    limited: bool
    """Whether there is any other `max_length`. If not, the next three are not used."""
    spare: Floats
    """`[k, group]`: how long the rest of a path may be after its first hub."""
    transfer_lengths: Floats
    deliver_lengths: Floats


class Cut(NamedTuple):
    """No design costs less than `base` plus the `reduced_costs` of its hubs.

    Its share for each destination bounds what that one's flow costs, with the `prices` on top.
    """

    base: float
    reduced_costs: Floats
    prices: Floats
    """By hub: the multiplier of its capacity."""
    routing_sums: Floats
    """`[j]`: the routing duals times the flows."""
    linking_sums: Floats
    """`[j, k]`: likewise."""
