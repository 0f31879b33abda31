"""A solution file: the record that `solve --json` prints, or the few keys that make a design."""

import difflib
import json
import re
import warnings
from collections import Counter
from pathlib import Path, PurePath
from typing import Any, Self

from pydantic import model_validator

from hubbench.atomic import write_output
from hubbench.bench.formats.cell import Recipe
from hubbench.bench.formats.designs import WithDesign
from hubbench.bench.formats.records import Record
from hubbench.bench.formats.stored import as_json, json_fields, read_text, validate
from hubbench.errors import InputError
from hubbench.problems.named_design import numbered
from hubbench.problems.registry import PROBLEMS

_LIKENESS = 0.7
"""An unknown key that is this much like a missing one is taken for its misspelling."""
_BY_NAME = ("allocation", "hubs", "hub_links")
_COUNTS = {*_BY_NAME, "p", "center", "r", "q", "required", "candidates"}


class Solution(WithDesign, Recipe):
    """A design as a person writes it down."""

    objective: float | None = None
    fingerprint: str | None = None

    @model_validator(mode="after")
    def _require_a_design(self) -> Self:
        allocates = self.problem in PROBLEMS and PROBLEMS[self.problem].allocates
        key = "allocation" if allocates else "hubs"
        if not {key, "allocation"} & self.model_fields_set:
            raise ValueError(f"{key}: field required")
        return self


def solution_files(path: Path) -> list[Path]:
    """A file, or the JSON files of a folder."""
    if not path.is_dir():
        return [path]
    if files := sorted(path.glob("[!.]*.[jJ][sS][oO][nN]")):
        return files
    raise InputError(f"{path} has no solution file, whose name ends in .json")


def read_solution(path: Path, of: Recipe | None = None) -> Solution | Record:
    """Read a solution file. Raises `InputError` for a misspelt key, and warns of any other.

    One that names no problem is taken to be `of` this instance.
    """
    fields = json_fields(text := read_text(path), str(path))
    if of and isinstance(fields, dict) and "problem" not in fields:
        fields = of.model_dump(mode="json", include=set(Recipe.model_fields)) | fields
    given = list(fields) if isinstance(fields, dict) else []
    for key in (key for key in given if key not in Record.model_fields):
        missing = [name for name in Solution.model_fields if name not in given]
        if meant := difflib.get_close_matches(key.lower(), missing, 1, _LIKENESS):
            raise InputError(f"{path}: unknown key {key!r} (did you mean {meant[0]}?)")
        near = difflib.get_close_matches(key.lower(), Record.model_fields, 1)
        hint = f" (did you mean {near[0]}?)" if near else ""
        warnings.warn(f"{path}: the unknown key {key!r} is not checked{hint}", stacklevel=2)
    for key in _COUNTS.intersection(given):
        fields[key] = _whole(fields[key])
    design = {key: fields.get(key) for key in _BY_NAME} if given else {}
    if any(map(_has_names, design.values())):
        with warnings.catch_warnings(action="ignore"):  # they come when the instance is built
            network = validate(Recipe, fields, str(path)).load()
        try:
            json.loads(text, object_pairs_hook=_refuse_repeats)
            named = numbered(network, **design)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        fields |= {key: value for key, value in named.items() if key in given}
    solution = validate(Solution, fields, str(path))
    return (
        validate(Record, fields, str(path))
        if "status" in given and solution.fingerprint
        else solution
    )


def _refuse_repeats(pairs: list[tuple[str, Any]]) -> None:
    """Of a node that is listed twice, JSON would silently keep the last hub."""
    for key, times in Counter(key for key, _ in pairs).items():
        if times > 1:
            raise InputError(f"{key!r} is given {times} times")


def _has_names(value: Any) -> bool:
    return any(map(_has_names, value)) if isinstance(value, list) else isinstance(value, str | dict)


def _whole(value: Any) -> Any:
    """Solvers and spreadsheets write node 2 as 2.0."""
    if isinstance(value, list):
        return list(map(_whole, value))
    if isinstance(value, dict):
        return {key: _whole(item) for key, item in value.items()}
    return int(value) if isinstance(value, float) and value.is_integer() else value


def solution_path(record: Record, folder: Path) -> Path:
    """Where a design that beats the best known one is kept. No other design has this name."""
    stem = re.sub(r"[^\w.]+", "-", f"{record.problem}-{PurePath(record.data).stem[:40]}")
    return folder / "new-best" / f"{stem}-{record.fingerprint[:8]}-{record.objective:.12g}.json"


def save_solution(record: Record, folder: Path) -> Path:
    """Write a record as a file that `verify` accepts. Raises `InputError` if that fails."""
    path = solution_path(record, folder)
    write_output(path, f"{as_json(record)}\n".encode())
    return path
