"""From a suite and a choice of methods to the tasks, all checked before the first one runs."""

import contextlib
import functools
import itertools
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from hubbench.bench.baselines.published import published
from hubbench.bench.formats.cell import Cell, cell_of, load_network
from hubbench.bench.formats.records import Start
from hubbench.bench.formats.suite import Definition, Grid, Suite
from hubbench.bench.planning.approach import Approach, Entry, find_approach, without_options
from hubbench.bench.planning.omissions import Omissions
from hubbench.bench.planning.starts import Starts
from hubbench.bench.planning.task import Budget, Task
from hubbench.data import loading
from hubbench.data.networks.network import Network
from hubbench.data.node_lists import file_and_column
from hubbench.data.options import PATH_OPTIONS
from hubbench.errors import InputError, unknown
from hubbench.methods.external.problems import named_problem
from hubbench.methods.general.trial import default_method, try_out
from hubbench.methods.radius import Radius, limited_radius, make_instance
from hubbench.methods.registry import DEFAULT, solves
from hubbench.problems.own.identity import class_name
from hubbench.problems.parameters import FIGURES, NODE_LISTS, is_path
from hubbench.problems.problem import Instance, Problem
from hubbench.problems.registry import PROBLEMS, find_problem, problem_given
from hubbench.solvers.registry import bare_name, checked_solver

Pairing = tuple[Cell, Instance, Approach]
_Combinations = list[dict[str, Any]]
"""The parameters of some cells of one problem, on one network."""

MOST_RUNS = 1_000_000
"""In one command. They would take over a week even if each method answered at once."""


@dataclass(frozen=True, kw_only=True)
class Choice:
    """What the user asks for in place of the suite's own."""

    methods: Sequence[Entry] = ()
    solvers: Sequence[str] = ()
    problems: Sequence[str] = ()
    data: Sequence[str] = ()
    time_limit: float | None = None
    memory_limit: float | None = None
    repeat: int = 1
    starts: Starts | None = None

    def __post_init__(self) -> None:
        count("repeat", self.repeat)
        for solver in self.solvers:
            checked_solver(solver)

    def budget(self, definition: Definition) -> Budget:
        return Budget(
            definition.time_limit if self.time_limit is None else self.time_limit,
            definition.memory_limit if self.memory_limit is None else self.memory_limit,
        )

    def problems_among(self, offered: Iterable[str]) -> set[str]:
        """A user's own goes by its class, with any values of its fields unless some are given."""
        asked = {_own_part(name) or find_problem(name).name for name in self.problems}
        return {
            problem
            for problem in offered
            if not asked or asked & {problem, _own_part(problem), class_name(problem)}
        }

    def data_among(self, offered: Iterable[str]) -> set[str]:
        """A data set goes by its name in any letter case, and a file also without its folder."""
        spellings = {data: (data.lower(), Path(data).name.lower()) for data in offered}
        chosen = set() if self.data else set(spellings)
        for name in self.data:
            if not (meant := {data for data in spellings if name.lower() in spellings[data]}):
                raise unknown("data in this suite", name, spellings)
            chosen |= meant
        return chosen


def _own_part(problem: str) -> str:
    """`SmallHubs[most=4]` of `mine.py:SmallHubs[most=4]`."""
    return class_name(problem) + "".join(problem.partition("[")[1:]).replace(" ", "")


def plan(suite: Suite, choice: Choice, left_out: Omissions | None = None) -> list[Task]:
    planner = Planner(suite, choice, left_out=left_out)
    pairings = planner.pairings(planner.data)
    return tasks_of(pairings, choice, suite.name, planner.budget, planner.left_out)


def tasks_of(
    pairings: Iterable[Pairing], choice: Choice, suite: str, budget: Budget, left_out: Omissions
) -> list[Task]:
    """Each repeat is complete before the next begins, and so is each cell within it."""
    if choice.starts:
        pairings = _started(pairings, choice.starts, left_out)
    distinct = {
        (cell.cell, cell.data, approach.name): (cell, instance, approach)
        for cell, instance, approach in pairings
    }
    if not distinct:
        fault = f"{suite} has no cell for this choice of problems, data and methods"
        raise InputError(f"{fault}: {left_out}" if str(left_out) else fault)
    check_total(len(distinct), choice.repeat)
    _refuse_shared_labels(approach for _, _, approach in distinct.values())
    try_out(instance for _, instance, _ in distinct.values())
    return [
        Task(cell, instance, approach, budget, seed=seed, repeat=seed + 1, suite=suite)
        for seed in range(choice.repeat)
        for cell, instance, approach in distinct.values()
    ]


def _started(pairings: Iterable[Pairing], starts: Starts, left_out: Omissions) -> Iterator[Pairing]:
    found: dict[str, Start | None] = {}
    for cell, instance, approach in pairings:
        if cell.fingerprint not in found:
            found[cell.fingerprint] = starts.checked(cell, instance)
            left_out.without_start += found[cell.fingerprint] is None
        if start := found[cell.fingerprint]:
            yield cell, instance, replace(approach, start=start)


def _refuse_shared_labels(approaches: Iterable[Approach]) -> None:
    names: dict[object, str] = {}
    for one in approaches:
        if one.label and names.setdefault((one.label, one.solver), one.name) != one.name:
            raise InputError(f"two methods have the label {one.label}; give each its own")


def check_total(runs: int, repeat: int) -> None:
    if runs * repeat > MOST_RUNS:
        raise InputError(
            f"that makes {runs * repeat:,} runs, and one command takes {MOST_RUNS:,} at most; "
            "choose fewer repeats, cells or methods"
        )


def count(name: str, value: int) -> int:
    if isinstance(value, int) and not isinstance(value, bool) and value >= 1:
        return value
    raise InputError(f"{name} must be a whole number of at least 1, not {value!r}")


class Planner:
    def __init__(
        self,
        suite: Suite,
        choice: Choice,
        radius: Radius | None = None,
        left_out: Omissions | None = None,
    ) -> None:
        self.left_out = left_out or Omissions()
        self.path, self.definition, self.choice = suite.path, suite.definition, choice
        self.folder, grids = suite.path.parent, suite.definition.cells
        self.budget = choice.budget(self.definition)
        self.network = functools.cache(self._load)
        self.problem = functools.cache(lambda name: named_problem(name, self.folder))
        self._built: dict[object, tuple[Cell, Instance]] = {}
        """Several grids may have the same cell, each for other methods."""
        self.radius = radius or limited_radius(self.budget.seconds)
        self.data = choice.data_among(data for grid in grids for data in grid.data)
        self.problems = choice.problems_among(name for grid in grids for name in grid.problems)
        for method, name in itertools.product(choice.methods, sorted(self.problems)):
            if solves(without_options(method), problem := self.problem(name)):
                find_approach(method, None, problem)  # here, so that the suite is not blamed for it

    def pairings(self, data: Collection[str]) -> list[Pairing]:
        """Each approach with each of its cells on this data."""
        found: list[Pairing] = []
        for number, grid in enumerate(self.definition.cells, start=1):
            with _blaming(f"{self.path}: cells {number}"):
                for problem, combinations, approaches in self._approaches(grid, data):
                    for cell, instance in self._cells(grid, problem, combinations, data):
                        found += [(cell, instance, approach) for approach in approaches]
        return found

    def count_pairings(self, data: str) -> int:
        """How many there are on this data, which is not loaded for that."""
        return len(
            {
                (problem.name, repr((grid.data_options, grid.beta_from, given)), approach.name)
                for grid in self.definition.cells
                if data in grid.data
                for problem, combinations, approaches in self._approaches(grid, ())
                for given, approach in itertools.product(combinations, approaches)
            }
        )

    def namesakes(self, cell: Cell) -> Iterator[tuple[dict[str, Any], Network]]:
        """What the suite has under the names of a cell's files: as keys, and as a network."""
        for grid in self.definition.cells:
            per_node = {
                key: [self._located(v) for v in grid.parameters.get(key, ()) if _alike(v, path)]
                or [path]
                for key in FIGURES
                if is_path(path := getattr(cell, key))
            }
            for data, *paths in itertools.product(grid.data, *per_node.values()):
                with contextlib.suppress(InputError):  # whoever runs that data is told
                    if _alike(data, cell.data) or _alike(self._located(data), cell.data):
                        network = self.network(data, tuple(grid.data_options.items()))
                        keys = {"data": network.name, "data_options": dict(network.options)}
                        yield keys | dict(zip(per_node, paths, strict=True)), network

    def _approaches(
        self, grid: Grid, data: Collection[str]
    ) -> Iterator[tuple[Problem, _Combinations, list[Approach]]]:
        """The grid's chosen cells on which something runs, with what does."""
        folder = Path() if self.choice.methods else self.folder
        names = self.problems.intersection(grid.problems) if self.data & set(grid.data) else set()
        if names - PROBLEMS.keys():
            grid.require_takers([self.problem(name) for name in grid.problems])
        chosen = (self.problem(name) for name in grid.problems if name in names)
        for problem, combinations in (group for one in chosen for group in _groups(grid, one)):
            methods = self._chosen("methods", grid)
            if problem.is_own and methods and methods[0] is DEFAULT:
                cells = itertools.islice(self._cells(grid, problem, combinations, data), 1)
                methods = [default_method(instance) for _, instance in cells] or ["heuristic"]
            approaches = [
                find_approach(method, solver, problem, folder=folder)
                for method in self.left_out.solving(methods, problem)
                for solver in self._chosen("solvers", grid)
            ]
            if approaches:
                yield problem, combinations, approaches

    def _chosen(self, key: str, grid: Grid) -> list[Any]:
        """A name that the suite lists keeps to its grids. Any other runs on all of them."""

        def listed(grid: Grid) -> list[str]:
            return list(getattr(grid, key) or getattr(self.definition, key))

        bare = bare_name if key == "solvers" else without_options
        asked: Sequence[Any] = getattr(self.choice, key)
        if not asked:
            return listed(grid)
        anywhere = {bare(name) for other in self.definition.cells for name in listed(other)}
        only_elsewhere = anywhere - set(map(bare, listed(grid)))
        return [name for name in asked if bare(name) not in only_elsewhere]

    def _cells(
        self, grid: Grid, problem: Problem, combinations: _Combinations, data: Collection[str]
    ) -> Iterator[tuple[Cell, Instance]]:
        names = [name for name in grid.data if name in data]
        for name, combination in itertools.product(names, combinations):
            network = self.network(name, tuple(grid.data_options.items()))
            given = dict(combination)
            given |= {key: self._located(given[key]) for key in FIGURES if is_path(given.get(key))}
            for key in given.keys() & NODE_LISTS:
                if any(file_and_column(given[key], folder) for folder in (self.folder, Path())):
                    given[key] = self._located(given[key])
            if grid.beta_from and "beta" in problem.accepted:
                given["beta"] = _printed_beta(given.get("alpha"), given.get("p"))
            recipe = problem.kind, problem.name, id(network), repr(given)
            if recipe not in self._built:
                instance = make_instance(problem, network, radius=self.radius, **given)
                self._built[recipe] = cell_of(instance, **given), instance
            yield self._built[recipe]

    def _located(self, path: object) -> str:
        """Paths count from the suite's folder."""
        return str((self.folder / Path(str(path)).expanduser()).resolve())

    def _load(self, data: str, options: tuple[tuple[str, str | bool], ...]) -> Network:
        given = dict(options)
        given |= {key: self._located(given[key]) for key in PATH_OPTIONS if key in given}
        path = self._located(data)
        is_file = not loading.is_named(data) and (Path(data).suffix or Path(path).exists())
        return load_network(path if is_file else data, given)


def _alike(path: object, other: str) -> bool:
    return Path(str(path)).name.lower() == Path(other).name.lower()


def _groups(grid: Grid, problem: Problem) -> Iterable[tuple[Problem, _Combinations]]:
    """The grid's cells of this problem, apart by their features, on which the methods depend."""
    lists = {name: values for name, values in grid.parameters.items() if name in problem.accepted}
    groups: dict[object, tuple[Problem, _Combinations]] = {}
    for values in itertools.product(*lists.values()):
        given = dict(zip(lists, values, strict=True))
        variant = problem_given(problem, given)
        groups.setdefault(variant.features, (variant, []))[1].append(given)
    return groups.values()


def _printed_beta(alpha: float | None, p: int | None) -> float:
    for row in published():
        if (row.alpha, row.p) == (alpha, p):
            return float(row.beta)
    raise InputError(
        f"the paper has no beta for alpha {alpha} and p {p}; "
        "it has alpha 0.2, 0.4, 0.6, 0.8 and 1.0, and p from 2 to 5"
    )


@contextlib.contextmanager
def _blaming(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
