"""Users' own methods: a function from instance to design, or a Pyomo formulation."""

import functools
import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hubbench.errors import InputError, UnavailableError
from hubbench.methods.external.commands import Command
from hubbench.methods.external.options import (
    COMMAND,
    changed_choices,
    changed_values,
    check_names,
    is_plain,
    spelled,
    split_options,
)
from hubbench.methods.external.packed import Packed
from hubbench.methods.external.user_code import UserCode, innermost
from hubbench.methods.method import RELAX, Chosen, Method, Settings
from hubbench.methods.result import Claim
from hubbench.problems.design import Design
from hubbench.problems.features import Feature
from hubbench.problems.problem import Instance
from hubbench.problems.registry import problem_of
from hubbench.solvers.options import Value

Function = Callable[..., Any]
Own = str | Function | Packed | Command
"""The forms in which a user's method comes."""

_OFFERED = "time_limit", "seed", "report"
_START = "start"
"""Offered too, unless the user gives it as an option."""
_MARK = "_hubbench_formulation"


def formulation(build: Function) -> Function:
    """Mark a function from an instance to a Pyomo model, so that it runs on any solver.

    The model has the problem's own objective, linear or quadratic rows, and binaries `x[i, j]` that
    allocate node number `i` to hub number `j`. In multiple allocation it has binaries `hub[j]`
    in their place, which open hub number `j`. Where hub links are chosen, `link[k, l]` joins two.
    """

    @functools.wraps(build)
    def marked(*arguments: Any, **keywords: Any) -> Any:
        return build(*arguments, **keywords)

    setattr(marked, _MARK, True)
    return marked


def find_custom(name: str, built_in_names: Sequence[str]) -> Method:
    """The method behind `file.py:name`, `module:name`, an entry point or a command."""
    return choose_own(*split_options(name), built_in_names).method


def choose_own(given: Own, options: Mapping[str, str], built_in_names: Sequence[str]) -> Chosen:
    """A user's method with its options. Raises `InputError` unless the two fit."""
    if isinstance(given, str) and given.startswith(COMMAND):
        given = Command.parse(given)
    if isinstance(given, Command):
        check_names(given.name, options, ())
        return Chosen(given.name, given.method(), {})
    if isinstance(given, str):
        return _chosen(given, UserCode.named(given, built_in_names).load(), options)
    if isinstance(given, Packed):
        return _chosen(given.name, given.load(), options)
    return _chosen(name_of(given, built_in_names), given, options)


def name_of(function: Function, built_in_names: Sequence[str]) -> str:
    """The name under which a function runs. It cannot pass for a built-in method."""
    if not callable(function):
        raise InputError(f"a method is a name or a function, not {function!r}")
    function = innermost(function)
    name: str = getattr(function, "__name__", type(function).__name__).strip("<>")
    return f"{function.__module__}:{name}" if name in built_in_names else name


def preset(function: Function) -> dict[str, str]:
    """The keywords of a `functools.partial`, which show as options."""
    keywords = function.keywords if isinstance(function, functools.partial) else {}
    return {key: spelled(value) for key, value in keywords.items() if is_plain(value)}


def _chosen(name: str, function: Function, options: Mapping[str, str]) -> Chosen:
    is_model = getattr(innermost(function), _MARK, False)
    # A formulation that has a parameter of this name keeps it.
    relaxes = is_model and RELAX not in inspect.signature(function).parameters
    ours = {RELAX: options[RELAX]} if relaxes and RELAX in options else {}
    theirs = {option: text for option, text in options.items() if option not in ours}
    offered = _OFFERED if _START in theirs or _START in preset(function) else (*_OFFERED, _START)
    keywords, values = _keywords(name, function, () if is_model else offered, theirs)
    shown = preset(function) | {option: spelled(value) for option, value in values.items()}
    function = functools.partial(function, **values)
    if is_model:
        from hubbench.methods.models import model_method

        method = model_method(functools.partial(_build, name, function), relaxes=relaxes)
        return Chosen(name, method, shown | changed_choices(name, ours, method.options))
    run = functools.partial(_run, name, function, keywords)
    return Chosen(name, Method(run=run, needs_solver=False, takes_start=_START in keywords), shown)


def _keywords(
    name: str, function: Function, offered: Sequence[str], options: Mapping[str, str]
) -> tuple[list[str], dict[str, Value]]:
    """Those of the offered keywords that the function names, and the values of its options."""
    try:
        signature = inspect.signature(function)
    except ValueError:  # compiled functions need not tell
        return [], changed_values(name, options, {})
    rest = list(signature.parameters.values())[1:]
    named = {p.name: p for p in rest if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}
    keywords = [keyword for keyword in offered if keyword in named]
    values = changed_values(name, options, {key: named[key] for key in named if key not in offered})
    try:
        signature.bind("instance", **dict.fromkeys(keywords), **values)
    except TypeError:
        extras = f", and may name {', '.join(offered)}" if offered else ""
        raise InputError(
            f"{name}{signature} must take the instance{extras}; "
            "any other parameter needs a default, or a value as an option"
        ) from None
    return keywords, values


def _run(
    name: str, function: Function, keywords: list[str], instance: Instance, settings: Settings
) -> Claim:
    def report(answer: object) -> None:
        if design := _design(f"{name} reported", instance, answer):
            settings.report(design)

    offered = {"time_limit": settings.remaining, "seed": settings.seed, "report": report}
    if _START in keywords:
        usual = inspect.signature(function).parameters[_START].default
        offered[_START] = settings.start or (None if usual is inspect.Parameter.empty else usual)
    answer = _call(name, function, instance, **{key: offered[key] for key in keywords})
    claim = answer if isinstance(answer, Claim) else Claim(answer)
    return replace(claim, design=_design(f"{name} returned", instance, claim.design))


def _design(source: str, instance: Instance, answer: object) -> Design | None:
    if answer is None or isinstance(answer, Design):
        return answer
    allocates = problem_of(instance).allocates
    if isinstance(answer, list | tuple | np.ndarray) and allocates:
        return Design(answer)
    if isinstance(answer, list | tuple | np.ndarray | set | frozenset) and not allocates:
        return Design(hubs=answer)
    wanted = "the hub of each node" if allocates else "the hubs"
    is_model = type(answer).__module__.startswith("pyomo.")
    raise InputError(
        f"{source} a {type(answer).__name__}; "
        + (
            "mark it with @hubbench.formulation"
            if is_model
            else f"give a Design, or a list with {wanted}"
        )
    )


def _build(name: str, function: Function, instance: Instance) -> Any:
    """The user's model, once it is known to be one whose design can be read."""
    import pyomo.environ as pyo

    from hubbench.formulations.draft import objectives_of, sense_of

    model = _call(name, function, instance)
    if not (isinstance(model, pyo.Block) and model.is_constructed()):
        raise InputError(f"{name} must return a ConcreteModel, not {type(model).__name__}")
    problem = problem_of(instance)
    _require_variable(name, model, instance, *("x", "i, j") if problem.allocates else ("hub", "j"))
    if Feature.HUB_LINKS in problem.features:
        _require_variable(name, model, instance, "link", "k, l")
    sense = sense_of(instance)
    if [objective.sense for objective in objectives_of(model)] != [sense]:
        raise InputError(f"the model of {name} needs one objective, to {sense.name}")
    return model


def _require_variable(name: str, model: Any, instance: Instance, wanted: str, indices: str) -> None:
    import pyomo.environ as pyo

    marks, size = model.component(wanted), instance.network.size
    if not (
        isinstance(marks, pyo.Var)
        and marks.dim() == len(indices.split())
        and len(marks)
        and all(
            number in range(1, size + 1)
            for key in marks
            for number in (key if isinstance(key, tuple) else (key,))
        )
    ):
        raise InputError(
            f"the model of {name} needs a variable {wanted}[{indices}], "
            f"for node numbers from 1 to {size}"
        )


def _call(name: str, function: Function, instance: Instance, **keywords: object) -> Any:
    try:
        return function(instance, **keywords)
    except NotImplementedError as error:
        raise UnavailableError(str(error) or f"{name} does not solve {instance.problem}") from error
