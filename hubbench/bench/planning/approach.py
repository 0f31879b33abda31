"""An approach: a method with its options, on a solver."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from hubbench.bench.formats.records import Start, approach_name
from hubbench.errors import InputError
from hubbench.methods.external.commands import Command
from hubbench.methods.external.footprint import Footprint
from hubbench.methods.external.functions import Function, name_of, preset
from hubbench.methods.external.options import COMMAND, split_options
from hubbench.methods.external.packed import Packed
from hubbench.methods.external.user_code import UserCode
from hubbench.methods.registry import built_in, is_search
from hubbench.methods.solve import choose, solver_for
from hubbench.problems.problem import Problem

Entry = str | Packed
"""A method as it is entered: `name`, `name[options]`, `label=name[options]`, or a function."""

_LABEL = re.compile(r"([^=:\[]+)=(.+)", re.DOTALL)


@dataclass(frozen=True)
class Approach:
    method: str
    options: dict[str, str]
    """Those that are not at their defaults."""
    solver: str | None
    """With its own options in brackets."""
    footprint: Footprint | None
    """The files behind a user's method."""
    code: str | Packed | Command
    """What the run's process needs to find the method."""
    given: Mapping[str, object]
    """The options that it needs for that, as the user gave them."""
    label: str | None = None
    start: Start | None = None

    @property
    def name(self) -> str:
        return approach_name(self.method, self.options, self.solver, self.start)


def find_approach(
    entry: Entry,
    solver: str | None,
    problem: Problem,
    options: Mapping[str, object] | None = None,
    folder: Path = Path(),
) -> Approach:
    """Check a method, its options and its solver. Paths count from `folder`."""
    label, name, written = _parts(entry)
    given = {**written, **(options or {})}
    file, _, function = name.rpartition(":")
    target: str | Packed | Command = entry if isinstance(entry, Packed) else name
    if name.startswith(COMMAND):
        target = Command.parse(name, folder)
    elif file.endswith(".py"):
        target = f"{(folder / Path(file).expanduser()).absolute()}:{function}"
    changed, needs_solver = dict[str, str](), False
    if given or not (isinstance(target, str) and is_search(target, problem)):  # spare Numba
        chosen = choose(target, problem, given)
        changed, needs_solver = chosen.options, chosen.method.needs_solver
    return Approach(
        method=name,
        options=changed,
        solver=solver_for(solver, needed=needs_solver),
        footprint=_footprint(target),
        code=target,
        given=given,
        label=label,
    )


def entries(methods: Iterable[str | Function] | Mapping[str, str | Function]) -> list[Entry]:
    """Pack the functions. Those that would share a name are numbered: `lambda`, `lambda#2`.

    The keys of a mapping are labels.
    """
    if isinstance(methods, Mapping):
        if len(found := entries(methods.values())) < len(methods):
            raise InputError("one method has two labels; give it once")
        return [
            replace(entry, label=label) if isinstance(entry, Packed) else f"{label}={entry}"
            for label, entry in zip(methods, found, strict=True)
        ]
    methods = list({id(method): method for method in methods}.values())
    uses = Counter(method for method in methods if isinstance(method, str))

    def packed(function: Function) -> Packed:
        name = name_of(function, built_in())
        uses[full := approach_name(name, preset(function), None)] += 1
        return Packed.of(name if uses[full] == 1 else f"{name}#{uses[full]}", function)

    return [method if isinstance(method, str) else packed(method) for method in methods]


def without_options(entry: Entry) -> str:
    return _parts(entry)[1]


def _parts(entry: Entry) -> tuple[str | None, str, dict[str, str]]:
    """The label, the name and the options."""
    if isinstance(entry, Packed):
        label, (name, options) = entry.label, (entry.name, dict[str, str]())
    else:
        match = None if os.path.exists(entry.rpartition(":")[0]) else _LABEL.fullmatch(entry)  # noqa: PTH110  # never raises
        label, (name, options) = (
            match and match[1].strip(),
            split_options(match[2] if match else entry),
        )
    if label in built_in() and label != name:
        raise InputError(f"{label} is a built-in method, so it cannot label another")
    return label, name.strip(), options


def _footprint(target: str | Packed | Command) -> Footprint | None:
    if isinstance(target, str):
        return None if target in built_in() else UserCode.named(target, ()).footprint()
    return target.footprint()
