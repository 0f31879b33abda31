"""Which of a folder's records still describe the code and the data that are about to run."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from enum import StrEnum
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

from hubbench.bench.formats.cell import Cell
from hubbench.bench.formats.editions import Edition, Editions
from hubbench.bench.formats.own import NotAtHandError, with_classes
from hubbench.bench.formats.records import Record
from hubbench.bench.formats.suite import Suite
from hubbench.bench.planning.plan import Choice, Planner
from hubbench.bench.planning.task import Software, Task
from hubbench.data.networks.network import Network
from hubbench.errors import InputError
from hubbench.methods.external.packed import Packed
from hubbench.problems.parameters import FIGURES, is_path

_FIGURES_OF = attrgetter(*FIGURES)


class Change(StrEnum):
    METHOD = "the method has changed"
    SOFTWARE = "hubbench, Python, a library or the solver has changed"
    PROBLEM = "the problem's class has changed"
    DATA = "the data has changed"
    LIMITS = "the limits have changed"
    START = "the start has changed"


class Review(NamedTuple):
    current: list[Record]
    """With their present labels, and the present paths of their data."""
    outdated: dict[Change, list[Record]]

    def lines(self) -> Iterator[str]:
        for change, records in self.outdated.items():
            approaches = ", ".join(sorted({record.entered_as for record in records}))
            yield f"{len(records)} run{'s' * (len(records) > 1)} of {approaches}: {change}"


def review(
    records: Sequence[Record],
    tasks: Sequence[Task],
    suite: Suite | None,
    software: Callable[[str | None], Software],
) -> Review:
    """A new version outdates all of the old one's records, also those that no task repeats."""
    tasks = [task for task in tasks if task.repeat == 1]  # the others differ in their seeds alone
    code, data = _Code(records, tasks, software), _Data(tasks, suite)
    planned = {_trial(task.cell, task.approach.name, task.suite): task for task in tasks}
    found = Review([], defaultdict(list))
    labels = {task.approach.name: task.approach.label for task in tasks}
    for record in with_classes(records, {type(task.instance) for task in tasks}):
        if change := code.change(record):
            found.outdated[change].append(record)
        elif (present := data.follow(record)) is None:
            found.outdated[Change.DATA].append(record)
        elif change := _other_terms(
            record, planned.get(_trial(present, record.entered_as, record.suite))
        ):
            found.outdated[change].append(record)
        else:
            label = labels.get(record.entered_as, record.label)
            found.current.append(present.with_keys({"label": label}))
    return found


def _other_terms(record: Record, task: Task | None) -> Change | None:
    if task is None:
        return None
    if (task.budget.seconds, task.budget.megabytes) != (record.time_limit, record.memory_limit):
        return Change.LIMITS
    ours, theirs = (start and start.design for start in (task.approach.start, record.start))
    return None if ours == theirs else Change.START


def _trial(cell: Cell, approach: str, suite: str | None) -> tuple[object, ...]:
    """What the repeats of one run share."""
    return approach, suite, cell.data, cell.cell


class _Code:
    def __init__(
        self,
        records: Sequence[Record],
        tasks: Sequence[Task],
        software: Callable[[str | None], Software],
    ) -> None:
        self._editions = Editions(records)
        self._planned: dict[str, Edition] = {}
        self._methods: dict[str, object] = {}
        self._classes = {_class(task.cell): task.cell.own_problem for task in tasks}
        stored = {record.method for record in records}
        for name, task in {task.approach.name: task for task in tasks}.items():
            if (approach := task.approach).method in stored:
                edition = self._editions.of(task.conditions() | software(approach.solver))
                self._planned[name] = edition
                if not isinstance(approach.code, Packed):  # whose options are part of its version
                    self._methods[approach.method] = edition.method

    def change(self, record: Record) -> Change | None:
        ours = record.own_problem
        if ours and (now := self._classes.get(_class(record))) and ours.version != now.version:
            return Change.PROBLEM
        ran, planned = self._editions.of(vars(record)), self._planned.get(record.entered_as)
        if ran.software != (planned or ran).software:
            return Change.SOFTWARE
        method = planned.method if planned else self._methods.get(record.method, ran.method)
        return None if method == ran.method else Change.METHOD


class _Data:
    """Files can be edited, moved or exchanged. The fingerprint tells which it was."""

    def __init__(self, tasks: Sequence[Task], suite: Suite | None) -> None:
        self._suites = {task.suite for task in tasks}
        self._planner = suite and Planner(suite, Choice())
        self._networks = {_files(task.cell): task.instance.network for task in tasks}
        self._names = {Path(task.cell.data).name for task in tasks}
        self._cells: dict[object, dict[str, Cell]] = defaultdict(dict)
        for task in tasks:
            self._cells[task.cell.cell][task.cell.data] = task.cell
        self._found: dict[object, dict[str, Any] | None] = {}

    def follow(self, record: Record) -> Record | None:
        """The record with the present paths of its files; None if they hold other numbers."""
        key = record.suite, _files(record), record.cell
        if key not in self._found:
            self._found[key] = self._present_keys(record)
        keys = self._found[key]
        return None if keys is None else record.with_keys(keys)

    def _present_keys(self, record: Record) -> dict[str, Any] | None:
        is_ours = record.suite in self._suites
        if is_ours and (cell := self._planned_cell(record)):
            return cell.cell_fields()
        if network := self._networks.get(_files(record)):
            return {} if _fits(record, network) else None
        if not (is_ours and self._planner and Path(record.data).name in self._names):
            return {}
        for keys, network in self._planner.namesakes(record):
            if _fits(record.model_copy(update=keys), network):
                return keys
        return None

    def _planned_cell(self, record: Record) -> Cell | None:
        """The cell with the record's numbers, if it has its file's name or the file is gone."""
        cells, path = self._cells[record.cell], Path(record.data)
        namesakes = (cell for data, cell in cells.items() if Path(data).name == path.name)
        heirs = iter(cells.values() if path.is_absolute() and not path.exists() else ())
        return cells.get(record.data) or next(namesakes, None) or next(heirs, None)


def _class(cell: Cell) -> str:
    return cell.problem.partition("[")[0]


def _files(cell: Cell) -> tuple[object, ...]:
    figures = filter(is_path, _FIGURES_OF(cell))
    return cell.data, *sorted(cell.data_options.items()), *figures


def _fits(record: Record, network: Network) -> bool:
    """What cannot be built again for want of its class is given the benefit of the doubt."""
    try:
        return record.instance(network).fingerprint == record.fingerprint
    except InputError as error:
        return isinstance(error, NotAtHandError)
