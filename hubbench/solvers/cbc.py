"""CBC, as the program that cbcbox ships."""

import os
import re
import subprocess
import time
from importlib import metadata
from pathlib import Path

import cbcbox
import numpy as np

from hubbench.solvers.highs import mps_file
from hubbench.solvers.interface import (
    ABSOLUTE_GAP,
    RELATIVE_GAP,
    Limits,
    Outcome,
    SolverError,
    Stop,
    below_printed,
    within_gaps,
)
from hubbench.solvers.program import Program

_STOPS = {
    "Optimal": Stop.FINISHED,
    "Infeasible": Stop.INFEASIBLE,
    "Integer infeasible": Stop.INFEASIBLE,
    "Stopped on time": Stop.TIME_LIMIT,
}

_STEERING = re.compile(
    r"\w+Cuts|(cuts|heuristics)OnOff|Diving\w+|[DR]ins|Rens|feasibility(Pump|Jump)"
    r"|(greedy|rounding)Heuristic|combineSolutions|proximitySearch|cutDepth|presolve|preprocess"
    r"|clqstrengthen|nodeStrategy|strongBranching|trustPseudocosts|strategy|lpMethod|scaling"
)
_NO_SEARCH = re.compile(r"file|save|stop|^-\D", re.IGNORECASE)
"""Values of `presolve` and `preprocess` that write a file or stop there, and commands."""

_BOUND, _TIME = r"(?P<bound>-?\d[\d.e+-]*)", r"(?P<time>[\d.]+)"  # a time has three digits
_BOUNDS = (
    rf"LP Optimal .* Obj: {_BOUND} .* Time: {_TIME}s$",  # the root
    rf"^(?: +\d+){{4}} +[\d.e+-]+ +{_BOUND} +{_TIME}$",  # a pass of cuts
    rf"^ \S?(?: +\d+){{3}} .* {_BOUND} +(?:\S+%|—) +{_TIME}$",  # the tree
)


def version() -> str:
    """CBC calls itself `devel`, so the package's version says more."""
    return f"cbcbox {metadata.version('cbcbox')}"


def option_names() -> list[str]:
    names = re.findall(r"^ +-(\w+) ", _run("-help"), re.MULTILINE)
    return list(filter(_STEERING.fullmatch, dict.fromkeys(names)))


def try_option(name: str, value: str) -> None:
    """CBC complains of a value and goes on. It says nothing of one that it takes."""
    if _NO_SEARCH.search(value):
        raise ValueError("that does not steer the search")
    complaint = r"^(?:Illegal|Possible options|Short match|Unrecognized|\S+ was provided).*"
    if found := re.findall(complaint, _run(f"-{name}", value, "-quit"), re.MULTILINE):
        raise ValueError(". ".join(line.strip() for line in found))


def minimize(program: Program, limits: Limits) -> Outcome:
    limits = limits.early()
    with mps_file(program) as path, limits.open_log() as file:
        answer = path.with_name("solution.txt")
        given = path.name, *_start(program, path.with_name("start.txt"))
        started, seconds = time.perf_counter(), limits.seconds
        log = _run(*given, *options(limits), "-solve", "-solution", answer.name, at=path.parent)
        file.write(log)
        verdict, _, table = answer.read_text().partition("\n") if answer.exists() else (log, "", "")
    stop = next((stop for start, stop in _STOPS.items() if verdict.startswith(start)), None)
    if stop is None:
        raise SolverError("cbc", verdict[-300:])
    if stop is Stop.INFEASIBLE:  # preprocessing that is cut short can say so too
        return Outcome(Stop.TIME_LIMIT if limits.passed else stop, started=started)

    values = np.zeros(len(program.cost))
    for column, value in re.findall(r"\bc(\d+)\s+(\S+)", table):
        values[int(column)] = float(value)
    if stop is Stop.FINISHED and not re.search(r"^Result - Stopped", log, re.MULTILINE):
        return Outcome(stop, values, within_gaps(float(verdict.split()[-1])), started)
    # Stopped just after the root, CBC may write `Optimal` above the relaxation's point.
    found = "no integer solution" not in verdict and "No feasible solution found" not in log
    return Outcome(Stop.TIME_LIMIT, values if found else None, _bound(log, seconds), started)


def _start(program: Program, path: Path) -> list[str]:
    """Write the program's start, if it has one, and give the arguments that read it."""
    if program.start is None:
        return []
    path.write_text("".join(f"{k} c{k} {v!r}\n" for k, v in enumerate(program.start.tolist())))
    return ["-mipStart", path.name]


def _bound(log: str, seconds: float) -> float | None:
    """The last bound that was logged before the time was up.

    CBC takes a relaxation that the limit cuts off for infeasible, so its final bound may be false.
    """
    lines = (re.search(pattern, line) for line in log.splitlines() for pattern in _BOUNDS)
    in_time = [line for line in lines if line and 1.01 * float(line["time"]) + 0.01 < seconds]
    return below_printed(in_time[-1]["bound"], digits=6) if in_time else None


def options(limits: Limits) -> list[object]:
    seed = limits.seed + 1  # 0 would mean the time of day
    return [
        *(word for name, value in limits.options.items() for word in (f"-{name}", value)),
        *("-threads", 0, "-randomSeed", seed, "-randomCbcSeed", seed),
        *("-ratioGap", RELATIVE_GAP, "-allowableGap", ABSOLUTE_GAP, "-increment", ABSOLUTE_GAP),
        *("-timeMode", "elapsed", "-seconds", limits.seconds),
    ]


def _run(*arguments: object, at: Path | None = None) -> str:
    ended = subprocess.run(
        [cbcbox.cbc_bin_path(), *map(str, arguments)],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        cwd=at,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
        check=False,
    )
    return ended.stdout.decode(errors="replace")
