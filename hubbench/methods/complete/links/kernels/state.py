"""The multicommodity flow model, and a branch's multipliers and fractional solution."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hubbench.arrays import Bools, Floats, Ints

Nodes = NDArray[np.uint32]  # a kernel need not check such an index for its sign

CLOSED, FREE, SURE = range(3)
SOURCE, SINK = -2, -1
LEAST_LEVEL = 0.005  # of a hub, whose potentials would otherwise be left to chance


class Model(NamedTuple):
    """An instance, by nodes. The pairs come in blocks, which are filled up with no flow."""

    origins: Nodes
    """By block and pair. Likewise `destinations` and `flows`."""
    destinations: Nodes
    flows: Floats
    total: float
    """Of the flows, or 1 if there are none."""
    has_flow: Bools
    """By origin and destination."""
    collect: Floats
    """By hub and node, with its factor. Likewise `deliver`."""
    deliver: Floats
    direct: Floats
    """What transfer costs over each link."""
    fixed: Floats
    link_costs: Floats
    room: Floats
    """The capacities, or more than all flow."""
    max_length: float
    r: int
    """The most hubs of a node."""
    fewest: int
    """The least number of hubs. Likewise `most`."""
    most: int
    surplus: int
    """There are at least so many more links than hubs, and exactly so many if `is_counted`."""
    is_counted: bool


class Domain(NamedTuple):
    """A branch. Here and below, hubs go by their places in `hubs`. A link `[k, l]` has k < l."""

    hubs: Ints
    """The nodes that may still be hubs."""
    opened: Bools
    links: Ints
    """`CLOSED`, `FREE` or `SURE`. Only open hubs have sure links."""
    covers: Bools
    """Rows of hubs, of each of which one must be open for `max_length`."""
    collect: Floats
    """By hub and node, and infinite where the node cannot be on the hub. Likewise `deliver`."""
    deliver: Floats
    inward: Floats
    """By hub and node: no way from the node to the hub costs less. Likewise `onward`, back."""
    onward: Floats


class Multipliers(NamedTuple):
    """Any values give a bound, within the limits that are noted here."""

    potentials: Floats
    """Of flow conservation. By block, hub and pair; the last two rows are `SOURCE` and `SINK`."""
    velocity: Floats
    weights: Floats
    """A pair's flow, plus its multiplier of `max_length`, which is at least 0."""
    allocation: Floats
    """At least 0, of a node's number of hubs."""
    capacity: Floats
    """At least 0."""
    degree: Floats
    """At least 0, of "a hub has a link". It is 0 if one hub may be alone."""
    cover: Floats
    """At least 0, of each row of `covers`."""
    number: Floats
    """One multiplier, of the number of links. It is at least 0 unless that is fixed."""
    shares: Floats
    """From 0 to 1: the part of a link's gain that goes to its first hub."""


class Levels(NamedTuple):
    """The fractional solution, which only steers the multipliers."""

    hubs: Floats
    links: Floats
    """As a part of the lower level of their two hubs."""
    allocations: Floats
    """By hub and node, as a part of the hub's level."""
    loads: Floats
    """The flow that each hub collects."""


class Gains(NamedTuple):
    """By how much each choice lowers the Lagrangian function."""

    hubs: Floats
    """With those of its links and allocations that gain anything."""
    links: Floats
    allocations: Floats
