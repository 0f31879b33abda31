"""The best known values as users look them up: ours and the published ones together."""

import os
import re
from collections.abc import Collection, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from hubbench.bench.analysis.evidence import stored_evidence
from hubbench.bench.baselines import best_known as stored
from hubbench.bench.baselines.releases import find_release
from hubbench.bench.formats.names import name_of
from hubbench.data.named.catalogue import DATA_SETS
from hubbench.errors import unknown
from hubbench.problems.parameters import PARAMETERS, TREE
from hubbench.problems.registry import find_problem

if TYPE_CHECKING:
    import pandas as pd

_DESIGN = (
    "found_by",
    "published",
    "published_by",
    "hubs",
    "allocation",
    "fingerprint",
    "hub_links",
)
_COLUMNS = ("instance", "problem", "data", "nodes", *PARAMETERS)
_COLUMNS += ("objective", "bound", "proven", "proven_by", *_DESIGN, "bound_from", "proven_twice")

_SEARCH_BEHIND = {"exact": "ours"} | dict.fromkeys(
    ("linear", "nonlinear", "paths", "compact"), "a solver's"
)
"""Whose search a method's proof rests on. Any other may borrow from both, and so does not count."""


def best_known(
    problem: str | None = None,
    data: str | None = None,
    *,
    baseline: str | os.PathLike[str] | None = None,
) -> "pd.DataFrame":
    """The best known values, a row for each instance. This needs no download.

    Args:
        problem: Only this problem.
        data: Only this data set, such as `ap200`, or this family, such as `ap`.
        baseline: A release, by its name or folder. Its values never change.
            Without one they are the latest.

    Returns:
        The columns that `docs/formats.md` lists: the instance's name and parameters, its
        `objective`, `bound` and design, who proved it, and any published value.

    Raises:
        InputError: There is no such problem, data set or release.
    """
    import pandas as pd

    frame = pd.DataFrame(list(best_values(problem, data, baseline=baseline)), columns=_COLUMNS)
    numbers = dict.fromkeys(("beta", "objective", "bound", "published"), float)
    return frame.astype(dict.fromkeys(("p", "center", "r", "q"), "Int64") | numbers)


def best_values(
    problem: str | None = None,
    data: str | None = None,
    given: Mapping[str, Collection[Any]] | None = None,
    baseline: str | os.PathLike[str] | None = None,
) -> Iterator[dict[str, Any]]:
    """The rows of `best_known` whose parameters each have one of the `given` values."""
    name, sets = problem and find_problem(problem).name, _data_sets(data)
    release = None if baseline is None else find_release(baseline)
    table = release.values if release else stored.best_known()
    for best in table.values():
        fits = all(_has(best, key, values) for key, values in (given or {}).items())
        if fits and name in (None, best.problem) and best.data in sets:
            yield _row(best)


def _has(best: stored.Best, key: str, values: Collection[Any]) -> bool:
    """A value may be as a user gives it: `tree` for q, or the candidates without the required."""
    if key == "q" and best.p:
        values = [best.p - 1 if value == TREE else value for value in values]
    if key == "candidates":
        values = [tuple(sorted({*nodes, *best.parameters.get("required", ())})) for nodes in values]
    return best.parameters.get(key) in values


def _data_sets(data: str | None) -> set[str]:
    if data is None:
        return set(DATA_SETS)
    sets = {name for name in DATA_SETS if data.lower() in (name, name.rstrip("0123456789"))}
    if not sets:
        raise unknown(
            "data set", data, sorted({best.data for best in stored.best_known().values()})
        )
    return sets


def _row(best: stored.Best) -> dict[str, Any]:
    claims = [fact for fact in stored_evidence().about(best) if not fact.checked]
    proofs = [
        fact.source for fact in claims if fact.bound is not None and fact.meets(best.objective)
    ]
    provers = best.proven_by or [best.found_by] * best.proven
    searches = {_SEARCH_BEHIND.get(re.split(r"[/\[ ]", prover)[0]) for prover in provers} - {None}
    row = best.model_dump(mode="json") | {
        "instance": best.name or name_of(best),
        "bound": best.objective if best.proven or proofs else best.bound,
        "bound_from": None if proofs else best.bound_from,
        "proven": best.proven or bool(proofs),
        "proven_by": [*provers, *proofs],
        "proven_twice": len(searches) + bool(proofs) > 1,
        "published": claims[0].objective if claims else None,
        "published_by": claims[0].source if claims else None,
    }
    return {column: row[column] for column in _COLUMNS}
