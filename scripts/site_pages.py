"""Gather the site's pages in `build/pages`, for `zensical build` and `zensical serve`.

They are the manual, the files that it links to, the reference and the tables of values.
"""

import os
import re
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import typer
from tabulate import tabulate

import hubbench
from hubbench.bench.analysis.lookup import best_values
from hubbench.bench.baselines.releases import shipped
from hubbench.cli.main import app
from hubbench.problems.registry import PROBLEMS
from hubbench.problems.tolerance import relative_gap
from hubbench.report.wording import percent

ROOT = Path(__file__).resolve().parents[1]
PAGES = ROOT / "build" / "pages"
RELEASE = shipped()[-1]
OUTSIDE = {
    "index.md": ROOT / "README.md",
    "changelog.md": ROOT / "CHANGELOG.md",
    "contributing.md": ROOT / "CONTRIBUTING.md",
    "report.md": ROOT / "reports" / RELEASE / "report.md",
}
"""The pages whose text lies outside `docs/`."""
LINK = re.compile(r"(?<=\]\()(?![a-z]+:)[^)#\s]+")
WIDE = "---\nhide: [toc]\n---\n\n"
UNSEARCHED = "---\nsearch: {exclude: true}\n---\n\n"
"""For the report, whose many tables would crowd the manual out of a search's results."""
NUMBERS = {"nodes", "objective", "bound", "gap", "values", "open"}
"""The columns that are set to the right, which `tables.js` sorts by value."""

Value = dict[str, Any]
"""A row of `hubbench.best_known`."""


def gather(folder: Path) -> None:
    written = OUTSIDE | {path.name: path for path in ROOT.glob("docs/*.md")}
    copies = {path.name: path for path in ROOT.glob("docs/*.*") if path.name not in written}
    pages = {name: _relinked(path, copies) for name, path in written.items()}
    pages["report.md"] = UNSEARCHED + pages["report.md"]
    pages |= {"python.md": _python(), "commands.md": "\n\n".join(_commands())}
    pages |= value_pages(list(best_values(baseline=RELEASE)))
    contents = {name: text.encode() for name, text in pages.items()}
    for name, content in (contents | {name: p.read_bytes() for name, p in copies.items()}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def _relinked(page: Path, copies: dict[str, Path]) -> str:
    """The page with links that work on the site. The files that those need join `copies`."""
    names = {path: name for name, path in OUTSIDE.items()}

    def target(match: re.Match[str]) -> str:
        path = Path(os.path.normpath(page.parent / match[0]))
        if path.is_relative_to(ROOT / "docs"):
            return path.relative_to(ROOT / "docs").as_posix()
        if path in names:
            return names[path]
        name = f"files/{path.relative_to(ROOT).as_posix()}"
        name += "" if path.suffix in (".png", ".ipynb") else ".txt"  # so a browser shows it
        copies[name] = path
        return name

    return LINK.sub(target, page.read_text("utf-8"))


def _python() -> str:
    names = [name for name in hubbench.__all__ if not name.startswith("_")]
    return "\n\n".join(["# Python", *(f"::: hubbench.{name}" for name in names)])


def _commands(command: Any = None, path: str = "hubbench") -> Iterator[str]:
    if command is None:
        command = typer.main.get_command(app)
        yield "# Commands"
    for name, inner in getattr(command, "commands", {}).items():
        if hasattr(inner, "commands"):
            yield from _commands(inner, f"{path} {name}")
            continue
        yield f"## {path} {name}\n\n{_literal(inner.help)}"
        if rows := [_parameter(given) for given in inner.params]:
            yield _table(rows, "parameter", "meaning", "default")


def _parameter(given: Any) -> tuple[str, ...]:
    is_flag = given.param_type_name == "option"
    names = [*given.opts, *given.secondary_opts] if is_flag else [given.name.upper()]
    default = given.show_default if isinstance(given.show_default, str) else given.default
    shown = "required" if given.required else "" if default in (None, False, "") else str(default)
    return ", ".join(f"`{name}`" for name in names), _literal(given.help or ""), _literal(shown)


def _literal(text: str) -> str:
    return re.sub(r"[*_|<\[]", lambda sign: f"&#{ord(sign[0])};", text)


def value_pages(known: Sequence[Value]) -> dict[str, str]:
    """An overview, a page for each problem that has values, and one for the open instances."""
    grouped = {name: [one for one in known if one["problem"] == name] for name in PROBLEMS}
    grouped = {name: entries for name, entries in grouped.items() if entries}
    pages = {f"values/{name}.md": _values(name, entries) for name, entries in grouped.items()}
    unproven = [one for entries in grouped.values() for one in entries if not one["proven"]]
    return pages | {"values/index.md": _overview(grouped), "values/open.md": _open(unproven)}


def _overview(grouped: dict[str, list[Value]]) -> str:
    rows = [
        (
            f"[`{name}`]({name}.md)",
            str(len(entries)),
            str(sum(not entry["proven"] for entry in entries)),
            _literal(PROBLEMS[name].summary),
        )
        for name, entries in grouped.items()
    ]
    return (
        f"# Tables of values\n\nEach problem has a table of its "
        f"[best known values](../best-known.md) in the release {RELEASE}.\n\n"
        + _sortable(rows, "problem", "values", "open", "meaning")
    )


def _values(problem: str, entries: Sequence[Value]) -> str:
    rows = [
        (
            f"`{entry['instance']}`",
            _number(entry["objective"]) or "infeasible",
            str(entry["nodes"]),
            _provers(entry) or "[**open**](open.md)",
            " ".join(map(str, entry["hubs"] or ())),
        )
        for entry in entries
    ]
    summary = _literal(PROBLEMS[problem].summary)
    return (
        f"{WIDE}# {problem}\n\n{summary[0].upper()}{summary[1:]}. "
        f"This is one of [the tables](index.md) of the release {RELEASE}. "
        f"`hubbench best {problem} --baseline {RELEASE} --json` has the designs and solvers.\n\n"
        + _sortable(rows, "instance", "objective", "nodes", "proven by", "hubs")
    )


def _open(entries: Sequence[Value]) -> str:
    rows = [
        (
            f"`{entry['instance']}`",
            _number(entry["objective"]),
            _number(entry["bound"]),
            percent(_gap(entry)),
            _literal(entry["found_by"]),
        )
        for entry in entries
    ]
    return (
        f"{WIDE}# Open instances\n\nThe release {RELEASE} has no proof for these values. "
        "The optimum lies between the objective and the bound, and the gap is their difference "
        "as a share of the larger. "
        "[The suite `open`](../best-known.md#open-instances) runs a method on them.\n\n"
        + _sortable(rows, "instance", "objective", "bound", "gap", "found by")
    )


def _provers(entry: Value) -> str:
    """A method stands once, whichever solvers it ran on."""
    names = (re.sub(r"^(\w+)/.*", r"\1", prover) for prover in entry["proven_by"])
    return _literal("; ".join(dict.fromkeys(names)))


def _gap(entry: Value) -> float | None:
    return None if entry["bound"] is None else relative_gap(entry["objective"], entry["bound"])


def _number(value: float | None) -> str:
    return "" if value is None else f"{value:.12g}"


def _sortable(rows: Sequence[Sequence[str]], *headers: str) -> str:
    return f'<div class="values" markdown>\n\n{_table(rows, *headers)}\n\n</div>\n'


def _table(rows: Sequence[Sequence[str]], *headers: str) -> str:
    sides = ["right" if header in NUMBERS else "left" for header in headers]
    return tabulate(rows, headers, "pipe", disable_numparse=True, colalign=sides)


if __name__ == "__main__":
    shutil.rmtree(PAGES, ignore_errors=True)
    gather(PAGES)
