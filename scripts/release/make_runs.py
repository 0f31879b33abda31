"""Make the timed runs of a baseline release, one at a time, into `release-runs/`.

The work is cut into steps, so that it can be spread over days and committed as it goes.
`release-runs/finished.txt` lists the steps that are over. Any other resumes where it stopped.
"""

import argparse
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
LINEAR = "--solver highs --solver scip --solver cbc --solver cplex --solver gurobi"
FROM_STAR = "scripts/release/from_star.py:from_star"  # relative, since the records keep it
SEEDS = "--method heuristic --repeat 5"

STEPS = {
    "classic": f"classic {LINEAR}",
    "classic-bonmin": "classic --method nonlinear --solver bonmin",
    "tables": "tables",
    "covering": f"covering {LINEAR}",
    "literature": "literature",
    "quick": f"quick {LINEAR} --solver bonmin",
    "tight-models": "tight-models",
    "bonmin": "bonmin",
    "grid": "grid",
    "grid-seeds": f"grid {SEEDS} --data ap200",
    "scale": "scale",
    "scale-seeds": f"scale {SEEDS} --data ap200 --problem cover",
    "ap": "ap",
    "tight": "tight",
    "paper-cover": "paper --problem cover",
    "paper-maxcover": "paper --problem maxcover",
    "paper-center": "paper --problem center",
    "extremes": "extremes",
    "hard": "hard --method exact --method heuristic",
    "hard-centers": f"hard --method {FROM_STAR} --problem usaphcp --problem umaphcp",
}
"""Each step's arguments to `hubbench run`. Rivals share a step, and so take turns on each cell."""


def command(step: str, folder: Path) -> list[str]:
    """A suite is one in this script's folder, or else a shipped one."""
    suite, *flags = STEPS[step].split()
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
    for step in given.steps or [step for step in STEPS if step not in over]:
        print(f"== {step}", flush=True)
        if subprocess.call(command(step, given.into) + ["--dry-run"] * given.dry_run):
            sys.exit(f"{step} did not end well; mend the cause, and run this again")
        if not given.dry_run and step not in over:
            with finished.open("a") as file:
                print(step, file=file)


if __name__ == "__main__":
    main()
