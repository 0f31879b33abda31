"""CPLEX, the paper's linear solver."""

import functools
import math
import re
import time
from collections.abc import Callable
from typing import Any, TextIO

import cplex
import numpy as np

from hubbench.arrays import Floats
from hubbench.errors import UnavailableError
from hubbench.solvers.highs import mps_file
from hubbench.solvers.interface import (
    ABSOLUTE_GAP,
    RELATIVE_GAP,
    Limits,
    Outcome,
    SolverError,
    Stop,
)
from hubbench.solvers.options import as_kind
from hubbench.solvers.paths import in_ascii
from hubbench.solvers.program import Program

_LICENCE_TOO_SMALL = 1016
_NOT_CONVEX = 5002

_STOPS = {
    "optimal": Stop.FINISHED,
    "MIP_optimal": Stop.FINISHED,
    "optimal_tolerance": Stop.FINISHED,
    "infeasible": Stop.INFEASIBLE,
    "MIP_infeasible": Stop.INFEASIBLE,
    "infeasible_or_unbounded": Stop.INFEASIBLE_OR_UNBOUNDED,
    "MIP_infeasible_or_unbounded": Stop.INFEASIBLE_OR_UNBOUNDED,
    "abort_time_limit": Stop.TIME_LIMIT,
    "MIP_time_limit_feasible": Stop.TIME_LIMIT,
    "MIP_time_limit_infeasible": Stop.TIME_LIMIT,
}

_STEERING = re.compile(
    r"(emphasis|preprocessing|mip\.cuts|mip\.polishafter|mip\.strategy(?!\.file))\.\w+"
    r"|mip\.limits\.(\w*cut\w*|(gomory|probe|repair|strong)\w+)|simplex\.[pd]gradient"
)


class _Watcher:
    """Reads the incumbent as CPLEX tells its progress. Seeing candidates would change presolve."""

    def __init__(
        self, improved: Callable[[Floats], None], bounded: Callable[[float], None] | None
    ) -> None:
        self._improved, self._bounded, self._best = improved, bounded, math.inf

    def invoke(self, context: Any) -> None:
        known = context.get_int_info(context.info.feasible)
        if known and (value := context.get_incumbent_objective()) < self._best:
            self._best = value
            self._improved(np.array(context.get_incumbent()))
        if self._bounded:
            self._bounded(context.get_double_info(context.info.best_bound))


def version() -> str:
    return str(cplex.__version__)


def option_names() -> list[str]:
    with cplex.Cplex() as model:
        names = [repr(found).removeprefix("parameters.") for found, _ in model.parameters.get_all()]
    return list(filter(_STEERING.fullmatch, names))


def try_option(name: str, value: str) -> None:
    with cplex.Cplex() as model:
        model.set_error_stream(None)
        try:
            _set(model, name, value)
        except (cplex.exceptions.CplexError, TypeError, OverflowError):
            raise ValueError(" ".join(_parameter(model, name).help().split())) from None


def minimize(program: Program, limits: Limits) -> Outcome:
    with limits.open_log() as log, loaded(program, limits, log) as model:
        if program.start is not None and program.integer.any():
            names = [f"c{k}" for k in range(len(program.start))]
            model.MIP_starts.add(
                [names, program.start.tolist()], model.MIP_starts.effort_level.auto
            )
        if limits.improved and program.integer.any():
            model.set_callback(
                _Watcher(limits.improved, limits.bounded),
                cplex.callbacks.Context.id.global_progress,
            )
        started = time.perf_counter()
        try:
            _solve(model, limits)
        except cplex.exceptions.CplexSolverError as error:
            if error.args[2] != _LICENCE_TOO_SMALL:
                raise
            raise UnavailableError(
                f"the free licence of cplex stops at 1,000 rows or columns; {program.size}"
            ) from None
        solution = model.solution
        status = solution.status[solution.get_status()]
        if status == "MIP_abort_feasible" or status == "MIP_abort_infeasible":
            raise KeyboardInterrupt
        if status not in _STOPS:
            raise SolverError("cplex", status)
        stop = _STOPS[status]
        values = np.array(solution.get_values()) if solution.is_primal_feasible() else None
        is_integer = model.get_problem_type() in (model.problem_type.MILP, model.problem_type.MIQP)
        # "MIP_optimal" is a proof with no gap, but presolve may end it and leave an older bound.
        if is_integer and status != "MIP_optimal":
            return Outcome(stop, values, solution.MIP.get_best_objective(), started)
        bound = solution.get_objective_value() if stop is Stop.FINISHED else None
        return Outcome(stop, values, bound, started)


def loaded(program: Program, limits: Limits, log: TextIO) -> Any:
    """A CPLEX that holds the program, under the common conditions."""
    model = cplex.Cplex()
    model.parameters.reset()  # it starts with what ILOG_CPLEX_PARAMETER_FILE and the like set
    for stream in ("log", "results", "warning", "error"):
        getattr(model, f"set_{stream}_stream")(log)
    with mps_file(program) as path, in_ascii(path) as name:
        model.read(name)
    for option, value in limits.options.items():
        _set(model, option, value)
    parameters = model.parameters
    parameters.threads.set(1)
    parameters.randomseed.set(limits.seed)
    parameters.mip.tolerances.mipgap.set(RELATIVE_GAP)
    parameters.mip.tolerances.absmipgap.set(ABSOLUTE_GAP)
    return model


def _solve(model: Any, limits: Limits) -> None:
    """CPLEX takes products of continuous variables that are not convex only when it is told to."""
    target = model.parameters.optimalitytarget
    model.parameters.timelimit.set(limits.seconds)
    try:
        model.solve()
    except cplex.exceptions.CplexSolverError as error:
        if error.args[2] != _NOT_CONVEX or target.get() == target.values.optimal_global:
            raise
        target.set(target.values.optimal_global)
        _solve(model, limits)


def _parameter(model: Any, name: str) -> Any:
    return functools.reduce(getattr, name.split("."), model.parameters)


def _set(model: Any, name: str, value: str) -> None:
    parameter = _parameter(model, name)
    parameter.set(as_kind(value, parameter.type()))
