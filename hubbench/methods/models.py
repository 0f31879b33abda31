"""The methods that hand one Pyomo model to a solver."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from hubbench.arrays import Floats
from hubbench.errors import InputError, UnavailableError
from hubbench.formulations.complete.choice import four_index, quadratic, textbook
from hubbench.formulations.draft import Model
from hubbench.formulations.export import add_true_lengths, spell_out
from hubbench.formulations.star.linear import compact, linear
from hubbench.formulations.star.nonlinear import nonlinear
from hubbench.methods.compiled import Compiled, Formulation
from hubbench.methods.method import RELAX, Method, Settings
from hubbench.methods.near_misses import forbidding, is_flattered
from hubbench.methods.registry import find_formulation
from hubbench.methods.result import Claim
from hubbench.problems.problem import Instance
from hubbench.problems.registry import check, problem_of
from hubbench.problems.tolerance import VALUE, relative_gap
from hubbench.solvers.cutoff import until
from hubbench.solvers.interface import Limits, Outcome, Stop
from hubbench.solvers.optimize import (
    objective,
    optimize,
    require_quadratic,
    require_quadratic_rows,
    start_up,
)
from hubbench.solvers.program import Program
from hubbench.solvers.registry import SOLVERS, bare_name

TIME_IS_UP = "the time limit was reached"
_AT_THE_EDGE = "the solver passes a limit by less than its tolerance, which leaves a gap"
_COLD = "the solver found no solution of this model with the start's design, and began without"

# A solver lets a value be off by about 1e-6, and takes a coefficient of 1e-9 for 0.
_PROHIBITIVE = 1e4
"""A cost of so many times a design's value can spoil the solver's figure for that value."""
_LENIENT = 1e6
"""So can a row whose coefficients differ by this factor. It may also let a faulty design pass."""
_UNPROVABLE = 1e8
"""With this factor, the solver may also cut off good designs."""
_TOO_LARGE = 1e15
"""Solvers refuse such a coefficient in a row."""
_CANCELLED = 1e-12
"""Where an objective's terms cancel, this share of their sizes is rounding."""
_WHOLE = 1e-7
"""A relaxation's value within this of a whole number is one."""


def solve_model(
    formulation: Formulation, instance: Instance, settings: Settings, *, relax: bool = False
) -> Claim:
    """Build the model and solve it, or only its linear relaxation."""
    start = time.perf_counter()
    compiled = until(settings.deadline, partial(Compiled.of, formulation, instance))
    if compiled is None or not settings.remaining:
        return Claim(message=TIME_IS_UP, build_seconds=time.perf_counter() - start)
    span = compiled.program.row_span()
    if span > _UNPROVABLE and abs(compiled.program.matrix).max() >= _TOO_LARGE:
        raise UnavailableError(_too_wide(span, "for a solver; heuristic takes such data"))
    if relax:
        outcome = _relaxation(compiled, settings)
    else:
        if span > _UNPROVABLE:
            settings = replace(settings, report_bound=lambda _: None)
        compiled = _with_start(compiled, settings)
        outcome = _within_limits(compiled, settings, lenient=span > _LENIENT)
    claim = Claim(
        bound=outcome.bound,
        infeasible=outcome.stop is Stop.INFEASIBLE,
        message=why_open(outcome, settings),
        build_seconds=outcome.started - start,
        note=_COLD if settings.start and compiled.program.start is None else "",
    )
    if outcome.values is not None:
        design, value = compiled.design(outcome.values), objective(compiled.program, outcome)
        claim = replace(claim, design=design, objective=value)
        if is_flattered(instance, design, value):
            claim = replace(claim, objective=None, message=claim.message or _AT_THE_EDGE)
        if problem_of(instance).is_own:
            claim = _without_rounding(claim, instance, compiled.program.terms(outcome.values))
    elif relax and outcome.stop is Stop.FINISHED:
        claim = replace(claim, message=claim.message or "the bound of the linear relaxation")
    return _believable(claim, compiled, span)


def _with_start(compiled: Compiled, settings: Settings) -> Compiled:
    """Fix the start's variables and let the solver find the others, which makes a warm start."""
    if settings.start is None or (fixed := compiled.fixed_to(settings.start)) is None:
        return compiled
    values = run_solver(fixed, settings).values
    return replace(compiled, program=replace(compiled.program, start=values))


def _relaxation(compiled: Compiled, settings: Settings) -> Outcome:
    """The outcome of the linear relaxation. It has values only if they are a design's."""
    program = compiled.program
    if program.products is not None or program.row_products is not None:
        raise UnavailableError("this model is quadratic, so it has no linear relaxation")
    outcome = run_solver(replace(program, integer=np.zeros_like(program.integer)), settings)
    if (values := outcome.values) is None:
        return outcome
    is_whole = (abs(values - values.round())[program.integer] <= _WHOLE).all()
    if is_whole and forbidding(compiled, values) is None:
        return replace(outcome, values=np.where(program.integer, values.round(), values))
    return replace(outcome, values=None)


def _without_rounding(claim: Claim, instance: Instance, terms: Floats) -> Claim:
    """A user's objective can be a difference near 0, where rounding is a large share of it."""
    assert claim.design is not None
    value, rounding = check(instance, claim.design).objective, _CANCELLED * abs(terms).sum()

    def settled(figure: float | None) -> float | None:
        if figure is None or value is None or relative_gap(figure, value) <= VALUE:
            return figure
        return value if abs(figure - value) <= rounding else figure

    return replace(claim, objective=settled(claim.objective), bound=settled(claim.bound))


def _believable(claim: Claim, compiled: Compiled, span: float) -> Claim:
    """The claim without what the solver's tolerances cannot support at this model's scale."""
    if span > _UNPROVABLE:
        message = _too_wide(span, "for a solver's proof")
        claim = replace(claim, bound=None, infeasible=False, message=message)
    if claim.design is None or claim.objective is None:
        return claim
    dearest = compiled.program.coefficients().max(initial=0)
    if span <= _LENIENT and dearest <= _PROHIBITIVE * abs(claim.objective):
        return claim
    value = check(compiled.instance, claim.design).objective
    if span <= _LENIENT and (value is None or dearest <= _PROHIBITIVE * abs(value)):
        return claim
    design = None if value is None else claim.design
    message = claim.message or "the model's numbers lie too far apart for the solver's tolerances"
    return replace(claim, design=design, objective=None, message=message)


def _too_wide(span: float, purpose: str) -> str:
    return f"two numbers in a row of the model differ by a factor of {span:.0e}, too much {purpose}"


def _within_limits(compiled: Compiled, settings: Settings, *, lenient: bool) -> Outcome:
    """Solve. Solvers are more lenient than the checker, so forbid what they miss, and repeat."""

    def report(values: Floats) -> None:
        design = compiled.design(values)
        if check(compiled.instance, design) if lenient else not forbidding(compiled, values):
            settings.report(design)

    program = compiled.program
    first = outcome = run_solver(program, settings, report)
    while outcome.values is not None and (row := forbidding(compiled, outcome.values)):
        if not settings.remaining:
            return Outcome(Stop.TIME_LIMIT, None, outcome.bound, first.started)
        program = program.with_row(*row)
        outcome = run_solver(program, settings, report)
    return replace(outcome, started=first.started)


def run_solver(
    program: Program, settings: Settings, improved: Callable[[Floats], None] | None = None
) -> Outcome:
    """Solve on the run's solver, which hands `improved` each better solution if it can.

    With `improved` the program is the whole problem, so its bounds are reported too.
    """
    assert settings.solver is not None
    bounded = settings.report_bound if improved else None
    watched = replace(limits(settings), improved=improved, bounded=bounded)
    return optimize(program, settings.solver, watched)


def limits(settings: Settings) -> Limits:
    return Limits(settings.deadline, settings.seed, settings.log)


def why_open(outcome: Outcome, settings: Settings) -> str:
    if outcome.stop is Stop.TIME_LIMIT:
        return TIME_IS_UP
    if outcome.stop is Stop.FINISHED and outcome.bound is None:
        return f"{settings.solver} finished, but proves no bound on this model"
    return ""


def warm_up(_: Instance, settings: Settings) -> None:
    assert settings.solver is not None
    start_up(settings.solver)


def model_method(formulation: Formulation, *, relaxes: bool = True) -> Method:
    """The method that hands a formulation to any solver that can take it."""

    def run(instance: Instance, settings: Settings) -> Claim:
        relax = relaxes and settings.options.get(RELAX) == "true"
        if settings.start and relax:
            raise UnavailableError("a linear relaxation cannot use a start")
        if settings.start and not SOLVERS[bare_name(str(settings.solver))].takes_start:
            raise UnavailableError(f"{settings.solver} cannot use a start")
        return solve_model(formulation, instance, settings, relax=relax)

    options = {RELAX: ("false", "true")} if relaxes else {}
    return Method(
        run=run, options=options, takes_start=True, warm_up=warm_up, formulation=formulation
    )


def _quadratic_method(formulation: Formulation, require: Callable[[str], None]) -> Method:
    """It refuses a solver that cannot take the model before that is built."""

    def checked_warm_up(instance: Instance, settings: Settings) -> None:
        assert settings.solver is not None
        require(settings.solver)
        warm_up(instance, settings)

    return replace(model_method(formulation, relaxes=False), warm_up=checked_warm_up)


def model(instance: Instance, method: str = "linear") -> Model:
    """The Pyomo model of an instance, to read, to extend, or to solve with Pyomo itself.

    Its variables have node numbers. They and its objective are in the problem's own units.

    Args:
        instance: An instance of any problem. For a class of yours the model has the rows of
            `constrain`.
        method: `linear`, `paths`, `compact`, `nonlinear`, or a formulation as `file.py:name`.

    Returns:
        A new `ConcreteModel`, in which every feasible design is a solution.

    Raises:
        InputError: The method is no model of this problem, or the model is too large to build.
    """
    try:
        build = find_formulation(method, problem_of(instance))
        built = (partial(textbook, every_design=True) if build is textbook else build)(instance)
    except UnavailableError as reason:
        raise InputError(str(reason)) from None
    spell_out(built)
    add_true_lengths(built)
    return built


NONLINEAR = _quadratic_method(nonlinear, require_quadratic)
NONLINEAR_ROWS = _quadratic_method(nonlinear, require_quadratic_rows)
LINEAR = model_method(linear)
COMPACT = model_method(compact)

QUADRATIC = _quadratic_method(quadratic, require_quadratic)
QUADRATIC_ROWS = _quadratic_method(quadratic, require_quadratic_rows)
TEXTBOOK = model_method(textbook)
FOUR_INDEX = model_method(four_index)
