"""The best known value of each instance, with its design: `baselines/best_known.jsonl`."""

import functools
from collections.abc import Iterable
from pathlib import Path

from hubbench.bench.formats.cell import Cell, stored_design
from hubbench.bench.formats.names import name_of
from hubbench.bench.formats.records import Record
from hubbench.bench.formats.stored import read_lines, write_lines
from hubbench.data.loading import is_named, load
from hubbench.methods.result import Status
from hubbench.problems.design import Allocation
from hubbench.problems.parameters import is_path
from hubbench.problems.tolerance import VALUE, better, relative_gap
from hubbench.resources import BASELINES

PATH = BASELINES / "best_known.jsonl"


class Best(Cell):
    """The best design that our checker has seen for an instance."""

    name: str = ""
    objective: float | None
    """None for an instance that is proven to be infeasible."""
    bound: float | None = None
    proven: bool
    found_by: str
    proven_by: tuple[str, ...] = ()
    """The approaches that have proven it."""
    hubs: tuple[int, ...] | None = None
    allocation: Allocation | None


def best_known(path: Path | None = None) -> dict[str, Best]:
    """By fingerprint."""
    return {best.fingerprint: best for best in read_lines(Best, path or PATH)}


def best_of(checked: Iterable[Record]) -> dict[str, Best]:
    """What these records alone give, by fingerprint. Only the names are the stored ones."""
    stored = best_known()
    found: dict[str, Best] = {}
    for record in filter(_counts, checked):
        key = record.fingerprint
        new = _entry(record, stored.get(key) or found.get(key))
        found[key] = _merged(found.get(key, new), new)
    return {best.fingerprint: best for best in sorted(found.values(), key=_order)}


def update(checked: Iterable[Record], path: Path | None = None) -> list[Best]:
    """Store what is new or better in records that have been rechecked, and give those entries."""
    stored = best_known(path)
    changed = {}
    network = functools.cache(load)
    for record in filter(_counts, checked):
        old = stored.get(record.fingerprint)
        new = _entry(record) if old is None else _merged(old, _entry(record, old))
        name = new.name or name_of(new, network(record.data))
        if (new := new.model_copy(update={"name": name})) != old:
            stored[record.fingerprint] = changed[record.fingerprint] = new
    write_lines(path or PATH, sorted(stored.values(), key=_order))
    return list(changed.values())


def _counts(record: Record) -> bool:
    """Whether it is an answer on a named data set. Nobody else could recheck one on a file."""
    answered = record.status.solved or record.status == Status.FEASIBLE
    files = (is_path(value) or isinstance(value, tuple) for value in record.parameters.values())
    return answered and is_named(record.data) and not record.data_options and not any(files)


def _entry(record: Record, known: Best | None = None) -> Best:
    """A `known` instance keeps its name, and the parameters that the name stands for.

    The record may give the same instance in another way, such as by β in place of its factor.
    """
    return Best(
        **(known or record).cell_fields(),
        name=known.name if known else "",
        objective=record.objective,
        bound=record.objective if record.status.solved else record.bound,
        proven=record.status.solved,
        found_by=record.approach,
        proven_by=(record.approach,) if record.status.solved else (),
        hubs=record.hubs,
        allocation=record.allocation,
    )


def _merged(old: Best, new: Best) -> Best:
    """The better design with the best bound that it leaves standing. It outweighs any proof."""
    maximize = old.maximize
    if new.objective is None or old.objective is None:
        best = old if new.objective is None else new
    else:
        best = new if better(new.objective, old.objective, maximize=maximize) else old
    provers = {
        approach
        for entry in (old, new)
        if entry.proven and _same(entry.objective, best.objective)
        for approach in entry.proven_by or [entry.found_by]
    }
    bound = best.objective
    if not provers and best.objective is not None:
        bounds = (entry.bound for entry in (old, new) if entry.bound is not None)
        valid = [b for b in bounds if not better(best.objective, b, maximize=maximize)]
        bound = (min if maximize else max)(valid, default=None)
    design = stored_design(best.problem, best.allocation, best.hubs)
    proof = {"bound": bound, "proven": bool(provers), "proven_by": tuple(sorted(provers))}
    return best.model_copy(update=proof | {"hubs": design and design.hubs})


def _same(a: float | None, b: float | None) -> bool:
    return a == b if a is None or b is None else relative_gap(a, b) <= VALUE


def _order(best: Best) -> tuple[object, ...]:
    return best.data.rstrip("0123456789"), best.nodes, *best.place, best.fingerprint
