"""`heuristic` for a user's problem: iterated local search, which asks only the checker.

Each round makes a few random moves and descends again, by first improvement over one neighbourhood
after another (variable neighbourhood descent). An infeasible design ranks by its number of
violations, so the search can walk towards a feasible one.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from hubbench.methods.general.moves import Moves
from hubbench.methods.method import Method, Settings
from hubbench.methods.result import Claim
from hubbench.problems.design import Design
from hubbench.problems.problem import Instance
from hubbench.problems.registry import problem_of

_PATIENCE = 40
"""It stops after so many rounds in which the best design has not improved."""
_STRONGEST_KICK = 8
"""In random moves. A kick grows by one with each round that fails, and then starts again."""
_REMEMBERED = 1_000_000
"""Descents meet again, so recent designs keep their ranks: as many as have so many nodes in all."""
_SIDEWAYS = 200
"""So many moves that leave an infeasible design no better are taken in a descent."""


class _Rated(NamedTuple):
    rank: tuple[int, float]
    """The violations and the cost. Less is better."""
    design: Design


class _TimeIsUpError(Exception):
    pass


class _Search:
    def __init__(self, instance: Instance, settings: Settings) -> None:
        self._instance, self._settings = instance, settings
        self._problem = problem_of(instance)
        self._moves = Moves(instance, np.random.default_rng(settings.seed))
        self._rank = functools.lru_cache(_REMEMBERED // instance.network.size)(self._checked)
        self.best: _Rated | None = None

    def run(self) -> None:
        first = self._settings.start or self._problem.plain_design(self._instance)
        current = self._descended(self._rated(first))
        idle = 0
        while idle < _PATIENCE:
            found = self._descended(self._kicked(current, 2 + idle % _STRONGEST_KICK))
            idle = 0 if found.rank < current.rank else idle + 1
            current = found if found.rank <= current.rank else current

    def _rated(self, design: Design) -> _Rated:
        if self.best and not self._settings.remaining:
            raise _TimeIsUpError
        rated = _Rated(self._rank(design), design)
        if self.best is None or rated.rank < self.best.rank:
            self.best = rated
            if not rated.rank[0]:
                self._settings.report(design)
        return rated

    def _checked(self, design: Design) -> tuple[int, float]:
        verdict = self._problem.check(self._instance, design)
        sign = -1 if self._instance.maximize else 1
        cost = math.inf if verdict.objective is None else sign * verdict.objective
        return len(verdict.violations), cost

    def _descended(self, current: _Rated) -> _Rated:
        sideways = _SIDEWAYS
        while step := self._step(current, may_stay_level=sideways > 0):
            sideways -= step.rank == current.rank
            current = step
        return current

    def _step(self, current: _Rated, *, may_stay_level: bool) -> _Rated | None:
        """The first better neighbour. Short of that, an infeasible design takes an equal one."""
        level = None
        for neighbourhood in self._moves.around(current.design):
            for neighbour in map(self._rated, neighbourhood):
                if neighbour.rank < current.rank:
                    return neighbour
                if may_stay_level and current.rank[0] and neighbour.rank == current.rank:
                    level = neighbour
            if level:
                break
        return level

    def _kicked(self, current: _Rated, strength: int) -> _Rated:
        design = current.design
        for _ in range(strength):
            design = self._moves.random(design)
        return self._rated(design)


def _run(instance: Instance, settings: Settings) -> Claim:
    search, message = _Search(instance, settings), "a heuristic proves nothing"
    try:
        search.run()
    except _TimeIsUpError:
        message = "the time limit was reached"
    assert search.best
    if verdict := problem_of(instance).check(instance, search.best.design):
        return Claim(search.best.design, message=message)
    return Claim(message=f"no feasible design was found; in the best, {verdict.violations[0]}")


METHOD = Method(run=_run, needs_solver=False, takes_start=True)
