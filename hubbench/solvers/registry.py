"""The solvers by name. Importing this file imports none of them."""

import contextlib
import difflib
import functools
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, cast

from hubbench.errors import InputError, UnavailableError, unknown
from hubbench.solvers.options import joined, split

if TYPE_CHECKING:
    from hubbench.solvers.interface import Interface


@dataclass(frozen=True)
class Solver:
    package: str
    """The Python package that brings it."""
    quadratic: bool
    """Whether it takes an integer program with a quadratic objective."""
    quadratic_rows: bool = False
    """Whether it also takes quadratic rows, convex or not, and finds the global optimum."""
    takes_start: bool = True
    """Whether it can begin with a given solution."""
    note: str = ""

    @property
    def install(self) -> str:
        return f"pip install {self.package}"


SOLVERS = {
    "highs": Solver("highspy", quadratic=False),
    "scip": Solver("pyscipopt", quadratic=True, quadratic_rows=True),
    "cbc": Solver("cbcbox", quadratic=False),
    "bonmin": Solver(
        "casadi", quadratic=True, takes_start=False, note="proves bounds on convex models only"
    ),
    "cplex": Solver("cplex", quadratic=True, note="free up to 1,000 rows and columns"),
    "gurobi": Solver(
        "gurobipy",
        quadratic=True,
        quadratic_rows=True,
        note="free up to 2,000 rows and columns, 200 if quadratic",
    ),
}

SOLVER_NAMES = tuple(SOLVERS)

DEFAULT_SOLVER = "highs"


def checked_solver(solver: str) -> str:
    """The one spelling of a solver, `highs` or `highs[presolve=off]`, with its options sorted.

    Raises InputError for an unknown solver, an option that cannot be set, or a bad value. A solver
    that is not available cannot be asked about its options; its runs are `unavailable` anyway.
    """
    name, options = split(solver) if isinstance(solver, str) else (solver, {})
    if name not in SOLVER_NAMES:
        raise unknown("solver", name, SOLVER_NAMES)
    with contextlib.suppress(UnavailableError):
        for option, value in options.items():
            _check_option(name, option, value)
    return joined(name, options)


def bare_name(solver: str) -> str:
    """A solver's name without its options."""
    return solver.partition("[")[0]


@functools.cache
def _check_option(name: str, option: str, value: str) -> None:
    names = {known.lower(): known for known in interface(name).option_names()}
    if option not in names.values():
        close = difflib.get_close_matches(option.lower(), names, n=1)
        hint = f" (did you mean {names[close[0]]}?)" if close else ""
        raise InputError(
            f"{name} has no option {option!r} that can be set{hint}. Threads, limits, seeds, gaps, "
            f"tolerances and files are the same for all; `hubbench solvers {name}` lists the rest"
        )
    try:
        interface(name).try_option(option, value)
    except ValueError as reason:
        raise InputError(f"{name} refuses {option}={value}: {reason}") from None


def interface(solver: str) -> "Interface":
    """Import a solver's file, and with it the solver. Raises UnavailableError if it is missing."""
    name = bare_name(solver)
    try:
        return cast("Interface", import_module(f"hubbench.solvers.{name}"))
    except ImportError as error:
        raise UnavailableError(
            f"{name} is not installed ({error}); get it with `{SOLVERS[name].install}`"
        ) from error


def solver_version(solver: str) -> str | None:
    """The version of a solver, or None when it is missing."""
    try:
        return interface(solver).version()
    except UnavailableError:
        return None
