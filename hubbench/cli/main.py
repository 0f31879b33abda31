"""The `hubbench` command."""

import atexit
import gc
import io
import sys
import warnings
from typing import Annotated

import typer

from hubbench.cli import data
from hubbench.cli.best import best
from hubbench.cli.cite import cite
from hubbench.cli.compare import compare
from hubbench.cli.explain import explain
from hubbench.cli.export import export
from hubbench.cli.groups import with_groups
from hubbench.cli.listing import listing
from hubbench.cli.params import params
from hubbench.cli.release import release
from hubbench.cli.report import report
from hubbench.cli.reproduce import reproduce
from hubbench.cli.run import run
from hubbench.cli.solve import solve
from hubbench.cli.solvers import solvers
from hubbench.cli.submit import submit
from hubbench.cli.verify import verify
from hubbench.errors import InputError, UnavailableError
from hubbench.version import __version__

_OBJECTS_BETWEEN_COLLECTIONS = 200_000
"""Records and imports make many objects and little garbage, which takes long to look for."""

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

for _command in (
    solve,
    explain,
    best,
    params,
    verify,
    submit,
    run,
    compare,
    reproduce,
    report,
    release,
    cite,
    export,
    solvers,
):
    app.command()(with_groups(_command))
app.command("list")(listing)
app.add_typer(data.app, name="data")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"hubbench {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    """Data, methods and fair timed comparisons for hub location."""
    if context.invoked_subcommand in ("solve", "run", "compare", "report"):
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"warning: {message}", file=sys.stderr)


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input or a full disk ends in one line and exit status 2."""
    if arguments is None:  # the process is ours, and need not scan its objects as it ends
        atexit.register(gc.freeze)
        is_plain = not any(word.startswith(("--help", "--method")) for word in sys.argv)
        if sys.argv[1:2] == ["solve"] and is_plain:
            from hubbench.bench.running.launcher import start_ahead

            start_ahead()  # a search's imports, while the flags are read
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a name may be in a script that it cannot encode
            stream.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.showwarning = _show_warning
        try:
            app(arguments, prog_name="hubbench")
        except (InputError, UnavailableError) as error:
            print(f"error: {error}", file=sys.stderr)
            sys.exit(2)
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            print(f"error: {place}{error.strerror or error}", file=sys.stderr)
            sys.exit(2)
