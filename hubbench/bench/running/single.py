"""`hubbench.solve`: one method on one instance, in this process or in one of its own."""

import math
from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from typing import Any

from hubbench.methods import solve as here
from hubbench.methods.general.trial import default_method, try_out
from hubbench.methods.registry import DEFAULT
from hubbench.methods.result import Result
from hubbench.problems.design import Design
from hubbench.problems.problem import Instance
from hubbench.problems.registry import problem_of


def solve(
    instance: Instance,
    method: str | Callable[..., Any] = DEFAULT,
    solver: str | None = None,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    options: Mapping[str, str | float] | None = None,
    start: Design | None = None,
    isolate: bool = False,
) -> Result:
    """Solve an instance and check the answer.

    Args:
        instance: An instance of any problem.
        method: A built-in method's name, or your own: a function, `file.py:name`, `module:name` or
            `exec:` and a command. Options may follow a name in brackets. A problem of your own
            has no `exact`; its default is `linear` if it has that, and otherwise `heuristic`.
        solver: For a method that needs one, such as `scip` or `highs[presolve=off]`. By default
            `highs`.
        time_limit: In seconds. Unless the run is isolated, it relies on the method's goodwill.
        seed: For the method and the solver.
        options: The method's options.
        start: A feasible design to begin with. The result is never worse. A method that cannot use
            one is `unavailable`.
        isolate: Run as the commands do: in a fresh process on one core, which is killed if it
            outlasts the limit and a grace period. It keeps the best design reported by then, and
            an exception in the method becomes the status `crashed`.

    Returns:
        The status, and the design with the checker's value of it.

    Raises:
        InputError: An argument is unknown or out of range, or the start fails the checker.
        KeyboardInterrupt: After Ctrl-C. Its attribute `result` has the best design and bound that
            the method had reported, judged as at a time limit. It is None if Ctrl-C came while
            the run was being prepared or checked.
    """
    run = _isolated if isolate else here.solve
    try:
        return run(
            instance, method, solver, time_limit=time_limit, seed=seed, options=options, start=start
        )
    except KeyboardInterrupt as interrupt:
        here.carrying(interrupt, getattr(interrupt, "result", None))
        raise


def _isolated(
    instance: Instance,
    method: str | Callable[..., Any],
    solver: str | None,
    *,
    time_limit: float | None,
    seed: int,
    options: Mapping[str, object] | None,
    start: Design | None,
) -> Result:
    from hubbench.bench.formats.cell import cell_of
    from hubbench.bench.planning.approach import entries, find_approach
    from hubbench.bench.planning.starts import GIVEN, start_of
    from hubbench.bench.planning.task import Budget, Task
    from hubbench.bench.running.isolation import InterruptedRun, execute

    try_out([instance])
    (entry,) = entries([default_method(instance) if method is DEFAULT else method])
    approach = find_approach(entry, solver, problem_of(instance), options)
    if start is not None:
        approach = replace(approach, start=start_of(instance, start, GIVEN))
    limit = here.checked_time_limit(time_limit)
    budget = Budget(None if math.isinf(limit) else limit)
    task = Task(cell_of(instance), instance, approach, budget, here.checked_seed(seed))
    try:
        return _result(execute(task).record)
    except InterruptedRun as interrupt:
        raise here.carrying(KeyboardInterrupt(), _result(interrupt.run.record)) from None


def _result(record: object) -> Result:
    return Result(**{field.name: getattr(record, field.name) for field in fields(Result)})
