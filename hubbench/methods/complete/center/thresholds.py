"""The two problems, each as a series of feasibility problems with a threshold on the value."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from hubbench.methods.complete.center.allocations import Layout, Rules
from hubbench.methods.complete.center.feasibility import Failure, FeasibilitySearch
from hubbench.methods.complete.center.kernels.state import Question
from hubbench.methods.search import Incumbent

_JUST_BELOW = 1 - 1e-13  # the optimum becomes the β of other problems, so only rounding is lost


class ThresholdSearch(ABC):
    """Each yes improves the incumbent, and each no its bound."""

    def __init__(self, rules: Rules, incumbent: Incumbent[Layout]) -> None:
        self.rules, self.incumbent = rules, incumbent

    @abstractmethod
    def start(self, first_hub: int, given: Layout | None) -> None:
        """Find a plain bound, and a plain design unless one is given."""

    @abstractmethod
    def _question(self, target: float) -> Question:
        """Ask for a design that beats the best one and has a value of `target` or less."""

    @abstractmethod
    def _value_of(self, layout: Layout) -> float: ...

    @abstractmethod
    def _bound_from(self, refuted: Question) -> float: ...

    def ask(
        self, target: float, branches: float, search: FeasibilitySearch | None = None
    ) -> Layout | Failure:
        """Go on with `search`, or start one, and take note of what it shows."""
        question, search = self._question(target), search or FeasibilitySearch(self.rules)
        outcome = search.answer(question, branches)
        if isinstance(outcome, Layout):
            self.keep(outcome)
        elif outcome is Failure.REFUTED and search.is_whole:
            self.incumbent.tighten(self._bound_from(question))
        self.incumbent.flush()
        return outcome

    def keep(self, layout: Layout) -> None:
        self.incumbent.offer(layout, self._value_of(layout))

    def _spread(self, first_hub: int) -> Iterator[int]:
        """The candidates: the required ones, and then each the farthest from those before it."""
        d, required, candidates = self.rules.lengths.d, self.rules.required, self.rules.candidates
        gaps, first = np.where(candidates, math.inf, -1), np.flatnonzero(required).tolist()
        first = first or [int(np.where(candidates, d[first_hub], math.inf).argmin())]
        for count in range(candidates.sum()):
            yield (hub := first[count] if count < len(first) else int(gaps.argmax()))
            np.minimum(gaps, d[hub], out=gaps)
            gaps[hub] = -1


class CenterSearch(ThresholdSearch):
    """The p-hub center problem."""

    def __init__(self, rules: Rules, incumbent: Incumbent[Layout], p: int) -> None:
        super().__init__(rules, incumbent)
        self._p = p

    def start(self, first_hub: int, given: Layout | None) -> None:
        layout = given or self.rules.around(np.fromiter(self._spread(first_hub), np.int64, self._p))
        self.keep(layout)  # it stands even if there is no time to measure it
        self.incumbent.tighten(self.rules.floor())
        self.keep(self.rules.measured(layout))

    def _question(self, target: float) -> Question:
        return Question(min(target, self.incumbent.value * _JUST_BELOW), self._p, self._p)

    def _value_of(self, layout: Layout) -> float:
        return layout.longest

    def _bound_from(self, refuted: Question) -> float:
        value = self.incumbent.value
        return value if refuted.limit >= value * _JUST_BELOW else refuted.limit


class SetCoverSearch(ThresholdSearch):
    """The set covering problem. Its bound is infinite once no design can exist."""

    def __init__(self, rules: Rules, incumbent: Incumbent[Layout], limit: float) -> None:
        super().__init__(rules, incumbent)
        self._limit, self._most = limit, int(rules.candidates.sum())
        self._fewest = max(1, int(rules.required.sum()))
        incumbent.tighten(float(self._fewest))

    def start(self, first_hub: int, given: Layout | None) -> None:
        if given:
            self.keep(given)
        elif self.rules.floor() > self._limit:
            self.incumbent.tighten(math.inf)
            return
        size, count = self._most, 0
        order = np.fromiter(self._spread(first_hub), np.int64)
        while not self.incumbent.found and count < size:
            count = min(max(2 * count + 1, self._fewest), size)
            layout = self.rules.measured(self.rules.around(order[:count]))
            if layout.longest <= self._limit:
                self.keep(layout)
        if not self.incumbent.found and self.rules.more_hubs_never_hurt:
            self.incumbent.tighten(math.inf)

    def _question(self, target: float) -> Question:
        return Question(self._limit, 1, int(min(target, self.incumbent.value - 1, self._most)))

    def _value_of(self, layout: Layout) -> float:
        return len(layout.hubs)

    def _bound_from(self, refuted: Question) -> float:
        return refuted.most + 1 if refuted.most < self._most else math.inf
