"""`hubbench solve`"""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hubbench.cli.instance_options import Built, InstanceOptions
from hubbench.errors import InputError, UnavailableError

if TYPE_CHECKING:
    from hubbench.bench.analysis.judge import Ruling
    from hubbench.bench.formats.records import Record, Start


def solve(
    given: InstanceOptions,
    method: Annotated[
        str | None,
        typer.Option(
            help="A method's name, or your own as file.py:name or exec:COMMAND.",
            show_default="exact; for your own problem, linear or heuristic",
        ),
    ] = None,
    solver: Annotated[
        str | None, typer.Option(help="For a method that needs one.", show_default="highs")
    ] = None,
    option: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help="An option of the method.")
    ] = None,
    time_limit: Annotated[float | None, typer.Option(help="In seconds.")] = None,
    memory_limit: Annotated[float | None, typer.Option(help="In megabytes.")] = None,
    seed: Annotated[int, typer.Option(help="For the method and the solver.")] = 0,
    start: Annotated[
        str | None,
        typer.Option(
            metavar="best|FILE", help="Begin with the best known design, or with that of a file."
        ),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(help="Draw the design, or the curve of several: PNG, PDF or SVG.")
    ] = None,
    log: Annotated[
        bool, typer.Option("--log", help="Show the solver's log and the method's output.")
    ] = False,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print each record as a line of JSON.")
    ] = False,
) -> None:
    """Solve an instance and check the answer.

    A repeated parameter or a range, as in `--p 2..8` or `--alpha 0.2..1:0.2`, gives a table.
    Ctrl-C ends the search with the best design and bound so far.
    """
    from hubbench.bench.running.launcher import start_ahead

    if method in (None, "exact", "heuristic"):
        start_ahead()  # before the slow imports

    from hubbench.bench.analysis.judge import rule
    from hubbench.bench.formats.stored import as_json as to_json
    from hubbench.bench.planning.approach import find_approach
    from hubbench.bench.planning.task import Budget, Task
    from hubbench.bench.running.isolation import InterruptedRun, execute
    from hubbench.cli.answers import answer_lines, table_lines
    from hubbench.cli.ticker import Ticker
    from hubbench.methods.compiling import on_compiling
    from hubbench.methods.general.trial import default_method, try_out
    from hubbench.methods.result import Status
    from hubbench.methods.solve import checked_seed
    from hubbench.problems.registry import problem_of
    from hubbench.solvers.options import parse_options

    options = parse_options(option or [])
    if method is not None:  # a fault shows before the data is loaded
        find_approach(method, solver, given.definition, options)
    budget, seed = Budget(time_limit, memory_limit), checked_seed(seed)
    if plot:
        from hubbench.report.drawing.canvas import image_format

        image_format(plot)
    ticker, interrupted = Ticker(), False
    with on_compiling(ticker.compiling):  # deriving β takes a search
        built = given.build_all(time_limit)
    try_out([one.instance for one in built])
    starts = _starts(start, built)

    records = []
    for (cell, instance, varying), its_start in zip(built, starts, strict=True):
        chosen = method or default_method(instance)
        approach = find_approach(chosen, solver, problem_of(instance), options)
        approach = replace(approach, start=its_start)
        try:
            outcome = execute(Task(cell, instance, approach, budget, seed), show=ticker.show)
        except InterruptedRun as interrupt:
            outcome, interrupted = interrupt.run, True
        ticker.clear()
        (ruling,) = rule([outcome.record], at_hand=[instance])
        records.append(record := ruling.record)
        if log:
            print(outcome.log, end="", file=sys.stderr)
        if as_json:
            print(to_json(record), flush=True)
        elif len(built) == 1:
            print(*answer_lines(record, instance), sep="\n")
        else:
            words = " ".join(f"{name}={value}" for name, value in varying.items())
            print(f"[{len(records)}/{len(built)}] {words}: {record.status}", file=sys.stderr)
        _tell_news(ruling)
        if interrupted:
            break
    if len(built) > 1 and not as_json:
        print(*table_lines(records, built[0].instance), sep="\n")

    for record in (record for record in records if record.status == Status.UNAVAILABLE):
        raise UnavailableError(record.message)
    if any(r.status in (Status.WRONG, Status.CRASHED, Status.OUT_OF_MEMORY) for r in records):
        raise typer.Exit(1)
    if plot:
        _draw(built[: len(records)], records, plot)
    if interrupted:
        raise typer.Exit(130)


def _starts(source: str | None, built: Sequence[Built]) -> list["Start | None"]:
    """For each instance, all checked before the first run."""
    if source is None:
        return [None] * len(built)
    from hubbench.bench.planning.starts import find_starts

    starts, found = find_starts(source, built[0].cell), []
    for cell, instance, _ in built:
        found.append(starts.checked(cell, instance))
        if found[-1] is None:
            raise InputError(f"the start {source} has no design for {cell.title}")
    return found


def _tell_news(ruling: "Ruling") -> None:
    """Say where a record differs from what is known, and save a design that beats it."""
    from hubbench.bench.analysis.judge import Kind
    from hubbench.bench.formats.solution import save_solution

    for kind, text in ruling.remarks:
        if kind in (Kind.NEW_BEST, Kind.CONTRADICTION):
            print(f"{kind}: {text}", file=sys.stderr)
    if ruling.beats_the_best:
        print(f"saved as {save_solution(ruling.record, Path())}", file=sys.stderr)


def _draw(built: Sequence[Built], records: Sequence["Record"], path: Path) -> None:
    from hubbench.cli.answers import differing
    from hubbench.report.drawing.canvas import save
    from hubbench.report.drawing.curve import draw_curve
    from hubbench.report.drawing.maps import save_map
    from hubbench.report.wording import subject

    instance = built[0].instance
    if not any(record.design for record in records):
        print(f"warning: there is no design, so {path} is not drawn", file=sys.stderr)
    elif len(records) > 1:
        points = [(one.varying, record) for one, record in zip(built, records, strict=True)]
        save(draw_curve(subject(instance, without=differing(records)), points), path)
    elif design := records[0].design:
        save_map(instance, design, path)
