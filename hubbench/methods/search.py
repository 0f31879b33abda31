"""A search's incumbent, and the methods `exact` and `heuristic` that are made from a search."""

import contextlib
import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, Generic, TypeVar

from hubbench.methods.interrupts import safe_interrupts
from hubbench.methods.kernels.deadline import OutOfTimeError, deadline_at
from hubbench.methods.method import Method, Settings
from hubbench.methods.result import Claim
from hubbench.methods.tree import GAP
from hubbench.problems.design import Design

_PAUSE = 0.02  # seconds before a report that can wait

_Solution = TypeVar("_Solution")


class Incumbent(Generic[_Solution]):
    """The best solution so far and the global bound, both of which it reports, and the deadline.

    A solution is a design in the search's own form, and must not change once it has its value.
    With `hold`, designs wait for the pause as bounds do, for searches that take no longer than
    their reports would.
    """

    def __init__(
        self,
        settings: Settings,
        design_of: Callable[[_Solution], Design],
        *,
        maximize: bool = False,
        most_steps: float = math.inf,
        hold: bool = False,
    ) -> None:
        self.settings, self.deadline = settings, deadline_at(settings.deadline, most_steps)
        self._design_of, self._sign, self._hold = design_of, -1 if maximize else 1, hold
        self._best: _Solution | None = None
        self.value = self._sign * math.inf
        """Infinite while there is no solution, or was no time to evaluate it."""
        self._bound = math.inf if maximize else 0.0
        self._reported: Design | None = None
        self._new_design = self._new_bound = False
        self._due = time.perf_counter() + _PAUSE
        self.stopped_by = "time limit"
        """What to blame if the search ends without a proof."""

    @contextlib.contextmanager
    def until_stopped(self) -> Iterator[None]:
        """Ends at an `OutOfTimeError`, whose message, if it has one, names another cause."""
        try:
            yield
        except OutOfTimeError as stop:
            self.stopped_by = str(stop) or self.stopped_by

    @property
    def found(self) -> bool:
        return self._best is not None

    @property
    def best(self) -> _Solution:
        assert self._best is not None
        return self._best

    @property
    def design(self) -> Design | None:
        return self._design_of(self.best) if self.found else None

    @property
    def cutoff(self) -> float:
        """What a branch's bound must beat for the branch to be searched."""
        return self.value * (1 - self._sign * GAP)

    @property
    def bound(self) -> float:
        """No design is better."""
        return self._bound if self._beats(self._bound, self.value) else self.value

    @property
    def solved(self) -> bool:
        """Whether the solution is proven optimal, or it is proven that there is none."""
        return not self._beats(self._bound, self.value)

    def offer(self, solution: _Solution, value: float) -> bool:
        """Keep a solution if it is better, or the first and not evaluated. Returns if it was."""
        kept = self._beats(value, self.value) or (value == self.value and not self.found)
        if kept:
            self._best, self.value, self._new_design = solution, value, True
        self.flush()
        return kept

    def tighten(self, bound: float) -> None:
        """Take a bound on all designs that beat the solution: infinite if there are none."""
        if self._beats(self._bound, bound):
            self._bound, self._new_bound = bound, True
        self.flush()

    def flush(self) -> None:
        """Report what is new, unless it should still wait."""
        if not (self._new_design or self._new_bound):
            return
        now = time.perf_counter()
        if self._new_design and (now >= self._due or not self._hold):
            if (design := self._design_of(self.best)) != self._reported:
                self.settings.report(design)
            self._reported, self._new_design = design, False
        if now >= self._due:
            if self._new_bound and math.isfinite(self.bound):
                self.settings.report_bound(self.bound)
            self._new_bound, self._due = False, now + _PAUSE

    def _beats(self, one: float, other: float) -> bool:
        return self._sign * one < self._sign * other


Search = Callable[[Any, Settings], Incumbent[Any]]
"""From an instance to the incumbent with which the search ends."""


def exact_method(search: Search, warm_up: Callable[[Any], None]) -> Method:
    """`search` ends with a proof or at the deadline. `warm_up` loads an instance's kernels."""

    @safe_interrupts()
    def run(instance: Any, settings: Settings) -> Claim:
        incumbent = search(instance, settings)
        return _claim(incumbent, incumbent.bound, "" if incumbent.solved else incumbent.stopped_by)

    return _method(run, warm_up)


def heuristic_method(search: Search, warm_up: Callable[[Any], None]) -> Method:
    """Of the bound of `search`, only a proof that there is no design is passed on."""

    @safe_interrupts()
    def run(instance: Any, settings: Settings) -> Claim:
        incumbent = search(instance, replace(settings, report_bound=lambda _: None))
        message = "a heuristic proves no bound" if incumbent.found else "no design was found"
        return _claim(incumbent, None, "time limit" if incumbent.deadline.passed else message)

    return _method(run, warm_up)


def _method(run: Callable[[Any, Settings], Claim], warm_up: Callable[[Any], None]) -> Method:
    return Method(
        run=run, needs_solver=False, takes_start=True, warm_up=lambda instance, _: warm_up(instance)
    )


def _claim(incumbent: Incumbent[Any], bound: float | None, message: str) -> Claim:
    if incumbent.solved and not incumbent.found:
        return Claim(infeasible=True)
    value = incumbent.value if math.isfinite(incumbent.value) else None
    return Claim(incumbent.design, value, bound, message=message)
