"""Which records come from the same code, so that no table takes a mean over two versions."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from operator import itemgetter
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from hubbench.bench.formats.records import Record

_DECIDING = itemgetter("files", "versions", "method_version", "source_version", "solver_version")


class Edition(NamedTuple):
    """All that decides what an approach computes."""

    method: object
    """A user's code, and the files that it is given."""
    software: object
    """hubbench's code, Python, the libraries and the solver."""


class Editions:
    """Tells the edition of a run, in the light of these records.

    A file that a command names is an input, unless most of the program's runs changed it. Then it
    is an output, such as a log. A file that changed during a few runs was edited by the user.
    """

    def __init__(self, records: Sequence["Record"]) -> None:
        runs = Counter(record.method for record in records)
        writes = Counter(
            (record.method, name)
            for record in records
            for name, digest in record.files.items()
            if digest is None
        )
        self._outputs = {key for key, count in writes.items() if 2 * count > runs[key[0]]}
        self._seen: dict[str, tuple[object, Edition]] = {}

    def of(self, keys: Mapping[str, Any]) -> Edition:
        """From the keys of a record, or from those that a run will have."""
        values, last = _DECIDING(keys), self._seen.get(keys["method"])
        if last is None or last[0] != values:
            last = self._seen[keys["method"]] = values, self._edition(keys)
        return last[1]

    def _edition(self, keys: Mapping[str, Any]) -> Edition:
        inputs = frozenset(
            (name, digest)
            for name, digest in keys["files"].items()
            if (keys["method"], name) not in self._outputs
        )
        libraries = frozenset(keys["versions"].items())
        return Edition(
            method=(keys["method_version"], inputs),
            software=(keys["source_version"], libraries, keys["solver_version"]),
        )


def mixed(records: Sequence["Record"]) -> dict[str, list[list["Record"]]]:
    """The approaches that ran in several editions, each with the runs of each, oldest first.

    A run that is carried over is in none: it was found to compute what the present code does.
    """
    editions = Editions(records)
    found: dict[str, dict[object, list[Record]]] = defaultdict(lambda: defaultdict(list))
    made_anew = (record for record in records if not record.carried_from)
    for record in sorted(made_anew, key=lambda record: record.started):
        found[record.shown_as][record.entered_as, editions.of(vars(record))].append(record)
    return {approach: list(runs.values()) for approach, runs in found.items() if len(runs) > 1}


def apart(records: Iterable["Record"]) -> list["Record"]:
    """The records, with a number in the `approach` of those that ran in several editions."""
    records = list(records)
    numbers = {
        id(record): number
        for editions in mixed(records).values()
        for number, runs in enumerate(editions, start=1)
        for record in runs
    }
    return [record.with_keys({"edition": numbers.get(id(record))}) for record in records]
