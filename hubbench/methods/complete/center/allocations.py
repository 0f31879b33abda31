"""What the search has to know of each kind of allocation."""

import math
from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple

import numpy as np

from hubbench.arrays import Bools, Floats, Ints
from hubbench.methods.complete.center.kernels import multiple, several, single
from hubbench.methods.complete.center.kernels.state import TAKEN, Lengths, Needs, Question, Ranges
from hubbench.methods.complete.coverage.kernels.values import Demand, reallocate
from hubbench.methods.kernels.deadline import Deadline
from hubbench.problems.complete.instances import CompleteInstance
from hubbench.problems.design import Design


class Layout(NamedTuple):
    """A design with its longest path. Nodes count from 0."""

    hubs: Ints
    hub_of: Ints | None
    """In r-allocation it has a row of hubs for each node."""
    longest: float = math.inf
    """Infinite until it is measured."""
    ends: tuple[int, int] = (0, 0)


class Rules(ABC):
    """One kind of allocation on one network, with the needs that its searches have found."""

    more_hubs_never_hurt: ClassVar[bool] = False  # a new hub must be one of its own

    def __init__(self, instance: CompleteInstance, deadline: Deadline) -> None:
        factors = instance.collection, instance.alpha, instance.distribution
        # Numba compiles afresh for each memory order; -0.0 would turn a quotient's sign.
        self.lengths = Lengths(np.array(instance.links, order="C"), *map(abs, factors))
        self.size = instance.network.size
        self.required = instance.parts.hubs.must_open(self.size)
        self.candidates = instance.parts.hubs.may_open(self.size)
        self.deadline = deadline
        self.needs = Needs(
            nodes=np.empty(0, np.int64),
            partners=np.empty(0, np.int64),
            tracked=np.empty(0, np.int64),
            places=np.empty(0, np.int64),
            options=np.empty((0, self.size), np.int64),
            sizes=np.empty(0, np.int64),
            unserved=np.empty(0, np.bool_),
            cover_duals=np.empty(0),
            conflicts=np.empty(0),
        )

    @abstractmethod
    def propagate(self, question: Question, branch: Ranges) -> bool:
        """Draw the conclusions from a branch, and list the needs' options. False if it is empty."""

    @abstractmethod
    def radii(self, node: int) -> Floats:
        """The radius from which on each hub serves `node`."""

    @abstractmethod
    def complete(self, question: Question, branch: Ranges) -> Layout | None:
        """A design within the limit, from a branch that meets all needs; or else add a need."""

    @abstractmethod
    def around(self, hubs: Ints, wanted: Bools | None = None) -> Layout:
        """A plain design with these hubs. See `nearest_slots`."""

    @abstractmethod
    def measured(self, layout: Layout) -> Layout:
        """The same design, with its longest path."""

    def floor(self) -> float:
        """A bound on the longest path: the shortest one between the two farthest nodes."""
        d, collection, alpha, distribution = self.lengths
        start, end = divmod(int(d.argmax()), self.size)
        hubs = np.flatnonzero(self.candidates)
        to_last = (collection * d[start, hubs, None] + alpha * d[hubs]).min(axis=0)
        return float((to_last + distribution * d[end])[hubs].min())

    def _add_needs(self, *nodes: int) -> None:
        """Add a node, or the two ends of a pair."""
        old, new = self.needs, len(nodes)
        rows = len(old.nodes) + new
        self.needs = old._replace(
            nodes=np.append(old.nodes, nodes),
            partners=np.append(old.partners, rows - 1 - np.arange(new)),
            places=np.append(old.places, np.full(new, -1)),
            options=np.empty((rows, self.size), np.int64),
            sizes=np.zeros(rows, np.int64),
            unserved=np.zeros(rows, np.bool_),
            cover_duals=np.append(old.cover_duals, np.zeros(new)),
            conflicts=np.append(old.conflicts, np.ones(new)),
        )


class SingleRules(Rules):
    def propagate(self, question: Question, branch: Ranges) -> bool:
        return single.propagate(self.lengths, question, self.needs, branch, self.deadline)

    def radii(self, node: int) -> Floats:
        distances: Floats = self.lengths.d[node]
        return distances

    def complete(self, question: Question, branch: Ranges) -> Layout | None:
        radii, hub_of = branch.least.copy(), np.empty(self.size, np.int64)
        stray = single.complete(
            self.lengths, question, self.candidates, radii, hub_of, self.deadline
        )
        if stray < 0:
            return self.measured(Layout(np.unique(hub_of), hub_of))
        self._add_needs(stray)
        return None

    def around(self, hubs: Ints, wanted: Bools | None = None) -> Layout:
        return Layout(hubs, hubs[nearest_slots(self.lengths.d, hubs, 1, wanted)[:, 0]])

    def measured(self, layout: Layout) -> Layout:
        assert layout.hub_of is not None
        longest, start, end = single.longest_path(self.lengths, layout.hub_of)
        return layout._replace(longest=longest, ends=(start, end))


class MultipleRules(Rules):
    more_hubs_never_hurt = True

    def __init__(self, instance: CompleteInstance, deadline: Deadline) -> None:
        super().__init__(instance, deadline)
        self._leads = np.full((self.size, self.size), math.nan)

    def propagate(self, question: Question, branch: Ranges) -> bool:
        return multiple.propagate(
            self.lengths, self._leads, question, self.needs, branch, self.deadline
        )

    def radii(self, node: int) -> Floats:
        return np.zeros(self.size)

    def complete(self, question: Question, branch: Ranges) -> Layout | None:
        closed = branch.least < 0  # one more hub never lengthens a path, so any will fill up
        count = max(question.fewest, self.size - int(closed.sum()))
        hubs = np.lexsort((branch.greatest < 0, closed))[:count]
        layout = MultipleRules.measured(self, Layout(hubs, None))
        if layout.longest <= question.limit:
            return layout
        self._add_pair(layout.ends)
        return None

    def around(self, hubs: Ints, wanted: Bools | None = None) -> Layout:
        return Layout(hubs, None)

    def measured(self, layout: Layout) -> Layout:
        longest, start, end = multiple.longest_path(self.lengths, layout.hubs, self.deadline)
        return layout._replace(longest=longest, ends=(start, end))

    def _add_pair(self, ends: tuple[int, int]) -> None:
        for node in np.setdiff1d(ends, self.needs.nodes):
            self._add_needs(node)
        self._add_needs(*ends)


class SeveralRules(MultipleRules):
    """r-allocation. It is multiple allocation but for the pairs that have failed in a design."""

    more_hubs_never_hurt = False

    def __init__(self, instance: CompleteInstance, deadline: Deadline, r: int) -> None:
        super().__init__(instance, deadline)
        self._r, self._ones = r, np.ones((self.size, self.size))

    def propagate(self, question: Question, branch: Ranges) -> bool:
        return several.propagate(
            self.lengths, self._leads, self._r, question, self.needs, branch, self.deadline
        )

    def complete(self, question: Question, branch: Ranges) -> Layout | None:
        """Local search covers as many pairs as it can, and leaves each node the hubs it took."""
        if (relaxed := super().complete(question, branch)) is None:
            return None
        hubs, tracked = relaxed.hubs, self.needs.tracked.tolist()
        taken = np.zeros((self.size, len(hubs)), np.bool_)
        taken[tracked] = branch.uses[:, hubs] == TAKEN
        taken[hubs, np.arange(len(hubs))] = True
        slots = nearest_slots(self.lengths.d, hubs, self._r, taken)
        demand = Demand(*self.lengths, question.limit, self._ones, self._ones)
        reallocate(demand, hubs, slots, taken.sum(axis=1), self.deadline)
        layout = self.measured(Layout(hubs, hubs[slots]))
        if layout.longest <= question.limit:
            return layout
        self._add_pair(layout.ends)
        tracked = list(dict.fromkeys([*tracked, *layout.ends]))
        self.needs = self.needs._replace(tracked=np.array(tracked))
        self.needs.places[-2:] = [tracked.index(end) for end in layout.ends]
        return None

    def around(self, hubs: Ints, wanted: Bools | None = None) -> Layout:
        return Layout(hubs, hubs[nearest_slots(self.lengths.d, hubs, self._r, wanted)])

    def measured(self, layout: Layout) -> Layout:
        assert layout.hub_of is not None
        d, collection, alpha, distribution = self.lengths
        nodes, (to_last, lengths) = np.arange(self.size), np.full((2, *d.shape), math.inf)
        for first in layout.hub_of.T:
            np.minimum(to_last, collection * d[nodes, first, None] + alpha * d[first], out=to_last)
        for last in layout.hub_of.T:
            np.minimum(lengths, to_last[:, last] + distribution * d[last, nodes], out=lengths)
        ends = divmod(int(lengths.argmax()), self.size)
        return layout._replace(longest=float(lengths[ends]), ends=ends)


def rules_for(instance: CompleteInstance, deadline: Deadline) -> Rules:
    if instance.r and instance.r > 1:
        return SeveralRules(instance, deadline, instance.r)
    return (MultipleRules if instance.allocation == "multiple" else SingleRules)(instance, deadline)


def nearest_slots(d: Floats, hubs: Ints, r: int, wanted: Bools | None = None) -> Ints:
    """Up to `r` places in `hubs` for each node: its own, those it has `wanted`, the nearest."""
    keys = d[hubs].T if wanted is None else np.where(wanted, -1, d[hubs].T)
    keys[hubs, np.arange(len(hubs))] = -2
    order = keys.argmin(axis=1)[:, None] if r == 1 else keys.argsort(axis=1, kind="stable")
    return np.ascontiguousarray(order[:, :r])


def parts_of(design: Design, size: int) -> tuple[Ints, Bools]:
    """A design's hubs, and for each node whether it uses each of them."""
    uses = [[hub in design.hubs_of(node + 1) for hub in design.hubs] for node in range(size)]
    return np.array(design.hubs) - 1, np.array(uses)


def design_of(layout: Layout) -> Design:
    if layout.hub_of is None:
        return Design(hubs=(layout.hubs + 1).tolist())
    return Design((layout.hub_of + 1).tolist())
