"""The designs that runs begin with: the best known ones, or those of a file or a folder."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from hubbench.bench.baselines import releases
from hubbench.bench.baselines.best_known import Best, best_known
from hubbench.bench.formats.cell import Cell
from hubbench.bench.formats.records import RESULTS, Record, Start
from hubbench.bench.formats.solution import read_solution, solution_files
from hubbench.errors import InputError
from hubbench.methods.radius import limited_radius
from hubbench.methods.result import Status
from hubbench.methods.solve import value_of_start
from hubbench.problems.design import Design
from hubbench.problems.problem import Instance

BEST = "best"
GIVEN = "a design"
"""The name of a start that comes from no file."""


@dataclass(frozen=True)
class Starts:
    name: str
    designs_for: Callable[[Cell], Iterable[Design]]

    def checked(self, cell: Cell, instance: Instance) -> Start | None:
        """The best of its designs for an instance. Raises `InputError` if any fails the checker."""
        what = f"the start {self.name} for {cell.title}"
        found = (start_of(instance, design, self.name, what) for design in self.designs_for(cell))
        return (max if cell.maximize else min)(found, key=lambda s: s.objective, default=None)


def start_of(instance: Instance, design: Design, name: str, what: str = "the start") -> Start:
    objective = value_of_start(instance, design, what)
    return Start(name=name, objective=objective, **design.to_json())


def find_starts(source: str | os.PathLike[str] | Design, cell: Cell | None = None) -> Starts:
    """Each design is for the instance that it is stored with. Raises `InputError`.

    With a `cell`, a single solution file is for any instance, and need not name one.
    """
    if isinstance(source, Design):
        return Starts(GIVEN, lambda _: [source])
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a start is {BEST!r}, a path or a Design, not {source!r:.200}")
    path = Path(source)
    name, is_lines = path.resolve().name, path.suffix == Path(RESULTS).suffix
    if source == BEST:
        return _by_instance(BEST, _stored(best_known().values()))
    if source in releases.shipped() or is_lines or (path / RESULTS).exists():
        if isinstance(found := releases.find(source), releases.Release):
            return _by_instance(name, _stored(found.values.values()))
        return _by_instance(name, _stored(run for run in found if run.status != Status.WRONG))
    if cell and not path.is_dir():
        if (design := read_solution(path, cell).design) is None:
            raise InputError(f"{path} holds no design to start from")
        return Starts(name, lambda _: [design])
    solutions, radius = map(read_solution, solution_files(path)), limited_radius()
    return _by_instance(
        name,
        ((s.fingerprint or s.instance(radius=radius).fingerprint, s.design) for s in solutions),
    )


def _stored(entries: Iterable[Best | Record]) -> Iterable[tuple[str, Design | None]]:
    return ((entry.fingerprint, entry.design) for entry in entries)


def _by_instance(name: str, designs: Iterable[tuple[str, Design | None]]) -> Starts:
    found: dict[str, dict[Design, None]] = {}
    for fingerprint, design in designs:
        if design:
            found.setdefault(fingerprint, {})[design] = None
    return Starts(name, lambda cell: found.get(cell.fingerprint, ()))
