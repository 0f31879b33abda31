"""One form for the four problems."""

from typing import NamedTuple

from hubbench.arrays import Bools, Floats
from hubbench.methods.complete.single.kernels.lengths import Lengths


class AllocationCosts(NamedTuple):
    """With node `i` on hub `a[i]`, a design costs

    Σ_i access[a[i], i] + Σ_i Σ_j flows[i, j] × links[a[i], a[j]].
    """

    access: Floats
    """Collection and distribution, a row for each hub. The diagonal holds the fixed costs."""
    flows: Floats
    """The flows times α, with 0 on the diagonal."""
    returns: Floats
    """`flows` transposed, so that loops can run along rows."""
    links: Floats
    demand: Floats
    """What each node adds to its hub's load."""
    capacity: Floats
    """The largest load of each hub; infinite without capacities."""
    weight: Floats
    """What each node pays for a unit of length on all three legs. It only scales the steps."""
    fewest: int
    most: int
    """The limits on the number of hubs."""
    must_open: Bools
    may_open: Bools
    lengths: Lengths
