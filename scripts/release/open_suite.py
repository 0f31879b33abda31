"""Print the suite `open`: `python scripts/release/open_suite.py SOURCE...`.

The sources are a release, or run folders whose values are stored. An instance is open if `exact`,
with no start, left a gap of 0.5% after two minutes or more, and nothing proves it.
"""

import json
import sys
from collections import Counter
from collections.abc import Mapping, Sequence

from hubbench.bench.baselines.best_known import Best, best_known
from hubbench.bench.baselines.releases import resolve
from hubbench.bench.formats.names import recipe_of
from hubbench.bench.formats.records import Record
from hubbench.data.named.catalogue import DATA_SETS

LIMIT, LEAST_GAP = 120, 0.005
FEWEST_INSTANCES, FEWEST_PROBLEMS = 30, 12
HEAD = f"""\
# Printed by scripts/release/open_suite.py. `hubbench best NAME` has each design and bound.
# Beta is written out, since deriving it from the factor in a name can take minutes.
format = 1
description = "Instances that exact leaves with a gap of 0.5% or more after two minutes."
time_limit = {LIMIT}
memory_limit = 8192
methods = ["exact", "heuristic"]"""


def still_open(runs: Sequence[Record], known: Mapping[str, Best]) -> list[Best]:
    """A family of data that has over half of them loses those with the smallest gaps."""
    tried = (run for run in runs if run.entered_as == "exact" and run.seconds >= 0.99 * LIMIT)
    gaps = {run.fingerprint: run.gap or 0 for run in tried}
    found = [b for key, b in known.items() if gaps.get(key, 0) >= LEAST_GAP and not b.proven]
    for best in sorted(found, key=lambda best: gaps[best.fingerprint]):
        if 2 * Counter(map(_family, found))[_family(best)] > len(found):
            found.remove(best)
    return found


def _family(best: Best) -> str:
    return DATA_SETS[best.data][0].name


def table(best: Best) -> str:
    keys = {"problems": best.problem, "data": best.data} | recipe_of(best.name).parameters
    keys.pop("beta_factor", None)
    if best.beta is not None:
        keys["beta"] = best.beta
    lines = (f"{key} = {json.dumps(value)}" for key, value in keys.items())
    return "\n".join([f"[[cells]] # {best.name}", *lines])


def main(sources: list[str]) -> None:
    runs = [run for source in sources for run in resolve(source)]
    found = still_open(runs, best_known())
    print(HEAD, *map(table, found), sep="\n\n")
    problems = {best.problem for best in found}
    if len(found) < FEWEST_INSTANCES or len(problems) < FEWEST_PROBLEMS:
        sys.exit(f"only {len(found)} instances of {len(problems)} problems; add some to hard.toml")


if __name__ == "__main__":
    main(sys.argv[1:] or sys.exit(__doc__))
