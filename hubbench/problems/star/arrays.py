"""An instance as the methods see it: arrays over the demand nodes, counted from 0.

This is the one place that converts between those positions and the users' node numbers.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hubbench.arrays import Floats, Ints, frozen
from hubbench.problems.design import Design
from hubbench.problems.star.instances import Cover, StarInstance

LEFT_OUT = -1
"""The hub of a node that has none."""


@dataclass(frozen=True, eq=False)
class Star:
    """The network without its center. `i` and `m` are nodes, `j` and `l` hubs."""

    instance: StarInstance

    @property
    def size(self) -> int:
        return self.instance.network.size - 1

    @cached_property
    def numbers(self) -> Ints:
        """The node number of each position."""
        return frozen(self._rows + 1)

    @cached_property
    def d(self) -> Floats:
        return self._between(self.instance.network.distances)

    @cached_property
    def trunk(self) -> Floats:
        """`α d[j, o]`: the length of each hub's link to the center."""
        return self._to_center(self.instance.network.distances)

    @cached_property
    def depth(self) -> Floats:
        """`D[i, j]`: the length of the way from `i` through hub `j` to the center."""
        return frozen(self.d + self.trunk)

    @cached_property
    def w(self) -> Floats:
        """The flows, with a zero diagonal."""
        flows = self._between(self.instance.network.flows)
        return frozen(flows - np.diag(flows.diagonal()))

    @cached_property
    def up(self) -> Floats:
        """`α c[j, o]`: the cost of a unit of flow from each hub to the center."""
        return self._to_center(self.instance.network.unit_costs)

    @cached_property
    def down(self) -> Floats:
        """`α c[o, j]`: the cost of a unit of flow from the center to each hub."""
        return self._to_center(self.instance.network.unit_costs.T)

    @cached_property
    def access(self) -> Floats:
        """`c[i, j] out_i + c[j, i] in_i`: the cost of all flow between `i` and its hub `j`."""
        c = self._between(self.instance.network.unit_costs)
        cost: Floats = c * self.w.sum(axis=1)[:, None] + c.T * self.w.sum(axis=0)[:, None]
        return frozen(cost)

    @cached_property
    def f(self) -> Floats:
        """The fixed costs, which only `cover` has."""
        assert isinstance(self.instance, Cover)
        return frozen(self.instance.fixed_costs[self._rows])

    def design(self, hub_of: Ints) -> Design:
        """The design in which position `i` is allocated to position `hub_of[i]`."""
        allocation = [None if j == LEFT_OUT else int(self.numbers[j]) for j in hub_of]
        allocation.insert(self.instance.center - 1, None)
        return Design(allocation)

    def hub_of(self, design: Design) -> Ints:
        """The reverse of `design`."""
        position = {number: k for k, number in enumerate(self.numbers.tolist())}
        hubs = (design.hubs_of(number) for number in position)
        return np.array([position[its[0]] if its else LEFT_OUT for its in hubs], np.int64)

    @cached_property
    def _rows(self) -> Ints:
        return np.delete(np.arange(self.instance.network.size), self.instance.center - 1)

    def _between(self, matrix: Floats) -> Floats:
        return frozen(matrix[np.ix_(self._rows, self._rows)])

    def _to_center(self, matrix: Floats) -> Floats:
        links: Floats = matrix[self._rows, self.instance.center - 1]
        return frozen(self.instance.alpha * links)
