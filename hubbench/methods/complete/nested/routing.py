"""What the flow costs on given hubs, within the capacities, once each node has its hubs."""

import functools
import math

import numpy as np

from hubbench.arrays import Bools, Floats, Ints
from hubbench.methods.complete.multiple.branch_and_bound import Screen
from hubbench.methods.complete.nested.kernels.losses import add_losses
from hubbench.methods.complete.nested.kernels.routes import route
from hubbench.methods.complete.variants.kernels.paths import COST, OUT, Goal, Paths
from hubbench.methods.complete.variants.kernels.transport import split_flows
from hubbench.methods.kernels.deadline import Deadline
from hubbench.methods.kernels.rounding import ROUNDING
from hubbench.methods.tree import GAP
from hubbench.problems.complete.instances import HubLocation, HubMedian
from hubbench.problems.tolerance import largest_load, longest_allowed


class Router:
    """An instance as the kernels take it."""

    def __init__(self, instance: HubMedian | HubLocation, deadline: Deadline) -> None:
        self.instance, self.deadline, flows = instance, deadline, instance.flows
        self.flows = np.ascontiguousarray(np.stack([flows, flows.T], axis=1))
        """By node, direction and partner."""
        self.totals = self.flows.sum(axis=2).T.copy()
        self.total = float(flows.sum())
        self.room: Floats | None = None
        if instance.capacities is not None:
            most = [largest_load(capacity) for capacity in instance.capacities]
            self.room = np.minimum(most, 2 * self.total)
        self._goal = Goal(COST, np.array([flows], order="C"), math.inf, 1.0)
        self._costs = self._legs(instance.links)
        self._lengths, self._max_length = self._costs, math.inf
        if instance.max_length is not None:
            self._max_length = longest_allowed(instance.max_length)
            if not np.array_equal(instance.links, instance.network.distances):
                self._lengths = self._legs(instance.network.distances)

    def _legs(self, c: Floats) -> tuple[Floats, Floats]:
        instance = self.instance
        access = np.array([instance.collection * c.T, instance.distribution * c], order="C")
        return access, instance.alpha * c

    def paths(self, hubs: Ints, transfer: Floats | None) -> Paths:
        def among(access: Floats, direct: Floats) -> tuple[Floats, Floats]:
            between = direct[hubs[:, None], hubs] if transfer is None else transfer
            return access.take(hubs, axis=1), np.array([between, between.T], float, order="C")

        costs = among(*self._costs)
        lengths = costs if self._lengths is self._costs else among(*self._lengths)
        return Paths(*costs, np.empty_like(costs[0]), *lengths, self._max_length, math.inf)

    def screen(self) -> Screen | None:
        """The quick test for r-allocation, unless limits may push a pair off its cheapest path."""
        r, flows = self.instance.r, self.flows
        if not r or self.room is not None or self._lengths is not self._costs:
            return None
        paths = self.paths(np.arange(len(flows)), None)
        if np.array_equal(*paths.access) and np.array_equal(*paths.transfer):
            flows = flows.sum(axis=1, keepdims=True)
        return functools.partial(add_losses, paths, flows, r, self.deadline)

    def cheapest(self, paths: Paths, uses: Bools) -> tuple[float, Floats]:
        """The cost and the hubs' loads, if capacities are ignored."""
        loads = np.empty(uses.shape[1])
        return route(paths, self.flows, uses, loads, self.deadline), loads

    def split(
        self, paths: Paths, uses: Bools, room: Floats, prices: Floats, cutoff: float
    ) -> tuple[float, Floats]:
        """The least cost if flows may be split, and the multipliers of the capacities.

        It starts from `prices`. The cost is infinite if it does not beat the cutoff.
        """
        if self._dual(paths, uses, room, prices) >= cutoff:
            return math.inf, prices
        plain, loads = self.cheapest(paths, uses)
        if (loads <= room).all():
            return plain if plain < cutoff else math.inf, np.zeros(len(room))
        # Each node's hubs, filled up with its first.
        own = np.argsort(~uses, axis=1, kind="stable")[:, : uses.sum(axis=1).max()]
        own = np.where(np.take_along_axis(uses, own, axis=1), own, own[:, :1]).copy()
        sent = np.empty(own.shape)
        for found in (prices.copy(), np.zeros(len(room))):  # huge prices would drown the costs
            cost = plain + split_flows(self._goal, paths, own, room, found, sent, self.deadline)
            overloads = np.bincount(own.ravel(), sent.ravel(), len(room)) - room
            if overloads.max() > ROUNDING * self.total:
                return math.inf, prices
            found -= found.min()
            margin = 4 * ROUNDING * float(found @ room) * (not prices.any())
            if self._dual(paths, uses, room, found) + margin >= cost * (1 - GAP):
                return cost if cost < cutoff else math.inf, found
            prices = np.zeros(len(room))
        raise ArithmeticError("a transport problem's dual bound falls short of its cost")

    def _dual(self, paths: Paths, uses: Bools, room: Floats, prices: Floats) -> float:
        cost, _ = self.cheapest(priced(paths, prices), uses)
        return cost * (1 - ROUNDING) - refund(prices, room)


def priced(paths: Paths, prices: Floats) -> Paths:
    """With each hub's multiplier on top of what it collects."""
    access = paths.access.copy()
    access[OUT] += prices[:, None]
    return paths._replace(access=access)


def refund(prices: Floats, room: Floats) -> float:
    """No routing within the capacities pays more of these multipliers."""
    return float(prices @ room) * (1 + ROUNDING)
