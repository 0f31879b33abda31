"""Iterated local search over plans.

The center and set covering are series of feasibility problems: after each success the radius
shrinks, or one hub fewer is allowed.
"""

import contextlib
import functools
import itertools
import math
from collections.abc import Iterable

import numpy as np

from hubbench.methods.complete.variants.completion import complete
from hubbench.methods.complete.variants.kernels.paths import COST, RADIUS
from hubbench.methods.complete.variants.layouts import (
    Layout,
    Plan,
    design_of,
    objective_of,
    plan_of,
)
from hubbench.methods.complete.variants.moves import Move, Moves
from hubbench.methods.complete.variants.terms import Terms
from hubbench.methods.kernels.deadline import OutOfTimeError
from hubbench.methods.method import Settings
from hubbench.methods.search import Incumbent
from hubbench.problems.complete.instances import CompleteInstance

_GAIN = 1e-9  # the least share by which a score or an objective counts as better
_SHALLOW, _DEEP = 24, 300  # moves in a row that fail, which end a descent
_KICKS = 400  # in a row that find nothing better, which end the search
_KICKS_A_NODE, _KICK_WORK = 20, 30_000  # small and large networks get fewer
_LAST_CHANGE = 0.5  # the chance that a kick ends after a change
_COLD, _WARM = 0.002, 0.1  # temperatures for costs and for other scores, as shares of the score
_REMEMBERED = 200_000  # plans
_SLOW_CHECKS = 500, 50  # nodes from which the checker is slow, without and with split flows
_REPORT_GROWTH = 1.5  # there the work grows by this factor from one report to the next


class IteratedLocalSearch:
    """Keeps the best design of an instance that has no plain obstacle, and reports it."""

    def __init__(self, instance: CompleteInstance, settings: Settings) -> None:
        self.terms, self.rng = Terms(instance), np.random.default_rng(settings.seed)
        self.incumbent: Incumbent[Layout] = Incumbent(
            settings, functools.partial(design_of, self.terms), maximize=instance.maximize
        )
        self.moves = Moves(self.terms, self.rng)
        self._best: Layout | None = None
        """Where designs are slow to check, the incumbent gets it later."""
        self._objective = self.incumbent.value
        self._next_report = 0.0
        self._scores: dict[int, float] = {}
        """By plan: its score, or the cutoff that it has missed."""

    def run(self, *, kicks: bool = True) -> None:
        """Descend from a first design, and then search until the `kicks` fail or the time is up."""
        with contextlib.suppress(OutOfTimeError):
            if layout := self._start():
                layout = self._descend(self._grow(layout), _SHALLOW)
                if kicks:
                    self._iterate(layout)
        self._report()

    def _start(self) -> Layout | None:
        terms = self.terms
        if start := self.incumbent.settings.start:
            return self._try(plan_of(terms, start))
        hubs = tuple(np.flatnonzero(terms.required).tolist())
        seeds = self.moves.seeds(hubs, self.moves.weights(None))
        hubs += tuple(itertools.islice(seeds, max(terms.fewest - len(hubs), 0)))
        if len(hubs) < terms.fewest:
            return None
        return self._try(Plan(hubs, loose=frozenset(hubs)))

    def _grow(self, layout: Layout) -> Layout:
        """Open a third more hubs at a time, while that is needed or pays."""
        while spare := self.terms.most - len(hubs := layout.plan.hubs):
            seeds = self.moves.seeds(hubs, self.moves.weights(layout))
            hubs += tuple(itertools.islice(seeds, min(spare, len(hubs) // 3 + 1)))
            larger = self._try(Plan(hubs, loose=frozenset(hubs)))
            if larger is None or layout.score <= min(larger.score, 1 - _GAIN):
                break
            layout = larger
        return layout

    def _iterate(self, current: Layout) -> None:
        terms, failures, settled = self.terms, 0, None
        least = math.inf
        while failures < min(_KICKS_A_NODE * terms.size, _KICKS, _KICK_WORK / terms.size):
            if self._best is not settled and self._best and terms.goal.kind == RADIUS:
                if (tighter := self._tighten(settled := self._best)) is None:
                    return
                current, least, failures = self._descend(tighter, _SHALLOW), math.inf, 0
            elif current.score < least * (1 - _GAIN):
                current = self._descend(current, _DEEP)
                least, failures = current.score, 0
            else:
                failures += 1
                reached = self._kick(current)
                temperature = _COLD if terms.goal.kind == COST and current.score < 1 else _WARM
                if reached.score <= current.score * (1 + temperature * self.rng.exponential()):
                    current = reached

    def _tighten(self, best: Layout) -> Layout | None:
        """Ask for more than the best design gives, unless no design can give that."""
        terms, plan = self.terms, best.plan
        self._scores.clear()
        if terms.counts_hubs:
            if len(plan.hubs) == terms.fewest:
                return None
            terms.most = len(plan.hubs) - 1
            plan = next(move for move in self.moves.around(best) if move.open is None).of(plan)
        elif self._objective > 0:
            terms.goal = terms.goal._replace(
                limit=self._objective * (1 - _GAIN), unit=self._objective
            )
        else:
            return None
        return self._try(plan, best)

    def _kick(self, layout: Layout) -> Layout:
        """Change hubs, links or the allocation at random, and descend."""
        rng, plan = self.rng, layout.plan
        weights, taboo = self.moves.weights(layout) ** 0.5, set()
        for _ in range(rng.geometric(_LAST_CHANGE)):
            part = rng.integers(4)
            if part == 0 and self.terms.chooses(len(plan.hubs)):
                plan = self.moves.allocation(plan).of(plan)
            elif part == 1 and plan.links:
                plan = self.moves.link(plan).of(plan)
            else:
                move = self.moves.hub(plan, weights)
                plan = move.of(plan)
                taboo.add(Move(move.open, move.close))
        kicked = self._try(plan, layout)
        return self._descend(kicked, _SHALLOW, taboo) if kicked else layout

    def _descend(self, layout: Layout, patience: int, taboo: Iterable[Move] = ()) -> Layout:
        """Take each move that gains, until so many in a row do not. None is tried twice."""
        tried = set(taboo)
        while True:
            cutoff = layout.score * (1 - _GAIN)
            fresh = (move for move in self.moves.around(layout) if move not in tried)
            for move in itertools.islice(fresh, patience):
                tried.add(move)
                plan = move.of(layout.plan)
                may_gain = self._scores.get(_key(plan), -math.inf) < cutoff
                if may_gain and (moved := self._try(plan, layout, cutoff)):
                    layout = moved
                    break
            else:
                return layout

    def _try(
        self, plan: Plan, parent: Layout | None = None, cutoff: float = math.inf
    ) -> Layout | None:
        if self.incumbent.deadline.passed:
            raise OutOfTimeError
        layout = complete(self.terms, plan, parent, cutoff, self.incumbent.deadline)
        if len(self._scores) > _REMEMBERED:
            self._scores.clear()
        self._scores[_key(plan)] = layout.score if layout else cutoff
        if layout and layout.score < 1:
            self._offer(layout)
        return layout

    def _offer(self, layout: Layout) -> None:
        objective = objective_of(self.terms, layout)
        sign = -1 if self.terms.instance.maximize else 1
        if sign * (self._objective - objective) > _GAIN * objective:
            self._best, self._objective = layout, objective
        is_slow = self.terms.size >= _SLOW_CHECKS[self.terms.splits]
        if not is_slow or self.incumbent.deadline.steps[0] >= self._next_report:
            self._report()

    def _report(self) -> None:
        if self._best and self.incumbent.offer(self._best, self._objective):
            self._next_report = _REPORT_GROWTH * self.incumbent.deadline.steps[0]


def _key(plan: Plan) -> int:
    loose = plan.loose if plan.links else ()
    return hash((frozenset(plan.hubs), plan.links, loose, plan.forced))
