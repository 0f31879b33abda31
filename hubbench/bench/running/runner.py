"""Run a suite into a folder, and carry on where an earlier run stopped."""

import contextlib
import functools
import itertools
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from hubbench.bench.analysis.judge import Ruling, rule
from hubbench.bench.formats.editions import apart
from hubbench.bench.formats.own import with_classes
from hubbench.bench.formats.records import RESULTS, Record, Records, read_records
from hubbench.bench.formats.solution import save_solution
from hubbench.bench.formats.suite import load_suite
from hubbench.bench.planning import listed
from hubbench.bench.planning.approach import entries
from hubbench.bench.planning.forecast import Forecast, forecast
from hubbench.bench.planning.omissions import Omissions
from hubbench.bench.planning.plan import Choice, count, plan
from hubbench.bench.planning.resume import Review, review
from hubbench.bench.planning.starts import find_starts
from hubbench.bench.planning.task import Task, software
from hubbench.bench.running.folder import Folder, by_run, open_folder, slot_of
from hubbench.bench.running.pools import LocalPool, Pool
from hubbench.bench.running.progress import progress as show_progress
from hubbench.errors import InputError
from hubbench.methods.external.functions import Function
from hubbench.methods.result import Status
from hubbench.problems.design import Design
from hubbench.problems.problem import Instance

_TRIED_AGAIN = (Status.CRASHED, Status.UNAVAILABLE)  # a licence can come without a new version


def run(
    suite: str | os.PathLike[str] | Iterable[Instance],
    out: str | os.PathLike[str] | None = None,
    *,
    methods: Sequence[str | Function] | Mapping[str, str | Function] = (),
    solvers: Sequence[str] = (),
    problems: Sequence[str] = (),
    data: Sequence[str] = (),
    time_limit: float | None = None,
    memory_limit: float | None = None,
    repeat: int = 1,
    start: str | os.PathLike[str] | Design | None = None,
    jobs: int | None = None,
    scheduler: object = None,
    force: bool = False,
    progress: bool = True,
) -> Records:
    """Run methods on a suite or on instances, each run in a fresh process under hard limits.

    Args:
        suite: A suite's name or path, or a list of instances. A list is like a suite that runs
            `exact`, with `highs` as its solver, for 60 s and in 8192 MB.
        out: The folder to fill or resume; by default `runs/<suite>`, or `runs/instances`. Each
            record is in its `results.jsonl` once the run ends.
        methods: In place of the suite's: names as for `solve`, or functions, lambdas included.
            The keys of a dict are their labels in tables.
        solvers: In place of the suite's, for the methods that need one.
        problems, data: Run only the cells with these.
        time_limit, memory_limit: Seconds and megabytes for each run, in place of the suite's.
        repeat: Run everything this often, with the seeds 0, 1 and so on.
        start: Begin each run with a design: `"best"` for the best known one, or that of a solution
            file, a folder of them, a run folder or a release. Instances without one are left out.
        jobs: How many runs go side by side: by default one, or all that a cluster can take.
        scheduler: A Dask cluster to run on, a client of it, or its scheduler's address.
        force: Run again what the folder already has under the same conditions.
        progress: Show the progress on standard error.

    Returns:
        A record for each run, new or kept. `to_frame()` gives them as a table.

    Raises:
        InputError: Something is unknown or out of range. That is found before the first run.
    """
    choice = Choice(
        methods=entries(methods if isinstance(methods, Mapping) else _several(methods)),
        solvers=_several(solvers),
        problems=_several(problems),
        data=_several(data),
        time_limit=time_limit,
        memory_limit=memory_limit,
        repeat=repeat,
        starts=None if start is None else find_starts(start),
    )
    return fill(suite, out, choice, jobs, scheduler, force=force, progress=progress).records


@dataclass(frozen=True)
class Filled:
    """A folder after its runs."""

    records: Records
    """Of the runs that were asked for."""
    stored: Sequence[Record]
    """All that it holds."""
    settled: Sequence[Ruling]
    """The judge's on some of those, if no time has passed in which their data could change."""

    def rulings(self) -> list[Ruling]:
        """On all that the folder holds, as `compare` would rule. No record is judged twice."""
        found = {id(ruling.stored): ruling for ruling in self.settled}
        others = [record for record in self.stored if id(record) not in found]
        found |= {id(ruling.stored): ruling for ruling in rule(others)}
        return [found[id(record)] for record in self.stored]


def fill(
    suite: str | os.PathLike[str] | Iterable[Instance],
    out: str | os.PathLike[str] | None,
    choice: Choice,
    jobs: int | None,
    scheduler: object,
    *,
    force: bool,
    progress: bool,
) -> Filled:
    """Do what `run` describes."""
    jobs = None if jobs is None else count("jobs", jobs)
    left_out = Omissions()
    if isinstance(suite, str | os.PathLike):
        loaded, path = load_suite(suite), folder_of(suite, out)
        tasks = plan(loaded, choice, left_out)
    else:
        loaded, path = None, folder_of(listed.NAME, out)
        tasks = listed.plan_listed(_several(suite), choice, path, left_out)
    if progress and str(left_out):
        print(f"left out: {left_out}", file=sys.stderr)
    with _open_pool(jobs, scheduler) as pool, open_folder(path, loaded) as folder:
        listed.save_networks(tasks, path)
        earlier = review(folder.found, tasks, loaded, functools.cache(pool.software))
        folder.begin(earlier.current, itertools.chain(*earlier.outdated.values()))
        if force:
            folder.retire(tasks)
        due = [task for task in tasks if not _is_kept(folder.latest(task))]
        with show_progress(len(tasks), len(tasks) - len(due), earlier.lines(), progress) as advance:
            _complete(due, pool, folder, advance)
        kinds = {type(task.instance) for task in tasks}
        stored = with_classes(apart(folder.records), kinds)
        rulings = _cross_check(tasks, stored, folder.path)
        if wrong := [ruling.record for ruling in rulings if ruling.faults]:
            folder.replace(wrong)
            stored = with_classes(apart(folder.records), kinds)
        records = [record for task in tasks if (record := folder.latest(task))]
    records = with_classes(apart(records), kinds)
    for approach in dict.fromkeys(record.shown_as for record in records if record.edition):
        warnings.warn(
            f"{approach} changed during the runs, so its versions are shown apart; "
            "the same command repeats the runs of the older ones",
            stacklevel=3,
        )
    return Filled(Records(records), stored, () if due or wrong else rulings)


def dry_run(
    suite: str, folder: Path, choice: Choice, *, force: bool
) -> tuple[Forecast, int, Review]:
    """What `run` would do, how many of its runs it would keep, and why not. Nothing is written."""
    loaded = load_suite(suite)
    found = read_records(folder) if (folder / RESULTS).exists() else ()
    expected = forecast(loaded, choice, radius=None if found else lambda _: 1.0)  # any β will do
    earlier = review(found, expected.tasks, loaded, functools.cache(software))
    kept = by_run(() if force else earlier.current)
    return expected, sum(_is_kept(kept.get(slot_of(task))) for task in expected.tasks), earlier


def folder_of(suite: str | os.PathLike[str], out: str | os.PathLike[str] | None) -> Path:
    return Path("runs", Path(suite).stem) if out is None else Path(out)


@contextlib.contextmanager
def _open_pool(jobs: int | None, scheduler: object) -> Iterator[Pool]:
    if scheduler is None:
        yield LocalPool(jobs or 1)
        return
    if not find_spec("distributed"):
        raise InputError("a scheduler needs Dask; install it with `pip install distributed`")
    from hubbench.bench.running.cluster import connect

    with connect(scheduler, jobs) as pool:
        yield pool


def _complete(
    due: Sequence[Task], pool: Pool, folder: Folder, advance: Callable[[Record], None]
) -> None:
    with contextlib.closing(pool.run(due)) as finished:
        for task, outcome, jobs in finished:
            (ruling,) = rule([outcome.record], at_hand=[task.instance])
            record = ruling.record.model_copy(update={"jobs": jobs})
            old = folder.latest(task)
            if not (old and old.status == record.status == Status.UNAVAILABLE):
                folder.add(replace(outcome, record=record))
            advance(record)


def _cross_check(tasks: Sequence[Task], stored: Sequence[Record], path: Path) -> list[Ruling]:
    """One run's design can refute another's bound, also where no baseline knows the instance."""
    instances = {task.cell.fingerprint: task.instance for task in tasks}
    records = [record for record in stored if record.fingerprint in instances]
    rulings = rule(records, at_hand=instances.values())
    for ruling in rulings:
        if ruling.beats_the_best and not ruling.faults:
            save_solution(ruling.record, path)
    return rulings


def _is_kept(record: Record | None) -> bool:
    return record is not None and record.status not in _TRIED_AGAIN


def _several(given: Any) -> list[Any]:
    """One alone stands for a list, and None for an empty one."""
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
