"""Baseline releases: folders of timed runs that never change once they are published."""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from hubbench.bench.baselines.best_known import Best, best_known, best_of
from hubbench.bench.formats.environment import Machine
from hubbench.bench.formats.records import RESULTS, Records, read_records
from hubbench.bench.formats.stored import FORMAT, Stored, parse_json, read_text
from hubbench.errors import InputError
from hubbench.resources import BASELINES

if TYPE_CHECKING:
    import pandas as pd

MANIFEST = "release.json"
CHECKSUMS = "SHA256SUMS"
SUITES = "suites"
VALUES = "best_known.jsonl"
NAME = r"[A-Za-z0-9]+([._-][A-Za-z0-9]+)*"
"""What can name a release: it is also a folder and a BibTeX key."""


class Manifest(Stored):
    """What a release's records have in common."""

    format: int = FORMAT
    name: Annotated[str, Field(pattern=f"^{NAME}$")]
    date: str
    """When the last run started. It orders the releases."""
    runs: dict[str, int]
    """The number of runs of each suite."""
    commits: tuple[str, ...]
    machines: tuple[Machine, ...]
    versions: dict[str, tuple[str, ...]]


@dataclass(frozen=True)
class Release:
    manifest: Manifest
    sha256: str
    """The hash of the checksums file, and so of all the content."""
    records: Records
    frozen: dict[str, Best] | None = None
    """The best known values of its day by fingerprint, if it holds them."""

    @property
    def values(self) -> dict[str, Best]:
        """The frozen values, or else the best of its own runs."""
        return best_of(self.records) if self.frozen is None else self.frozen

    @property
    def name(self) -> str:
        return self.manifest.name


def baseline(name: str | os.PathLike[str] | None = None) -> "pd.DataFrame":
    """A release's records, a row for each run. Without a name, those of the current release."""
    release = current() if name is None else find_release(name)
    return release.records.to_frame()


def shipped() -> list[str]:
    """The names of the releases that come with the package, oldest first."""
    folders = [path.parent for path in BASELINES.glob(f"[!.]*/{MANIFEST}")]
    return [name for _, name in sorted((_manifest(path).date, path.name) for path in folders)]


def current() -> Release:
    """The newest release that comes with the package."""
    return _read(BASELINES / shipped()[-1])


def find(source: str | os.PathLike[str]) -> Release | Records:
    """A release by its name or folder, or else the records of a run folder.

    A shipped release's name always means that release; `./NAME` means the folder.
    """
    names = shipped()
    path = BASELINES / source if source in names else Path(source)
    if not os.path.exists(path):  # noqa: PTH110  # Path.exists raises on too long a name
        known = f"the releases are {', '.join(names)}"
        raise InputError(f"{source} is neither a folder nor a release; {known}")
    return _read(path) if (path / MANIFEST).exists() else read_records(path)


def find_release(source: str | os.PathLike[str]) -> Release:
    found = find(source)
    if not isinstance(found, Release):
        raise InputError(f"{source} holds runs, not a release; `hubbench release` makes one")
    return found


def resolve(source: str | os.PathLike[str]) -> Records:
    """The records of a release or of a run folder."""
    found = find(source)
    return found.records if isinstance(found, Release) else found


def checksums(folder: Path) -> str:
    """A line for each file of a release, as `sha256sum` writes it."""
    suites = sorted(f"{SUITES}/{path.name}" for path in folder.glob(f"{SUITES}/*.toml"))
    names = [MANIFEST, RESULTS, *suites, *[VALUES] * (folder / VALUES).exists()]
    # Text has plain line ends, so a checkout on Windows that changes them keeps its hashes.
    return "".join(f"{_sha256(read_text(folder / name))}  {name}\n" for name in names)


def _read(folder: Path) -> Release:
    manifest = _manifest(folder)
    listed, found = read_text(folder / CHECKSUMS), checksums(folder)
    if listed != found:
        lines = set(listed.splitlines()) ^ set(found.splitlines())
        changed = ", ".join(sorted({line.partition("  ")[2] for line in lines} - {""}))
        raise InputError(
            f"the release in {folder} has changed since it was made "
            f"({changed or CHECKSUMS}); restore it from its source"
        )
    frozen = best_known(folder / VALUES) if (folder / VALUES).exists() else None
    return Release(manifest, _sha256(listed), read_records(folder), frozen)


def _manifest(folder: Path) -> Manifest:
    return parse_json(Manifest, read_text(folder / MANIFEST), str(folder / MANIFEST))


def _sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
