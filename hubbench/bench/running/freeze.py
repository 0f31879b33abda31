"""Making a baseline release from run folders."""

import re
import tempfile
import warnings
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from hubbench.bench.analysis.judge import Kind, rule
from hubbench.bench.analysis.summary import group
from hubbench.bench.baselines.best_known import best_known, entries_of, joined
from hubbench.bench.baselines.releases import (
    CHECKSUMS,
    MANIFEST,
    NAME,
    SUITES,
    VALUES,
    Manifest,
    Release,
    checksums,
    find_release,
)
from hubbench.bench.formats.editions import mixed
from hubbench.bench.formats.records import (
    RESULTS,
    Record,
    read_records,
    versions_of,
    write_records,
)
from hubbench.bench.formats.stored import read_text, write_lines
from hubbench.errors import InputError


class RefusedError(Exception):
    """Records that cannot be released, with one argument for each fault."""


def make_release(
    name: str, folders: Sequence[Path], parent: Path, *, with_best: bool = False
) -> Release:
    """Check the runs and write them to `parent / name`, whole or not at all.

    `with_best` also freezes the best known values, with all that the runs add to them.
    """
    if not re.fullmatch(NAME, name) or len(name) > 40:
        raise InputError(
            f"{name!r} cannot name a release; use up to 40 letters and digits, "
            "with . _ or - between them"
        )
    if (parent / name).exists():
        raise InputError(f"{parent / name} exists, and a release never changes; take a new name")
    records, suites = _gathered(folders)
    if faults := faults_of(records):
        raise RefusedError(*faults)
    _warn_of_doubts(records)
    try:
        parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=parent, prefix=".") as scratch:
            _write(draft := Path(scratch, name), records, suites, with_best=with_best)
            draft.rename(parent / name)
    except OSError as error:
        raise InputError(f"cannot write {parent / name}: {error.strerror}") from None
    return find_release(parent / name)


def faults_of(records: Sequence[Record]) -> list[str]:
    """What the judge holds against the records. One that admits to being `wrong` is a result."""
    return [
        f"{finding.subject}: {finding.text}"
        for ruling in rule(records)
        if ruling.faults or ruling.has(Kind.UNCHECKED)
        for finding in ruling.findings
    ]


def _gathered(folders: Sequence[Path]) -> tuple[list[Record], dict[str, str]]:
    """The records in a fixed order, and the text of each suite by its file's name."""
    records: list[Record] = []
    suites: dict[str, str] = {}
    for folder in folders:
        if not (found := read_records(folder)):
            raise InputError(f"{folder} has no finished runs")
        records += (record.model_copy(update={"log": None}) for record in found)
        for suite in {record.suite for record in found}:
            path = folder / SUITES / f"{suite}.toml"
            if not path.is_file():
                raise InputError(f"{path} is missing; give folders that `hubbench run` wrote")
            text = read_text(path)
            if suites.setdefault(path.name, text) != text:
                raise InputError(f"{path} differs from the suite {suite} in an earlier folder")
    for approach, editions in mixed(records).items():
        raise InputError(
            f"{approach} ran in {len(editions)} versions, and a release takes one; "
            "run its suites again, which retires the runs of the older ones"
        )
    for first, *others in group(records, _identity).values():
        if others:
            raise InputError(
                f"{first.approach} on {first.title} was run more than once in {first.suite} "
                "with the same seed; give folders that do not overlap"
            )
    for suite, runs in group(records, lambda record: record.suite).items():
        if len({record.carried_from for record in runs}) > 1:
            raise InputError(
                f"{suite} has runs that are carried over beside others; keep them apart"
            )
    return sorted(records, key=_identity), suites


def _identity(record: Record) -> tuple[str | int, ...]:
    return str(record.suite), record.title, record.fingerprint, record.approach, record.seed


def _warn_of_doubts(records: Sequence[Record]) -> None:
    records = [record for record in records if not record.carried_from]
    doubts = {
        "ran side by side with others": sum(record.jobs > 1 for record in records),
        "come from no commit, or from one with changes": sum(
            record.commit is None or record.commit.endswith("-dirty") for record in records
        ),
        "ran on another machine than the first": sum(
            record.machine != records[0].machine for record in records
        ),
    }
    for doubt, count in doubts.items():
        if count:
            warnings.warn(f"{count} of {len(records)} runs {doubt}", stacklevel=3)


def _write(
    folder: Path, records: Sequence[Record], suites: dict[str, str], *, with_best: bool
) -> None:
    manifest = Manifest(
        name=folder.name,
        date=max(record.started for record in records),
        runs=Counter(str(record.suite) for record in records),
        commits=tuple(sorted({record.commit for record in records if record.commit})),
        machines=tuple(sorted({record.machine for record in records}, key=str)),
        versions=versions_of(records),
    )
    (folder / SUITES).mkdir(parents=True)
    for name, text in suites.items():
        (folder / SUITES / name).write_bytes(text.encode())
    write_records(folder / RESULTS, records)
    if with_best:
        write_lines(folder / VALUES, joined(best_known(), entries_of(records)).values())
    (folder / MANIFEST).write_bytes(f"{manifest.model_dump_json(indent=2)}\n".encode())
    (folder / CHECKSUMS).write_bytes(checksums(folder).encode())
