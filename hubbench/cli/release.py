"""`hubbench release`"""

import sys
from pathlib import Path
from typing import Annotated

import typer


def release(
    name: Annotated[str, typer.Argument(help="The release's name, such as 2026.2.")],
    folders: Annotated[list[Path], typer.Argument(help="Folders that `hubbench run` wrote.")],
    into: Annotated[Path, typer.Option(help="Where the release's folder goes.")] = Path(
        "baselines"
    ),
    with_best: Annotated[
        bool, typer.Option("--with-best", help="Also freeze all the best known values.")
    ] = False,
) -> None:
    """Check run folders and freeze them as a baseline release."""
    from hubbench.bench.running.freeze import RefusedError, make_release

    try:
        made = make_release(name, folders, into, with_best=with_best)
    except RefusedError as refusal:
        print(*refusal.args, "error: these records fail the checks", sep="\n", file=sys.stderr)
        raise typer.Exit(1) from None
    print(f"{into / name}: {len(made.records)} runs, SHA-256 {made.sha256}")
