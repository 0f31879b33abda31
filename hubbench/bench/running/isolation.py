"""One task in a fresh process, under a guard, to a checked record."""

import json
import math
import os
import pickle
import tempfile
from collections.abc import Callable, Hashable
from concurrent.futures import CancelledError
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from hubbench.bench.formats.designs import keys_of
from hubbench.bench.formats.environment import commit, machine, source_version
from hubbench.bench.formats.records import Record
from hubbench.bench.planning.task import Task, software
from hubbench.bench.running.cores import claimed_core
from hubbench.bench.running.guard import CUT, LOG_END_BYTES
from hubbench.bench.running.launcher import server_for
from hubbench.bench.running.live import Onlooker, Show
from hubbench.bench.running.messages import result_of
from hubbench.bench.running.scratch import Ending, Orders, Request, Scratch
from hubbench.methods.external.footprint import Footprint, digest_of
from hubbench.methods.registry import is_search
from hubbench.methods.result import Result
from hubbench.problems.registry import problem_of


@dataclass(frozen=True)
class LoggedRun:
    record: Record
    log: str
    """The solver's log, and then what the run printed."""


class InterruptedRun(KeyboardInterrupt):
    """Ctrl-C, with what the run had to show by then."""

    def __init__(self, run: LoggedRun) -> None:
        super().__init__()
        self.run = run


def execute(
    task: Task, cancelled: Callable[[], bool] = lambda: False, show: Show | None = None
) -> LoggedRun:
    """Whatever the method does, give a record and leave none of its processes behind.

    `show` is told how the run stands, a few times a second. Ctrl-C raises `InterruptedRun`.
    """
    started, footprint = now(), task.approach.footprint
    source, before = source_version(), footprint and footprint.now()
    interrupted = False
    with tempfile.TemporaryDirectory(prefix="hubbench-", ignore_cleanup_errors=True) as folder:
        scratch = Scratch(Path(folder))
        _write_task(task, scratch)
        try:
            unreported = Ending(exit_code=_run_guard(task, source, scratch, cancelled, show))
        except KeyboardInterrupt:
            interrupted, unreported = True, Ending("interrupt")
        reported = scratch.ending.exists()
        ending = Ending(**json.loads(scratch.ending.read_text())) if reported else unreported
        log = _both_ends(scratch.solver_log) + _both_ends(scratch.output)
        result = result_of(task, scratch, ending, log)
    record = record_of(task, result, started, ending)
    ran = {"source_version": _throughout(source, str(record.source_version))}
    ran |= _method_that_ran(before, before.now()) if before else {}
    run = LoggedRun(record.model_copy(update=ran), log)
    if interrupted:
        raise InterruptedRun(run)
    return run


def _method_that_ran(before: Footprint, after: Footprint) -> dict[str, Any]:
    changed = (name for name, file in before.named.items() if file != after.named[name])
    return {
        "method_version": _throughout(before.version, after.version),
        "files": before.digests | dict.fromkeys(changed),
    }


def _throughout(before: str, after: str) -> str:
    """Code that changed during a run may have run in either version, so it counts as neither."""
    return before if before == after else digest_of([before.encode(), after.encode()])


def record_of(task: Task, result: Result, started: str, ending: Ending | None = None) -> Record:
    return Record(
        **task.conditions(),
        **software(task.approach.solver),
        status=result.status,
        objective=result.objective,
        bound=result.bound,
        **keys_of(result.design),
        message=result.message,
        seconds=round(result.seconds, 6),
        build_seconds=round(result.build_seconds, 6),
        solve_seconds=round(result.solve_seconds, 6),
        cpu_seconds=ending.cpu_seconds if ending else None,
        peak_mb=round(ending.peak_mb, 1) if ending else None,
        trace=result.trace,
        progress=result.progress,
        started=started,
        commit=commit(),
        machine=machine(),
    )


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def _write_task(task: Task, scratch: Scratch) -> None:
    approach = task.approach
    arguments = {
        "instance": task.instance,
        "method": approach.code,
        "solver": approach.solver,
        "options": approach.given,
        "time_limit": task.budget.seconds,
        "seed": task.seed,
        "start": approach.start and approach.start.design,
        "version": task.cell.own_problem and task.cell.own_problem.version,
    }
    scratch.task.write_bytes(task.pickled(arguments))
    scratch.snapshot.write_bytes(pickle.dumps(task.files))


def _run_guard(
    task: Task, source: str, scratch: Scratch, cancelled: Callable[[], bool], show: Show | None
) -> int:
    """The guard's exit status."""
    kind = _kind(task)
    searches = kind is not None and is_search(task.approach.method, problem_of(task.instance))
    with server_for((source, kind), is_search=searches) as server, claimed_core() as core:
        onlooker = Onlooker(task.instance, scratch, core)

        def meanwhile() -> None:
            if cancelled():
                raise CancelledError
            if show:
                show(onlooker.look())

        orders = Orders(task.budget.kill_after, task.budget.megabytes or math.inf, core)
        request = Request(str(scratch.folder), str(Path.cwd()), orders, preload=kind is not None)
        status = server.run(request, meanwhile)
    if status > 1:
        raise OSError(status, os.strerror(status), tempfile.gettempdir())
    return status


def _kind(task: Task) -> Hashable:
    """What the runs that load the same have in common. None for those with a user's code."""
    if task.approach.footprint or task.cell.own_problem or task.files:
        return None
    return task.approach.name, task.instance.problem, task.instance.features


def _both_ends(path: Path) -> str:
    if not path.exists():
        return ""
    with path.open("rb") as file:
        if path.stat().st_size <= 2 * LOG_END_BYTES:
            return file.read().decode(errors="replace")
        start = file.read(LOG_END_BYTES)
        file.seek(-LOG_END_BYTES, os.SEEK_END)
        return (start + CUT + file.read()).decode(errors="replace")
