"""A task: all that one run needs, so that it can take place on any machine."""

import math
import sys
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from hubbench.bench.formats.cell import Cell
from hubbench.bench.formats.environment import source_version, versions
from hubbench.bench.planning.approach import Approach
from hubbench.errors import InputError
from hubbench.methods.external.packed import pickled
from hubbench.methods.external.problems import files_of
from hubbench.methods.external.snapshot import Snapshot
from hubbench.problems.own.identity import is_users
from hubbench.problems.problem import Instance
from hubbench.solvers.registry import solver_version

Software = dict[str, Any]
"""The keys `source_version`, `versions` and `solver_version` of a record."""


@dataclass(frozen=True)
class Budget:
    """The time limit and the memory limit of a run."""

    seconds: float | None = None
    megabytes: float | None = None

    def __post_init__(self) -> None:
        _check_limit("time limit", self.seconds, "seconds")
        _check_limit("memory limit", self.megabytes, "megabytes")

    @property
    def kill_after(self) -> float:
        """The time limit, and a grace period in which a solver can hand over what it has."""
        if self.seconds is None:
            return math.inf
        return self.seconds + min(3 + self.seconds / 10, 30)


@dataclass(frozen=True)
class Task:
    cell: Cell
    instance: Instance
    approach: Approach
    budget: Budget
    seed: int = 0
    repeat: int = 1
    suite: str | None = None
    files: Snapshot = field(init=False, repr=False, compare=False)
    """The user's Python files as they are at planning: the method's, and the problem's."""

    def __post_init__(self) -> None:
        kind, footprint = type(self.instance), self.approach.footprint
        files = files_of(kind) if is_users(kind) else {}
        object.__setattr__(self, "files", {**(footprint.carried if footprint else {}), **files})

    def pickled(self, thing: object) -> bytes:
        """Something with the instance in it, for a process that has the `files`."""
        home = sys.modules.get(type(self.instance).__module__)
        return pickled(self.instance.problem, thing, home)[0]

    def conditions(self) -> dict[str, Any]:
        """The keys of the record that are known before the run."""
        footprint = self.approach.footprint
        return self.cell.cell_fields() | {
            "method": self.approach.method,
            "options": self.approach.options,
            "method_version": footprint.version if footprint else None,
            "files": footprint.digests if footprint else {},
            "label": self.approach.label,
            "solver": self.approach.solver,
            "start": self.approach.start,
            "time_limit": self.budget.seconds,
            "memory_limit": self.budget.megabytes,
            "seed": self.seed,
            "repeat": self.repeat,
            "suite": self.suite,
        }


def software(solver: str | None) -> Software:
    """What a run with this solver would use on this machine."""
    return {
        "source_version": source_version(),
        "versions": versions(),
        "solver_version": solver_version(solver) if solver else None,
    }


def _check_limit(name: str, value: float | None, unit: str) -> None:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if value is not None and not (is_number and 0 < value < math.inf):
        raise InputError(f"the {name} must be a finite number of {unit} above 0, not {value!r}")
