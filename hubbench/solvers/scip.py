"""SCIP, through PySCIPOpt."""

import contextlib
import re
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pyscipopt

from hubbench.arrays import Floats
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

_STOPS = {
    "optimal": Stop.FINISHED,
    "gaplimit": Stop.FINISHED,
    "infeasible": Stop.INFEASIBLE,
    "inforunbd": Stop.INFEASIBLE_OR_UNBOUNDED,
    "timelimit": Stop.TIME_LIMIT,
}

_STEERING = re.compile(
    r"(?!.*(thread|seed|file|feastol|epsilon|hugebound))"
    r"(branching|conflict|cutselection|heuristics|nodeselection|presolving|propagating|separating)/.*"
    r"|constraints/\w+/(sepafreq|propfreq|maxprerounds)|misc/usesymmetry"
    r"|lp/(initalgorithm|resolvealgorithm|pricing|scaling|presolving)"
)


def version() -> str:
    scip = pyscipopt.Model()
    return f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"


def option_names() -> list[str]:
    return list(filter(_STEERING.fullmatch, pyscipopt.Model().getParams()))


def try_option(name: str, value: str) -> None:
    scip = pyscipopt.Model()
    default = scip.getParam(name)
    wanted = as_kind(value, type(default))
    with contextlib.suppress(ValueError, TypeError, OverflowError):
        scip.setParam(name, wanted)
    if scip.getParam(name) != wanted:
        raise ValueError(f"it is not among the values of that option, whose default is {default}")


def minimize(program: Program, limits: Limits) -> Outcome:
    scip = loaded(program, limits)
    best = _reader(scip, len(program.cost))
    if program.start is not None:
        _add_start(scip, program, program.start)
    if improved := limits.improved:
        events = [pyscipopt.SCIP_EVENTTYPE.BESTSOLFOUND]
        scip.attachEventHandlerCallback(lambda *_: improved(best()), events)
    if bounded := limits.bounded:
        events = [pyscipopt.SCIP_EVENTTYPE.DUALBOUNDIMPROVED]
        scip.attachEventHandlerCallback(lambda *_: bounded(scip.getDualbound()), events)
    started = time.perf_counter()
    scip.setParam("limits/time", limits.seconds)
    scip.optimize()
    status = scip.getStatus()
    if status == "userinterrupt":  # SCIP catches Ctrl-C
        raise KeyboardInterrupt
    if status not in _STOPS:
        raise SolverError("scip", status)
    values = best() if scip.getNSols() else None
    outcome = Outcome(_STOPS[status], values, scip.getDualbound(), started)
    scip.setLogfile(None)
    return outcome


def loaded(program: Program, limits: Limits) -> Any:
    """A SCIP that holds the program, under the common conditions."""
    scip = pyscipopt.Model()
    scip.hideOutput()
    if limits.log:
        with in_ascii(limits.log) as name:
            scip.setLogfile(name)
    with mps_file(program) as path:
        _add_row_products(program, path)
        with in_ascii(path) as name:
            scip.readProblem(name)
    for option, value in limits.options.items():
        scip.setParam(option, as_kind(value, type(scip.getParam(option))))
    scip.setParams(
        {
            "lp/threads": 1,
            "randomization/randomseedshift": limits.seed,
            "limits/gap": RELATIVE_GAP,
            "limits/absgap": ABSOLUTE_GAP,
        }
    )
    return scip


def _add_row_products(program: Program, path: Path) -> None:
    """Give the MPS file a section for each quadratic row, which HiGHS cannot write."""
    lines = []
    for row, *products in program.products_by_row():
        lines.append(f"QCMATRIX r{row}")
        terms = zip(*(part.tolist() for part in products), strict=True)
        lines += (f"    c{a}  c{b}  {coefficient!r}" for coefficient, a, b in terms)
    if lines:
        path.write_text(path.read_text().replace("ENDATA", "\n".join([*lines, "ENDATA"])))


def _add_start(scip: Any, program: Program, start: Floats) -> None:
    """The one variable that is not ours stands for the objective's products."""
    values = {f"c{k}": value for k, value in enumerate(start.tolist())}
    products = 0.0 if program.products is None else float(start @ (program.products @ start))
    solution = scip.createSol()
    for variable in scip.getVars():
        scip.setSolVal(solution, variable, values.get(variable.name, products))
    scip.addSol(solution)


def _reader(scip: Any, columns: int) -> Callable[[], Floats]:
    """A function that gives the best solution so far.

    SCIP orders the variables by type, and adds one for a quadratic objective.
    """
    by_name = {variable.name: variable for variable in scip.getVars()}
    variables = [by_name[f"c{k}"] for k in range(columns)]

    def best() -> Floats:
        solution = scip.getBestSol()
        return np.array([scip.getSolVal(solution, variable) for variable in variables])

    return best
