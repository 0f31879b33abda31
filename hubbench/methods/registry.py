"""The methods by name, and the problems that each solves."""

from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import Any, NamedTuple, NoReturn

from hubbench.errors import InputError, UnavailableError, few, unknown
from hubbench.methods.method import Method
from hubbench.problems.features import Feature
from hubbench.problems.own.definition import defines
from hubbench.problems.problem import Problem


class _Default(str):
    """Told from the same name, when a user gives that, by its identity."""


DEFAULT: str = _Default("exact")
"""The method where none is named. A user's own problem has another: see `default_method`."""

SUMMARIES = {
    "nonlinear": "a model with products of variables, on a solver",
    "linear": "the usual linear model, on a solver",
    "lagrangian": "a bound and a design from a Lagrangian dual, by subgradient steps",
    "compact": "a smaller linear model of the star, on a solver",
    "bundle": "the star's Lagrangian dual, by a bundle method",
    "exact": "our own search, which proves the optimum",
    "heuristic": "our own quick search, with no proof",
    "paths": "a linear model with a variable for each path, on a solver",
}


class Variant(NamedTuple):
    """The code behind a method's name on some problems. It is imported only when it is used."""

    name: str
    supports: Callable[[Problem], bool]
    """It is given an instance's problem, with the side constraints. The first that does is used."""
    home: str
    """`module:attribute`. A leading dot stands for `hubbench.methods`."""


def _within(*choices: Feature) -> Callable[[Problem], bool]:
    """The built-in problems that have no feature beyond those of one of the choices."""
    return lambda problem: not problem.is_own and any(problem.features in one for one in choices)


def _has_rows(problem: Problem) -> bool:
    parent = problem.parent
    return defines(problem.kind, "constrain") and parent is not None and solves("linear", parent)


_STAR_COVERING = Feature.STAR_MAX_COVER | Feature.STAR_COVER
_STAR = Feature.STAR_CENTER | _STAR_COVERING
_COSTS = Feature.MEDIAN | Feature.LOCATION
_RADII = Feature.CENTER | Feature.SET_COVER
_EITHER = Feature.SINGLE | Feature.MULTIPLE
_MULTIPLE_COSTS = _COSTS | Feature.MULTIPLE | Feature.REQUIRED | Feature.CANDIDATES
_ANY_HUBS = _EITHER | Feature.R_ALLOCATION | Feature.REQUIRED | Feature.CANDIDATES
_COVERAGE = Feature.MAX_COVER | _ANY_HUBS
_LENGTHS = _RADII | Feature.MAX_COVER
_ANY_COSTS = ~(_STAR | _LENGTHS)
_LIMITS = Feature.CAPACITIES | Feature.REQUIRED | Feature.CANDIDATES | Feature.MAX_LENGTH
_SINGLE_COSTS = _COSTS | Feature.SINGLE | _LIMITS
_SUMS = [~(_STAR | Feature.CENTER | either) for either in (Feature.HUB_LINKS, Feature.MAX_LENGTH)]

VARIANTS = [
    # On a star
    Variant("nonlinear", _within(_STAR_COVERING), ".models:NONLINEAR"),
    Variant("nonlinear", _within(Feature.STAR_CENTER), ".models:NONLINEAR_ROWS"),
    Variant("linear", _within(_STAR), ".models:LINEAR"),
    Variant("lagrangian", _within(_STAR_COVERING), ".star.dual.subgradient:METHOD"),
    Variant("compact", _within(_STAR), ".models:COMPACT"),
    Variant("bundle", _within(_STAR_COVERING), ".star.dual.bundle:METHOD"),
    Variant("exact", _within(_STAR), ".star.search.methods:EXACT"),
    Variant("heuristic", _within(_STAR), ".star.search.methods:HEURISTIC"),
    #
    # Models of the classical problems
    Variant("nonlinear", _within(_COSTS | Feature.SINGLE | _LIMITS), ".models:QUADRATIC"),
    Variant("nonlinear", _within(_LENGTHS | Feature.SINGLE | _LIMITS), ".models:QUADRATIC_ROWS"),
    Variant("linear", _within(~_STAR), ".models:TEXTBOOK"),
    Variant("paths", _within(~(_STAR | _LENGTHS | Feature.HUB_LINKS)), ".models:FOUR_INDEX"),
    #
    # Their Lagrangian duals
    Variant("lagrangian", _within(*_SUMS), ".complete.dual.subgradient:METHOD"),
    #
    # Costs, with single allocation
    Variant("exact", _within(_SINGLE_COSTS), ".complete.single.methods:EXACT"),
    Variant(
        "heuristic",
        _within(_SINGLE_COSTS & ~Feature.MAX_LENGTH),
        ".complete.single.methods:HEURISTIC",
    ),
    #
    # Costs, with multiple allocation
    Variant("exact", _within(_MULTIPLE_COSTS), ".complete.multiple.methods:EXACT"),
    Variant("heuristic", _within(_MULTIPLE_COSTS), ".complete.multiple.methods:HEURISTIC"),
    #
    # Costs, with any other parts
    Variant("exact", _within(_ANY_COSTS & ~Feature.HUB_LINKS), ".complete.nested.methods:EXACT"),
    Variant("exact", _within(_ANY_COSTS), ".complete.links.methods:EXACT"),
    #
    # Center and covering
    Variant("exact", _within(_RADII | _ANY_HUBS), ".complete.center.methods:EXACT"),
    Variant("heuristic", _within(_RADII | _ANY_HUBS), ".complete.center.methods:HEURISTIC"),
    Variant("exact", _within(_COVERAGE), ".complete.coverage.methods:EXACT"),
    Variant("heuristic", _within(_COVERAGE), ".complete.coverage.methods:HEURISTIC"),
    #
    # Any other parts and side constraints
    Variant("heuristic", _within(~(_STAR | _LENGTHS)), ".complete.variants.methods:HEURISTIC"),
    #
    # Users' own problems
    Variant("linear", _has_rows, ".general.linear:METHOD"),
    Variant("heuristic", lambda problem: problem.is_own, ".general.heuristic:METHOD"),
]


def built_in() -> list[str]:
    return list(dict.fromkeys(variant.name for variant in VARIANTS))


def solves(name: str, problem: Problem) -> bool:
    """Whether a method is meant for a problem. A user's is tried on all."""
    return name not in built_in() or _home(name, problem) is not None


def is_search(name: str, problem: Problem) -> bool:
    """Whether a method is a compiled search, told without importing it. None has an option."""
    return (_home(name, problem) or "").endswith((":EXACT", ":HEURISTIC"))


def find_method(name: str, problem: Problem) -> Method:
    """A built-in method, or a user's by its entry point, `module:name` or `file.py:name`.

    Raises `InputError` for an unknown name. On a problem that the method does not solve, its
    warm-up and its formulation raise `UnavailableError`.
    """
    if name not in built_in():
        from hubbench.methods.external.functions import find_custom

        return find_custom(name, built_in())
    home = _home(name, problem)
    module, attribute = (home or next(v.home for v in VARIANTS if v.name == name)).split(":")
    method: Method = getattr(import_module(module, "hubbench.methods"), attribute)

    def refuse(*_: object) -> NoReturn:
        raise UnavailableError(why_not(name, problem))

    return method if home else replace(method, run=refuse, warm_up=refuse, formulation=refuse)


def why_not(name: str, problem: Problem) -> str:
    """Why a built-in method does not solve a problem."""
    able = [other for other in built_in() if solves(other, problem)]
    others = few(able) if able else "no built-in method"
    lacks_rows = problem.parent and not defines(problem.kind, "constrain")
    hint = ", and linear once it defines constrain" if lacks_rows and able else ""
    return f"{name} does not solve {problem.title}, which has {others}{hint}"


def find_formulation(name: str, problem: Problem) -> Callable[[Any], Any]:
    """The function that builds a method's model. Raises `InputError` if it has none."""
    if (formulation := find_method(name, problem).formulation) is not None:
        return formulation
    if name not in built_in():
        raise InputError(f"{name} is not a formulation; mark it with @hubbench.formulation")
    able = [other for other in built_in() if solves(other, problem)]
    raise unknown("formulation", name, (n for n in able if find_method(n, problem).formulation))


def _home(name: str, problem: Problem) -> str | None:
    return next((v.home for v in VARIANTS if v.name == name and v.supports(problem)), None)
