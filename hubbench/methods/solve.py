"""Run one method on one instance, in this process."""

import functools
import math
import time
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from hubbench.errors import InputError, UnavailableError
from hubbench.methods.external.functions import Own, choose_own
from hubbench.methods.external.options import changed_choices, spelled, split_options
from hubbench.methods.general.trial import default_method
from hubbench.methods.incumbents import INTERRUPTED, Arrival, settle, thinned
from hubbench.methods.method import Chosen, Settings
from hubbench.methods.registry import DEFAULT, built_in, find_method
from hubbench.methods.result import Claim, Result, Status
from hubbench.problems.design import Design
from hubbench.problems.problem import Instance, Problem
from hubbench.problems.registry import check, problem_of
from hubbench.solvers.registry import DEFAULT_SOLVER, checked_solver

_LARGEST_SEED = 2_000_000_000  # the most that every solver takes
_HOW_TO_TAKE_A_START = "; a function needs the parameter start, and a program {start}"


def solve(
    instance: Instance, method: Own = DEFAULT, solver: str | None = None, **conditions: Any
) -> Result:
    """Solve an instance and check the answer. The keywords are those of `set_up`."""
    return prepare(instance, method, solver, **conditions)()


def carrying(interrupt: KeyboardInterrupt, result: Result | None) -> KeyboardInterrupt:
    """Python ends as after Ctrl-C only on this very class, so the result is no subclass's field."""
    vars(interrupt)["result"] = result
    return interrupt


def prepare(
    instance: Instance, method: Own, solver: str | None, **conditions: Any
) -> Callable[[], Result]:
    """Do everything that is not timed, and return the timed rest."""
    attempt = set_up(instance, method, solver, **conditions)
    name, solver = attempt.chosen.name, attempt.settings.solver

    def unavailable(reason: object) -> Result:
        return Result(status=Status.UNAVAILABLE, method=name, solver=solver, message=str(reason))

    def timed() -> Result:
        arrivals: list[Arrival] = []
        bounds: deque[float | None] = deque([None], maxlen=1)
        settled = functools.partial(settle, instance, method=name, solver=solver)
        start = time.perf_counter()
        try:
            claim = attempt.run(
                lambda design: arrivals.append(Arrival(_since(start), design)), bounds.append
            )
        except UnavailableError as reason:
            return unavailable(reason)
        except KeyboardInterrupt as interrupt:
            claim = Claim(bound=bounds[0], message=INTERRUPTED)
            carrying(interrupt, settled(claim, arrivals[:], seconds=_since(start)))
            raise
        return settled(claim, arrivals[:], seconds=_since(start))

    try:
        attempt.warm_up()
    except UnavailableError as reason:
        refusal = unavailable(reason)
        return lambda: refusal
    return timed


@dataclass(frozen=True)
class Attempt:
    """One run, whose clock someone else keeps. Both steps may raise `UnavailableError`."""

    instance: Instance
    chosen: Chosen
    settings: Settings

    def warm_up(self) -> None:
        if self.settings.start and not self.chosen.method.takes_start:
            hint = "" if self.chosen.name in built_in() else _HOW_TO_TAKE_A_START
            raise UnavailableError(f"{self.chosen.name} cannot use a start{hint}")
        if self.chosen.method.warm_up:
            import_module("numpy.ma")  # which the first `np.unique` would
            self.chosen.method.warm_up(self.instance, self.settings)

    def run(
        self,
        report: Callable[[Design], None],
        report_bound: Callable[[float], None] = lambda _: None,
    ) -> Claim:
        settings = replace(
            self.settings,
            deadline=time.perf_counter() + self.settings.time_limit,
            report=thinned(self.instance, report),
            report_bound=report_bound,
        )
        if settings.start:  # so that the result is never worse
            settings.report(settings.start)
        return self.chosen.method.run(self.instance, settings)


def set_up(
    instance: Instance,
    method: Own,
    solver: str | None,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    options: Mapping[str, object] | None = None,
    log: Path | None = None,
    start: Design | None = None,
) -> Attempt:
    """Check what a run is given, and load its method. Raises `InputError`."""
    method = default_method(instance) if method is DEFAULT else method
    chosen = choose(method, problem_of(instance), options or {})
    defaults = {option: values[0] for option, values in chosen.method.options.items()}
    if start is not None:
        value_of_start(instance, start)
    settings = Settings(
        solver=solver_for(solver, needed=chosen.method.needs_solver),
        time_limit=checked_time_limit(time_limit),
        seed=checked_seed(seed),
        options=defaults | chosen.options,
        log=log,
        start=start,
    )
    return Attempt(instance, chosen, settings)


def choose(method: Own, problem: Problem, options: Mapping[str, object]) -> Chosen:
    """Any method, with the options in its name's brackets and those that are given beside it."""
    texts = {option: spelled(value) for option, value in options.items()}
    if isinstance(method, str):
        method, written = split_options(method)
        texts = written | texts
    if not (isinstance(method, str) and method in built_in()):
        return choose_own(method, texts, built_in())
    found = find_method(method, problem)
    return Chosen(method, found, changed_choices(method, texts, found.options))


def solver_for(solver: str | None, *, needed: bool) -> str | None:
    """The solver that a run uses: none where the method needs none."""
    chosen = DEFAULT_SOLVER if solver is None else checked_solver(solver)
    return chosen if needed else None


def value_of_start(instance: Instance, start: Design, what: str = "the start") -> float:
    """Raises `InputError` with the checker's reasons, unless the design is feasible."""
    verdict = check(instance, start)
    if verdict.objective is None:
        raise InputError(f"{what} fails the checker: {'; '.join(verdict.violations[:3])}")
    return verdict.objective


def checked_time_limit(seconds: float | None) -> float:
    if seconds is None:
        return math.inf
    if isinstance(seconds, Real) and not isinstance(seconds, bool) and seconds > 0:
        return float(seconds)
    raise InputError(f"the time limit must be a number of seconds above 0, not {seconds!r}")


def checked_seed(seed: int) -> int:
    if isinstance(seed, Integral) and 0 <= seed <= _LARGEST_SEED:
        return int(seed)
    raise InputError(f"the seed must be a whole number from 0 to {_LARGEST_SEED}, not {seed!r}")


def _since(start: float) -> float:
    return time.perf_counter() - start
