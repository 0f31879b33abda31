"""The linear relaxation, as the kernels read it.

Its variables lie in a table with a column for each hub. Row 0 says which hubs are open. Row
`1 + i`, where there is one, says which hubs node `i` has. A further hub never harms a node, so it
has exactly `r`, which is `p` at most.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hubbench.arrays import Bools, Floats, Ints

OPEN = 0
"""The row of the variables that open hubs."""


class CoverBranch(NamedTuple):
    """The designs that use only `allowed` variables, and all that are `taken`."""

    allowed: Bools
    taken: Bools
    p: int
    r: int


class Iterate(NamedTuple):
    """Where the iterations stand."""

    fractional: Floats
    """The variables' values."""
    linking_duals: Floats
    """The multipliers of "a node uses open hubs only", in the same table."""
    reduced_costs: Floats
    """By how much the bound falls if a variable is set to 1."""


class Ranking(NamedTuple):
    """Each row's allowed hubs, the most promising first."""

    hubs: Ints
    allowed: Ints
    """How many there are."""
    used: Ints
    """How many of them have a value worth the name."""


class Cuts(NamedTuple):
    """Sets of variables. A pair is covered only by designs that use a member of each of its cuts.

    The cuts are sorted by pair. A pair has the number `n * start + end`.
    """

    pairs: Ints
    flows: Floats
    duals: Floats
    """The cuts' multipliers, for a unit of the pair's flow. A pair's sum to 1 at most."""
    offsets: Ints
    """Cut `c` is `members[offsets[c]:offsets[c + 1]]`."""
    members: NDArray[np.uint32]
    """Places in the flattened table."""
