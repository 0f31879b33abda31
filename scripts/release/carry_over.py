"""Write the runs of a release that need no repeating as a run folder, and tell why others do.

The runs of one approach on one problem are carried over together, if all of this holds:

1. The approach is a built-in method on a solver. A search's record does not tell its work.
2. The solver has the version that it had.
3. Some short runs, made again, pass through the same designs and bounds to the same end.
4. For every run, the code of its commit and the present code hand the solver the same program.
"""

import argparse
import io
import json
import math
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Sequence
from pathlib import Path

import hubbench
from hubbench.bench.analysis.summary import group
from hubbench.bench.baselines.releases import BASELINES, SUITES, find_release
from hubbench.bench.formats.records import RESULTS, Record, write_records
from hubbench.methods.registry import built_in
from hubbench.methods.result import Result
from hubbench.solvers.registry import solver_version

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
REPLAYS = 3
"""Of each approach on each problem: the longest runs that took under `SHORT` seconds."""
SHORT = 1.0


def why_not(runs: Sequence[Record]) -> str | None:
    """The first of the rules 1 to 3 that the runs of one approach on one problem break."""
    solver = runs[0].solver
    if solver is None or runs[0].method not in built_in():
        return "it is no built-in method on a solver"
    if {run.solver_version for run in runs} != {solver_version(solver)}:
        return "the solver has another version"
    ended = sorted((run for run in runs if _ended_by_itself(run)), key=lambda run: run.seconds)
    if not ended:
        return "no run ended before its limit, so none can be replayed"
    for run in [run for run in ended if run.seconds < SHORT][-REPLAYS:] or ended[:1]:
        if not replays(run):
            return f"it takes another course on {run.title}"
    return None


def _ended_by_itself(run: Record) -> bool:
    return run.seconds < 0.8 * (run.time_limit or math.inf)  # some solvers are stopped early


def replays(run: Record) -> bool:
    limit = 10 * run.seconds + 10
    conditions = {"time_limit": limit, "seed": run.seed, "options": run.options}
    again = hubbench.solve(run.instance(), run.method, run.solver, **conditions)
    ours, theirs = _course(again), _course(run)
    return (again.status, len(ours)) == (run.status, len(theirs)) and all(
        math.isclose(a, b, rel_tol=1e-6) for a, b in zip(ours, theirs, strict=True)
    )


def _course(run: Record | Result) -> list[float]:
    return [step.objective for step in run.progress] + [step.bound or 0 for step in run.trace]


def with_other_programs(runs: Sequence[Record]) -> list[Record]:
    """Those that break rule 4."""
    now, changed = _programs(ROOT, runs), list[Record]()
    for commit, same in group(runs, lambda run: str(run.commit)).items():
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        with (
            tempfile.TemporaryDirectory() as tree,
            tarfile.open(fileobj=io.BytesIO(archive)) as tar,
        ):
            tar.extractall(tree, filter="data")
            then = _programs(Path(tree), same)
        changed += (run for run in same if then[_order(run)] != now[_order(run)])
    return changed


def _order(run: Record) -> str:
    """A line for `first_program.py`. Solvers share it."""
    parameters = {name: value for name, value in run.parameters.items() if name != "beta_factor"}
    return json.dumps([run.problem, run.data, parameters, run.method, run.options])


def _programs(tree: Path, runs: Sequence[Record]) -> dict[str, str]:
    orders = list(dict.fromkeys(map(_order, runs)))
    hashes = subprocess.check_output(
        [sys.executable, HERE / "first_program.py"],
        input="".join(f"{order}\n" for order in orders),
        env=os.environ | {"PYTHONPATH": str(tree)},
        text=True,
    )
    return dict(zip(orders, hashes.split(), strict=True))


def write(runs: Sequence[Record], release: str, folder: Path) -> None:
    """Each suite takes the release's name too, so that no table has old and new times."""
    (folder / SUITES).mkdir(parents=True, exist_ok=True)
    carried = [
        run.with_keys(
            {} if run.carried_from else {"suite": f"{run.suite}-{release}", "carried_from": release}
        )
        for run in runs
    ]
    for old, new in {(a.suite, b.suite) for a, b in zip(runs, carried, strict=True)}:
        text = (BASELINES / release / SUITES / f"{old}.toml").read_bytes()
        (folder / SUITES / f"{new}.toml").write_bytes(text)
    write_records(folder / RESULTS, carried)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("release", help="the name of one that ships with hubbench")
    parser.add_argument("--into", type=Path, default=Path("release-runs/carried"))
    given = parser.parse_args()
    lots = group(find_release(given.release).records, lambda run: (run.entered_as, run.problem))
    reasons = {key: why_not(runs) for key, runs in lots.items()}
    for run in with_other_programs([run for key in lots if not reasons[key] for run in lots[key]]):
        reasons[run.entered_as, run.problem] = f"the program has changed for {run.title}"
    for approach, problem in sorted(lots):
        runs, reason = lots[approach, problem], reasons[approach, problem]
        print(f"{approach} on {problem}, {len(runs)} runs: {reason or 'carried over'}")
    write([run for key in lots if not reasons[key] for run in lots[key]], given.release, given.into)


if __name__ == "__main__":
    main()
