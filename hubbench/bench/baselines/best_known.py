"""The best known value of each instance, with its design: `baselines/best_known.jsonl`."""

import functools
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from hubbench.bench.formats.cell import Cell, Recipe
from hubbench.bench.formats.designs import WithDesign, keys_of
from hubbench.bench.formats.names import name_of
from hubbench.bench.formats.records import Record
from hubbench.bench.formats.stored import read_lines, write_lines
from hubbench.data.loading import is_named, load
from hubbench.data.networks.network import Network
from hubbench.methods.result import Status
from hubbench.problems.design import Design
from hubbench.problems.parameters import FIGURES, is_path
from hubbench.problems.problem import Instance
from hubbench.problems.registry import PROBLEMS, check
from hubbench.problems.relations import designs_with_hubs_of, relaxes
from hubbench.problems.tolerance import VALUE, better, relative_gap
from hubbench.resources import BASELINES

PATH = BASELINES / "best_known.jsonl"
SUBMITTED = "submitted by "
"""Stands before a person's name in `found_by`."""
_UNKNOWN_FINDER = "a run's start"


class Best(WithDesign, Cell):
    """The best design that our checker has seen for an instance."""

    name: str = ""
    objective: float | None
    """None for an instance that is proven to be infeasible."""
    bound: float | None = None
    bound_from: str | None = None
    """The name of the relaxation whose bound this is. None for a bound from a run."""
    proven: bool
    found_by: str
    """The approach, `submitted by NAME`, or `hubs of NAME` if made from another instance's."""
    proven_by: tuple[str, ...] = ()
    """The approaches that have proven it."""


def best_known(path: Path | None = None) -> dict[str, Best]:
    """By fingerprint."""
    return {best.fingerprint: best for best in read_lines(Best, path or PATH)}


def best_of(checked: Iterable[Record]) -> dict[str, Best]:
    """What these records alone give, by fingerprint. Only the names are the stored ones."""
    stored = best_known()
    found: dict[str, Best] = {}
    for new in entries_of(checked):
        key = new.fingerprint
        new = _named_as(stored.get(key) or found.get(key, new), new)
        found[key] = _merged(found.get(key, new), new)
    return _in_order(found)


def entries_of(checked: Iterable[Record]) -> Iterator[Best]:
    """An entry for each answer that anyone can recheck."""
    for record in checked:
        solved = record.status.solved
        if (solved or record.status == Status.FEASIBLE) and is_public(record):
            yield Best(
                **record.cell_fields(),
                objective=record.objective,
                bound=record.objective if solved else record.bound,
                proven=solved,
                found_by=record.entered_as if record.found_its_design else _UNKNOWN_FINDER,
                proven_by=(record.entered_as,) if solved else (),
                **keys_of(record.design),
            )


def is_public(cell: Recipe) -> bool:
    """Whether anyone can build the instance: a built-in problem on a named data set, as it is."""
    figures = (getattr(cell, name) for name in FIGURES)
    files = (is_path(value) or isinstance(value, tuple) for value in figures)
    return (
        is_named(cell.data) and cell.problem in PROBLEMS and not (cell.data_options or any(files))
    )


def joined(known: Mapping[str, Best], offers: Iterable[Best]) -> dict[str, Best]:
    """The known entries with whatever is new or better in the offers."""
    found, network = dict(known), functools.cache(load)
    for new in offers:
        if old := found.get(new.fingerprint):
            found[new.fingerprint] = _merged(old, _named_as(old, new))
        else:
            found[new.fingerprint] = new.with_keys({"name": name_of(new, network(new.data))})
    return _in_order(found)


def update(checked: Iterable[Record], path: Path | None = None) -> list[Best]:
    """Store what is new or better in records that have been rechecked, and give those entries."""
    return store(list(entries_of(checked)), path)


def store(offers: Sequence[Best], path: Path | None = None) -> list[Best]:
    """Likewise for entries. The open instances on their data then gain from all others on it."""
    before = best_known(path)
    stored = joined(before, offers)
    for data in {offer.data for offer in offers}:
        same = [best for best in stored.values() if best.data == data]
        stored |= {best.fingerprint: best for best in _shared(same, load(data))}
    write_lines(path or PATH, stored.values())
    return [best for key, best in stored.items() if best != before.get(key)]


def _shared(entries: Sequence[Best], network: Network) -> Iterator[Best]:
    """The entries of one network that no run has proven, with the others' hubs and bounds.

    A relaxation's bound is taken anew each time, so that it falls when a design refutes it there.
    """
    instance = functools.cache(lambda index: entries[index].instance(network))
    for index, entry in enumerate(entries):
        if entry.proven and not entry.bound_from:
            continue
        best = entry.model_copy(update=_bounded(None, None)) if entry.bound_from else entry
        offers = list(_from_hubs(best, instance(index), entries))
        offers += (
            best.model_copy(update=_bounded(other.bound, other.name))
            for k, other in enumerate(entries)
            if k != index and not other.bound_from and relaxes(instance(k), instance(index))
        )
        yield functools.reduce(functools.partial(_merged, borrowed=True), offers, best)


def _from_hubs(best: Best, instance: Instance, others: Iterable[Best]) -> Iterator[Best]:
    """An entry for each design that the checker accepts on the others' hubs."""
    finders: dict[Design, str] = {}
    for other in others:
        if (theirs := other.design) and instance.parameters.get("p") in (None, len(theirs.hubs)):
            is_polished = other.name == best.name and other.found_by.startswith(SUBMITTED)
            for design in designs_with_hubs_of(theirs, instance):
                finders.setdefault(
                    design, other.found_by if is_polished else f"hubs of {other.name}"
                )
    for design, finder in finders.items():
        if (objective := check(instance, design).objective) is not None:
            found = {"objective": objective, "found_by": finder}
            yield best.model_copy(update=found | design.to_json())


def _named_as(known: Best, new: Best) -> Best:
    """A known instance keeps its name, and the parameters that the name stands for.

    The new entry may give the same instance in another way, such as by β in place of its factor.
    """
    return new.model_copy(update=known.cell_fields() | {"name": known.name})


def _merged(old: Best, new: Best, *, borrowed: bool = False) -> Best:
    """The better design with the best bound that it leaves standing. It outweighs any proof."""
    maximize = old.maximize
    if new.objective is None or old.objective is None:
        best = old if new.objective is None else new
    else:
        best = new if better(new.objective, old.objective, maximize=maximize) else old
    if best.found_by == _UNKNOWN_FINDER and _same(new.objective, best.objective) and not borrowed:
        best = new
    provers = {
        approach
        for entry in (old, new)
        if entry.proven and not entry.bound_from and _same(entry.objective, best.objective)
        for approach in entry.proven_by or [entry.found_by]
    }
    proof = _bounded(best.objective, None, provers)
    if not provers and best.objective is not None:
        proof = _best_bound(best.objective, (old, new), maximize)
    return best.model_copy(update=proof | keys_of(best.design))


def _best_bound(objective: float, entries: Iterable[Best], maximize: bool) -> dict[str, Any]:
    """The tightest that the objective leaves standing. A relaxation's that meets it is a proof."""
    bounds = ((entry.bound, entry.bound_from) for entry in entries if entry.bound is not None)
    valid = [pair for pair in bounds if not better(objective, pair[0], maximize=maximize)]
    tightest = min if maximize else max
    bound, origin = tightest(valid, key=lambda pair: pair[0], default=(None, None))
    if origin and _same(bound, objective):
        return _bounded(objective, origin, [f"bound of {origin}"])
    return _bounded(bound, origin)


def _bounded(
    bound: float | None, origin: str | None, provers: Collection[str] = ()
) -> dict[str, Any]:
    proof = {"proven": bool(provers), "proven_by": tuple(sorted(provers))}
    return {"bound": bound, "bound_from": origin} | proof


def _same(a: float | None, b: float | None) -> bool:
    return a == b if a is None or b is None else relative_gap(a, b) <= VALUE


def _in_order(entries: Mapping[str, Best]) -> dict[str, Best]:
    def place(best: Best) -> tuple[object, ...]:
        return best.data.rstrip("0123456789"), best.nodes, *best.place, best.fingerprint

    return {best.fingerprint: best for best in sorted(entries.values(), key=place)}
