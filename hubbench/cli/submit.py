"""`hubbench submit`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from hubbench.bench.baselines.best_known import Best


def submit(
    paths: Annotated[list[Path], typer.Argument(help="Solution files, or folders of them.")],
    by: Annotated[str, typer.Option(metavar="NAME", help="Who found the designs.")],
) -> None:
    """Check designs, and store those that are new or better as best known values. Sends nothing."""
    from hubbench.bench.analysis.submission import entry_of, finder_of
    from hubbench.bench.baselines import best_known
    from hubbench.bench.formats.solution import solution_files

    finder = finder_of(by)
    offers = [entry_of(file, finder) for path in paths for file in solution_files(path)]
    before = best_known.best_known()
    changed = best_known.store(offers)
    after = best_known.best_known()
    for key in dict.fromkeys(offer.fingerprint for offer in offers):
        print(f"{after[key].name}: {_news(before.get(key), after[key])}")
    print(f"New or better entries in {best_known.PATH}: {len(changed)}")


def _news(old: "Best | None", new: "Best") -> str:
    if old and old.objective == new.objective:
        return f"no better than the best known value, {new.objective:.12g}"
    if old is None:
        return f"{new.objective:.12g}, its first value"
    before = "infeasible" if old.objective is None else f"{old.objective:.12g}"
    refuted = f"; this refutes the proof of {', '.join(old.proven_by)}" if old.proven else ""
    return f"{new.objective:.12g} in place of {before}{refuted}"
