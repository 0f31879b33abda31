"""What `solve` prints: the lines of one answer, or a table of several."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from hubbench.bench.analysis.evidence import stored_evidence
from hubbench.bench.formats.records import Record
from hubbench.cli.text import columns, line
from hubbench.methods.result import Status
from hubbench.problems.parameters import PARAMETERS
from hubbench.problems.problem import Instance
from hubbench.problems.registry import problem_of
from hubbench.report.wording import parameter, percent, short, subject, value


def answer_lines(record: Record, instance: Instance) -> Iterator[str]:
    problem, label = problem_of(instance), instance.network.label
    yield line("instance", ", ".join(filter(None, [record.title, problem.setting(instance)])))
    yield line("method", record.approach)
    said = record.message if record.status != Status.UNAVAILABLE else ""
    yield line("status", f"{record.status}: {said}" if said else record.status)
    if record.start:
        yield line("start", f"{record.start.objective:.12g}")
    for name, figure in (("objective", record.objective), ("bound", record.bound)):
        if figure is not None:
            yield line(name, f"{figure:.12g}")
    if record.status == Status.FEASIBLE and record.gap is not None:
        yield line("gap", f"{record.gap:.4%}")
    if known := _best_known(record):
        yield line("best known", "{:.12g} ({})".format(*known))
    yield line("seconds", f"{record.seconds:.3f}")
    if record.status != Status.WRONG and (design := record.design):
        nodes = {node: design.hubs_of(node) for node in range(1, len(design.allocation or ()) + 1)}
        for hub in design.hubs:
            served = " ".join(str(node) for node, its in nodes.items() if hub in its)
            yield line("hub", f"{label(hub)}: {served}" if served else label(hub))
        if left_out := [label(n) for n, its in nodes.items() if not its and n != record.center]:
            yield line("left out", ", ".join(left_out))
        if design.hub_links:
            yield line("hub links", ", ".join(f"{one}-{other}" for one, other in design.hub_links))
        for key, extra in design.extra.items():
            yield line(key, json.dumps(extra, ensure_ascii=False))


def table_lines(records: Sequence[Record], first: Instance) -> Iterator[str]:
    """A row for each instance, with the parameters in which they differ."""
    varying = differing(records)
    rows = [
        {PARAMETERS[name].symbol: parameter(name, record.parameters) for name in varying}
        | _figures(record, first)
        for record in records
    ]
    headers = [header for header in rows[0] if any(row[header] for row in rows)]
    left = [place for place, h in enumerate(headers) if h in ("status", "best known", "hubs")]
    cells = [[row[header] for header in headers] for row in rows]
    yield line("instances", subject(first, without=varying))
    yield line("method", records[0].approach)
    yield f"\n{columns(headers, cells, left)}"
    for row, record in zip(rows, records, strict=True):
        if record.message and record.status not in (Status.FEASIBLE, Status.UNAVAILABLE):
            place = ", ".join(f"{header} = {row[header]}" for header in headers[: len(varying)])
            yield f"{place}: {record.message.splitlines()[0]}"


def differing(records: Sequence[Record]) -> list[str]:
    """The parameters that are not the same in all, such as a β that is derived from p."""
    return [name for name in PARAMETERS if len({getattr(record, name) for record in records}) > 1]


def _figures(record: Record, instance: Instance) -> dict[str, Any]:
    names, known = instance.network.names, _best_known(record)
    hubs = record.hubs if record.steps else None
    is_open = record.status != Status.OPTIMAL and record.bound is not None
    return {
        "status": record.status,
        "objective": value(record.objective) if record.steps else "",
        "bound": value(record.bound) if is_open else "",
        "gap": percent(record.gap) if is_open and record.steps else "",
        "best known": known[1] if known else "",
        "seconds": short(record.seconds),
        "hubs": "; ".join(names[hub - 1] if names else str(hub) for hub in hubs or ()),
    }


def _best_known(record: Record) -> tuple[float, str] | None:
    is_sound = record.is_answer and record.status != Status.WRONG
    return stored_evidence().comparison(record, record.objective) if is_sound else None
