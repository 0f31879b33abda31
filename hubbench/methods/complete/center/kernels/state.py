"""What the kernels are given: the question, a branch of its search, and the needs to meet."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hubbench.arrays import Bools, Floats, Ints
from hubbench.methods.kernels.compiler import compiled, inlined
from hubbench.methods.kernels.rounding import PATH_ROUNDING

CLOSED = -1.0
"""The radius of a node that is no hub."""

REFUSED, TAKEN = -1, 1
"""Whether a node uses a hub, in r-allocation. It is 0 while undecided."""

_TINY = 1e-300  # stands in for the margin where the limit is 0


class Lengths(NamedTuple):
    """The distances, which are symmetric, and the factors on a path's three links."""

    d: Floats
    collection: float
    alpha: float
    distribution: float


class Question(NamedTuple):
    """Is there a design with `fewest` to `most` hubs and no path longer than `limit`?"""

    limit: float
    fewest: int
    most: int


class Ranges(NamedTuple):
    """The designs in which each node's radius lies in a range.

    A node is open once its least radius is 0 or more, and barred once its greatest is negative.
    Only the signs count where a node has several hubs.
    """

    least: Floats
    greatest: Floats
    reach: Floats
    """Each node has a hub within this distance: its own, in single allocation."""
    uses: NDArray[np.int8]
    """For each tracked node, whether it uses each hub."""


class Needs(NamedTuple):
    """The covering constraints generated so far, a row for each. The kernels fill in the rest."""

    nodes: Ints
    partners: Ints
    """Where a need is one end of a pair: the row of the other end. Otherwise its own row."""
    tracked: Ints
    """The nodes whose own hubs the search decides, in r-allocation."""
    places: Ints
    """Where a need is strict: its node's place among those. Otherwise -1."""
    options: Ints
    """The hubs that can meet the need; the first `sizes[row]` entries count."""
    sizes: Ints
    """0 where the need is met."""
    unserved: Bools
    """Whether no option is open, so that the need takes a new hub."""
    cover_duals: Floats
    """The Lagrange multipliers of "the need is met", which each branch takes over from the last."""
    conflicts: Floats
    """How often the need has helped to close a branch."""


@inlined
def path(lengths: Lengths, first: float, between: float, last: float) -> float:
    """A path's length from its three distances, summed in the order that defines it."""
    return lengths.collection * first + lengths.alpha * between + lengths.distribution * last


@compiled
def generous(limit: float) -> float:
    """A limit that no allowed path exceeds, in whatever order its terms are summed."""
    return limit * (1 + PATH_ROUNDING) + _TINY
