"""Print the tables of the README and docs/performance.md: `performance.py SOURCE...`.

The sources are a release, or the run folders that are to become one. Nothing is solved.
"""

import sys
from collections.abc import Iterable, Iterator

import pandas as pd

from hubbench.bench.analysis.summary import shifted_geometric_mean
from hubbench.bench.baselines.releases import resolve
from hubbench.problems.registry import PROBLEMS

GRIDS = ["grid", "ap", "scale"]
"""The suites that run `exact` and `heuristic` on every instance."""
APPROACHES = ["nonlinear/scip", "linear/scip", "linear/highs", "lagrangian", "exact"]
COMPARISONS = {"classic": APPROACHES, "covering": APPROACHES, "variants": APPROACHES[1:]}
"""Nearly no variant has a nonlinear model."""
SIZES = [25, 50, 100, 200]
CELL = ["suite", "problem", "fingerprint", "p"]

Row = dict[str, str]


def seconds(value: float) -> str:
    """Two significant digits, and no less than a millisecond's worth."""
    return "" if pd.isna(value) else f"{round(float(f'{value:.2g}'), 3):,g}"


def by_problem(runs: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    return (
        (f"`{name}`", runs[runs.problem == name]) for name in PROBLEMS if name in {*runs.problem}
    )


def on_grids(runs: pd.DataFrame, method: str) -> pd.DataFrame:
    return runs[runs.suite.isin(GRIDS) & (runs.method == method) & (runs.seed == 0)]


def approaches(runs: pd.DataFrame) -> Iterable[Row]:
    """On the instances of each suite that all its approaches can take."""
    rows = {approach: {"approach": f"`{approach}`"} for approach in APPROACHES}
    for suite, rivals in COMPARISONS.items():
        ran = runs[(runs.suite == suite) & runs.approach.isin(rivals)]
        ran = ran[ran.groupby(CELL, dropna=False).approach.transform("size") == len(rivals)]
        column = f"{len(ran) // len(rivals)} of `{suite}`"
        for row in rows.values():
            row[column] = ""
        for approach, own in ran.groupby("approach"):
            mean = shifted_geometric_mean(own.charged_seconds)
            rows[approach][column] = f"{own.solved.sum()} in {seconds(mean)} s"
    return rows.values()


def overview(runs: pd.DataFrame) -> Iterator[Row]:
    exact, heuristic = on_grids(runs, "exact"), on_grids(runs, "heuristic")
    both = exact.merge(heuristic, on=CELL, suffixes=("", "_heuristic"), validate="1:1")
    for problem, part in by_problem(both):
        excess = (part.objective_heuristic / part.objective - 1).abs().fillna(1)
        yield {
            "problem": problem,
            "most nodes": str(part.nodes.max()),
            "instances": str(len(part)),
            "proven": str(part.solved.sum()),
            "median, s": seconds(part.seconds.median()),
            "slowest, s": seconds(part.seconds.max()),
            "`heuristic`: worst excess": f"{excess[part.objective.notna()].max():.3%}",
            "its slowest, s": seconds(part.seconds_heuristic.max()),
        }


def growth(runs: pd.DataFrame) -> Iterator[Row]:
    exact = on_grids(runs, "exact")
    exact = exact[exact.data.str.startswith("ap")]
    for problem, part in by_problem(exact):
        medians = part.groupby("nodes").seconds.median().reindex(SIZES)
        yield {"nodes": problem} | {str(n): seconds(medians[n]) for n in SIZES}
    peaks = exact.groupby("nodes").peak_mb.max()
    yield {"nodes": "memory, MB"} | {str(n): f"{peaks[n]:.0f}" for n in SIZES}


def noise(runs: pd.DataFrame) -> Iterator[Row]:
    """Where suites overlap, the same search was timed more than once on one kind of machine."""
    proofs = runs[runs.solved]
    same = ["fingerprint", "approach", "seed", proofs.machine.map(str)]
    times = proofs.groupby(same).seconds.agg(["min", "max", "size"])
    times = times[times["size"] > 1]
    ratios = times["max"] / times["min"]
    for label, chosen in (("under 0.1 s", times["min"] < 0.1), ("longer", times["min"] >= 0.1)):
        yield {
            "runs": label,
            "cases": str(chosen.sum()),
            "median": f"{ratios[chosen].median():.2f}",
            "worst": f"{ratios[chosen].max():.2f}",
        }


def markdown(rows: Iterable[Row]) -> str:
    first, *others = rows
    lines = [first.keys(), first.values(), *(row.values() for row in others)]
    header, *body = (f"| {' | '.join(line)} |" for line in lines)
    return "\n".join([header, "|---|" + "--:|" * (len(first) - 1), *body])


def main(sources: list[str]) -> None:
    runs = pd.concat([resolve(source).to_frame() for source in sources], ignore_index=True)
    tables = approaches, overview, growth, noise
    print(*(markdown(table(runs)) for table in tables), sep="\n\n")


if __name__ == "__main__":
    main(sys.argv[1:] or sys.exit(__doc__))
