"""Print the suite `open`: `python scripts/release/open_suite.py SOURCE...`.

The sources are a release, or the run folders that are to become one. An instance is open if
`exact` ran out of ten minutes on it, and none of the runs proves it.
"""

import json
import sys
from collections.abc import Sequence

from hubbench.bench.baselines.best_known import Best, best_of
from hubbench.bench.baselines.releases import resolve
from hubbench.bench.formats.names import recipe_of
from hubbench.bench.formats.records import Record

LIMIT = 600
HEAD = f"""\
# Printed by scripts/release/open_suite.py. `hubbench best NAME` has each design and bound.
# Beta is written out, since deriving it from the factor in a name can take minutes.
format = 1
description = "Instances that our best methods do not close in ten minutes."
time_limit = {LIMIT}
memory_limit = 8192
methods = ["exact", "heuristic"]"""


def still_open(runs: Sequence[Record]) -> list[Best]:
    stopped = (run for run in runs if (run.method, run.message) == ("exact", "time limit"))
    tried = {run.fingerprint for run in stopped if run.time_limit == LIMIT}
    return [best for key, best in best_of(runs).items() if key in tried and not best.proven]


def table(best: Best) -> str:
    keys = {"problems": best.problem, "data": best.data} | recipe_of(best.name).parameters
    keys.pop("beta_factor", None)
    if best.beta is not None:
        keys["beta"] = best.beta
    lines = (f"{key} = {json.dumps(value)}" for key, value in keys.items())
    return "\n".join([f"[[cells]] # {best.name}", *lines])


def main(sources: list[str]) -> None:
    runs = [run for source in sources for run in resolve(source)]
    print(HEAD, *map(table, still_open(runs)), sep="\n\n")


if __name__ == "__main__":
    main(sys.argv[1:] or sys.exit(__doc__))
