"""The record of one run, and the file `results.jsonl` that holds a line for each."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from pydantic import Field

from hubbench.bench.formats.cell import Cell
from hubbench.bench.formats.designs import WithDesign
from hubbench.bench.formats.editions import apart
from hubbench.bench.formats.environment import Machine
from hubbench.bench.formats.stored import read_lines, write_lines
from hubbench.errors import InputError
from hubbench.methods.method import RELAX
from hubbench.methods.result import Iteration, Status, Step
from hubbench.problems.tolerance import better, relative_gap
from hubbench.solvers.options import joined

if TYPE_CHECKING:
    import pandas as pd

RESULTS = "results.jsonl"
WITH_DESIGN = Status.OPTIMAL, Status.FEASIBLE
_CLAIMS = *WITH_DESIGN, Status.INFEASIBLE, Status.WRONG


class Slack(NamedTuple):
    share: float
    """Of the time limit."""
    seconds: float


SLACK = Slack(share=0.01, seconds=0.1)
"""A design counts until this long after the limit, since it takes time to stop and hand it over."""


class Start(WithDesign):
    """The design that a run began with."""

    name: str
    """Where it came from: `best`, or the name of a file or a folder."""
    objective: float


class Record(WithDesign, Cell):
    """`docs/formats.md` describes each key."""

    method: str
    options: dict[str, str] = Field(default_factory=dict)
    """The method's options, where they are not its defaults."""
    solver: str | None
    start: Start | None = None
    label: str | None = None
    """What tables show in place of the method and its options."""
    seed: int = 0
    time_limit: float | None = Field(default=None, gt=0)
    memory_limit: float | None = None

    status: Status
    objective: float | None = None
    bound: float | None = None
    message: str = ""
    seconds: float = Field(ge=0)
    build_seconds: float = 0.0
    solve_seconds: float = 0.0
    cpu_seconds: float | None = None
    peak_mb: float | None = None

    suite: str | None = None
    repeat: int = 1
    """Which repeat this is, from 1."""
    jobs: int = 1
    """How many runs were allowed side by side."""
    started: str = ""
    log: str | None = None
    method_version: str | None = None
    """A hash of the source of a user's method."""
    files: dict[str, str | None] = Field(default_factory=dict)
    """A hash of each other file that a command names; None if it changed during the run."""
    source_version: str | None = None
    """A hash of hubbench's own code."""
    solver_version: str | None = None
    versions: dict[str, str] = Field(default_factory=dict)
    commit: str | None = None
    machine: Machine
    carried_from: str | None = None
    """The release that first had this run, if a later one has carried it over."""
    trace: tuple[Iteration, ...] = ()
    progress: tuple[Step, ...] = ()
    """Each better design, by the runner's clock. The last is the record's own."""
    edition: int | None = Field(default=None, exclude=True)
    """Which version of its approach this is, among records that have several. It is not stored."""

    @property
    def entered_as(self) -> str:
        """The approach's name, whatever its label and its version."""
        return approach_name(self.method, self.options, self.solver, self.start)

    @property
    def shown_as(self) -> str:
        label = self.label
        return approach_name(label, {}, self.solver, self.start) if label else self.entered_as

    @property
    def approach(self) -> str:
        """What tables show and group by: `exact`, or `mine.py:tabu (version 2)`."""
        return self.shown_as + (f" (version {self.edition})" if self.edition else "")

    @property
    def gap(self) -> float | None:
        if self.objective is None or self.bound is None:
            return None
        return relative_gap(self.objective, self.bound)

    @property
    def found_its_design(self) -> bool:
        """Whether it did more than hand back the value of its start."""
        if self.start is None or self.objective is None:
            return True
        return better(self.objective, self.start.objective, maximize=self.maximize)

    @property
    def is_relaxation(self) -> bool:
        """Whether the run was asked for a model's bound alone, so that it owes no design."""
        return self.solver is not None and self.options.get(RELAX) == "true"

    @property
    def is_answer(self) -> bool:
        """Whether the run claims a design, a bound or infeasibility, rightly or not."""
        return self.status in _CLAIMS or self.bound is not None

    @property
    def solved(self) -> bool:
        """Proven within the time limit. A proof that ends in the grace period does not count."""
        return self.status.solved and (self.time_limit is None or self.seconds <= self.time_limit)

    @property
    def steps(self) -> tuple[Step, ...]:
        """The designs that count, late ones included. Without `progress`, one came at the end."""
        if self.objective is None or self.status not in WITH_DESIGN:
            return ()
        return self.progress or (Step(self.seconds, self.objective),)

    @property
    def cutoff(self) -> float:
        """The time limit and the slack, in seconds. What arrives later is late."""
        return cutoff_of(self.time_limit)

    @property
    def late(self) -> bool:
        """Whether the record's design arrived after the cutoff."""
        cutoff = self.cutoff
        return any(step.seconds > cutoff for step in self.steps)

    @property
    def steps_in_time(self) -> list[Step]:
        cutoff = self.cutoff
        return [step for step in self.steps if step.seconds <= cutoff]

    @property
    def objective_in_time(self) -> float | None:
        """The best objective that the run had at the cutoff. A wrong run has none."""
        in_time = self.steps_in_time
        return in_time[-1].objective if in_time else None

    @property
    def charged_seconds(self) -> float:
        """The time that comparisons use: the full limit, unless the run solved its instance."""
        return self.seconds if self.solved or self.time_limit is None else self.time_limit


class Records(tuple[Record, ...]):
    """The records of a suite's runs."""

    def to_frame(self) -> "pd.DataFrame":
        return to_frame(self)


def cutoff_of(time_limit: float | None) -> float:
    """A time limit with the slack."""
    return math.inf if time_limit is None else time_limit * (1 + SLACK.share) + SLACK.seconds


def approach_name(
    method: str, options: Mapping[str, str], solver: str | None, start: Start | None = None
) -> str:
    """`exact`, `lagrangian[subproblem=conflicts]/highs` or `linear/scip from best`."""
    name = joined(method, options) + (f"/{solver}" if solver else "")
    return f"{name} from {start.name}" if start else name


def read_records(path: Path) -> Records:
    """The records of a run folder, or of a file with a record on each line; versions apart."""
    if path.is_dir():
        if not (path / RESULTS).exists():
            raise InputError(f"{path} has no {RESULTS}; give a folder that `hubbench run` wrote")
        path /= RESULTS
    return Records(apart(read_lines(Record, path)))


def write_records(path: Path, records: Iterable[Record]) -> None:
    write_lines(path, records)


def to_frame(records: Iterable[Record]) -> "pd.DataFrame":
    """A row for each record: its keys, and the properties that `docs/formats.md` lists."""
    import pandas as pd

    derived = ("approach", "gap", "solved", "charged_seconds", "late", "objective_in_time")
    rows = [
        record.model_dump(mode="json") | {name: getattr(record, name) for name in derived}
        for record in records
    ]
    stored = (key for key, field in Record.model_fields.items() if not field.exclude)
    frame = pd.DataFrame(rows, columns=[*stored, *derived])
    return frame.astype(
        dict.fromkeys(("p", "center", "r", "q"), "Int64")
        | dict.fromkeys(("beta", "objective", "bound", "gap", "cpu_seconds"), float)
        | {"objective_in_time": float}
    )


def versions_of(records: Iterable[Record]) -> dict[str, tuple[str, ...]]:
    """Every version of each library and solver that the runs used."""
    used: dict[str, set[str]] = defaultdict(set)
    for record in records:
        for name, version in record.versions.items():
            used[name].add(version)
        if record.solver and record.solver_version:
            used[record.solver].add(record.solver_version)
    return {name: tuple(sorted(used[name])) for name in sorted(used)}
