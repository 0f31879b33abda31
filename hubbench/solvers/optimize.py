"""Solve a program on any solver, so that the same gaps mean the same on all of them.

Solvers' tolerances are absolute, so they go wrong on objectives near 1e10 and near 1e-6 alike.
Each therefore sees the objective times a power of two, which changes no digit.
"""

import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.sparse import block_diag, csr_array

from hubbench.arrays import Floats
from hubbench.errors import UnavailableError
from hubbench.solvers import highs, options
from hubbench.solvers.interface import (
    ABSOLUTE_GAP,
    RELATIVE_GAP,
    Limits,
    Outcome,
    SolverError,
    Stop,
)
from hubbench.solvers.program import Program
from hubbench.solvers.registry import SOLVERS, bare_name, interface

_COMFORTABLE = 2.0**14
"""The size to which the largest coefficient is scaled, or failing that the optimum."""

_LARGEST = 2.0**46
"""No coefficient is scaled past this: solvers take 1e15 for an error and 1e20 for infinity."""

_ROUNDING = 1e-13
"""A sum that is no more than this share of its terms is 0."""

_NOISE = 1e-11
"""So is a variable that is no larger than this."""

_BETWEEN_BOUNDS = 0.05  # seconds


def optimize(program: Program, solver: str, limits: Limits) -> Outcome:
    """The outcome of `solver`, which may have options, in the program's own sense and units."""
    solver, chosen = options.split(solver)
    limits = replace(limits, options=chosen, improved=_if_better(program, limits.improved))
    if program.row_products is not None:
        require_quadratic_rows(solver)
    if program.products is not None:
        require_quadratic(solver)
    scale = _first_scale(program)
    outcome = _scaled(program, solver, limits, scale)
    # One prohibitive cost can push all that matters below the tolerances, or drown it in rounding.
    # Then look closer, and where that does not help, believe no bound.
    while outcome.values is not None and program.coefficients().size:
        matters = abs(objective(program, outcome)) or program.coefficients().min()
        if matters >= _least_clear(program, scale):
            break
        program = _capped(program, matters)
        closer = _power_of_two(min(_COMFORTABLE / matters, _LARGEST / program.coefficients().max()))
        if closer <= scale or outcome.stop is not Stop.FINISHED:
            return replace(outcome, bound=None)
        scale = closer
        again = _scaled(program, solver, limits, scale)
        if again.values is None:
            return replace(outcome, stop=Stop.TIME_LIMIT, bound=None)
        outcome = replace(again, started=outcome.started)
    return outcome


def objective(program: Program, outcome: Outcome) -> float:
    """The value of the outcome's solution."""
    assert outcome.values is not None
    return total(program.terms(outcome.values))


def total(terms: Floats) -> float:
    """The sum of the terms, and exactly 0 where they cancel but for rounding."""
    result = math.fsum(terms)
    return result if abs(result) > _ROUNDING * np.abs(terms).sum() else 0.0


def relaxation_duals(program: Program, limits: Limits) -> Floats | None:
    """The sizes of the linear relaxation's duals, unless it is infeasible or time runs out.

    They are always HiGHS's. Duals are not unique, and so all solvers get the same ones.
    """
    scale = _first_scale(program)
    duals = highs.row_duals(_minimizing(program, -scale if program.maximize else scale), limits)
    return None if duals is None else np.abs(duals) / scale


def require_quadratic(solver: str) -> None:
    if not SOLVERS[bare_name(solver)].quadratic:
        able = ", ".join(name for name, other in SOLVERS.items() if other.quadratic)
        raise UnavailableError(f"{solver} solves no quadratic integer programs; these do: {able}")


def require_quadratic_rows(solver: str) -> None:
    if not SOLVERS[bare_name(solver)].quadratic_rows:
        able = ", ".join(name for name, other in SOLVERS.items() if other.quadratic_rows)
        raise UnavailableError(
            f"{solver} proves no optimum with products of variables in the rows; these do: {able}"
        )


def start_up(solver: str) -> None:
    """Load the solver and let it solve a trifle, so that no timed run pays for either."""
    one = np.ones(1)
    trifle = Program(
        cost=one,
        lower=0 * one,
        upper=2 * one,
        integer=one > 0,
        matrix=csr_array(np.ones((1, 1))),
        row_lower=one,
        row_upper=np.inf * one,
    )
    optimize(trifle, solver, Limits())


def _scaled(program: Program, solver: str, limits: Limits, scale: float) -> Outcome:
    factor = -scale if program.maximize else scale
    if limits.bounded:
        limits = replace(limits, bounded=_if_tighter(program, factor, limits.bounded))
    outcome = interface(solver).minimize(_minimizing(program, factor), limits)
    if outcome.stop is Stop.INFEASIBLE_OR_UNBOUNDED:
        outcome = Outcome(_without_objective(program, solver, limits), started=outcome.started)
    if outcome.values is not None:
        outcome = replace(outcome, values=_tidy(program, outcome.values))
    if outcome.stop is Stop.INFEASIBLE or outcome.bound is None or not abs(outcome.bound) < 1e19:
        return replace(outcome, bound=None)
    bound = outcome.bound / factor
    # No relative gap closes at 0, so there the absolute one decides.
    if outcome.values is not None and objective(program, outcome) == 0:
        rounding = _ROUNDING * np.abs(program.terms(outcome.values)).sum()
        if abs(bound) <= 10 * ABSOLUTE_GAP / scale + rounding:
            bound = 0.0
    return replace(outcome, bound=bound)


def _without_objective(program: Program, solver: str, limits: Limits) -> Stop:
    """Settle "infeasible or unbounded": what has no objective is not unbounded."""
    if (np.isfinite(program.lower) & np.isfinite(program.upper)).all():
        return Stop.INFEASIBLE
    rows = replace(program, cost=0 * program.cost, products=None, constant=0.0, maximize=False)
    stop = interface(solver).minimize(rows, replace(limits, improved=None, bounded=None)).stop
    if stop is Stop.FINISHED:
        raise SolverError(solver, "unbounded")
    return stop if stop is Stop.TIME_LIMIT else Stop.INFEASIBLE


def _tidy(program: Program, values: Floats) -> Floats:
    """A solver's values without the constant's column, and with whole numbers and noise rounded."""
    values = values[: len(program.cost)]
    return np.where(program.integer | (abs(values) <= _NOISE), values.round(), values)


def _if_better(
    program: Program, improved: Callable[[Floats], None] | None
) -> Callable[[Floats], None] | None:
    """Pass on only what beats all before it: solvers repeat themselves, as does a second solve."""
    if improved is None:
        return None
    sign, best = -1 if program.maximize else 1, math.inf

    def offer(values: Floats) -> None:
        nonlocal best
        values = _tidy(program, values)
        if (value := sign * float(program.terms(values).sum())) < best:
            best = value
            improved(values)

    return offer


def _if_tighter(
    program: Program, factor: float, bounded: Callable[[float], None]
) -> Callable[[float], None]:
    """Pass on a few of the solver's bounds, in the program's units, if they can be believed."""
    least, best, due = _least_clear(program, abs(factor)), -math.inf, 0.0

    def offer(bound: float) -> None:
        nonlocal best, due
        is_clear = least <= abs(bound / factor) and abs(bound) < 1e19
        if is_clear and bound > best and time.perf_counter() >= due:
            best, due = bound, time.perf_counter() + _BETWEEN_BOUNDS
            bounded(bound / factor)

    return offer


def _least_clear(program: Program, scale: float) -> float:
    """The smallest objective that neither the tolerances nor rounding blur."""
    blur = _ROUNDING * float(program.coefficients().max(initial=0))
    return max(1 / scale, blur / RELATIVE_GAP)


def _capped(program: Program, value: float) -> Program:
    """Lower prohibitive costs to where they still are so, beside a solution of this size.

    Presolve adds and subtracts them, which wipes out the last digits of everything else.
    Lowering the cost of a column that is never negative keeps every bound valid. One that need not
    be whole keeps more, since a small share of it should be prohibitive too.
    """
    sign = -1 if program.maximize else 1
    cap = 2**10 * (value + program.coefficients(sign=-sign).sum())
    caps = np.where(program.lower < 0, np.inf, np.where(program.integer, cap, 2**8 * cap))
    if (products := program.products) is not None and (program.lower >= 0).all():
        products = products.copy()
        products.data = sign * np.minimum(sign * products.data, cap)
    return replace(program, cost=sign * np.minimum(sign * program.cost, caps), products=products)


def _minimizing(program: Program, factor: float) -> Program:
    """The objective times `factor`. A constant becomes a column fixed at 1."""
    products = None if program.products is None else program.products * factor
    scaled = replace(program, cost=program.cost * factor, products=products, maximize=False)
    if not program.constant:
        return scaled
    return replace(
        scaled,
        cost=np.r_[scaled.cost, program.constant * factor],
        lower=np.r_[program.lower, 1.0],
        upper=np.r_[program.upper, 1.0],
        integer=np.r_[program.integer, False],
        matrix=_padded(program.matrix, rows=0),
        products=None if products is None else _padded(products, rows=1),
        constant=0.0,
        start=None if program.start is None else np.r_[program.start, 1.0],
    )


def _padded(matrix: csr_array, rows: int) -> csr_array:
    """The matrix with an empty column more, and so many empty rows."""
    padded: csr_array = block_diag([matrix, csr_array((rows, 1))], format="csr")
    return padded


def _first_scale(program: Program) -> float:
    return _power_of_two(_COMFORTABLE / (program.coefficients().max(initial=0) or 1))


def _power_of_two(value: float) -> float:
    return math.ldexp(1.0, math.floor(math.log2(value)))
