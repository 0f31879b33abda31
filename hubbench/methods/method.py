"""What a method is, and what it is given."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from hubbench.methods.result import Claim
from hubbench.problems.design import Design

RELAX = "relax"
"""The option of a linear model that solves only its linear relaxation."""


@dataclass(frozen=True)
class Settings:
    """The conditions of one run."""

    solver: str | None = None
    deadline: float = math.inf
    """When to stop, on the clock `time.perf_counter`."""
    seed: int = 0
    options: Mapping[str, str] = field(default_factory=dict)
    """A value for each of the method's options."""
    log: Path | None = None
    """The file to which the solver appends its log."""
    report: Callable[[Design], None] = lambda _: None
    """Call it with each better design, which then counts even if the run is killed."""
    report_bound: Callable[[float], None] = lambda _: None
    """Likewise for each tighter bound. A run that ends by itself is judged by its claim's."""
    time_limit: float = math.inf
    """The seconds that the run had at its start."""
    start: Design | None = None
    """A design to begin with, which has passed the checker."""

    @property
    def remaining(self) -> float:
        """The seconds left: 0 once the time is up, infinite without a limit."""
        return max(0.0, self.deadline - time.perf_counter())


@dataclass(frozen=True, kw_only=True)
class Method:
    """A way to solve the problems for which the registry lists it."""

    run: Callable[[Any, Settings], Claim]
    """From an instance to a claim. Raises UnavailableError when the run cannot take place."""
    needs_solver: bool = True
    options: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The values that each option accepts, the default first."""
    takes_start: bool = False
    """Whether it makes use of `Settings.start`. If not, a run with a start is unavailable."""
    warm_up: Callable[[Any, Settings], None] | None = None
    """Untimed work that is the same for all instances of a problem: imports and compiling."""
    formulation: Callable[[Any], Any] | None = None
    """From an instance to a Pyomo model, where the method is one model on a solver."""


class Chosen(NamedTuple):
    """A method as a user has asked for it."""

    name: str
    method: Method
    options: dict[str, str]
    """Those that are not at their defaults."""
