"""`hubbench run`"""

import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from hubbench.bench.planning.forecast import Forecast


def run(
    suite: Annotated[str, typer.Argument(help="A name from `hubbench list`, or a TOML file.")],
    out: Annotated[
        Path | None, typer.Option(help="The folder to fill or resume.", show_default="runs/SUITE")
    ] = None,
    method: Annotated[
        list[str] | None,
        typer.Option(
            help="A method, or your own as file.py:name or exec:COMMAND. May be repeated."
        ),
    ] = None,
    solver: Annotated[
        list[str] | None,
        typer.Option(help="Use this solver where a method needs one. May be repeated."),
    ] = None,
    problem: Annotated[
        list[str] | None, typer.Option(help="Run only this problem. May be repeated.")
    ] = None,
    data: Annotated[
        list[str] | None, typer.Option(help="Run only on this data. May be repeated.")
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(help="Seconds for each run.", show_default="the suite's")
    ] = None,
    memory_limit: Annotated[
        float | None, typer.Option(help="Megabytes for each run.", show_default="the suite's")
    ] = None,
    repeat: Annotated[int, typer.Option(help="Run everything this often, with new seeds.")] = 1,
    start: Annotated[
        str | None,
        typer.Option(
            metavar="best|PATH",
            help="Begin with the best known designs, or with those of a file or a folder.",
        ),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(help="Runs side by side.", show_default="1, or a cluster's all")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(help="Send the runs to the Dask scheduler at this address.")
    ] = None,
    dry_run: Annotated[
        bool,
        typer.Option("--dry-run", help="Only tell the runs, the downloads and the longest time."),
    ] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Run again what the folder already has.")
    ] = False,
) -> None:
    """Run a suite, each run in a fresh process under hard limits, and compare the approaches."""
    from hubbench.bench.formats.solution import solution_path
    from hubbench.bench.planning.plan import Choice, count
    from hubbench.bench.planning.starts import find_starts
    from hubbench.bench.running import runner
    from hubbench.cli.overview import overview_text
    from hubbench.cli.tables import verdict_text

    folder = runner.folder_of(suite, out)
    choice = Choice(
        methods=method or (),
        solvers=solver or (),
        problems=problem or (),
        data=data or (),
        time_limit=time_limit,
        memory_limit=memory_limit,
        repeat=repeat,
        starts=None if start is None else find_starts(start),
    )
    if dry_run:
        side_by_side = count("jobs", 1 if jobs is None else jobs)
        expected, kept, earlier = runner.dry_run(suite, folder, choice, force=force)
        print(*_forecast_lines(expected, kept, side_by_side), sep="\n")
        for line in earlier.lines():
            print(f"retires    {line}")
        return
    try:
        filled = runner.fill(suite, folder, choice, jobs, scheduler, force=force, progress=True)
    except KeyboardInterrupt:
        command = "the same command" + (" without --force" if force else "")
        print(f"interrupted; {command} resumes in {folder}", file=sys.stderr)
        raise typer.Exit(130) from None
    rulings = filled.rulings()
    findings = [finding for ruling in rulings for finding in ruling.findings]
    print(overview_text([ruling.record for ruling in rulings]), end="\n\n")
    print(f"Records and logs: {folder}. `hubbench compare` and `hubbench report` tell more.")
    for path in sorted({solution_path(r.record, folder) for r in rulings if r.beats_the_best}):
        print(f"Better than the best known, and saved: {path}")
    print(verdict_text(rulings, findings))
    if any(finding.kind.fails for finding in findings):
        raise typer.Exit(1)


def _forecast_lines(expected: "Forecast", kept: int, jobs: int) -> Iterator[str]:
    due, budget = len(expected.tasks) + expected.further - kept, expected.budget
    minutes = math.ceil(due / jobs) * budget.kill_after / 60
    longest = f"{minutes:.1f} minutes" if minutes < 120 else f"{minutes / 60:.1f} hours"
    yield f"runs       {due}" + (f", and {kept} kept from before" if kept else "")
    yield f"downloads  {', '.join(expected.downloads) or 'none'}"
    if expected.left_out:
        yield f"left out   {expected.left_out}"
    yield (
        f"longest    {longest}, if each run is killed after its {budget.seconds:g} s and "
        f"its grace period, {jobs} at a time; starting processes and finding beta* come on top"
    )
