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
APPROACHES = "--method nonlinear --method linear --method lagrangian"
BOUNDS = "--method linear[relax=true] --method paths[relax=true] --solver highs"


class Step(NamedTuple):
    minutes: int
    """An estimate, for one core of an AMD EPYC of family 26."""
    arguments: str
    """Of `hubbench run`. Rivals share a step, and so take turns on each cell."""


STEPS = {
    # Every instance of the last release. Its runs on solvers come from `carry_over.py`.
    "grid": Step(3, "grid"),
    "quick": Step(1, "quick"),
    "tables": Step(2, "tables --method exact"),
    "literature": Step(2, "literature"),
    "paper": Step(1, f"paper {SEARCHES}"),
    "tight": Step(1, f"tight {SEARCHES}"),
    "ap": Step(1, f"ap {SEARCHES}"),
    "scale": Step(4, "scale"),
    "extremes": Step(1, "extremes --method exact"),
    "large": Step(7, "large"),
    # The three approaches, and the bound of each linear model.
    "classic": Step(10, f"classic {APPROACHES} {SEARCHES}"),
    "covering": Step(9, "covering"),
    "variants": Step(10, "variants"),
    "classic-bounds": Step(2, f"classic {BOUNDS}"),
    "covering-bounds": Step(1, f"covering {BOUNDS}"),
    "variants-bounds": Step(1, f"variants {BOUNDS}"),
    # The candidates for the suite `open`.
    "hard": Step(40, "hard"),
    # What `carry_over.py` refused.
    "paper-lagrangian": Step(2, "paper --method lagrangian --solver highs --problem cover"),
    "classic-cbc": Step(1, "classic --method linear --solver cbc"),
    "covering-cbc": Step(1, "covering --method linear --solver cbc"),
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
