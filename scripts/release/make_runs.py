"""Make the timed runs of a baseline release, one at a time, into `release-runs/`.

The work is cut into steps, so that it can be spread over days and committed as it goes.
`release-runs/finished.txt` lists the steps that are over. Any other resumes where it stopped.
"""

import argparse
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
SEARCHES = "--method exact --method heuristic"
BOUNDS = "--method linear[relax=true] --method paths[relax=true] --solver highs"


class Step(NamedTuple):
    minutes: int
    """An estimate, for one core of an AMD EPYC of family 25."""
    arguments: str
    """Of `hubbench run`. Rivals share a step, and so take turns on each cell."""


STEPS = {
    # Every instance of the last release. Its runs on solvers come from `carry_over.py`.
    "quick": Step(1, "quick"),
    "tables": Step(3, "tables --method exact"),
    "literature": Step(16, "literature"),
    "grid": Step(10, "grid"),
    "paper": Step(1, f"paper {SEARCHES}"),
    "tight": Step(1, f"tight {SEARCHES}"),
    "ap": Step(2, f"ap {SEARCHES}"),
    "scale": Step(9, "scale"),
    "extremes": Step(1, "extremes --method exact"),
    "large": Step(9, "large"),
    # The three approaches, and the bound of each linear model.
    "classic": Step(4, f"classic --method linear --method lagrangian {SEARCHES} --solver highs"),
    "covering": Step(12, "covering"),
    "variants": Step(13, "variants"),
    "classic-bounds": Step(3, f"classic {BOUNDS}"),
    "covering-bounds": Step(1, f"covering {BOUNDS}"),
    "variants-bounds": Step(1, f"variants {BOUNDS}"),
    # The candidates for the suite `open`.
    "hard": Step(80, "hard"),
    # The star's models beside its searches, and their bounds.
    "paper-linear": Step(8, "paper --method linear --solver highs --problem cover"),
    "paper-bounds": Step(
        6, "paper --method linear[relax=true] --method compact[relax=true] --solver highs"
    ),
}
"""The most needed first."""


def command(step: str, folder: Path) -> list[str]:
    """A suite is one in this script's folder, or else a shipped one."""
    suite, *flags = STEPS[step].arguments.split()
    own = HERE / f"{suite}.toml"
    run = [sys.executable, "-m", "hubbench", "run", str(own) if own.exists() else suite]
    return [*run, *flags, "--out", str(folder / suite)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("steps", nargs="*", metavar="STEP", help=f"of {', '.join(STEPS)}")
    parser.add_argument("--into", type=Path, default=Path("release-runs"))
    parser.add_argument("--dry-run", action="store_true", help="only tell what is due")
    given = parser.parse_args()
    if strangers := [step for step in given.steps if step not in STEPS]:
        parser.error(f"no such step: {', '.join(strangers)}")
    finished = given.into / "finished.txt"
    over = finished.read_text().split() if finished.exists() else []
    due = given.steps or [step for step in STEPS if step not in over]
    print(f"{len(due)} steps, of about {sum(STEPS[step].minutes for step in due)} minutes in all")
    for step in due:
        print(f"== {step}, about {STEPS[step].minutes} minutes", flush=True)
        if subprocess.call(command(step, given.into) + ["--dry-run"] * given.dry_run):
            sys.exit(f"{step} did not end well; mend the cause, and run this again")
        if not given.dry_run and step not in over:
            with finished.open("a") as file:
                print(step, file=file)


if __name__ == "__main__":
    main()
