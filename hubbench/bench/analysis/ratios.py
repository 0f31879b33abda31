"""The times of records as multiples of a baseline's, for the same approach on the same cells."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median

from hubbench.bench.analysis.judge import Finding, Kind
from hubbench.bench.analysis.summary import SHIFT, group, shifted_geometric_mean
from hubbench.bench.formats.records import Record
from hubbench.errors import InputError
from hubbench.methods.result import Status

_CLOCK_TICK = 1e-6


@dataclass(frozen=True)
class Pair:
    """The runs of one approach on one cell, here and in the baseline."""

    ours: Sequence[Record]
    theirs: Sequence[Record]

    def seconds(self, runs: Sequence[Record]) -> float:
        """The median charged time, within the lower of the two time limits.

        Where neither side has a proof, as with a heuristic, a design counts at its own time.
        """
        both = [*self.ours, *self.theirs]
        limit = min(run.time_limit or math.inf for run in both)
        proof = any(run.solved for run in both)
        times = (
            run.seconds if run.status == Status.FEASIBLE and not proof else run.charged_seconds
            for run in runs
        )
        return min(median(times), limit)


@dataclass(frozen=True)
class Ratio:
    problem: str
    approach: str
    pairs: Sequence[Pair]

    @property
    def seconds(self) -> float:
        return shifted_geometric_mean(pair.seconds(pair.ours) for pair in self.pairs)

    @property
    def baseline_seconds(self) -> float:
        return shifted_geometric_mean(pair.seconds(pair.theirs) for pair in self.pairs)

    @property
    def ratio(self) -> float:
        return max(self.seconds, _CLOCK_TICK) / max(self.baseline_seconds, _CLOCK_TICK)


def time_ratios(records: Sequence[Record], baseline: Sequence[Record]) -> list[Ratio]:
    """Where a side has several versions of an approach, each has a ratio of its own."""
    stored = group(_ran(baseline), lambda run: (run.entered_as, run.cell))
    pairs = defaultdict(list)
    for ours in group(_ran(records), lambda run: (run.approach, run.cell)).values():
        first, suites = ours[0], {run.suite for run in ours}
        versions = group(stored.get((first.entered_as, first.cell), []), lambda run: run.edition)
        for edition, theirs in versions.items():
            name = first.approach + (f" against version {edition}" if edition else "")
            same_suite = [run for run in theirs if run.suite in suites]
            pairs[first.problem, name].append(Pair(ours, same_suite or _of_one_machine(theirs)))
    return [Ratio(*key, pairs[key]) for key in sorted(pairs)]


def _of_one_machine(runs: Sequence[Record]) -> list[Record]:
    """That of the newest run. A median over several machines would be the time of none."""
    newest = max(runs, key=lambda run: run.started)
    return [run for run in runs if run.machine == newest.machine]


def _ran(records: Sequence[Record]) -> list[Record]:
    return [record for record in records if record.status != Status.UNAVAILABLE]


def slowdowns(ratios: Sequence[Ratio], most: float) -> Iterator[Finding]:
    """The means that grew by more than the factor `most`, and the cells that did once shifted."""
    if not 0 < most < math.inf:
        raise InputError(f"the largest slowdown must be a factor above 0, such as 1.5, not {most}")
    if not ratios:
        raise InputError("no times to judge: the baseline has none of these approaches and cells")
    for ratio in ratios:
        if ratio.ratio > most:
            text = f"{ratio.ratio:.2f} times the baseline's mean time"
            yield Finding(Kind.SLOWER, f"{ratio.approach} on {ratio.problem}", text)
        for pair in ratio.pairs:
            ours, theirs = pair.seconds(pair.ours), pair.seconds(pair.theirs)
            if ours + SHIFT > most * (theirs + SHIFT):
                subject = f"{ratio.approach} on {pair.ours[0].title}"
                yield Finding(Kind.SLOWER, subject, f"{ours:.2f} s against {theirs:.2f} s")


def caveats(ratios: Sequence[Ratio]) -> Iterator[str]:
    """The conditions in which the two sides differ."""
    pairs = [pair for ratio in ratios for pair in ratio.pairs]
    for key, name in (("machine", "machines"), ("jobs", "jobs"), ("time_limit", "time limits")):
        ours = sorted({str(getattr(run, key)) for pair in pairs for run in pair.ours})
        theirs = sorted({str(getattr(run, key)) for pair in pairs for run in pair.theirs})
        if ours != theirs:
            yield f"The {name} differ: {'; '.join(ours)} here, {'; '.join(theirs)} in the baseline."
