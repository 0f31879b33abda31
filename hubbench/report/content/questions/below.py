"""What changes below β*: each such instance against its twin at β*."""

from collections.abc import Container, Iterator, Sequence
from statistics import median

from hubbench.bench.analysis.summary import group
from hubbench.bench.baselines.published import DATA, published
from hubbench.data.named.catalogue import DATA_SETS
from hubbench.report.content.conditions import footnote
from hubbench.report.content.document import Block, Bullets, Table
from hubbench.report.runs import Chapter, Run, by_approach, by_cell
from hubbench.report.wording import NOTHING, count, percent, short

_Twins = tuple[Sequence[Run], Sequence[Run]]
"""The runs on an instance at β*, and those on the same instance with a smaller β."""


def below_star_radius(parts: Sequence[Chapter]) -> Iterator[Block]:
    lots = _lots(parts)
    changes = {title: _change(twins) for title, twins in lots.items()}
    if sentences := [f"For {title}, {change}." for title, change in changes.items() if change]:
        yield Bullets(sentences)
    if rows := [(title, *row) for title, twins in lots.items() for row in _efforts(twins)]:
        runs = [run for twins in lots.values() for at, below in twins for run in [*at, *below]]
        yield Table.of_rows(
            "below-beta",
            "The effort at β* and below it, on instances that differ in β alone.",
            "problem|approach|instances|solved at β*|solved below|time ratio",
            rows,
            labels=2,
            notes="The paper's rounded β counts as β*. The ratio is the median of the time below "
            f"β* over the time at β*, on the instances solved at both.{footnote(runs)}",
        )


def _lots(parts: Sequence[Chapter]) -> dict[str, list[_Twins]]:
    """The twins by problem, suite and factor. A twin from the same suite goes first."""
    cells = [runs for part in parts for runs in by_cell(part.runs).values()]
    printed = {(row.alpha, row.p, float(row.beta)) for row in published()}
    at_radius: dict[object, list[list[Run]]] = {}
    for runs in cells:
        if _is_at_radius(runs[0], printed):
            at_radius.setdefault(_setting(runs[0]), []).append(runs)
    lots: dict[str, list[_Twins]] = {}
    for part in parts:
        below = (run for run in part.runs if run.beta_factor is not None and run.beta_factor < 1)
        for factor, runs in group(below, lambda run: run.beta_factor).items():
            for same in by_cell(runs).values():
                if twins := at_radius.get(_setting(same[0])):
                    twin = max(twins, key=lambda at: (at[0].suite == part.suite, len(at)))
                    lots.setdefault(f"{part.title} at {factor:g} β*", []).append((twin, same))
    return lots


def _setting(run: Run) -> tuple[object, ...]:
    others = run.parameters | {"beta": None, "beta_factor": None}
    data = run.data, frozenset(run.data_options.items())
    return run.problem, data, frozenset(others.items()), run.machine  # their times are compared


def _is_at_radius(run: Run, printed: Container[object]) -> bool:
    family, _ = DATA_SETS[DATA]
    of_the_paper = (run.data, run.center) == (DATA, family.center)
    return run.beta_factor == 1 or (of_the_paper and (run.alpha, run.p, run.beta) in printed)


def _change(twins: Sequence[_Twins]) -> str:
    """How the optimum moves, over the instances that are proven at both values of β."""
    proven = [(at[0], below[0]) for at, below in twins if at[0].proven and below[0].proven]
    feasible = [(at.best, below.best) for at, below in proven if at.best]
    changes = [below / at - 1 for at, below in feasible if below is not None]
    clauses = []
    if lost := len(feasible) - len(changes):
        clauses.append(f"{lost} of {count(len(feasible), 'proven instance')} became infeasible")
    if changes:
        what = "covered flow" if twins[0][0][0].maximize else "cost"
        low, middle, high = (percent(pick(changes), "+") for pick in (min, median, max))
        spread = f" in the median (from {low} to {high})" if low != high else ""
        where = f"the other {len(changes)}" if lost else count(len(changes), "proven instance")
        clauses.append(f"the optimal {what} changed by {middle}{spread} on {where}")
    return ", and ".join(clauses)


def _efforts(twins: Sequence[_Twins]) -> Iterator[tuple[str, ...]]:
    sides = [(by_approach(at), by_approach(below)) for at, below in twins]
    for name in sorted({name for at, below in sides for name in at.keys() & below.keys()}):
        times = [(_time(at[name]), _time(b[name])) for at, b in sides if name in at and name in b]
        solved = [sum(time is not None for time in side) for side in zip(*times, strict=True)]
        ratios = [below / at for at, below in times if at and below]
        if any(solved):
            ratio = short(median(ratios)) if ratios else NOTHING
            yield name, str(len(times)), *map(str, solved), ratio


def _time(repeats: Sequence[Run]) -> float | None:
    """The median time, if every repeat solved the instance."""
    return median(run.seconds for run in repeats) if all(run.solved for run in repeats) else None
