"""Gurobi, through gurobipy."""

import contextlib
import functools
import io
import re
import time
from collections.abc import Callable
from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB
from scipy.sparse import csr_array

from hubbench.errors import UnavailableError
from hubbench.solvers.interface import (
    ABSOLUTE_GAP,
    RELATIVE_GAP,
    Limits,
    Outcome,
    SolverError,
    Stop,
)
from hubbench.solvers.options import as_kind
from hubbench.solvers.program import Program

_STOPS = {
    GRB.OPTIMAL: Stop.FINISHED,
    GRB.INFEASIBLE: Stop.INFEASIBLE,
    GRB.INF_OR_UNBD: Stop.INFEASIBLE_OR_UNBOUNDED,
    GRB.TIME_LIMIT: Stop.TIME_LIMIT,
}

_STEERING = re.compile(
    r"\w*(Cuts|Passes|Focus)|(Pre|Agg|ImproveStart|NoRelHeur)\w+|(Node)?Method|Heuristics|RINS"
    r"|(SubMIP|MinRel|ZeroObj)Nodes|BranchDir|VarBranch|Symmetry|Disconnected|DegenMoves"
    r"|ScaleFlag|SimplexPricing|OBBT"
)


def version() -> str:
    return ".".join(map(str, gurobipy.gurobi.version()))


def option_names() -> list[str]:
    return list(filter(_STEERING.fullmatch, dir(GRB.Param)))


def try_option(name: str, value: str) -> None:
    """Gurobi would take the nearest value that is in range."""
    with gurobipy.Model(env=_environment()) as model:
        _, kind, _, least, most, _ = model.getParamInfo(name)
    if not least <= as_kind(value, kind) <= most:
        raise ValueError(f"it takes values from {least} to {most}")


def minimize(program: Program, limits: Limits) -> Outcome:
    with loaded(program, limits) as model:
        started = time.perf_counter()
        model.Params.TimeLimit = limits.seconds
        try:
            model.optimize(limits.improved and _watcher(model.getVars(), limits))
        except gurobipy.GurobiError as error:
            if error.errno != GRB.Error.SIZE_LIMIT_EXCEEDED:
                raise
            raise UnavailableError(
                "the free licence of gurobi stops at 2,000 rows or columns, "
                f"and at 200 columns if quadratic; {program.size}"
            ) from None
        if model.Status == GRB.INTERRUPTED:  # Gurobi catches Ctrl-C
            raise KeyboardInterrupt
        if model.Status not in _STOPS:
            raise SolverError("gurobi", model.Status)
        values = np.array(model.getAttr("X")) if model.SolCount else None
        return Outcome(_STOPS[model.Status], values, getattr(model, "ObjBound", None), started)


def loaded(program: Program, limits: Limits) -> Any:
    """A Gurobi model of the program, under the common conditions."""
    model = gurobipy.Model(env=_environment())
    if limits.log:
        model.Params.LogToConsole = 0
        model.Params.OutputFlag = 1
        model.Params.LogFile = str(limits.log)
    for name, value in limits.options.items():
        model.setParam(name, as_kind(value, model.getParamInfo(name)[1]))
    model.Params.Threads = 1
    model.Params.Seed = limits.seed
    model.Params.MIPGap = RELATIVE_GAP
    model.Params.MIPGapAbs = ABSOLUTE_GAP
    kinds = np.where(program.integer, GRB.INTEGER, GRB.CONTINUOUS)
    v = model.addMVar(len(kinds), program.lower, program.upper, vtype=kinds)
    if program.start is not None:
        v.Start = program.start
    lower, upper = program.row_lower, program.row_upper
    products = {
        row: csr_array((coefficients, (a, b)), shape=(len(kinds), len(kinds)))
        for row, coefficients, a, b in program.products_by_row()
    }
    is_linear = ~np.isin(np.arange(len(lower)), list(products))
    for sense, rows, side in (
        ("=", lower == upper, upper),
        ("<", (lower != upper) & np.isfinite(upper), upper),
        (">", (lower != upper) & np.isfinite(lower), lower),
    ):
        model.addMConstr(program.matrix[rows & is_linear], v, sense, side[rows & is_linear])
        for row in np.flatnonzero(rows & ~is_linear).tolist():
            linear = program.matrix[[row]].toarray()[0]
            model.addMQConstr(products[row], linear, sense, side[row], v, v, v)
    model.setMObjective(program.products, program.cost, 0.0, v, v, v)
    model.update()
    return model


def _watcher(variables: Any, limits: Limits) -> Callable[[Any, int], None]:
    def watch(model: Any, where: int) -> None:
        if where == GRB.Callback.MIPSOL and limits.improved:
            limits.improved(np.array(model.cbGetSolution(variables)))
        elif where == GRB.Callback.MIP and limits.bounded:
            limits.bounded(model.cbGet(GRB.Callback.MIP_OBJBND))

    return watch


@functools.cache
def _environment() -> Any:
    """One for the process, because starting it checks out a licence.

    It reads `gurobi.env` in the current folder. That may name the licence, and may set no more.
    """
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            environment = gurobipy.Env(params={"OutputFlag": 0})
            environment.resetParams()
            environment.setParam("OutputFlag", 0)
    except gurobipy.GurobiError as error:
        raise UnavailableError(
            f"gurobi has no usable licence: {error}. The free one expires, and "
            "`pip install --upgrade gurobipy` brings a new one"
        ) from None
    return environment
