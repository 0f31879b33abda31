"""Depth-first search with constraint propagation: is there a design with no path over a limit?"""

import math
from enum import Enum, auto

import numpy as np

from hubbench.arrays import Ints
from hubbench.methods.complete.center.allocations import Layout, Rules
from hubbench.methods.complete.center.kernels.branching import choose_split
from hubbench.methods.complete.center.kernels.state import (
    CLOSED,
    REFUSED,
    TAKEN,
    Question,
    Ranges,
    generous,
)
from hubbench.methods.kernels.deadline import spend

_STEPS_OF_A_BRANCH = 20_000  # what Python takes for one, in steps of a kernel
_NARROW = 0.35  # of the greatest radius; a ring of options that is narrower is not split


class Failure(Enum):
    REFUTED = auto()
    """There is no such design."""
    UNDECIDED = auto()


class FeasibilitySearch:
    """A depth-first search, among the designs in which the hubs `kept` are open."""

    def __init__(self, rules: Rules, kept: Ints | None = None) -> None:
        self._rules, self.is_whole = rules, kept is None
        root = Ranges(
            least=np.where(rules.required, 0.0, CLOSED),
            greatest=np.where(rules.candidates, math.inf, CLOSED),
            reach=np.full(rules.size, math.inf),
            uses=np.zeros((0, rules.size), np.int8),
        )
        if kept is not None:
            root.least[kept] = 0.0
        self._stack = [root]

    def answer(self, question: Question, branches: float) -> Layout | Failure:
        """Look at so many more `branches` at most. No question may be easier than the last."""
        rules, stack = self._rules, self._stack
        # Each node has a path to itself, which bounds the distance to its hub.
        round_trip = rules.lengths.collection + rules.lengths.distribution
        widest = generous(question.limit) / round_trip if round_trip else math.inf
        while stack:
            if (branches := branches - 1) < 0:
                return Failure.UNDECIDED
            spend(rules.deadline, _STEPS_OF_A_BRANCH)
            branch, needs = stack[-1], rules.needs
            if new := len(needs.tracked) - len(branch.uses):
                branch = stack[-1] = branch._replace(uses=np.pad(branch.uses, [(0, new), (0, 0)]))
            np.minimum(branch.greatest, widest, out=branch.greatest)
            np.minimum(branch.reach, widest, out=branch.reach)
            if not rules.propagate(question, branch):
                stack.pop()
                continue
            need, hub, distance = choose_split(rules.lengths.d, needs, branch, _NARROW * widest)
            if hub >= 0 and needs.places[need] >= 0:
                self._split_use(need)
            elif hub >= 0:
                self._split_radius(hub, float(rules.radii(needs.nodes[need])[hub]))
            elif need >= 0:
                self._split_reach(needs.nodes[need], distance)
            elif (layout := rules.complete(question, branch)) is not None:
                if len(layout.hubs) >= question.fewest:
                    return layout
                undecided = (branch.least < 0) & (branch.greatest >= 0)
                self._split_radius(int(undecided.argmax()), 0.0)
        return Failure.REFUTED

    def _split_radius(self, hub: int, radius: float) -> None:
        """Into the designs in which `hub` has this radius at least, and the others."""
        wide, rest = self._fork()
        wide.least[hub] = radius
        rest.greatest[hub] = math.nextafter(radius, 0) if radius else CLOSED

    def _split_reach(self, node: int, distance: float) -> None:
        """Into the designs in which a hub within `distance` serves `node`, and the others."""
        near, rest = self._fork()
        near.reach[node] = distance
        hubs = self._rules.lengths.d[node] <= distance
        radii = self._rules.radii(node)[hubs]
        below = np.where(radii > 0, np.nextafter(radii, 0), CLOSED)
        rest.greatest[hubs] = np.minimum(rest.greatest[hubs], below)

    def _split_use(self, need: int) -> None:
        """By whether the node of a strict need takes its nearest option, an open one if it can."""
        rest, taken = self._fork()
        needs, d = self._rules.needs, self._rules.lengths.d
        options = needs.options[need, : needs.sizes[need]]
        hub = options[np.lexsort((d[needs.nodes[need], options], rest.least[options] < 0))[0]]
        taken.uses[needs.places[need], hub], rest.uses[needs.places[need], hub] = TAKEN, REFUSED

    def _fork(self) -> tuple[Ranges, Ranges]:
        """The branch at hand, and a copy that is searched before it."""
        branch = self._stack[-1]
        self._stack.append(Ranges._make(map(np.ndarray.copy, branch)))
        return branch, self._stack[-1]
